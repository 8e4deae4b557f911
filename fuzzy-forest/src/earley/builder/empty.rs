//! Adds the nodes of empty derivations. A pass steps over nullable rules without recording them, so
//! these nodes are made from the grammar, for each column that needs them.

use alloc::vec::Vec;

use fuzzy_ir::{Item, RuleId};

use super::ForestBuilder;
use crate::cost::INFINITE;
use crate::earley::trie::TrieStateId;
use crate::forest::graph::{Edge, EdgeRun, Node, NodeId, UsedId};
use crate::ids::ColumnId;

impl ForestBuilder<'_> {
    fn symbol_after(&self, column: ColumnId) -> u32 {
        self.symbols.at(self.graph.offsets[column]).0
    }

    fn can_be_empty(&mut self, rule: RuleId, column: ColumnId) -> bool {
        let symbol = self.symbol_after(column);
        let lookahead = self.parser.filters.get(self.tables, symbol).lookahead;
        self.parser.costs.empties[lookahead][rule].cost != INFINITE
    }

    /// The node of `rule` over no symbols, if it can be empty in `column`. A new node is queued to
    /// get its edges.
    pub(super) fn empty_node(&mut self, rule: RuleId, column: ColumnId) -> Option<NodeId> {
        let key = (column, rule);
        if !self.empty_nodes.contains_key(&key) && self.can_be_empty(rule, column) {
            let node = self.graph.nodes.push(Node::new(column, column));
            self.empty_nodes.insert(key, node);
            self.pending_empties.push(key);
        }
        self.empty_nodes.get(&key).copied()
    }

    /// Gives the empty node of `rule` an edge for each alternative that can be empty in `column`.
    pub(super) fn define_empty(&mut self, rule: RuleId, column: ColumnId) {
        let (tables, mut runs) = (self.tables, Vec::new());
        let own = tables.states[TrieStateId::root(rule)].all_endings();
        let first = tables.nullable_endings.partition_point(|&ending| ending < own.start);
        for &ending in tables.nullable_endings[first..].iter().take_while(|&id| own.contains(id)) {
            let alternative = tables.alternative(ending);
            self.steps += 8 * alternative.items.len() as u64;
            let holds = alternative.items.iter().all(|item| match *item {
                Item::Rule(rule) => self.can_be_empty(rule, column),
                Item::Ahead(class) | Item::Symbol(class, _) => {
                    tables.flat[class].contains(self.symbol_after(column))
                }
            });
            if !holds {
                continue;
            }
            // An edge has two children, so each rule but the last gets a node for its prefix.
            let (mut left, mut right) = (NodeId::NONE, NodeId::NONE);
            for child in alternative.rules() {
                if right != NodeId::NONE {
                    let prefix = self.graph.nodes.push(Node::new(column, column));
                    self.define(prefix, |this| this.add_edge(UsedId::NONE, left, right));
                    left = prefix;
                }
                right = self.empty_node(child, column).unwrap_or(NodeId::NONE);
            }
            runs.push(EdgeRun::single(Edge { used: self.used_id(ending), left, right }));
        }
        let node = self.empty_nodes[&(column, rule)];
        self.define(node, |this| this.graph.runs.as_mut_vec().extend(runs));
    }
}
