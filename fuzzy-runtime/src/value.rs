//! What generated code needs to compute the value of a parse.

use alloc::borrow::Cow;
use core::ops::Range;

use crate::derivation::{Derivation, Span};
use crate::descent::Form;
use crate::mark::Detail;
use crate::parse::{Parse, Repairer};
use crate::program::Program;
use crate::rule::{Held, Input, Rule, TextOf};
use crate::stack::{Pile, Stack};
use crate::symbols::Symbols;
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
    fn evaluate<const DIRECT: bool>(reading: &Reading<'_, 'input, Self, DIRECT>) -> T;
}

/// What a derivation does next, as blocks see it.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// A rule starts, and with it all its left corners.
    Open,
    /// The alternative with this mark ends. It started at the latest `Open`.
    Reduce(u32, Extent),
    /// The rule of the latest `Open` ends.
    Close,
}

/// Where an alternative lies.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    start: usize,
    end: usize,
    /// Its index in the derivation, if there is one.
    index: usize,
}

/// A parse, as blocks see it. If `DIRECT`, the rule's own functions read the input again.
pub struct Reading<'a, 'input, R: Rule, const DIRECT: bool> {
    /// The input.
    pub held: Held<'input, R>,
    program: &'a Program,
    /// It has the derivation, with at least the marks of [`Detail::Value`]. There is none if `DIRECT`.
    repairer: Option<&'a Repairer<'a, 'input, TextOf<R>>>,
}

impl<'input, R: Rule, const DIRECT: bool> Reading<'_, 'input, R, DIRECT> {
    /// Hands each step of the derivation to `step`, in order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&self, mut step: impl FnMut(Step)) {
        if !DIRECT {
            self.repairer.into_iter().for_each(|repairer| walk(repairer.derivation, &mut step));
        } else if let (Some(form), Some(symbols)) =
            (&self.program.first, R::Input::source(&self.held).plain())
        {
            R::read(
                &mut Blocks {
                    form,
                    symbols,
                    step,
                    start: 0,
                    outer: Stack { latest: None, rest: &mut Pile::new() },
                },
                symbols.bytes,
            );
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

#[inline]
fn walk(derivation: &Derivation, step: &mut impl FnMut(Step)) {
    // The innermost open span, with the index at which it ends, and those around it.
    let (mut next, mut inner, mut outer) = (0, (0, usize::MAX), Pile::new());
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

/// What a rule's generated functions call as they read a correct input, to run its blocks at once.
pub struct Blocks<'a, F> {
    form: &'a Form,
    symbols: Symbols<'a>,
    step: F,
    /// Where the innermost rule started.
    start: usize,
    /// The same for the rules around it, each with the mark that ends when the next does, if any.
    outer: Stack<'a, (usize, u32)>,
}

const NO_MARK: u32 = u32::MAX;

impl<F: FnMut(Step)> Blocks<'_, F> {
    /// The class of the symbol at `offset`, and the offset of the next.
    #[inline]
    pub fn class(&self, offset: usize) -> (u32, usize) {
        self.form.class(self.symbols, offset)
    }

    /// A rule starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(&mut self, offset: usize) {
        self.tail(NO_MARK, offset);
    }

    /// The last item of the alternative with this mark starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tail(&mut self, mark: u32, offset: usize) {
        self.outer.push((core::mem::replace(&mut self.start, offset), mark));
        (self.step)(Step::Open);
    }

    /// The last item of an alternative without a mark starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn restart(&mut self, offset: usize) {
        (self.step)(Step::Close);
        self.start = offset;
        (self.step)(Step::Open);
    }

    /// The alternative with this mark ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduce(&mut self, mark: u32, end: usize) {
        (self.step)(Step::Reduce(mark, Extent { start: self.start, end, index: 0 }));
    }

    /// A rule ends. Gives the mark that ends with it, if it was a last item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self) -> u32 {
        (self.step)(Step::Close);
        let mark;
        (self.start, mark) = self.outer.pop();
        mark
    }

    /// A rule ends, and so does each alternative whose last item it was.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close_tails(&mut self, end: usize) {
        while let Some(mark) = Some(self.close()).filter(|&mark| mark != NO_MARK) {
            self.reduce(mark, end);
        }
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
        let (held, program) = (self.held, self.rule.program());
        // Blocks cannot move to the heap halfway, as the direct path does.
        if R::READS && self.shallow {
            return R::evaluate::<true>(&Reading { held, program, repairer: None });
        }
        self.derived_value()
    }

    #[inline(never)]
    fn derived_value<T>(&self) -> T
    where
        R: Evaluate<'input, T>,
    {
        let (held, program) = (self.held, self.rule.program());
        let derivation = &self.derivation(Detail::Value);
        R::evaluate::<false>(&Reading { held, program, repairer: Some(&self.repairer(derivation)) })
    }
}
