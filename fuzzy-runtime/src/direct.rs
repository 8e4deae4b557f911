//! The direct path: predictive recursive descent, for grammars in which the next symbol decides
//! every choice.
//!
//! The compiler generates its functions. This module starts them, and has what they call.

use crate::algebra::{Algebra, Penalty};
use crate::limits::{ErrorKind, Limits, Meter};
use crate::symbols::Symbols;
use crate::tables::{MoveTables, StateId};
use crate::walk::{Stop, walk};

/// The generated functions of one rule.
///
/// It stands apart from the rest of the rule's data, so that a binary which asks only for degrees,
/// and needs no other path, links nothing else.
#[derive(Debug)]
pub struct DirectPath {
    /// The function of the start rule. It gives the offset at which it ended, or [`FAILED`].
    pub start: fn(&mut Direct<'_>, &[u8], usize) -> usize,
    /// The same states as tables, for deep nesting.
    pub tables: MoveTables,
    /// How weights combine.
    pub algebra: Algebra,
}

/// What the direct path made of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectOutcome {
    /// The input has no mistake.
    Correct {
        /// Whether its calls nest so little that blocks can run within them, on the stack.
        shallow: bool,
    },
    /// The input has mistakes, with this penalty.
    Mistaken(Penalty),
    /// The input does not fit, or its penalty is beyond the bound of the run.
    Rejected,
    /// A limit was reached at this offset.
    Stopped(ErrorKind, usize),
}

/// What a generated function gives when the input does not fit.
pub const FAILED: usize = usize::MAX;

/// The bytes of stack that calls may take before they move to the heap.
const STACK: usize = 32 << 10;
/// So many calls fit on the stack, even with blocks inlined into them.
const SHALLOW: u32 = 16;

/// One run of the direct path.
pub struct Direct<'a> {
    tables: &'a MoveTables,
    symbols: Symbols<'a>,
    limits: &'a Limits,
    penalty: Penalty,
    /// The run stops once its penalty is not within this.
    bound: Penalty,
    /// Where the memory for nesting ran out.
    exhausted: Option<usize>,
    /// Whether calls never went deeper than [`SHALLOW`].
    shallow: bool,
}

impl DirectPath {
    /// Reads `symbols`, and gives up once the penalty is not within `bound`.
    #[inline]
    pub fn run(&self, symbols: Symbols<'_>, limits: &Limits, bound: Penalty) -> DirectOutcome {
        Direct::run(&self.tables, symbols, limits, bound, self.start)
    }
}

impl MoveTables {
    /// As [`DirectPath::run`], for deterministic tables that have no generated functions.
    #[inline]
    pub fn run(&self, symbols: Symbols<'_>, limits: &Limits, bound: Penalty) -> DirectOutcome {
        Direct::run(self, symbols, limits, bound, |run, _, at| run.on_heap(StateId::START.0, at))
    }
}

impl<'a> Direct<'a> {
    #[inline]
    fn run(
        tables: &'a MoveTables,
        symbols: Symbols<'a>,
        limits: &'a Limits,
        bound: Penalty,
        start: impl FnOnce(&mut Self, &[u8], usize) -> usize,
    ) -> DirectOutcome {
        if limits.steps.is_some_and(|steps| steps < symbols.end() as u64) {
            return DirectOutcome::Stopped(ErrorKind::Steps, 0);
        }
        let penalty = Penalty::NONE;
        let mut run =
            Self { tables, symbols, limits, penalty, bound, exhausted: None, shallow: true };
        let end = start(&mut run, symbols.bytes, 0);
        match (end, run.exhausted) {
            (FAILED, Some(offset)) => DirectOutcome::Stopped(ErrorKind::Memory, offset),
            _ if end != symbols.end() => DirectOutcome::Rejected,
            _ if run.penalty == Penalty::NONE => DirectOutcome::Correct { shallow: run.shallow },
            _ => DirectOutcome::Mistaken(run.penalty),
        }
    }

    /// Adds the penalty of a mistake, and tells whether the run must now stop.
    #[cold]
    pub fn exceeds_bound_with(&mut self, penalty: &Penalty) -> bool {
        self.penalty = self.penalty.and(*penalty);
        !self.penalty.within(self.bound)
    }

    /// The class of the symbol at `offset`, and the offset of the next.
    #[inline]
    pub fn class(&self, offset: usize) -> (u32, usize) {
        let (atom, next) = self.tables.class(self.symbols, offset);
        (atom.0, next)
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

    /// Does what the function of the state with this number does, with its calls on the heap.
    #[inline(never)]
    pub fn on_heap(&mut self, state: u32, offset: usize) -> usize {
        self.shallow = false;
        let mut meter = Meter::new(*self.limits);
        match walk(self.tables, self.symbols, (StateId(state), offset), &[], &mut meter, &mut ()) {
            Ok((end, penalty)) if !self.exceeds_bound_with(&penalty) => end,
            Ok(_) | Err(Stop::Rejected) => FAILED,
            Err(Stop::Memory(offset)) => {
                self.exhausted = Some(offset);
                FAILED
            }
        }
    }
}
