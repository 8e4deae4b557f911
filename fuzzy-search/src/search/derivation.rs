//! Builds a derivation from the events of a path, and cuts the needless cycles out of it.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Derivation, Mark, MarkId, RuleId, Span};
use fuzzy_runtime::{Symbols, Weight};

use crate::network::EventKind;

/// Where a region has started: its offset, and how many spans and uses came before it.
#[derive(Clone, Copy)]
struct Region {
    offset: usize,
    spans: usize,
    uses: usize,
}

/// A use of a rule that can derive itself alone.
#[derive(Clone)]
struct CyclicUse {
    rule: RuleId,
    text: Range<usize>,
    spans: Range<usize>,
    /// How many uses lie within it. They come right before it.
    descendants: usize,
}

/// Collects the spans of a derivation as they end, which is in postorder.
pub(super) struct DerivationBuilder<'a> {
    marks: &'a [Mark],
    spans: Vec<Span>,
    regions: Vec<Region>,
    uses: Vec<CyclicUse>,
    deferred: Vec<Option<MarkId>>,
    /// For each open call, the number of deferred events before it.
    calls: Vec<usize>,
}

impl<'a> DerivationBuilder<'a> {
    pub fn new(marks: &'a [Mark]) -> Self {
        let (spans, regions, uses, deferred, calls) = Default::default();
        Self { marks, spans, regions, uses, deferred, calls }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.spans) + size_of_val(&*self.uses)
    }

    /// Takes an event that happens at the offset `end`.
    pub fn apply(&mut self, event: EventKind, end: usize, symbols: Symbols<'_>) {
        match event {
            EventKind::Open => self.regions.push(Region {
                offset: end,
                spans: self.spans.len(),
                uses: self.uses.len(),
            }),
            EventKind::Cyclic(rule) => self.end_cyclic(rule, end),
            EventKind::Close(mark) => self.close(Some(mark), end),
            EventKind::Leave => self.close(None, end),
            EventKind::Leaf(mark, count) => {
                let start = (0..count).fold(end, |offset, _| symbols.before(offset));
                self.spans.push(Span { mark, start, end, descendants: 0 });
            }
            EventKind::Enter => self.calls.push(self.deferred.len()),
            EventKind::Defer(mark) => self.deferred.push(mark),
            EventKind::Exit => {
                let outer = self.calls.pop().unwrap_or(0);
                for index in (outer..self.deferred.len()).rev() {
                    self.close(self.deferred[index], end);
                }
                self.deferred.truncate(outer);
            }
            EventKind::Advance => {}
        }
    }

    /// Ends the alternative with this mark, or without one the region.
    fn close(&mut self, mark: Option<MarkId>, end: usize) {
        match (mark, self.regions.last()) {
            (Some(mark), Some(&Region { offset: start, spans: before, .. })) => {
                self.spans.push(Span {
                    mark,
                    start,
                    end,
                    descendants: fuzzy_runtime::narrow(self.spans.len() - before),
                });
            }
            _ => drop(self.regions.pop()),
        }
    }

    /// Ends a use of `rule`. If that holds another use of it for the same text, and no mistake
    /// beside that, the inner one takes its place.
    fn end_cyclic(&mut self, rule: RuleId, end: usize) {
        let Some(&Region { offset, spans: first, uses }) = self.regions.last() else { return };
        let mut latest =
            (uses..self.uses.len()).rev().take_while(|&index| self.uses[index].text.end == end);
        let inner = latest
            .find(|&index| (self.uses[index].rule, self.uses[index].text.start) == (rule, offset));
        let is_needless = |&inner: &usize| {
            let kept = &self.uses[inner].spans;
            let mut around = self.spans[first..kept.start].iter().chain(&self.spans[kept.end..]);
            around.all(|span| self.marks[span.mark].weight == Weight::ONE)
        };
        let Some(inner) = inner.filter(is_needless) else {
            let (spans, descendants) = (first..self.spans.len(), self.uses.len() - uses);
            return self.uses.push(CyclicUse { rule, text: offset..end, spans, descendants });
        };
        let CyclicUse { spans: kept, descendants, .. } = self.uses[inner].clone();
        self.spans.truncate(kept.end);
        self.spans.drain(first..kept.start);
        self.uses.truncate(inner + 1);
        self.uses.drain(uses..inner - descendants);
        if kept.start > first {
            for CyclicUse { spans, .. } in &mut self.uses[uses..] {
                *spans = spans.start - (kept.start - first)..spans.end - (kept.start - first);
            }
        }
    }

    /// The spans in preorder. A span moves back over its descendants, and on over its ancestors.
    pub fn finish(self) -> Derivation {
        let (mut preorder, mut ancestors) = (self.spans.clone(), Vec::new());
        for (index, span) in self.spans.iter().enumerate().rev() {
            while ancestors.pop_if(|first| *first > index).is_some() {}
            preorder[index - span.descendants as usize + ancestors.len()] = *span;
            ancestors.push(index - span.descendants as usize);
        }
        Derivation(preorder)
    }
}
