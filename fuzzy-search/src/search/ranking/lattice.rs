//! All the ways through an input that cost at most a limit, as a graph.
//!
//! A *vertex* is a node of the network at an offset, in the shape of a frame. An *arc* is a move. A
//! vertex knows its least key from the start, by way of the cheapest call of its frame, and the arc
//! that gives it that. A dearer call pays the difference when it returns. A path is a derivation if
//! each return matches its call.

use fuzzy_runtime::{Cost, IdVec, id};

use super::frames::{Frames, Site};
use crate::search::events::ListId;

id! {
    /// A vertex of a [`Lattice`].
    pub(super) struct VertexId;
    /// An arc of a [`Lattice`].
    pub(super) struct ArcId;
}

/// Ends a list of arcs, and is the best arc of the start.
pub(super) const NO_ARC: ArcId = ArcId(u32::MAX);

/// A cost, and the [earliness](crate::search::ties) of its mistakes.
pub(super) type Key = (Cost, u64);

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub key: Key,
    pub offset: usize,
    /// The arc that gives it that key, and the latest of all that lead to it.
    pub best: ArcId,
    pub arcs: ArcId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nesting {
    Flat,
    Call(Site),
    /// The arc adds what the call costs beyond the cheapest of its frame.
    Return(Site),
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    /// What it adds to a cost, and to an earliness.
    pub cost: Cost,
    pub earliness: u64,
    pub from: VertexId,
    pub events: ListId,
    pub nesting: Nesting,
    /// The next arc that leads to the same vertex.
    pub next: ArcId,
}

#[derive(Default)]
pub(super) struct Lattice {
    pub vertices: IdVec<VertexId, Vertex>,
    pub arcs: IdVec<ArcId, Arc>,
    pub frames: Frames,
    /// The vertex at which all derivations end, if there is any.
    pub goal: Option<VertexId>,
    /// No derivation that the limit has left out costs less than this.
    pub dropped: Cost,
    /// The same for those that a beam has left out.
    pub cut_off: Cost,
}

impl Lattice {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.vertices) + size_of_val(&*self.arcs) + self.frames.bytes()
    }

    /// Adds a vertex that nothing leads to yet.
    pub fn add(&mut self, offset: usize) -> VertexId {
        self.vertices.push(Vertex { key: (Cost::MAX, 0), offset, best: NO_ARC, arcs: NO_ARC })
    }

    /// The key at the end of `arc`.
    #[inline]
    pub fn key_by(&self, arc: &Arc) -> Key {
        let (cost, earliness) = self.vertices[arc.from].key;
        (cost.saturating_add(arc.cost), earliness.wrapping_add(arc.earliness))
    }

    /// Adds `arc`. If it `may_improve` the vertex `to`, this tells whether it has.
    pub fn connect(&mut self, arc: Arc, to: VertexId, may_improve: bool) -> bool {
        let (key, vertex) = (self.key_by(&arc), &mut self.vertices[to]);
        vertex.arcs = self.arcs.push(Arc { next: vertex.arcs, ..arc });
        let is_better = may_improve && key < vertex.key;
        if is_better {
            (vertex.key, vertex.best) = (key, vertex.arcs);
        }
        is_better
    }

    /// The arcs that lead to `vertex`.
    pub fn arcs_to(&self, vertex: VertexId) -> impl Iterator<Item = ArcId> + '_ {
        let some = |arc| Some(arc).filter(|&arc| arc != NO_ARC);
        core::iter::successors(some(self.vertices[vertex].arcs), move |&arc| {
            some(self.arcs[arc].next)
        })
    }

    /// Drops all that does not lead to `roots`, and renumbers those.
    pub fn keep<'a>(&mut self, roots: impl Iterator<Item = &'a mut VertexId>) {
        let (mut ids, mut live) = (IdVec::filled(self.vertices.len(), None), IdVec::new());
        let mut reach =
            |live: &mut IdVec<_, _>, old| *ids[old].get_or_insert_with(|| live.push(old));
        roots.for_each(|root| *root = reach(&mut live, *root));
        let (mut vertices, mut arcs) = (IdVec::new(), IdVec::<ArcId, _>::new());
        while let Some(&old) = live.get(vertices.next_id()) {
            let mut vertex = Vertex { best: NO_ARC, arcs: NO_ARC, ..self.vertices[old] };
            for id in self.arcs_to(old) {
                let from = reach(&mut live, self.arcs[id].from);
                vertex.arcs = arcs.push(Arc { from, next: vertex.arcs, ..self.arcs[id] });
                vertex.best = if id == self.vertices[old].best { vertex.arcs } else { vertex.best };
            }
            vertices.push(vertex);
        }
        (self.vertices, self.arcs) = (vertices, arcs);
    }
}
