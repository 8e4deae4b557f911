//! Computes the value of a parse, by handing the steps of its derivation to generated code.
//!
//! The steps come from a second run of the direct path where that is possible, and otherwise from
//! the replayed derivation.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Derivation, Detail, Span};

use crate::blocks::{Blocks, Extent, Step};
use crate::input::Input;
use crate::parse::{Parse, Repairer};
use crate::program::Program;
use crate::rule::{Held, Rule, TextOf};
use crate::stack::{ValueStack, slots};
use crate::text::Text;

/// A typed rule whose [`value`](Parse::value) is a `T`, which may borrow `'input`.
///
/// The macros implement it; you cannot. `T` is a parameter, not an associated type, so that it may
/// be private.
#[diagnostic::on_unimplemented(
    message = "this rule has no value",
    note = "give it a type, as in `pub rule -> T = …`"
)]
pub trait Evaluate<'input, T>: Rule {
    #[doc(hidden)]
    fn evaluate<const DIRECT: bool>(evaluation: &Evaluation<'_, 'input, Self, DIRECT>) -> T;
}

/// A parse, as blocks see it. If `DIRECT`, the rule's own functions read the input again.
pub struct Evaluation<'a, 'input, R: Rule, const DIRECT: bool> {
    /// The input.
    pub held: Held<'input, R>,
    program: &'a Program,
    /// It has the derivation, with at least the marks of [`Detail::Value`]. There is none if
    /// `DIRECT`.
    repairer: Option<&'a Repairer<'a, 'input, TextOf<R>>>,
}

impl<'input, R: Rule, const DIRECT: bool> Evaluation<'_, 'input, R, DIRECT> {
    /// Hands each step of the derivation to `step`, in order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&self, mut step: impl FnMut(Step)) {
        if !DIRECT {
            self.repairer.into_iter().for_each(|repairer| walk(repairer.derivation, &mut step));
        } else if let (Some(tables), Some(symbols)) = (
            R::DIRECT.map(|direct| &*direct.tables).or_else(|| Some(self.program.paths.direct()?)),
            R::Input::source(&self.held).plain(),
        ) {
            let (low, high) = (&mut slots(), &mut Vec::new());
            let outer = ValueStack::new(low, high);
            R::run_blocks(&mut Blocks::new(tables, symbols, step, outer), symbols.bytes);
        }
    }

    /// Where an alternative lies in the input.
    #[inline]
    pub fn range(&self, extent: Extent) -> Range<usize> {
        extent.start..extent.end
    }

    /// The text of an alternative. Not for tokens.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&self, extent: Extent) -> Text<'input, TextOf<R>> {
        let raw = &R::Input::text(self.held)[extent.start..extent.end];
        let repaired = match self.repairer {
            Some(repairer) if !DIRECT => repairer.span(extent.index),
            _ => Cow::Borrowed(raw),
        };
        Text { repaired, raw, start: extent.start }
    }
}

/// Hands the steps of `derivation` to `step`, in order.
#[inline]
fn walk(derivation: &Derivation, step: &mut impl FnMut(Step)) {
    // The innermost open span, with the index at which it ends, and those around it.
    let (low, high) = (&mut slots(), &mut Vec::new());
    let (mut next, mut inner, mut outer) = (0, (0, usize::MAX), ValueStack::new(low, high));
    while inner.1 == next || next < derivation.0.len() {
        if inner.1 == next {
            let Span { mark, start, end, .. } = derivation.0[inner.0];
            step(Step::Reduce(mark.0, Extent { start, end, index: inner.0 }));
            step(Step::Close);
            inner = outer.pop();
        } else {
            step(Step::Open);
            outer.push(inner);
            (inner, next) = ((next, derivation.after(next)), next + 1);
        }
    }
}

impl<'input, R: Rule> Parse<'input, R> {
    /// The value of a typed rule. Each call runs the blocks, once for each node of the derivation.
    #[inline]
    pub fn value<T>(&self) -> T
    where
        R: Evaluate<'input, T>,
    {
        let (held, program) = (self.held, self.rule.program());
        // Blocks cannot move to the heap halfway, as the direct path does.
        if R::RUNS_BLOCKS && self.shallow {
            return R::evaluate::<true>(&Evaluation { held, program, repairer: None });
        }
        self.derived_value()
    }

    #[inline(never)]
    fn derived_value<T>(&self) -> T
    where
        R: Evaluate<'input, T>,
    {
        let (held, program) = (self.held, self.rule.program());
        let derivation = &self.full_derivation(Detail::Value);
        R::evaluate::<false>(&Evaluation {
            held,
            program,
            repairer: Some(&self.repairer(derivation)),
        })
    }
}
