//! The lowered grammar, which every notation is translated to and every engine starts from.

use fuzzy_ir::{Class, Edits, Flat, Label, LabelId, Lexicon, Mark, MarkId, Role, RuleId};
use fuzzy_runtime::{IdVec, InputKind, Weight};

/// A flat grammar with all that is needed to report results in the user's terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Lowered {
    /// The grammar's name.
    pub name: String,
    /// What it reads.
    pub input: InputKind,
    /// The rules, with their edits expanded.
    pub flat: Flat,
    /// Which of those rules come from edits.
    pub edits: Edits,
    /// What errors and edits need to know of its tokens.
    pub lexicon: Lexicon,
    /// How a repair keeps its units apart.
    pub spacing: Spacing,
    /// The marks that alternatives name.
    pub marks: IdVec<MarkId, Mark>,
    /// The marks whose text a block reads, in order.
    pub texts: Vec<MarkId>,
    /// The labels that symbols name.
    pub labels: IdVec<LabelId, Label>,
    /// The words, or the names of the token variants, sorted and distinct.
    pub vocabulary: Vec<String>,
    /// The `pub` rules, in the order written.
    pub entries: Vec<Entry>,
}

/// How a repair keeps units apart. A grammar that skips nothing has neither part.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spacing {
    /// A text that is skipped.
    pub separator: Vec<u8>,
    /// A unit that ends with a symbol of the first class may run together with one that starts with
    /// a symbol of the second.
    pub seams: Vec<[Class; 2]>,
}

impl Lowered {
    /// Whether it has tokens, or anything else that needs a lexicon.
    pub fn has_lexis(&self) -> bool {
        self.lexicon != Lexicon::default() || self.skips()
    }

    /// Whether it skips text between its units.
    pub fn skips(&self) -> bool {
        !self.spacing.separator.is_empty()
    }

    /// The rules without the edits that can be left to run time.
    pub fn strict(&self) -> Flat {
        self.edits.undo(&self.flat)
    }

    /// The bytes from which a program gets its rules.
    pub fn encode(&self) -> Vec<u8> {
        self.strict().encode(&self.edits)
    }

    /// Whether a `fix` that costs nothing may change a correct input.
    pub fn has_free_fixes(&self) -> bool {
        let is_free = |mark: &&Mark| mark.fix.is_some() && mark.weight == Weight::ONE;
        self.marks.iter().filter(is_free).any(|mark| mark.role != Role::Sample)
    }
}

/// A rule at which recognition can start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Its name, without `r#`.
    pub name: String,
    /// Its flat rule.
    pub rule: RuleId,
    /// Whether it has a value.
    pub is_typed: bool,
}
