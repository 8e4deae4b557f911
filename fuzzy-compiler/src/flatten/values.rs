//! The semantic actions that `value()` runs at each mark.
//!
//! They form the program of a stack machine, as in a bottom-up parser, but with one stack for each
//! type. When a marked alternative ends, its action pops the values of its items and pushes its
//! own.

use fuzzy_ir::MarkId;
use fuzzy_runtime::{IdVec, id};

use super::instances::BindingsId;
use crate::diagnostic::Place;
use crate::hash::Interner;
use crate::syntax::ChoiceId;

id! {
    /// An index into [`Values::types`].
    pub struct TypeId;
    /// An index into [`Values::actions`].
    pub struct ActionId;
}

/// The type of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// The matched text, which a label on an untyped item binds.
    Text,
    /// A rule's type, with the types that the parameters in it stand for.
    Written(Place, Vec<(String, TypeId)>),
    /// The type of a group's blocks, which Rust infers. Each instance of a group has its own.
    Inferred(ChoiceId, BindingsId),
    Option(TypeId),
    Vec(TypeId),
}

/// A value that an alternative takes from its items.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    pub from: TypeId,
    pub label: Option<OperandLabel>,
}

/// The label by which a block refers to an operand.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OperandLabel {
    pub name: String,
    pub place: Place,
    /// Whether a `fix` names the label, so that it is not unused even if the block ignores it.
    pub in_fix: bool,
}

/// What is done when a marked alternative ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Pushes the alternative's text.
    Text { to: TypeId },
    /// Gathers what was pushed since the alternative started into an `Option` or a `Vec`.
    Gather { from: TypeId, to: TypeId },
    /// Pops a value, and drops it or pushes it as another type. A type error points to the place.
    Move { from: TypeId, to: Option<(TypeId, Place)> },
    /// Pops the operands and runs a block, whose value is pushed unless nothing wants it.
    Block { operands: Vec<Operand>, block: Place, to: Option<TypeId> },
}

/// The types and actions of one grammar.
#[derive(Debug, Default)]
pub struct Values {
    pub types: Interner<Type, TypeId>,
    pub actions: Interner<Action, ActionId>,
    /// The action of each mark that has one.
    pub of_marks: IdVec<MarkId, Option<ActionId>>,
    /// The type of each entry that has one, in the order of the entries.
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
