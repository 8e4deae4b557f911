//! What `value()` does at each mark: the program of a machine with one stack for each type.

use crate::diagnostic::Place;
use crate::hash::Interner;

/// A type, by its number in [`Values::types`].
pub type TypeId = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// What a label on an untyped item binds.
    Text,
    /// A rule's type, with the types that the parameters in it stand for.
    Written(Place, Vec<(String, TypeId)>),
    /// The type of a group's blocks, which Rust infers. The numbers tell groups apart.
    Inferred(usize, u32),
    Option(TypeId),
    Vec(TypeId),
}

/// A value that an alternative takes from its items.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    pub from: TypeId,
    /// The label's text and place, and whether a `fix` uses it.
    pub label: Option<(String, Place, bool)>,
}

/// What is done when a marked alternative ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Pushes the alternative's text.
    Text { to: TypeId },
    /// Gathers what was pushed since the alternative started into an `Option` or a `Vec`.
    Gather { from: TypeId, to: TypeId },
    /// Pops a value and pushes it as another type, or drops it. The place is to blame for a misfit.
    Move { from: TypeId, to: Option<(TypeId, Place)> },
    /// Pops the operands and runs a block, whose value is pushed unless nothing wants it.
    Block { operands: Vec<Operand>, block: Place, to: Option<TypeId> },
}

#[derive(Debug, Default)]
pub struct Values {
    pub types: Interner<Type>,
    pub actions: Interner<Action>,
    /// For each mark, the number of its action.
    pub of_marks: Vec<Option<u32>>,
    /// For each entry, its type.
    pub of_entries: Vec<Option<TypeId>>,
}

impl Action {
    /// The types of the values that it takes.
    pub fn pops(&self) -> Vec<TypeId> {
        match self {
            Self::Text { .. } => Vec::new(),
            Self::Gather { from, .. } | Self::Move { from, .. } => vec![*from],
            Self::Block { operands, .. } => operands.iter().map(|operand| operand.from).collect(),
        }
    }

    /// The type of the value that it leaves.
    pub fn pushes(&self) -> Option<TypeId> {
        match *self {
            Self::Text { to } | Self::Gather { to, .. } => Some(to),
            Self::Move { to, .. } => to.map(|(to, _)| to),
            Self::Block { to, .. } => to,
        }
    }
}
