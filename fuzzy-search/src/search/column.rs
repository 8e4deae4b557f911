//! A *column*: all the candidates at one offset, with those that calls, returns and missing symbols
//! lead to. It is the priority queue of Dijkstra's algorithm.

use alloc::collections::{BinaryHeap, VecDeque};
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_runtime::{Cost, IdVec, TIES};

use super::events::ListId;
use super::graph_stack::{CallerId, Candidate, FrameId};
use super::moves::Cell;
use super::table::CandidateTable;
use super::trace::TraceId;
use crate::network::{Interval, IntervalId, Mask, ProcedureId};

/// The steps that it takes to expand a candidate, and to offer one to a column.
pub(super) const EXPANSION_STEPS: u64 = 4;
pub(super) const OFFER_STEPS: u64 = 2;

/// A candidate whose latest move is not in its trace yet, since most are never expanded.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub candidate: Candidate,
    /// The trace of the call that it has just returned from.
    pub callee: TraceId,
    pub events: ListId,
    pub is_expanded: bool,
    /// Whether it comes from one of the best candidates of the column.
    pub may_burst: bool,
}

impl Arrival {
    #[inline(always)]
    pub fn new(candidate: Candidate, events: ListId) -> Self {
        Self { candidate, callee: TraceId::EMPTY, events, is_expanded: false, may_burst: false }
    }
}

/// A frame of the current column, which may get further callers.
#[derive(Clone, Copy)]
pub(super) struct OpenFrame {
    pub procedure: ProcedureId,
    /// The cost and the earliness of its first caller.
    pub cost: Cost,
    pub earliness: u64,
    pub last_caller: CallerId,
    pub callers: usize,
    /// If it has returned already, what it added to those, with its trace.
    pub returned: Option<(Cost, u64, TraceId)>,
}

/// The buffers of a step.
#[derive(Default)]
pub(super) struct Column {
    pub arrivals: Vec<Arrival>,
    pub table: CandidateTable,
    /// The arrivals that cost as much as the one that is being expanded.
    pub level: VecDeque<u32>,
    /// The candidates that the column started with, the cheapest last.
    pub seeds: Vec<((Cost, u64), u32)>,
    /// The others.
    pub heap: BinaryHeap<Reverse<((Cost, u64), u32)>>,
    /// The candidates that have read the symbol.
    pub next: Vec<Arrival>,
    pub frames: Vec<OpenFrame>,
    /// Each procedure's place in `frames`, if the frame there is its own.
    pub places: IdVec<ProcedureId, usize>,
}

impl Column {
    #[inline(never)]
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.arrivals)
            + self.table.bytes()
            + size_of_val(&*self.next)
            + 48 * self.heap.len()
    }

    /// Whether it is large, and all its arrivals have been expanded.
    pub fn is_spent(&self) -> bool {
        self.arrivals.len() > 1 << 12
            && self.level.is_empty()
            && self.seeds.is_empty()
            && self.heap.is_empty()
    }

    pub fn clear(&mut self) {
        self.arrivals.clear();
        self.table.clear();
        self.level.clear();
        self.seeds.clear();
        self.heap.clear();
        self.next.clear();
        self.frames.clear();
    }
}

/// What holds for a whole column.
pub(super) struct Terms {
    pub id: IntervalId,
    pub interval: Interval,
    pub next_offset: usize,
    /// The symbol after this one, if candidates are to be filtered by it.
    pub following: Option<Interval>,
    /// The symbols from that one on, if the bound by [reach](crate::network::Reach) is to be used.
    pub coming: Option<Mask>,
    /// The most that a candidate may cost here, in any column, and after a new mistake.
    pub limit: Cost,
    pub final_limit: Cost,
    pub spend_to: Cost,
    /// What takes the place of `spend_to` in a burst, and whether the expanded candidate is in one.
    pub burst_to: Cost,
    pub is_burst: bool,
    pub edits_runs: bool,
    /// What any derivation has to pay after this symbol.
    pub floor: Cost,
    pub first_frame: FrameId,
    /// The earliness of a mistake that reads the symbol, and of one that does not.
    pub places: (u64, u64),
    /// The most candidates that are expanded, and the most callers of a frame.
    pub quota: usize,
    /// How many more callers may be resumed, beside the first of each frame.
    pub resumptions: usize,
    /// The key of the candidate that is being expanded.
    pub now: (Cost, u64),
    /// The least cost of anything that the column has dropped.
    pub dropped: Cost,
}

impl Terms {
    /// What the candidate that is being expanded can spend on this symbol, given its cost and its
    /// cell.
    #[inline(always)]
    pub fn affordable(&self, cost: Cost, cell: &Cell) -> Cost {
        let spend_to = if self.is_burst { self.burst_to } else { self.spend_to };
        let most = if cell.loops && !self.edits_runs { TIES } else { Cost::MAX };
        spend_to.min(self.limit.saturating_sub(self.floor)).saturating_sub(cost).min(most)
    }

    /// Whether `cost` is at most `limit`. If not, it is noted as dropped.
    #[inline(always)]
    pub fn admits(&mut self, cost: Cost, limit: Cost) -> bool {
        if cost > limit {
            self.dropped = self.dropped.min(cost);
        }
        cost <= limit
    }
}
