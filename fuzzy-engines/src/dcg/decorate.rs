//! Decorates a shared forest with terms, from the leaves up (Tendeau, *An Earley algorithm for
//! generic attribute augmented grammars and applications*).
//!
//! Each node of the backbone's forest is copied once for each term that it can derive. The copies
//! make another shared forest, which holds just the derivations that unify.
//!
//! The algorithm is semi-naive bottom-up evaluation, as for Datalog. A new copy waits in a queue,
//! and is then combined with the copies that left the queue before it, so each pair is tried once.
//! That also handles cycles, on which it ends when no new term appears or a limit is reached.

use std::collections::VecDeque;

use fuzzy_compiler::hash::Interner;
use fuzzy_forest::{Edge, ForestGraph, NodeId, UsedId};
use fuzzy_runtime::{ErrorKind, IdVec, Meter, id};

use super::facts::Facts;
use super::lower::{ClauseId, Clauses};
use super::term::Cell;
use super::unify::Unifier;

id! {
    /// A [`Site`]. In a [`SiteEdge`] it may also be one of the sentinels of [`NodeId`].
    struct SiteId;
}

impl SiteId {
    /// The site of the backbone's root.
    const ROOT: Self = Self(0);

    /// The sentinel that this stands for, if it is not a real site.
    fn sentinel(self) -> Option<NodeId> {
        Some(NodeId(self.0)).filter(|node| !node.is_node())
    }
}

/// A node of the backbone's forest, as a place where terms are derived.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Site {
    node: NodeId,
    /// If the node is a prefix, this is the clause that it is taken as a prefix of. Clauses share
    /// the nodes of their prefixes, but not their terms.
    clause: Option<ClauseId>,
}

/// An [`Edge`] of the backbone's forest, between sites.
#[derive(Clone, Copy)]
struct SiteEdge<'a> {
    parent: SiteId,
    used: UsedId,
    left: SiteId,
    right: SiteId,
    /// The terms of the clause that the edge belongs to.
    clause: &'a [Cell],
}

/// One way to bind the variables of the goal.
pub(super) struct Solution {
    /// The values of the variables.
    pub cells: Vec<Cell>,
    /// The node that has all the derivations which give those values.
    pub root: NodeId,
}

/// The decorated forest.
#[derive(Default)]
pub(super) struct Decorated {
    /// For each node, the node of the backbone's forest that it copies, and its own edges.
    pub nodes: IdVec<NodeId, (NodeId, Vec<Edge>)>,
    /// The site of each node, and its terms: a head, or what is left of a clause after a prefix.
    terms: Interner<(SiteId, Vec<Cell>), NodeId>,
    /// The nodes of each site that have left the queue.
    processed: IdVec<SiteId, Vec<NodeId>>,
    queue: VecDeque<NodeId>,
    unifier: Unifier,
    /// About how much memory is in use.
    bytes: usize,
}

impl Decorated {
    /// Decorates `graph`. `words` has the term of each symbol of the input.
    pub fn new(
        graph: &ForestGraph,
        clauses: &Clauses,
        facts: &Facts,
        words: &[Cell],
        meter: &mut Meter,
    ) -> Result<Self, ErrorKind> {
        let (sites, edges) = sites(graph, clauses, meter)?;
        let mut this = Self {
            processed: IdVec::filled(sites.len(), Vec::new()),
            bytes: 2 * size_of_val(&edges[..]),
            ..Self::default()
        };
        let mut combine = |this: &mut Self, edge: SiteEdge<'_>, left: NodeId, right: NodeId| {
            let original = sites[edge.parent].node;
            let last = graph.symbols(original).end.checked_sub(1);
            let word = last.map_or(&[][..], |at| &words[at..=at]);
            this.combine(edge, original, Edge { used: edge.used, left, right }, word, facts, meter)
        };
        // For each site, this has the positions of the edges that have it as a child.
        let mut users = IdVec::<SiteId, Vec<usize>>::filled(sites.len(), Vec::new());
        for (position, &edge) in edges.iter().enumerate() {
            for child in [edge.left, edge.right] {
                if child.sentinel().is_none() {
                    users[child].push(position);
                }
            }
            if let (Some(left), Some(right)) = (edge.left.sentinel(), edge.right.sentinel()) {
                combine(&mut this, edge, left, right)?;
            }
        }
        while let Some(node) = this.queue.pop_front() {
            let (site, _) = this.terms[node];
            this.processed[site].push(node);
            for edge in users[site].iter().map(|&position| edges[position]) {
                let is_left = edge.left == site;
                let other = if is_left { edge.right } else { edge.left };
                let siblings = match other.sentinel() {
                    Some(sentinel) => vec![sentinel],
                    None => this.processed[other].clone(),
                };
                for sibling in siblings {
                    let (left, right) = if is_left { (node, sibling) } else { (sibling, node) };
                    combine(&mut this, edge, left, right)?;
                }
            }
        }
        Ok(this)
    }

    /// Resolves what is left of the clause after the left child of `edge` with its right child, or
    /// with `word` if that is a terminal. If they unify, the edge is added to a copy of `original`.
    fn combine(
        &mut self,
        SiteEdge { parent, clause, .. }: SiteEdge<'_>,
        original: NodeId,
        edge: Edge,
        word: &[Cell],
        facts: &Facts,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        let before = if edge.left == NodeId::NONE { clause } else { &self.terms[edge.left].1 };
        let after = match edge.right {
            NodeId::NONE => Some(before.to_vec()),
            NodeId::TERMINAL => self.unifier.resolve(before, word, meter, self.bytes)?,
            right => self.unifier.resolve(before, &self.terms[right].1, meter, self.bytes)?,
        };
        meter.spend(30)?;
        let Some(after) = after else { return Ok(()) };
        // Each proof of the goals that come next is a derivation of its own.
        for proved in facts.prove(after, &mut self.unifier, meter, self.bytes)? {
            self.add_edge(parent, original, proved, edge, meter)?;
        }
        Ok(())
    }

    /// Adds `edge` to the node of `site` that has these terms, and makes that node if it is new.
    fn add_edge(
        &mut self,
        site: SiteId,
        original: NodeId,
        terms: Vec<Cell>,
        edge: Edge,
        meter: &Meter,
    ) -> Result<(), ErrorKind> {
        ensure_id_after(self.nodes.len())?;
        // The interner keeps two copies of the terms, and its tables take memory too.
        let bytes = 3 * size_of_val(&terms[..]) + 200;
        let node = self.terms.intern((site, terms));
        if node == self.nodes.next_id() {
            self.nodes.push((original, Vec::new()));
            self.queue.push_back(node);
            self.bytes += bytes;
        }
        self.nodes[node].1.push(edge);
        self.bytes += 2 * size_of::<Edge>();
        meter.hold(self.bytes)
    }

    /// Resolves `goal` with each term of the whole input, and adds a root for each distinct result.
    pub fn solve(&mut self, goal: &[Cell], meter: &mut Meter) -> Result<Vec<Solution>, ErrorKind> {
        ensure_id_after(self.nodes.len())?;
        let first_root = self.nodes.len();
        let root_of = |result: usize| NodeId::new(first_root + result);
        let mut results = Interner::<Vec<Cell>, usize>::default();
        for &node in &self.processed[SiteId::ROOT] {
            let result = self.unifier.resolve(goal, &self.terms[node].1, meter, self.bytes)?;
            let Some(result) = result else { continue };
            ensure_id_after(self.nodes.len())?;
            let result: Vec<_> = result.into_iter().map(Cell::shown).collect();
            self.bytes += 3 * size_of_val(&result[..]);
            let (original, edges) = self.nodes[node].clone();
            if let Some((_, known)) = self.nodes.get_mut(root_of(results.intern(result))) {
                known.extend(edges);
            } else {
                self.nodes.push((original, edges));
            }
        }
        let results = results.into_values().into_iter().enumerate();
        Ok(results.map(|(result, cells)| Solution { cells, root: root_of(result) }).collect())
    }

    /// Adds a copy of `original` that has the derivations of all these solutions.
    pub fn merge(&mut self, original: NodeId, solutions: &[Solution]) -> Result<NodeId, ErrorKind> {
        ensure_id_after(self.nodes.len())?;
        let edges = solutions.iter().flat_map(|solution| &self.nodes[solution.root].1);
        let edges = edges.copied().collect();
        Ok(self.nodes.push((original, edges)))
    }
}

/// Fails if the node or site that follows `count` others would get no id below the sentinels.
fn ensure_id_after(count: usize) -> Result<(), ErrorKind> {
    if count < NodeId::TERMINAL.index() { Ok(()) } else { Err(ErrorKind::Memory) }
}

/// The sites, breadth first from the root, and the edges between them.
fn sites<'a>(
    graph: &ForestGraph,
    clauses: &'a Clauses,
    meter: &mut Meter,
) -> Result<(IdVec<SiteId, Site>, Vec<SiteEdge<'a>>), ErrorKind> {
    let (mut sites, mut edges) = (Interner::<Site, SiteId>::default(), Vec::new());
    let mut parent = sites.intern(Site { node: graph.root(), clause: None });
    while let Some(&site) = sites.values().get(parent.index()) {
        for edge in graph.edges(site.node) {
            // An edge adds at most two sites.
            ensure_id_after(sites.values().len() + 1)?;
            let completed =
                graph.used(edge).map(|used| ClauseId(used.rule, used.position as usize));
            let clause = completed.or(site.clause);
            let mut site_of = |node: NodeId, clause| match node.is_node() {
                true => sites.intern(Site { node, clause }),
                false => SiteId(node.0),
            };
            let (left, right) = (site_of(edge.left, clause), site_of(edge.right, None));
            if let Some(clause) = clause {
                let clause = &clauses[&clause];
                edges.push(SiteEdge { parent, used: edge.used, left, right, clause });
            }
            meter.spend(10)?;
        }
        meter.hold(2 * size_of_val(&edges[..]))?;
        parent = SiteId::new(parent.index() + 1);
    }
    Ok((sites.into_values().into(), edges))
}
