//! The plan for one `pub` rule: which paths it takes, and the forms that they run.

mod conflicts;
mod follow;
mod meetings;
mod places;
mod runs;
mod subsets;
mod tables;

pub use conflicts::{Choice, Conflict, WhiteSpace};
use fuzzy_ir::{Backpointer, Flat, GreibachTables, RuleId};
use fuzzy_runtime::{Action, Penalty, Weight};
pub use places::Places;

use crate::alphabet::SetId;
use crate::chomsky;
use crate::greibach::{self, Greibach};
use crate::lowered::Lowered;
use crate::trim::trim;

/// How a rule is recognized.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The rule.
    pub start: RuleId,
    /// The whole grammar, unless it is too large for the form to pay.
    pub whole: Option<Tabled>,
    /// The alternatives of weight 1 alone, if it pays to try them first.
    pub correct: Option<Tabled>,
    /// The encoded dense chart, if the search may need it and it is small.
    pub chart: Option<Vec<u8>>,
}

/// The way that input takes, from the fastest to the slowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// The next symbol decides every choice.
    Direct,
    /// It does so for correct input; other input takes the general path.
    CorrectFirst,
    /// Candidates advance together.
    General,
    /// The grammar is too large for the Greibach form.
    Earley,
}

/// A Greibach form, determinized as far as that pays. It is again such a form, whose nonterminals
/// stand for sets of the first one's.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The form that it was made from.
    pub form: Greibach,
    /// Its nonterminals. The first is the start.
    pub states: Vec<Subset>,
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

/// A nonterminal of a [`Machine`].
#[derive(Clone, Debug)]
pub struct Subset {
    /// Nonterminals of the form, each with the penalty that it still owes.
    pub members: Vec<(u32, Penalty)>,
    /// Its rules and ends, by rising sum.
    pub moves: Vec<Transition>,
}

/// A rule or an end of a [`Subset`].
#[derive(Clone, Debug)]
pub struct Transition {
    /// The next symbols on which it applies.
    pub class: SetId,
    /// Whether it leaves the symbol to its target.
    pub skips: bool,
    /// What it costs.
    pub penalty: Penalty,
    /// What it does.
    pub action: Action<u32>,
    /// What it stands for, in the order that the runtime's `Move` describes.
    pub backs: Vec<Backpointer>,
}

/// The most cells that a machine's table may have.
const MOST_CELLS: usize = 4_000_000;
/// The most events between two symbols. Trees and values are replayed outside the limits, so empty
/// rules that double each other are left to Earley's algorithm, which counts what it writes out.
const MOST_EVENTS: usize = 1 << 16;

impl Plan {
    /// Plans the rule `start` of `grammar`.
    pub fn new(grammar: &Lowered, start: RuleId) -> Self {
        let tabled = |machine| Tabled::new(machine, grammar);
        let whole = Machine::new(grammar, &grammar.flat, start).and_then(tabled);
        let mut plan = Self { start, whole, correct: None, chart: None };
        if plan.path() == Path::Direct {
            return plan;
        }
        let mut alternatives = grammar.flat.rules.iter().flat_map(|rule| &rule.alternatives);
        if alternatives.any(|alternative| alternative.weight != Weight::ONE) {
            let correct =
                trim(&grammar.flat, start, |alternative| alternative.weight == Weight::ONE);
            // The general path starts with a pass for correct input by itself.
            let pays = |machine: &Machine| machine.deterministic || plan.whole.is_none();
            plan.correct = Machine::new(grammar, &correct, start).filter(pays).and_then(tabled);
        }
        plan.chart = plan.whole.as_ref().and_then(|_| chomsky::chart(&grammar.flat, start));
        plan
    }

    /// A plan that leaves all the work to Earley's algorithm, and takes no time to make.
    pub fn earley(start: RuleId) -> Self {
        Self { start, whole: None, correct: None, chart: None }
    }

    /// The way that input takes.
    pub fn path(&self) -> Path {
        match (&self.whole, &self.correct) {
            (None, _) => Path::Earley,
            (Some(whole), _) if whole.machine.deterministic => Path::Direct,
            (Some(_), Some(_)) => Path::CorrectFirst,
            (Some(_), None) => Path::General,
        }
    }

    /// The machine that is tried first, and the one that settles what that leaves.
    pub fn machines(&self) -> (Option<&Tabled>, Option<&Tabled>) {
        match self.path() {
            Path::Direct => (self.whole.as_ref(), None),
            _ => (self.correct.as_ref(), self.whole.as_ref()),
        }
    }
}

impl Machine {
    fn new(grammar: &Lowered, flat: &Flat, start: RuleId) -> Option<Self> {
        let mut form = greibach::compact(flat, &grammar.marks, grammar.input, start).ok()?;
        if form.events.longest() > MOST_EVENTS {
            return None;
        }
        let mut states = subsets::determinize(&mut form, flat.algebra.bound(0.0));
        if states.len() * form.alphabet.count() as usize > MOST_CELLS {
            return None;
        }
        follow::restrict_ends(&mut states, &mut form.alphabet);
        let deterministic = states.iter().all(|state| {
            let mut taken = SetId::EMPTY;
            state.moves.iter().all(|transition| {
                let apart = form.alphabet.and(taken, transition.class) == SetId::EMPTY;
                taken = form.alphabet.or(taken, transition.class);
                apart && !transition.skips
            })
        });
        Some(Self { form, states, deterministic })
    }

    /// The flat rule that `state` is named after.
    pub fn origin(&self, state: u32) -> RuleId {
        self.form.nonterminals[self.states[state as usize].members[0].0 as usize].origin
    }
}

/// The nonterminals that an action names.
pub(crate) fn targets(action: Action<u32>) -> impl Iterator<Item = u32> {
    let targets = match action {
        Action::End => [None, None],
        Action::Jump(next) => [None, Some(next)],
        Action::Call(callee, next) => [Some(callee), Some(next)],
    };
    targets.into_iter().flatten()
}
