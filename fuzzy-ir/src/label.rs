//! What errors call the terminals of a grammar.

use alloc::borrow::Cow;
use alloc::string::String;

use fuzzy_runtime::id;

use crate::class::Class;

id! {
    /// An index into a grammar's labels.
    pub struct LabelId;
    /// An index into [`Lexicon::conditions`](crate::Lexicon::conditions).
    pub struct ConditionId;
}

impl LabelId {
    /// Ids from here on name no label, but a condition.
    const CONDITIONS: u32 = 1 << 24;

    /// The id that a symbol has in place of a label, if it is read only under `condition`.
    pub fn of_condition(condition: ConditionId) -> Self {
        Self(Self::CONDITIONS + condition.0)
    }

    /// The condition that it stands for, if it is no label.
    #[inline]
    pub fn condition(self) -> Option<ConditionId> {
        self.0.checked_sub(Self::CONDITIONS).map(ConditionId)
    }
}

/// Generated code holds its labels in a static slice, which this lets their ids index.
impl core::ops::Index<LabelId> for [Label] {
    type Output = Label;

    #[inline]
    fn index(&self, id: LabelId) -> &Label {
        &self[id.index()]
    }
}

/// One symbol of a terminal, in the user's terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    /// `'a'`, `"true"`, `['0'..='9']`, or the name of a rule that is only a class, or of a token.
    /// It is empty for skipped text, which is never expected.
    pub text: Cow<'static, str>,
    /// The sorted ranges of the symbols that it matches as written, before any look-ahead, `and`
    /// or `except` takes some away.
    pub symbols: Cow<'static, [(u32, u32)]>,
    /// Its place in a literal under `#[edits]`.
    pub edited: Edited,
}

/// Where a symbol stands in a literal of several symbols under `#[edits]`.
///
/// Any text is the start of such a literal with enough mistakes. So an error within one says
/// little, and is moved back to where the literal starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Edited {
    /// It stands in none.
    No,
    /// It is the first symbol of these literals, each of which ends with [`Edited::END`].
    First(Cow<'static, str>),
    /// It is a later one.
    Later,
}

impl Label {
    /// The label of a symbol that stands in no edited literal.
    pub fn new(text: String, class: &Class) -> Self {
        Self { text: text.into(), symbols: class.ranges().to_vec().into(), edited: Edited::No }
    }

    /// The constant form, for generated code.
    pub const fn of(text: &'static str, symbols: &'static [(u32, u32)], edited: Edited) -> Self {
        Self { text: Cow::Borrowed(text), symbols: Cow::Borrowed(symbols), edited }
    }

    /// Whether it matches any symbol from `low` to `high`, as written.
    pub fn meets(&self, low: u32, high: u32) -> bool {
        self.symbols.iter().any(|range| range.0 <= high && low <= range.1)
    }

    /// The edited literals that it starts, which an error lists in its place.
    pub fn literals(&self) -> impl Iterator<Item = &str> {
        let literals = if let Edited::First(literals) = &self.edited { literals } else { "" };
        literals.split_terminator(Edited::END)
    }
}

impl Edited {
    /// What ends a literal in a list. The lists are strings, since those need no relocations.
    pub const END: char = '\0';
}
