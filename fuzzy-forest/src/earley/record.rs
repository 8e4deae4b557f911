//! What a pass records for a forest: every item and every completion, without backpointers.
//!
//! Backpointers to all derivations would take cubic memory. The [`builder`](super::builder) finds
//! them again from this record, and only for the nodes that the whole input uses.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::RuleId;
use fuzzy_runtime::{IdVec, narrow};

use super::chart::{EarleyChart, TransitiveId};
use super::scratch::Scratch;
use super::tables::EarleyTables;
use super::trie::{EndingId, TrieStateId};
use crate::ids::{ColumnId, IdRange};

/// An item that has taken a step, and may take another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RecordedItem {
    pub origin: ColumnId,
    pub state: TrieStateId,
    /// The column that the item is in.
    pub end: ColumnId,
}

/// A rule over a span that is not empty. The order of the fields is the order of sorting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RuleSpan {
    pub end: ColumnId,
    pub rule: RuleId,
    pub origin: ColumnId,
}

/// A rule that was completed.
#[derive(Clone, Debug)]
pub(crate) struct RecordedCompletion {
    /// The rule and its span. If the completion was passed up a chain of transitive items, they are
    /// those at the top of the chain.
    pub span: RuleSpan,
    /// The transitive item at which it entered the chain, or `NONE` if it was not passed up.
    pub transitive: TransitiveId,
    /// The positions in [`ForestRecord::endings`] of the alternatives that derive it.
    pub endings: Range<u32>,
}

/// The items and the completions of a whole pass.
#[derive(Debug)]
pub(crate) struct ForestRecord {
    pub items: Vec<RecordedItem>,
    /// The completions, in the order of the columns where they end.
    pub completions: Vec<RecordedCompletion>,
    pub endings: Vec<EndingId>,
    /// A buffer in which the endings of a cell are grouped. Its lists are empty between cells.
    endings_by_rule: IdVec<RuleId, Vec<EndingId>>,
}

impl ForestRecord {
    pub fn new(tables: &EarleyTables) -> Self {
        let endings_by_rule = IdVec::filled(tables.flat.rules.len(), Vec::new());
        Self { items: Vec::new(), completions: Vec::new(), endings: Vec::new(), endings_by_rule }
    }

    /// About how much memory is in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.items) + size_of_val(&*self.completions) + size_of_val(&*self.endings)
    }

    /// Records the completions of the current cell, which spans from `origin` to `end`.
    pub fn add_cell(
        &mut self,
        tables: &EarleyTables,
        chart: &EarleyChart,
        scratch: &Scratch,
        origin: ColumnId,
        end: ColumnId,
    ) {
        for state in scratch.items.used.iter().map(|&id| &tables.states[id]) {
            self.endings_by_rule[state.rule].extend(state.endings().ids());
        }
        for &rule in &scratch.completed.best.used {
            let first = narrow(self.endings.len());
            self.endings.append(&mut self.endings_by_rule[rule]);
            let endings = first..narrow(self.endings.len());
            let transitive = chart.predictions[chart.prediction(origin, rule)].transitive;
            let (span, transitive) = match chart.transitive.get(transitive) {
                Some(item) if !item.is_top() => {
                    let top = &chart.transitive[item.top];
                    let rule = chart.predictions[top.prediction].rule;
                    (RuleSpan { end, rule, origin: top.column }, transitive)
                }
                _ => (RuleSpan { end, rule, origin }, TransitiveId::NONE),
            };
            self.completions.push(RecordedCompletion { span, transitive, endings });
        }
    }
}
