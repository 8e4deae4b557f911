//! Moves the candidates over the stretches of input that need no column.
//!
//! A single candidate with a single move that it can afford is a predictive parser. A few
//! candidates that can only read are a small NFA. Both skip the runs of symbols on which they loop.

use fuzzy_runtime::{Cost, narrow};

use super::closure::Action;
use super::events::ListId;
use super::graph_stack::{Caller, Candidate};
use super::pass::{Buffers, Pass, Pruning};
use super::trace::{Taken, TraceId};

/// A lone candidate makes at most this many calls before a symbol, since it sees no left recursion.
const MOST_CALLS: u32 = 32;
/// The most candidates that read together.
const FEW: usize = 4;
/// The most bytes that are read before the meter gets its turn.
const STRETCH: usize = 1 << 16;

impl Pass<'_, '_> {
    /// Goes on toward `until` for as long as no column is needed.
    #[inline]
    pub fn take_shortcuts(&mut self, until: usize, pruning: &Pruning) {
        let until = until.min(self.symbols.end()).min(self.at.offset + STRETCH);
        let is_plain = self.looks_ahead && !self.buffers.estimate.is_ready();
        while self.at.offset < until && self.buffers.candidates.len() <= FEW {
            if self.buffers.candidates.len() == 1 {
                self.run_alone(until, pruning);
            }
            if !(is_plain && self.at.offset < until && self.read_together(until, pruning)) {
                break;
            }
        }
    }

    /// Moves the only candidate for as long as it has no choice.
    fn run_alone(&mut self, until: usize, pruning: &Pruning) {
        let (network, symbols, (limit, spend_to)) =
            (self.network, self.symbols, self.limits(pruning));
        let Buffers { cache, stack, estimate, candidates, .. } = &mut *self.buffers;
        let (mut current, mut offset) = (candidates[0], self.at.offset);
        let (slack, room) =
            (spend_to.saturating_sub(current.cost), limit.saturating_sub(current.cost));
        let (mut least_rival, mut clock, mut steps) = (Cost::MAX, 0, 0);
        'symbols: while offset < until {
            let (interval, mut next) = network.alphabet.at(symbols, offset);
            // What any derivation has to pay after this symbol is not there to spend on it.
            let floor = estimate.floor(next);
            let affordable = slack.min(room.saturating_sub(floor));
            let (mut moved, mut calls, mut rival) = (current, 0, Cost::MAX);
            loop {
                let id = cache.cell(network, moved.node, interval);
                let cell = &cache.cells[id];
                if cell.rival_cost <= affordable || calls > MOST_CALLS {
                    break 'symbols;
                }
                rival = rival.min(cell.rival_cost);
                steps += 2;
                let step = cache.moves[cell.likely.start as usize];
                let mut taken = Taken { offset, events: step.events, length: 0 };
                match step.action {
                    Action::Read(_) => {
                        if step.target == moved.node && !estimate.is_ready() {
                            let run = cache.run(network, moved.node, id);
                            if run.rival_cost > affordable {
                                next = run.end(symbols, next, until);
                                rival = rival.min(run.rival_cost);
                                taken.length = narrow(next - offset);
                            }
                        }
                        (moved.node, moved.trace) =
                            (step.target, stack.traces.extend(moved.trace, taken));
                        break;
                    }
                    Action::Skip => {
                        (moved.node, moved.trace) =
                            (step.target, stack.traces.extend(moved.trace, taken));
                        calls += 1;
                    }
                    Action::Call(callee) => {
                        let trace = stack.traces.extend(moved.trace, taken);
                        moved.frame = stack.push(Caller::new(0, step.target, moved.frame, trace)).0;
                        (moved.node, moved.trace) =
                            (network.graph.procedures[callee].start, TraceId::EMPTY);
                        calls += 1;
                    }
                    Action::Return => {
                        let caller = stack.first_caller(moved.frame);
                        let Some(caller) = caller.filter(|only| stack.next_caller(only).is_none())
                        else {
                            break 'symbols;
                        };
                        moved.trace = stack.traces.join(caller.trace, moved.trace, taken);
                        (moved.node, moved.frame) = (caller.resume, caller.frame);
                    }
                }
            }
            if rival < Cost::MAX {
                least_rival = least_rival.min(rival.saturating_add(floor));
                clock += next - offset;
            }
            (current, offset) = (moved, next);
        }
        candidates[0] = current;
        self.steps += steps + (offset - self.at.offset) as u64;
        self.at.offset = offset;
        if self.drop_from(current.cost.saturating_add(least_rival)) {
            self.at.clock += clock;
        }
    }

    /// Gets the candidates past the next symbol, or a run that they share, if all that they can
    /// afford is to read it, and the best one does.
    #[inline]
    fn read_together(&mut self, until: usize, pruning: &Pruning) -> bool {
        let (network, symbols, offset) = (self.network, self.symbols, self.at.offset);
        let (limit, spend_to) = self.limits(pruning);
        let Buffers { cache, stack, candidates, .. } = &mut *self.buffers;
        let (interval, next) = network.alphabet.at(symbols, offset);
        let (mut read, mut count) = ([(candidates[0], ListId::EMPTY); FEW], 0);
        let (mut dropped, mut end) = (Cost::MAX, usize::MAX);
        for &candidate in &*candidates {
            let id = cache.cell(network, candidate.node, interval);
            let cell = &cache.cells[id];
            let affordable = if cell.loops && !pruning.edits_runs {
                0
            } else {
                spend_to.saturating_sub(candidate.cost)
            };
            let reads = cell.likely.start as usize..(cell.likely.start + cell.free_reads) as usize;
            if cell.others_cost <= affordable
                || candidate.cost > limit
                || count + reads.len() > FEW.min(pruning.width)
            {
                return false;
            }
            dropped = dropped.min(candidate.cost.saturating_add(cell.others_cost));
            for step in &cache.moves[reads.clone()] {
                let place = (step.target, stack.shape(candidate.frame));
                if !read[..count]
                    .iter()
                    .any(|(known, _)| (known.node, stack.shape(known.frame)) == place)
                {
                    read[count] = (Candidate { node: step.target, ..candidate }, step.events);
                    count += 1;
                }
            }
            end = match cell.loops && reads.len() == 1 && end > next {
                true => match cache.run(network, candidate.node, id) {
                    run if run.rival_cost > affordable => {
                        dropped = dropped.min(candidate.cost.saturating_add(run.rival_cost));
                        run.shared_end(symbols, next, until).min(end)
                    }
                    _ => next,
                },
                false => next,
            };
        }
        if count == 0 || read[0].0.cost != candidates[0].cost {
            return false;
        }
        candidates.clear();
        candidates.extend(read[..count].iter().map(|&(candidate, events)| {
            let taken = Taken { offset, events, length: narrow(end - offset) };
            Candidate { trace: stack.traces.extend(candidate.trace, taken), ..candidate }
        }));
        self.steps += (2 * count + end - offset) as u64;
        self.at.offset = end;
        if self.drop_from(dropped) {
            self.at.clock += end - offset;
        }
        true
    }
}
