//! Makes the moves of one candidate of a column: it reads, skips, calls and returns.

use core::cmp::Reverse;

use fuzzy_runtime::{Cost, narrow};

use super::closure::{Action, Move};
use super::column::{Arrival, EXPANSION_STEPS, OFFER_STEPS, OpenFrame, Terms};
use super::events::ListId;
use super::graph_stack::{Caller, Candidate, FrameId};
use super::pass::{Buffers, Pass};
use super::trace::{Taken, TraceId};
use crate::network::{Interval, NodeId, ProcedureId, TOO_COSTLY};

impl Pass<'_, '_> {
    /// Makes the moves that `candidate` can afford. Gives the result if one accepts the input.
    #[inline(always)]
    pub fn expand(&mut self, terms: &mut Terms, candidate: Candidate) -> Option<Candidate> {
        let (network, cache) = (self.network, &mut self.buffers.cache);
        let id = cache.cell(network, candidate.node, terms.id);
        let (cell, paid) = (&cache.cells[id], candidate.cost.saturating_add(terms.floor));
        let affordable = terms.affordable(candidate.cost, cell);
        let (reads, likely) =
            (cell.likely.start..cell.likely.start + cell.free_reads, cell.likely.end);
        let others = if cell.unlikely_cost <= affordable {
            cell.others.clone()
        } else {
            terms.dropped = terms.dropped.min(paid.saturating_add(cell.unlikely_cost));
            reads.end..likely
        };
        for index in reads {
            let Move { target: node, events, .. } = self.buffers.cache.moves[index as usize];
            self.read(terms, Arrival::new(Candidate { node, ..candidate }, events));
        }
        self.steps += EXPANSION_STEPS;
        for index in others {
            let step = self.buffers.cache.moves[index as usize];
            self.steps += 1;
            let Some(least) = step.least_cost(network, terms.interval) else { continue };
            if step.penalty > self.highest {
                self.refused = true;
                break;
            }
            let own = network.penalties[step.penalty].sum;
            if least > affordable {
                terms.dropped = terms.dropped.min(paid.saturating_add(least));
                if least == own { break } else { continue }
            }
            if let Some(condition) = step.condition {
                let holds = network
                    .holds
                    .is_some_and(|holds| holds(&mut self.judge, condition, self.at.offset));
                self.steps += core::mem::take(&mut self.judge.steps);
                if !holds {
                    continue;
                }
            }
            let mut moved = Candidate { node: step.target, ..candidate };
            if !self.ignores_costs {
                let reads = matches!(step.action, Action::Read(_));
                let place = if reads { terms.places.0 } else { terms.places.1 };
                moved.cost = candidate.cost.saturating_add(own).min(TOO_COSTLY);
                moved.earliness = candidate.earliness.wrapping_add(step.mistakes.earliness(place));
            }
            match step.action {
                Action::Read(_) => self.read(terms, Arrival::new(moved, step.events)),
                Action::Skip => self.offer(terms, Arrival::new(moved, step.events)),
                Action::Call(callee) => self.call(terms, moved, callee, &step),
                Action::Return if candidate.frame != FrameId::ROOT => {
                    self.return_from(terms, moved, step.events);
                }
                Action::Return if terms.interval.is_end() => {
                    let taken = Taken { offset: self.at.offset, events: step.events, length: 0 };
                    let trace = self.buffers.stack.traces.extend(candidate.trace, taken);
                    return Some(Candidate { trace, ..moved });
                }
                Action::Return => {}
            }
        }
        None
    }

    /// Adds an arrival to the column, unless it has one that is as good.
    #[inline(never)]
    fn offer(&mut self, terms: &mut Terms, mut arrival: Arrival) {
        arrival.may_burst = terms.is_burst;
        let (Candidate { cost, node, frame, .. }, key) =
            (arrival.candidate, arrival.candidate.key());
        if !terms.admits(cost.saturating_add(self.out_of_reach(terms, node)), terms.final_limit) {
            return;
        }
        let Buffers { column, stack, estimate, .. } = &mut *self.buffers;
        self.steps += OFFER_STEPS;
        if !terms.admits(cost.saturating_add(estimate.at(self.at.offset, node)), terms.limit) {
            return;
        }
        let index = column.table.find_or(node, stack.shape(frame), narrow(column.arrivals.len()));
        match column.arrivals.get_mut(index as usize) {
            None => column.arrivals.push(arrival),
            Some(known) => {
                arrival.may_burst |= known.may_burst && cost == known.candidate.cost;
                if known.is_expanded || known.candidate.key() <= key {
                    known.may_burst |= arrival.may_burst && cost == known.candidate.cost;
                    return;
                }
                *known = arrival;
            }
        }
        if key == terms.now {
            column.level.push_back(index)
        } else {
            column.heap.push(Reverse((key, index)))
        }
    }

    #[inline(always)]
    fn read(&mut self, terms: &mut Terms, arrival: Arrival) {
        let Candidate { cost, node, .. } = arrival.candidate;
        let is_stuck = |following: Interval| !following.is_in(self.network.lookahead.viable[node]);
        let needs = if terms.following.is_some_and(is_stuck) { self.network.quantum } else { 0 };
        let estimate =
            self.buffers.estimate.at(terms.next_offset, node).max(self.out_of_reach(terms, node));
        // A margin counts from the best candidate, so it says nothing of the next column.
        if terms.admits(cost.saturating_add(needs.max(estimate)), terms.final_limit) {
            self.buffers.column.next.push(arrival);
            self.steps += OFFER_STEPS;
        }
    }

    /// The least that `node` has to pay for the symbols after this one that it cannot read freely.
    #[inline(always)]
    fn out_of_reach(&self, terms: &Terms, node: NodeId) -> Cost {
        match (terms.coming, &self.network.reach) {
            (Some(coming), Some(reach)) => reach.bound(node, coming),
            _ => 0,
        }
    }

    #[inline]
    fn call(&mut self, terms: &mut Terms, candidate: Candidate, callee: ProcedureId, step: &Move) {
        let Buffers { column, stack, estimate, .. } = &mut *self.buffers;
        let (start, offset) = (self.network.graph.procedures[callee].start, self.at.offset);
        if !terms.admits(candidate.cost.saturating_add(estimate.at(offset, start)), terms.limit) {
            return;
        }
        let trace =
            stack.traces.extend(candidate.trace, Taken { offset, events: step.events, length: 0 });
        let caller = |extra| Caller::new(extra, step.target, candidate.frame, trace);
        self.steps += 2 * OFFER_STEPS;
        match column.frames.get_mut(column.places[callee]).filter(|open| open.procedure == callee) {
            Some(open) => {
                if open.callers < terms.quota || terms.interval.is_end() {
                    let earlier = candidate.earliness.wrapping_sub(open.earliness);
                    let caller = Caller { earlier, ..caller(candidate.cost - open.cost) };
                    (open.last_caller, open.callers) =
                        (stack.add_caller(open.last_caller, caller), open.callers + 1);
                } else {
                    terms.dropped = terms.dropped.min(candidate.cost);
                }
                if let Some((added, earlier, callee)) = open.returned {
                    let resumed = Candidate {
                        cost: candidate.cost.saturating_add(added).min(TOO_COSTLY),
                        earliness: candidate.earliness.wrapping_add(earlier),
                        trace,
                        ..candidate
                    };
                    self.offer(terms, Arrival { callee, ..Arrival::new(resumed, ListId::EMPTY) });
                }
            }
            None => {
                let (frame, last_caller) = stack.push(caller(0));
                column.places[callee] = column.frames.len();
                column.frames.push(OpenFrame {
                    procedure: callee,
                    cost: candidate.cost,
                    earliness: candidate.earliness,
                    last_caller,
                    callers: 1,
                    returned: None,
                });
                let entered = Candidate { node: start, frame, trace: TraceId::EMPTY, ..candidate };
                self.offer(terms, Arrival::new(entered, ListId::EMPTY));
            }
        }
    }

    /// Resumes the callers of the candidate's frame, unless that has returned in this column
    /// before.
    #[inline]
    fn return_from(&mut self, terms: &mut Terms, candidate: Candidate, events: ListId) {
        // After tail calls a frame has several ends, so the key names none. An earlier return has
        // left a lower number under it.
        let (key, mark) = (NodeId(u32::MAX), narrow(self.buffers.column.table.len()));
        let Buffers { column, stack, .. } = &mut *self.buffers;
        if column.table.find_or(key, stack.shape(candidate.frame), mark) != mark {
            return;
        }
        let callee = stack
            .traces
            .extend(candidate.trace, Taken { offset: self.at.offset, events, length: 0 });
        if let Some(place) = candidate.frame.index().checked_sub(terms.first_frame.index()) {
            let open = &mut column.frames[place];
            open.returned = Some((
                candidate.cost - open.cost,
                candidate.earliness.wrapping_sub(open.earliness),
                callee,
            ));
        }
        let mut next = stack.first_caller(candidate.frame);
        while let Some(caller) = next {
            let Caller { extra, earlier, resume: node, frame, trace, .. } = caller;
            let cost = candidate.cost.saturating_add(extra).min(TOO_COSTLY);
            if !terms.admits(cost, terms.limit) {
                break;
            }
            let resumed = Arrival::new(
                Candidate {
                    cost,
                    node,
                    frame,
                    trace,
                    earliness: candidate.earliness.wrapping_add(earlier),
                },
                ListId::EMPTY,
            );
            self.offer(terms, Arrival { callee, ..resumed });
            next = self.buffers.stack.next_caller(&caller);
            match (next, terms.resumptions.checked_sub(1)) {
                (Some(_), Some(left)) => terms.resumptions = left,
                (Some(next), None) => {
                    terms.dropped = terms.dropped.min(candidate.cost.saturating_add(next.extra));
                    break;
                }
                (None, _) => {}
            }
        }
    }
}
