//! The conversion to Greibach 2-form, which keeps every degree and every derivation.
//!
//! Textbook substitution is exponential. Here the rules become automata that call each other, and
//! the left-corner construction makes each call start with a symbol, in polynomial size.

mod corners;
mod dominance;
mod empties;
mod merge;
mod network;
mod procedures;

use fuzzy_ir::{Events, Flat, LabelId, Mark, RuleId};
use fuzzy_runtime::{InputKind, Penalty};

use crate::alphabet::{Alphabet, SetId};
use crate::automaton::EventPool;
use crate::trim::trim;

/// A grammar in Greibach 2-form whose nonterminals may also end.
///
/// Ends spare the rules that removing the empty string would double; the papers' strict form
/// follows by substituting them.
#[derive(Clone, Debug)]
pub struct Greibach {
    /// What its sets mean.
    pub alphabet: Alphabet,
    /// What its events mean.
    pub events: EventPool,
    /// The first is the start.
    pub nonterminals: Vec<Nonterminal>,
}

/// A nonterminal of the form.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// The flat rule that it is named after.
    pub origin: RuleId,
    /// The flat rule that its ends finish.
    pub goal: RuleId,
    /// Its rules.
    pub rules: Vec<Rule>,
    /// How it derives the empty string.
    pub ends: Vec<End>,
}

/// `a B C`, or `a C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule {
    /// `B`.
    pub callee: Option<u32>,
    /// `C`.
    pub next: u32,
    /// Whether it leaves `a` to be read by its target. Only [`compact`] makes such rules.
    pub skips: bool,
    /// The symbols that `a` stands for.
    pub class: SetId,
    /// The weight.
    pub penalty: Penalty,
    /// What happens before the symbol.
    pub before: Events,
    /// What happens after it.
    pub after: Events,
    /// The terminal, in the user's terms.
    pub label: LabelId,
    /// The flat rule that has the terminal.
    pub origin: RuleId,
}

/// "May end here, with this weight, if the next symbol is in this set."
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    /// The next symbols, which may include the end of the input.
    pub guard: SetId,
    /// The weight.
    pub penalty: Penalty,
    /// What happens.
    pub events: Events,
}

/// The form would be too large to pay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// The most states that the automata may have.
const MOST_NODES: usize = 150_000;
/// The most edges that removing empty ones may follow.
const MOST_WORK: usize = 1_500_000;
/// The most rules that the form may have.
const MOST_RULES: usize = 250_000;

/// The form of rule `start`.
///
/// # Errors
///
/// If it would be too large to pay.
pub fn convert(
    flat: &Flat,
    marks: &[Mark],
    input: InputKind,
    start: RuleId,
) -> Result<Greibach, TooLarge> {
    passes(flat, marks, input, start, false)
}

/// As [`convert`], but a large grammar in which most things may be missing keeps rules that skip
/// one missing thing. Reading on past any number of them would take a rule from every nonterminal
/// to every other.
///
/// # Errors
///
/// If even that form would be too large to pay.
pub fn compact(
    flat: &Flat,
    marks: &[Mark],
    input: InputKind,
    start: RuleId,
) -> Result<Greibach, TooLarge> {
    passes(flat, marks, input, start, true)
}

fn passes(
    flat: &Flat,
    marks: &[Mark],
    input: InputKind,
    start: RuleId,
    may_skip: bool,
) -> Result<Greibach, TooLarge> {
    /// Automata with fewer states than this do not need rules that skip.
    const SMALL: usize = 300;
    // Every rule that has an alternative is reachable and can finish.
    let flat = trim(flat, start, |_| true);
    let skippable = procedures::is_skippable(&flat);
    let alphabet = Alphabet::new(&flat, input).ok_or(TooLarge)?;
    // Whatever is not called can be inlined in finite, and modest, space.
    let shapes = procedures::choose(&flat, start, skippable && !may_skip);
    // Each procedure is an automaton.
    let mut network = network::build(&flat, marks, &shapes, start, alphabet)?;
    // No call derives the empty string.
    empties::bypass(&mut network)?;
    // Every rule starts by reading a symbol, or pays to skip.
    let skips = may_skip && skippable && network.automaton.edges.len() > SMALL;
    let form = corners::greibach(network, skips)?;
    // Every nonterminal can finish, and no two are alike.
    Ok(merge::reduce(form))
}

impl Greibach {
    /// Which nonterminals can finish without a mistake.
    pub fn faultless(&self) -> Vec<bool> {
        merge::finishing(&self.nonterminals, |penalty| penalty == Penalty::NONE)
    }

    /// How many rules and ends there are.
    pub fn size(&self) -> usize {
        self.nonterminals
            .iter()
            .map(|nonterminal| nonterminal.rules.len() + nonterminal.ends.len())
            .sum()
    }
}
