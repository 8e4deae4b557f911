//! The removal of empty edges: all that can be done from one node, found through its ε-closure.

use fuzzy_ir::{Events, LabelId, RuleId};
use fuzzy_runtime::Penalty;

use super::dominance::Effect;
use super::network::Network;
use super::{End, TooLarge};
use crate::alphabet::SetId;
use crate::automaton::{EmptyPath, NodeId, ProcedureId, Step};
use crate::hash::Set;

/// A path that reads one symbol. Its fields are those of the [`Rule`](super::Rule) that it becomes.
#[derive(Clone, Copy)]
pub(super) struct Read {
    pub class: SetId,
    pub penalty: Penalty,
    pub before: Events,
    pub after: Events,
    pub label: LabelId,
    pub origin: RuleId,
    pub to: NodeId,
}

impl Read {
    /// What its rule does. The rule is a call if there is a node to `resume` in afterwards.
    pub fn effect(self, resume: Option<NodeId>) -> Effect {
        let Self { class, penalty, to, .. } = self;
        Effect { class, penalty, callee: resume.map(|_| to), next: resume.unwrap_or(to) }
    }
}

/// A path along empty edges, followed by a call.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub path: EmptyPath,
    pub callee: ProcedureId,
    /// The node in which the caller resumes.
    pub to: NodeId,
}

/// What can be done from a node, after any empty edges.
#[derive(Clone, Default)]
pub(super) struct Moves {
    pub reads: Vec<Read>,
    pub calls: Vec<Call>,
    pub ends: Vec<End>,
}

impl Network {
    /// The moves from `node`. A path to one of the `finals` is an end.
    pub fn moves(&mut self, node: NodeId, finals: &Set<NodeId>) -> Result<Moves, TooLarge> {
        let paths = self.closure_of(node)?;
        let mut moves = Moves::default();
        for path in paths {
            let EmptyPath { node, guard, penalty, events } = path;
            let edges = &self.automaton.edges[node];
            if edges.is_empty() && finals.contains(&node) {
                moves.ends.push(End { guard, penalty, events });
            }
            for edge in edges {
                match edge.step {
                    Step::Empty(_) => {}
                    Step::Call(callee) => moves.calls.push(Call { path, callee, to: edge.to }),
                    Step::Read(class, label, origin) => moves.reads.push(Read {
                        class: self.alphabet.and(class, guard),
                        penalty,
                        before: events,
                        after: Events::NONE,
                        label,
                        origin,
                        to: edge.to,
                    }),
                }
            }
        }
        Ok(moves)
    }

    /// Extends `read` along the empty edges that must follow it, so that more reads share a target.
    ///
    /// Such edges have no cycle, since a path leads from every node to the end of its goal.
    pub fn extend(&mut self, mut read: Read) -> Read {
        while let Some(edge) = self.automaton.sole_edge(read.to) {
            read.after = self.events.join(read.after, edge.events);
            (read.penalty, read.to) = (read.penalty.and(edge.penalty), edge.to);
            self.closure.work += 1;
        }
        read
    }
}
