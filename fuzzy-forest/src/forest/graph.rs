//! The shared forest as a graph: a node for each rule or prefix over a span, an edge for each way
//! to derive it from at most two others.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{MarkId, components};
use fuzzy_runtime::{Algebra, Penalty, Weight};

use crate::cost::NONE;

/// An alternative that a forest uses.
#[derive(Clone, Copy, Debug)]
pub struct Used {
    /// Its flat rule.
    pub rule: u32,
    /// Its place in that rule.
    pub index: u32,
    pub(crate) mark: Option<MarkId>,
    pub(crate) weight: Weight,
    pub(crate) penalty: Penalty,
}

/// One way to derive a node: a shorter prefix, and then one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    /// The alternative that ends here, as an index into the used ones; `NONE` within a prefix.
    pub used: u32,
    /// The prefix before the last item; `NONE` if it has no items.
    pub left: u32,
    /// The last item: a rule's node, `TERMINAL`, or `NONE` for look-ahead and for no item.
    pub right: u32,
}

impl Edge {
    /// No node, or no alternative.
    pub const NONE: u32 = NONE;
    /// The last symbol of the span.
    pub const TERMINAL: u32 = NONE - 1;

    /// The nodes that it is made of.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = u32> {
        [self.left, self.right].into_iter().filter(|&child| child < Self::TERMINAL)
    }
}

/// Edges whose children are consecutive nodes. Dense ambiguity has cubically many edges, but only
/// quadratically many runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub first: Edge,
    pub length: u32,
}

impl Run {
    #[inline]
    pub fn edge(self, index: u32) -> Edge {
        Edge { left: self.first.left + index, right: self.first.right + index, ..self.first }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub start: u32,
    pub end: u32,
    /// Empty for a node that no derivation of the whole input has.
    pub runs: Range<u32>,
}

impl Node {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end, runs: 0..0 }
    }
}

/// All derivations of one input. Its spans count symbols.
#[derive(Clone, Debug, Default)]
pub struct ForestGraph {
    pub(crate) algebra: Algebra,
    /// The offset in the symbols of each column.
    pub(crate) offsets: Vec<usize>,
    pub(crate) used: Vec<Used>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) runs: Vec<Run>,
    pub(crate) root: u32,
    /// The nodes in use, each after its children but for those on a cycle with it.
    pub(crate) order: Vec<u32>,
    /// The parts of `order` that are cycles.
    pub(crate) cycles: Vec<Range<usize>>,
}

impl ForestGraph {
    /// The number of its nodes and runs of edges.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.runs.len()
    }

    /// The number of nodes that some derivation of the whole input uses.
    pub fn nodes_in_use(&self) -> usize {
        self.order.len()
    }

    /// The node of the start rule over the whole input.
    pub fn root(&self) -> u32 {
        self.root
    }

    /// The symbols that `node` derives.
    pub fn symbols(&self, node: u32) -> Range<usize> {
        let Node { start, end, .. } = self.nodes[node as usize];
        start as usize..end as usize
    }

    /// The alternative that `edge` ends.
    pub fn used(&self, edge: Edge) -> Option<&Used> {
        self.used.get(edge.used as usize)
    }

    /// The ways to derive `node`.
    pub fn edges(&self, node: u32) -> impl Iterator<Item = Edge> + '_ {
        self.runs_of(node).iter().flat_map(|run| (0..run.length).map(|index| run.edge(index)))
    }

    /// A forest of the same input, in which each node is a copy of one of these with its own edges.
    ///
    /// It has what `root` reaches, and every node must have a finite derivation.
    pub fn refine(&self, nodes: &[(u32, Vec<Edge>)], root: u32) -> Self {
        let (offsets, used) = (self.offsets.clone(), self.used.clone());
        let mut graph = Self { algebra: self.algebra, offsets, used, ..Self::default() };
        let (mut queue, mut numbers) = (vec![root], BTreeMap::from([(root, 0)]));
        while let Some(&node) = queue.get(graph.nodes.len()) {
            let (first, (original, edges)) = (graph.runs.len() as u32, &nodes[node as usize]);
            let mut number = |child: u32| match child < Edge::TERMINAL {
                true => *numbers.entry(child).or_insert_with(|| {
                    queue.push(child);
                    queue.len() as u32 - 1
                }),
                false => child,
            };
            for &Edge { used, left, right } in edges {
                let first = Edge { used, left: number(left), right: number(right) };
                graph.runs.push(Run { first, length: 1 });
            }
            let runs = first..graph.runs.len() as u32;
            graph.nodes.push(Node { runs, ..self.nodes[*original as usize] });
        }
        graph.sort();
        graph
    }

    #[inline]
    pub(crate) fn runs_of(&self, node: u32) -> &[Run] {
        let Range { start, end } = self.nodes[node as usize].runs;
        &self.runs[start as usize..end as usize]
    }

    /// How many edges lead to each node.
    pub(crate) fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        let edges = self.order.iter().flat_map(|&node| self.edges(node));
        edges.flat_map(Edge::children).for_each(|child| uses[child as usize] += 1);
        uses
    }

    /// The nodes in use, by strongly connected components, children first; and whether each
    /// component is a cycle.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (&[u32], bool)> {
        let (mut at, mut cycles) = (0, self.cycles.iter().peekable());
        core::iter::from_fn(move || {
            let cycle = cycles.next_if(|cycle| cycle.start == at);
            let part = self.order.get(at..cycle.map_or(at + 1, |cycle| cycle.end))?;
            at += part.len();
            Some((part, cycle.is_some()))
        })
    }

    /// Fills `order` and `cycles`. Only nodes with one span can be on one cycle.
    pub(crate) fn sort(&mut self) {
        let in_use = |&node: &u32| !self.nodes[node as usize].runs.is_empty();
        let nodes: Vec<u32> = (0..self.nodes.len() as u32).filter(in_use).collect();
        let (columns, node) = (self.offsets.len(), |index: &u32| &self.nodes[*index as usize]);
        let nodes = sorted(nodes, columns, |index| node(index).end);
        let nodes = sorted(nodes, columns, |index| columns as u32 - 1 - node(index).start);
        let (mut order, mut cycles) = (Vec::with_capacity(nodes.len()), Vec::new());
        let (mut places, mut cell) = (vec![NONE; self.nodes.len()], Vec::new());
        for same in nodes.chunk_by(|a, b| self.symbols(*a) == self.symbols(*b)) {
            // Within a run, only the first edge and the last can have a child as wide as itself.
            let ends = |run: &Run| [run.first.right, run.edge(run.length - 1).left];
            let children = |node: u32| self.runs_of(node).iter().flat_map(ends);
            (0..).zip(same).for_each(|(place, &node)| places[node as usize] = place);
            let is_inside = |child: u32| places.get(child as usize).is_some_and(|&p| p != NONE);
            cell.clear();
            for &node in same {
                if children(node).any(is_inside) { cell.push(node) } else { order.push(node) }
            }
            same.iter().for_each(|&node| places[node as usize] = NONE);
            (0..).zip(&cell).for_each(|(place, &node)| places[node as usize] = place);
            let place = |child: u32| places.get(child as usize).filter(|&&place| place != NONE);
            let inside = |at: usize| children(cell[at]).filter_map(place).map(|&p| p as usize);
            for part in components(cell.len(), 0..cell.len(), inside) {
                if part.len() > 1 || inside(part[0]).any(|child| child == part[0]) {
                    cycles.push(order.len()..order.len() + part.len());
                }
                order.extend(part.iter().map(|&at| cell[at]));
            }
            cell.iter().for_each(|&node| places[node as usize] = NONE);
        }
        (self.order, self.cycles) = (order, cycles);
    }
}

/// A stable counting sort by a key below `keys`.
pub(crate) fn sorted<T: Clone>(values: Vec<T>, keys: usize, key: impl Fn(&T) -> u32) -> Vec<T> {
    let mut next = vec![0_u32; keys + 1];
    values.iter().for_each(|value| next[key(value) as usize + 1] += 1);
    (1..keys).for_each(|key| next[key] += next[key - 1]);
    let mut result = values.clone();
    for value in values {
        let place = &mut next[key(&value) as usize];
        result[*place as usize] = value;
        *place += 1;
    }
    result
}
