//! A deterministic machine as its functions need it: merged, and grouped by function.

use fuzzy_runtime::{Action, Penalty};

use crate::alphabet::{Alphabet, SetId};
use crate::greibach::Greibach;
use crate::hash::Interner;
use crate::plan::{Machine, Subset, Transition, targets};
use crate::reduce::right_invariant;

/// Something that a rule does besides paying, calling and jumping.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Effect {
    /// It moves past its symbol.
    Advance,
    Open,
    Reduce(u32),
    Tail(Option<u32>),
    Close,
}

/// A rule of a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Arm {
    pub action: Action<u32>,
    pub penalty: Penalty,
    pub class: SetId,
    /// An index into [`Graph::effects`].
    pub effects: u32,
}

/// A nonterminal.
pub(super) struct State {
    /// One of the machine's states that it stands for.
    pub original: u32,
    /// The symbols on which it loops and does nothing else.
    pub run: SetId,
    /// Its other rules.
    pub arms: Vec<Arm>,
}

/// Nonterminals, before any are merged.
pub(super) struct Graph {
    pub states: Vec<State>,
    pub effects: Interner<Vec<Effect>>,
}

/// The effects of a rule that only reads.
pub(super) const ADVANCE: u32 = 0;

impl Graph {
    pub fn new() -> Self {
        let mut effects = Interner::new();
        effects.intern(vec![Effect::Advance]);
        Self { states: Vec::new(), effects }
    }

    /// The machine without its events.
    pub fn plain(machine: &Machine) -> Self {
        let mut graph = Self::new();
        let nothing = graph.effects.intern(Vec::new());
        for (original, subset) in (0..).zip(&machine.states) {
            let arms = subset.moves.iter().map(|t| {
                let effects = if t.action == Action::End { nothing } else { ADVANCE };
                Arm { action: t.action, penalty: t.penalty, class: t.class, effects }
            });
            graph.states.push(State { original, run: SetId::EMPTY, arms: arms.collect() });
        }
        graph
    }

    /// The fewest states that do the same, with their loops set apart.
    pub fn merged(&self, alphabet: &mut Alphabet) -> Vec<State> {
        let mut arms = |state: usize, blocks: &[u32]| {
            let block = |target: u32| blocks[target as usize];
            let renamed = self.states[state].arms.iter().map(|arm| match arm.action {
                Action::End => *arm,
                Action::Jump(next) => Arm { action: Action::Jump(block(next)), ..*arm },
                Action::Call(callee, next) => {
                    Arm { action: Action::Call(block(callee), block(next)), ..*arm }
                }
            });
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
            |state: &State| state.arms.iter().flat_map(|arm| targets(arm.action)).collect();
        let blocks =
            right_invariant(&self.states.iter().map(successors).collect::<Vec<_>>(), &mut arms);
        let mut states = Vec::new();
        for (index, &block) in blocks.iter().enumerate() {
            if block as usize == states.len() {
                let mut arms = arms(index, &blocks);
                let plain = (Action::Jump(block), Penalty::NONE, ADVANCE);
                let looping =
                    arms.iter().position(|arm| (arm.action, arm.penalty, arm.effects) == plain);
                let run = looping.map_or(SetId::EMPTY, |index| arms.remove(index).class);
                states.push(State { original: self.states[index].original, run, arms });
            }
        }
        states
    }
}

/// The entries of each function. The start has its own; callees that share states share one.
pub(super) fn groups(states: &[State]) -> Vec<Vec<u32>> {
    let mut callees = Interner::new();
    for arm in states.iter().flat_map(|state| &state.arms) {
        if let Action::Call(callee, _) = arm.action {
            callees.intern(callee);
        }
    }
    // An end alone is too small to be worth sharing.
    let mut neighbours = vec![Vec::new(); states.len()];
    let is_large =
        |state: &u32| states[*state as usize].arms.iter().any(|arm| arm.action != Action::End);
    for state in reachable(states, callees.values()).into_values() {
        for next in states[state as usize]
            .arms
            .iter()
            .filter_map(|arm| targets(arm.action).last())
            .filter(is_large)
        {
            neighbours[state as usize].push(next as usize);
            neighbours[next as usize].push(state as usize);
        }
    }
    let roots = callees.values().iter().map(|&callee| callee as usize);
    let parts =
        fuzzy_ir::components(states.len(), roots, |state| neighbours[state].iter().copied());
    let entries = |part: Vec<usize>| {
        callees
            .values()
            .iter()
            .copied()
            .filter(|&callee| part.contains(&(callee as usize)))
            .collect()
    };
    std::iter::once(vec![0]).chain(parts.into_iter().map(entries)).collect()
}

/// The states that `entries` continue as.
pub(super) fn reachable(states: &[State], entries: &[u32]) -> Interner<u32> {
    let mut found = Interner::new();
    entries.iter().for_each(|&entry| _ = found.intern(entry));
    let mut visited = 0;
    while let Some(&state) = found.values().get(visited) {
        for next in states[state as usize].arms.iter().filter_map(|arm| targets(arm.action).last())
        {
            found.intern(next);
        }
        visited += 1;
    }
    found
}

/// The machine of `states`, which were merged from `machine`. It has no events.
pub(super) fn bare(machine: &Machine, states: &[State], alphabet: &Alphabet) -> Machine {
    let transition = |class, penalty, action| Transition {
        class,
        skips: false,
        penalty,
        action,
        backs: Vec::new(),
    };
    let subset = |(number, state): (u32, &State)| {
        let run = (state.run != SetId::EMPTY)
            .then(|| transition(state.run, Penalty::NONE, Action::Jump(number)));
        let arms = state.arms.iter().map(|arm| transition(arm.class, arm.penalty, arm.action));
        Subset { members: Vec::new(), moves: run.into_iter().chain(arms).collect() }
    };
    let form = Greibach {
        alphabet: alphabet.clone(),
        events: Default::default(),
        nonterminals: Vec::new(),
    };
    Machine {
        form,
        states: (0..).zip(states).map(subset).collect(),
        deterministic: machine.deterministic,
    }
}
