//! Maps offsets in the symbols back to the input.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::Derivation;

/// For words and tokens, each symbol's offset and its span in the input.
#[derive(Clone, Debug)]
pub struct Layout(pub(crate) Option<Vec<(usize, Range<usize>)>>);

impl Layout {
    /// Where the symbol at `offset` starts in the input; past the last, where that one ends.
    pub fn start(&self, offset: usize) -> usize {
        let Some(spans) = &self.0 else { return offset };
        let next = spans.get(spans.partition_point(|span| span.0 < offset));
        next.map_or_else(|| self.end(offset), |span| span.1.start)
    }

    /// Where the symbol before `offset` ends in the input; before the first, where that starts.
    pub fn end(&self, offset: usize) -> usize {
        let Some(spans) = &self.0 else { return offset };
        match spans.partition_point(|span| span.0 < offset).checked_sub(1) {
            Some(last) => spans[last].1.end,
            None => spans.first().map_or(0, |span| span.1.start),
        }
    }

    /// Moves a derivation from offsets in the symbols to offsets in the input.
    ///
    /// An empty span stands right after the word before it, unless its parent starts later.
    pub fn apply(&self, derivation: &mut Derivation) {
        if self.0.is_none() {
            return;
        }
        let mut around: Vec<(usize, usize)> = Vec::new();
        for (index, span) in derivation.0.iter_mut().enumerate() {
            while around.pop_if(|parent| parent.0 < index).is_some() {}
            (span.start, span.end) = if span.start == span.end {
                let at = self.end(span.end).max(around.last().map_or(0, |parent| parent.1));
                (at, at)
            } else {
                (self.start(span.start), self.end(span.end))
            };
            around.push((index + span.descendants as usize, span.start));
        }
    }
}
