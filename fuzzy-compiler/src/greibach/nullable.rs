//! Lets every call skip a procedure that derives the empty string, as in the removal of ε-rules.
//!
//! Each best path from a procedure's entry to its exit along empty edges is copied, as one empty
//! edge, beside every call of that procedure. That may give the caller such a path too, so a
//! worklist repeats this until nothing changes. Afterwards a call only stands for texts that are
//! not empty.

use std::collections::BTreeSet;

use fuzzy_runtime::IdVec;

use super::TooLarge;
use super::network::{Network, ROOT};
use crate::alphabet::SetId;
use crate::automaton::{Edge, EmptyPath, NodeId, ProcedureId, Step};

/// An edge that calls a procedure.
#[derive(Clone, Copy)]
struct CallSite {
    caller: ProcedureId,
    from: NodeId,
    to: NodeId,
}

pub(super) fn bypass_calls(network: &mut Network) -> Result<(), TooLarge> {
    let count = network.procedures.len();
    let mut call_sites = IdVec::<ProcedureId, Vec<CallSite>>::filled(count, Vec::new());
    for (caller, procedure) in network.procedures.entries() {
        for from in procedure.nodes() {
            for edge in &network.automaton.edges[from] {
                if let Step::Call(callee) = edge.step {
                    call_sites[callee].push(CallSite { caller, from, to: edge.to });
                }
            }
        }
    }
    // For each procedure, the paths through it that its calls already have an edge for.
    let mut copied = IdVec::<ProcedureId, Vec<EmptyPath>>::filled(count, Vec::new());
    let mut stale = BTreeSet::from_iter(network.procedures.ids().filter(|&id| id != ROOT));
    while let Some(id) = stale.pop_last() {
        let (entry, exit) = (network.procedures[id].entry, network.procedures[id].exit());
        for mut path in network.closure_of(entry)?.into_iter().filter(|path| path.node == exit) {
            for better in copied[id].iter().filter(|better| better.penalty.within(path.penalty)) {
                path.guard = network.alphabet.minus(path.guard, better.guard);
            }
            if path.guard == SetId::EMPTY {
                continue;
            }
            copied[id].push(path);
            let EmptyPath { guard, penalty, events, .. } = path;
            for &CallSite { caller, from, to } in &call_sites[id] {
                network.automaton.add(from, Edge { step: Step::Empty(guard), penalty, events, to });
                stale.insert(caller);
            }
        }
    }
    Ok(())
}
