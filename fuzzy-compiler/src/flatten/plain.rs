//! The plain grammar: no parameters, groups or repetition, but still whole terminals and filters.

use fuzzy_ir::MarkId;
use fuzzy_runtime::Weight;

use super::marks::Marks;
use super::values::Values;
use crate::diagnostic::{Diagnostic, Place};
use crate::limits::SIZE;
use crate::syntax::{self, Edits, RuleIndex};

#[derive(Default)]
pub struct Plain {
    pub rules: Vec<Rule>,
    /// Each `pub` rule, as written and here.
    pub entries: Vec<(RuleIndex, usize)>,
    /// Each rewritten symbol, with the rule for what may stand in its place.
    pub rewrites: Vec<(u32, usize)>,
    pub looks: Vec<Look>,
    pub marks: Marks,
    pub values: Values,
}

#[derive(Default)]
pub struct Rule {
    /// The user's rule that this is, or was made for.
    pub owner: RuleIndex,
    pub helper: bool,
    pub edits: Option<Edits>,
    pub alternatives: Vec<Alternative>,
    /// What its text must match as well.
    pub filter: Option<Filter>,
}

impl Rule {
    /// The rules that its alternatives name, and the right side of its filter.
    pub fn uses(&self) -> impl Iterator<Item = usize> {
        let named = self.alternatives.iter().flat_map(Alternative::uses);
        named.chain(self.filter.map(|filter| filter.right))
    }
}

/// The right side of `and` or `except`.
#[derive(Clone, Copy)]
pub struct Filter {
    pub except: bool,
    pub right: usize,
    pub place: Place,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Alternative {
    pub weight: Weight,
    pub mark: Option<MarkId>,
    pub terms: Vec<Term>,
}

impl Alternative {
    pub fn bare(terms: Vec<Term>) -> Self {
        Self { weight: Weight::ONE, mark: None, terms }
    }

    pub fn uses(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().filter_map(|term| match *term {
            Term::Rule(rule) => Some(rule),
            _ => None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    Terminal(u32),
    Rule(usize),
    /// An index into [`Plain::looks`].
    Look(usize),
    Eof,
    Empty,
    /// What has been reported as an error.
    Error,
}

/// `!x` or `&x`.
pub struct Look {
    pub negated: bool,
    pub term: Term,
    pub place: Place,
}

/// The error for a grammar that passed the size limit while `rule` was being flattened.
pub fn too_large(rule: &syntax::Rule) -> Diagnostic {
    let message = format!("rule `{}` takes the grammar past its size limit", rule.name.text);
    let hint = format!(
        "a flattened grammar has at most {SIZE} rules, alternatives and items; counts, arguments and `#[edits]` multiply them"
    );
    Diagnostic::error(rule.name.place, message, hint)
}
