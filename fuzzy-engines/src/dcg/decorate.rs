//! Decorates a shared forest with terms, from the leaves up.
//!
//! Each node splits into one for each term that it can derive. That makes another shared forest,
//! which holds just the derivations that unify.

use std::collections::VecDeque;

use fuzzy_compiler::hash::Interner;
use fuzzy_forest::{Edge, ForestGraph};
use fuzzy_ir::RuleId;
use fuzzy_runtime::{ErrorKind, Meter};

use super::facts::Facts;
use super::lower::{ClauseId, Clauses};
use super::term::Cell;
use super::unify::Unifier;

/// A node of the backbone's forest; for a prefix, also the clause that it is taken as a prefix of,
/// since clauses share prefixes but not their terms.
type Site = (u32, Option<ClauseId>);

/// An edge between sites.
#[derive(Clone, Copy)]
struct SiteEdge<'a> {
    site: u32,
    edge: Edge,
    clause: &'a [Cell],
}

/// The decorated forest.
#[derive(Default)]
pub(super) struct Decorated {
    /// The node of the backbone's forest that each node copies, and its edges.
    pub nodes: Vec<(u32, Vec<Edge>)>,
    /// Each node's site, and its terms: a head, or what is left of a clause after a prefix.
    terms: Interner<(u32, Vec<Cell>)>,
    /// The nodes of each site that have been combined with all before them.
    settled: Vec<Vec<u32>>,
    open: VecDeque<u32>,
    unifier: Unifier,
    bytes: usize,
}

impl Decorated {
    /// `words` has the term of each symbol of the input.
    pub fn new(
        graph: &ForestGraph,
        clauses: &Clauses,
        facts: &Facts,
        words: &[Cell],
        meter: &mut Meter,
    ) -> Result<Self, ErrorKind> {
        let (sites, ways) = sites(graph, clauses, meter)?;
        let mut users = vec![Vec::new(); sites.len()];
        let bytes = 2 * size_of_val(&ways[..]);
        let mut this = Self { settled: vec![Vec::new(); sites.len()], bytes, ..Self::default() };
        let mut combine = |this: &mut Self, way: SiteEdge<'_>, left: u32, right: u32| {
            let node = sites[way.site as usize].0;
            let word = graph.symbols(node).end.checked_sub(1).map_or(&[][..], |at| &words[at..=at]);
            this.combine(way, node, Edge { left, right, ..way.edge }, word, facts, meter)
        };
        for (index, way) in ways.iter().enumerate() {
            way.edge.children().for_each(|child| users[child as usize].push(index));
            if way.edge.children().next().is_none() {
                combine(&mut this, *way, way.edge.left, way.edge.right)?;
            }
        }
        while let Some(node) = this.open.pop_front() {
            let site = this.terms[node].0;
            this.settled[site as usize].push(node);
            for way in users[site as usize].iter().map(|&index| ways[index]) {
                let is_left = way.edge.left == site;
                let other = if is_left { way.edge.right } else { way.edge.left };
                for other in this.settled.get(other as usize).map_or(vec![other], Vec::clone) {
                    let (left, right) = if is_left { (node, other) } else { (other, node) };
                    combine(&mut this, way, left, right)?;
                }
            }
        }
        Ok(this)
    }

    fn combine(
        &mut self,
        way: SiteEdge<'_>,
        original: u32,
        edge: Edge,
        word: &[Cell],
        facts: &Facts,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        let before = if edge.left == Edge::NONE { way.clause } else { &self.terms[edge.left].1 };
        let after = match edge.right {
            Edge::NONE => Some(before.to_vec()),
            Edge::TERMINAL => self.unifier.resolve(before, word, meter, self.bytes)?,
            right => self.unifier.resolve(before, &self.terms[right].1, meter, self.bytes)?,
        };
        meter.spend(30)?;
        let Some(after) = after else { return Ok(()) };
        // Each proof of the goals that come next is a derivation of its own.
        for proved in facts.prove(after, &mut self.unifier, meter, self.bytes)? {
            self.add(way.site, original, proved, edge, meter)?;
        }
        Ok(())
    }

    /// Adds `edge` to the node of `site` that has these terms.
    fn add(
        &mut self,
        site: u32,
        original: u32,
        after: Vec<Cell>,
        edge: Edge,
        meter: &Meter,
    ) -> Result<(), ErrorKind> {
        next_id(self.nodes.len())?;
        // The interner keeps two copies, and its tables.
        let bytes = 3 * size_of_val(&after[..]) + 200;
        let node = self.terms.intern((site, after));
        if node as usize == self.nodes.len() {
            self.nodes.push((original, Vec::new()));
            self.open.push_back(node);
            self.bytes += bytes;
        }
        self.nodes[node as usize].1.push(edge);
        self.bytes += 2 * size_of::<Edge>();
        meter.hold(self.bytes)
    }

    /// Adds a root for each distinct result of resolving `goal` with a term of the whole input.
    pub fn answer(
        &mut self,
        goal: &[Cell],
        meter: &mut Meter,
    ) -> Result<Vec<(Vec<Cell>, u32)>, ErrorKind> {
        let (mut results, first) = (Interner::new(), next_id(self.nodes.len())?);
        for &node in &self.settled[0] {
            if let Some(result) =
                self.unifier.resolve(goal, &self.terms[node].1, meter, self.bytes)?
            {
                next_id(self.nodes.len())?;
                let result: Vec<_> = result.into_iter().map(Cell::shown).collect();
                self.bytes += 3 * size_of_val(&result[..]);
                let (original, edges) = self.nodes[node as usize].clone();
                match self.nodes.get_mut((first + results.intern(result)) as usize) {
                    Some(root) => root.1.extend(edges),
                    None => self.nodes.push((original, edges)),
                }
            }
        }
        Ok(results.into_values().into_iter().zip(first..).collect())
    }
}

/// The id of the node or site that follows `count` others, unless edges could not refer to it.
pub(super) fn next_id(count: usize) -> Result<u32, ErrorKind> {
    u32::try_from(count).ok().filter(|&id| id < Edge::TERMINAL).ok_or(ErrorKind::Memory)
}

/// The sites, of which the root is the first, and the edges between them.
fn sites<'a>(
    graph: &ForestGraph,
    clauses: &'a Clauses,
    meter: &mut Meter,
) -> Result<(Vec<Site>, Vec<SiteEdge<'a>>), ErrorKind> {
    let (mut sites, mut ways, mut site) = (Interner::new(), Vec::new(), 0);
    sites.intern((graph.root(), None));
    while let Some(&(node, of)) = sites.values().get(site as usize) {
        for edge in graph.edges(node) {
            // An edge adds at most two sites.
            next_id(sites.values().len() + 1)?;
            let used = graph.used(edge);
            let clause = used.map(|used| ClauseId(RuleId(used.rule), used.index as usize)).or(of);
            let mut site_of =
                |child, of| if child < Edge::TERMINAL { sites.intern((child, of)) } else { child };
            let edge =
                Edge { left: site_of(edge.left, clause), right: site_of(edge.right, None), ..edge };
            ways.extend(clause.map(|clause| SiteEdge { site, edge, clause: &clauses[&clause] }));
            meter.spend(10)?;
        }
        meter.hold(2 * size_of_val(&ways[..]))?;
        site += 1;
    }
    Ok((sites.into_values(), ways))
}
