//! Builds terms from operands and operators by their priorities: the shunting-yard algorithm.
//!
//! An operator waits on a stack until one comes that can take it as a left operand. In
//! `a - b * c + d`, both `-` and `*` wait until `+` comes. Each term is checked as it is built.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};

use super::operators::{Fixity, Operator, Priority};
use super::tree::{Root, TermId, Terms, Unsupported};

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub term: TermId,
    /// With the parentheses around it, if it has any.
    place: Place,
    priority: Priority,
    /// A prefix operator after another operator can be read in just one way, so `a = \+b` needs no
    /// parentheses though `\+` has the higher priority.
    is_prefixed: bool,
}

impl Operand {
    /// An operand that fits beside any operator.
    pub fn primary(term: TermId, place: Place) -> Self {
        Self { term, place, priority: 0, is_prefixed: false }
    }
}

/// An operator where it stands in the text, with the operand before it unless it is a prefix.
pub(super) struct Application<'a> {
    pub name: &'a str,
    pub operator: Operator,
    pub place: Place,
    pub left: Option<Operand>,
}

impl Application<'_> {
    /// The term, given the operand after the operator unless it is a postfix.
    pub fn build(&self, right: Option<Operand>, terms: &mut Terms) -> Result<Operand, Diagnostic> {
        let Self { name, operator, place, left } = *self;
        let clashing = right.filter(|right| right.priority > operator.right && !right.is_prefixed);
        if clashing.is_some() || left.is_some_and(|left| left.priority > operator.left) {
            let message = format!("an operand of `{name}` has too high a priority");
            let hint = "add parentheses, or the `.` that ends the clause before";
            return Err(Diagnostic::error(clashing.map_or(place, |it| it.place), message, hint));
        }
        let place = left.map_or(place, |it| it.place).to(right.map_or(place, |it| it.place));
        let root =
            if name == "." { Root::Unsupported(Unsupported::Dict) } else { Root::atom(name) };
        let arguments = left.iter().chain(&right).map(|operand| operand.term).collect();
        let (priority, is_prefixed) = (operator.priority, operator.fixity == Fixity::Prefix);
        Ok(Operand { term: terms.add(root, arguments, place), place, priority, is_prefixed })
    }
}

/// The operators that wait for their right operands, within one pair of brackets.
#[derive(Default)]
pub(super) struct OperatorStack<'a>(pub Vec<Application<'a>>);

impl OperatorStack<'_> {
    /// Applies the waiting operators up to this priority, the last of them to `operand`.
    pub fn reduce(
        &mut self,
        mut operand: Operand,
        highest: Priority,
        terms: &mut Terms,
    ) -> Result<Operand, Diagnostic> {
        while let Some(last) = self.0.pop_if(|last| last.operator.priority <= highest) {
            operand = last.build(Some(operand), terms)?;
        }
        Ok(operand)
    }
}
