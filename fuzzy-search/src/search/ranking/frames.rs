//! The graph-structured stack of a lattice.
//!
//! A frame stands for all calls of one procedure at one offset. Once its column is full, it gets a
//! *shape*, as in the [search](crate::search::graph_stack): frames that return to the same places at
//! the same costs are one from then on.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_runtime::{Cost, IdVec};

use crate::hash_index::{HashIndex, fold, mix};
use crate::network::NodeId;
use crate::search::graph_stack::FrameId;

/// Where a call goes on when it has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    pub resume: NodeId,
    pub below: FrameId,
}

/// A site, and what its call costs beyond the cheapest call of the frame.
pub(super) type Caller = (Site, Cost);

#[derive(Clone)]
struct Frame {
    shape: FrameId,
    /// Where its callers lie, if it stands for its shape.
    callers: Range<usize>,
}

pub(super) struct Frames {
    frames: IdVec<FrameId, Frame>,
    callers: Vec<Caller>,
    shapes: HashIndex,
}

impl Default for Frames {
    fn default() -> Self {
        let root = Frame { shape: FrameId::ROOT, callers: 0..0 };
        Self { frames: IdVec::filled(1, root), callers: Vec::new(), shapes: HashIndex::default() }
    }
}

impl Frames {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.frames) + size_of_val(&*self.callers) + self.shapes.bytes()
    }

    pub fn next_id(&self) -> FrameId {
        self.frames.next_id()
    }

    /// Adds a frame, which is its own shape until it is closed.
    pub fn open(&mut self) -> FrameId {
        self.frames.push(Frame { shape: self.next_id(), callers: 0..0 })
    }

    /// Gives `frame` all its `callers`, and so its shape.
    pub fn close(&mut self, frame: FrameId, callers: &mut Vec<Caller>) {
        callers.iter_mut().for_each(|(site, _)| *site = self.site(*site));
        fuzzy_ir::sort(callers);
        callers.dedup();
        let word = |(site, extra): &Caller| {
            mix(mix(site.resume.0.into(), site.below.0.into()), fold(*extra))
        };
        let is_it = |known| self.callers[self.frames[FrameId(known)].callers.clone()] == **callers;
        let shape =
            FrameId(self.shapes.find_or(callers.iter().map(word).fold(0, mix), frame.0, is_it));
        let first = self.callers.len();
        if shape == frame {
            self.callers.extend_from_slice(callers);
        }
        self.frames[frame] = Frame { shape, callers: first..self.callers.len() };
    }

    #[inline]
    pub fn shape(&self, frame: FrameId) -> FrameId {
        self.frames[frame].shape
    }

    /// `site` as it is for all frames of one shape.
    #[inline]
    pub fn site(&self, site: Site) -> Site {
        Site { below: self.shape(site.below), ..site }
    }

    /// The callers of a closed frame.
    pub fn callers(&self, frame: FrameId) -> &[Caller] {
        &self.callers[self.frames[self.shape(frame)].callers.clone()]
    }
}
