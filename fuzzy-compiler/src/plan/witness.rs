//! A shortest input that leads to each state of a machine, which shows the user a conflict there.
//!
//! Knuth's generalization of Dijkstra's algorithm finds the shortest text that each state derives.
//! A shortest-path search from the start then takes each call either into its callee, or over the
//! callee's shortest text. Both ignore the look-ahead at the ends of calls.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use fuzzy_runtime::{Action, IdVec, StateId};

use super::{Machine, Transition};
use crate::alphabet::SetId;

/// A shortest input may be exponentially long. States that need this many symbols are left out.
const LONGEST: usize = 100_000;

/// The shortest inputs that lead to the states of one machine.
pub(super) struct Witnesses {
    /// The states that are reached, the nearest first.
    pub order: Vec<StateId>,
    /// The last step to each state but the start.
    arrivals: IdVec<StateId, Option<Arrival>>,
    shortest: IdVec<StateId, ShortestText>,
}

/// A step on a shortest input.
#[derive(Clone, Copy)]
struct Arrival {
    from: StateId,
    /// What the move reads.
    class: SetId,
    /// The callee whose whole text comes after the symbol, if the step goes over a call.
    call: Option<StateId>,
}

/// The length and the first move of the shortest text that a state derives.
#[derive(Clone, Copy)]
struct ShortestText {
    length: usize,
    class: SetId,
    action: Action,
}

fn shortest_texts(machine: &Machine) -> IdVec<StateId, ShortestText> {
    let unknown = ShortestText { length: usize::MAX, class: SetId::EMPTY, action: Action::End };
    let mut shortest = IdVec::<StateId, _>::filled(machine.states.len(), unknown);
    // For each state, the moves that name it, each as its own state and its position there.
    let mut users = IdVec::<StateId, _>::filled(shortest.len(), Vec::new());
    let mut queue = BinaryHeap::new();
    for (state, subset) in machine.states.entries() {
        for (index, transition) in subset.moves.iter().enumerate() {
            if transition.action == Action::End {
                queue.push(Reverse((0, state, index)));
            }
            for target in transition.action.targets() {
                users[target].push((state, index));
            }
        }
    }
    while let Some(Reverse((length, state, index))) = queue.pop() {
        if length < shortest[state].length {
            let Transition { class, action, .. } = machine.states[state].moves[index];
            shortest[state] = ShortestText { length, class, action };
            for &(user, index) in &users[state] {
                let targets = machine.states[user].moves[index].action.targets();
                let lengths = targets.map(|target| shortest[target].length);
                queue.push(Reverse((lengths.fold(1, usize::saturating_add), user, index)));
            }
        }
    }
    shortest
}

impl Witnesses {
    pub fn new(machine: &Machine) -> Self {
        let count = machine.states.len();
        let shortest = shortest_texts(machine);
        let mut distance = IdVec::<StateId, _>::filled(count, usize::MAX);
        let mut arrivals = IdVec::filled(count, None);
        distance[StateId::START] = 0;
        let mut pending = VecDeque::from([StateId::START]);
        while let Some(from) = pending.pop_front() {
            for transition in &machine.states[from].moves {
                let (mut length, mut call) = (distance[from].saturating_add(1), None);
                for target in transition.action.targets() {
                    if length < distance[target] {
                        distance[target] = length;
                        arrivals[target] = Some(Arrival { from, class: transition.class, call });
                        pending.push_back(target);
                    }
                    length = length.saturating_add(shortest[target].length);
                    call = Some(target);
                }
            }
        }
        let mut order = Vec::from_iter(distance.ids().filter(|&state| distance[state] < LONGEST));
        order.sort_by_key(|&state| distance[state]);
        Self { order, arrivals, shortest }
    }

    /// A shortest input that leads to `state`, as a set for each of its symbols.
    pub fn prefix(&self, mut state: StateId) -> Vec<SetId> {
        let mut steps = Vec::new();
        while let Some(arrival) = self.arrivals[state] {
            steps.push(arrival);
            state = arrival.from;
        }
        let mut text = Vec::new();
        for Arrival { class, call, .. } in steps.into_iter().rev() {
            text.push(class);
            let mut pending = Vec::from_iter(call);
            while let Some(state) = pending.pop() {
                let ShortestText { class, action, .. } = self.shortest[state];
                text.extend((action != Action::End).then_some(class));
                pending.extend(action.targets().rev());
            }
        }
        text
    }
}
