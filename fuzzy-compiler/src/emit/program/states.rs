//! Prepares a deterministic machine for code generation: minimizes it, and groups its states into
//! functions.
//!
//! Generated functions need few of the machine's events or none, so states that differ only in the
//! others can be merged by [partition refinement](crate::reduce).

use fuzzy_ir::MarkId;
use fuzzy_runtime::{Action, IdVec, Penalty, StateId, id};

use crate::alphabet::{Alphabet, SetId};
use crate::greibach::Greibach;
use crate::hash::Interner;
use crate::plan::{Machine, Subset, Transition};
use crate::reduce::{representatives, right_invariant};

id! {
    /// An index into [`Graph::effects`].
    pub(super) struct EffectsId;
}

/// What a rule does besides adding its penalty, calling and jumping. All but the first stand for
/// the [`Event`](fuzzy_ir::Event) of the same name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Effect {
    /// It moves past its symbol.
    Advance,
    Open,
    Reduce(MarkId),
    Tail(Option<MarkId>),
    Close,
}

/// A rule of a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Arm {
    pub action: Action,
    pub penalty: Penalty,
    pub class: SetId,
    pub effects: EffectsId,
}

/// A nonterminal as generated code has it: a scan, and then a `match`.
pub(super) struct CodeState {
    /// One of the machine's states that it stands for.
    pub original: StateId,
    /// The symbols on which it loops and does nothing else.
    pub run: SetId,
    /// Its other rules.
    pub arms: Vec<Arm>,
}

/// The states for generated code before any are merged, and the lists of effects that they name.
pub(super) struct Graph {
    pub states: IdVec<StateId, CodeState>,
    pub effects: Interner<Vec<Effect>, EffectsId>,
}

/// The effects of a rule that only reads.
pub(super) const ADVANCE: EffectsId = EffectsId(0);

impl Graph {
    pub fn new() -> Self {
        let mut effects = Interner::default();
        effects.intern(vec![Effect::Advance]);
        Self { states: IdVec::new(), effects }
    }

    /// The machine without its events.
    pub fn plain(machine: &Machine) -> Self {
        let mut graph = Self::new();
        let nothing = graph.effects.intern(Vec::new());
        for (original, subset) in machine.states.entries() {
            let arms = subset.moves.iter().map(|t| {
                let effects = if t.action == Action::End { nothing } else { ADVANCE };
                Arm { action: t.action, penalty: t.penalty, class: t.class, effects }
            });
            graph.states.push(CodeState { original, run: SetId::EMPTY, arms: arms.collect() });
        }
        graph
    }

    /// The minimal equivalent of these states. Each state's loop is moved from its arms to its run.
    pub fn merged(&self, alphabet: &mut Alphabet) -> IdVec<StateId, CodeState> {
        let mut arms = |state: StateId, blocks: &IdVec<StateId, StateId>| {
            let rename =
                |arm: &Arm| Arm { action: arm.action.map(|target| blocks[target]), ..*arm };
            let renamed = self.states[state].arms.iter().map(rename);
            let key = |arm: &Arm| (arm.penalty, arm.action, arm.effects);
            let mut arms: Vec<Arm> = renamed.collect();
            arms.sort_by_key(key);
            arms.dedup_by(|arm, kept| {
                let alike = key(arm) == key(kept);
                kept.class = if alike { alphabet.or(kept.class, arm.class) } else { kept.class };
                alike
            });
            arms
        };
        let successors =
            |state: &CodeState| state.arms.iter().flat_map(|arm| arm.action.targets()).collect();
        let blocks = right_invariant(&self.states.iter().map(successors).collect(), &mut arms);
        let mut states = IdVec::new();
        for (block, &first) in representatives(&blocks).entries() {
            let mut arms = arms(first, &blocks);
            let plain = (Action::Jump(block), Penalty::NONE, ADVANCE);
            let looping =
                arms.iter().position(|arm| (arm.action, arm.penalty, arm.effects) == plain);
            let run = looping.map_or(SetId::EMPTY, |index| arms.remove(index).class);
            states.push(CodeState { original: self.states[first].original, run, arms });
        }
        states
    }
}

/// For each function, the states in which it can be entered. The start state has a function of its
/// own, and callees that can reach a common state by jumps share one.
pub(super) fn groups(states: &IdVec<StateId, CodeState>) -> Vec<Vec<StateId>> {
    let mut callees = Interner::new();
    for arm in states.iter().flat_map(|state| &state.arms) {
        if let Action::Call(callee, _) = arm.action {
            callees.intern(callee);
        }
    }
    // A state that can only end is so small that each function gets its own copy.
    let mut neighbours = IdVec::<StateId, _>::filled(states.len(), Vec::new());
    let is_large =
        |state: &StateId| states[*state].arms.iter().any(|arm| arm.action != Action::End);
    for state in reachable(states, callees.values()).into_values() {
        for next in states[state]
            .arms
            .iter()
            .filter_map(|arm| arm.action.targets().next_back())
            .filter(is_large)
        {
            neighbours[state].push(next);
            neighbours[next].push(state);
        }
    }
    let roots = callees.values().iter().copied();
    let parts =
        fuzzy_ir::components(states.len(), roots, |state| neighbours[state].iter().copied());
    let entries = |part: Vec<StateId>| {
        callees.values().iter().copied().filter(|&callee| part.contains(&callee)).collect()
    };
    std::iter::once(vec![StateId::START]).chain(parts.into_iter().map(entries)).collect()
}

/// The states that `entries` reach within one function, by jumps and by resuming after calls.
pub(super) fn reachable(
    states: &IdVec<StateId, CodeState>,
    entries: &[StateId],
) -> Interner<StateId, usize> {
    let mut found = Interner::default();
    entries.iter().for_each(|&entry| _ = found.intern(entry));
    let mut visited = 0;
    while let Some(&state) = found.values().get(visited) {
        for next in states[state].arms.iter().filter_map(|arm| arm.action.targets().next_back()) {
            found.intern(next);
        }
        visited += 1;
    }
    found
}

/// The machine of `states`, which were merged from `machine`. It has no events.
pub(super) fn without_events(
    machine: &Machine,
    states: &IdVec<StateId, CodeState>,
    alphabet: &Alphabet,
) -> Machine {
    let transition =
        |class, penalty, action| Transition { class, penalty, action, backpointers: Vec::new() };
    let subset = |(number, state): (StateId, &CodeState)| {
        let run = (state.run != SetId::EMPTY)
            .then(|| transition(state.run, Penalty::NONE, Action::Jump(number)));
        let arms = state.arms.iter().map(|arm| transition(arm.class, arm.penalty, arm.action));
        Subset { members: Vec::new(), moves: run.into_iter().chain(arms).collect() }
    };
    let form = Greibach {
        alphabet: alphabet.clone(),
        events: Default::default(),
        nonterminals: IdVec::new(),
    };
    Machine {
        form,
        states: states.entries().map(subset).collect(),
        deterministic: machine.deterministic,
    }
}
