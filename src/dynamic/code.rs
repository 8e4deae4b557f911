//! What the macros generate for a rule, and why any path runs from tables instead.

use std::prelude::rust_2024::*;
use std::{fmt, format};

use fuzzy_compiler::emit::program::{Generated, NoFunctions};

use super::Rule;

/// How one kind of work runs, for a rule that is compiled by the macros.
///
/// A grammar that is loaded at run time has no generated functions. `Display` gives a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// The work: `direct path`, `values`, `general path` or `search`.
    pub work: &'static str,
    /// Whether it runs generated functions, and not tables.
    pub is_generated: bool,
    /// Which functions those are, or why there are none.
    pub reason: String,
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let means = if self.is_generated { "generated code" } else { "tables" };
        write!(f, "{}: {means}, {}", self.work, self.reason)
    }
}

impl Rule {
    /// For each kind of work that this rule can need, whether the macros generate functions for it.
    /// It is empty for a grammar in another notation.
    pub fn code(&self) -> Vec<Code> {
        if !self.is_planned() {
            return Vec::new();
        }
        let (lowered, plan) = (self.grammar.lowered(), self.plan());
        let Generated { direct, blocks, general } = Generated::new(lowered, plan);
        let direct = direct.map(|rules| {
            let mut names: Vec<_> =
                rules?.iter().map(|&rule| format!("`{}`", lowered.flat[rule].name)).collect();
            names.sort_unstable();
            names.dedup();
            Ok(format!("with a function for {}; other rules are inlined", names.join(", ")))
        });
        let blocks = blocks
            .map(|found| found.map(|()| "which runs the blocks as it reads correct input".into()));
        let general = general.map(|found| found.map(|()| "with a function for each state".into()));
        let parts = [("direct path", direct), ("values", blocks), ("general path", general)];
        let mut code = Vec::from_iter(
            parts.into_iter().filter_map(|(work, found)| Some(Code::new(work, found?))),
        );
        if plan.needs_search(lowered) {
            let reason = "which it builds from the grammar when an input first needs them".into();
            code.push(Code { work: "search", is_generated: false, reason });
        }
        code
    }
}

impl Code {
    fn new(work: &'static str, functions: Result<String, NoFunctions>) -> Self {
        let is_generated = functions.is_ok();
        let reason = functions.unwrap_or_else(|reason| match reason {
            NoFunctions::TooLarge(most) => format!("since its functions would have more than {most} arms"),
            NoFunctions::InDoubt => "since the next symbol does not tell which rules start and end, or a `fix` rewrites correct text".into(),
            NoFunctions::NotText => "since the grammar reads words or tokens".into(),
        });
        Self { work, is_generated, reason }
    }
}
