//! A lazy DFA over the steps of the general path, with a cache that is cleared when it is full.
//!
//! Equal stacks are stored once, so the threads at an offset, with their costs counted from the
//! best, are one value: a *frontier*. Frontiers are the states of the DFA, and a long input meets
//! the same few again and again.

use alloc::vec::Vec;

use fuzzy_ir::Failure;
use fuzzy_runtime::{Cell, Cost, narrow};

use super::graph_stack::Thread;
use super::passes::{Progress, Run};
use crate::hash_index::{HashIndex, fold, mix};

/// The memory at which the cache is cleared.
const MOST_BYTES: usize = 3 << 20;
/// A new step costs about twice a plain one, so each `TRIAL` of them must get `GAIN` times as far.
const TRIAL: usize = 1024;
const GAIN: usize = 3;
/// A step that is not known yet.
const UNKNOWN: u32 = u32::MAX;
/// Flags a step that costs something, whose number is then an index into [`LazyDfa::costly`].
const COSTLY: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct LazyDfa {
    /// The threads of all frontiers.
    threads: Vec<Thread>,
    index: HashIndex,
    /// A row for each frontier: for each class the next row, and then where its threads lie.
    rows: Vec<u32>,
    /// The next row and the cost of the steps that have one.
    costly: Vec<(u32, Cost)>,
}

impl LazyDfa {
    fn clear(&mut self) {
        self.threads.clear();
        self.index.clear();
        self.rows.clear();
        self.costly.clear();
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.threads)
            + size_of_val(&*self.rows)
            + size_of_val(&*self.costly)
            + self.index.bytes()
    }

    fn frontier(&self, row: u32, classes: u32) -> &[Thread] {
        let place = (row + classes) as usize;
        &self.threads[self.rows[place] as usize..self.rows[place + 1] as usize]
    }

    /// The row for `threads`, after `base` is taken off their costs.
    fn row(&mut self, threads: &mut [Thread], base: Cost, classes: u32) -> u32 {
        fuzzy_ir::sort_by_key(threads, |thread| thread.state);
        let mut hash = 0;
        for thread in &mut *threads {
            thread.cost -= base;
            hash = mix(hash, u64::from(thread.state.0) << 32 | u64::from(thread.stack.start));
            hash = mix(hash, fold(thread.cost));
        }
        let (new, mut index) = (narrow(self.rows.len()), core::mem::take(&mut self.index));
        let row = index.find_or(hash, new, |row| self.frontier(row, classes) == threads);
        self.index = index;
        if row == new {
            self.rows.resize((new + classes) as usize, UNKNOWN);
            self.rows
                .extend([narrow(self.threads.len()), narrow(self.threads.len() + threads.len())]);
            self.threads.extend_from_slice(threads);
        }
        row
    }
}

impl Run<'_, '_> {
    /// Steps up to the end of the input, or for as long as the cache is of use.
    ///
    /// The search keeps no traces, and what it drops does not depend on the cost so far.
    pub(super) fn advance_by_dfa(&mut self) -> Result<Progress, Failure> {
        let (form, symbols) = (self.form, self.query.symbols);
        let (mut base, mut misses, mut trial) = (0, 0, self.search.offset);
        self.dfa.clear();
        let mut row = self.dfa.row(&mut self.search.threads, 0, form.classes);
        let progress = loop {
            let (search, dfa) = (&mut *self.search, &mut *self.dfa);
            let mut offset = search.offset;
            let (class, next) = loop {
                let (class, next) = form.class(symbols, offset);
                match dfa.rows[(row + class.0) as usize] {
                    // Apart, so that a run does not wait for each step's load.
                    same if same == row => {}
                    UNKNOWN => break (class, next),
                    free if free & COSTLY == 0 => row = free,
                    paid => {
                        let (next, cost) = dfa.costly[(paid - COSTLY) as usize];
                        (row, base) = (next, cost.saturating_add(base));
                    }
                }
                offset = next;
            };
            search.steps += (offset - search.offset) as u64 + 8;
            search.offset = offset;
            search.threads.clear();
            search.threads.extend_from_slice(dfa.frontier(row, form.classes));
            misses += 1;
            if class == form.end_class()
                || misses % TRIAL == 0
                    && offset - core::mem::replace(&mut trial, offset) < GAIN * TRIAL
            {
                break Progress::Alive;
            }
            search.step(form, self.code, class, Cell::ENDS | Cell::ENDS_FREELY);
            let Some(best) = search.best() else { break Progress::Died };
            let paid = if search.pruning.by_level { 0 } else { best };
            let from = (row + class.0) as usize;
            (row, base) =
                (dfa.row(&mut search.threads, paid, form.classes), paid.saturating_add(base));
            dfa.rows[from] = if paid == 0 { row } else { COSTLY + narrow(dfa.costly.len()) };
            dfa.costly.extend((paid > 0).then_some((row, paid)));
            search.offset = next;
            // Collecting garbage renumbers the stacks that the frontiers name.
            let afresh = search.stacks.should_collect() || dfa.bytes() > MOST_BYTES;
            if afresh || search.steps > 4096 {
                self.charge()?;
            }
            if afresh {
                self.dfa.clear();
                row = self.dfa.row(&mut self.search.threads, 0, form.classes);
            }
        };
        self.search
            .threads
            .iter_mut()
            .for_each(|thread| thread.cost = thread.cost.saturating_add(base));
        Ok(progress)
    }
}
