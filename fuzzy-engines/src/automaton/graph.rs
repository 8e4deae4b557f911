//! Fuzzy automata without empty edges: the position automaton, and its factors.
//!
//! The position automaton is Glushkov's: it has a state for each terminal, and is made by removing
//! the empty edges of an [`Expression`]. A factor is its quotient by an equivalence on its states.

use fuzzy_compiler::alphabet::{Alphabet, SetId};
use fuzzy_compiler::automaton::{Closure, Step};
use fuzzy_compiler::hash::Map;
use fuzzy_compiler::reduce::{representatives, right_invariant};
use fuzzy_ir::Events;
use fuzzy_runtime::{Algebra, COUNT_BITS, IdVec, Penalty};

use super::expression::{Blocks, EXIT, Expression, VertexId};

/// The most edges that removing the empty ones may follow.
const MOST_WORK: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Transition {
    pub to: VertexId,
    pub penalty: Penalty,
    pub symbols: SetId,
    /// What happens before the symbol.
    pub events: Events,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Vertex {
    pub transitions: Vec<Transition>,
    /// The ways to end here.
    pub ends: Vec<(Penalty, Events)>,
}

/// An automaton without empty edges, which starts in [`VertexId::INITIAL`].
#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub algebra: Algebra,
    pub vertices: IdVec<VertexId, Vertex>,
}

impl Graph {
    /// The position automaton, by the paper's formula (39). Its transitions and ends are the best
    /// empty paths, each followed by a terminal or by the exit.
    pub fn position(expression: &mut Expression, algebra: Algebra) -> Option<Self> {
        let states = expression.states();
        let numbers: Map<_, _> = states.entries().map(|(id, &node)| (node, id)).collect();
        let Expression { automaton, alphabet, events, .. } = expression;
        let (mut closure, mut vertices) = (Closure::new(algebra.bound(0.0)), IdVec::new());
        for state in states {
            let mut vertex = Vertex::default();
            for path in closure.of(automaton, state, alphabet, events) {
                if path.node == EXIT && alphabet.and(path.guard, SetId::END) == SetId::END {
                    vertex.ends.push((path.penalty, path.events));
                }
                for edge in &automaton.edges[path.node] {
                    let Step::Read(class, ..) = edge.step else { continue };
                    let (to, symbols) = (numbers[&edge.to], alphabet.and(class, path.guard));
                    if symbols != SetId::EMPTY {
                        vertex.transitions.push(Transition {
                            to,
                            penalty: path.penalty,
                            symbols,
                            events: path.events,
                        });
                    }
                }
            }
            if closure.work > MOST_WORK {
                return None;
            }
            vertices.push(vertex);
        }
        Some(Self { algebra, vertices })
    }

    /// The factor automaton for a right-invariant equivalence, whose `blocks` are numbered in the
    /// order of their first states. It keeps degrees, but not derivations.
    pub fn factor(&self, blocks: &Blocks, alphabet: &mut Alphabet) -> Self {
        let firsts = representatives(blocks).into_iter();
        let vertices = firsts.map(|state| self.row(state, blocks, alphabet)).collect();
        Self { algebra: self.algebra, vertices }
    }

    /// The greatest right-invariant crisp equivalence.
    pub fn greatest_blocks(&self, alphabet: &mut Alphabet) -> Blocks {
        let targets = |vertex: &Vertex| vertex.transitions.iter().map(|edge| edge.to).collect();
        let successors = self.vertices.iter().map(targets).collect();
        right_invariant(&successors, |state, blocks| self.row(state, blocks, alphabet))
    }

    /// The degrees with which `state` ends, and leads to each block on each symbol. The result is
    /// canonical: two states with the same degrees have equal rows.
    fn row(&self, state: VertexId, blocks: &Blocks, alphabet: &mut Alphabet) -> Vertex {
        // This drops the part of a penalty that only breaks ties.
        let degree = |penalty: Penalty| match self.algebra {
            Algebra::Godel => Penalty { sum: 0, ..penalty },
            _ => Penalty { sum: penalty.sum >> COUNT_BITS << COUNT_BITS, ..penalty },
        };
        let Vertex { transitions, ends } = &self.vertices[state];
        let plain = |edge: &Transition| (blocks[edge.to], degree(edge.penalty), edge.symbols);
        let mut edges: Vec<_> = transitions.iter().map(plain).collect();
        edges.sort_unstable();
        let mut transitions = Vec::new();
        for to_block in edges.chunk_by(|a, b| a.0 == b.0) {
            let mut covered = SetId::EMPTY;
            for equal in to_block.chunk_by(|a, b| a.1 == b.1) {
                let better = covered;
                covered = equal.iter().fold(covered, |set, edge| alphabet.or(set, edge.2));
                let ((to, penalty, _), symbols) = (equal[0], alphabet.minus(covered, better));
                if symbols != SetId::EMPTY {
                    transitions.push(Transition { to, penalty, symbols, events: Events::NONE });
                }
            }
        }
        let end = ends.iter().map(|end| degree(end.0)).min();
        Vertex { transitions, ends: Vec::from_iter(end.map(|end| (end, Events::NONE))) }
    }
}
