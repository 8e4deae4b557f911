//! Drops the rules that another rule dominates, which means that it does the same for no more.
//!
//! Under edits, skipping some symbols and then misreading one leads where misreading first and
//! then skipping does, at the same cost. Without this, every state has such a rule to every other.

use fuzzy_runtime::Penalty;

use super::TooLarge;
use super::network::Network;
use crate::alphabet::SetId;
use crate::automaton::NodeId;
use crate::hash::Map;

/// What a rule reads and costs, what it calls, and where it goes on.
pub(super) struct Effect {
    pub class: SetId,
    pub penalty: Penalty,
    pub callee: Option<NodeId>,
    pub next: NodeId,
}

/// Fewer mistakes than this are not worth the search.
const FEW: usize = 12;

/// The `rules` that are needed: a rule is not if another reads as much, makes the same call, and
/// gets to the same node along empty edges for no more.
pub(super) fn prune<T>(
    mut rules: Vec<T>,
    effect: impl Fn(&T) -> Effect,
    network: &mut Network,
) -> Result<Vec<T>, TooLarge> {
    if rules.iter().filter(|rule| effect(rule).penalty.sum > 0).count() < FEW {
        return Ok(rules);
    }
    rules.sort_by_key(|rule| effect(rule).penalty.sum);
    let key = |callee: Option<NodeId>, next: NodeId| {
        u64::from(callee.map_or(u32::MAX, |callee| callee.0)) << 32 | u64::from(next.0)
    };
    // For each place that a rule leads to, how the rules that were kept get there.
    let mut covers: Map<u64, Vec<(SetId, Penalty)>> = Map::default();
    for Effect { callee, next, .. } in rules.iter().map(&effect) {
        covers.insert(key(callee, next), Vec::new());
    }
    let mut kept = Vec::new();
    for rule in rules {
        let Effect { class, penalty, callee, next } = effect(&rule);
        let mut others = covers[&key(callee, next)].iter();
        if others.any(|other| {
            other.1.within(penalty) && network.alphabet.minus(class, other.0) == SetId::EMPTY
        }) {
            continue;
        }
        kept.push(rule);
        for &(node, more) in network.unguarded_closure(next)? {
            if let Some(cover) = covers.get_mut(&key(callee, node)) {
                cover.push((class, penalty.and(more)));
            }
        }
    }
    Ok(kept)
}
