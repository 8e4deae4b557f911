//! The binarized shared packed parse forest (Scott, *SPPF-style parsing from Earley recognisers*),
//! stored as a hypergraph.
//!
//! A node is a rule, or a prefix of some alternatives, over a span. An edge, which Scott calls a
//! packed node, is one way to derive a node from a shorter prefix and one more item. Under
//! `S = A B "c"`, the node of `S` has an edge to the prefix `A B` and a terminal. That prefix has
//! an edge to the prefix `A` and the rule `B` for each place at which the two can meet.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{MarkId, RuleId};
use fuzzy_runtime::{Algebra, IdVec, Penalty, Weight, id};

use crate::ids::{ColumnId, IdRange, sentinel};

id! {
    /// A node of a [`ForestGraph`], or one of two sentinels that an [`Edge`] may have for a child.
    #[derive(Default)]
    pub struct NodeId;
    /// A [`UsedAlternative`] of a [`ForestGraph`].
    pub struct UsedId;
    /// An [`EdgeRun`] of a [`ForestGraph`].
    pub(crate) struct RunId;
}
sentinel!(NodeId, UsedId);

impl NodeId {
    /// The sentinel for the last symbol of the parent's span.
    pub const TERMINAL: Self = Self(u32::MAX - 1);

    /// Whether this is a real node, and not a sentinel.
    #[inline]
    pub fn is_node(self) -> bool {
        self < Self::TERMINAL
    }
}

/// An alternative of the flat grammar that a forest uses. The forest keeps this copy, so that it
/// can be read without the grammar.
#[derive(Clone, Copy, Debug)]
pub struct UsedAlternative {
    /// The rule that it belongs to.
    pub rule: RuleId,
    /// Its position in that rule.
    pub position: u32,
    pub(crate) mark: Option<MarkId>,
    pub(crate) weight: Weight,
    pub(crate) penalty: Penalty,
}

/// One way to derive a node: a shorter prefix, and then one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    /// The alternative that this edge completes, or `NONE` if it derives a prefix.
    pub used: UsedId,
    /// The prefix before the last item, or `NONE` if that prefix has no items.
    pub left: NodeId,
    /// The last item: the node of a rule, `TERMINAL`, or `NONE` for look-ahead and for no item.
    pub right: NodeId,
}

impl Edge {
    /// Those of its two children that are real nodes.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = NodeId> {
        [self.left, self.right].into_iter().filter(|child| child.is_node())
    }
}

/// Edges in run-length encoding: from one to the next, both children go up by one. A very ambiguous
/// input has cubically many edges, but only quadratically many runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeRun {
    pub first: Edge,
    pub length: u32,
}

impl EdgeRun {
    #[inline]
    pub fn single(edge: Edge) -> Self {
        Self { first: edge, length: 1 }
    }

    #[inline]
    pub fn edge(self, position: u32) -> Edge {
        let Edge { used, left, right } = self.first;
        Edge { used, left: NodeId(left.0 + position), right: NodeId(right.0 + position) }
    }

    #[inline]
    pub fn last(self) -> Edge {
        self.edge(self.length - 1)
    }
}

/// A rule or a prefix over a span.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub start: ColumnId,
    pub end: ColumnId,
    /// Its edges. A node that no derivation of the whole input uses has none.
    pub runs: Range<RunId>,
}

impl Node {
    /// A node that has no edges yet.
    pub fn new(start: ColumnId, end: ColumnId) -> Self {
        Self { start, end, runs: RunId(0)..RunId(0) }
    }
}

/// All derivations of one input. Its spans count symbols.
#[derive(Clone, Debug, Default)]
pub struct ForestGraph {
    pub(crate) algebra: Algebra,
    /// The offset of each column in the symbols.
    pub(crate) offsets: IdVec<ColumnId, usize>,
    pub(crate) used: IdVec<UsedId, UsedAlternative>,
    pub(crate) nodes: IdVec<NodeId, Node>,
    pub(crate) runs: IdVec<RunId, EdgeRun>,
    pub(crate) root: NodeId,
    /// The nodes in use. Each comes after its children, except those that are on a cycle with it.
    pub(crate) order: Vec<NodeId>,
    /// The stretches of `order` that are strongly connected components with a cycle.
    pub(crate) cycles: Vec<Range<usize>>,
}

impl ForestGraph {
    /// A forest that has no nodes yet.
    pub(crate) fn new(algebra: Algebra, offsets: IdVec<ColumnId, usize>) -> Self {
        Self { algebra, offsets, ..Self::default() }
    }

    /// The number of its nodes and runs of edges.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.runs.len()
    }

    /// The number of nodes that some derivation of the whole input uses.
    pub fn nodes_in_use(&self) -> usize {
        self.order.len()
    }

    /// The node of the start rule over the whole input.
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// The symbols that `node` derives, counted from the first of the input.
    pub fn symbols(&self, node: NodeId) -> Range<usize> {
        self.columns(node).indices()
    }

    /// The alternative that `edge` completes, if it completes one.
    pub fn used(&self, edge: Edge) -> Option<&UsedAlternative> {
        self.used.get(edge.used)
    }

    /// The ways to derive `node`.
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = Edge> + '_ {
        self.runs_of(node).iter().flat_map(|run| (0..run.length).map(|position| run.edge(position)))
    }

    /// A forest of the same input that is made of `copies` of this one's nodes.
    ///
    /// Each copy names its original, and has its own edges, whose children are other copies. The
    /// result has the copies that `root` reaches, each of which must have a finite derivation.
    pub fn refine(&self, copies: &IdVec<NodeId, (NodeId, Vec<Edge>)>, root: NodeId) -> Self {
        let mut graph = Self::new(self.algebra, self.offsets.clone());
        graph.used = self.used.clone();
        // The copies get new ids breadth first, so the position of each in the queue is its new id.
        let mut queue = IdVec::<NodeId, NodeId>::from(vec![root]);
        let mut new_ids = BTreeMap::from([(root, graph.root)]);
        while let Some(&copy) = queue.get(graph.nodes.next_id()) {
            let (original, edges) = &copies[copy];
            let mut new_id = |child: NodeId| match child.is_node() {
                true => *new_ids.entry(child).or_insert_with(|| queue.push(child)),
                false => child,
            };
            let first = graph.runs.next_id();
            for &Edge { used, left, right } in edges {
                let edge = Edge { used, left: new_id(left), right: new_id(right) };
                graph.runs.push(EdgeRun::single(edge));
            }
            graph.nodes.push(Node { runs: first..graph.runs.next_id(), ..self.nodes[*original] });
        }
        graph.sort_topologically();
        graph
    }

    /// The span of `node`.
    #[inline]
    pub(crate) fn columns(&self, node: NodeId) -> Range<ColumnId> {
        let Node { start, end, .. } = self.nodes[node];
        start..end
    }

    #[inline]
    pub(crate) fn runs_of(&self, node: NodeId) -> &[EdgeRun] {
        self.nodes[node].runs.clone().of(&self.runs)
    }

    /// How many edges lead to each node.
    pub(crate) fn in_degrees(&self) -> IdVec<NodeId, u32> {
        let mut degrees = IdVec::filled(self.nodes.len(), 0);
        let edges = self.order.iter().flat_map(|&node| self.edges(node));
        edges.flat_map(Edge::children).for_each(|child| degrees[child] += 1);
        degrees
    }
}
