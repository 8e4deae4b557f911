//! Gives a completion its edges, and restores the completions that Leo's transitive items skipped
//! on the way to it.
//!
//! Under `L = "a" L | "a"` and the input `aaaa`, the pass completes `L` over `3..4`, and goes
//! straight to the top of the chain, which is `L` over `1..4`. The forest also needs `L` over
//! `2..4`. Several chains may join on their way to one top, so the skipped completions form a tree.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use fuzzy_runtime::AsIndex;

use super::ForestBuilder;
use crate::earley::chart::{TransitiveId, TransitiveItem};
use crate::forest::graph::{Node, NodeId};

/// A completion on a chain.
struct ChainNode {
    node: NodeId,
    /// Its position among the recorded completions, if the pass also completed it directly.
    recorded: Option<usize>,
    /// The completions just below it, each with the transitive item that leads up from there.
    below: Vec<(TransitiveId, NodeId)>,
}

impl ChainNode {
    fn new(node: NodeId) -> Self {
        Self { node, recorded: None, below: Vec::new() }
    }
}

impl ForestBuilder<'_> {
    /// Defines the node of a recorded completion, and those of all that were skipped below it.
    pub(super) fn define_completion(&mut self, top: NodeId) {
        for chain_node in self.chain_nodes(top).into_values() {
            self.define(chain_node.node, |this| this.add_chain_edges(chain_node));
        }
    }

    /// The completions on the chains that lead to `top`, by their transitive items. The key of
    /// `top` itself is `NONE`.
    fn chain_nodes(&mut self, top: NodeId) -> BTreeMap<TransitiveId, ChainNode> {
        let (items, end) = (&self.parser.chart.transitive, self.graph.nodes[top].end);
        let mut found = BTreeMap::from([(TransitiveId::NONE, ChainNode::new(top))]);
        for recorded in self.completion_groups[top.index() - self.item_states.len()].clone() {
            let (mut id, mut below) = (self.completions[recorded].transitive, None);
            // This climbs the chain until it meets a completion that already has a node.
            loop {
                let is_new = !found.contains_key(&id);
                let chain_node = found.entry(id).or_insert_with(|| {
                    ChainNode::new(self.graph.nodes.push(Node::new(items[id].column, end)))
                });
                match below {
                    Some(below) => chain_node.below.push(below),
                    None => chain_node.recorded = Some(recorded),
                }
                if !is_new {
                    break;
                }
                below = Some((id, chain_node.node));
                let parent = items[id].parent;
                id = if items[parent].is_top() { TransitiveId::NONE } else { parent };
            }
        }
        found
    }

    fn add_chain_edges(&mut self, ChainNode { node, recorded, below }: ChainNode) {
        for position in recorded.map_or(0..0, |at| self.completions[at].endings.clone()) {
            let ending = self.endings[position.index()];
            let used = self.used_id(ending);
            self.add_edges(used, self.tables.endings[ending].state, node);
        }
        for (id, right) in below {
            let TransitiveItem { waiter, origin, column, .. } = self.parser.chart.transitive[id];
            let state = &self.tables.states[waiter.target];
            let left = self.prefix_node(state.parent, origin, column);
            let used = self.used_id(state.endings().start);
            self.add_edge(used, left.expect("every waiter is recorded"), right);
        }
    }
}
