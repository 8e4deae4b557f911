//! What alternatives and empty derivations cost in one pass over the input.
//!
//! The best empty derivations are found beforehand, by Knuth's generalization of Dijkstra's
//! algorithm. An item can then step over a nullable rule at once, as in Aycock and Horspool,
//! *Practical Earley parsing*, and no rule is ever completed over an empty span.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_ir::{Item, RuleId};
use fuzzy_runtime::{Cost, IdVec};

use super::filter::LookaheadId;
use super::tables::EarleyTables;
use super::trie::{EndingId, TrieStateId};
use crate::cost::{INFINITE, Objective};
use crate::ids::IdRange;

/// The best way in which a rule derives the empty string.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EmptyDerivation {
    /// The cost, which is infinite if there is no way.
    pub cost: Cost,
    /// The alternative at the root of the derivation.
    pub ending: EndingId,
}

/// The best empty derivation of each rule, before some symbol.
pub(crate) type Empties = IdVec<RuleId, EmptyDerivation>;

/// The costs of a grammar's parts under one objective.
#[derive(Debug)]
pub(crate) struct Costs {
    pub objective: Objective,
    /// Alternatives above this level have an infinite cost.
    pub max_level: u64,
    pub endings: IdVec<EndingId, Cost>,
    /// For each state, the cost of the cheapest ending at it or below it.
    pub cheapest_ending: IdVec<TrieStateId, Cost>,
    /// Each of these is empty until [`prepare_empties`](Self::prepare_empties) fills it.
    pub empties: IdVec<LookaheadId, Empties>,
}

impl Costs {
    pub fn new(tables: &EarleyTables, objective: Objective, max_level: u64) -> Self {
        let endings: IdVec<EndingId, _> =
            tables.endings.iter().map(|ending| objective.cost(ending.penalty, max_level)).collect();
        let mut cheapest_ending = IdVec::<TrieStateId, _>::filled(tables.states.len(), INFINITE);
        // Children come after their parents, so this visits them first.
        for (id, state) in tables.states.entries().rev() {
            let own = state.endings().ids().map(|ending| endings[ending]);
            let cost = own.fold(cheapest_ending[id], Cost::min);
            cheapest_ending[id] = cost;
            if let Some(parent) = cheapest_ending.get_mut(state.parent) {
                *parent = cost.min(*parent);
            }
        }
        Self { objective, max_level, endings, cheapest_ending, empties: IdVec::new() }
    }

    /// Fills `empties[lookahead]` if that is not done yet. `symbol` is one of that set of symbols.
    pub fn prepare_empties(&mut self, tables: &EarleyTables, lookahead: LookaheadId, symbol: u32) {
        if self.empties.len() <= lookahead.index() {
            self.empties.as_mut_vec().resize(lookahead.index() + 1, Empties::new());
        }
        if self.empties[lookahead].is_empty() {
            self.empties[lookahead] = self.best_empties(tables, symbol);
        }
    }

    /// The best empty derivations before `symbol`. Rules are settled from the cheapest on, each
    /// from rules that are already settled, so no derivation has a cycle.
    fn best_empties(&self, tables: &EarleyTables, symbol: u32) -> Empties {
        /// An alternative, with the cost of itself and of those of its rules that are settled.
        struct Pending {
            rule: RuleId,
            ending: EndingId,
            cost: Cost,
            unsettled: usize,
        }
        let holds = |item: &Item| match *item {
            Item::Ahead(class) => tables.flat[class].contains(symbol),
            _ => true,
        };
        let rules = tables.flat.rules.len();
        let mut users = IdVec::<RuleId, Vec<usize>>::filled(rules, Vec::new());
        let (mut pending, mut ready) = (Vec::new(), BinaryHeap::new());
        for &ending in &tables.nullable_endings {
            let alternative = tables.alternative(ending);
            if !alternative.items.iter().all(holds) {
                continue;
            }
            let (rule, cost) = (tables.endings[ending].rule, self.endings[ending]);
            let mut unsettled = 0;
            for used in alternative.rules() {
                users[used].push(pending.len());
                unsettled += 1;
            }
            pending.push(Pending { rule, ending, cost, unsettled });
            if unsettled == 0 {
                ready.push(Reverse((cost, rule, ending)));
            }
        }
        let none = EmptyDerivation { cost: INFINITE, ending: EndingId::NONE };
        let mut best = Empties::filled(rules, none);
        while let Some(Reverse((cost, rule, ending))) = ready.pop() {
            if cost < best[rule].cost {
                best[rule] = EmptyDerivation { cost, ending };
                for &user in &users[rule] {
                    let user = &mut pending[user];
                    user.unsettled -= 1;
                    user.cost = self.objective.combine(user.cost, cost);
                    if user.unsettled == 0 && best[user.rule].cost == INFINITE {
                        ready.push(Reverse((user.cost, user.rule, user.ending)));
                    }
                }
            }
        }
        best
    }
}
