//! One symbol of look-ahead for each node: FIRST and FOLLOW sets, and the cost of finishing at the
//! end of the input.
//!
//! The sets count mild mistakes as free. So a node that is not viable on the next symbol has to pay
//! at least a quantum to get past it.

use alloc::vec::Vec;

use fuzzy_runtime::{Cost, IdVec, Penalty};

use super::costs::least_to_end;
use super::{Alphabet, Edge, EdgeKind, Graph, Mask, NodeId, PenaltyId, ProcedureId};

/// What each node can do next.
#[derive(Clone, Debug)]
pub(crate) struct Lookahead {
    /// The symbols that the node can read next, in its own call or after that has returned.
    pub viable: IdVec<NodeId, Mask>,
    /// The symbols that it can read next in its own call.
    pub first: IdVec<NodeId, Mask>,
    /// The symbols before which its call can return.
    pub ends: IdVec<NodeId, Mask>,
    /// The least cost at which its call returns at the end of the input.
    pub finish: IdVec<NodeId, Cost>,
}

impl Lookahead {
    pub(super) fn new(
        graph: &Graph,
        alphabet: &Alphabet,
        penalties: &IdVec<PenaltyId, Penalty>,
        quantum: Cost,
    ) -> Self {
        let is_mild = |edge: &Edge| penalties[edge.penalty].sum < quantum;
        let (first, ends) = first_sets(graph, alphabet, is_mild);
        let follow = follow_sets(graph, &first, &ends);
        let viable = |node| first[node] | ends[node] & follow[graph.owners[node]];
        Self {
            viable: graph.owners.ids().map(viable).collect(),
            finish: least_to_end(graph, penalties, &|edge| match edge.kind {
                EdgeKind::Read(..) => false,
                EdgeKind::Guard(class) => alphabet.masks[class] & Alphabet::END != 0,
                EdgeKind::Empty | EdgeKind::Call(_) => true,
            }),
            first,
            ends,
        }
    }
}

/// For each node, the symbols that it can read before its call returns, and those before which the
/// call can return.
fn first_sets(
    graph: &Graph,
    alphabet: &Alphabet,
    is_mild: impl Fn(&Edge) -> bool,
) -> (IdVec<NodeId, Mask>, IdVec<NodeId, Mask>) {
    let count = graph.owners.len();
    let incoming =
        graph.incoming(&|edge| is_mild(edge) && !matches!(edge.kind, EdgeKind::Read(..)));
    let (mut first, mut ends) = (IdVec::filled(count, 0), IdVec::filled(count, 0));
    graph.procedures.iter().for_each(|procedure| ends[procedure.end] = Mask::MAX);
    for (node, edge) in graph.all_edges().filter(|(_, edge)| is_mild(edge)) {
        if let EdgeKind::Read(class, _) = edge.kind {
            first[node] |= alphabet.masks[class];
        }
    }
    let (mut pending, mut is_pending) =
        (Vec::from_iter(graph.owners.ids()), IdVec::filled(count, true));
    while let Some(changed) = pending.pop() {
        is_pending[changed] = false;
        for &(node, edge) in incoming.of(changed) {
            let (within, passes) = match edge.kind {
                EdgeKind::Call(callee) => {
                    let start = graph.procedures[callee].start;
                    (first[start], ends[start])
                }
                EdgeKind::Guard(class) => (0, alphabet.masks[class]),
                EdgeKind::Empty | EdgeKind::Read(..) => (0, Mask::MAX),
            };
            let known = (first[node], ends[node]);
            first[node] |= within | passes & first[edge.target];
            ends[node] |= passes & ends[edge.target];
            if known != (first[node], ends[node])
                && !core::mem::replace(&mut is_pending[node], true)
            {
                pending.push(node);
            }
        }
    }
    (first, ends)
}

/// The symbols that can come after each procedure.
fn follow_sets(
    graph: &Graph,
    first: &IdVec<NodeId, Mask>,
    ends: &IdVec<NodeId, Mask>,
) -> IdVec<ProcedureId, Mask> {
    let mut follow = IdVec::filled(graph.procedures.len(), 0);
    let mut heirs = IdVec::<ProcedureId, _>::from_iter(graph.procedures.ids().map(|_| Vec::new()));
    follow[ProcedureId(0)] = Alphabet::END;
    for (node, edge) in graph.all_edges() {
        if let EdgeKind::Call(callee) = edge.kind {
            follow[callee] |= first[edge.target];
            if ends[edge.target] != 0 {
                heirs[graph.owners[node]].push((callee, ends[edge.target]));
            }
        }
    }
    let mut pending = Vec::from_iter(graph.procedures.ids().rev());
    while let Some(caller) = pending.pop() {
        for &(callee, passes) in &heirs[caller] {
            let new = follow[caller] & passes & !follow[callee];
            follow[callee] |= new;
            pending.extend((new != 0).then_some(callee));
        }
    }
    follow
}
