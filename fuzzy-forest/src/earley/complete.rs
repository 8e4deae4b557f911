//! Earley's completer, for one cell.
//!
//! The rules of a cell can derive each other, through alternatives whose other items are empty.
//! They are completed from the cheapest on, as in Knuth's generalization of Dijkstra's algorithm,
//! so each is completed once, with its best derivation.

use fuzzy_runtime::{AsIndex, Cost};

use super::chart::{Backpointer, Completion, CompletionId, PredictionId, Waiter};
use super::column::{Column, Pass};
use super::scratch::{Scratch, Slot, Task, TaskListId};
use super::trie::{StepKind, TrieStateId};
use crate::cost::Objective::{Level, Sum};
use crate::ids::{ColumnId, IdRange};

impl Column<'_, '_> {
    /// Runs the tasks of a cell, which gives the cell its first items.
    pub(super) fn gather(&mut self, list: TaskListId) {
        let Scratch { tasks, items, incoming, .. } = &mut *self.pass.scratch;
        for task in tasks.list(list).iter().rev() {
            match *task {
                Task::Scanned(position) => {
                    let item = incoming[position.index()];
                    items.improve(item.state, item.slot);
                    self.steps += 3;
                }
                Task::Advance { ref waiters, completion, cost } => {
                    let waiters = waiters.clone().of(&self.pass.chart.waiters);
                    // Each objective gets its own copy of the innermost loop.
                    match self.costs.objective {
                        Sum => items.advance(waiters, completion, |own| Sum.combine(own, cost)),
                        Level => items.advance(waiters, completion, |own| Level.combine(own, cost)),
                    }
                    self.steps += 3 + waiters.len() / 2;
                }
            }
        }
    }

    /// Adds the items that the one in state `from` leads to by look-ahead and by empty rules. If
    /// `completes` is set, the alternatives that end on the way are queued for completion.
    #[inline(always)]
    pub(super) fn take_empty_steps(&mut self, from: TrieStateId, completes: bool) {
        let (tables, scratch) = (self.pass.tables, &mut *self.pass.scratch);
        let objective = self.costs.objective;
        let mut next = Some(from);
        while let Some(id) = next {
            let state = &tables.states[id];
            let Slot { cost, back, .. } = scratch.items.get(id);
            if completes {
                for ending in state.endings().ids() {
                    let cost = objective.combine(cost, self.costs.endings[ending]);
                    scratch.completed.offer(state.rule, Slot { cost, back, ending });
                }
            }
            let children = state.children(StepKind::Ahead, StepKind::Nullable).ids();
            self.steps += state.endings().ids().len() + children.len();
            for child in children {
                let added = match tables.states[child].kind {
                    StepKind::Ahead if tables.admits(child, self.symbol) => 0,
                    StepKind::Ahead => continue,
                    _ => self.empties[tables.callee(child)].cost,
                };
                if scratch.items.improve(child, Slot::new(objective.combine(cost, added), back)) {
                    scratch.closure_stack.push(child);
                }
            }
            next = scratch.closure_stack.pop();
        }
    }

    /// Completes the rules of the cell with this origin, and tells how many there were.
    pub(super) fn complete(&mut self, origin: ColumnId) -> usize {
        self.pass.scratch.items.sort_if_long();
        for position in 0..self.pass.scratch.items.used.len() {
            self.take_empty_steps(self.pass.scratch.items.used[position], true);
        }
        let objective = self.costs.objective;
        while let Some((rule, Slot { cost, back, ending })) = self.pass.scratch.completed.pop() {
            self.steps += 6;
            let chart = &mut *self.pass.chart;
            let prediction = chart.prediction(origin, rule);
            if objective.combine(chart.predictions[prediction].forward, cost) > self.pass.bound {
                self.over_bound = true;
                continue;
            }
            let completion = chart.completions.push(Completion::Plain { ending, origin, back });
            if origin == ColumnId::FIRST && rule == self.pass.start {
                self.accepted = Some((cost, completion));
            }
            let from = chart.transitive_item(self.pass.tables, self.costs, prediction, origin);
            match chart.transitive.get(from).copied().filter(|item| !item.is_top()) {
                Some(item) => {
                    let completion =
                        chart.completions.push(Completion::Transitive { from, below: completion });
                    let top = chart.transitive[item.top].prediction;
                    let cost = objective.combine(cost, item.cost);
                    self.advance_waiters(origin, top, cost, completion);
                }
                None => self.advance_waiters(origin, prediction, cost, completion),
            }
        }
        let Pass { tables, chart, scratch, record, .. } = &mut *self.pass;
        if let Some(record) = record {
            record.add_cell(tables, chart, scratch, origin, self.id);
        }
        let count = scratch.completed.best.used.len();
        scratch.completed.clear();
        count
    }

    /// Advances the waiters of `prediction` over a completion. Those with the origin of the current
    /// cell are advanced at once, and the others get a task for when their cell's turn comes.
    fn advance_waiters(
        &mut self,
        current: ColumnId,
        prediction: PredictionId,
        cost: Cost,
        completion: CompletionId,
    ) {
        for group in self.pass.chart.groups_of(prediction).ids() {
            let origin = self.pass.chart.groups[group].origin;
            let waiters = self.pass.chart.waiters_of(group);
            if origin != current {
                self.pass.scratch.tasks.push(origin, Task::Advance { waiters, completion, cost });
                continue;
            }
            for waiter in waiters.ids() {
                let Waiter { inside, target, item } = self.pass.chart.waiters[waiter];
                let cost = self.costs.objective.combine(inside, cost);
                let slot = Slot::new(cost, Backpointer { state: target, item, completion });
                self.steps += 1;
                if self.pass.scratch.items.improve(target, slot) {
                    self.take_empty_steps(target, true);
                }
            }
        }
    }
}
