//! The plain grammar, which lies between the syntax tree and the flat grammar.
//!
//! It has no parameters, groups or repetition, but it still has whole terminals, edits and filters.

use fuzzy_ir::{MarkId, RuleId};
use fuzzy_runtime::{IdVec, Weight, id};

use super::marks::Marks;
use super::values::Values;
use crate::check::TerminalId;
use crate::diagnostic::{Diagnostic, Place};
use crate::limits::SIZE;
use crate::syntax::{self, EditsId, SyntaxRuleId};

id! {
    /// An index into [`Plain::rules`].
    pub struct PlainRuleId;
    /// An index into [`Plain::look_aheads`].
    pub struct LookAheadId;
}

#[derive(Default)]
pub struct Plain {
    pub rules: IdVec<PlainRuleId, Rule>,
    /// Each `pub` rule of the syntax tree, with its plain rule.
    pub entries: Vec<(SyntaxRuleId, PlainRuleId)>,
    pub rewrites: Vec<Rewrite>,
    pub look_aheads: IdVec<LookAheadId, LookAhead>,
    pub marks: Marks,
    pub values: Values,
}

/// A rewritten terminal: the texts of `rule` may stand in place of `symbol`.
#[derive(Clone, Copy)]
pub struct Rewrite {
    pub symbol: u32,
    pub rule: PlainRuleId,
}

pub struct Rule {
    /// The user's rule that this is, or was made for.
    pub owner: SyntaxRuleId,
    /// Whether flattening made this rule up.
    pub helper: bool,
    pub edits: Option<EditsId>,
    pub alternatives: Vec<Alternative>,
    /// The `and` or `except` that applies to the rule's whole text.
    pub filter: Option<Filter<PlainRuleId>>,
}

impl Rule {
    /// A helper rule of `owner`, with no edits or filter.
    pub fn helper(owner: SyntaxRuleId, alternatives: Vec<Alternative>) -> Self {
        Self { owner, helper: true, edits: None, alternatives, filter: None }
    }

    /// Whether the user has made it a token.
    pub fn is_token(&self, grammar: &syntax::Grammar) -> bool {
        !self.helper && grammar.rules[self.owner].attributes.is_token()
    }

    /// The rules that its alternatives name, and the right side of its filter.
    pub fn uses(&self) -> impl Iterator<Item = PlainRuleId> {
        let named = self.alternatives.iter().flat_map(Alternative::uses);
        named.chain(self.filter.map(|filter| filter.right))
    }
}

/// An `and` or `except`. Its right side is a rule of the draft, or of the plain grammar.
#[derive(Clone, Copy)]
pub struct Filter<R = RuleId> {
    pub except: bool,
    pub right: R,
    pub place: Place,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Alternative {
    pub weight: Weight,
    pub mark: Option<MarkId>,
    pub terms: Vec<Term>,
}

impl Alternative {
    /// An alternative of weight 1 without a mark.
    pub fn bare(terms: Vec<Term>) -> Self {
        Self { weight: Weight::ONE, mark: None, terms }
    }

    /// The rules that it names.
    pub fn uses(&self) -> impl Iterator<Item = PlainRuleId> {
        self.terms.iter().filter_map(|term| match *term {
            Term::Rule(rule) => Some(rule),
            _ => None,
        })
    }
}

/// A member of a right-hand side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    Terminal(TerminalId),
    Rule(PlainRuleId),
    LookAhead(LookAheadId),
    Eof,
    Empty,
    /// Something invalid, for which an error has been reported.
    Error,
}

/// A look-ahead `!x` or `&x`.
pub struct LookAhead {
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
