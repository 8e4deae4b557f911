//! A lower bound on what a candidate has still to pay, from the symbols that it can never read freely.
//!
//! Once a candidate has read `ele` of `"elephant" | "eleven"`, it can read none of `b`, `o` and `w`
//! without a mistake, so the rest `bow` costs at least three. The bound takes a few instructions and
//! knows nothing of order. It prunes most of a list of words, and nothing of a grammar that nests.

use alloc::vec::Vec;

use fuzzy_runtime::{Cost, IdVec, Penalty, Symbols};

use super::{Alphabet, EdgeKind, Graph, Mask, NodeId, PenaltyId};

/// The bound looks at so many symbols of the input.
const HORIZON: usize = 16;

/// The symbols that are out of each node's reach.
#[derive(Clone, Debug)]
pub(crate) struct Reach {
    /// The symbols that no free edge reads, on any path from the node.
    foreign: IdVec<NodeId, Mask>,
    /// The least penalty of any other edge that reads.
    price: Cost,
}

impl Reach {
    /// The bound for `graph`, unless it would say little about most nodes.
    pub(super) fn new(
        graph: &Graph,
        alphabet: &Alphabet,
        penalties: &IdVec<PenaltyId, Penalty>,
    ) -> Option<Self> {
        let (count, mut price) = (graph.owners.len(), Cost::MAX);
        let mut foreign = IdVec::filled(count, !Alphabet::END);
        for (node, edge) in graph.all_edges() {
            match edge.kind {
                EdgeKind::Read(class, _) if edge.penalty == PenaltyId::FREE => {
                    foreign[node] &= !alphabet.masks[class];
                }
                EdgeKind::Read(..) => price = price.min(penalties[edge.penalty].sum),
                // The bound forgets the stack, so anything may follow a call.
                EdgeKind::Call(callee) => foreign[graph.procedures[callee].end] = 0,
                EdgeKind::Empty | EdgeKind::Guard(_) => {}
            }
        }
        let (incoming, mut pending) =
            (graph.incoming(&|_| true), Vec::from_iter(graph.owners.ids()));
        while let Some(target) = pending.pop() {
            for &(node, _) in incoming.of(target) {
                if foreign[node] & !foreign[target] != 0 {
                    foreign[node] &= foreign[target];
                    pending.push(node);
                }
            }
        }
        let narrower = foreign.iter().filter(|&&mask| mask != foreign[graph.start()]).count();
        (2 * narrower > count).then_some(Self { foreign, price })
    }

    /// The next symbols from `offset` on, as [`bound`](Self::bound) needs them.
    pub fn coming(alphabet: &Alphabet, symbols: Symbols<'_>, mut offset: usize) -> Mask {
        let mut mask = 0;
        for _ in 0..HORIZON {
            let id;
            (id, offset) = alphabet.at(symbols, offset);
            mask |= alphabet.intervals[id].mask();
        }
        mask
    }

    /// The least that it costs to read the symbols that are `coming` from `node`.
    #[inline(always)]
    pub fn bound(&self, node: NodeId, coming: Mask) -> Cost {
        self.price.saturating_mul((self.foreign[node] & coming).count_ones().into())
    }
}
