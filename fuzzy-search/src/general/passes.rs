//! Runs the general path over a whole input, within the limits.
//!
//! This is iterative deepening on the cost, as in IDA*: the first pass allows no mistake, and each
//! further one raises the limit to at least the cheapest candidate that the last one dropped.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use fuzzy_ir::{Expected, Failure, Found, GreibachTables, LabelId, Query, best_derivation};
use fuzzy_runtime::{Algebra, Cell, Cost, Decision, ErrorKind, Penalty, StateId, cache_weighted};

use super::beam::Checkpoints;
use super::graph_stack::StackSet;
use super::lazy_dfa::LazyDfa;
use super::step::{Pruning, Search, StepFn};
use super::trace::Trace;
use crate::replay::path_penalty;

/// What a caller wants to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Degree,
    Derivation,
}

/// The buffers of the general path.
#[derive(Default)]
pub(crate) struct GeneralPath {
    search: Search,
    checkpoints: Checkpoints,
    dfa: LazyDfa,
}

/// The search of one input.
pub(super) struct Run<'a, 'input> {
    pub algebra: Algebra,
    pub form: &'a GreibachTables,
    pub code: &'a [StepFn],
    pub query: &'a mut Query<'input>,
    pub goal: Goal,
    pub search: &'a mut Search,
    pub checkpoints: &'a mut Checkpoints,
    pub dfa: &'a mut LazyDfa,
    /// The steps at which to give up, as if they were the limit.
    pub budget: u64,
}

/// How far a stretch of the search got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Alive,
    /// No candidate could read the symbol at the search's offset.
    Died,
    Finished(Cost, Trace),
}

pub(super) type Outcome = Result<Found<Vec<Decision>>, Failure>;

/// A form with more moves than this in a cell is searched by rising limits.
const BROAD: u32 = 6;
/// In input longer than this, steps are remembered.
const LONG: usize = 2048;

/// What the general path is to search.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub algebra: Algebra,
    pub tables: &'a GreibachTables,
    /// The generated function of each state, or none at all.
    pub steps: &'a [StepFn],
    /// The steps after which to give up, as if they were the limit.
    pub budget: Option<u64>,
}

impl<'a> Task<'a> {
    /// A search on `tables` alone, up to the limits.
    pub fn new(algebra: Algebra, tables: &'a GreibachTables) -> Self {
        Self { algebra, tables, steps: &[], budget: None }
    }
}

impl GeneralPath {
    /// The best penalty.
    pub fn score(&mut self, task: Task<'_>, query: &mut Query<'_>) -> Result<Penalty, Failure> {
        Ok(self.run(task, query, Goal::Degree)?.penalty)
    }

    /// The decisions of the best path.
    pub fn derive(&mut self, task: Task<'_>, query: &mut Query<'_>) -> Outcome {
        self.run(task, query, Goal::Derivation)
    }

    fn run(&mut self, task: Task<'_>, query: &mut Query<'_>, goal: Goal) -> Outcome {
        let Self { search, checkpoints, dfa } = self;
        let Task { algebra, tables: form, steps: code, budget } = task;
        let budget = budget.unwrap_or(u64::MAX);
        search.steps = 0;
        let mut run = Run { algebra, form, code, query, goal, search, checkpoints, dfa, budget };
        match run.query.beam {
            None => run.whole(usize::MAX),
            Some(width) => run.beam(width),
        }
    }
}

impl Run<'_, '_> {
    /// Searches the whole input at once, which is exact unless `width` drops something.
    pub fn whole(&mut self, width: usize) -> Outcome {
        let (algebra, bound) = (self.algebra, self.query.bound);
        let first = Pruning { by_level: false, bound, limit: 0, allows_mistakes: false, width };
        let lowest_level = |run: &mut Self| {
            let (cost, _, optimal) = run.deepen(Pruning { by_level: true, ..first }, false)?;
            let level = u64::try_from(cost).expect("the cost of this pass is a level");
            Ok(Found { penalty: Penalty { level, sum: 0 }, optimal, derivation: None })
        };
        if algebra == Algebra::Godel && self.goal == Goal::Degree {
            return Ok(lowest_level(self)?.map(Option::unwrap_or_default));
        }
        let mut found = best_derivation(self, algebra, bound, lowest_level, |run, bound| {
            let traced = run.goal == Goal::Derivation;
            let (sum, trace, optimal) = run.deepen(Pruning { bound, ..first }, traced)?;
            let derivation = run.search.stacks.traces.decisions(trace);
            Ok(Found { penalty: Penalty { level: 0, sum }, optimal, derivation })
        })?;
        if algebra == Algebra::Godel && !found.optimal {
            found.penalty = path_penalty(self.form, self.query.symbols, &found.derivation);
        }
        Ok(found)
    }

    /// Passes with ever higher limits, the first for correct input, until one finds a derivation.
    ///
    /// Gives its cost and trace, and whether it is sure to be the best.
    fn deepen(
        &mut self,
        mut pruning: Pruning,
        traced: bool,
    ) -> Result<(Cost, Trace, bool), Failure> {
        let most = if pruning.by_level { pruning.bound.level.into() } else { pruning.bound.sum };
        let (began, mut last) = (self.query.meter.spent(), 0);
        for pass in 0.. {
            self.search.reset(self.form, pruning, traced);
            self.checkpoints.clear();
            let before = self.query.meter.spent();
            let mut progress = Progress::Alive;
            let uncut = pruning.limit == Cost::MAX || !pruning.allows_mistakes || pruning.by_level;
            if uncut
                && !traced
                && pruning.width == usize::MAX
                && self.query.symbols.end() > LONG
                && self.query.stop.is_none()
            {
                progress = self.advance_by_dfa()?;
            }
            if progress == Progress::Alive {
                progress = self.advance(self.query.stop.unwrap_or(usize::MAX))?;
            }
            if progress == Progress::Alive {
                self.search.previous.clone_from(&self.search.threads);
                break;
            }
            let dropped = self.search.dropped;
            match progress {
                Progress::Finished(cost, trace) => return Ok((cost, trace, cost <= dropped)),
                _ if dropped == Cost::MAX => break,
                _ if pruning.limit == most && pruning.allows_mistakes => {
                    return Err(self.failure(ErrorKind::Beam));
                }
                _ => {}
            }
            // Low limits pay while they keep passes small, and each pass outweighs those before it.
            let work = self.query.meter.spent() - before;
            let pays =
                self.form.breadth > BROAD && (pass < 8 || before - began < 8 * work.max(last));
            let step =
                if pruning.by_level { 0 } else { pruning.limit / if pass < 8 { 4 } else { 1 } };
            pruning.limit = if pays && pass < 40 {
                dropped.max(pruning.limit.saturating_add(step)).min(most)
            } else {
                most
            };
            (pruning.allows_mistakes, last) = (true, work);
        }
        Err(self.failure(ErrorKind::NoMatch))
    }

    /// Steps until the offset is at least `until`, or the input or the candidates run out.
    pub fn advance(&mut self, until: usize) -> Result<Progress, Failure> {
        let (form, symbols) = (self.form, self.query.symbols);
        let progress = loop {
            let search = &mut *self.search;
            if search.offset >= until {
                break Progress::Alive;
            }
            let (class, next) = form.class(symbols, search.offset);
            if class == form.end_class() {
                search.previous.clone_from(&search.threads);
                let finished = search.return_all(form, class);
                break finished
                    .map_or(Progress::Died, |(cost, trace)| Progress::Finished(cost, trace));
            }
            let cells = search.threads.iter().map(|thread| form.cell(thread.state, class).0);
            let (any, all) = cells.fold((0, !0), |(any, all), cell| (any | cell, all & cell));
            if Cell(all).is(if search.pruning.allows_mistakes {
                Cell::LOOPS | Cell::LONE
            } else {
                Cell::LOOPS
            }) {
                self.skip(next, until);
                continue;
            }
            let forced = if search.pruning.allows_mistakes {
                Cell::ONE_FREE_READ | Cell::LONE
            } else {
                Cell::ONE_FREE_READ
            };
            match search.threads.len() {
                1 if Cell(all).is(forced) => search.step_alone(form, Cell(all)),
                _ => search.step(form, self.code, class, any),
            }
            if search.threads.is_empty() {
                break Progress::Died;
            }
            search.offset = next;
            if search.steps > 4096 {
                self.charge()?;
            }
        };
        self.charge().map(|()| progress)
    }

    /// Skips the run from `offset` on which every thread loops.
    #[inline]
    fn skip(&mut self, offset: usize, until: usize) {
        let (search, symbols) = (&mut *self.search, self.query.symbols);
        // One thread's run may be far longer than another's, and would be scanned again and again.
        let most = if search.threads.len() > 1 { offset + 256 } else { until.max(offset) };
        let most = self.query.stop.map_or(most, |stop| most.min(stop));
        let mut end =
            if most < symbols.end() { symbols.before(most + 1).max(offset) } else { symbols.end() };
        for thread in &search.threads {
            let state = self.form.states.get(thread.state.0);
            let scan = if search.pruning.allows_mistakes { state.lone_scan } else { state.scan };
            end = self.form.scans[scan as usize].skip_by_table(&symbols.bytes[..end], offset);
        }
        if !search.pruning.allows_mistakes {
            search.pass_over();
        }
        search.steps += (search.threads.len() + end - search.offset) as u64;
        search.offset = end;
    }

    /// Puts the work done on the meter, and collects garbage.
    pub fn charge(&mut self) -> Result<(), Failure> {
        let (search, meter) = (&mut *self.search, &mut self.query.meter);
        if search.stacks.should_collect()
            && !search.threads.is_empty()
            && search.offset < self.query.symbols.end()
        {
            search.stacks.collect([&mut search.threads, self.checkpoints.thin(search.offset)]);
        }
        meter.reach(search.offset);
        let steps = cache_weighted(core::mem::take(&mut search.steps), search.threads.len());
        let within = (meter.spend(steps))
            .and(meter.hold_indexed(search.bytes() + self.checkpoints.bytes()))
            .and(if meter.spent() > self.budget { Err(ErrorKind::Steps) } else { Ok(()) });
        within.map_err(|kind| Failure::at(search.offset, kind))
    }

    /// The failure of a search that has died.
    pub fn failure(&self, kind: ErrorKind) -> Failure {
        let mut failure = Failure::at(self.search.offset, kind);
        if kind == ErrorKind::NoMatch && self.goal == Goal::Derivation {
            failure.over_bound = self.search.refused_at == Some(self.search.offset);
            failure.expected = self.expected(true);
            if failure.expected.is_empty() {
                failure.expected = self.expected(false);
            }
        }
        failure
    }

    /// What the last candidates could have read, whichever calls they ended first.
    fn expected(&self, correctly: bool) -> Vec<Expected> {
        let (form, stacks) = (self.form, &self.search.stacks);
        let best = self.search.previous.iter().map(|thread| thread.cost).min();
        let last =
            self.search.previous.iter().filter(|thread| !correctly || Some(thread.cost) == best);
        let mut pending: Vec<(StateId, StackSet)> =
            last.map(|thread| (thread.state, thread.stack)).collect();
        let (mut expected, mut states, mut frames) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        while let Some((state, stack)) = pending.pop() {
            let list = form.details.get(state.0).expects;
            let [ends, correct, others] = [0, 1, 2].map(|place| form.lists.get(list + place));
            if states.insert(state) {
                let labels = list + 3..list + 3 + correct + if correctly { 0 } else { others };
                expected
                    .extend(labels.map(|place| Expected::Label(LabelId(form.lists.get(place)))));
            }
            if ends > u32::from(correctly) {
                for entry in (0..stack.len.max(1)).map(|index| stacks.entry(stack, index)) {
                    let frame = stacks.frames[entry.frame as usize];
                    if (entry.extra == 0 || !correctly) && frames.insert(entry.frame) {
                        match entry.frame {
                            0 => expected.push(Expected::End),
                            _ => pending.push((frame.resume, frame.below)),
                        }
                    }
                }
            }
        }
        expected
    }
}
