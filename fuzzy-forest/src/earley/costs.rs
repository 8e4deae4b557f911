//! What alternatives and empty derivations cost in one pass over the input.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_ir::Item;
use fuzzy_runtime::Cost;

use super::tables::EarleyTables;
use super::{NEVER, NONE};
use crate::cost::Join;

/// For each rule, the cost of its best empty derivation and the ending that this begins with.
pub(crate) type Empties = Vec<(Cost, u32)>;

/// The costs of a grammar's parts.
#[derive(Debug)]
pub(crate) struct Costs {
    pub join: Join,
    /// Alternatives above this level are left out.
    pub cap: u64,
    pub endings: Vec<Cost>,
    /// For each state, the cheapest ending that it leads to.
    pub least: Vec<Cost>,
    /// By [`Sight::ahead`](super::sight::Sight::ahead); empty until needed.
    pub empties: Vec<Empties>,
}

impl Costs {
    pub fn new(tables: &EarleyTables, join: Join, cap: u64) -> Self {
        let endings: Vec<_> = tables.endings.iter().map(|e| join.cost(e.penalty, cap)).collect();
        let mut least = vec![NEVER; tables.states.len()];
        for (index, state) in tables.states.iter().enumerate().rev() {
            let cost = state.endings().map(|e| endings[e as usize]).fold(least[index], Cost::min);
            least[index] = cost;
            if let Some(parent) = least.get_mut(state.parent as usize) {
                *parent = cost.min(*parent);
            }
        }
        Self { join, cap, endings, least, empties: Vec::new() }
    }

    /// Fills `empties[ahead]`, for which `symbol` stands.
    pub fn prepare(&mut self, tables: &EarleyTables, ahead: usize, symbol: u32) {
        if self.empties.len() <= ahead {
            self.empties.resize(ahead + 1, Vec::new());
        }
        if self.empties[ahead].is_empty() {
            let holds = |item: &Item| match *item {
                Item::Ahead(class) => tables.flat[class].contains(symbol),
                _ => true,
            };
            let usable = tables.nullable.iter().filter_map(|&ending| {
                let (index, items) = (ending as usize, &tables.alternative(ending).items[..]);
                let found = (tables.endings[index].rule, ending, self.endings[index], items);
                items.iter().all(holds).then_some(found)
            });
            self.empties[ahead] = cheapest(tables.flat.rules.len(), self.join, usable);
        }
    }
}

/// Each rule's cheapest derivation from `(rule, name, cost, items)`, where only rules are costly.
///
/// This is Knuth's generalization of Dijkstra's algorithm, so no derivation has a cycle.
pub(super) fn cheapest<'a>(
    rules: usize,
    join: Join,
    alternatives: impl Iterator<Item = (u32, u32, Cost, &'a [Item])>,
) -> Empties {
    let (mut users, mut pending) = (vec![Vec::new(); rules], Vec::new());
    let mut ready = BinaryHeap::new();
    for (rule, name, cost, items) in alternatives {
        let mut missing = 0_usize;
        for item in items {
            if let Item::Rule(used) = item {
                users[used.0 as usize].push(pending.len());
                missing += 1;
            }
        }
        pending.push((missing, cost, rule, name));
        if missing == 0 {
            ready.push(Reverse((cost, rule, name)));
        }
    }
    let mut best = vec![(NEVER, NONE); rules];
    while let Some(Reverse((cost, rule, name))) = ready.pop() {
        if cost < best[rule as usize].0 {
            best[rule as usize] = (cost, name);
            for &user in &users[rule as usize] {
                let (missing, total, rule, name) = &mut pending[user];
                (*missing, *total) = (*missing - 1, join.of(*total, cost));
                if *missing == 0 && best[*rule as usize].0 == NEVER {
                    ready.push(Reverse((*total, *rule, *name)));
                }
            }
        }
    }
    best
}
