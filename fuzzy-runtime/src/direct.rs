//! The direct path: predictive recursive descent.
//!
//! The next symbol decides most choices, and a look-ahead automaton the others. Where that cannot
//! either, the path guesses. A guess never changes a result: the run then counts only if it finds
//! the input correct, which no other derivation can beat.
//!
//! The compiler generates the functions. This module starts them, and has what they call.

use crate::algebra::{Algebra, Penalty};
use crate::limits::{ErrorKind, Limits};
use crate::log::{Log, Note};
use crate::symbols::Symbols;
use crate::tables::{MoveTables, Prediction, Site, Stored};

/// The function of a start rule. It gives the offset at which it ended, or [`FAILED`].
pub type Start<L> = fn(&mut Direct<'_, L>, &[u8], usize) -> usize;

/// The generated functions of one rule.
///
/// It stands apart from the rest of the rule's data, so that a binary which asks only for degrees,
/// and needs no other path, links nothing else.
#[derive(Debug)]
pub struct DirectPath {
    /// The function of the start rule.
    pub start: Start<()>,
    /// The same states as tables, for deep nesting and for second guesses.
    pub tables: Stored<MoveTables>,
    /// How weights combine.
    pub algebra: Algebra,
}

/// What the direct path made of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectOutcome {
    /// The input has no mistake.
    Correct {
        /// Whether blocks can run within its calls: they nest little, and no guess was wrong.
        shallow: bool,
    },
    /// The input has mistakes, with this penalty.
    Mistaken(Penalty),
    /// The input does not fit, or its penalty is beyond the bound of the run.
    Rejected,
    /// The path has guessed and found no correct derivation, which proves nothing.
    Unsure,
    /// A limit was reached at this offset.
    Stopped(ErrorKind, usize),
}

/// The latest guess of a call, to which the call goes back if it fails.
#[derive(Clone, Copy, Debug)]
pub struct Guess {
    pub(crate) site: Site,
    /// How many ways have been tried.
    pub(crate) tried: u32,
    pub(crate) offset: usize,
    /// How many notes the log had before it.
    pub(crate) notes: usize,
}

/// What a generated function gives when the input does not fit.
pub const FAILED: usize = usize::MAX;

/// The bytes of stack that calls may take before they move to the heap.
const STACK: usize = 32 << 10;
/// So many calls fit on the stack in an optimized build, even with blocks inlined into them.
const SHALLOW: u32 = 16;
/// Look-ahead and wrong guesses may read the input this many times over, which keeps a run linear.
const REREADS: usize = 8;

/// One run of the direct path.
pub struct Direct<'a, L> {
    pub(crate) tables: &'a MoveTables,
    pub(crate) symbols: Symbols<'a>,
    pub(crate) limits: &'a Limits,
    pub(crate) log: L,
    pub(crate) penalty: Penalty,
    /// The run stops once its penalty is not within this.
    bound: Penalty,
    /// Where the memory for nesting ran out.
    pub(crate) exhausted: Option<usize>,
    /// Where the input last did not fit.
    pub(crate) failed_at: usize,
    /// How many bytes have been read more than once.
    reread: usize,
    pub(crate) shallow: bool,
    has_guessed: bool,
}

impl DirectPath {
    /// Reads `symbols`, and gives up once the penalty is not within `bound`.
    #[inline]
    pub fn run(&self, symbols: Symbols<'_>, limits: &Limits, bound: Penalty) -> DirectOutcome {
        Direct::new(&self.tables, symbols, limits, bound, ()).run(self.start).0
    }
}

impl<'a, L: Log> Direct<'a, L> {
    /// A run over `symbols` that gives up once the penalty is not within `bound`.
    #[inline]
    pub fn new(
        tables: &'a MoveTables,
        symbols: Symbols<'a>,
        limits: &'a Limits,
        bound: Penalty,
        log: L,
    ) -> Self {
        let (penalty, exhausted, shallow, has_guessed) = (Penalty::NONE, None, true, false);
        Self {
            tables,
            symbols,
            limits,
            log,
            penalty,
            bound,
            exhausted,
            failed_at: 0,
            reread: 0,
            shallow,
            has_guessed,
        }
    }

    /// Reads the input by `start`, and gives the outcome and the log.
    #[inline]
    pub fn run(
        mut self,
        start: impl FnOnce(&mut Self, &[u8], usize) -> usize,
    ) -> (DirectOutcome, L) {
        let input = self.symbols.bytes;
        if self.limits.steps.is_some_and(|steps| steps < input.len() as u64) {
            return (DirectOutcome::Stopped(ErrorKind::Steps, 0), self.log);
        }
        let fits = start(&mut self, input, 0) == input.len();
        let outcome = match self.exhausted {
            _ if fits && self.penalty == Penalty::NONE => {
                DirectOutcome::Correct { shallow: self.shallow }
            }
            Some(offset) => DirectOutcome::Stopped(ErrorKind::Memory, offset),
            None if self.has_guessed => DirectOutcome::Unsure,
            None if fits => DirectOutcome::Mistaken(self.penalty),
            None => DirectOutcome::Rejected,
        };
        (outcome, self.log)
    }

    /// Adds the penalty of a mistake, and tells whether the call must now fail.
    #[cold]
    pub fn refuses(&mut self, penalty: &Penalty) -> bool {
        if !self.has_guessed {
            self.penalty = self.penalty.and(*penalty);
        }
        self.has_guessed || !self.penalty.within(self.bound)
    }

    /// The state with this number is about to move.
    #[inline(always)]
    pub fn enter(&mut self, state: u32, offset: usize) -> Site {
        if L::ALL {
            self.log.note(Note::Move, state, offset);
        }
        Site(state)
    }

    /// Its move is one that a repair needs.
    #[inline(always)]
    pub fn keep(&mut self, site: Site, offset: usize) {
        if !L::ALL {
            self.log.note(Note::Move, site.0, offset);
        }
    }

    /// Its move is a plain call.
    #[inline(always)]
    pub fn call(&mut self, site: Site, offset: usize) {
        if !L::ALL {
            self.log.note(Note::PlainCall, site.0, offset);
        }
    }

    /// A call has returned to the state with this number.
    #[inline(always)]
    pub fn resume(&mut self, state: u32, offset: usize) {
        self.log.note(Note::Resume, state, offset);
    }

    /// The state with this number starts a loop that a repair needs.
    #[inline(always)]
    pub fn keep_loop(&mut self, state: u32, offset: usize) {
        self.log.note(Note::Loop, state, offset);
    }

    /// Chooses a way for `site` by the look-ahead automaton from `start`, and gives its rank.
    #[inline(always)]
    pub fn predict(&mut self, site: &mut Site, start: u32, offset: usize) -> u32 {
        let rank = if start < Prediction::WAYS { start } else { self.look_ahead(start, offset) };
        *site = site.with_rank(rank);
        if L::ALL {
            self.log.truncate(self.log.count() - 1);
        }
        self.log.note(Note::Move, site.0, offset);
        rank
    }

    /// As [`predict`](Self::predict), where that is a guess. It becomes the call's `latest`.
    #[inline(always)]
    pub fn guess(
        &mut self,
        latest: &mut Option<Guess>,
        site: &mut Site,
        start: u32,
        offset: usize,
    ) -> u32 {
        let rank = self.predict(site, start, offset);
        let notes = self.log.count().saturating_sub(1);
        (*latest, self.has_guessed) = (Some(Guess { site: *site, tried: 1, offset, notes }), true);
        rank
    }

    #[inline(never)]
    fn look_ahead(&mut self, start: u32, offset: usize) -> u32 {
        /// Bounded look-ahead is linear anyway, so it never spends the budget.
        const FREE: usize = 4 * Prediction::LONGEST;
        if self.reread > 0 && !self.may_reread(0) {
            // It chooses as if the input ended here. The functions for blocks would not follow that.
            (self.has_guessed, self.shallow) = (true, false);
            let mut cut = self.symbols;
            cut.bytes = &cut.bytes[..cut.at(offset).1];
            return self.tables.look_ahead(start, cut, offset).0;
        }
        let (rank, end) = self.tables.look_ahead(start, self.symbols, offset);
        self.reread += (end - offset).saturating_sub(FREE);
        rank
    }

    /// Counts so many bytes as read again, and tells whether the budget still holds.
    pub(crate) fn may_reread(&mut self, bytes: usize) -> bool {
        self.reread = self.reread.saturating_add(bytes);
        self.reread / REREADS <= self.symbols.end().saturating_add(128)
    }

    /// The class of the symbol at `offset`, and the offset of the next.
    #[inline]
    pub fn class(&self, offset: usize) -> (u32, usize) {
        let (atom, next) = self.tables.class(self.symbols, offset);
        (atom.0, next)
    }

    /// The offset of the first byte from `offset` on at which the input differs from `literal`.
    #[cold]
    pub fn mismatch(&self, literal: &[u8], offset: usize) -> usize {
        let pairs = self.symbols.bytes[offset..].iter().zip(literal);
        offset + pairs.take_while(|(found, wanted)| found == wanted).count()
    }

    /// Whether the `depth` calls since this run began have taken their share of the stack.
    ///
    /// Bytes are counted, not calls, since frames are far larger in a debug build.
    #[inline]
    pub fn is_deep(&mut self, depth: u32) -> bool {
        if depth > SHALLOW {
            self.shallow = false;
        } else if !cfg!(debug_assertions) {
            return false;
        }
        let here = 0_u8;
        core::ptr::from_ref(self).addr().abs_diff((&raw const here).addr()) > STACK
    }
}

/// The offset after the character at `offset`.
#[inline]
pub fn past(bytes: &[u8], offset: usize) -> usize {
    match bytes.get(offset) {
        Some(lead @ 0x80..) => offset + lead.leading_ones() as usize,
        _ => offset + 1,
    }
}

/// Gives [`FAILED`], and tells the compiler that this is rare.
#[cold]
#[inline(never)]
pub fn failed() -> usize {
    FAILED
}
