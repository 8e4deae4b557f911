//! Lists the derivations of a forest from the best on, by the lazy k-best algorithm of Jiménez and
//! Marzal, *Computation of the N best parse trees for weighted and stochastic context-free
//! grammars*.
//!
//! A derivation of a node is an edge, with a *rank* for each child: 0 for the child's best
//! derivation, 1 for its second best, and so on. When the one with the ranks `[a, b]` has been
//! taken, `[a, b + 1]` becomes a candidate, and so does `[a + 1, 0]` if `b` is 0. Each pair of
//! ranks thus becomes a candidate exactly once.
//!
//! A node's next derivation needs only the successors of parts of its last one. Those parts are
//! smaller than the whole, so the search ends even if the forest has cycles.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_ir::{Derivation, Found, Span};
use fuzzy_runtime::{Cost, ErrorKind, IdVec, Meter, Penalty};

use super::graph::{Edge, ForestGraph, NodeId, UsedId};
use crate::cost::{INFINITE, Objective, charge};

/// A derivation of a node: an edge, and the ranks of the derivations of its two children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct RankedEdge {
    cost: Cost,
    ranks: [u32; 2],
    edge: Edge,
}

/// The derivations of a node after its best.
#[derive(Debug, Default)]
struct RunnersUp {
    /// The derivations with the ranks 1, 2 and so on.
    found: Vec<RankedEdge>,
    candidates: BinaryHeap<Reverse<RankedEdge>>,
    /// Whether `found` has all that there are.
    exhausted: bool,
}

/// The derivations that stay within one level, in the order of their costs.
#[derive(Debug)]
struct KBest<'a> {
    graph: &'a ForestGraph,
    objective: Objective,
    alternative_costs: IdVec<UsedId, Cost>,
    best_costs: IdVec<NodeId, Cost>,
    best_edges: IdVec<NodeId, Edge>,
    runners_up: BTreeMap<NodeId, RunnersUp>,
}

impl<'a> KBest<'a> {
    /// Finds the best derivation of each node by the Viterbi algorithm. On a cycle it repeats until
    /// nothing improves, as the Bellman-Ford algorithm does.
    fn new(graph: &'a ForestGraph, objective: Objective, max_level: u64) -> Self {
        let costs = graph.used.iter().map(|used| objective.cost(used.penalty, max_level));
        let no_edge = Edge { used: UsedId::NONE, left: NodeId::NONE, right: NodeId::NONE };
        let mut this = Self {
            graph,
            objective,
            alternative_costs: costs.collect(),
            best_costs: IdVec::filled(graph.nodes.len(), INFINITE),
            best_edges: IdVec::filled(graph.nodes.len(), no_edge),
            runners_up: BTreeMap::new(),
        };
        for (nodes, is_cycle) in graph.components() {
            loop {
                let mut improved = false;
                nodes.iter().rev().for_each(|&node| improved |= this.relax(node));
                if !(improved && is_cycle) {
                    break;
                }
            }
        }
        this
    }

    /// Tries each edge of `node`, and tells whether one gave it a strictly better derivation.
    fn relax(&mut self, node: NodeId) -> bool {
        let before = self.best_costs[node];
        self.graph.edges(node).for_each(|edge| {
            let cost = self.best_cost_by(edge);
            if cost < self.best_costs[node] {
                self.best_costs[node] = cost;
                self.best_edges[node] = edge;
            }
        });
        self.best_costs[node] < before
    }

    /// The cost of `edge` with the best derivations of its children.
    #[inline]
    fn best_cost_by(&self, edge: Edge) -> Cost {
        let best = |child: NodeId| self.best_costs.get(child).copied().unwrap_or(0);
        self.cost_by(edge, best(edge.left), best(edge.right))
    }

    /// The cost of `edge` if its children have these costs.
    #[inline]
    fn cost_by(&self, edge: Edge, left: Cost, right: Cost) -> Cost {
        let own = self.alternative_costs.get(edge.used).copied().unwrap_or(0);
        self.objective.combine(own, self.objective.combine(left, right))
    }

    /// The derivation of `node` with this rank, if it has been found. A sentinel has none.
    fn get(&self, node: NodeId, rank: u32) -> Option<RankedEdge> {
        if rank > 0 {
            return self.runners_up.get(&node)?.found.get(rank as usize - 1).copied();
        }
        let cost = *self.best_costs.get(node)?;
        (cost != INFINITE).then(|| RankedEdge { cost, ranks: [0; 2], edge: self.best_edges[node] })
    }

    /// Whether `node` may have a derivation with this rank that has not been looked for.
    fn is_unexplored(&self, node: NodeId, rank: u32) -> bool {
        let lacks_it = |known: &RunnersUp| !known.exhausted && known.found.len() < rank as usize;
        node.is_node() && rank > 0 && self.runners_up.get(&node).is_none_or(lacks_it)
    }

    /// Looks for the derivation of the root with this rank. All before it must have been found.
    fn find(&mut self, rank: u32) -> Option<RankedEdge> {
        let mut stack = vec![(self.graph.root, rank)];
        while let Some(&(node, rank)) = stack.last() {
            if !self.is_unexplored(node, rank) {
                stack.pop();
                continue;
            }
            let last = self.get(node, rank - 1)?;
            let RankedEdge { edge, ranks: [left, right], .. } = last;
            if self.is_unexplored(edge.right, right + 1) {
                stack.push((edge.right, right + 1));
            } else if right == 0 && self.is_unexplored(edge.left, left + 1) {
                stack.push((edge.left, left + 1));
            } else {
                self.find_next(node, last);
            }
        }
        self.get(self.graph.root, rank)
    }

    /// Finds the derivation of `node` that comes after `last`. What it needs of the children must
    /// have been looked for.
    fn find_next(&mut self, node: NodeId, last: RankedEdge) {
        let RankedEdge { edge, ranks: [left, right], .. } = last;
        let cost = |child: NodeId, rank: u32| match child.is_node() {
            true => self.get(child, rank).map(|derivation| derivation.cost),
            false => (rank == 0).then_some(0),
        };
        let with_ranks = |ranks: [u32; 2]| {
            let cost = self.cost_by(edge, cost(edge.left, ranks[0])?, cost(edge.right, ranks[1])?);
            Some(RankedEdge { cost, ranks, edge })
        };
        let mut candidates = Vec::from_iter(with_ranks([left, right + 1]));
        if right == 0 {
            candidates.extend(with_ranks([left + 1, 0]));
        }
        if !self.runners_up.contains_key(&node) {
            // The other edges become candidates now. A node may have the best edge twice, for two
            // derivations, so only its first occurrence is skipped.
            let mut best = Some(edge);
            for edge in self.graph.edges(node) {
                if best == Some(edge) {
                    best = None;
                } else {
                    let cost = self.best_cost_by(edge);
                    candidates.push(RankedEdge { cost, ranks: [0; 2], edge });
                }
            }
        }
        let known = self.runners_up.entry(node).or_default();
        let finite = candidates.into_iter().filter(|candidate| candidate.cost != INFINITE);
        known.candidates.extend(finite.map(Reverse));
        match known.candidates.pop() {
            Some(Reverse(next)) => known.found.push(next),
            None => known.exhausted = true,
        }
    }

    /// Writes out the derivation of the root with this rank, in preorder.
    fn derivation(&self, rank: u32, meter: &mut Meter) -> Result<Found<Derivation>, ErrorKind> {
        /// A part of the derivation that has yet to be written.
        enum Pending {
            /// The derivation of a node that has this rank.
            Node(NodeId, u32),
            /// The end of the descendants of the span at this position.
            Close(usize),
        }
        let (graph, mut penalty, mut spans) = (self.graph, Penalty::NONE, Vec::<Span>::new());
        let mut stack = vec![Pending::Node(graph.root, rank)];
        while let Some(pending) = stack.pop() {
            charge(meter, 2, size_of_val(&*spans))?;
            match pending {
                Pending::Close(position) => {
                    spans[position].descendants = fuzzy_runtime::narrow(spans.len() - position - 1)
                }
                Pending::Node(node, rank) => {
                    let Some(RankedEdge { edge, ranks, .. }) = self.get(node, rank) else {
                        continue;
                    };
                    let used = graph.used(edge);
                    penalty = used.map_or(penalty, |used| penalty.and(used.penalty));
                    if let Some(mark) = used.and_then(|used| used.mark) {
                        let columns = graph.columns(node);
                        let (start, end) =
                            (graph.offsets[columns.start], graph.offsets[columns.end]);
                        stack.push(Pending::Close(spans.len()));
                        spans.push(Span { mark, start, end, descendants: 0 });
                    }
                    stack.push(Pending::Node(edge.right, ranks[1]));
                    stack.push(Pending::Node(edge.left, ranks[0]));
                }
            }
        }
        Ok(Found::exact(penalty, Derivation(spans)))
    }
}

/// All derivations of a forest in the order of their penalties: by level, and then by sum. There
/// may be infinitely many.
#[derive(Debug)]
struct Ranking<'a> {
    graph: &'a ForestGraph,
    /// The levels that are left, with the current one last. Only `Godel` has more than one.
    levels: Vec<u64>,
    /// The search within the current level, once it has begun.
    current: Option<KBest<'a>>,
    next_rank: u32,
}

impl ForestGraph {
    /// The best derivation.
    pub fn first(&self, meter: &mut Meter) -> Result<Found<Derivation>, ErrorKind> {
        meter.spend(30 * self.runs.len() as u64)?;
        self.ranking().next(meter)?.ok_or(ErrorKind::NoMatch)
    }

    /// The derivations, from the best on. Each is charged to its own copy of `meter`, and the list
    /// ends before the first that is too large for that.
    pub fn ranked(&self, meter: Meter) -> impl Iterator<Item = Found<Derivation>> {
        let mut ranking = self.ranking();
        core::iter::from_fn(move || ranking.next(&mut meter.clone()).ok()?).fuse()
    }

    fn ranking(&self) -> Ranking<'_> {
        let mut levels: Vec<_> = self.used.iter().map(|used| used.penalty.level).collect();
        levels.sort_unstable_by_key(|&level| Reverse(level));
        levels.dedup();
        if levels.len() > 1 {
            let best = KBest::new(self, Objective::Level, u64::MAX).best_costs[self.root];
            let lowest = Objective::Level.penalty(best).level;
            levels.retain(|&level| level >= lowest);
        }
        Ranking { graph: self, levels, current: None, next_rank: 0 }
    }
}

impl Ranking<'_> {
    /// The next derivation. Empty rules can make it exponentially larger than its forest, so
    /// writing it out is charged to `meter`.
    fn next(&mut self, meter: &mut Meter) -> Result<Option<Found<Derivation>>, ErrorKind> {
        while let Some(&level) = self.levels.last() {
            let current =
                self.current.get_or_insert_with(|| KBest::new(self.graph, Objective::Sum, level));
            if current.find(self.next_rank).is_none() {
                self.levels.pop();
                (self.current, self.next_rank) = (None, 0);
                continue;
            }
            let found = current.derivation(self.next_rank, meter)?;
            self.next_rank += 1;
            // A derivation on a lower level has already been given, when that was the current one.
            if found.penalty.level == level {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
