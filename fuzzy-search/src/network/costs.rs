//! The least cost from each node to the end of its procedure, and Mohri's weight pushing.
//!
//! In `key (':' value | eof @ 0.4) | key '=' (value @ 0.7)`, a candidate that has read `=` must pay
//! sooner or later. Pushing moves each cost to the edge at which it becomes certain, so the search
//! drops such a candidate at once. No derivation's total changes.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_runtime::{Cost, IdVec, Penalty};

use super::{Adjacency, Edge, EdgeKind, Graph, NodeId, PenaltyId, TOO_COSTLY};

/// For each node, the least cost at which its call returns by the edges that `allowed` admits, or
/// the maximum if it cannot. This is Knuth's generalization of Dijkstra's algorithm.
#[inline(never)]
pub(super) fn least_to_end(
    graph: &Graph,
    penalties: &IdVec<PenaltyId, Penalty>,
    allowed: &dyn Fn(&Edge) -> bool,
) -> IdVec<NodeId, Cost> {
    let incoming = graph.incoming(allowed);
    let mut least = IdVec::filled(graph.owners.len(), Cost::MAX);
    // Most nodes cost nothing, and those need no heap.
    let (mut free, mut heap) = (Vec::new(), BinaryHeap::new());
    for procedure in &graph.procedures {
        least[procedure.end] = 0;
        free.push(Reverse((0, procedure.end)));
    }
    while let Some(Reverse((cost, done))) = free.pop().or_else(|| heap.pop()) {
        if cost > least[done] {
            continue;
        }
        for &(node, edge) in incoming.of(done) {
            let total = by_way_of(graph, penalties, &least, edge);
            if total < least[node] {
                least[node] = total;
                if total == 0 {
                    free.push(Reverse((0, node)))
                } else {
                    heap.push(Reverse((total, node)))
                }
            }
        }
    }
    least
}

/// The cost of `edge` and of the `least` way on from its target.
pub(crate) fn by_way_of(
    graph: &Graph,
    penalties: &IdVec<PenaltyId, Penalty>,
    least: &IdVec<NodeId, Cost>,
    edge: &Edge,
) -> Cost {
    let own = match edge.kind {
        EdgeKind::Call(callee) => least[graph.procedures[callee].start],
        _ => penalties[edge.penalty].sum,
    };
    match own.max(least[edge.target]) {
        Cost::MAX => Cost::MAX,
        _ => own.saturating_add(least[edge.target]).min(TOO_COSTLY),
    }
}

/// Pushes the costs of `graph` toward its start, and gives what every derivation then pays up
/// front. It gives nothing if there is nothing to push.
///
/// The penalties must have no levels, since a level cannot be paid in parts.
pub(super) fn push(graph: &mut Graph, penalties: &mut IdVec<PenaltyId, Penalty>) -> Option<Cost> {
    let least = least_to_end(graph, penalties, &|_| true);
    let up_front = least[graph.start()];
    if up_front >= TOO_COSTLY || least.iter().all(|&cost| cost == 0) {
        return None;
    }
    let is_usable =
        |&(_, edge): &(NodeId, &Edge)| by_way_of(graph, penalties, &least, edge) < Cost::MAX;
    let pushed = |node, edge: &Edge| {
        let own = match edge.kind {
            EdgeKind::Call(callee) => least[graph.procedures[callee].start],
            _ => penalties[edge.penalty].sum,
        };
        own.saturating_add(least[edge.target]).min(Cost::MAX - 1) - least[node]
    };
    let mut costs = alloc::vec![0];
    graph.all_edges().filter(is_usable).for_each(|(node, edge)| costs.push(pushed(node, edge)));
    fuzzy_ir::sort(&mut costs);
    costs.dedup();
    let pushed_penalties: IdVec<PenaltyId, _> =
        costs.iter().map(|&sum| Penalty { level: 0, sum }).collect();
    let (mut edges, mut owners) = (Vec::new(), graph.owners.clone());
    for (mut node, edge) in graph.all_edges().filter(is_usable) {
        let mut penalty = PenaltyId::new(costs.partition_point(|&cost| cost < pushed(node, edge)));
        // A call has no penalty, so an empty edge before it takes that.
        if matches!(edge.kind, EdgeKind::Call(_)) && penalty != PenaltyId::FREE {
            let target = owners.push(owners[node]);
            edges.push((node, Edge::empty(target, penalty, None)));
            (node, penalty) = (target, PenaltyId::FREE);
        }
        edges.push((node, Edge { penalty, ..*edge }));
    }
    (graph.edges, graph.owners, *penalties) =
        (Adjacency::new(owners.len(), &edges), owners, pushed_penalties);
    Some(up_front)
}
