//! Weighted nondeterministic automata with empty edges (ε-transitions), and their ε-closures.
//!
//! An edge carries the events of the user's grammar that it stands for, so that a path can be
//! turned back into a derivation. The states are called nodes here, to tell them from the states of
//! the determinized form that is made from them.

mod closure;
mod events;

pub use closure::{Closure, EmptyPath};
pub use events::EventPool;
use fuzzy_ir::{Events, LabelId, RuleId};
use fuzzy_runtime::{IdVec, Penalty, id};

use crate::alphabet::SetId;

id! {
    /// A state of an [`Automaton`].
    pub struct NodeId;
    /// A part of an [`Automaton`] that edges can call, with one entry and one exit.
    pub struct ProcedureId;
}

/// A nondeterministic fuzzy automaton, whose edges may also call procedures.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// The edges that leave each node.
    pub edges: IdVec<NodeId, Vec<Edge>>,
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
    /// It reads nothing, and can be taken if the next symbol is in the set, its guard.
    Empty(SetId),
    /// It reads one symbol of the set, for this terminal of this rule.
    Read(SetId, LabelId, RuleId),
    /// It reads a text that the procedure accepts, but not the empty one.
    Call(ProcedureId),
}

impl Edge {
    /// An edge that costs nothing and has no events.
    pub fn new(step: Step, to: NodeId) -> Self {
        Self { step, penalty: Penalty::NONE, events: Events::NONE, to }
    }

    /// An empty edge without a guard.
    pub fn empty(penalty: Penalty, events: Events, to: NodeId) -> Self {
        Self { step: Step::Empty(SetId::ALL), penalty, events, to }
    }
}

impl Automaton {
    /// Adds a node without edges.
    pub fn add_node(&mut self) -> NodeId {
        self.edges.push(Vec::new())
    }

    /// The one edge that leaves `node`, if there is only one, and it is empty and has no guard.
    pub fn sole_edge(&self, node: NodeId) -> Option<Edge> {
        match self.edges[node][..] {
            [edge @ Edge { step: Step::Empty(SetId::ALL), .. }] => Some(edge),
            _ => None,
        }
    }

    /// Adds an edge.
    pub fn add(&mut self, from: NodeId, edge: Edge) {
        self.edges[from].push(edge);
    }
}
