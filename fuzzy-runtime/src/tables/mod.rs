//! The transition tables of a grammar in Greibach 2-form, which is a pushdown automaton.
//!
//! Each nonterminal is a state. A rule `A → a C` is a jump from `A` to `C`, and `A → a B C` is a
//! call of `B` that returns to `C`. Symbols are mapped to equivalence classes first, as in a DFA.
//!
//! Grammars that are read at run time run from these tables. Generated code has a function in place
//! of each row, and falls back on the tables when its calls nest too deep for the stack.

mod record;
mod stored;

use alloc::borrow::Cow;

pub use self::record::{Record, Table};
pub use self::stored::Stored;
use crate::algebra::Penalty;
use crate::scan::Scan;
use crate::symbols::Symbols;
use crate::{id, record};

id! {
    /// A state of the [`MoveTables`].
    pub struct StateId;
    /// An equivalence class of symbols, which is a column of the [`MoveTables`]. Such classes are
    /// called atoms, and are numbered in the order of their first symbols.
    pub struct AtomId;
}

impl StateId {
    /// The state in which recognition starts.
    pub const START: Self = Self(0);
}

/// All that each state can do on each class of symbols.
#[derive(Clone, Debug)]
pub struct MoveTables {
    /// How many classes there are. The last is the end of the input.
    pub classes: u32,
    /// The class of each symbol below 256.
    pub narrow: Table<AtomId>,
    /// For the other symbols, where each range starts, and its class.
    pub wide: Table<(u32, AtomId)>,
    /// The loops of each state.
    pub states: Table<StateRow>,
    /// A row for each state, and a column for each class.
    pub cells: Table<Cell>,
    /// If this is not empty, the cells are stored in blocks of [`BLOCK`](Self::BLOCK), each of them
    /// once. It then has the number of each block of the rows, in two bytes.
    pub blocks: Cow<'static, [u8]>,
    /// The lists of numbers that do not fit into a cell.
    pub lists: Table<u32>,
    /// The moves that cells name.
    pub moves: Table<Move>,
    /// The distinct penalties. The first is none.
    pub penalties: Table<Penalty>,
    /// The scans that states name.
    pub scans: Cow<'static, [Scan]>,
    /// The look-ahead automaton: for each of its states and each class, the next in two bytes.
    pub ahead: Cow<'static, [u8]>,
}

/// How the direct path chooses in a cell with several moves.
///
/// Those moves are the cell's *ways*, and are ranked from 0: first the reads, and then the ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prediction {
    /// The state of the look-ahead automaton after the cell's own symbol. The automaton stops in
    /// a state below [`WAYS`](Self::WAYS), which is the rank of the way to take.
    pub start: u32,
    /// Whether another way may fit too, so that this one is a guess.
    pub guesses: bool,
}

impl Prediction {
    /// How many ways of a cell the direct path can take.
    pub const WAYS: u32 = 8;
    /// Look-ahead of at most so many symbols counts as bounded.
    pub const LONGEST: usize = 32;
}

/// A state, and the rank of the way that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site(pub u32);

impl Site {
    /// The states that a site can name are below this.
    pub const MOST_STATES: u32 = 1 << 20;

    /// The same state, with the way of this rank.
    #[inline(always)]
    #[must_use]
    pub fn with_rank(self, rank: u32) -> Self {
        Self(self.state().0 + rank * Self::MOST_STATES)
    }

    /// Its state.
    #[inline(always)]
    pub fn state(self) -> StateId {
        StateId(self.0 % Self::MOST_STATES)
    }

    /// Its rank.
    #[inline(always)]
    pub fn rank(self) -> u32 {
        self.0 / Self::MOST_STATES
    }
}

/// How to skip a run of symbols on which a state only loops.
#[derive(Clone, Copy, Debug)]
pub struct StateRow {
    /// The scan over the bytes whose cells [`loop`](Cell::LOOPS).
    pub scan: u32,
    /// The scan over the bytes whose cells loop and have no other move.
    pub lone_scan: u32,
    /// Whether the loop is [plain](Move::plain) as a move would be.
    pub plain: bool,
}

/// The moves of one state on one class of symbols: flags in the low bits, and an index above them.
///
/// If there is only one move, the index is that move's. Otherwise it is a place in the lists, which
/// holds how many moves end and read, and then those moves, each kind by rising cost. If the
/// direct path runs on the tables, the cell's [`Prediction`] comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub u32);

impl Cell {
    /// There is a move that ends the call.
    pub const ENDS: u32 = 1;
    /// There is a move that reads the symbol.
    pub const READS: u32 = 2;
    /// There is one move only.
    pub const LONE: u32 = 4;
    /// The only move that costs nothing reads the symbol and stays in this state.
    pub const LOOPS: u32 = 8;
    /// There is an end that costs nothing.
    pub const ENDS_FREELY: u32 = 16;
    /// One move only costs nothing, and it reads the symbol.
    pub const ONE_FREE_READ: u32 = 32;
    /// How many bits the flags take.
    pub const FLAGS: u32 = 6;

    /// Whether it has all of `flags`.
    #[inline(always)]
    pub fn is(self, flags: u32) -> bool {
        self.0 & flags == flags
    }

    /// The index above the flags.
    #[inline(always)]
    pub fn place(self) -> u32 {
        self.0 >> Self::FLAGS
    }
}

/// One transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    /// What it does.
    pub action: Action,
    /// Whether a repair can pass over it, unless it lies within a mistake or leads up to one.
    pub plain: bool,
    /// An index into the penalties.
    pub penalty: u32,
    /// Where its backpointers start, in the tables that have those.
    pub backpointers: u32,
}

/// What a rule in Greibach 2-form does, where `S` names its nonterminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action<S = StateId> {
    /// Returns from the current call, reading nothing.
    End,
    /// `a C`: reads a symbol, and continues as `C`.
    Jump(S),
    /// `a B C`: reads a symbol, calls `B`, and continues as `C`.
    Call(S, S),
}

impl<S> Action<S> {
    /// The nonterminals that it names, the callee first.
    pub fn targets(self) -> impl DoubleEndedIterator<Item = S> {
        let targets = match self {
            Self::End => [None, None],
            Self::Jump(next) => [None, Some(next)],
            Self::Call(callee, next) => [Some(callee), Some(next)],
        };
        targets.into_iter().flatten()
    }

    /// The same action with each nonterminal renamed, the callee first.
    pub fn map<T>(self, mut rename: impl FnMut(S) -> T) -> Action<T> {
        match self {
            Self::End => Action::End,
            Self::Jump(next) => Action::Jump(rename(next)),
            Self::Call(callee, next) => Action::Call(rename(callee), rename(next)),
        }
    }
}

impl MoveTables {
    /// Every table but the cells has fewer entries than this, so that an index fits
    /// beside the flags of a [`Cell`], a [`Move`] or any other packed word.
    pub const MOST_ENTRIES: usize = 1 << 23;

    /// How many cells a block has.
    pub const BLOCK: u32 = 4;

    /// The class of the end of the input.
    #[inline(always)]
    pub fn end_class(&self) -> AtomId {
        AtomId(self.classes - 1)
    }

    /// The class of the symbol at `offset`, and the offset of the next.
    #[inline(always)]
    pub fn class(&self, symbols: Symbols<'_>, offset: usize) -> (AtomId, usize) {
        match symbols.bytes.get(offset) {
            None => (self.end_class(), offset),
            Some(&byte @ ..0x80) => (self.narrow.get(byte.into()), offset + 1),
            Some(_) => self.wide_class(symbols, offset),
        }
    }

    fn wide_class(&self, symbols: Symbols<'_>, offset: usize) -> (AtomId, usize) {
        let (symbol, next) = symbols.at(offset);
        if symbol < 256 {
            return (self.narrow.get(symbol), next);
        }
        let (mut low, mut high) = (0, self.wide.count());
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.wide.get(middle).0 <= symbol { low = middle } else { high = middle }
        }
        (self.wide.get(low).1, next)
    }

    /// The moves of `state` on `class`.
    #[inline(always)]
    pub fn cell(&self, state: StateId, class: AtomId) -> Cell {
        if self.blocks.is_empty() {
            return self.cells.get(state.0 * self.classes + class.0);
        }
        let index = state.0 * self.classes.div_ceil(Self::BLOCK) + class.0 / Self::BLOCK;
        let block = u16::from_le_bytes(self.blocks.as_chunks().0[index as usize]);
        self.cells.get(u32::from(block) * Self::BLOCK + class.0 % Self::BLOCK)
    }

    /// The places in the lists of the ends and reads of a cell with several moves.
    #[inline(always)]
    pub fn choices(&self, cell: Cell) -> [core::ops::Range<u32>; 2] {
        let ends = cell.place() + 2;
        let reads = ends + self.lists.get(cell.place());
        [ends..reads, reads..reads + self.lists.get(cell.place() + 1)]
    }

    /// How many ways a cell with several moves has.
    #[inline]
    pub fn ways(&self, cell: Cell) -> u32 {
        self.lists.get(cell.place()) + self.lists.get(cell.place() + 1)
    }

    /// The move of the way of `cell` that has this rank.
    #[inline(always)]
    pub fn way(&self, cell: Cell, rank: u32) -> u32 {
        if cell.is(Cell::LONE) {
            return cell.place();
        }
        let [ends, reads] = self.choices(cell);
        let place = reads.start + rank;
        self.lists.get(if place < reads.end { place } else { ends.start + place - reads.end })
    }

    /// The prediction of a cell with several moves.
    #[inline]
    pub fn prediction(&self, cell: Cell) -> Prediction {
        let word = self.lists.get(cell.place() + 2 + self.ways(cell));
        Prediction { start: word >> 1, guesses: word & 1 == 1 }
    }

    /// Runs the look-ahead automaton from `state`, on what follows the symbol at `offset`. Gives
    /// the rank that it chooses, and the offset at which it stops.
    #[inline(always)]
    pub fn look_ahead(&self, mut state: u32, symbols: Symbols<'_>, offset: usize) -> (u32, usize) {
        let (rows, mut offset) = (self.ahead.as_chunks().0, self.class(symbols, offset).1);
        while let Some(row) = state.checked_sub(Prediction::WAYS) {
            let (class, next) = self.class(symbols, offset);
            state = u16::from_le_bytes(rows[(row * self.classes + class.0) as usize]).into();
            offset = next;
        }
        (state, offset)
    }

    /// The move that a path takes in a cell unless it has recorded a decision: the cheapest read.
    #[inline(always)]
    pub fn usual(&self, cell: Cell) -> u32 {
        if cell.is(Cell::LONE) {
            cell.place()
        } else {
            self.lists.get(cell.place() + 2 + self.lists.get(cell.place()))
        }
    }
}

/// Stands for the state that an action does not name.
const NO_STATE: u32 = u32::MAX;

record!(u32, 1, |word| word(0), |value| [*value]);
record!(AtomId, 1, |word| Self(word(0)), |atom| [atom.0]);
record!((u32, AtomId), 2, |word| (word(0), AtomId(word(1))), |pair| [pair.0, pair.1.0]);
record!(Cell, 1, |word| Self(word(0)), |cell| [cell.0]);
record!(
    StateRow,
    3,
    |word| Self { scan: word(0), lone_scan: word(1), plain: word(2) != 0 },
    |state| [state.scan, state.lone_scan, state.plain.into()]
);
record!(
    Move,
    4,
    |word| Self {
        action: match (word(0), word(1)) {
            (NO_STATE, NO_STATE) => Action::End,
            (NO_STATE, next) => Action::Jump(StateId(next)),
            (callee, next) => Action::Call(StateId(callee), StateId(next)),
        },
        plain: word(2) & 1 != 0,
        penalty: word(2) >> 1,
        backpointers: word(3),
    },
    |this| {
        let (callee, next) = match this.action {
            Action::End => (NO_STATE, NO_STATE),
            Action::Jump(next) => (NO_STATE, next.0),
            Action::Call(callee, next) => (callee.0, next.0),
        };
        [callee, next, this.penalty << 1 | u32::from(this.plain), this.backpointers]
    }
);
record!(
    Penalty,
    6,
    |word| {
        let long = |at| u64::from(word(at)) | u64::from(word(at + 1)) << 32;
        Self { level: long(4), sum: u128::from(long(0)) | u128::from(long(2)) << 64 }
    },
    |penalty| {
        #[expect(clippy::cast_possible_truncation, reason = "each word takes 32 of the bits")]
        let word = |number: u128, index: u32| (number >> (32 * index)) as u32;
        let (sum, level) = (penalty.sum, penalty.level.into());
        [word(sum, 0), word(sum, 1), word(sum, 2), word(sum, 3), word(level, 0), word(level, 1)]
    }
);
