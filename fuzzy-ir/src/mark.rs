//! Marks, which say what an alternative of a flat grammar means in the grammar that the user wrote.
//!
//! A mark plays the part of a semantic action's tag. Every normal form keeps track of the marks, so
//! that each engine can report its derivation in the user's rules.

use alloc::borrow::Cow;

use fuzzy_runtime::{Weight, id};

id! {
    /// An index into a grammar's marks.
    pub struct MarkId;
}

/// Generated code holds its marks in a static slice, which this lets their ids index.
impl core::ops::Index<MarkId> for [Mark] {
    type Output = Mark;

    #[inline]
    fn index(&self, id: MarkId) -> &Mark {
        &self[id.index()]
    }
}

/// The meaning of an alternative. One without a mark leaves no trace in a derivation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mark {
    /// The user's rule that the alternative is, or stands in.
    pub rule: Cow<'static, str>,
    /// How it shows in trees and mistakes.
    pub role: Role,
    /// The least detail at which a derivation records it.
    pub detail: Detail,
    /// The alternative's weight. Below 1, using it is a mistake.
    pub weight: Weight,
    /// What the mistake says; empty if there is none.
    pub message: Cow<'static, str>,
    /// What the repaired text has in place of the alternative's text.
    pub fix: Option<Cow<'static, [FixPart]>>,
}

/// How a marked alternative shows in trees and mistakes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// An alternative of a user's rule: a node of the tree.
    Node,
    /// A group, a label or a rewritten terminal. Its weight goes to the node around it.
    Part,
    /// An edit, which shows as a part does.
    Edit,
    /// An empty alternative where a mistake to the right of `and` starts. Such a mistake need not
    /// nest with the nodes of the left side, so its two ends are marked apart.
    Starts,
    /// An empty alternative that ends the latest open [`Starts`](Self::Starts) with this mark. It
    /// has the mistake's weight and message.
    Ends(MarkId),
}

/// How much of a derivation is wanted. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Detail {
    /// Mistakes, fixes, and the labels that fixes name.
    Repair,
    /// What blocks need.
    Value,
    /// Every node.
    Tree,
}

/// A piece of a `fix`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FixPart {
    /// Literal text: UTF-8, unless the grammar reads bytes. Words are separated by spaces.
    Text(Cow<'static, [u8]>),
    /// The repaired text of the direct child that has this mark.
    Label(MarkId),
}
