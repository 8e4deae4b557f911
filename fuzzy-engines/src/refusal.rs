//! Why a method does not apply to a grammar.

use std::fmt;

/// Says, in the terms of the user's grammar, why an engine or a form cannot be made of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(pub(crate) String);

impl Refusal {
    /// `what` would be past its size limit for the rule with this name.
    pub(crate) fn too_large(what: &str, rule: &str) -> Self {
        Self(format!("the {what} of `{rule}` is too large to build"))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}
