//! Steps of the general path, remembered: a deterministic automaton that is built as it is needed.
//!
//! Equal stacks are stored once, so the threads at an offset, with costs counted from the best,
//! are one value: a *frontier*. Long input meets the same few again and again.

use alloc::vec::Vec;

use super::form::Cell;
use super::index::{Index, mix};
use super::searcher::{Progress, Run};
use super::stacks::Thread;
use crate::algebra::Cost;
use crate::error::Failure;

/// The memory at which the memo starts over.
const MOST_BYTES: usize = 3 << 20;
/// A new step costs about twice a plain one, so each `TRIAL` of them must get `GAIN` times as far.
const TRIAL: usize = 1024;
const GAIN: usize = 3;
/// A step that is not known yet.
const UNKNOWN: u32 = u32::MAX;
/// Flags a step that costs something, whose number is then an index into the tolls.
const TOLL: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Memo {
    /// The threads of all frontiers.
    threads: Vec<Thread>,
    index: Index,
    /// A row for each frontier: for each class the next row, and then where its threads lie.
    rows: Vec<u32>,
    /// The next row and the cost of the steps that have one.
    tolls: Vec<(u32, Cost)>,
}

impl Memo {
    fn clear(&mut self) {
        self.threads.clear();
        self.index.clear();
        self.rows.clear();
        self.tolls.clear();
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.threads)
            + size_of_val(&*self.rows)
            + size_of_val(&*self.tolls)
            + self.index.bytes()
    }

    fn frontier(&self, row: u32, classes: u32) -> &[Thread] {
        let place = (row + classes) as usize;
        &self.threads[self.rows[place] as usize..self.rows[place + 1] as usize]
    }

    /// The row for `threads`, after `base` is taken off their costs.
    fn row(&mut self, threads: &mut [Thread], base: Cost, classes: u32) -> u32 {
        threads.sort_unstable_by_key(|thread| thread.state);
        let mut hash = 0;
        for thread in &mut *threads {
            thread.cost -= base;
            hash = mix(hash, u64::from(thread.state) << 32 | u64::from(thread.stack.start));
            hash = mix(hash, (thread.cost ^ thread.cost >> 64) as u64);
        }
        let (new, mut index) = (self.rows.len() as u32, core::mem::take(&mut self.index));
        let row = index.find_or(hash, new, |row| self.frontier(row, classes) == threads);
        self.index = index;
        if row == new {
            self.rows.resize((new + classes) as usize, UNKNOWN);
            self.rows
                .extend([self.threads.len() as u32, (self.threads.len() + threads.len()) as u32]);
            self.threads.extend_from_slice(threads);
        }
        row
    }
}

impl Run<'_, '_> {
    /// Steps up to the end of the input, or for as long as the memo is of use.
    ///
    /// The search keeps no traces, and what it drops does not depend on the cost so far.
    pub(super) fn advance_by_memo(&mut self) -> Result<Progress, Failure> {
        let (form, symbols) = (self.form, self.query.symbols);
        let (mut base, mut misses, mut trial) = (0, 0, self.search.offset);
        self.memo.clear();
        let mut row = self.memo.row(&mut self.search.threads, 0, form.classes);
        let progress = loop {
            let (search, memo) = (&mut *self.search, &mut *self.memo);
            let mut offset = search.offset;
            let (class, next) = loop {
                let (class, next) = form.class(symbols, offset);
                match memo.rows[(row + class) as usize] {
                    // Apart, so that a run does not wait for each step's load.
                    same if same == row => {}
                    UNKNOWN => break (class, next),
                    free if free & TOLL == 0 => row = free,
                    toll => {
                        let (next, cost) = memo.tolls[(toll - TOLL) as usize];
                        (row, base) = (next, cost.saturating_add(base));
                    }
                }
                offset = next;
            };
            search.steps += (offset - search.offset) as u64 + 8;
            search.offset = offset;
            search.threads.clear();
            search.threads.extend_from_slice(memo.frontier(row, form.classes));
            misses += 1;
            if class == form.end()
                || misses % TRIAL == 0
                    && offset - core::mem::replace(&mut trial, offset) < GAIN * TRIAL
            {
                break Progress::Alive;
            }
            search.step(form, self.code, class, Cell::ENDS | Cell::ENDS_FREELY);
            let Some(best) = search.best() else { break Progress::Died };
            let toll = if search.terms.by_level { 0 } else { best };
            let from = (row + class) as usize;
            (row, base) =
                (memo.row(&mut search.threads, toll, form.classes), toll.saturating_add(base));
            memo.rows[from] = if toll == 0 { row } else { TOLL + memo.tolls.len() as u32 };
            memo.tolls.extend((toll > 0).then_some((row, toll)));
            search.offset = next;
            // Collecting garbage renumbers the stacks that the frontiers name.
            let afresh = search.stacks.is_crowded() || memo.bytes() > MOST_BYTES;
            if afresh || search.steps > 4096 {
                self.settle()?;
            }
            if afresh {
                self.memo.clear();
                row = self.memo.row(&mut self.search.threads, 0, form.classes);
            }
        };
        self.search
            .threads
            .iter_mut()
            .for_each(|thread| thread.cost = thread.cost.saturating_add(base));
        Ok(progress)
    }
}
