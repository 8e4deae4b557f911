//! The lowered grammar, which every notation is translated to and every engine starts from.

use fuzzy_ir::{Edits, Flat, Label, LabelId, Mark, MarkId, RuleId};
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
    /// The marks that alternatives name.
    pub marks: IdVec<MarkId, Mark>,
    /// The labels that symbols name.
    pub labels: IdVec<LabelId, Label>,
    /// The words, or the names of the token variants, sorted and distinct.
    pub vocabulary: Vec<String>,
    /// The `pub` rules, in the order written.
    pub entries: Vec<Entry>,
}

impl Lowered {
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
        self.marks.iter().any(|mark| mark.fix.is_some() && mark.weight == Weight::ONE)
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
