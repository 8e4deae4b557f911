//! Beam search with backtracking: linear in the input, and wide only around the mistakes.
//!
//! It makes no mistake until its best candidate dies. Then it goes back to a checkpoint, lets
//! candidates make mistakes until the input has been right for a while, and narrows again. If that
//! repair was costly, it tries from further back, since a lost quote or bracket shows only later.

use alloc::vec::Vec;

use fuzzy_ir::{Failure, Found};
use fuzzy_runtime::{Algebra, Cost, ErrorKind, Penalty};

use super::graph_stack::Thread;
use super::passes::{Goal, Outcome, Progress, Run};
use super::step::Pruning;
use crate::replay::path_penalty;

/// Inputs up to this length are first searched whole, for `WHOLE_STEPS` for each unit of width.
const SHORT: usize = 4096;
const WHOLE_STEPS: u64 = 16_384;
/// The steps that one symbol may take for each unit of width, unless the beam is at its narrowest.
const BYTE_STEPS: u64 = 16;
const NARROWEST: usize = 16;
/// The bytes between checkpoints.
const STRIDE: usize = 32;
/// How far the first try goes back, and by what factor each further one does.
const LOOK_BACK: usize = 24;
const FURTHER: usize = 8;
/// How far a try goes back merely in hope of a cheaper repair.
const HOPEFUL: usize = 2048;
/// How many bytes must pass without a mistake before the search narrows.
const CALM: usize = 32;

/// The threads at earlier offsets, the latest last.
#[derive(Default)]
pub(super) struct Checkpoints {
    /// Each offset, and where its threads start.
    marks: Vec<(usize, usize)>,
    threads: Vec<Thread>,
}

impl Checkpoints {
    pub fn clear(&mut self) {
        self.marks.clear();
        self.threads.clear();
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&*self.threads)
    }

    fn save(&mut self, offset: usize, threads: &[Thread]) {
        if self.marks.last().is_none_or(|last| last.0 + STRIDE <= offset) {
            self.marks.push((offset, self.threads.len()));
            self.threads.extend_from_slice(threads);
        }
    }

    /// Forgets all after `offset`, and gives the latest that is left.
    fn rewind(&mut self, offset: usize) -> (usize, &[Thread]) {
        while let Some((_, start)) = self.marks.pop_if(|mark| mark.0 > offset) {
            self.threads.truncate(start);
        }
        let &(offset, start) = self.marks.last().unwrap_or(&(0, 0));
        (offset, &self.threads[start..])
    }

    /// Spaces the checkpoints out as they recede from `offset`, and gives their threads.
    pub fn thin(&mut self, offset: usize) -> &mut [Thread] {
        let (mut marks, mut threads) = (0, 0);
        for index in 0..self.marks.len() {
            let (at, start) = self.marks[index];
            let (next, end) =
                self.marks.get(index + 1).copied().unwrap_or((usize::MAX, self.threads.len()));
            if marks == 0 || next - self.marks[marks - 1].0 > (offset - at) / 4 {
                self.threads.copy_within(start..end, threads);
                self.marks[marks] = (at, threads);
                (marks, threads) = (marks + 1, threads + end - start);
            }
        }
        self.marks.truncate(marks);
        self.threads.truncate(threads);
        &mut self.threads
    }
}

/// A stretch that was searched wide.
struct Stretch {
    start: usize,
    progress: Progress,
    /// What the mistakes in it cost, the mild ones aside.
    serious: Cost,
}

impl Run<'_, '_> {
    /// The best path that a beam of this width finds.
    pub(super) fn beam(&mut self, width: usize) -> Outcome {
        let mut best = None;
        if self.query.symbols.end() <= SHORT {
            let steps = WHOLE_STEPS.saturating_mul(width as u64);
            self.budget = self.query.meter.spent().saturating_add(steps);
            match self.whole(width) {
                Ok(found) if found.optimal => return Ok(found),
                Ok(found) => best = Some(found),
                Err(failure)
                    if failure.kind == ErrorKind::NoMatch && self.algebra != Algebra::Godel =>
                {
                    return Err(failure);
                }
                Err(failure)
                    if failure.kind == ErrorKind::NoMatch && self.search.pruning.by_level =>
                {
                    return Err(failure);
                }
                Err(_) => {}
            }
            self.budget = u64::MAX;
        }
        match (self.by_levels(width), best) {
            (Ok(found), Some(best)) if best.penalty <= found.penalty => Ok(best),
            (Err(_), Some(best)) => Ok(best),
            (outcome, _) => outcome,
        }
    }

    /// Sums guide the beam, so under `Godel` it tries again without the weakest link that it found.
    fn by_levels(&mut self, width: usize) -> Outcome {
        let mut bound = self.query.bound;
        let mut best = self.sweep(width, bound)?;
        while best.penalty.level > 0 {
            bound.level = best.penalty.level - 1;
            match self.sweep(width, bound) {
                Ok(found) => best = found,
                Err(failure) => {
                    best.optimal &= failure.kind == ErrorKind::NoMatch;
                    break;
                }
            }
        }
        Ok(best)
    }

    /// One sweep over the input.
    fn sweep(&mut self, width: usize, bound: Penalty) -> Outcome {
        let pruning =
            Pruning { by_level: false, bound, limit: bound.sum, allows_mistakes: false, width };
        let by_level = self.algebra == Algebra::Godel;
        self.search.reset(self.form, pruning, by_level || self.goal == Goal::Derivation);
        self.checkpoints.clear();
        // The bytes that may be searched again, which keeps the sweep linear.
        let mut credit = 4 * self.query.symbols.end() + 16 * HOPEFUL;
        let (sum, trace) = loop {
            let (start, cost) = (self.search.offset, self.search.best().unwrap_or(0));
            self.checkpoints.save(start, &self.search.threads);
            let progress = match self.advance(start + STRIDE)? {
                Progress::Alive if self.search.best() == Some(cost) => continue,
                Progress::Finished(sum, trace) if sum == cost => break (sum, trace),
                _ => self.repair(&mut credit)?,
            };
            if let Progress::Finished(sum, trace) = progress {
                break (sum, trace);
            }
        };
        let derivation = self.search.stacks.traces.decisions(trace);
        let penalty = if by_level {
            path_penalty(self.form, self.query.symbols, &derivation)
        } else {
            Penalty { level: 0, sum }
        };
        Ok(Found { penalty, optimal: sum <= self.search.dropped, derivation })
    }

    /// Gets past the trouble at the search's offset.
    fn repair(&mut self, credit: &mut usize) -> Result<Progress, Failure> {
        let mut trouble = self.search.offset;
        let (mut from, mut slack, mut distance) =
            (trouble.saturating_sub(LOOK_BACK), self.form.max_cost, LOOK_BACK);
        loop {
            let Stretch { start, progress, serious } = self.widen(from, trouble, slack)?;
            *credit = credit.saturating_sub(self.search.offset - start);
            let further = distance * FURTHER;
            let affordable = start > 0 && *credit > further + self.search.offset - start;
            match progress {
                Progress::Alive | Progress::Finished(..) => {
                    if serious <= self.form.median_cost || !affordable || further > HOPEFUL {
                        return Ok(progress);
                    }
                }
                Progress::Died if slack < Cost::MAX => {
                    // Widen where it died, if that is past the trouble that it set out for.
                    if self.search.offset > trouble + CALM {
                        (trouble, distance) = (self.search.offset, LOOK_BACK);
                        from = trouble - LOOK_BACK;
                    }
                    slack = if slack > 8 * self.form.max_cost { Cost::MAX } else { 3 * slack + 1 };
                    continue;
                }
                Progress::Died if !affordable => {
                    let whole = start == 0 && self.search.dropped == Cost::MAX;
                    return Err(self.failure(if whole {
                        ErrorKind::NoMatch
                    } else {
                        ErrorKind::Beam
                    }));
                }
                Progress::Died => {}
            }
            (from, distance) = (start.min(trouble.saturating_sub(further)), further);
        }
    }

    /// Searches from the checkpoint at or before `from` until it is calm after `trouble`, keeping
    /// the candidates within `slack` of the best.
    fn widen(&mut self, from: usize, mut trouble: usize, slack: Cost) -> Result<Stretch, Failure> {
        let (start, threads) = self.checkpoints.rewind(from);
        self.search.threads.clear();
        self.search.threads.extend_from_slice(threads);
        self.search.offset = start;
        if start == 0 {
            self.search.dropped = Cost::MAX;
        }
        self.search.pruning.allows_mistakes = true;
        let (most, end) = (self.search.pruning.bound.sum, self.query.symbols.end());
        let (mut cost, width) = (self.search.best().unwrap_or(0), self.query.beam.unwrap_or(1));
        let (mut progress, mut serious) = (Progress::Alive, 0);
        while progress == Progress::Alive
            && (self.search.offset < trouble + CALM || self.search.offset == end)
        {
            let offset = self.search.offset;
            self.checkpoints.save(offset, &self.search.threads);
            // Any number of calls may have to be closed at the end.
            self.search.pruning.limit =
                if offset == end { most } else { cost.saturating_add(slack).min(most) };
            let before = self.query.meter.spent();
            progress = self.advance(offset + 1)?;
            // Threads and their stacks multiply, so in a mess the beam narrows until a step is cheap.
            let now = &mut self.search.pruning.width;
            *now = match self.query.meter.spent() - before > BYTE_STEPS.saturating_mul(width as u64)
            {
                true => (*now / 2).max(width.min(NARROWEST)),
                false => now.saturating_add(1 + *now / 8).min(width),
            };
            let best = if let Progress::Finished(sum, _) = progress {
                Some(sum)
            } else {
                self.search.best()
            };
            if let Some(best) = best.filter(|&best| best > cost) {
                serious += if best - cost >= self.form.median_cost { best - cost } else { 0 };
                (cost, trouble) = (best, trouble.max(offset));
            }
        }
        self.search.pruning =
            Pruning { allows_mistakes: false, limit: most, width, ..self.search.pruning };
        Ok(Stretch { start, progress, serious })
    }
}
