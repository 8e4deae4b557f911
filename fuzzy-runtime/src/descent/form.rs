//! A Greibach form as tables.
//!
//! Grammars read at run time are run from them. Generated code has functions instead, and needs
//! the tables for deep nesting, for ends of calls on the general path, and to replay a derivation.

use alloc::borrow::Cow;

use super::event::{Event, Events};
use super::table::{Table, record};
use crate::algebra::{Cost, Penalty};
use crate::scan::Scan;
use crate::symbols::Symbols;

/// The nonterminals of a form, and all that they can do on each class of symbols.
#[derive(Clone, Debug)]
pub struct Form {
    /// Whether no cell has two moves.
    pub deterministic: bool,
    /// The least that a move which [skips](Move::skips) costs; 0 if there is none.
    pub least_skip: Cost,
    /// The most moves in one cell.
    pub breadth: u32,
    /// How many classes there are. The last is the end of the input.
    pub classes: u32,
    /// The class of each symbol below 256.
    pub narrow: Table<u32>,
    /// For the other symbols, where each range starts, and its class.
    pub wide: Table<(u32, u32)>,
    /// The nonterminals. The first is the start.
    pub states: Table<State>,
    /// A row for each nonterminal, and a column for each class.
    pub cells: Table<Cell>,
    /// What cells and states refer to.
    pub lists: Table<u32>,
    /// The rules of the form.
    pub moves: Table<Move>,
    /// The distinct penalties. The first is none.
    pub penalties: Table<Penalty>,
    /// What moves stand for.
    pub backs: Table<Back>,
    /// What backs refer to.
    pub events: Table<Event>,
    /// What states refer to.
    pub scans: Cow<'static, [Scan]>,
    /// The cost of the grammar's gravest mistake.
    pub gravest: Cost,
    /// The median of its mistakes' distinct costs.
    pub middling: Cost,
}

/// A nonterminal: a set of places in the grammar, its *members*, which the input read so far
/// cannot tell apart.
#[derive(Clone, Copy, Debug)]
pub struct State {
    /// How many members it has.
    pub members: u32,
    /// The scan over the bytes whose cells [`loop`](Cell::LOOPS).
    pub scan: u32,
    /// The scan over the bytes whose cells loop and have no other move.
    pub lone_scan: u32,
    /// The first `Need` for anything that happens in the loop.
    pub need: u32,
    /// In the lists: 2 if it may end at no cost, else 1 if it may end, else 0; how many labels
    /// correct moves expect; how many other moves do; and the labels.
    pub expects: u32,
}

/// The moves of one nonterminal on one class.
///
/// Above its flags stands the move, if there is one only. Otherwise it names a place in the lists:
/// the numbers of ends, of reads and of skips, and then those. Each kind is by rising cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub u32);

impl Cell {
    /// There is a move that ends the nonterminal.
    pub const ENDS: u32 = 1;
    /// There is a move that reads the symbol.
    pub const READS: u32 = 2;
    /// There is one move only.
    pub const LONE: u32 = 4;
    /// The only move that costs nothing reads the symbol and stays in this nonterminal.
    pub const LOOPS: u32 = 8;
    /// There is a move that [skips](Move::skips). Such a cell is never lone.
    pub const SKIPS: u32 = 16;
    /// There is an end that costs nothing.
    pub const ENDS_FREELY: u32 = 32;
    /// One move only costs nothing, and it reads the symbol.
    pub const SURE: u32 = 64;
    /// How many bits the flags take.
    pub const FLAGS: u32 = 7;

    #[inline(always)]
    pub(super) fn is(self, flags: u32) -> bool {
        self.0 & flags == flags
    }

    #[inline(always)]
    pub(super) fn place(self) -> u32 {
        self.0 >> Self::FLAGS
    }
}

/// A rule of the form.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// What it does.
    pub action: Action,
    /// Whether it leaves the symbol to its target, and reads nothing. That always costs something.
    pub skips: bool,
    /// Whether it is a jump from a first member to an only one, with no event of a repair.
    pub plain: bool,
    /// An index into the penalties.
    pub penalty: u32,
    /// Where its backs start: one for an end, one for each member of `C` in a jump, and a row of
    /// those for each member of `B` in a call.
    pub backs: u32,
}

/// What a rule of a form does. There is no room for a third nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// Ends the nonterminal, reading nothing.
    End,
    /// `a C`: reads a symbol, and continues as `C`.
    Jump(u32),
    /// `a B C`: reads a symbol, calls `B`, and continues as `C`.
    Call(u32, u32),
}

/// How a move got to one member of its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Back {
    /// The member that it came from.
    pub member: u32,
    /// What happened before the symbol.
    pub before: Events,
    /// What happened after it.
    pub after: Events,
}

const NONE: u32 = u32::MAX;

record!(u32, 1, |word| word(0), |value| [*value]);
record!((u32, u32), 2, |word| (word(0), word(1)), |pair| [pair.0, pair.1]);
record!(Cell, 1, |word| Self(word(0)), |cell| [cell.0]);
record!(
    State,
    5,
    |word| Self {
        members: word(0),
        scan: word(1),
        lone_scan: word(2),
        need: word(3),
        expects: word(4)
    },
    |state| [state.members, state.scan, state.lone_scan, state.need, state.expects]
);
record!(
    Move,
    4,
    |word| {
        let action = match (word(0), word(1)) {
            (NONE, NONE) => Action::End,
            (NONE, next) => Action::Jump(next),
            (callee, next) => Action::Call(callee, next),
        };
        Self {
            action,
            skips: word(2) & 1 != 0,
            plain: word(2) & 2 != 0,
            penalty: word(2) >> 2,
            backs: word(3),
        }
    },
    |rule| match rule.action {
        Action::End => [
            NONE,
            NONE,
            rule.penalty << 2 | u32::from(rule.plain) << 1 | u32::from(rule.skips),
            rule.backs
        ],
        Action::Jump(next) => [
            NONE,
            next,
            rule.penalty << 2 | u32::from(rule.plain) << 1 | u32::from(rule.skips),
            rule.backs
        ],
        Action::Call(callee, next) => [
            callee,
            next,
            rule.penalty << 2 | u32::from(rule.plain) << 1 | u32::from(rule.skips),
            rule.backs
        ],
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
        let (sum, level) = (|shift: u32| (penalty.sum >> shift) as u32, penalty.level);
        [sum(0), sum(32), sum(64), sum(96), level as u32, (level >> 32) as u32]
    }
);
record!(
    Back,
    3,
    |word| Self { member: word(0), before: Events(word(1)), after: Events(word(2)) },
    |back| [back.member, back.before.0, back.after.0]
);

impl Form {
    /// Every table of a form but its cells has fewer entries than this, so that an index fits
    /// beside the flags of a [`Cell`], a [`Move`], an [`Events`] and an entry of a replay's log.
    pub const MOST_ENTRIES: usize = 1 << 23;

    /// The class of the end of the input.
    #[inline(always)]
    pub(super) fn end(&self) -> u32 {
        self.classes - 1
    }

    /// The class of the symbol at `offset`, and the offset of the next.
    #[inline(always)]
    pub fn class(&self, symbols: Symbols<'_>, offset: usize) -> (u32, usize) {
        match symbols.bytes.get(offset) {
            None => (self.end(), offset),
            Some(&byte @ ..0x80) => (self.narrow.get(byte.into()), offset + 1),
            Some(_) => self.wide_class(symbols, offset),
        }
    }

    fn wide_class(&self, symbols: Symbols<'_>, offset: usize) -> (u32, usize) {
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

    #[inline(always)]
    pub(super) fn cell(&self, state: u32, class: u32) -> Cell {
        self.cells.get(state * self.classes + class)
    }

    /// The places in the lists of the ends, reads and skips of a cell with several moves.
    #[inline(always)]
    pub(super) fn choices(&self, cell: Cell) -> [core::ops::Range<u32>; 3] {
        let ends = cell.place() + 3;
        let reads = ends + self.lists.get(cell.place());
        let skips = reads + self.lists.get(cell.place() + 1);
        [ends..reads, reads..skips, skips..skips + self.lists.get(cell.place() + 2)]
    }

    /// The move that a path takes in a cell unless it has recorded a decision: the cheapest read.
    #[inline(always)]
    pub(super) fn usual(&self, cell: Cell) -> u32 {
        if cell.is(Cell::LONE) {
            cell.place()
        } else {
            self.lists.get(cell.place() + 3 + self.lists.get(cell.place()))
        }
    }
}
