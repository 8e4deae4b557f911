//! The graph-structured stack of the search, as in a GLL parser, with a mark-and-compact collector.
//!
//! A frame stands for all calls of one procedure at one offset. Two frames have the same *shape* if
//! they return to the same places at the same costs. Candidates at one node whose frames have the
//! same shape have the same future, so only the cheapest is kept. That is what keeps a bracket
//! which may be missing before any item of a long list from making the search quadratic.

use alloc::vec::Vec;

use fuzzy_runtime::{Cost, IdVec, id};

use super::trace::{TraceId, Traces};
use crate::hash_index::{HashIndex, fold, mix};
use crate::network::NodeId;

id! {
    /// A frame of the [`GraphStack`].
    pub(super) struct FrameId;
    /// A caller of the [`GraphStack`].
    pub(super) struct CallerId;
}

impl FrameId {
    /// The frame of the start rule, which has no caller.
    pub const ROOT: Self = Self(0);
}

/// Ends a list of callers.
const NOBODY: CallerId = CallerId(u32::MAX);
/// Nothing is collected before there are this many frames, callers and links.
const ROOM: usize = 1 << 16;
/// The same where there are traces, of which most stay alive.
const TRACED_ROOM: usize = 1 << 20;

/// The cheapest way to be at one node, in one frame, at one offset.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    /// The cost of the whole input so far, by way of the frame's cheapest caller.
    pub cost: Cost,
    pub node: NodeId,
    pub frame: FrameId,
    /// The moves since the frame began.
    pub trace: TraceId,
    /// How [early](super::ties) its mistakes are.
    pub earliness: u64,
}

impl Candidate {
    /// What candidates are ordered by. Less is better.
    #[inline(always)]
    pub fn key(&self) -> (Cost, u64) {
        (self.cost, self.earliness)
    }
}

/// One way for a frame to return.
#[derive(Clone, Copy, Debug)]
pub(super) struct Caller {
    /// What it costs beyond the cheapest caller of the frame.
    pub extra: Cost,
    /// The same for its earliness, which may be less, and then wraps around.
    pub earlier: u64,
    pub resume: NodeId,
    pub frame: FrameId,
    /// The caller's moves up to the call.
    pub trace: TraceId,
    pub next: CallerId,
}

impl Caller {
    pub fn new(extra: Cost, resume: NodeId, frame: FrameId, trace: TraceId) -> Self {
        Self { extra, earlier: 0, resume, frame, trace, next: NOBODY }
    }
}

#[derive(Clone, Copy)]
struct Frame {
    /// The first of a list, by rising cost.
    callers: CallerId,
    /// A frame of the same shape, which stands for all of them.
    shape: FrameId,
}

/// The calls of all candidates, and their traces.
#[derive(Default)]
pub(super) struct GraphStack {
    frames: IdVec<FrameId, Frame>,
    callers: IdVec<CallerId, Caller>,
    pub traces: Traces,
    shapes: HashIndex,
    /// The size at which to collect next.
    collect_at: usize,
    /// The size after the latest collection.
    kept: usize,
}

impl GraphStack {
    pub fn reset(&mut self, is_traced: bool) {
        self.frames.as_mut_vec().clear();
        self.frames.push(Frame { callers: NOBODY, shape: FrameId::ROOT });
        self.callers.as_mut_vec().clear();
        self.traces.reset(is_traced);
        self.shapes.clear();
        self.kept = 0;
        self.collect_at = if is_traced { TRACED_ROOM } else { ROOM };
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.frames)
            + size_of_val(&*self.callers)
            + self.traces.bytes()
            + self.shapes.bytes()
    }

    pub fn next_frame(&self) -> FrameId {
        self.frames.next_id()
    }

    /// Adds a frame with its cheapest caller.
    #[inline]
    pub fn push(&mut self, caller: Caller) -> (FrameId, CallerId) {
        let callers = self.callers.push(caller);
        (self.frames.push(Frame { callers, shape: self.frames.next_id() }), callers)
    }

    /// Adds a caller to the frame whose last one is `last`.
    #[inline]
    pub fn add_caller(&mut self, last: CallerId, caller: Caller) -> CallerId {
        self.callers[last].next = self.callers.next_id();
        self.callers.push(caller)
    }

    #[inline(always)]
    pub fn shape(&self, frame: FrameId) -> FrameId {
        self.frames[frame].shape
    }

    #[inline(always)]
    pub fn first_caller(&self, frame: FrameId) -> Option<Caller> {
        self.callers.get(self.frames[frame].callers).copied()
    }

    #[inline(always)]
    pub fn next_caller(&self, caller: &Caller) -> Option<Caller> {
        self.callers.get(caller.next).copied()
    }

    pub fn callers(&self, frame: FrameId) -> impl Iterator<Item = Caller> {
        core::iter::successors(self.first_caller(frame), |caller| self.next_caller(caller))
    }

    /// Finds the shapes of the frames from `first` on, which get no further callers.
    pub fn find_shapes(&mut self, first: FrameId) {
        let mut shapes = core::mem::take(&mut self.shapes);
        for frame in (first.0..self.next_frame().0).map(FrameId) {
            let this = &*self;
            let ways = |frame| {
                this.callers(frame).map(move |Caller { extra, resume, frame: below, .. }| {
                    // A frame that calls itself is like another that does.
                    let below = if below == frame { u32::MAX } else { this.shape(below).0 };
                    (u64::from(resume.0) << 32 | u64::from(below), extra)
                })
            };
            let hash =
                ways(frame).fold(0, |hash, (place, extra)| mix(mix(hash, place), fold(extra)));
            let shape = shapes.find_or(hash, frame.0, |known| ways(FrameId(known)).eq(ways(frame)));
            self.frames[frame].shape = FrameId(shape);
        }
        self.shapes = shapes;
    }

    fn size(&self) -> usize {
        self.frames.len() + self.callers.len() + self.traces.len()
    }

    /// Whether enough may be garbage for [`collect`](Self::collect) to pay. It takes less if memory
    /// `is_short`.
    #[inline]
    pub fn should_collect(&self, is_short: bool) -> bool {
        self.size() > if is_short { ROOM + self.kept + self.kept / 3 } else { self.collect_at }
    }

    /// Drops all that `roots` do not reach.
    pub fn collect(&mut self, roots: &mut [&mut Candidate]) {
        let mut ids = IdVec::<FrameId, Option<FrameId>>::filled(self.frames.len(), None);
        let mut live = IdVec::<FrameId, FrameId>::new();
        let mut reach =
            |live: &mut IdVec<_, _>, frame| *ids[frame].get_or_insert_with(|| live.push(frame));
        reach(&mut live, FrameId::ROOT);
        roots.iter_mut().for_each(|root| root.frame = reach(&mut live, root.frame));
        let mut shapes = IdVec::<FrameId, Option<FrameId>>::filled(self.frames.len(), None);
        let (mut frames, mut callers) = (IdVec::new(), IdVec::<CallerId, Caller>::new());
        while let Some(&old) = live.get(frames.next_id()) {
            let first = if old == FrameId::ROOT { NOBODY } else { callers.next_id() };
            for caller in self.callers(old) {
                let next =
                    if caller.next == NOBODY { NOBODY } else { CallerId::new(callers.len() + 1) };
                callers.push(Caller { frame: reach(&mut live, caller.frame), next, ..caller });
            }
            let shape = *shapes[self.shape(old)].get_or_insert(frames.next_id());
            frames.push(Frame { callers: first, shape });
        }
        let held =
            roots.iter().map(|root| root.trace).chain(callers.iter().map(|caller| caller.trace));
        let traces = self.traces.keep(held);
        roots.iter_mut().for_each(|root| root.trace = traces[root.trace]);
        callers.iter_mut().for_each(|caller| caller.trace = traces[caller.trace]);
        // The vectors keep their capacity.
        refill(self.frames.as_mut_vec(), &frames);
        refill(self.callers.as_mut_vec(), &callers);
        self.shapes.clear();
        self.kept = self.size();
        self.collect_at = ROOM + 3 * self.kept + roots.len();
    }
}

fn refill<T: Copy>(vector: &mut Vec<T>, values: &[T]) {
    vector.clear();
    vector.extend_from_slice(values);
}
