//! The conversion to Greibach 2-form, which keeps every degree and every derivation.
//!
//! Textbook substitution is exponential. Here the rules become a recursive transition network,
//! which is a set of automata that call each other. The left-corner transform then makes each call
//! start with a symbol, in polynomial size. The function [`convert`] lists the steps.

mod corners;
mod dominance;
mod inlining;
mod merge;
mod moves;
mod network;
mod nullable;
mod sizes;

use fuzzy_ir::{Events, Flat, LabelId, Mark, RuleId, productive};
use fuzzy_runtime::{IdVec, InputKind, Penalty, id};

pub use self::sizes::OptionalCall;
use crate::alphabet::{Alphabet, SetId};
use crate::automaton::EventPool;
use crate::trim::trim;

id! {
    /// An index into [`Greibach::nonterminals`].
    pub struct NonterminalId;
}

impl NonterminalId {
    /// The nonterminal that derives the whole input.
    pub const START: Self = Self(0);
}

/// A grammar in Greibach 2-form whose nonterminals may also end.
///
/// An end is an ε-rule. Removing those would multiply the rules, so they are kept; substituting
/// them gives the papers' strict form.
#[derive(Clone, Debug)]
pub struct Greibach {
    /// What its sets mean.
    pub alphabet: Alphabet,
    /// What its events mean.
    pub events: EventPool,
    /// The nonterminals. The first is the start.
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    /// The rules that are called only to keep it small.
    pub optional_calls: Vec<OptionalCall>,
}

/// A nonterminal of the form.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// The flat rule that it is named after.
    pub origin: RuleId,
    /// The flat rule whose call it is in, and which its ends finish.
    pub goal: RuleId,
    /// Its rules.
    pub rules: Vec<Rule>,
    /// How it derives the empty string.
    pub ends: Vec<End>,
}

/// The right side `a B C`, which is a call, or `a C`, which is a jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule {
    /// The nonterminal `B`.
    pub callee: Option<NonterminalId>,
    /// The nonterminal `C`.
    pub next: NonterminalId,
    /// The symbols that `a` stands for.
    pub class: SetId,
    /// The penalty of its weight.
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

impl Rule {
    /// The nonterminals that it names, the callee first.
    pub fn targets(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        self.callee.into_iter().chain([self.next])
    }
}

/// A way in which a nonterminal derives the empty string, if the next symbol is in a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    /// The next symbols, which may include the end of the input.
    pub guard: SetId,
    /// The penalty of its weight.
    pub penalty: Penalty,
    /// What happens when it is taken.
    pub events: Events,
}

/// The form would be too large to be worth making.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// The most nodes that the automaton may have.
const MOST_NODES: usize = 150_000;
/// The most edges that removing empty ones may follow.
const MOST_WORK: usize = 1_500_000;
/// The most rules that the form may have.
const MOST_RULES: usize = 250_000;

/// The form of rule `start`. The rules in `inlined` are called only if they must be.
///
/// # Errors
///
/// If it would be too large to be worth making.
pub fn convert(
    flat: &Flat,
    marks: &[Mark],
    input: InputKind,
    start: RuleId,
    inlined: &[RuleId],
) -> Result<Greibach, TooLarge> {
    // Each comment says what holds after its pass.
    // Every rule that has an alternative is reachable and productive.
    let flat = trim(flat, start, |_| true);
    let alphabet = Alphabet::new(&flat, input).ok_or(TooLarge)?;
    // The rules that are not called can be inlined in a finite space.
    let mut inlining = inlining::necessary(&flat);
    // That space is modest.
    let optional_calls = sizes::reduce(&flat, start, inlined, &mut inlining);
    // Each procedure is an automaton.
    let mut network = network::build(&flat, marks, &inlining, start, alphabet)?;
    // No call derives the empty string.
    nullable::bypass_calls(&mut network)?;
    // Every rule starts by reading a symbol.
    let form = corners::greibach(network)?;
    // Every nonterminal is productive, and no two are alike.
    Ok(Greibach { optional_calls, ..merge::reduce(form) })
}

impl Greibach {
    /// Which nonterminals can finish by the rules and ends whose penalties are `allowed`.
    pub fn productive(&self, allowed: impl Fn(Penalty) -> bool) -> IdVec<NonterminalId, bool> {
        let mut productions = Vec::new();
        for (id, Nonterminal { rules, ends, .. }) in self.nonterminals.entries() {
            // A nonterminal that can end is productive whatever its rules are.
            if ends.iter().any(|end| allowed(end.penalty)) {
                productions.push((id, Vec::new()));
                continue;
            }
            for rule in rules.iter().filter(|rule| allowed(rule.penalty)) {
                productions.push((id, Vec::from_iter(rule.targets())));
            }
        }
        productive(self.nonterminals.len(), productions).into()
    }

    /// How many rules and ends there are.
    pub fn size(&self) -> usize {
        self.nonterminals
            .iter()
            .map(|nonterminal| nonterminal.rules.len() + nonterminal.ends.len())
            .sum()
    }
}
