//! Moves the candidates along the input, within a pruning and the limits.
//!
//! A stretch without a real choice is left to `shortcuts`. Anywhere else, `step` fills a column.

use alloc::vec::Vec;

use fuzzy_ir::{Failure, Judge, Query};
use fuzzy_runtime::{Cost, Symbols};

use super::checkpoints::Checkpoints;
use super::column::Column;
use super::estimate::Estimate;
use super::graph_stack::{Candidate, FrameId, GraphStack};
use super::lone::Call;
use super::moves::MoveCache;
use super::sleepers::Sleepers;
use super::trace::TraceId;
use super::transitions::Transitions;
use crate::network::{Network, PenaltyId};

/// Work is put on the meter in batches of this many steps.
pub(super) const BATCH: u64 = 4096;

/// Which candidates a pass keeps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pruning {
    /// The most that any may cost, with the estimate of what it has still to pay.
    pub limit: Cost,
    /// The most that any may cost beyond the best.
    pub margin: Cost,
    /// The most that any may cost beyond the best once it has made a new mistake.
    pub slack: Cost,
    /// What takes the place of `slack` for a *burst*: mistakes that the best candidates make at one
    /// offset. A lost word is a burst, and there are far fewer of those than of scattered mistakes.
    pub burst: Cost,
    /// Whether a candidate that loops on a symbol may make a mistake there. One in the middle of a
    /// string or of white space seldom does what one at its end cannot.
    pub edits_runs: bool,
    /// The most candidates that go on from one symbol to the next.
    pub width: usize,
    /// Whether the limit counts the symbols out of [reach](crate::network::Reach). Candidates then
    /// die before the place at which the input goes wrong.
    pub uses_reach: bool,
}

impl Pruning {
    /// Keeps all that costs at most `limit`.
    pub fn up_to(limit: Cost) -> Self {
        Self {
            limit,
            margin: Cost::MAX,
            slack: Cost::MAX,
            burst: 0,
            edits_runs: true,
            width: usize::MAX,
            uses_reach: false,
        }
    }
}

/// How far a pass got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    /// It is at the offset that was asked for, or a little past it.
    Alive,
    /// It has spent the steps that it was given, and can go on.
    Paused,
    /// No candidate can get past the symbol at the offset.
    Died,
    /// The only candidate is the best derivation of the whole input.
    Finished,
}

/// Where a pass is. The candidates there are kept beside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    /// The offset of the next symbol; one past the end once the pass has finished.
    pub offset: usize,
    /// The cost of the best candidate.
    pub best: Cost,
    /// No derivation that was dropped on the way here costs less than this.
    pub dropped: Cost,
    /// How many bytes so far had something dropped at them. A repair measures distance by it, since
    /// going back over other bytes offers nothing new.
    pub clock: usize,
}

/// The memory of a search, which a recognizer keeps between calls.
#[derive(Default)]
pub(super) struct Buffers {
    pub cache: MoveCache,
    pub transitions: Transitions,
    pub stack: GraphStack,
    /// The calls of a lone candidate.
    pub calls: Vec<Call>,
    pub column: Column,
    pub checkpoints: Checkpoints,
    pub estimate: Estimate,
    /// The candidates at the current offset, which are distinct, with the best first.
    pub candidates: Vec<Candidate>,
    pub sleepers: Sleepers,
    /// Candidates that are set aside, and that the collector has to keep.
    pub held: Vec<Candidate>,
}

/// The search of one input.
pub(super) struct Pass<'a, 'input> {
    pub network: &'a Network,
    pub query: &'a mut Query<'input>,
    pub symbols: Symbols<'input>,
    pub judge: Judge<'a>,
    pub buffers: &'a mut Buffers,
    pub at: Position,
    /// The highest penalty that may be used.
    pub highest: PenaltyId,
    /// Whether mistakes cost nothing, because only membership is asked.
    pub ignores_costs: bool,
    /// Whether a candidate is dropped one symbol before the one that it cannot get past.
    pub looks_ahead: bool,
    /// The latest offset at which the best cost rose.
    pub rose_at: usize,
    /// Whether the latest column refused a move that the bound does not allow.
    pub refused: bool,
    /// How many more candidates the columns of a beam may expand beyond their quotas.
    pub spare_expansions: usize,
    /// Work that has not been put on the meter yet.
    pub steps: u64,
    /// The reading of the meter at which to pause.
    pub pause_at: u64,
}

impl Pass<'_, '_> {
    /// Goes to the start of the input.
    #[inline(never)]
    pub fn restart(&mut self) {
        let node = self.network.graph.start();
        let cost = if self.ignores_costs { 0 } else { self.network.up_front.unwrap_or(0) };
        self.buffers.sleepers.clear();
        self.at = Position { offset: 0, best: cost, dropped: Cost::MAX, clock: 0 };
        self.buffers.checkpoints.clear();
        self.buffers.candidates.clear();
        self.buffers.candidates.push(Candidate {
            cost,
            node,
            frame: FrameId::ROOT,
            trace: TraceId::EMPTY,
            earliness: 0,
        });
    }

    /// The steps of this call so far.
    pub fn spent(&self) -> u64 {
        self.query.meter.spent().saturating_add(self.steps)
    }

    /// Notes that derivations were dropped which cost at least `cost`, and tells whether they
    /// count.
    #[inline(always)]
    pub fn drop_from(&mut self, cost: Cost) -> bool {
        let counts = cost <= self.query.bound.sum && cost < Cost::MAX;
        if counts {
            self.at.dropped = self.at.dropped.min(cost);
        } else {
            self.refused |= cost < Cost::MAX;
        }
        counts
    }

    /// The most that a candidate may cost, and the most once it has made a new mistake.
    #[inline(always)]
    pub fn limits(&self, pruning: &Pruning) -> (Cost, Cost) {
        let limit =
            pruning.limit.min(self.at.best.saturating_add(pruning.margin)).min(Cost::MAX - 1);
        (limit, limit.min(self.at.best.saturating_add(pruning.slack)))
    }

    /// Steps until the offset is at least `until`.
    pub fn advance(&mut self, until: usize, pruning: &Pruning) -> Result<Progress, Failure> {
        loop {
            if self.at.offset > self.symbols.end() {
                return self.charge().map(|()| Progress::Finished);
            }
            if self.steps > BATCH {
                self.charge()?;
                self.tidy();
                if self.spent() >= self.pause_at {
                    return Ok(Progress::Paused);
                }
            }
            if self.at.offset >= until {
                return Ok(Progress::Alive);
            }
            let wake_at = self.buffers.sleepers.next_offset().unwrap_or(usize::MAX);
            if pruning.burst <= pruning.slack {
                self.take_shortcuts(until.min(wake_at), pruning);
            }
            if self.at.offset == wake_at {
                self.wake(pruning.width);
            } else if self.at.offset < until && !self.step(until, pruning)? {
                return self.charge().map(|()| Progress::Died);
            }
        }
    }

    /// Puts the work done on the meter.
    #[inline(never)]
    pub fn charge(&mut self) -> Result<(), Failure> {
        let Buffers { stack, column, checkpoints, estimate, sleepers, .. } = &*self.buffers;
        let (meter, offset) = (&mut self.query.meter, self.at.offset.min(self.symbols.end()));
        // Vectors grow by doubling.
        let bytes = 2 * (stack.bytes() + column.bytes() + checkpoints.bytes() + sleepers.bytes())
            + estimate.bytes()
            + size_of_val(&*self.buffers.calls);
        meter.reach(offset);
        let within = meter.spend(core::mem::take(&mut self.steps)).and(meter.hold_indexed(bytes));
        within.map_err(|kind| Failure::at(offset, kind))
    }

    /// Frees the memory that is no longer needed, if there may be much of it.
    fn tidy(&mut self) {
        self.buffers.transitions.trim(self.network);
        let Buffers { cache, stack, checkpoints, candidates, held, sleepers, .. } =
            &mut *self.buffers;
        cache.trim();
        if stack.should_collect(self.query.meter.hold(3 * stack.bytes()).is_err()) {
            let mut roots = Vec::from_iter(candidates);
            sleepers.iter_mut().for_each(|sleeper| roots.push(sleeper));
            roots.extend(held);
            checkpoints.thin(self.at.offset).iter_mut().for_each(|saved| roots.push(saved));
            stack.collect(&mut roots);
        }
    }
}
