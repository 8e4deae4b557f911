//! Reads the best derivation out of a chart by following backpointers: the Viterbi backtrace.
//!
//! Each alternative is walked from its last step to its first, with an explicit stack. Its children
//! are thus pushed from right to left, and the spans come out in preorder.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_ir::{Derivation, Query, RuleId, Span};
use fuzzy_runtime::{ErrorKind, Penalty};

use super::chart::{Backpointer, Completion, CompletionId, TransitiveItem};
use super::pass::Parser;
use super::tables::EarleyTables;
use super::trie::{EndingId, StepKind};
use crate::cost::charge;
use crate::ids::ColumnId;

/// A part of the derivation that has yet to be written.
enum Pending {
    /// A completion, and the column where it ends.
    Completed(CompletionId, ColumnId),
    /// A rule that is empty in a column.
    Empty(RuleId, ColumnId),
    /// The end of the descendants of the span at this position.
    Close(usize),
}

/// An item that has reached the end of an alternative.
struct FinishedItem {
    ending: EndingId,
    origin: ColumnId,
    back: Backpointer,
}

impl Parser {
    /// The derivation that the last pass accepted with `completion`, and its penalty.
    pub(super) fn backtrace(
        &mut self,
        tables: &EarleyTables,
        query: &mut Query<'_>,
        completion: CompletionId,
    ) -> Result<(Penalty, Derivation), ErrorKind> {
        let mut stack = vec![match self.chart.last_column() {
            ColumnId::FIRST => Pending::Empty(self.start, ColumnId::FIRST),
            last => Pending::Completed(completion, last),
        }];
        let (mut spans, mut penalty) = (Vec::<Span>::new(), Penalty::NONE);
        while let Some(pending) = stack.pop() {
            let (FinishedItem { ending, origin, mut back }, mut column) = match pending {
                Pending::Completed(completion, end) => {
                    (self.finished_item(tables, completion), end)
                }
                Pending::Empty(rule, column) => {
                    let (symbol, _) = query.symbols.at(self.chart.offsets[column]);
                    let lookahead = self.filters.get(tables, symbol).lookahead;
                    let ending = self.costs.empties[lookahead][rule].ending;
                    (FinishedItem { ending, origin: column, back: Backpointer::NONE }, column)
                }
                Pending::Close(position) => {
                    spans[position].descendants = fuzzy_runtime::narrow(spans.len() - position - 1);
                    continue;
                }
            };
            penalty = penalty.and(tables.endings[ending].penalty);
            if let Some(mark) = tables.alternative(ending).mark {
                let (start, end) = (self.chart.offsets[origin], self.chart.offsets[column]);
                stack.push(Pending::Close(spans.len()));
                spans.push(Span { mark, start, end, descendants: 0 });
            }
            let mut state = tables.endings[ending].state;
            let steps = 4 + u64::from(tables.states[state].depth);
            while !tables.states[state].is_root() {
                match tables.states[state].kind {
                    _ if state == back.state => {
                        stack.push(Pending::Completed(back.completion, column));
                        column = self.finished_item(tables, back.completion).origin;
                        back = self.chart.backpointers[back.item];
                    }
                    StepKind::Symbol | StepKind::Class => column = column.previous(),
                    StepKind::Ahead => {}
                    // No backpointer leads to this call, so it derived nothing.
                    StepKind::Nullable | StepKind::Rule => {
                        stack.push(Pending::Empty(tables.callee(state), column));
                    }
                }
                state = tables.states[state].parent;
            }
            charge(&mut query.meter, steps, self.chart.bytes() + size_of_val(&*spans))?;
        }
        Ok((penalty, Derivation(spans)))
    }

    /// The item that made a completion. If that was passed up a chain of transitive items, the
    /// completions that it skipped are first added to the chart, from the bottom up.
    fn finished_item(&mut self, tables: &EarleyTables, completion: CompletionId) -> FinishedItem {
        loop {
            let (from, below) = match self.chart.completions[completion] {
                Completion::Plain { ending, origin, back } => {
                    return FinishedItem { ending, origin, back };
                }
                Completion::Transitive { from, below } => (from, below),
            };
            let TransitiveItem { waiter, origin, parent, .. } = self.chart.transitive[from];
            let back = Backpointer { state: waiter.target, item: waiter.item, completion: below };
            let ending = tables.states[waiter.target].endings().start;
            let mut next = Completion::Plain { ending, origin, back };
            if !self.chart.transitive[parent].is_top() {
                let below = self.chart.completions.push(next);
                next = Completion::Transitive { from: parent, below };
            }
            self.chart.completions[completion] = next;
        }
    }
}
