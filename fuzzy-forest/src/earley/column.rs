//! Fills one column. Earley's scanner and predictor are here, and the completer is in
//! [`complete`](super::complete).
//!
//! Cells are processed from the latest origin to the earliest. A completion adds items only to its
//! own cell or to one with an earlier origin, so a cell has all its tasks when its turn comes. One
//! array, indexed by state, thus holds each cell in turn, and no item is ever looked up by hash.
//! The predicted items, whose origin is the column itself, come last.

use alloc::vec::Vec;

use fuzzy_ir::{Judge, RuleId};
use fuzzy_runtime::{Cost, END, ErrorKind, Meter, cache_weighted};

use super::chart::{
    Backpointer, CompletionId, EarleyChart, ItemId, Prediction, TransitiveId, Waiter, WaiterGroup,
};
use super::costs::{Costs, Empties};
use super::filter::PredictionFilter;
use super::record::{ForestRecord, RecordedItem};
use super::scratch::{ScannedItem, Scratch, Slot, Task};
use super::tables::EarleyTables;
use super::trie::{StepKind, TrieStateId};
use crate::cost::{INFINITE, charge};
use crate::ids::{ColumnId, IdRange};

/// What all the columns of a pass share.
pub(super) struct Pass<'a> {
    pub tables: &'a EarleyTables,
    pub start: RuleId,
    /// The highest forward cost that an item may have.
    pub bound: Cost,
    pub keeps_backpointers: bool,
    pub chart: &'a mut EarleyChart,
    pub scratch: &'a mut Scratch,
    pub record: Option<&'a mut ForestRecord>,
    pub meter: &'a mut Meter,
    pub judge: Judge<'a>,
}

/// The column that is being filled.
pub(super) struct Column<'a, 'p> {
    pub pass: &'a mut Pass<'p>,
    pub costs: &'a Costs,
    pub empties: &'a Empties,
    pub filter: &'a PredictionFilter,
    pub id: ColumnId,
    /// The symbol after the column.
    pub symbol: u32,
    /// If this is present, the prediction filter is off, and the state of each item is listed here
    /// with the cost of getting to it from the start rule. Error messages need that.
    pub unfiltered_items: Option<Vec<(TrieStateId, Cost)>>,
    /// The cost and the completion of the start rule, if it derives all the input so far.
    pub accepted: Option<(Cost, CompletionId)>,
    /// Whether something was dropped for costing more than the bound.
    pub over_bound: bool,
    /// The steps that have not been charged to the meter yet.
    pub steps: usize,
}

impl Column<'_, '_> {
    /// Derives all the items of the column from the incoming ones.
    pub fn fill(&mut self) -> Result<(), ErrorKind> {
        let scratch = &mut *self.pass.scratch;
        scratch.begin_column(self.id);
        for (position, item) in (0..).zip(&scratch.incoming) {
            scratch.tasks.push(item.origin, Task::Scanned(position));
        }
        if self.id == ColumnId::FIRST {
            scratch.predicted.offer(self.pass.start, Slot::new(0, Backpointer::NONE));
            let cost = self.empties[self.pass.start].cost;
            let accepts = cost != INFINITE && cost <= self.pass.bound;
            self.accepted = accepts.then_some((cost, CompletionId::NONE));
            self.over_bound |= self.symbol == END && cost != INFINITE && !accepts;
        }
        while let Some((origin, tasks)) = self.pass.scratch.tasks.pop() {
            self.gather(tasks);
            let completed = self.complete(origin);
            self.scan_and_predict_cell(origin, None);
            self.pass.scratch.items.clear();
            self.charge_steps(completed)?;
        }
        while let Some((rule, slot)) = self.pass.scratch.predicted.pop() {
            let root = TrieStateId::root(rule);
            self.pass.scratch.items.improve(root, Slot::new(0, Backpointer::NONE));
            self.take_empty_steps(root, false);
            self.scan_and_predict_cell(self.id, Some(slot.cost));
            self.pass.scratch.items.clear();
            self.steps += 4;
        }
        self.charge_steps(self.pass.scratch.predicted.best.used.len())
    }

    /// Charges the meter for the steps that went into completing or predicting so many rules.
    fn charge_steps(&mut self, rules: usize) -> Result<(), ErrorKind> {
        let Pass { chart, scratch, record, meter, .. } = &mut *self.pass;
        let recorded = record.as_ref().map_or(0, |record| record.bytes());
        let bytes = chart.bytes() + recorded + scratch.tasks.bytes();
        // A task touches far less memory than a rule.
        let candidates = rules.max(scratch.tasks.count / 128);
        let steps = cache_weighted(core::mem::take(&mut self.steps) as u64 + 4, candidates);
        charge(meter, steps, bytes)
    }

    /// The forward cost with which `rule` was predicted in the earlier column `origin`.
    #[inline]
    pub fn predicted_cost(&self, origin: ColumnId, rule: RuleId) -> Cost {
        self.pass.chart.predictions[self.pass.chart.prediction(origin, rule)].forward
    }

    /// Scans and predicts from each item of the current cell. The caller gives `predicted_cost` for
    /// a rule that was predicted in this column, since the chart does not have that one yet.
    fn scan_and_predict_cell(&mut self, origin: ColumnId, predicted_cost: Option<Cost>) {
        // Neighbouring items often belong to one rule, whose cost is then looked up only once.
        let (mut last_rule, mut cost) = (None, 0);
        for position in 0..self.pass.scratch.items.used.len() {
            let id = self.pass.scratch.items.used[position];
            let state = &self.pass.tables.states[id];
            if !state.is_leaf() {
                if last_rule != Some(state.rule) {
                    last_rule = Some(state.rule);
                    cost =
                        predicted_cost.unwrap_or_else(|| self.predicted_cost(origin, state.rule));
                }
                self.scan_and_predict(id, origin, cost);
            }
        }
    }

    /// Scans and predicts from one item, as far as the next symbol and the bound allow.
    fn scan_and_predict(&mut self, id: TrieStateId, origin: ColumnId, predicted_cost: Cost) {
        let Pass { tables, chart, scratch, record, bound, keeps_backpointers, judge, .. } =
            &mut *self.pass;
        let (state, slot) = (&tables.states[id], scratch.items.get(id));
        let objective = self.costs.objective;
        let so_far = objective.combine(predicted_cost, slot.cost);
        let mut forward_within_bound = |child: TrieStateId| {
            let forward = objective.combine(so_far, self.costs.cheapest_ending[child]);
            self.over_bound |= forward > *bound;
            (forward <= *bound && forward != INFINITE).then_some(forward)
        };

        let outgoing_before = scratch.outgoing.len();
        for child in tables.readers(state, self.symbol) {
            let holds = |condition| judge.holds(condition, chart.offsets[self.id]);
            if tables.condition(child).is_none_or(holds)
                && let Some(forward) = forward_within_bound(child)
            {
                scratch.outgoing.push(ScannedItem { slot, forward, state: child, origin });
            }
        }

        let calls = state.children(StepKind::Nullable, StepKind::Rule).ids();
        let classes = state.children(StepKind::Class, StepKind::Class).ids();
        self.steps += 2
            + calls.len()
            + classes.len()
            + usize::try_from(core::mem::take(&mut judge.steps)).unwrap_or(0);
        // The item gets an id when it first waits for a rule.
        let mut item = ItemId::NONE;
        for target in calls {
            let rule = tables.callee(target);
            if (self.filter.allows(rule) || self.unfiltered_items.is_some())
                && let Some(forward) = forward_within_bound(target)
            {
                if item == ItemId::NONE {
                    item = if *keeps_backpointers && slot.back.state != TrieStateId::NONE {
                        chart.backpointers.push(slot.back)
                    } else {
                        ItemId::UNTRACED
                    };
                }
                scratch.waiting[rule].push((origin, Waiter { inside: slot.cost, target, item }));
                scratch.predicted.offer(rule, Slot::new(forward, Backpointer::NONE));
            }
        }

        if let Some(items) = &mut self.unfiltered_items {
            items.push((id, so_far));
        }
        if let Some(record) = record {
            let has_empty_step = !state.children(StepKind::Ahead, StepKind::Nullable).is_empty();
            let has_scanned = scratch.outgoing.len() > outgoing_before;
            if !state.is_root() && (item != ItemId::NONE || has_scanned || has_empty_step) {
                record.items.push(RecordedItem { origin, state: id, end: self.id });
            }
        }
    }

    /// Stores the column's waiters in the chart, and hands its outgoing items to the next column.
    pub fn store(&mut self) {
        let Pass { tables, chart, scratch, start, .. } = &mut *self.pass;
        chart.first_predictions.push(chart.predictions.next_id());
        scratch.predicted.best.used.sort_unstable();
        for &rule in &scratch.predicted.best.used {
            let waiting = &scratch.waiting[rule];
            // No chain may skip the completion that accepts the input.
            let is_start = self.id == ColumnId::FIRST && rule == *start;
            let is_deterministic = !is_start
                && matches!(waiting[..], [(_, only)] if tables.states[only.target].is_tail_call);
            chart.predictions.push(Prediction {
                forward: scratch.predicted.best.get(rule).cost,
                rule,
                first_group: chart.groups.next_id(),
                transitive: TransitiveId::NONE,
                is_deterministic,
            });
            for group in waiting.chunk_by(|a, b| a.0 == b.0) {
                let (origin, _) = group[0];
                chart.groups.push(WaiterGroup { origin, first_waiter: chart.waiters.next_id() });
                chart.waiters.as_mut_vec().extend(group.iter().map(|&(_, waiter)| waiter));
            }
        }
        core::mem::swap(&mut scratch.incoming, &mut scratch.outgoing);
    }
}
