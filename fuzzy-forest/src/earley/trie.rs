//! The tries into which the alternatives of each rule are merged, so that those with a common
//! prefix share one Earley item. This is left factoring, done without changing the grammar.
//!
//! The rule `A = "x" B | "x" B "y" | C` has five states: the root, `"x"`, `"x" B`, `"x" B "y"` and
//! `C`. An alternative ends at each of the last three, and is called an *ending* there.
//!
//! States are numbered breadth first, so the children of a state are consecutive. Endings are
//! numbered depth first, so those that begin with one prefix are consecutive too.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{ClassId, Flat, Item, RuleId};
use fuzzy_runtime::{IdVec, Penalty, id};

use crate::ids::sentinel;

id! {
    /// A state of some rule's trie. It takes the place of a dotted rule.
    pub(crate) struct TrieStateId;
    /// An alternative that can finish, in the order of the tries.
    pub(crate) struct EndingId;
}
sentinel!(TrieStateId, EndingId);

impl TrieStateId {
    /// The state of the empty prefix of `rule`. The roots come first, in the order of the rules.
    #[inline]
    pub fn root(rule: RuleId) -> Self {
        Self(rule.0)
    }
}

/// An item of an alternative, as the label of an edge in a trie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Step {
    /// Reads this symbol.
    Symbol(u32),
    /// Reads a symbol of this class.
    Class(ClassId),
    /// Reads nothing, and holds if the next symbol is in this class.
    Ahead(ClassId),
    /// Derives this rule, which may be empty.
    Nullable(RuleId),
    /// Derives this rule, which is never empty.
    Rule(RuleId),
}

/// A [`Step`] without its operand. The children of a state are in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum StepKind {
    Symbol,
    Class,
    Ahead,
    Nullable,
    Rule,
}

impl Step {
    pub fn new(flat: &Flat, nullable: &IdVec<RuleId, bool>, item: Item) -> Self {
        match item {
            Item::Symbol(class, label) => match *flat[class].ranges() {
                [(low, high)] if low == high && label.condition().is_none() => Self::Symbol(low),
                _ => Self::Class(class),
            },
            Item::Ahead(class) => Self::Ahead(class),
            Item::Rule(rule) if nullable[rule] => Self::Nullable(rule),
            Item::Rule(rule) => Self::Rule(rule),
        }
    }

    /// Whether the step can be taken without reading a symbol.
    pub fn may_be_empty(self) -> bool {
        matches!(self, Self::Ahead(_) | Self::Nullable(_))
    }

    /// The kind and the untyped operand, which the tables store apart.
    pub fn split(self) -> (StepKind, u32) {
        match self {
            Self::Symbol(symbol) => (StepKind::Symbol, symbol),
            Self::Class(class) => (StepKind::Class, class.0),
            Self::Ahead(class) => (StepKind::Ahead, class.0),
            Self::Nullable(rule) => (StepKind::Nullable, rule.0),
            Self::Rule(rule) => (StepKind::Rule, rule.0),
        }
    }
}

impl StepKind {
    /// Whether the step derives a rule.
    #[inline]
    pub fn is_call(self) -> bool {
        self >= Self::Nullable
    }
}

/// An alternative as a path through its rule's trie. Sorting paths puts them in depth-first order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Path {
    pub rule: RuleId,
    pub steps: Vec<Step>,
    /// The position of the alternative in its rule.
    pub position: u32,
}

/// A prefix of some alternatives of one rule.
#[derive(Clone, Debug)]
pub(crate) struct TrieState {
    pub rule: RuleId,
    /// The prefix that is one step shorter, or `NONE` for a root.
    pub parent: TrieStateId,
    /// The number of steps in the prefix.
    pub depth: u32,
    /// The kind of the last step. It means nothing for a root.
    pub kind: StepKind,
    /// Whether the last step is a right-recursive call, after which just one alternative ends and
    /// none goes on.
    pub is_tail_call: bool,
    /// Where the children of each [`StepKind`] begin, and where the last of them end.
    pub child_bounds: [TrieStateId; 6],
    /// Where the endings with this prefix begin, where the longer ones begin, and where those end.
    pub ending_bounds: [EndingId; 3],
}

impl TrieState {
    /// The children whose kinds of step are from `first` through `last`.
    #[inline]
    pub fn children(&self, first: StepKind, last: StepKind) -> Range<TrieStateId> {
        self.child_bounds[first as usize]..self.child_bounds[last as usize + 1]
    }

    #[inline]
    pub fn is_root(&self) -> bool {
        self.depth == 0
    }

    #[inline]
    pub fn is_leaf(&self) -> bool {
        self.child_bounds[0] == self.child_bounds[5]
    }

    /// The alternatives that end here.
    #[inline]
    pub fn endings(&self) -> Range<EndingId> {
        self.ending_bounds[0]..self.ending_bounds[1]
    }

    /// The alternatives that end here or further on.
    pub fn all_endings(&self) -> Range<EndingId> {
        self.ending_bounds[0]..self.ending_bounds[2]
    }
}

/// An alternative that can finish.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    pub rule: RuleId,
    /// The position of the alternative in its rule.
    pub position: u32,
    /// The state at which it ends.
    pub state: TrieStateId,
    pub penalty: Penalty,
}
