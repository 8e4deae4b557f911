//! Moves the candidates over the stretches of input that need no column.
//!
//! A [`lone`](super::lone) candidate that can afford no mistake is a predictive parser. A few
//! candidates that can only read are a small NFA. Both skip the runs of symbols on which they loop.

use fuzzy_runtime::{Cost, TIES, narrow};

use super::events::ListId;
use super::graph_stack::Candidate;
use super::pass::{Buffers, Pass, Pruning};
use super::trace::Taken;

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
            let most = if cell.loops && !pruning.edits_runs { TIES } else { Cost::MAX };
            let affordable = spend_to.saturating_sub(candidate.cost).min(most);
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
