//! Saves the test of the next symbol before a function returns.

use fuzzy_runtime::{Action, IdVec, Penalty, StateId};

use super::graph::{Arm, Choice, Graph};
use crate::alphabet::SetId;
use crate::plan::Machine;

/// Lets a free end apply before the symbols that no caller can read, since the caller then fails
/// at the same offset. A call that may have guessed must fail by itself, to try again.
pub(super) fn widen(graph: &mut Graph, machine: &Machine) {
    let guesses = |arm: &Arm| arm.choice.prediction.is_some_and(|prediction| prediction.guesses);
    let guessing = graph.states.ids().filter(|&state| graph.states[state].arms.iter().any(guesses));
    let mut may_retry = IdVec::<StateId, bool>::filled(graph.states.len(), false);
    let after_guess = graph.reachable(&Vec::from_iter(guessing), false);
    after_guess.values().iter().for_each(|&state| may_retry[state] = true);
    let ends_freely = |Choice { ways, prediction }: &Choice| {
        prediction.is_none() && (ways[0].action, ways[0].penalty) == (Action::End, Penalty::NONE)
    };
    for id in graph.states.ids().filter(|&state| !may_retry[state]) {
        let Graph { states, alphabet, .. } = graph;
        let tested = states[id].arms.iter().map(|arm| arm.class).chain([states[id].run]);
        let tested = tested.fold(machine.states[id].follow, |all, class| alphabet.or(all, class));
        if let Some(end) = states[id].arms.iter_mut().find(|arm| ends_freely(&arm.choice)) {
            let unreadable = alphabet.minus(SetId::ALL, tested);
            end.class = alphabet.or(end.class, unreadable);
        }
    }
}
