//! Fuzzy automata with empty edges, and the removal of those edges.
//!
//! An edge carries the events of the user's grammar that it stands for, so that a path can be
//! turned back into a derivation.

mod closure;
mod events;

pub use closure::{Closure, Reach};
pub use events::EventPool;
use fuzzy_ir::{Events, LabelId, RuleId};
use fuzzy_runtime::Penalty;

use crate::alphabet::SetId;

/// A state of an [`Automaton`].
pub type NodeId = u32;

/// A nondeterministic fuzzy automaton, whose edges may also call other automata.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// The edges that leave each state.
    pub edges: Vec<Vec<Edge>>,
}

/// A weighted transition.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// What it reads.
    pub step: Step,
    /// What it costs.
    pub penalty: Penalty,
    /// What happens when an empty edge is taken.
    pub events: Events,
    /// Where it leads.
    pub to: NodeId,
}

/// What an [`Edge`] reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing, if the next symbol is in the set.
    Empty(SetId),
    /// One symbol of the set, for this terminal of this rule.
    Read(SetId, LabelId, RuleId),
    /// A text of the procedure with this number, but not the empty one.
    Call(u32),
}

impl Edge {
    /// An edge that costs nothing and has no events.
    pub fn new(step: Step, to: NodeId) -> Self {
        Self { step, penalty: Penalty::NONE, events: Events::NONE, to }
    }

    /// An empty edge that always holds.
    pub fn empty(penalty: Penalty, events: Events, to: NodeId) -> Self {
        Self { step: Step::Empty(SetId::ALL), penalty, events, to }
    }
}

impl Automaton {
    /// Adds a state without edges.
    pub fn node(&mut self) -> NodeId {
        self.edges.push(Vec::new());
        self.edges.len() as NodeId - 1
    }

    /// The one edge that leaves `node`, if it is empty and always open.
    pub fn sole_edge(&self, node: NodeId) -> Option<Edge> {
        match self.edges[node as usize][..] {
            [edge @ Edge { step: Step::Empty(SetId::ALL), .. }] => Some(edge),
            _ => None,
        }
    }

    /// The empty edges alone, reversed.
    pub fn reversed(&self) -> Self {
        let mut reversed = Self { edges: vec![Vec::new(); self.edges.len()] };
        for (to, edges) in (0..).zip(&self.edges) {
            for edge in edges.iter().filter(|edge| matches!(edge.step, Step::Empty(_))) {
                reversed.add(edge.to, Edge { to, ..*edge });
            }
        }
        reversed
    }

    /// Adds an edge.
    pub fn add(&mut self, from: NodeId, edge: Edge) {
        self.edges[from as usize].push(edge);
    }
}
