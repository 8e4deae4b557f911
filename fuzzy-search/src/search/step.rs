//! One step of the search: all candidates get past one symbol, the cheapest first.
//!
//! Dijkstra's algorithm expands each candidate of the column once, at its least cost. So a frame's
//! first caller is its cheapest, and its first return is its best. A beam bounds the work of a
//! column, but lets it draw on what earlier ones have not used.

use core::cmp::Reverse;

use fuzzy_ir::Failure;
use fuzzy_runtime::{Cost, TIES, cache_weighted, narrow};

use super::column::{Arrival, Column, EXPANSION_STEPS, Terms};
use super::events::ListId;
use super::graph_stack::Candidate;
use super::pass::{BATCH, Buffers, Pass, Pruning};
use super::ties;
use super::trace::Taken;
use crate::network::Reach;

/// For each unit of its width, a beam expands this many candidates in a column.
const EXPANSIONS: usize = 4;
/// Any beam expands this many more, which plain nesting needs.
const LEAST_QUOTA: usize = 32;
/// The bytes of the shortest run that is worth a sleep, and of the longest.
const SHORTEST_SLEEP: usize = 8;
const LONGEST_SLEEP: usize = 1 << 30;

impl Pass<'_, '_> {
    /// Gets the candidates past the next symbol, or the end. If none can, they stay as they are.
    ///
    /// One that only loops may go to sleep, but not beyond `until`.
    pub fn step(&mut self, until: usize, pruning: &Pruning) -> Result<bool, Failure> {
        let terms = &mut self.terms(pruning);
        self.refused = false;
        let column = &mut self.buffers.column;
        column.clear();
        column.places.as_mut_vec().resize(self.network.graph.procedures.len(), 0);
        self.seed(terms, until);
        let seeds = self.buffers.column.arrivals.len();
        let mut expansions = terms.quota;
        self.spare_expansions =
            self.spare_expansions.saturating_add(terms.quota.saturating_mul(EXPANSIONS));
        let (mut accepted, mut cleared_at) = (None, 0);
        while let Some(index) = self.cheapest(terms).filter(|_| accepted.is_none()) {
            let Buffers { column, stack, .. } = &mut *self.buffers;
            let Arrival { mut candidate, callee, events, may_burst, .. } = column.arrivals[index];
            terms.is_burst = may_burst;
            if expansions > 0 {
                expansions -= 1;
            } else if index >= seeds && !terms.interval.is_end() {
                // Beyond its quota, a column only looks for some way past the symbol.
                if self.spare_expansions == 0 || !column.next.is_empty() {
                    terms.dropped = terms.dropped.min(candidate.cost);
                    continue;
                }
                self.spare_expansions -= 1;
            }
            let taken = Taken { offset: self.at.offset, events, length: 0 };
            candidate.trace = stack.traces.join(candidate.trace, callee, taken);
            // Closing a million calls at the end need not hold them all: a lone candidate starts
            // afresh.
            if terms.interval.is_end() && column.is_spent() && candidate.cost > cleared_at {
                column.clear();
                (terms.first_frame, cleared_at) = (stack.next_frame(), candidate.cost);
            }
            let before = core::mem::take(&mut self.steps);
            accepted = self.expand(terms, candidate);
            self.steps =
                before + cache_weighted(self.steps, self.buffers.column.arrivals.len() / 4);
            if self.steps > 4 * BATCH {
                self.charge()?;
                self.buffers.cache.trim();
            }
        }
        let (offset, wake_at) = (self.at.offset, self.buffers.sleepers.next_offset());
        let has_read = !self.buffers.column.next.is_empty();
        let is_alive = accepted.is_some() || has_read || wake_at.is_some();
        if let Some(winner) = accepted {
            self.buffers.candidates.clear();
            self.buffers.candidates.push(winner);
            self.at.offset += 1;
        } else if is_alive {
            if self.buffers.column.next.len() > 1 || wake_at.is_some() {
                self.buffers.stack.find_shapes(terms.first_frame);
            }
            self.at.offset = wake_at.filter(|_| !has_read).unwrap_or(terms.next_offset);
            terms.dropped = terms.dropped.min(self.move_on(offset, pruning.width));
        }
        self.steps += (self.at.offset - offset) as u64;
        if self.drop_from(terms.dropped) {
            self.at.clock += self.at.offset - offset;
        }
        let best = self.buffers.candidates[0].cost.min(self.buffers.sleepers.least_cost());
        if core::mem::replace(&mut self.at.best, best) < best {
            self.rose_at = self.rose_at.max(offset);
        }
        Ok(is_alive)
    }

    #[inline]
    fn terms(&self, pruning: &Pruning) -> Terms {
        let alphabet = &self.network.alphabet;
        let (id, next_offset) = alphabet.at(self.symbols, self.at.offset);
        let interval = alphabet.intervals[id];
        // Any number of calls may have to be closed at the end.
        let (limit, spend_to) = match interval.is_end()
            && pruning.slack > TIES
            && pruning.limit == self.query.bound.sum
        {
            true => self.limits(&Pruning::up_to(pruning.limit)),
            false => self.limits(pruning),
        };
        let quota = pruning.width.saturating_mul(EXPANSIONS).saturating_add(LEAST_QUOTA);
        Terms {
            places: ties::places(self.symbols.bytes, self.at.offset),
            id,
            interval,
            next_offset,
            following: self
                .looks_ahead
                .then(|| alphabet.intervals[alphabet.at(self.symbols, next_offset).0]),
            coming: (self.network.reach.is_some() && pruning.uses_reach)
                .then(|| Reach::coming(alphabet, self.symbols, next_offset)),
            limit,
            final_limit: pruning.limit.min(Cost::MAX - 1),
            spend_to,
            burst_to: spend_to.max(limit.min(self.at.best.saturating_add(pruning.burst))),
            is_burst: false,
            edits_runs: pruning.edits_runs,
            floor: if interval.is_end() { 0 } else { self.buffers.estimate.floor(next_offset) },
            first_frame: self.buffers.stack.next_frame(),
            quota,
            resumptions: if interval.is_end() { usize::MAX } else { quota },
            now: (self.at.best, 0),
            dropped: Cost::MAX,
        }
    }

    /// Starts the column with the candidates, which are distinct and sorted.
    #[inline(always)]
    fn seed(&mut self, terms: &mut Terms, until: usize) {
        let may_sleep = self.looks_ahead && !self.buffers.estimate.is_ready();
        let until = until.min(self.symbols.end()).min(self.at.offset.saturating_add(LONGEST_SLEEP));
        for index in 0..self.buffers.candidates.len() {
            let candidate = self.buffers.candidates[index];
            let Candidate { cost, node, frame, .. } = candidate;
            let may_burst = cost - self.at.best < self.network.quantum;
            let estimate = self.buffers.estimate.at(self.at.offset, node);
            if !terms.admits(cost.saturating_add(estimate), terms.limit) {
                continue;
            }
            terms.is_burst = may_burst;
            if may_sleep && self.try_to_sleep(terms, candidate, until) {
                continue;
            }
            let Buffers { column, stack, .. } = &mut *self.buffers;
            let index = narrow(column.arrivals.len());
            column.table.find_or(node, stack.shape(frame), index);
            column.arrivals.push(Arrival { may_burst, ..Arrival::new(candidate, ListId::EMPTY) });
            column.seeds.push((candidate.key(), index));
        }
        self.buffers.column.seeds.reverse();
        self.steps += self.buffers.candidates.len() as u64;
    }

    /// Sends `candidate` to the end of a run, if it can afford nothing there but to loop.
    #[inline(always)]
    fn try_to_sleep(&mut self, terms: &mut Terms, candidate: Candidate, until: usize) -> bool {
        let (network, offset) = (self.network, self.at.offset);
        let Buffers { cache, stack, sleepers, .. } = &mut *self.buffers;
        let id = cache.cell(network, candidate.node, terms.id);
        let (rival_cost, affordable) =
            (cache.cells[id].rival_cost, terms.affordable(candidate.cost, &cache.cells[id]));
        if rival_cost <= affordable || !cache.cells[id].loops || offset + SHORTEST_SLEEP > until {
            return false;
        }
        let events = cache.moves[cache.cells[id].likely.start as usize].events;
        let run = cache.run(network, candidate.node, id);
        let end = run.shared_end(self.symbols, terms.next_offset, until);
        if run.rival_cost <= affordable || end < offset + SHORTEST_SLEEP {
            return false;
        }
        terms.dropped =
            terms.dropped.min(candidate.cost.saturating_add(run.rival_cost.min(rival_cost)));
        let trace = stack
            .traces
            .extend(candidate.trace, Taken { offset, events, length: narrow(end - offset) });
        sleepers.add(end, Candidate { trace, ..candidate });
        self.steps += 2 * EXPANSION_STEPS;
        true
    }

    /// Takes the cheapest arrival that has not been expanded.
    #[inline(always)]
    fn cheapest(&mut self, terms: &mut Terms) -> Option<usize> {
        let Column { arrivals, level, seeds, heap, .. } = &mut self.buffers.column;
        loop {
            let index = match (level.pop_front(), seeds.last(), heap.peek()) {
                (Some(index), ..) => index,
                (_, Some(seed), Some(Reverse(other))) if other.0 < seed.0 => heap.pop()?.0.1,
                (_, Some(_), _) => seeds.pop()?.1,
                _ => heap.pop()?.0.1,
            } as usize;
            if !core::mem::replace(&mut arrivals[index].is_expanded, true) {
                terms.now = arrivals[index].candidate.key();
                return Some(index);
            }
        }
    }

    /// Adds the sleepers that wait at the current offset to the candidates.
    pub fn wake(&mut self, width: usize) {
        let Buffers { column, candidates, .. } = &mut *self.buffers;
        column.next.clear();
        column
            .next
            .extend(candidates.iter().map(|&candidate| Arrival::new(candidate, ListId::EMPTY)));
        let dropped = self.move_on(self.at.offset, width);
        self.drop_from(dropped);
    }

    /// Makes the candidates that have read the symbol at `offset` the current ones, along with the
    /// sleepers that wait for them. Gives the least cost of those that the width leaves out.
    fn move_on(&mut self, offset: usize, width: usize) -> Cost {
        let Buffers { column, stack, candidates, sleepers, .. } = &mut *self.buffers;
        if sleepers.next_offset() == Some(self.at.offset) {
            let woken = sleepers.wake().into_iter();
            column.next.extend(woken.map(|candidate| Arrival::new(candidate, ListId::EMPTY)));
        }
        if column.next.len() > 1 {
            self.steps += cache_weighted(column.next.len() as u64, column.next.len());
            column.table.clear();
            let mut kept = 0;
            for index in 0..column.next.len() {
                let arrival = column.next[index];
                let Candidate { node, frame, .. } = arrival.candidate;
                let place = column.table.find_or(node, stack.shape(frame), kept);
                let known = &column.next[place as usize].candidate;
                if place == kept || arrival.candidate.key() < known.key() {
                    column.next[place as usize] = arrival;
                }
                kept += u32::from(place == kept);
            }
            column.next.truncate(kept as usize);
            fuzzy_ir::sort_by_key(&mut column.next, |arrival| arrival.candidate.key());
        }
        let dropped = column.next.get(width).map_or(Cost::MAX, |first| first.candidate.cost);
        if column.next.len() > width {
            // A candidate that can drop any symbol keeps the beam from dying out.
            let absorbs = |arrival: &Arrival| self.network.absorbs(arrival.candidate.node);
            let spare = column.next.iter().position(absorbs).filter(|&place| place >= width);
            column.next.swap(width, spare.unwrap_or(width));
            column.next.truncate(width + usize::from(spare.is_some()));
        }
        candidates.clear();
        candidates.extend(column.next.iter().map(|&Arrival { candidate, events, .. }| {
            let taken = Taken { offset, events, length: 0 };
            Candidate { trace: stack.traces.extend(candidate.trace, taken), ..candidate }
        }));
        dropped
    }
}
