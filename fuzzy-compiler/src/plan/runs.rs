//! Finds the moves of a machine that can read an unbounded run of one symbol. The report of a
//! conflict uses that to tell a run of white space from a single blank.
//!
//! The moves of correct input on that symbol form a graph. Each state has a node for being in it,
//! and one for having ended there, which leads on to every caller. A move reads a run if it can
//! reach a cycle that reads, which the strongly connected components show. In
//! `date (' ' time)? ' '*` only one of the two ways to read a blank does, and in `' '* ' '*` both
//! do.

use fuzzy_ir::components;
use fuzzy_runtime::{Action, StateId};

use super::{Machine, Transition};
use crate::alphabet::AtomId;
use crate::hash::Set;

/// The moves of a machine on one atom of its alphabet.
pub(super) struct RunGraph<'a> {
    machine: &'a Machine,
    atom: AtomId,
    /// For each node, its successors, and whether the step to each reads the symbol.
    edges: Vec<Vec<(usize, bool)>>,
    /// For each node, whether any number of the symbol can be read from there.
    endless: Vec<bool>,
}

/// The node for being in `state`.
fn within(state: StateId) -> usize {
    2 * state.index()
}

/// The node for having ended in `state`.
fn ended(state: StateId) -> usize {
    2 * state.index() + 1
}

/// The node that a move of `state` leads to, and whether it reads the symbol.
fn edge(state: StateId, transition: &Transition) -> (usize, bool) {
    match transition.action {
        Action::End => (ended(state), false),
        Action::Jump(target) | Action::Call(target, _) => (within(target), true),
    }
}

impl<'a> RunGraph<'a> {
    pub fn new(machine: &'a Machine, atom: AtomId) -> Self {
        let count = 2 * machine.states.len();
        let mut graph =
            Self { machine, atom, edges: vec![Vec::new(); count], endless: vec![false; count] };
        for (state, subset) in machine.states.entries() {
            for transition in &subset.moves {
                if graph.takes(transition) {
                    graph.edges[within(state)].push(edge(state, transition));
                }
                if let Action::Call(callee, next) = transition.action {
                    graph.edges[ended(callee)].push((within(next), false));
                }
                if let Action::Jump(next) | Action::Call(_, next) = transition.action {
                    graph.edges[ended(next)].push((ended(state), false));
                }
            }
        }
        let successors = |node: usize| graph.edges[node].iter().map(|&(to, _)| to);
        let mut settled = vec![false; count];
        // A component comes after those that it leads to, so a successor that is not yet settled
        // lies in the same component.
        for component in components(count, 0..count, successors) {
            let mut steps = component.iter().flat_map(|&node| &graph.edges[node]);
            let endless =
                steps.any(|&(to, reads)| if settled[to] { graph.endless[to] } else { reads });
            for node in component {
                (settled[node], graph.endless[node]) = (true, endless);
            }
        }
        graph
    }

    /// Whether this move of `state` can go on to read any number of the symbol.
    pub fn reads_run(&self, state: StateId, transition: &Transition) -> bool {
        self.takes(transition) && self.endless[edge(state, transition).0]
    }

    /// The moves, each with its state, that can read the symbol once `state` has ended.
    pub fn followers(&self, state: StateId) -> Vec<(StateId, &'a Transition)> {
        let (mut followers, mut seen) = (Vec::new(), Set::default());
        let mut pending = vec![ended(state)];
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            pending.extend(self.edges[node].iter().filter(|(_, reads)| !reads).map(|&(to, _)| to));
            let state = StateId::new(node / 2);
            if node == within(state) {
                let moves = self.machine.states[state].moves.iter();
                let readers = moves.filter(|t| self.takes(t) && edge(state, t).1);
                followers.extend(readers.map(|transition| (state, transition)));
            }
        }
        followers
    }

    /// Whether `transition` applies to the atom and makes no mistake.
    fn takes(&self, transition: &Transition) -> bool {
        transition.penalty.sum == 0 && self.machine.form.alphabet.holds(transition.class, self.atom)
    }
}
