//! The ε-closure of the threads: between two symbols they return from calls, and skip what is missing.

use fuzzy_ir::GreibachTables;
use fuzzy_runtime::{Action, AtomId, Cell, Cost};

use super::graph_stack::Thread;
use super::merge::Return;
use super::step::Search;
use super::trace::{Trace, USUAL};

impl Search {
    /// Lets every call end that may before `class`, the youngest first, and adds the callers that
    /// can read it to the threads. Gives the best candidate whose start rule has ended.
    pub(super) fn return_all(
        &mut self,
        form: &GreibachTables,
        class: AtomId,
    ) -> Option<(Cost, Trace)> {
        self.returns_to.clear();
        self.note_places();
        for place in 0..self.threads.len() {
            self.end(form, class, self.threads[place]);
        }
        let mut finished = None;
        while let Some(number) = self.returning.pop() {
            let frame = self.stacks.frames[number as usize];
            let Return { cost, traces, .. } = self.returns_to[frame.note as usize];
            if self.returns == 0 && class != form.end_class() {
                self.note_dropped(cost);
                continue;
            }
            self.returns = self.returns.saturating_sub(1);
            let trace = self.stacks.traces.join(traces[0], traces[1]);
            if number == 0 {
                finished = Some((cost, trace));
                continue;
            }
            let thread = Thread { state: frame.resume, stack: frame.below, trace, cost };
            if form.cell(thread.state, class).0 & (Cell::READS | Cell::SKIPS) != 0 {
                self.arrive(thread, USUAL);
            }
            self.end(form, class, thread);
            self.steps += 4;
        }
        self.merge_all();
        finished
    }

    #[inline]
    fn end(&mut self, form: &GreibachTables, class: AtomId, thread: Thread) {
        let cell = form.cell(thread.state, class);
        if cell.is(Cell::ENDS | Cell::LONE) {
            self.end_by(form, thread, cell.place(), USUAL);
        } else if cell.is(Cell::ENDS) {
            let [ends, ..] = form.choices(cell);
            for rule in ends.map(|place| form.lists.get(place)) {
                self.end_by(form, thread, rule, rule);
            }
        }
    }

    #[inline]
    fn end_by(&mut self, form: &GreibachTables, thread: Thread, rule: u32, decision: u32) {
        let Some(cost) = self.pay(thread.cost, form.penalties.get(form.moves.get(rule).penalty))
        else {
            return;
        };
        let trace = self.stacks.traces.decide(thread.trace, decision, self.offset);
        let known = self.returns_to.len();
        self.offer(Thread { cost, trace, ..thread }, 0);
        self.returning.extend(self.returns_to[known..].iter().map(|way| way.frame));
    }

    /// Adds the threads that skipping leads to, in rounds, until none gets better.
    pub(super) fn skip_all(&mut self, form: &GreibachTables, class: AtomId) {
        self.note_places();
        self.skipped.clear();
        let mut changed = true;
        while core::mem::take(&mut changed) {
            self.steps += self.threads.len() as u64 / 4;
            let mut place = 0;
            while let Some(&thread) = self.threads.get(place) {
                place += 1;
                let affords = self.pruning.by_level
                    || self.keeps(thread.cost.saturating_add(form.least_skip));
                if !affords || !form.cell(thread.state, class).is(Cell::SKIPS) {
                    continue;
                }
                self.skipped.resize(self.skipped.len().max(place), None);
                if self.skipped[place - 1].replace(thread) != Some(thread) {
                    changed |= self.skip(form, class, thread);
                }
            }
            self.merge_all();
        }
    }

    /// Takes the skips of `thread` that lead anywhere, and tells whether there were any.
    #[inline]
    fn skip(&mut self, form: &GreibachTables, class: AtomId, thread: Thread) -> bool {
        // If there is no room for a second skip, the first must lead to a read.
        let twice = thread.cost.saturating_add(2 * form.least_skip);
        let goes_on = if self.pruning.by_level || self.keeps(twice) {
            Cell::READS | Cell::SKIPS
        } else {
            Cell::READS
        };
        let ([.., skips], mut any) = (form.choices(form.cell(thread.state, class)), false);
        self.current = thread;
        self.steps += skips.len() as u64;
        for number in skips.map(|place| form.lists.get(place)) {
            let rule = form.moves.get(number);
            let (Action::Jump(target) | Action::Call(target, _)) = rule.action else { continue };
            if form.cell(target, class).0 & goes_on != 0 {
                if !self.take(number, rule.action, form.penalties.get(rule.penalty)) {
                    break;
                }
                any = true;
            }
        }
        any
    }

    fn note_places(&mut self) {
        for (place, thread) in (0..).zip(&self.threads) {
            self.places[thread.state.index()] = place;
        }
    }
}
