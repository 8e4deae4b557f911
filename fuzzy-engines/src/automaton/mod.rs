//! Fuzzy automata for regular rules, after Stamenković and Ćirić, *Construction of fuzzy automata
//! from fuzzy regular expressions*.
//!
//! A rule is regular here if each recursion in it, repetition aside, is always at the start of
//! its alternatives or always at their end.

mod engine;
mod expression;
mod graph;

pub use engine::AutomatonEngine;

use std::fmt;

use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::RuleId;
use fuzzy_runtime::Degree;

use crate::write::Notation;
use crate::{Grid, Refusal};
use expression::Expression;
use graph::{Graph, Vertex};

/// Which automaton to make of a rule. Each is a factor of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Construction {
    /// The initial state, and a state for each terminal from left to right.
    Position,
    /// Positions that the same terminals and weights follow are merged.
    Follow,
    /// The factor by the greatest right-invariant crisp equivalence.
    Reduced,
}

/// A fuzzy automaton, to be looked at. It prints as a table of its transitions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FuzzyAutomaton {
    /// The states, of which the first is the initial one.
    pub states: Vec<State>,
}

/// A state of a [`FuzzyAutomaton`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The degree to which it is final; 0 if it is not.
    pub end: Degree,
    /// Its transitions, by target and then from the highest weight.
    pub edges: Vec<Edge>,
}

/// A transition of a [`FuzzyAutomaton`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// What it reads, in the syntax of a grammar.
    pub symbols: String,
    /// Its weight.
    pub weight: Degree,
    /// The index of the state that it leads to.
    pub to: usize,
}

/// The automaton of `start`, if that rule is regular.
pub fn construct(
    grammar: &Lowered,
    start: RuleId,
    construction: Construction,
) -> Result<FuzzyAutomaton, Refusal> {
    let (mut expression, graph) = position(grammar, start)?;
    let blocks = match construction {
        Construction::Position => graph.vertices.ids().collect(),
        Construction::Follow => expression.follow_blocks(),
        Construction::Reduced => graph.greatest_blocks(&mut expression.alphabet),
    };
    let graph = graph.factor(&blocks, &mut expression.alphabet);
    let (notation, algebra) = (Notation::new(grammar), graph.algebra);
    let state = |vertex: &Vertex| State {
        end: vertex.ends.first().map_or(Degree::ZERO, |end| algebra.degree(end.0)),
        edges: Vec::from_iter(vertex.transitions.iter().map(|edge| Edge {
            symbols: notation.class(&expression.alphabet.class(edge.symbols)),
            weight: algebra.degree(edge.penalty),
            to: edge.to.index(),
        })),
    };
    Ok(FuzzyAutomaton { states: graph.vertices.iter().map(state).collect() })
}

impl fmt::Display for FuzzyAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut grid = Grid::new(["state", "final", "reads", "weight", "to"]);
        for (number, state) in self.states.iter().enumerate() {
            let mut head = [number.to_string(), state.end.to_string()];
            let cells =
                |edge: &Edge| [edge.symbols.clone(), edge.weight.to_string(), edge.to.to_string()];
            let blank = state.edges.is_empty().then(Default::default);
            for cells in state.edges.iter().map(cells).chain(blank) {
                grid.rows.push(std::mem::take(&mut head).into_iter().chain(cells).collect());
            }
        }
        grid.fmt(f)
    }
}

/// The position automaton of `start`, and the automaton with empty edges that it was made from.
fn position(grammar: &Lowered, start: RuleId) -> Result<(Expression, Graph), Refusal> {
    let mut expression = Expression::new(grammar, start)?;
    let graph = Graph::position(&mut expression, grammar.flat.algebra)
        .ok_or_else(|| Refusal::too_large("automaton", &grammar.flat[start].name))?;
    Ok((expression, graph))
}
