//! Empty edges beside the calls, for the best ways in which a procedure derives the empty string.

use super::TooLarge;
use super::network::Network;
use crate::alphabet::SetId;
use crate::automaton::{Edge, NodeId, Reach, Step};

pub(super) fn bypass(network: &mut Network) -> Result<(), TooLarge> {
    let count = network.procedures.len();
    // For each procedure, its calls: the caller, and the states before and after.
    let mut calls: Vec<Vec<(usize, NodeId, NodeId)>> = vec![Vec::new(); count];
    for (caller, procedure) in network.procedures.iter().enumerate() {
        for from in procedure.nodes.clone() {
            for edge in &network.automaton.edges[from as usize] {
                if let Step::Call(callee) = edge.step {
                    calls[callee as usize].push((caller, from, edge.to));
                }
            }
        }
    }
    let mut known: Vec<Vec<Reach>> = vec![Vec::new(); count];
    let mut stale: std::collections::BTreeSet<usize> = (1..count).collect();
    while let Some(index) = stale.pop_last() {
        let (entry, exit) = (network.procedures[index].entry(), network.procedures[index].exit());
        for mut way in network.reach(entry)?.into_iter().filter(|way| way.node == exit) {
            for better in known[index].iter().filter(|better| better.penalty.within(way.penalty)) {
                way.guard = network.alphabet.minus(way.guard, better.guard);
            }
            if way.guard == SetId::EMPTY {
                continue;
            }
            known[index].push(way);
            for &(caller, from, to) in &calls[index] {
                let edge = Edge {
                    step: Step::Empty(way.guard),
                    penalty: way.penalty,
                    events: way.events,
                    to,
                };
                network.automaton.add(from, edge);
                stale.insert(caller);
            }
        }
    }
    Ok(())
}
