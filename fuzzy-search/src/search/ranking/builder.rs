//! Builds a lattice from left to right. Each column is filled by Dijkstra's algorithm, or by A* once
//! there is an estimate. What leads nowhere is dropped now and then.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_ir::{Failure, Judge, Query};
use fuzzy_runtime::{Cost, narrow};

use super::frames::{Caller, Site};
use super::lattice::{Arc, Key, Lattice, NO_ARC, Nesting, VertexId};
use crate::network::{Interval, IntervalId, Network, NodeId, PenaltyId, ProcedureId};
use crate::search::closure::{Action, Move};
use crate::search::estimate::Estimate;
use crate::search::graph_stack::FrameId;
use crate::search::moves::MoveCache;
use crate::search::table::CandidateTable;
use crate::search::ties;

/// The steps that it takes to expand a vertex, and to offer an arc.
const EXPANSION_STEPS: u64 = 6;
const ARC_STEPS: u64 = 4;
/// For each unit of its width, a beam expands this many vertices in a column.
const EXPANSIONS: usize = 8;
/// Any beam expands this many more, which plain nesting needs.
const LEAST_QUOTA: usize = 64;
/// Nothing is dropped before there are this many vertices.
const ROOM: usize = 1 << 15;

/// What one lattice may use.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub highest: PenaltyId,
    pub limit: Cost,
    pub width: usize,
    /// The steps after which it is given up.
    pub steps: u64,
}

/// What a lattice is built from.
pub(super) struct Builder<'a, 'input> {
    pub network: &'a Network,
    pub cache: &'a mut MoveCache,
    pub estimate: &'a Estimate,
    pub judge: Judge<'a>,
    pub terms: Terms,
    pub lattice: &'a mut Lattice,
    pub query: &'a mut Query<'input>,
}

/// A vertex of the current column.
#[derive(Clone, Copy)]
struct Member {
    vertex: VertexId,
    node: NodeId,
    frame: FrameId,
    is_expanded: bool,
}

/// A frame of the current column.
#[derive(Default)]
struct OpenFrame {
    /// Its calls, each with its whole cost.
    calls: Vec<Caller>,
    /// The least of those costs.
    cost: Cost,
    /// The moves by which it has returned.
    returns: Vec<Arc>,
}

/// The vertices at one offset.
struct Column {
    offset: usize,
    id: IntervalId,
    interval: Interval,
    next_offset: usize,
    members: Vec<Member>,
    /// The members by their nodes and frames.
    table: CandidateTable,
    /// The members to expand, by their keys with the least that they have still to pay.
    queue: BinaryHeap<Reverse<(Key, u32)>>,
    first_frame: FrameId,
    /// The first so many are in use. The others keep their buffers.
    frames: Vec<OpenFrame>,
    /// The position among those of each procedure's frame.
    frame_of: CandidateTable,
    /// The moves that read the symbol, each with the node and the frame that it leads to.
    reads: Vec<(Arc, NodeId, FrameId)>,
    /// The steps that are not on the meter yet.
    steps: u64,
}

impl Builder<'_, '_> {
    /// Fills the lattice, and tells whether that was within its steps.
    pub fn build(mut self) -> Result<bool, Failure> {
        let give_up_at = self.query.meter.spent().saturating_add(self.terms.steps);
        *self.lattice = Lattice { dropped: Cost::MAX, cut_off: Cost::MAX, ..Lattice::default() };
        let (id, next_offset) = self.network.alphabet.at(self.query.symbols, 0);
        let (members, table, queue, frames, frame_of, reads) = Default::default();
        let (interval, first_frame) = (self.network.alphabet.intervals[id], FrameId::ROOT);
        let column = &mut Column {
            offset: 0,
            id,
            interval,
            next_offset,
            members,
            table,
            queue,
            first_frame,
            frames,
            frame_of,
            reads,
            steps: 0,
        };
        self.start(column, 0);
        let (vertex, node, key) = (
            self.lattice.add(0),
            self.network.graph.start(),
            (self.network.up_front.unwrap_or(0), 0),
        );
        self.lattice.vertices[vertex].key = key;
        column.members.push(Member { vertex, node, frame: FrameId::ROOT, is_expanded: false });
        column.table.find_or(node, FrameId::ROOT, 0);
        column.queue.push(Reverse((key, 0)));
        let (mut kept, mut reads) = (0, Vec::new());
        while !column.members.is_empty() {
            if self.lattice.vertices.len() > ROOM + 3 * kept {
                self.lattice.keep(column.members.iter_mut().map(|member| &mut member.vertex));
                kept = self.lattice.vertices.len();
            }
            if !self.fill(column, give_up_at)? {
                return Ok(false);
            }
            for (id, frame) in
                (column.first_frame.0..self.lattice.frames.next_id().0).zip(&mut column.frames)
            {
                frame.calls.iter_mut().for_each(|call| call.1 -= frame.cost);
                self.lattice.frames.close(FrameId(id), &mut frame.calls);
                frame.calls.clear();
                frame.returns.clear();
            }
            core::mem::swap(&mut reads, &mut column.reads);
            self.start(column, column.next_offset);
            for (arc, node, frame) in reads.drain(..) {
                self.arrive(column, arc, node, self.lattice.frames.shape(frame));
            }
        }
        Ok(true)
    }

    /// Makes `column` an empty one at `offset`.
    fn start(&self, column: &mut Column, offset: usize) {
        (column.id, column.next_offset) = self.network.alphabet.at(self.query.symbols, offset);
        (column.offset, column.interval) = (offset, self.network.alphabet.intervals[column.id]);
        column.first_frame = self.lattice.frames.next_id();
        column.members.clear();
        column.table.clear();
        column.frame_of.clear();
    }

    /// Expands the members of `column`, unless the meter passes `give_up_at`.
    fn fill(&mut self, column: &mut Column, give_up_at: u64) -> Result<bool, Failure> {
        // Any number of calls may have to be closed at the end.
        let closings = if column.interval.is_end() { column.offset } else { 0 };
        let width = self.terms.width.saturating_add(closings);
        let mut quota = width.saturating_mul(EXPANSIONS).saturating_add(LEAST_QUOTA);
        let earliness = ties::places(self.query.symbols.bytes, column.offset);
        while let Some(Reverse((key, index))) = column.queue.pop() {
            let member = column.members[index as usize];
            if member.is_expanded {
                continue;
            } else if quota == 0 {
                self.lattice.cut_off = self.lattice.cut_off.min(key.0);
                column.queue.clear();
                break;
            }
            (column.members[index as usize].is_expanded, quota) = (true, quota - 1);
            self.expand(column, member, earliness);
            if column.steps > 1 << 10 {
                self.charge(column)?;
            }
        }
        self.charge(column)?;
        Ok(self.query.meter.spent() <= give_up_at)
    }

    /// Puts the work done on the meter.
    fn charge(&mut self, column: &mut Column) -> Result<(), Failure> {
        // Vectors grow by doubling.
        let bytes =
            2 * (self.lattice.bytes() + size_of_val(&*column.reads)) + self.estimate.bytes();
        let meter = &mut self.query.meter;
        self.cache.trim();
        meter.reach(column.offset);
        let within = meter.spend(core::mem::take(&mut column.steps)).and(meter.hold_indexed(bytes));
        within.map_err(|kind| Failure::at(column.offset, kind))
    }

    /// Notes that derivations which cost at least `cost` are left out.
    fn drop_from(&mut self, cost: Cost) {
        self.lattice.dropped = self.lattice.dropped.min(cost);
    }

    /// Makes the moves that `member` can afford. A mistake has the first `earliness` if it reads.
    fn expand(&mut self, column: &mut Column, member: Member, earliness: (u64, u64)) {
        let (network, offset) = (self.network, column.offset);
        let floor =
            if column.interval.is_end() { 0 } else { self.estimate.floor(column.next_offset) };
        let paid = self.lattice.vertices[member.vertex].key.0.saturating_add(floor);
        let affordable = self.terms.limit.saturating_sub(paid);
        let id = self.cache.cell(network, member.node, column.id);
        let cell = self.cache.cells[id].clone();
        let reads = cell.likely.start..cell.likely.start + cell.free_reads;
        let others = if cell.unlikely_cost <= affordable {
            cell.others
        } else {
            self.drop_from(paid.saturating_add(cell.unlikely_cost));
            reads.end..cell.likely.end
        };
        column.steps += EXPANSION_STEPS;
        for index in reads.chain(others) {
            let step = self.cache.moves[index as usize];
            column.steps += 1;
            let Some(least) = step.least_cost(network, column.interval) else { continue };
            if step.penalty > self.terms.highest {
                break;
            } else if least > affordable {
                self.drop_from(paid.saturating_add(least));
                continue;
            }
            let holds = |condition| {
                network.holds.is_some_and(|holds| holds(&mut self.judge, condition, offset))
            };
            if step.condition.is_none_or(holds) {
                let reads = matches!(step.action, Action::Read(_));
                self.make(column, member, &step, if reads { earliness.0 } else { earliness.1 });
            }
            column.steps += core::mem::take(&mut self.judge.steps);
        }
    }

    /// Makes one move, whose mistakes are at `place`.
    fn make(&mut self, column: &mut Column, member: Member, step: &Move, place: u64) {
        let (cost, earliness) =
            (self.network.penalties[step.penalty].sum, step.mistakes.earliness(place));
        let (from, events, frame) = (member.vertex, step.events, member.frame);
        let arc = Arc { cost, earliness, from, events, nesting: Nesting::Flat, next: NO_ARC };
        match step.action {
            Action::Read(_) => column.reads.push((arc, step.target, frame)),
            Action::Skip => _ = self.arrive(column, arc, step.target, frame),
            Action::Call(callee) => {
                self.call(column, arc, callee, Site { resume: step.target, below: frame })
            }
            Action::Return if frame == FrameId::ROOT => {
                if column.interval.is_end() {
                    let goal = self.lattice.goal.unwrap_or_else(|| self.lattice.add(column.offset));
                    self.lattice.goal = Some(goal);
                    self.lattice.connect(arc, goal, true);
                }
            }
            Action::Return => match frame.index().checked_sub(column.first_frame.index()) {
                Some(place) => {
                    column.frames[place].returns.push(arc);
                    for index in 0..column.frames[place].calls.len() {
                        let (site, cost) = column.frames[place].calls[index];
                        self.resume(column, arc, (site, cost - column.frames[place].cost));
                    }
                }
                None => {
                    for index in 0..self.lattice.frames.callers(frame).len() {
                        self.resume(column, arc, self.lattice.frames.callers(frame)[index]);
                    }
                }
            },
        }
    }

    fn call(&mut self, column: &mut Column, arc: Arc, callee: ProcedureId, site: Site) {
        let (start, new) = (self.network.graph.procedures[callee].start, column.frame_of.len());
        let place = column.frame_of.find_or(NodeId(callee.0), FrameId::ROOT, narrow(new)) as usize;
        if place == new {
            self.lattice.frames.open();
            column.frames.resize_with(column.frames.len().max(new + 1), OpenFrame::default);
        }
        let frame = FrameId::new(column.first_frame.index() + place);
        let Some(entry) =
            self.arrive(column, Arc { nesting: Nesting::Call(site), ..arc }, start, frame)
        else {
            return;
        };
        let (cost, least) = (self.lattice.key_by(&arc).0, self.lattice.vertices[entry].key.0);
        column.frames[place].calls.push((site, cost));
        column.frames[place].cost = least;
        for index in 0..column.frames[place].returns.len() {
            let returned = column.frames[place].returns[index];
            self.resume(column, returned, (site, cost - least));
        }
    }

    /// Goes on with a caller, after the return `arc`.
    fn resume(&mut self, column: &mut Column, arc: Arc, (site, cost): Caller) {
        let arc = Arc { cost, nesting: Nesting::Return(site), ..arc };
        self.arrive(column, arc, site.resume, self.lattice.frames.shape(site.below));
    }

    /// Adds an arc to a member of `column`, and gives its vertex, unless that costs too much.
    fn arrive(
        &mut self,
        column: &mut Column,
        arc: Arc,
        node: NodeId,
        frame: FrameId,
    ) -> Option<VertexId> {
        let (key, lookahead) = (self.lattice.key_by(&arc), &self.network.lookahead);
        let needs = match column.interval {
            end if end.is_end() => lookahead.finish[node],
            next if next.is_in(lookahead.viable[node]) => 0,
            _ => self.network.quantum,
        };
        let estimate = self.estimate.at(column.offset, node);
        let least = key.0.saturating_add(needs.max(estimate));
        column.steps += ARC_STEPS;
        if least > self.terms.limit || least == Cost::MAX {
            self.drop_from(least);
            return None;
        }
        let index = column.table.find_or(node, frame, narrow(column.members.len()));
        if index as usize == column.members.len() {
            column.members.push(Member {
                vertex: self.lattice.add(column.offset),
                node,
                frame,
                is_expanded: false,
            });
        }
        let Member { vertex, is_expanded, .. } = column.members[index as usize];
        if self.lattice.connect(arc, vertex, !is_expanded) {
            column.queue.push(Reverse(((key.0 + estimate, key.1), index)));
        }
        Some(vertex)
    }
}
