//! The plan for one `pub` rule: which paths it takes, and the forms that they run.
//!
//! The rule is converted to Greibach form, determinized by the subset construction, and given LL(1)
//! look-ahead at its ends. Where a state still has two moves on one symbol, a look-ahead automaton
//! chooses, or else guesses. The direct path runs on that machine, unless it would have to guess at
//! a mistake. Then it runs on the correct alternatives alone, and the rest is left to a search.

mod conflicts;
mod follow;
mod futures;
mod lookahead;
mod meetings;
mod places;
mod runs;
mod subsets;
mod tables;
mod witness;

pub use conflicts::{Choice, Conflict, WhiteSpace};
use fuzzy_ir::{Backpointer, Flat, GreibachTables, Role, RuleId};
use fuzzy_runtime::{Action, IdVec, Penalty, StateId, Weight};
pub use lookahead::{Lookahead, Predicted};
pub use places::Places;

use crate::alphabet::SetId;
use crate::chomsky;
use crate::greibach::{self, Greibach, NonterminalId};
use crate::hash::Set;
use crate::lowered::Lowered;
use crate::subset_construction::Member;
use crate::trim::trim;

/// How a rule is recognized.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The rule.
    pub start: RuleId,
    /// The whole grammar, unless it has edits or is too large for the general path.
    pub whole: Option<Tabled>,
    /// The alternatives of weight 1 alone, if the direct path does not run on `whole`.
    pub correct: Option<Tabled>,
    /// The encoded dense chart, if the search may need it and it is small.
    pub chart: Option<Vec<u8>>,
}

/// The path that input takes, from the fastest to the slowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// Look-ahead decides every choice.
    Direct,
    /// It does so for correct input; other input is searched.
    CorrectFirst,
    /// The direct path guesses at some choices. Input on which that fails is searched.
    Guessing,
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
    /// How the direct path chooses among the moves on one symbol, if it runs on this machine.
    pub lookahead: Option<Lookahead>,
}

/// A machine that fits into the runtime's tables, with those tables.
#[derive(Clone, Debug)]
pub struct Tabled {
    /// The machine.
    pub machine: Machine,
    /// Its tables.
    pub tables: GreibachTables,
    /// The index of each move of each state in those tables.
    pub indices: IdVec<StateId, Vec<u32>>,
}

impl Tabled {
    fn new(machine: Machine, grammar: &Lowered) -> Option<Self> {
        let (tables, indices) = machine.tables(grammar)?;
        Some(Self { machine, tables, indices })
    }

    /// Whether it guesses, and is so large that the general path would gain little on the search.
    /// A program is then much smaller without that path.
    fn is_beyond_general_path(&self) -> bool {
        let moves = self.machine.states.iter().map(|state| state.moves.len()).sum::<usize>();
        moves > MOST_GENERAL_MOVES
            && self.machine.lookahead.as_ref().is_some_and(|found| found.guesses)
    }
}

/// A state of a [`Machine`].
#[derive(Clone, Debug)]
pub struct Subset {
    /// The nonterminals of the form that it stands for, each with its residual penalty. The first
    /// is one of the cheapest.
    pub members: Vec<Member<NonterminalId>>,
    /// Its rules and ends, by rising cost.
    pub moves: Vec<Transition>,
    /// The symbols with which its callers can go on.
    pub follow: SetId,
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

/// A grammar with more alternatives and items than this may be beyond the general path.
const LARGE: usize = 600;
/// The most moves of a machine on which the general path takes over from a guess.
const MOST_GENERAL_MOVES: usize = 1500;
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
            || marks.any(|mark| matches!(grammar.marks[mark].role, Role::Edit | Role::UnitEdit));
        let is_weighted = alternatives().any(|alternative| alternative.weight != Weight::ONE);
        let correct_part = || {
            let correct = trim(&reached, start, |found| {
                found.weight == Weight::ONE && !found.has_condition()
            });
            let can_be_correct = !correct[start].alternatives.is_empty();
            can_be_correct.then(|| Machine::new(grammar, &correct, start).and_then(tabled))?
        };
        // If the correct part of a large grammar is all that will be used, the rest is never made.
        let is_large = alternatives().map(|found| 1 + found.items.len()).sum::<usize>() > LARGE;
        let early = (has_edits || is_weighted && is_large).then(correct_part);
        let mut plan = Self::search(start);
        if has_edits || early.iter().flatten().any(Tabled::is_beyond_general_path) {
            plan.correct = early.flatten();
        } else {
            plan.whole = Machine::new(grammar, &reached, start).and_then(tabled);
            if plan.path() == Path::Direct {
                return plan;
            } else if is_weighted && plan.direct().is_none() {
                plan.correct = early.unwrap_or_else(correct_part);
            } else if !is_weighted {
                plan.correct = plan.whole.take_if(|whole| whole.is_beyond_general_path());
            }
        }
        if (has_edits || plan.path() != Path::Search) && grammar.lexicon.conditions.is_empty() {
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
        match self.direct().and_then(|direct| direct.machine.lookahead.as_ref()) {
            Some(lookahead) if lookahead.guesses => Path::Guessing,
            Some(_) if self.correct.is_some() => Path::CorrectFirst,
            Some(_) => Path::Direct,
            None if self.whole.is_some() => Path::General,
            None => Path::Search,
        }
    }

    /// Whether its program has the search. Only that explains an error in terms of tokens.
    pub fn needs_search(&self, grammar: &Lowered) -> bool {
        self.path() != Path::Direct || grammar.has_lexis()
    }

    /// The machine of the whole grammar, unless no path would run on it. That is so if correct input
    /// has a machine of its own, and the mistakes are too many for the general path.
    pub fn narrow_whole(&self) -> Option<&Tabled> {
        self.whole.as_ref().filter(|whole| self.correct.is_none() || !whole.tables.is_broad())
    }

    /// The machine on which the direct path runs.
    pub fn direct(&self) -> Option<&Tabled> {
        let first = self.correct.as_ref().or(self.whole.as_ref());
        first.filter(|first| first.machine.lookahead.is_some())
    }
}

impl Machine {
    /// A call that has a part in a conflict is inlined after all, while the machine stays small.
    fn new(grammar: &Lowered, flat: &Flat, start: RuleId) -> Option<Self> {
        const ROUNDS: usize = 3;
        /// A larger form takes too long to make again.
        const LARGEST: usize = 6000;
        /// The most edges that inlining one rule may add.
        const MOST_ADDED: usize = 1500;
        let (mut machine, mut inlined) = (Self::with(grammar, flat, start, &[])?, Vec::new());
        for _ in 0..ROUNDS {
            let (blamed, known) = (machine.calls_in_conflicts(), inlined.len());
            let calls = machine.form.optional_calls.iter();
            let calls =
                calls.filter(|call| call.saving <= MOST_ADDED && blamed.contains(&call.rule));
            inlined.extend(calls.map(|call| call.rule));
            if inlined.len() == known || machine.form.size() > LARGEST {
                break;
            }
            let Some(next) = Self::with(grammar, flat, start, &inlined) else { break };
            machine = next;
        }
        let mut alphabet = machine.form.alphabet.clone();
        machine.lookahead = lookahead::settle(&machine, &mut alphabet, false);
        machine.form.alphabet = alphabet;
        if machine.lookahead.as_ref().is_some_and(|lookahead| !lookahead.guesses) {
            machine.forget_ties();
        }
        Some(machine)
    }

    /// Takes what breaks ties off all penalties. Where nothing is guessed, the subset construction
    /// has broken them all, and so `@ else` costs no time.
    fn forget_ties(&mut self) {
        for subset in &mut self.states {
            subset
                .members
                .iter_mut()
                .for_each(|member| member.residual = member.residual.without_ties());
            subset.moves.iter_mut().for_each(|found| found.penalty = found.penalty.without_ties());
        }
    }

    fn with(grammar: &Lowered, flat: &Flat, start: RuleId, inlined: &[RuleId]) -> Option<Self> {
        let mut form =
            greibach::convert(flat, &grammar.marks, grammar.input, start, inlined).ok()?;
        if form.events.longest() > MOST_EVENTS {
            return None;
        }
        let mut states = subsets::determinize(&mut form, flat.algebra.bound(0.0));
        if states.len() * form.alphabet.count() > MOST_CELLS {
            return None;
        }
        follow::restrict_ends(&mut states, &mut form.alphabet);
        Some(Self { form, states, lookahead: None })
    }

    /// The rules that a move in a conflict calls or ends.
    fn calls_in_conflicts(&mut self) -> Set<RuleId> {
        let (mut rules, Greibach { alphabet, nonterminals, .. }) = (Set::default(), &mut self.form);
        for subset in &self.states {
            let (mut taken, mut twice) = (SetId::EMPTY, SetId::EMPTY);
            for transition in &subset.moves {
                let both = alphabet.and(taken, transition.class);
                (taken, twice) = (alphabet.or(taken, transition.class), alphabet.or(twice, both));
            }
            for transition in &subset.moves {
                let members = match transition.action {
                    _ if alphabet.and(twice, transition.class) == SetId::EMPTY => continue,
                    Action::Jump(_) => continue,
                    Action::Call(callee, _) => &self.states[callee].members,
                    Action::End => &subset.members,
                };
                rules.extend(members.iter().map(|member| nonterminals[member.state].goal));
            }
        }
        rules
    }

    /// The conflicts of `state`, if the direct path runs on this machine.
    pub fn predicted(&self, state: StateId) -> &[Predicted] {
        let cells = self.lookahead.as_ref().and_then(|lookahead| lookahead.cells.get(&state));
        cells.map_or(&[], |cells| cells)
    }

    /// The flat rule whose call `state` is in.
    pub fn goal(&self, state: StateId) -> RuleId {
        self.form.nonterminals[self.states[state].members[0].state].goal
    }

    /// The flat rule that `state` is named after.
    pub fn origin(&self, state: StateId) -> RuleId {
        self.form.nonterminals[self.states[state].members[0].state].origin
    }
}
