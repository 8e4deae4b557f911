//! The conversion to Chomsky normal form, which keeps the degree of every input.
//!
//! The steps are binarization (`binary`), and then the removal of empty rules (`empty`) and of unit
//! rules (`rules`). In this order, removing the empty string doubles nothing, and the form is at
//! most quadratic in the grammar. `replay` maps a derivation back to the flat grammar.
//!
//! Look-ahead is compiled into the nonterminals. The symbols that no look-ahead tells apart form a
//! kind, and where it matters, a nonterminal is copied for each kind that starts or follows its
//! text.

mod binary;
mod empty;
mod pareto;
mod replay;
mod rules;

use fuzzy_ir::{ChomskyForm, Flat, NonterminalId, RuleId};
use fuzzy_runtime::IdVec;

use self::binary::Binary;
use self::empty::{Empties, Empty, EmptyId};
pub use self::replay::Choice;
use self::rules::{UnitStep, UnitStepId};
use crate::budget::Budget;

/// A grammar in Chomsky normal form that knows which derivations its rules stand for.
#[derive(Clone, Debug)]
pub struct Chomsky {
    /// The rules. Every nonterminal is reachable, and all but the start derive something.
    pub form: ChomskyForm,
    /// What each nonterminal was made from.
    pub origins: IdVec<NonterminalId, Origin>,
    /// For each leaf, the last step of the chain of unit rules that it replaces.
    leaf_chains: Vec<Option<UnitStepId>>,
    /// For each branch, the last step of the chain of unit rules that it replaces.
    branch_chains: Vec<Option<UnitStepId>>,
    steps: IdVec<UnitStepId, UnitStep>,
    empties: IdVec<EmptyId, Empty>,
    /// The best derivation of the empty input.
    empty: Option<EmptyId>,
}

/// The flat rule that a nonterminal of the normal form was made from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// The rule.
    pub rule: RuleId,
    /// Whether the nonterminal stands for the whole rule, and not for a part of an alternative.
    pub is_whole: bool,
}

impl Chomsky {
    /// The form of what `start` derives, unless making it takes more than `budget` units of work.
    ///
    /// Each rule costs a few units.
    pub fn new(flat: &Flat, start: RuleId, budget: usize) -> Option<Self> {
        let budget = &mut Budget::new(budget);
        let binary = Binary::new(flat, start, budget)?;
        let empties = Empties::new(&binary, budget)?;
        rules::build(&binary, empties, budget)
    }
}

/// The encoded form that the dense chart runs for `start`, or `None` if the chart would be slower
/// than a search or would not be exact.
///
/// The chart works on every rule for every span, so it only beats a search on small grammars.
pub fn chart(flat: &Flat, start: RuleId) -> Option<Vec<u8>> {
    const BUDGET: usize = 8_000;
    let form = Chomsky::new(flat, start, BUDGET)?.form;
    form.float_unit().map(|_| form.encode())
}
