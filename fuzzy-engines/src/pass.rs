//! What the engines share: how a pass compares penalties, and a writer for derivations.

use fuzzy_ir::{Derivation, MarkId, Span};
use fuzzy_runtime::Penalty;

/// One search for the least penalty, as [`best_derivation`](fuzzy_ir::best_derivation) asks for it.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    bound: Penalty,
    /// Whether levels are compared. If not, all levels within the bound are treated as equal.
    by_level: bool,
}

impl Pass {
    /// Compares levels first, and then sums. That finds the degree under every algebra.
    pub fn by_level(bound: Penalty) -> Self {
        Self { bound, by_level: true }
    }

    /// Compares sums only.
    pub fn by_sum(bound: Penalty) -> Self {
        Self { bound, by_level: false }
    }

    /// The penalty as this pass compares it, or `None` if it is not within the bound.
    #[inline]
    pub fn admit(self, penalty: Penalty) -> Option<Penalty> {
        let level = if self.by_level { penalty.level } else { 0 };
        penalty.within(self.bound).then_some(Penalty { level, ..penalty })
    }
}

/// A place in the input and in the derivation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    offset: usize,
    spans: usize,
}

/// Where an engine is in the input, and the spans that it has finished, if they are wanted.
#[derive(Clone, Debug, Default)]
pub struct Output {
    pub offset: usize,
    /// The spans in post-order, so that each comes right after its descendants.
    spans: Option<Vec<Span>>,
}

impl Output {
    /// An output that records spans. The default one only tracks the offset.
    pub fn wanted() -> Self {
        Self { offset: 0, spans: Some(Vec::new()) }
    }

    pub fn is_wanted(&self) -> bool {
        self.spans.is_some()
    }

    pub fn place(&self) -> Place {
        Place { offset: self.offset, spans: self.spans.as_ref().map_or(0, Vec::len) }
    }

    /// The memory that the spans take.
    pub fn bytes(&self) -> usize {
        self.place().spans * size_of::<Span>()
    }

    /// Ends a span here that started at `from`.
    pub fn close(&mut self, mark: MarkId, from: Place) {
        if let Some(spans) = &mut self.spans {
            let descendants = fuzzy_runtime::narrow(spans.len() - from.spans);
            spans.push(Span { mark, start: from.offset, end: self.offset, descendants });
        }
    }

    /// The derivation, for which the spans are moved from post-order into pre-order.
    pub fn finish(self) -> Derivation {
        let spans = self.spans.unwrap_or_default();
        let mut ordered = spans.clone();
        // This holds the index of the first descendant of each ancestor of the current span.
        let mut ancestors: Vec<usize> = Vec::new();
        for (index, span) in spans.into_iter().enumerate().rev() {
            while ancestors.pop_if(|first| *first > index).is_some() {}
            let first = index - span.descendants as usize;
            ordered[first + ancestors.len()] = span;
            ancestors.push(first);
        }
        Derivation(ordered)
    }
}
