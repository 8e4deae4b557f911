//! The direct path, and what its generated functions call.

use super::form::Form;
use super::walk::{Stop, walk};
use crate::ErrorKind;
use crate::algebra::Penalty;
use crate::limits::Meter;
use crate::route::Tried;
use crate::rule::Rule;
use crate::symbols::Symbols;
use crate::{Algebra, Limits};

/// The generated function of a start rule. It gives the offset at which it ended, or [`FAILED`].
pub type DirectFn = fn(&mut Direct<'_>, &[u8], usize) -> usize;

/// A generated direct path. It is apart from its `Program`, so that a binary which asks only for
/// degrees, and needs no other path, holds nothing else.
#[derive(Debug)]
pub struct Shortcut {
    /// The function of the start rule.
    pub start: DirectFn,
    /// The same nonterminals without their events, for deep nesting.
    pub form: Form,
    /// How weights combine.
    pub algebra: Algebra,
}

/// What a generated function gives when the input does not fit.
pub const FAILED: usize = usize::MAX;

/// The bytes of stack that calls may take before they move to the heap.
const STACK: usize = 32 << 10;
/// So many calls fit on the stack, even with blocks inlined into them.
const SHALLOW: u32 = 16;

/// One run of the direct path.
pub struct Direct<'a> {
    form: &'a Form,
    symbols: Symbols<'a>,
    limits: &'a Limits,
    penalty: Penalty,
    /// The run stops once its penalty is not within this.
    cut: Penalty,
    /// Where the memory for nesting ran out.
    exhausted: Option<usize>,
    /// Whether calls never went deeper than [`SHALLOW`].
    shallow: bool,
}

impl<'a> Direct<'a> {
    /// Runs the rule's direct path, if it has one and no engine stands in for it.
    #[inline]
    pub(crate) fn attempt<R: Rule>(
        rule: &'a R,
        symbols: Symbols<'a>,
        limits: &'a Limits,
        cut: Penalty,
        forced: bool,
    ) -> Tried {
        let (form, start) = match R::SHORTCUT {
            _ if forced => return Tried::Not,
            Some(shortcut) => (&shortcut.form, Some(shortcut.start)),
            None => match &rule.program().first {
                Some(form) if form.deterministic => (form, None),
                _ => return Tried::Not,
            },
        };
        if limits.steps.is_some_and(|steps| steps < symbols.end() as u64) {
            return Tried::Stopped(ErrorKind::Steps, 0);
        }
        let mut run = Self {
            form,
            symbols,
            limits,
            penalty: Penalty::NONE,
            cut,
            exhausted: None,
            shallow: true,
        };
        let end = match start {
            Some(start) => start(&mut run, symbols.bytes, 0),
            None => run.on_heap(0, 0),
        };
        match (end, run.exhausted) {
            (FAILED, Some(offset)) => Tried::Stopped(ErrorKind::Memory, offset),
            _ if end != symbols.end() => Tried::Rejected,
            _ if run.penalty == Penalty::NONE => Tried::Correct { shallow: run.shallow },
            _ => Tried::Mistaken(run.penalty),
        }
    }

    /// Counts a weight, and tells whether that is one too many.
    #[cold]
    pub fn overpays(&mut self, penalty: &Penalty) -> bool {
        self.penalty = self.penalty.and(*penalty);
        !self.penalty.within(self.cut)
    }

    /// The class of the symbol at `offset`, and the offset of the next.
    #[inline]
    pub fn class(&self, offset: usize) -> (u32, usize) {
        self.form.class(self.symbols, offset)
    }

    /// The offset after the character at `offset`.
    #[inline]
    pub fn past(bytes: &[u8], offset: usize) -> usize {
        match bytes.get(offset) {
            Some(lead @ 0x80..) => offset + lead.leading_ones() as usize,
            _ => offset + 1,
        }
    }

    /// Whether the `depth` calls since this run began have taken their share of the stack.
    ///
    /// Bytes are counted, not calls, since frames are far larger in a debug build.
    #[inline]
    pub fn is_deep(&mut self, depth: u32) -> bool {
        if depth <= SHALLOW {
            return false;
        }
        self.shallow = false;
        let here = 0_u8;
        core::ptr::from_ref(self).addr().abs_diff((&raw const here).addr()) > STACK
    }

    /// Does what the function of nonterminal `state` does, with its calls on the heap.
    #[inline(never)]
    pub fn on_heap(&mut self, state: u32, offset: usize) -> usize {
        self.shallow = false;
        let mut meter = Meter::new(*self.limits);
        match walk(self.form, self.symbols, (state, offset), &[], &mut meter, &mut ()) {
            Ok((end, penalty)) if !self.overpays(&penalty) => end,
            Ok(_) | Err(Stop::Rejected) => FAILED,
            Err(Stop::Memory(offset)) => {
                self.exhausted = Some(offset);
                FAILED
            }
        }
    }
}
