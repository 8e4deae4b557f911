//! Sorts the nodes of a forest topologically, children first, and finds its cycles.
//!
//! A child's span lies within its parent's, so a sort by spans settles nearly all of the order
//! without following an edge. Only nodes with the same span can form a cycle, and Tarjan's
//! algorithm runs on just those of them that have a child with that span.

use alloc::vec::Vec;

use fuzzy_ir::components;
use fuzzy_runtime::{IdVec, id};

use super::graph::{EdgeRun, ForestGraph, NodeId};
use crate::ids::sentinel;
use crate::sort::counting_sort;

id! {
    /// The position of a node in a [`NodeSet`].
    struct MemberId;
}
sentinel!(MemberId);

/// A sparse set of nodes, which numbers its members.
struct NodeSet {
    members: IdVec<MemberId, NodeId>,
    ids: IdVec<NodeId, MemberId>,
}

impl NodeSet {
    /// Replaces the members by `nodes`.
    fn assign(&mut self, nodes: &[NodeId]) {
        self.members.as_mut_vec().drain(..).for_each(|node| self.ids[node] = MemberId::NONE);
        nodes.iter().for_each(|&node| self.ids[node] = self.members.push(node));
    }

    /// The id of `node`, if it is a member. It may be a sentinel.
    fn find(&self, node: NodeId) -> Option<MemberId> {
        self.ids.get(node).copied().filter(|&id| id != MemberId::NONE)
    }
}

impl ForestGraph {
    /// The strongly connected components of the nodes in use, children first. Each comes with
    /// whether it has a cycle. One that has none is a single node.
    pub(crate) fn components(&self) -> impl Iterator<Item = (&[NodeId], bool)> {
        let (mut at, mut cycles) = (0, self.cycles.iter().peekable());
        core::iter::from_fn(move || {
            let cycle = cycles.next_if(|cycle| cycle.start == at);
            let nodes = self.order.get(at..cycle.map_or(at + 1, |cycle| cycle.end))?;
            at += nodes.len();
            Some((nodes, cycle.is_some()))
        })
    }

    /// Fills `order` and `cycles`.
    pub(crate) fn sort_topologically(&mut self) {
        // The latest start comes first, and among equal starts the earliest end.
        let columns = self.offsets.len();
        let nodes = self.nodes.ids().filter(|&node| !self.nodes[node].runs.is_empty()).collect();
        let nodes = counting_sort(nodes, columns, |&node| self.nodes[node].end);
        let nodes = counting_sort(nodes, columns, |&node| columns - 1 - self.symbols(node).start);

        let (mut order, mut cycles) = (Vec::with_capacity(nodes.len()), Vec::new());
        let ids = IdVec::filled(self.nodes.len(), MemberId::NONE);
        let mut set = NodeSet { members: IdVec::new(), ids };
        let mut dependent = Vec::new();
        for same_span in nodes.chunk_by(|&a, &b| self.columns(a) == self.columns(b)) {
            set.assign(same_span);
            dependent.clear();
            for &node in same_span {
                if self.widest_children(node).any(|child| set.find(child).is_some()) {
                    dependent.push(node);
                } else {
                    order.push(node);
                }
            }
            set.assign(&dependent);
            let successors = |id: MemberId| {
                self.widest_children(set.members[id]).filter_map(|node| set.find(node))
            };
            for component in components(dependent.len(), set.members.ids(), successors) {
                if component.len() > 1 || successors(component[0]).any(|id| id == component[0]) {
                    cycles.push(order.len()..order.len() + component.len());
                }
                order.extend(component.iter().map(|&id| set.members[id]));
            }
        }
        (self.order, self.cycles) = (order, cycles);
    }

    /// The children of `node` that may have its whole span. Along a run the left child gets wider
    /// and the right one narrower, so only the two ends of a run need to be looked at.
    fn widest_children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.runs_of(node).iter().flat_map(|run: &EdgeRun| [run.first.right, run.last().left])
    }
}
