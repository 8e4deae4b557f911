//! Runs the general path over a whole input, within the limits.
//!
//! The first pass allows no mistake, and the second allows all. Neither tries cheap derivations
//! first, so a caller that has another way to go gives them a [`Budget`].

use alloc::vec;
use alloc::vec::Vec;
use core::mem::take;

use fuzzy_ir::{Expected, Failure, Found, GreibachTables, LabelId, Query, best_derivation};
use fuzzy_runtime::{Algebra, Cell, Cost, Decision, ErrorKind, Penalty, StateId, cache_weighted};

use super::graph_stack::StackSet;
use super::lazy_dfa::LazyDfa;
use super::step::{Pruning, Search, StepFn};
use super::trace::Trace;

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
    pub dfa: &'a mut LazyDfa,
    /// The budgets of the pass without mistakes and of the one with them, and the one in force.
    budgets: [Budget; 2],
    budget: Budget,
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

/// In input longer than this, steps are remembered.
const LONG: usize = 2048;

/// The steps after which a pass gives up, as if they were the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Budget {
    pub steps: u64,
    /// What each byte that has been read adds to them.
    pub per_byte: u64,
}

impl Budget {
    /// Only the limits stop the pass.
    pub const UNLIMITED: Self = Self { steps: u64::MAX, per_byte: 0 };
    /// The pass is not made. That is a failure if it is the one with mistakes.
    pub const NONE: Self = Self { steps: 0, per_byte: 0 };
}

/// What the general path is to search.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub algebra: Algebra,
    pub tables: &'a GreibachTables,
    /// The generated function of each state, or none at all.
    pub steps: &'a [StepFn],
    /// The budgets of the pass without mistakes, and of the one with them.
    pub budgets: [Budget; 2],
}

/// The general path, behind a pointer that only its users link.
pub(crate) trait Simulation: Send {
    /// The best penalty.
    fn score(&mut self, task: Task<'_>, query: &mut Query<'_>) -> Result<Penalty, Failure>;

    /// The decisions of the best path.
    fn derive(&mut self, task: Task<'_>, query: &mut Query<'_>) -> Outcome;

    /// Whether two ways with mistakes have met at the same cost, in the latest input.
    fn has_tied(&self) -> bool;
}

impl Simulation for GeneralPath {
    fn score(&mut self, task: Task<'_>, query: &mut Query<'_>) -> Result<Penalty, Failure> {
        Ok(self.run(task, query, Goal::Degree)?.penalty)
    }

    fn derive(&mut self, task: Task<'_>, query: &mut Query<'_>) -> Outcome {
        self.run(task, query, Goal::Derivation)
    }

    fn has_tied(&self) -> bool {
        self.search.has_tied
    }
}

impl GeneralPath {
    fn run(&mut self, task: Task<'_>, query: &mut Query<'_>, goal: Goal) -> Outcome {
        let Self { search, dfa } = self;
        let Task { algebra, tables: form, steps: code, budgets } = task;
        (search.steps, search.has_tied) = (0, false);
        Run { algebra, form, code, query, goal, search, dfa, budgets, budget: budgets[0] }.whole()
    }
}

impl Run<'_, '_> {
    fn whole(&mut self) -> Outcome {
        let (algebra, bound) = (self.algebra, self.query.bound);
        let mut pruning = Pruning { by_level: false, bound, allows_mistakes: false };
        let least_sum = |run: &mut Self, pruning| {
            let (sum, trace) = run.pass(pruning, run.goal == Goal::Derivation)?;
            Ok(Found::exact(Penalty { level: 0, sum }, run.search.stacks.traces.decisions(trace)))
        };
        if self.budget != Budget::NONE {
            match least_sum(self, pruning) {
                Err(Failure { kind: ErrorKind::NoMatch, .. }) if self.search.has_dropped => {}
                outcome => return outcome,
            }
        }
        (pruning.allows_mistakes, self.budget) = (true, self.budgets[1]);
        if self.budget == Budget::NONE {
            return Err(Failure::at(0, ErrorKind::Steps));
        }
        self.budget.steps = self.budget.steps.saturating_add(self.query.meter.spent());
        let lowest_level = |run: &mut Self| {
            let (cost, _) = run.pass(Pruning { by_level: true, ..pruning }, false)?;
            let level = u64::try_from(cost).expect("the cost of this pass is a level");
            Ok(Found::exact(Penalty { level, sum: 0 }, None))
        };
        if algebra == Algebra::Godel && self.goal == Goal::Degree {
            return Ok(lowest_level(self)?.map(Option::unwrap_or_default));
        }
        best_derivation(self, algebra, bound, lowest_level, |run, bound| {
            least_sum(run, Pruning { bound, ..pruning })
        })
    }

    /// The cost and the trace of the best derivation that `pruning` allows.
    fn pass(&mut self, pruning: Pruning, traced: bool) -> Result<(Cost, Trace), Failure> {
        self.search.reset(self.form, pruning, traced);
        let is_uncut =
            self.search.limit == Cost::MAX || !pruning.allows_mistakes || pruning.by_level;
        let mut progress = Progress::Alive;
        if is_uncut && !traced && self.query.symbols.end() > LONG && self.query.stop.is_none() {
            progress = self.advance_by_dfa()?;
        }
        if progress == Progress::Alive {
            progress = self.advance(self.query.stop.unwrap_or(usize::MAX))?;
        }
        match progress {
            Progress::Finished(cost, trace) => return Ok((cost, trace)),
            Progress::Alive => self.search.previous.clone_from(&self.search.threads),
            Progress::Died => {}
        }
        Err(self.failure())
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
            search.stacks.collect(&mut search.threads);
        }
        meter.reach(search.offset);
        let steps = cache_weighted(core::mem::take(&mut search.steps), search.threads.len());
        let earned = self.budget.per_byte.saturating_mul(search.offset as u64);
        let budget = self.budget.steps.saturating_add(earned);
        let within = (meter.spend(steps))
            .and(meter.hold_indexed(search.bytes()))
            .and(if meter.spent() > budget { Err(ErrorKind::Steps) } else { Ok(()) });
        within.map_err(|kind| Failure::at(search.offset, kind))
    }

    /// The failure of a search that has died.
    fn failure(&self) -> Failure {
        let mut failure = Failure::at(self.search.offset, ErrorKind::NoMatch);
        if self.goal == Goal::Derivation {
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
        // Whether each is still to be visited.
        let (mut states, mut frames) =
            (vec![true; form.states.count() as usize], vec![true; stacks.frames.len()]);
        let mut expected = Vec::new();
        while let Some((state, stack)) = pending.pop() {
            let list = form.details.get(state.0).expects;
            let [ends, correct, others] = [0, 1, 2].map(|place| form.lists.get(list + place));
            if take(&mut states[state.index()]) {
                let labels = list + 3..list + 3 + correct + if correctly { 0 } else { others };
                expected
                    .extend(labels.map(|place| Expected::Label(LabelId(form.lists.get(place)))));
            }
            if ends > u32::from(correctly) {
                for entry in (0..stack.len.max(1)).map(|index| stacks.entry(stack, index)) {
                    let frame = stacks.frames[entry.frame as usize];
                    if (entry.extra == 0 || !correctly) && take(&mut frames[entry.frame as usize]) {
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
