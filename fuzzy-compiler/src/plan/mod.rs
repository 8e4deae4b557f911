//! The plan for one `pub` rule: which paths it takes, and the forms that they run.
//!
//! The rule is converted to Greibach form, determinized by the subset construction, and given LL(1)
//! look-ahead at its ends. If no state then has two moves on one symbol, it takes the direct path.
//! Otherwise the same is tried for its correct alternatives alone, and the rest is left to a
//! search.

mod conflicts;
mod follow;
mod meetings;
mod places;
mod runs;
mod subsets;
mod tables;
mod witness;

pub use conflicts::{Choice, Conflict, WhiteSpace};
use fuzzy_ir::{Backpointer, Flat, GreibachTables, Role, RuleId};
use fuzzy_runtime::{Action, IdVec, Penalty, StateId, Weight};
pub use places::Places;

use crate::alphabet::SetId;
use crate::chomsky;
use crate::greibach::{self, Greibach, NonterminalId};
use crate::lowered::Lowered;
use crate::subset_construction::Member;
use crate::trim::trim;

/// How a rule is recognized.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The rule.
    pub start: RuleId,
    /// The whole grammar, unless it has edits or its Greibach form would be too large.
    pub whole: Option<Tabled>,
    /// The alternatives of weight 1 alone, if trying them first saves time.
    pub correct: Option<Tabled>,
    /// The encoded dense chart, if the search may need it and it is small.
    pub chart: Option<Vec<u8>>,
}

/// The path that input takes, from the fastest to the slowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// The next symbol decides every choice.
    Direct,
    /// It does so for correct input; other input is searched.
    CorrectFirst,
    /// Candidates advance together.
    General,
    /// The grammar is too large for the Greibach form, so all input is searched.
    Search,
}

/// A Greibach form, determinized as far as it stays small. The result is again such a form, whose
/// nonterminals are called states and stand for subsets of the first one's.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The form that it was made from.
    pub form: Greibach,
    /// Its states. The first is the start.
    pub states: IdVec<StateId, Subset>,
    /// Whether no state has two moves on one symbol.
    pub deterministic: bool,
}

/// A machine that fits into the runtime's tables, with those tables.
#[derive(Clone, Debug)]
pub struct Tabled {
    /// The machine.
    pub machine: Machine,
    /// Its tables.
    pub tables: GreibachTables,
}

impl Tabled {
    fn new(machine: Machine, grammar: &Lowered) -> Option<Self> {
        Some(Self { tables: machine.tables(grammar)?, machine })
    }
}

/// A state of a [`Machine`].
#[derive(Clone, Debug)]
pub struct Subset {
    /// The nonterminals of the form that it stands for, each with its residual penalty.
    pub members: Vec<Member<NonterminalId>>,
    /// Its rules and ends, by rising cost.
    pub moves: Vec<Transition>,
}

/// A rule or an end of a [`Subset`].
#[derive(Clone, Debug)]
pub struct Transition {
    /// The next symbols on which it applies.
    pub class: SetId,
    /// What it costs.
    pub penalty: Penalty,
    /// What it does.
    pub action: Action,
    /// The rules or the end that it stands for, in the order of [`GreibachTables::backpointers`].
    pub backpointers: Vec<Backpointer>,
}

/// The most cells that a machine's table may have.
const MOST_CELLS: usize = 4_000_000;
/// The most events between two symbols. Nested empty rules can make exponentially many, and trees
/// and values are replayed without a meter. So such a grammar is left to the search, which
/// charges its meter for the derivation that it writes.
const MOST_EVENTS: usize = 1 << 16;

impl Plan {
    /// Plans the rule `start` of `grammar`.
    pub fn new(grammar: &Lowered, start: RuleId) -> Self {
        let tabled = |machine| Tabled::new(machine, grammar);
        let reached = trim(&grammar.strict(), start, |_| true);
        let alternatives = || reached.rules.iter().flat_map(|rule| &rule.alternatives);
        let mut marks = alternatives().filter_map(|alternative| alternative.mark);
        let mut edited = grammar.edits.terminals.iter().map(|&(rule, _)| &reached[rule]);
        let has_edits = edited.any(|rule| !rule.alternatives.is_empty())
            || marks.any(|mark| grammar.marks[mark].role == Role::Edit);
        let whole =
            if has_edits { None } else { Machine::new(grammar, &reached, start).and_then(tabled) };
        let mut plan = Self { start, whole, correct: None, chart: None };
        if plan.path() == Path::Direct {
            return plan;
        }
        if has_edits || alternatives().any(|alternative| alternative.weight != Weight::ONE) {
            let correct = trim(&reached, start, |alternative| alternative.weight == Weight::ONE);
            // The general path has its own first pass for correct input, so this machine helps
            // only if it is deterministic, or if there is no general path.
            let helps = |machine: &Machine| machine.deterministic || plan.whole.is_none();
            if plan.whole.is_some() || !correct[start].alternatives.is_empty() {
                plan.correct =
                    Machine::new(grammar, &correct, start).filter(helps).and_then(tabled);
            }
        }
        if has_edits || plan.whole.is_some() {
            plan.chart = chomsky::chart(&grammar.flat, start);
        }
        plan
    }

    /// A plan that leaves all the work to the search, and takes no time to make.
    pub fn search(start: RuleId) -> Self {
        Self { start, whole: None, correct: None, chart: None }
    }

    /// The path that input takes.
    pub fn path(&self) -> Path {
        match (&self.whole, &self.correct) {
            (None, None) => Path::Search,
            (Some(whole), _) if whole.machine.deterministic => Path::Direct,
            (_, Some(correct)) if correct.machine.deterministic => Path::CorrectFirst,
            _ => Path::General,
        }
    }

    /// The machine that is tried first, and the one for the inputs that the first rejects.
    pub fn machines(&self) -> (Option<&Tabled>, Option<&Tabled>) {
        match self.path() {
            Path::Direct => (self.whole.as_ref(), None),
            _ => (self.correct.as_ref(), self.whole.as_ref()),
        }
    }
}

impl Machine {
    fn new(grammar: &Lowered, flat: &Flat, start: RuleId) -> Option<Self> {
        let mut form = greibach::convert(flat, &grammar.marks, grammar.input, start).ok()?;
        if form.events.longest() > MOST_EVENTS {
            return None;
        }
        let mut states = subsets::determinize(&mut form, flat.algebra.bound(0.0));
        if states.len() * form.alphabet.count() > MOST_CELLS {
            return None;
        }
        follow::restrict_ends(&mut states, &mut form.alphabet);
        let deterministic = states.iter().all(|state| {
            let mut taken = SetId::EMPTY;
            state.moves.iter().all(|transition| {
                let apart = form.alphabet.and(taken, transition.class) == SetId::EMPTY;
                taken = form.alphabet.or(taken, transition.class);
                apart
            })
        });
        Some(Self { form, states, deterministic })
    }

    /// The flat rule that `state` is named after.
    pub fn origin(&self, state: StateId) -> RuleId {
        self.form.nonterminals[self.states[state].members[0].state].origin
    }
}
