//! Finds the best derivations of the empty string, for each node and each kind of next symbol.
//!
//! This is Knuth's generalization of Dijkstra's algorithm to grammars. It runs once for each kind,
//! because the next symbol decides which look-aheads hold.

use fuzzy_ir::MarkId;
use fuzzy_runtime::{IdVec, Penalty, id};

use super::binary::{Binary, KindId, Node, NodeId, Occurrence};
use super::pareto::ParetoQueue;
use crate::budget::Budget;
use crate::hash::Map;

id! {
    /// An index into [`Empties::derivations`].
    pub(super) struct EmptyId;
}

/// A derivation of the empty string. Its parts are derivations that were found before it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Empty {
    pub mark: Option<MarkId>,
    pub parts: [Option<EmptyId>; 2],
}

/// The derivations of the empty string in one grammar.
#[derive(Default)]
pub(super) struct Empties {
    pub derivations: IdVec<EmptyId, Empty>,
    best: Map<(NodeId, KindId), Vec<(Penalty, EmptyId)>>,
}

impl Empties {
    pub fn new(binary: &Binary<'_>, budget: &mut Budget) -> Option<Self> {
        let mut empties = Self::default();
        let is_leaf = |&node: &NodeId| matches!(binary.nodes[node], Node::Empty | Node::Ahead(_));
        let leaves: Vec<_> = binary.nodes.ids().filter(is_leaf).collect();
        for kind in binary.kinds.ids() {
            let mut queue = ParetoQueue::new(binary.flat.algebra.bound(0.0));
            for &node in &leaves {
                if binary.facts[node].tests & !binary.kinds[kind].holds == 0 {
                    queue.push(node, Penalty::NONE, Empty::default());
                }
            }
            while let Some((node, penalty, empty)) = queue.pop() {
                budget.spend(1 + binary.occurrences[node].len())?;
                let id = empties.derivations.push(empty);
                empties.best.entry((node, kind)).or_default().push((penalty, id));
                for &Occurrence { user, position } in &binary.occurrences[node] {
                    let Node::Pair(x, y) = binary.nodes[user] else {
                        let production = binary.productions[user][position];
                        let empty = Empty { mark: production.mark, parts: [Some(id), None] };
                        queue.push(user, penalty.and(production.penalty), empty);
                        continue;
                    };
                    let other_half = if position == 0 { y } else { x };
                    for &(other_penalty, other) in empties.of(other_half, kind) {
                        let parts = if position == 0 { [id, other] } else { [other, id] };
                        let empty = Empty { mark: None, parts: parts.map(Some) };
                        queue.push(user, penalty.and(other_penalty), empty);
                    }
                }
            }
        }
        Some(empties)
    }

    /// The Pareto-optimal derivations of `node` before `kind`. The last has the lowest level.
    pub fn of(&self, node: NodeId, kind: KindId) -> &[(Penalty, EmptyId)] {
        self.best.get(&(node, kind)).map_or(&[], Vec::as_slice)
    }
}
