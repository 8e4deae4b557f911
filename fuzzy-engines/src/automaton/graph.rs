//! Fuzzy automata without empty edges: the position automaton, and its factors.

use fuzzy_compiler::alphabet::{Alphabet, SetId};
use fuzzy_compiler::automaton::{Closure, Step};
use fuzzy_compiler::hash::Map;
use fuzzy_compiler::reduce::right_invariant;
use fuzzy_ir::Events;
use fuzzy_runtime::{Algebra, COUNT_BITS, Penalty};

use super::expression::{EXIT, Expression};

/// The most edges that removing the empty ones may follow.
const MOST_WORK: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Transition {
    pub to: u32,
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

/// State 0 is the initial one.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub algebra: Algebra,
    pub vertices: Vec<Vertex>,
}

impl Graph {
    /// The paper's (39): the best empty paths, each followed by a terminal or by the exit.
    pub fn position(expression: &mut Expression, algebra: Algebra) -> Option<Self> {
        let states = expression.states();
        let numbers: Map<_, u32> = states.iter().copied().zip(0..).collect();
        let Expression { automaton, alphabet, events, .. } = expression;
        let (mut closure, mut vertices) = (Closure::new(algebra.bound(0.0)), Vec::new());
        for state in states {
            let mut vertex = Vertex::default();
            for way in closure.of(automaton, state, alphabet, events) {
                if way.node == EXIT && alphabet.and(way.guard, SetId::END) == SetId::END {
                    vertex.ends.push((way.penalty, way.events));
                }
                for edge in &automaton.edges[way.node as usize] {
                    let Step::Read(class, ..) = edge.step else { continue };
                    let (to, symbols) = (numbers[&edge.to], alphabet.and(class, way.guard));
                    if symbols != SetId::EMPTY {
                        vertex.transitions.push(Transition {
                            to,
                            penalty: way.penalty,
                            symbols,
                            events: way.events,
                        });
                    }
                }
            }
            (closure.work <= MOST_WORK).then_some(())?;
            vertices.push(vertex);
        }
        Some(Self { algebra, vertices })
    }

    /// The factor automaton for a right-invariant equivalence, whose `blocks` are numbered in the
    /// order of their first states. It keeps degrees, but not derivations.
    pub fn factor(&self, blocks: &[u32], alphabet: &mut Alphabet) -> Self {
        let mut vertices = Vec::new();
        for (state, &block) in blocks.iter().enumerate() {
            if block as usize == vertices.len() {
                vertices.push(self.row(state, blocks, alphabet));
            }
        }
        Self { algebra: self.algebra, vertices }
    }

    /// The greatest right-invariant crisp equivalence.
    pub fn greatest_blocks(&self, alphabet: &mut Alphabet) -> Vec<u32> {
        let targets = |vertex: &Vertex| vertex.transitions.iter().map(|edge| edge.to).collect();
        let successors: Vec<_> = self.vertices.iter().map(targets).collect();
        right_invariant(&successors, |state, blocks| self.row(state, blocks, alphabet))
    }

    /// The degree with which `state` ends, and leads to each block on each symbol, in a form that
    /// is equal for equal degrees.
    fn row(&self, state: usize, blocks: &[u32], alphabet: &mut Alphabet) -> Vertex {
        let degree = |penalty: Penalty| match self.algebra {
            Algebra::Godel => Penalty { sum: 0, ..penalty },
            _ => Penalty { sum: penalty.sum >> COUNT_BITS << COUNT_BITS, ..penalty },
        };
        let Vertex { transitions, ends } = &self.vertices[state];
        let plain =
            |edge: &Transition| (blocks[edge.to as usize], degree(edge.penalty), edge.symbols);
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
