//! The Earley chart: what a pass keeps of the columns behind it.
//!
//! A later column asks of an earlier one only which items wait for a rule, so only the waiters are
//! kept. They lie in flat vectors, sorted by column, then by rule, and then grouped by origin.
//!
//! Right recursion would take quadratic time: under `L = "a" L | "a"`, each `a` completes `L` once
//! for every earlier column. But each of those completions has a single waiter, which ends with it.
//! A chain of *transitive items* records this, so that a completion goes straight to the top of the
//! chain (Leo, *A general context-free parsing algorithm running in linear time on every LR(k)
//! grammar without using lookahead*).

use core::ops::Range;

use fuzzy_ir::RuleId;
use fuzzy_runtime::{Cost, IdVec, id};

use super::costs::Costs;
use super::tables::EarleyTables;
use super::trie::{EndingId, TrieStateId};
use crate::ids::{ColumnId, IdRange, sentinel};

id! {
    /// An item that waits for some rules, as an index into [`EarleyChart::backpointers`].
    pub(crate) struct ItemId;
    /// An index into [`EarleyChart::completions`].
    pub(crate) struct CompletionId;
    /// An index into [`EarleyChart::predictions`].
    pub(crate) struct PredictionId;
    /// An index into [`EarleyChart::groups`].
    pub(crate) struct GroupId;
    /// An index into [`EarleyChart::waiters`].
    pub(crate) struct WaiterId;
    /// An index into [`EarleyChart::transitive`].
    pub(crate) struct TransitiveId;
}
sentinel!(ItemId, CompletionId, TransitiveId);

impl ItemId {
    /// The id that all items share which have no backpointer, or whose backpointer is not kept.
    pub const UNTRACED: Self = Self(0);
}

/// Points from an item to the last completion that it was advanced over. The terminals and empty
/// rules after that need no pointer, because the trie tells what they were.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backpointer {
    /// The state that the completion led to.
    pub state: TrieStateId,
    /// The item that waited for the completion.
    pub item: ItemId,
    pub completion: CompletionId,
}

impl Backpointer {
    /// The backpointer of an item that has not been advanced over any completion.
    pub const NONE: Self =
        Self { state: TrieStateId::NONE, item: ItemId::NONE, completion: CompletionId::NONE };
}

/// The best derivation of a rule over a span that is not empty.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Completion {
    /// An item reached the end of an alternative.
    Plain { ending: EndingId, origin: ColumnId, back: Backpointer },
    /// The completion `below` was passed up a chain, from the transitive item `from` to its top.
    Transitive { from: TransitiveId, below: CompletionId },
}

/// An item that moves to `target` when a rule is completed. It is packed because the innermost loop
/// reads long slices of these.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(8))]
pub(crate) struct Waiter {
    pub inside: Cost,
    pub target: TrieStateId,
    pub item: ItemId,
}

/// The waiters of one prediction that have one origin. They end where the next group's begin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WaiterGroup {
    pub origin: ColumnId,
    pub first_waiter: WaiterId,
}

/// A rule that was predicted in a column. Its groups end where the next prediction's begin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prediction {
    /// The least forward cost among its waiters.
    pub forward: Cost,
    pub rule: RuleId,
    pub first_group: GroupId,
    /// Its transitive item, or `NONE` until one is made.
    pub transitive: TransitiveId,
    /// Whether it has just one waiter, for which it is a tail call. Only such a prediction gets a
    /// transitive item.
    pub is_deterministic: bool,
}

/// Leo's transitive item: one prediction in a chain of which each has just one waiter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TransitiveItem {
    /// What the waiters from this item up to the top add to a completion, without the top's own.
    pub cost: Cost,
    pub prediction: PredictionId,
    /// The column of the prediction.
    pub column: ColumnId,
    pub waiter: Waiter,
    /// The origin of the waiter.
    pub origin: ColumnId,
    /// The next item of the chain, or `NONE` at the top.
    pub parent: TransitiveId,
    pub top: TransitiveId,
}

impl TransitiveItem {
    #[inline]
    pub fn is_top(&self) -> bool {
        self.parent == TransitiveId::NONE
    }
}

/// The columns that a pass has finished.
#[derive(Debug, Default)]
pub(crate) struct EarleyChart {
    /// The offset of each column in the symbols.
    pub offsets: IdVec<ColumnId, usize>,
    /// Where the predictions of each column begin. Those of one column are sorted by rule.
    pub first_predictions: IdVec<ColumnId, PredictionId>,
    pub predictions: IdVec<PredictionId, Prediction>,
    pub groups: IdVec<GroupId, WaiterGroup>,
    pub waiters: IdVec<WaiterId, Waiter>,
    pub backpointers: IdVec<ItemId, Backpointer>,
    pub completions: IdVec<CompletionId, Completion>,
    pub transitive: IdVec<TransitiveId, TransitiveItem>,
}

impl EarleyChart {
    /// Empties the chart for a new pass, and keeps its memory.
    pub fn reset(&mut self) {
        self.offsets.as_mut_vec().clear();
        self.first_predictions.as_mut_vec().clear();
        self.predictions.as_mut_vec().clear();
        self.groups.as_mut_vec().clear();
        self.waiters.as_mut_vec().clear();
        self.backpointers.as_mut_vec().clear();
        self.completions.as_mut_vec().clear();
        self.transitive.as_mut_vec().clear();
        // This is the entry of `ItemId::UNTRACED`.
        self.backpointers.push(Backpointer::NONE);
    }

    /// Frees the waiters and their backpointers, which building a forest does not need.
    pub fn free_waiters(&mut self) {
        (self.groups, self.waiters, self.backpointers) = Default::default();
    }

    /// About how much memory is in use.
    pub fn bytes(&self) -> usize {
        self.offsets.len() * 16
            + size_of_val(&*self.predictions)
            + size_of_val(&*self.groups)
            + size_of_val(&*self.waiters)
            + size_of_val(&*self.backpointers)
            + size_of_val(&*self.completions)
            + size_of_val(&*self.transitive)
    }

    pub fn last_column(&self) -> ColumnId {
        self.offsets.next_id().previous()
    }

    /// The prediction of `rule` in `column`, which must have one.
    #[inline]
    pub fn prediction(&self, column: ColumnId, rule: RuleId) -> PredictionId {
        let first = self.first_predictions[column];
        let next = self.first_predictions.get(column.next());
        let end = next.map_or_else(|| self.predictions.next_id(), |&next| next);
        let at = (first..end).of(&self.predictions).partition_point(|other| other.rule < rule);
        PredictionId::new(first.index() + at)
    }

    #[inline]
    pub fn groups_of(&self, prediction: PredictionId) -> Range<GroupId> {
        let next = self.predictions.get(PredictionId(prediction.0 + 1));
        let end = next.map_or_else(|| self.groups.next_id(), |next| next.first_group);
        self.predictions[prediction].first_group..end
    }

    #[inline]
    pub fn waiters_of(&self, group: GroupId) -> Range<WaiterId> {
        let next = self.groups.get(GroupId(group.0 + 1));
        let end = next.map_or_else(|| self.waiters.next_id(), |next| next.first_waiter);
        self.groups[group].first_waiter..end
    }

    /// The transitive item of `prediction`, which is in `column`, or `NONE` if it is in no chain.
    /// The items of a chain are made when it is first needed.
    pub fn transitive_item(
        &mut self,
        tables: &EarleyTables,
        costs: &Costs,
        mut prediction: PredictionId,
        mut column: ColumnId,
    ) -> TransitiveId {
        let first_new = self.transitive.len();
        // This climbs the chain as far as it lacks items. A chain has no cycle, because whatever
        // first predicted a rule on that cycle would be a second waiter.
        while let Prediction {
            is_deterministic: true,
            transitive: TransitiveId::NONE,
            first_group,
            ..
        } = self.predictions[prediction]
        {
            let WaiterGroup { origin, first_waiter } = self.groups[first_group];
            let (waiter, id) = (self.waiters[first_waiter], self.transitive.next_id());
            self.predictions[prediction].transitive = id;
            self.transitive.push(TransitiveItem {
                cost: 0,
                prediction,
                column,
                waiter,
                origin,
                parent: TransitiveId::NONE,
                top: id,
            });
            prediction = self.prediction(origin, tables.states[waiter.target].rule);
            column = origin;
        }
        // This comes back down, and gives each new item its parent, its top and its cost.
        let mut parent = self.predictions[prediction].transitive;
        for id in (first_new..self.transitive.len()).rev().map(TransitiveId::new) {
            if let Some(&TransitiveItem { cost: above, top, .. }) = self.transitive.get(parent) {
                let item = &mut self.transitive[id];
                let ending = costs.cheapest_ending[item.waiter.target];
                let own = costs.objective.combine(item.waiter.inside, ending);
                item.cost = costs.objective.combine(own, above);
                item.parent = parent;
                item.top = top;
            }
            parent = id;
        }
        parent
    }
}
