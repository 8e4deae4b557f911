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

impl Mark {
    /// The least detail at which a search records it. The repair of any edit needs to know where
    /// text was skipped, while the direct path needs that only for the mistakes that were written.
    pub fn needed_from(&self) -> Detail {
        if self.role == Role::Skipped { Detail::Repair } else { self.detail }
    }
}

/// How a marked alternative shows in trees and mistakes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// An alternative of a user's rule: a node of the tree.
    Node,
    /// A group, a label or a rewritten terminal. Its weight goes to the node around it.
    Part,
    /// A mistake or a fix within a token, which shows as a part does. Even if it is empty, it stays
    /// where it is, and does not move before skipped text.
    Inner,
    /// An edit of one symbol, which shows as an inner part does.
    Edit,
    /// An edit of a whole unit. Its repair adds a separator where two units would run together.
    UnitEdit,
    /// A symbol of the sample that stands for a missing or wrong token, as its blocks see it.
    Sample,
    /// A run of skipped text. It is taken off the ends of all other spans, and then dropped.
    Skipped,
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
    /// Text of a literal that ignores case: as written, in lower case and in upper case.
    Cased([Cow<'static, [u8]>; 3], Evidence),
    /// The repaired text of the direct child that has this mark.
    Label(MarkId),
}

/// Where the input shows the writer's case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Evidence {
    /// In the letters next to the mistake, which is within a word.
    Letters,
    /// In the word that is replaced.
    Word,
    /// In the nearest word that is a literal of the grammar, since this one was not typed.
    Keywords,
}

impl Mark {
    /// Whether it has a fix that stands between units, if the grammar has any.
    pub fn writes_units(&self) -> bool {
        self.fix.is_some() && matches!(self.role, Role::Node | Role::Part | Role::UnitEdit)
    }
}
