//! What generated code needs to compute the value of a parse.

use core::ops::Range;

use crate::derivation::Derivation;
use crate::mark::Detail;
use crate::parse::{Parse, Repairer};
use crate::rule::{Held, Rule, TextOf};
use crate::stack::Stack;
use crate::text::Text;

/// A rule whose value is a `T`.
///
/// The type is a parameter, not an associated type, so that it may be private.
#[diagnostic::on_unimplemented(
    message = "this rule has no value",
    note = "give it a type, as in `pub rule -> T = …`"
)]
pub trait Evaluate<'input, T>: Rule {
    /// Runs the blocks of the derivation.
    fn evaluate(reading: &Reading<'_, 'input, Self>) -> T;
}

/// A derivation, as blocks see it.
pub struct Reading<'a, 'input, R: Rule> {
    /// The input.
    pub held: Held<'input, R>,
    /// It has the marks of [`Detail::Value`], and may have others.
    pub derivation: &'a Derivation,
    repairer: Repairer<'a, 'input, TextOf<R>>,
}

impl<'input, R: Rule> Reading<'_, 'input, R> {
    /// The start and the end of each span, in order: its mark, whether it ends, and its index.
    #[inline]
    pub fn walk(&self) -> impl Iterator<Item = (u32, bool, usize)> {
        // The innermost open span, with the index at which it ends, and those around it.
        let (mut next, mut inner, mut outer) = (0, (0, usize::MAX), Stack::new());
        core::iter::from_fn(move || {
            let ends = inner.1 == next;
            let index = if ends { inner.0 } else { next };
            let mark = self.derivation.0.get(index)?.mark.0;
            if ends {
                inner = outer.pop();
            } else {
                outer.push(inner);
                (inner, next) = ((index, self.derivation.after(index)), next + 1);
            }
            Some((mark, ends, index))
        })
    }

    /// Where the span at `index` lies in the input.
    #[inline]
    pub fn range(&self, index: usize) -> Range<usize> {
        let span = self.derivation.0[index];
        span.start..span.end
    }

    /// The text of the span at `index`. Not for tokens.
    #[inline]
    pub fn text(&self, index: usize) -> Text<'input, TextOf<R>> {
        let span = self.derivation.0[index];
        let raw = &self.repairer.input[span.start..span.end];
        Text { repaired: self.repairer.span(index), raw, start: span.start }
    }
}

/// Runs a block whose value nothing wants.
#[inline]
pub fn run<T>(block: impl FnOnce() -> T) {
    block();
}

impl<'input, R: Rule> Parse<'input, R> {
    /// The value of a typed rule. Each call runs the blocks, once for each node of the derivation.
    #[inline]
    pub fn value<T>(&self) -> T
    where
        R: Evaluate<'input, T>,
    {
        let derivation = &self.derivation(Detail::Value);
        R::evaluate(&Reading { held: self.held, derivation, repairer: self.repairer(derivation) })
    }
}
