//! The ε-closure of the threads: between two symbols they return from calls.

use fuzzy_ir::GreibachTables;
use fuzzy_runtime::{AtomId, Cell, Cost};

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
            let trace = self.stacks.traces.join(traces[0], traces[1]);
            if number == 0 {
                finished = Some((cost, trace));
                continue;
            }
            let thread = Thread { state: frame.resume, stack: frame.below, trace, cost };
            if form.cell(thread.state, class).is(Cell::READS) {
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
            let [ends, _] = form.choices(cell);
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

    fn note_places(&mut self) {
        for (place, thread) in (0..).zip(&self.threads) {
            self.places[thread.state.index()] = place;
        }
    }
}
