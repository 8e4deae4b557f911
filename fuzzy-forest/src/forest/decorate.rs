//! Sums a forest in a semiring by the inside algorithm, children first. Tendeau calls this
//! decorating it (*An Earley algorithm for generic attribute augmented grammars and applications*).
//!
//! The value of a node is the sum, over its edges, of the weight of the edge's alternative times
//! the values of its two children. For the nodes of a cycle that is a system of equations, which
//! [`cycle`] solves.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Mark, Role};
use fuzzy_runtime::{AsIndex, IdVec, Weight};

use super::cycle::{self, Term};
use super::graph::{Edge, EdgeRun, ForestGraph, NodeId, UsedId};
use super::semiring::{Alternative, Counting, CycleError, Inside, Obstacle, Semiring};
use super::{Count, Magnitude};

/// A forest, with what is needed to describe it by the user's rules and the spans of their input.
#[derive(Clone, Copy)]
pub struct ForestView<'a, 'p> {
    /// The forest.
    pub graph: &'a ForestGraph,
    /// The marks of its grammar.
    pub marks: &'a [Mark],
    /// Turns offsets in the symbols into a span of the input.
    pub place: &'p dyn Fn(Range<usize>) -> Range<usize>,
}

impl<'a> ForestView<'a, '_> {
    /// The span of `node` in the input.
    pub(crate) fn span(self, node: NodeId) -> Range<usize> {
        let Range { start, end } = self.graph.columns(node);
        (self.place)(self.graph.offsets[start]..self.graph.offsets[end])
    }

    /// The span in the input of the last symbol of `node`.
    pub(crate) fn last_symbol(self, node: NodeId) -> Range<usize> {
        let end = self.graph.columns(node).end;
        (self.place)(self.graph.offsets[end.previous()]..self.graph.offsets[end])
    }

    fn mark(self, edge: Edge) -> Option<&'a Mark> {
        self.marks.get(self.graph.used(edge)?.mark?.index())
    }

    /// The alternative that `edge` completes over `span`, if users are shown it. They are shown the
    /// alternatives of their own rules, and any other that has a weight below 1.
    #[inline]
    pub(crate) fn alternative(self, edge: Edge, span: &Range<usize>) -> Option<Alternative<'a>> {
        let (used, mark) = (self.graph.used(edge)?, self.mark(edge)?);
        let index = (mark.role == Role::Node).then_some(used.position.index());
        (index.is_some() || used.weight != Weight::ONE).then(|| Alternative {
            rule: &mark.rule,
            index,
            weight: used.weight.get(),
            message: &mark.message,
            span: span.clone(),
        })
    }

    /// The number of derivations.
    pub fn count(self) -> Count {
        if !self.graph.cycles.is_empty() {
            return Count::INFINITE;
        }
        self.decorate(&Counting).unwrap_or(Count::INFINITE)
    }

    /// The sum over all derivations of the product of their weights.
    pub fn inside(self) -> Magnitude {
        self.decorate(&Inside).unwrap_or(Magnitude::INFINITE)
    }

    /// The sum of the values of all derivations.
    pub fn decorate<S: Semiring + ?Sized>(self, semiring: &S) -> Result<S::Value, CycleError> {
        let graph = self.graph;
        let values = IdVec::filled(graph.nodes.len(), semiring.zero());
        let mut sums = NodeSums { forest: self, semiring, values, one: semiring.one() };
        // Values may get larger along a list, and keeping them all would take quadratic memory. So
        // each is dropped after its last use. A forest with many nodes in each column has a short
        // input, and there counting the uses would cost more than it saves.
        let is_sparse = graph.order.len() / graph.offsets.len() < 256;
        let mut uses_left = is_sparse.then(|| graph.in_degrees());
        for (nodes, is_cycle) in graph.components() {
            if is_cycle {
                sums.solve_cycle(nodes)?;
            } else {
                sums.values[nodes[0]] = sums.sum_edges(nodes[0]);
            }
            let Some(uses_left) = &mut uses_left else { continue };
            for child in nodes.iter().flat_map(|&node| graph.edges(node)).flat_map(Edge::children) {
                uses_left[child] -= 1;
                if uses_left[child] == 0 && child != graph.root {
                    sums.values[child] = semiring.zero();
                }
            }
        }
        Ok(sums.values.into_vec().swap_remove(graph.root.index()))
    }

    /// The name of the user's rule that a cycle through `nodes` lies in. That is the rule of the
    /// first marked node among them and their ancestors.
    fn enclosing_rule(self, nodes: &[NodeId]) -> &'a str {
        let graph = self.graph;
        let mark = |node: NodeId| graph.edges(node).find_map(|edge| self.mark(edge));
        let mut reaches_cycle = IdVec::<NodeId, _>::filled(graph.nodes.len(), false);
        nodes.iter().for_each(|&node| reaches_cycle[node] = true);
        for &node in &graph.order {
            let mut children = graph.edges(node).flat_map(Edge::children);
            if reaches_cycle[node] || children.any(|child| reaches_cycle[child]) {
                reaches_cycle[node] = true;
                if let Some(mark) = mark(node) {
                    return &mark.rule;
                }
            }
        }
        mark(graph.root).map_or("", |mark| &mark.rule)
    }
}

/// The values of the nodes in one semiring. A node that has not been summed yet has zero.
struct NodeSums<'a, S: Semiring + ?Sized> {
    forest: ForestView<'a, 'a>,
    semiring: &'a S,
    values: IdVec<NodeId, S::Value>,
    one: S::Value,
}

impl<S: Semiring + ?Sized> NodeSums<'_, S> {
    /// The value of `node`, given the present values of its children.
    fn sum_edges(&self, node: NodeId) -> S::Value {
        let (graph, mut sum) = (self.forest.graph, self.semiring.zero());
        let span = self.forest.span(node);
        for &run in graph.runs_of(node) {
            let alternative = self.forest.alternative(run.first, &span);
            let weight = alternative.map(|alternative| self.semiring.weight(&alternative));
            match weight.filter(|weight| *weight != self.one) {
                None => self.add_run(&mut sum, run, node),
                Some(weight) => {
                    let mut unweighted = self.semiring.zero();
                    self.add_run(&mut unweighted, run, node);
                    self.semiring.add_product(&mut sum, &weight, &unweighted);
                }
            }
        }
        sum
    }

    /// Adds to `sum` the product of the two children of each edge in a run of `node`.
    #[inline]
    fn add_run(&self, sum: &mut S::Value, EdgeRun { first, length }: EdgeRun, node: NodeId) {
        let all: &[S::Value] = &self.values;
        // A sentinel counts as one, and occurs only in a run of one edge.
        let values = |first: NodeId| match all.get(first.index()..) {
            Some(values) => &values[..length as usize],
            None => core::slice::from_ref(&self.one),
        };
        if first.right == NodeId::TERMINAL {
            let terminal = self.semiring.terminal(self.forest.last_symbol(node));
            return self.semiring.add_product(sum, &values(first.left)[0], &terminal);
        }
        for (left, right) in values(first.left).iter().zip(values(first.right)) {
            self.semiring.add_product(sum, left, right);
        }
    }

    /// Finds the values of `nodes`, which derive each other.
    fn solve_cycle(&mut self, nodes: &[NodeId]) -> Result<(), CycleError> {
        let graph = self.forest.graph;
        // Prefixes go first: each has few terms, and eliminating it adds none.
        let mut nodes = nodes.to_vec();
        nodes.sort_by_key(|&node| graph.runs_of(node)[0].first.used != UsedId::NONE);
        let solution = self.cycle_terms(&nodes).and_then(|terms| {
            // The unknowns are still zero, so this sums just the edges that leave the cycle.
            let constants = nodes.iter().map(|&node| self.sum_edges(node)).collect();
            cycle::solve(self.semiring, &terms, constants)
        });
        let solution = solution.map_err(|obstacle| CycleError {
            span: self.forest.span(nodes[0]),
            rule: self.forest.enclosing_rule(&nodes).into(),
            obstacle,
        })?;
        nodes.iter().zip(solution).for_each(|(&node, value)| self.values[node] = value);
        Ok(())
    }

    /// A term for each edge that stays within the cycle. Unknown `n` is the value of `nodes[n]`.
    fn cycle_terms(&self, nodes: &[NodeId]) -> Result<Vec<Term<S::Value>>, Obstacle> {
        let (forest, semiring) = (self.forest, self.semiring);
        let span = forest.span(nodes[0]);
        let mut unknowns: Vec<(NodeId, usize)> = nodes.iter().copied().zip(0..).collect();
        unknowns.sort_unstable();
        let unknown = |node: NodeId| {
            let found = unknowns.binary_search_by_key(&node, |&(node, _)| node);
            found.ok().map(|at| unknowns[at].1)
        };
        let known = |node: NodeId| self.values.get(node).unwrap_or(&self.one);
        let mut terms = Vec::new();
        for (equation, &node) in nodes.iter().enumerate() {
            for run in forest.graph.runs_of(node) {
                // Only the ends of a run can have a child with the same span as the node.
                let ends = [Some(run.first), (run.length > 1).then(|| run.last())];
                for edge in ends.into_iter().flatten() {
                    let weight = || match forest.alternative(edge, &span) {
                        Some(alternative) => semiring.weight(&alternative),
                        None => semiring.one(),
                    };
                    // A factor must stand to the left of its unknowns. Moving one there from the
                    // right, or solving for two unknowns, needs a product that commutes.
                    let (factor, first, second) = match (unknown(edge.left), unknown(edge.right)) {
                        (None, None) => continue,
                        (None, Some(x)) => (semiring.mul(&weight(), known(edge.left)), x, None),
                        (Some(x), None) if *known(edge.right) == self.one => (weight(), x, None),
                        _ if !semiring.commutes() => return Err(Obstacle::Order),
                        (Some(x), None) => (semiring.mul(&weight(), known(edge.right)), x, None),
                        (Some(x), second) => (weight(), x, second),
                    };
                    terms.push(Term { equation, factor, first, second });
                }
            }
        }
        Ok(terms)
    }
}
