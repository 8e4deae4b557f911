//! The derivations of a forest from the best on, found lazily (Jiménez and Marzal, *Computation of
//! the N best parse trees for weighted and stochastic context-free grammars*).
//!
//! A node's next derivation needs only the next after parts of its last, and those are smaller, so
//! cycles do no harm.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_ir::{Derivation, Found, Span};
use fuzzy_runtime::{Cost, ErrorKind, Meter, Penalty};

use super::graph::{Edge, ForestGraph};
use crate::cost::{Join, NEVER, NONE, charge};

/// A derivation of a node: an edge, and the ranks of the derivations of its two children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    cost: Cost,
    ranks: [u32; 2],
    edge: Edge,
}

/// The derivations of a node after its best.
#[derive(Debug, Default)]
struct Further {
    found: Vec<Way>,
    candidates: BinaryHeap<Reverse<Way>>,
    exhausted: bool,
}

/// The derivations within one level, by their costs.
#[derive(Debug)]
struct Ranks<'a> {
    graph: &'a ForestGraph,
    join: Join,
    /// The cost of each used alternative.
    own: Vec<Cost>,
    costs: Vec<Cost>,
    edges: Vec<Edge>,
    further: BTreeMap<u32, Further>,
}

impl<'a> Ranks<'a> {
    fn new(graph: &'a ForestGraph, join: Join, cap: u64) -> Self {
        let own = graph.used.iter().map(|used| join.cost(used.penalty, cap)).collect();
        let edges = vec![Edge { used: NONE, left: NONE, right: NONE }; graph.nodes.len()];
        let costs = vec![NEVER; graph.nodes.len()];
        let mut ranks = Self { graph, join, own, costs, edges, further: BTreeMap::new() };
        for (nodes, is_cycle) in graph.parts() {
            while nodes.iter().rev().filter(|&&node| ranks.improve(node)).count() > 0 && is_cycle {}
        }
        ranks
    }

    /// Whether some edge gave `node` a strictly better derivation.
    fn improve(&mut self, node: u32) -> bool {
        let before = self.costs[node as usize];
        self.graph.edges(node).for_each(|edge| {
            let cost = self.first_cost(edge);
            if cost < self.costs[node as usize] {
                (self.costs[node as usize], self.edges[node as usize]) = (cost, edge);
            }
        });
        self.costs[node as usize] < before
    }

    #[inline]
    fn first_cost(&self, edge: Edge) -> Cost {
        let cost = |costs: &[Cost], index: u32| costs.get(index as usize).copied().unwrap_or(0);
        let children = self.join.of(cost(&self.costs, edge.left), cost(&self.costs, edge.right));
        self.join.of(cost(&self.own, edge.used), children)
    }

    /// The derivation of `node` with this rank, if it has been found.
    fn way(&self, node: u32, rank: u32) -> Option<Way> {
        match rank.checked_sub(1) {
            None => {
                let (cost, edge) = (*self.costs.get(node as usize)?, self.edges[node as usize]);
                (cost != NEVER).then_some(Way { cost, ranks: [0; 2], edge })
            }
            Some(index) => self.further.get(&node)?.found.get(index as usize).copied(),
        }
    }

    /// Whether `node` may have a derivation with this rank that has not been looked for.
    fn is_open(&self, node: u32, rank: u32) -> bool {
        let is_open = |further: &Further| !further.exhausted && further.found.len() < rank as usize;
        node < Edge::TERMINAL && rank > 0 && self.further.get(&node).is_none_or(is_open)
    }

    /// Looks for the derivation of the root with this rank. All before it have been found.
    fn find(&mut self, rank: u32) -> Option<Way> {
        let mut path = vec![(self.graph.root, rank)];
        while let Some(&(node, rank)) = path.last() {
            if !self.is_open(node, rank) {
                path.pop();
                continue;
            }
            let Way { edge, ranks: [a, b], .. } = self.way(node, rank - 1)?;
            // Each pair of ranks follows just one other.
            let next = [Some((edge.right, b + 1)), (b == 0).then_some((edge.left, a + 1))];
            match next.into_iter().flatten().find(|&(child, rank)| self.is_open(child, rank)) {
                Some(child) => path.push(child),
                None => {
                    self.advance(node, edge, [Some([a, b + 1]), (b == 0).then_some([a + 1, 0])])
                }
            }
        }
        self.way(self.graph.root, rank)
    }

    /// Finds the next derivation of `node`, whose last went by `edge` and has these successors.
    fn advance(&mut self, node: u32, edge: Edge, successors: [Option<[u32; 2]>; 2]) {
        let cost = |child: u32, rank: u32| match child < Edge::TERMINAL {
            true => self.way(child, rank).map(|way| way.cost),
            false => (rank == 0).then_some(0),
        };
        let successor = |ranks: [u32; 2]| {
            let children = self.join.of(cost(edge.left, ranks[0])?, cost(edge.right, ranks[1])?);
            let own = self.own.get(edge.used as usize).copied().unwrap_or(0);
            Some(Way { cost: self.join.of(own, children), ranks, edge })
        };
        let mut ways: Vec<_> = successors.into_iter().flatten().filter_map(successor).collect();
        if !self.further.contains_key(&node) {
            // An edge that a node has twice is two derivations, of which the best is just one.
            let mut best = Some(edge);
            let is_other = |other: &Edge| best.take_if(|best| best == other).is_none();
            let others = self.graph.edges(node).filter(is_other);
            ways.extend(others.map(|edge| Way {
                cost: self.first_cost(edge),
                ranks: [0; 2],
                edge,
            }));
        }
        let further = self.further.entry(node).or_default();
        further.candidates.extend(ways.into_iter().filter(|way| way.cost != NEVER).map(Reverse));
        match further.candidates.pop() {
            Some(Reverse(way)) => further.found.push(way),
            None => further.exhausted = true,
        }
    }

    /// Writes out the derivation of the root with this rank.
    fn spell(&self, rank: u32, meter: &mut Meter) -> Result<Found<Derivation>, ErrorKind> {
        enum Part {
            Node(u32, u32),
            Close(usize),
        }
        let (graph, mut penalty, mut spans) = (self.graph, Penalty::NONE, Vec::<Span>::new());
        let mut parts = vec![Part::Node(graph.root, rank)];
        while let Some(part) = parts.pop() {
            charge(meter, 2, size_of_val(&spans[..]))?;
            match part {
                Part::Close(index) => spans[index].descendants = spans.len() - index - 1,
                Part::Node(node, rank) => {
                    let Some(Way { edge, ranks, .. }) = self.way(node, rank) else { continue };
                    let (used, symbols) = (graph.used(edge), graph.symbols(node));
                    penalty = used.map_or(penalty, |used| penalty.and(used.penalty));
                    if let Some(mark) = used.and_then(|used| used.mark) {
                        let (start, end) =
                            (graph.offsets[symbols.start], graph.offsets[symbols.end]);
                        parts.push(Part::Close(spans.len()));
                        spans.push(Span { mark, start, end, descendants: 0 });
                    }
                    parts.extend([
                        Part::Node(edge.right, ranks[1]),
                        Part::Node(edge.left, ranks[0]),
                    ]);
                }
            }
        }
        Ok(Found { penalty, optimal: true, derivation: Derivation(spans) })
    }
}

/// All derivations of a forest in the order of their penalties. It need not end.
#[derive(Debug)]
struct Ranking<'a> {
    graph: &'a ForestGraph,
    /// The levels that are left, the one in hand last. Only `Godel` has more than one.
    levels: Vec<u64>,
    ranks: Option<Ranks<'a>>,
    next: u32,
}

impl ForestGraph {
    /// The best derivation.
    pub fn first(&self, meter: &mut Meter) -> Result<Found<Derivation>, ErrorKind> {
        meter.spend(30 * self.runs.len() as u64)?;
        self.ranking().next(meter)?.ok_or(ErrorKind::NoMatch)
    }

    /// The derivations, from the best on, up to the first that is too large for a copy of `meter`.
    pub fn ranked(&self, meter: Meter) -> impl Iterator<Item = Found<Derivation>> {
        let mut ranking = self.ranking();
        core::iter::from_fn(move || ranking.next(&mut meter.clone()).ok()?).fuse()
    }

    fn ranking(&self) -> Ranking<'_> {
        let mut levels: Vec<_> = self.used.iter().map(|used| used.penalty.level).collect();
        levels.sort_unstable_by_key(|&level| Reverse(level));
        levels.dedup();
        if levels.len() > 1 {
            let best = Ranks::new(self, Join::Level, u64::MAX).costs[self.root as usize] >> 64;
            levels.retain(|&level| Cost::from(level) >= best);
        }
        Ranking { graph: self, levels, ranks: None, next: 0 }
    }
}

impl Ranking<'_> {
    /// The next derivation. Empty rules can make it exponentially larger than its forest, so
    /// `meter` pays for writing it out.
    fn next(&mut self, meter: &mut Meter) -> Result<Option<Found<Derivation>>, ErrorKind> {
        while let Some(&level) = self.levels.last() {
            let ranks = self.ranks.get_or_insert_with(|| Ranks::new(self.graph, Join::Sum, level));
            if ranks.find(self.next).is_none() {
                self.levels.pop();
                (self.ranks, self.next) = (None, 0);
                continue;
            }
            let found = ranks.spell(self.next, meter)?;
            self.next += 1;
            // One on a lower level was given when that level was in hand.
            if found.penalty.level == level {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
