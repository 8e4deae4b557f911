//! Sums a forest in a semiring, children first (Tendeau, *An Earley algorithm for generic attribute
//! augmented grammars and applications*).

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Mark, Role};
use fuzzy_runtime::Weight;

use super::cycle::{self, Term};
use super::graph::{Edge, ForestGraph, Run};
use super::semiring::{Alternative, Counting, CycleError, Inside, Obstacle, Semiring};
use super::{Count, Magnitude};

/// A forest with what is needed to speak of it in the user's terms.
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
    pub(crate) fn span(self, symbols: Range<usize>) -> Range<usize> {
        (self.place)(self.graph.offsets[symbols.start]..self.graph.offsets[symbols.end])
    }

    /// The span of the last symbol of `node`.
    pub(crate) fn last_symbol(self, node: u32) -> Range<usize> {
        let end = self.graph.symbols(node).end;
        self.span(end - 1..end)
    }

    fn mark(self, edge: Edge) -> Option<&'a Mark> {
        self.marks.get(self.graph.used(edge)?.mark?.0 as usize)
    }

    /// The alternative that `edge` ends over `span`, if the user knows of it.
    #[inline]
    pub(crate) fn alternative(self, edge: Edge, span: &Range<usize>) -> Option<Alternative<'a>> {
        let (used, mark) = (self.graph.used(edge)?, self.mark(edge)?);
        let index = (mark.role == Role::Node).then_some(used.index as usize);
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
        let finite = self.graph.cycles.is_empty().then(|| self.decorate(&Counting).ok());
        finite.flatten().unwrap_or(Count::INFINITE)
    }

    /// The sum of the products of the derivations' weights.
    pub fn inside(self) -> Magnitude {
        self.decorate(&Inside).unwrap_or(Magnitude::INFINITE)
    }

    /// The sum of the values of all derivations.
    pub fn decorate<S: Semiring + ?Sized>(self, semiring: &S) -> Result<S::Value, CycleError> {
        let graph = self.graph;
        let values = vec![semiring.zero(); graph.nodes.len()];
        let mut sums = Sums { forest: self, semiring, values, one: semiring.one() };
        // Values may grow along a list, and to keep them all would take quadratic memory. A dense
        // forest is short, and there counting the uses would cost more than it saves.
        let mut uses = (graph.order.len() / graph.offsets.len() < 256).then(|| graph.uses());
        for (nodes, is_cycle) in graph.parts() {
            if is_cycle {
                sums.solve(nodes)?;
            } else {
                sums.values[nodes[0] as usize] = sums.total(nodes[0]);
            }
            let Some(uses) = &mut uses else { continue };
            for child in nodes.iter().flat_map(|&node| graph.edges(node)).flat_map(Edge::children) {
                uses[child as usize] -= 1;
                if uses[child as usize] == 0 && child != graph.root {
                    sums.values[child as usize] = semiring.zero();
                }
            }
        }
        Ok(sums.values.swap_remove(graph.root as usize))
    }

    /// The user's rule that a cycle through `nodes` lies in.
    fn rule_around(self, nodes: &[u32]) -> &'a str {
        let graph = self.graph;
        let rule = |node: u32| graph.edges(node).find_map(|edge| self.mark(edge));
        let mut within = vec![false; graph.nodes.len()];
        nodes.iter().for_each(|&node| within[node as usize] = true);
        for &node in &graph.order {
            let mut children = graph.edges(node).flat_map(Edge::children);
            if within[node as usize] || children.any(|child| within[child as usize]) {
                within[node as usize] = true;
                if let Some(mark) = rule(node) {
                    return &mark.rule;
                }
            }
        }
        rule(graph.root).map_or("", |mark| &mark.rule)
    }
}

struct Sums<'a, S: Semiring + ?Sized> {
    forest: ForestView<'a, 'a>,
    semiring: &'a S,
    values: Vec<S::Value>,
    one: S::Value,
}

impl<S: Semiring + ?Sized> Sums<'_, S> {
    fn total(&self, node: u32) -> S::Value {
        let (graph, mut sum) = (self.forest.graph, self.semiring.zero());
        let span = self.forest.span(graph.symbols(node));
        for &run in graph.runs_of(node) {
            let weight =
                self.forest.alternative(run.first, &span).map(|a| self.semiring.weight(&a));
            match weight.filter(|weight| *weight != self.one) {
                None => self.add_run(&mut sum, run, node),
                Some(weight) => {
                    let mut part = self.semiring.zero();
                    self.add_run(&mut part, run, node);
                    self.semiring.add_product(&mut sum, &weight, &part);
                }
            }
        }
        sum
    }

    #[inline]
    fn add_run(&self, sum: &mut S::Value, Run { first, length }: Run, node: u32) {
        let values = |first: u32| match self.values.get(first as usize..) {
            Some(values) => &values[..length as usize],
            None => core::slice::from_ref(&self.one),
        };
        if first.right == Edge::TERMINAL {
            let terminal = self.semiring.terminal(self.forest.last_symbol(node));
            return self.semiring.add_product(sum, &values(first.left)[0], &terminal);
        }
        for (left, right) in values(first.left).iter().zip(values(first.right)) {
            self.semiring.add_product(sum, left, right);
        }
    }

    /// Finds the values of nodes that derive each other.
    fn solve(&mut self, nodes: &[u32]) -> Result<(), CycleError> {
        let (forest, semiring, graph) = (self.forest, self.semiring, self.forest.graph);
        let span = forest.span(graph.symbols(nodes[0]));
        // Prefixes go first: each has few terms, and eliminating it adds none.
        let mut nodes = nodes.to_vec();
        nodes.sort_by_key(|&node| graph.runs_of(node)[0].first.used != Edge::NONE);
        let mut unknowns: Vec<(u32, usize)> = nodes.iter().copied().zip(0..).collect();
        unknowns.sort_unstable();
        let unknown =
            |node| unknowns.binary_search_by_key(&node, |u| u.0).ok().map(|at| unknowns[at].1);
        let known = |node: u32| self.values.get(node as usize).unwrap_or(&self.one);
        let mut terms = Vec::new();
        for (of, &node) in nodes.iter().enumerate() {
            for run in graph.runs_of(node) {
                let ends = [Some(run.first), (run.length > 1).then(|| run.edge(run.length - 1))];
                for edge in ends.into_iter().flatten() {
                    let weight = || match forest.alternative(edge, &span) {
                        Some(alternative) => semiring.weight(&alternative),
                        None => semiring.one(),
                    };
                    let (factor, first, second) = match (unknown(edge.left), unknown(edge.right)) {
                        (None, None) => continue,
                        (None, Some(x)) => (semiring.mul(&weight(), known(edge.left)), x, None),
                        (Some(x), None) if *known(edge.right) == self.one => (weight(), x, None),
                        _ if !semiring.commutes() => {
                            return Err(self.refuse(&nodes, Obstacle::Order));
                        }
                        (Some(x), None) => (semiring.mul(&weight(), known(edge.right)), x, None),
                        (Some(x), second) => (weight(), x, second),
                    };
                    terms.push(Term { of, factor, first, second });
                }
            }
        }
        // The unknowns are still zero, so this sums just the edges that leave the cycle.
        let constants = nodes.iter().map(|&node| self.total(node)).collect();
        let solution = cycle::solve(semiring, &terms, constants);
        let solution = solution.map_err(|obstacle| self.refuse(&nodes, obstacle))?;
        nodes.iter().zip(solution).for_each(|(&node, value)| self.values[node as usize] = value);
        Ok(())
    }

    fn refuse(&self, nodes: &[u32], obstacle: Obstacle) -> CycleError {
        let span = self.forest.span(self.forest.graph.symbols(nodes[0]));
        CycleError { rule: self.forest.rule_around(nodes).into(), span, obstacle }
    }
}
