//! Chomsky normal form, with the degree of every input kept.
//!
//! Right-hand sides are cut into pairs first, so that removing the empty string doubles nothing,
//! and the form is at most quadratic in the grammar. Look-ahead goes into the nonterminals: where
//! it matters, one is made for each kind of symbol that may start or follow its text.

mod binary;
mod empty;
mod frontier;
mod replay;
mod rules;

use fuzzy_ir::{ChomskyForm, Flat, RuleId};

use binary::Binary;
use empty::{Empties, Empty};
use rules::Step;

pub use replay::Choice;

/// A grammar in Chomsky normal form that knows which derivations its rules stand for.
#[derive(Clone, Debug)]
pub struct Chomsky {
    /// The rules. Every nonterminal is reachable, and all but the start derive something.
    pub form: ChomskyForm,
    /// For each nonterminal, a flat rule, and whether it is all of that rule or only a part.
    pub origins: Vec<(RuleId, bool)>,
    /// The last step on the way from its head to each leaf, and to each branch.
    leaf_trails: Vec<Option<u32>>,
    branch_trails: Vec<Option<u32>>,
    steps: Vec<Step>,
    empties: Vec<Empty>,
    /// The derivation of the empty input, in `empties`.
    empty: Option<u32>,
}

/// The work that is left before a form counts as too large.
struct Budget(usize);

impl Budget {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.checked_sub(work)?;
        Some(())
    }
}

impl Chomsky {
    /// The form of what `start` derives, unless making it takes more than `budget` units of work.
    ///
    /// Each rule costs a few units.
    pub fn new(flat: &Flat, start: RuleId, budget: usize) -> Option<Self> {
        let budget = &mut Budget(budget);
        let binary = Binary::new(flat, start, budget)?;
        let empties = Empties::new(&binary, budget)?;
        rules::build(&binary, empties, budget)
    }
}

/// The encoded form for a dense chart of `start`, or `None` if one would not pay or not be exact.
///
/// The chart works on every rule for every span, so it only beats a search on small grammars.
pub fn chart(flat: &Flat, start: RuleId) -> Option<Vec<u8>> {
    const BUDGET: usize = 8_000;
    let form = Chomsky::new(flat, start, BUDGET)?.form;
    form.float_unit().map(|_| form.encode())
}
