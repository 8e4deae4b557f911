//! Reads the best derivation out of a chart.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_ir::{Derivation, Query, Span};
use fuzzy_runtime::{ErrorKind, Penalty};

use super::chart::{Back, Completion, Link};
use super::tables::{EarleyTables, Step};
use super::{NONE, Search, charge};

/// A part of the derivation that is yet to be written.
enum Part {
    /// A completion, and the column where it ends.
    Full(u32, u32),
    /// A rule that is empty in a column.
    Empty(u32, u32),
    /// The end of the descendants of a span.
    Close(usize),
}

impl Search {
    /// The derivation of the last pass, which ended in `completion`, and its penalty.
    pub(super) fn unwind(
        &mut self,
        tables: &EarleyTables,
        query: &mut Query<'_>,
        completion: u32,
    ) -> Result<(Penalty, Derivation), ErrorKind> {
        let last = self.chart.offsets.len() as u32 - 1;
        let root =
            if last == 0 { Part::Empty(self.start, 0) } else { Part::Full(completion, last) };
        let (mut parts, mut spans, mut penalty) = (vec![root], Vec::<Span>::new(), Penalty::NONE);
        while let Some(part) = parts.pop() {
            let ((ending, origin, mut back), mut column) = match part {
                Part::Full(completion, end) => (self.plain(tables, completion), end),
                Part::Empty(rule, column) => {
                    let symbol = query.symbols.at(self.chart.offsets[column as usize]).0;
                    let ahead = self.sights.of(tables, symbol).ahead;
                    ((self.costs.empties[ahead][rule as usize].1, column, Back::NONE), column)
                }
                Part::Close(index) => {
                    spans[index].descendants = spans.len() - index - 1;
                    continue;
                }
            };
            penalty = penalty.and(tables.endings[ending as usize].penalty);
            if let Some(mark) = tables.alternative(ending).mark {
                let [start, end] = [origin, column].map(|at| self.chart.offsets[at as usize]);
                parts.push(Part::Close(spans.len()));
                spans.push(Span { mark, start, end, descendants: 0 });
            }
            let mut index = tables.endings[ending as usize].state;
            let steps = 4 + tables.state(index).depth as usize;
            while tables.state(index).depth > 0 {
                match tables.state(index).step {
                    _ if index == back.via => {
                        parts.push(Part::Full(back.completion, column));
                        column = self.plain(tables, back.completion).1;
                        back = self.chart.backs[back.item as usize];
                    }
                    Step::Symbol | Step::Class => column -= 1,
                    Step::Ahead => {}
                    Step::Nullable | Step::Rule => {
                        parts.push(Part::Empty(tables.key(index), column))
                    }
                }
                index = tables.state(index).parent;
            }
            charge(&mut query.meter, steps, self.chart.bytes() + size_of_val(&spans[..]))?;
        }
        Ok((penalty, Derivation(spans)))
    }

    /// The ending, origin and way back of a completion. A leap is first spelled out link by link.
    fn plain(&mut self, tables: &EarleyTables, completion: u32) -> (u32, u32, Back) {
        loop {
            let (link, below) = match self.chart.completions[completion as usize] {
                Completion::Plain { ending, origin, back } => return (ending, origin, back),
                Completion::Leap { link, below } => (link, below),
            };
            let Link { waiter, origin, up, .. } = self.chart.links[link as usize];
            let back = Back { via: waiter.target, item: waiter.item, completion: below };
            let ending = tables.state(waiter.target).endings().start;
            let mut next = Completion::Plain { ending, origin, back };
            if self.chart.links[up as usize].up != NONE {
                next = Completion::Leap { link: up, below: self.chart.add_completion(next) };
            }
            self.chart.completions[completion as usize] = next;
        }
    }
}
