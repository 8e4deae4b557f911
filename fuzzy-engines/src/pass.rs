//! What the engines share: the two passes that `Godel` needs, and a derivation as it is written.

use fuzzy_runtime::__private::{Derivation, Found, MarkId, Penalty, Span};

/// One search for the least penalty.
///
/// Penalties compare by level first, so a first pass finds the right level, but under `Godel` not
/// always the least sum with it. A second pass treats all levels up to that one as alike.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    bound: Penalty,
    floor: u64,
}

impl Pass {
    /// The pass that admits every penalty.
    pub const UNBOUNDED: Self =
        Self { bound: Penalty { level: u64::MAX, sum: u128::MAX }, floor: 0 };

    pub fn first(bound: Penalty) -> Self {
        Self { bound, floor: 0 }
    }

    /// The pass that finds the best derivation, unless the one that found `best` already has.
    pub fn second(self, best: Penalty) -> Option<Self> {
        let bound = Penalty { level: best.level, ..self.bound };
        (best.level != 0).then_some(Self { bound, floor: best.level })
    }

    /// What `penalty` counts as, if it counts.
    #[inline]
    pub fn admit(self, penalty: Penalty) -> Option<Penalty> {
        let level = penalty.level.max(self.floor);
        penalty.within(self.bound).then_some(Penalty { level, ..penalty })
    }
}

/// The result of an exact search.
pub(crate) fn exact<T>(penalty: Penalty, derivation: T) -> Found<T> {
    Found { penalty, optimal: true, derivation }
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
    /// Each comes right after its descendants.
    spans: Option<Vec<Span>>,
}

impl Output {
    pub fn wanted() -> Self {
        Self { offset: 0, spans: Some(Vec::new()) }
    }

    pub fn is_wanted(&self) -> bool {
        self.spans.is_some()
    }

    pub fn place(&self) -> Place {
        Place { offset: self.offset, spans: self.spans.as_ref().map_or(0, Vec::len) }
    }

    pub fn bytes(&self) -> usize {
        self.place().spans * size_of::<Span>()
    }

    /// Ends a span here that started at `from`.
    pub fn close(&mut self, mark: MarkId, from: Place) {
        if let Some(spans) = &mut self.spans {
            let descendants = spans.len() - from.spans;
            spans.push(Span { mark, start: from.offset, end: self.offset, descendants });
        }
    }

    /// Puts each span before its descendants.
    pub fn finish(self) -> Derivation {
        let spans = self.spans.unwrap_or_default();
        let mut ordered = spans.clone();
        // For each ancestor, the index of its first descendant.
        let mut ancestors: Vec<usize> = Vec::new();
        for (index, span) in spans.into_iter().enumerate().rev() {
            while ancestors.pop_if(|first| *first > index).is_some() {}
            let first = index - span.descendants;
            ordered[first + ancestors.len()] = span;
            ancestors.push(first);
        }
        Derivation(ordered)
    }
}
