//! The best ways for each node to derive the empty string, before each kind of symbol.

use fuzzy_ir::MarkId;
use fuzzy_runtime::Penalty;

use super::Budget;
use super::binary::{Binary, Node};
use super::frontier::Frontier;
use crate::hash::Map;

/// A derivation of the empty string. Its parts are earlier ones.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Empty {
    pub mark: Option<MarkId>,
    pub parts: [Option<u32>; 2],
}

#[derive(Default)]
pub(super) struct Empties {
    pub derivations: Vec<Empty>,
    best: Map<(u32, usize), Vec<(Penalty, u32)>>,
}

impl Empties {
    pub fn new(binary: &Binary<'_>, budget: &mut Budget) -> Option<Self> {
        let mut empties = Self::default();
        let is_leaf = |&(_, node): &(u32, &Node)| matches!(node, Node::Empty | Node::Ahead(_));
        let leaves: Vec<_> = (0..).zip(&binary.nodes).filter(is_leaf).collect();
        for (number, kind) in binary.kinds.iter().enumerate() {
            let mut frontier = Frontier::new(binary.flat.algebra.bound(0.0));
            for &(node, _) in &leaves {
                if binary.facts[node as usize].tests & !kind.holds == 0 {
                    frontier.push(node, Penalty::NONE, Empty::default());
                }
            }
            while let Some((node, penalty, empty)) = frontier.pop() {
                budget.spend(1 + binary.users[node as usize].len())?;
                let id = empties.derivations.len() as u32;
                empties.derivations.push(empty);
                empties.best.entry((node, number)).or_default().push((penalty, id));
                for &(user, place) in &binary.users[node as usize] {
                    let mut parts = [Some(id), None];
                    let Node::Pair(x, y) = binary.nodes[user as usize] else {
                        let arm = binary.arms[user as usize][place];
                        frontier.push(
                            user,
                            penalty.and(arm.penalty),
                            Empty { mark: arm.mark, parts },
                        );
                        continue;
                    };
                    for &(other, other_id) in empties.of([y, x][place], number) {
                        (parts[place], parts[1 - place]) = (Some(id), Some(other_id));
                        frontier.push(user, penalty.and(other), Empty { mark: None, parts });
                    }
                }
            }
        }
        Some(empties)
    }

    /// The derivations of `node` before `kind` that no other beats, the lowest level last.
    pub fn of(&self, node: u32, kind: usize) -> &[(Penalty, u32)] {
        self.best.get(&(node, kind)).map_or(&[], Vec::as_slice)
    }
}
