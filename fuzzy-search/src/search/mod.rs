//! The search for the best derivation of input that no faster path has settled.
//!
//! It runs on a [`Network`], from left to right, and tries cheap derivations first. A linear
//! [`sweep`] repairs the input locally, which gives an upper bound. Often that is proof enough,
//! since nothing cheaper was dropped. Otherwise [`deepen`] searches below the bound. A beam is the
//! same search with a budget: its width bounds the sweep and the steps of the proof.
//!
//! | Module | Job |
//! |---|---|
//! | `sweep`, `checkpoints` | Repair locally, going back as far as the width allows. |
//! | `deepen`, `estimate` | Search exactly, with rising limits and a lower bound on the rest. |
//! | `pass`, `shortcuts`, `step`, `expand` | Move the candidates along the input. |
//! | `ties` | Choose among derivations of one cost. |
//! | `lone`, `transitions`, `prediction` | Move a lone candidate over correct input. |
//! | `column`, `table`, `sleepers` | Hold the candidates. |
//! | `closure`, `moves`, `events` | Cache what each node of the network can do. |
//! | `graph_stack`, `trace` | Hold the calls and the moves of all candidates. |
//! | `path`, `derivation`, `expected` | Give the derivation, or say why there is none. |
//! | `ranking` | Lists further repairs. |

mod checkpoints;
mod closure;
mod column;
mod deepen;
mod derivation;
mod estimate;
mod events;
mod expand;
mod expected;
mod graph_stack;
mod lone;
mod moves;
mod pass;
mod path;
mod prediction;
mod ranking;
mod shortcuts;
mod sleepers;
mod step;
mod sweep;
mod table;
mod ties;
mod trace;
mod transitions;

use fuzzy_ir::{Detail, Failure, Found, Judge, Mark, Query};
use fuzzy_runtime::{Algebra, Cost, ErrorKind, IdVec, Penalty, TIES};

use self::deepen::Proof;
use self::events::ListId;
use self::graph_stack::Candidate;
use self::moves::MoveCache;
use self::pass::{Buffers, Pass, Position, Progress, Pruning};
pub(crate) use self::path::Path;
pub(crate) use self::ranking::{Fingerprint, Ranking, Speller};
use self::transitions::Transitions;
use crate::network::{Network, PenaltyId};

/// The width of the sweep that gives an exact search its upper bound, and of one that only looks
/// for some derivation.
const EXACT_SWEEP: usize = 256;
const MEMBERSHIP_SWEEP: usize = 8;
/// Up to this many levels are tried from the lowest, and more by bisection.
const FEW_LEVELS: usize = 8;

/// The steps that the pass for ties may take after a search, which has compared the ties near each
/// mistake.
const TIE_STEPS: u64 = 1 << 15;
/// The same after the general path, which has compared none.
const ALL_TIE_STEPS: u64 = 1 << 19;
/// In more bytes than this, a sweep takes the place of that pass, if there are few mistakes.
const SHORT: usize = 2048;
const FEW_MISTAKES: Cost = 8;
/// The steps that such a sweep may take for each byte, besides those of the pass.
const SWEEP_STEPS: u64 = 16;
/// In more bytes of symbols than this, the pass for ties seldom gets through after a search.
const LONGEST_TIED: usize = 1 << 10;

/// Only several mistakes can beat a single grave one. In a long input that is rare, and takes long
/// to rule out, so a beam divides the steps of its proof by this.
const GRAVE_SHARE: u64 = 16;

/// Whether [`Searcher::break_ties`] is worth trying on so many `bytes` of symbols.
pub(crate) fn may_break_ties(penalty: Penalty, bytes: usize) -> bool {
    bytes <= SHORT || ties::mistakes(penalty.sum) <= FEW_MISTAKES
}

/// What a caller wants to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Goal {
    /// Whether there is a derivation.
    Membership,
    Degree,
    Derivation,
}

/// The search of one network, with its buffers.
pub(crate) struct Searcher {
    buffers: Buffers,
    list_ids: IdVec<ListId, Option<ListId>>,
}

/// What the search is to work on.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub network: &'a Network,
    pub marks: &'a [Mark],
    /// The reading of the meter at which an exact search gives up, as if that were the limit.
    pub give_up_at: u64,
}

impl Searcher {
    pub fn new(network: &Network) -> Self {
        let (cache, transitions) = (MoveCache::new(network), Transitions::new(network));
        Self {
            buffers: Buffers { cache, transitions, ..Buffers::default() },
            list_ids: IdVec::new(),
        }
    }

    /// The best penalty. A failure need not say where or what was expected.
    pub fn score(&mut self, job: Job<'_>, query: &mut Query<'_>) -> Result<Penalty, Failure> {
        // The level that a beam has searched within need not be that of what it found.
        let is_unsure = job.network.algebra == Algebra::Godel && query.beam.is_some();
        Ok(self.find(job, query, if is_unsure { Goal::Derivation } else { Goal::Degree })?.penalty)
    }

    /// The best path. A failure need not say where or what was expected.
    pub fn derive(&mut self, job: Job<'_>, query: &mut Query<'_>) -> Result<Found<Path>, Failure> {
        self.find(job, query, Goal::Derivation)
    }

    /// The path that wins among those with `penalty`, which is the best, if that is quick to find.
    pub fn break_ties(
        &mut self,
        network: &Network,
        query: &mut Query<'_>,
        penalty: Penalty,
    ) -> Option<Path> {
        let highest = network.highest_within(penalty.level);
        let mut pass = self.pass(network, query, highest, Goal::Derivation);
        let (bytes, began) = (pass.symbols.end(), pass.spent());
        let is_found = if bytes <= SHORT {
            pass.break_ties(penalty.sum, ALL_TIE_STEPS, began).ok()?
        } else {
            let steps = SWEEP_STEPS.saturating_mul(bytes as u64).saturating_add(ALL_TIE_STEPS);
            let progress =
                pass.sweep(EXACT_SWEEP, began + steps.min(pass.query.meter.left() / 4)).ok()?;
            progress == Progress::Finished && pass.at.best <= penalty.sum
        };
        is_found.then(|| self.path(self.buffers.candidates[0], query).ok())?
    }

    /// The path that has led to `winner`.
    fn path(&mut self, winner: Candidate, query: &mut Query<'_>) -> Result<Path, Failure> {
        let sources = (&self.buffers.stack.traces, &self.buffers.cache.maker.lists);
        let path = Path::new(winner.trace, sources, &mut self.list_ids, query);
        path.map_err(|kind| Failure::at(query.symbols.end(), kind))
    }

    /// Where and why an input fails that has no derivation, or the limit that kept this from
    /// finding out.
    ///
    /// `network` should be one for errors.
    pub fn diagnose(&mut self, network: &Network, query: &mut Query<'_>) -> Failure {
        let (highest, width) =
            (network.highest_within(query.bound.level), query.beam.unwrap_or(usize::MAX));
        self.pass(network, query, highest, Goal::Degree)
            .diagnose(width)
            .unwrap_or_else(|limit| limit)
    }

    fn find(
        &mut self,
        job: Job<'_>,
        query: &mut Query<'_>,
        goal: Goal,
    ) -> Result<Found<Path>, Failure> {
        let highest = job.network.highest_within(query.bound.level);
        if job.network.algebra != Algebra::Godel {
            return self.least_sum(job, query, highest, goal);
        }
        // The best derivation has the lowest level, and then the least sum within that level.
        let penalties = &job.network.penalties;
        let levels = job.network.levels(highest);
        let (mut low, mut high, mut is_proven) = (0, levels.len() - 1, true);
        let mut is_member = false;
        while low < high {
            let middle = if high - low <= FEW_LEVELS { low } else { low.midpoint(high) };
            match self.least_sum(job, query, levels[middle], Goal::Membership) {
                Ok(_) => (high, is_member) = (middle, true),
                Err(Failure { kind: kind @ (ErrorKind::NoMatch | ErrorKind::Beam), .. }) => {
                    (low, is_proven) = (middle + 1, kind == ErrorKind::NoMatch);
                }
                Err(failure) => return Err(failure),
            }
        }
        let (level, sum) = (penalties[levels[high]].level, 0);
        if goal == Goal::Degree {
            if !is_member {
                self.least_sum(job, query, levels[high], Goal::Membership)?;
            }
            return Ok(Found::exact(Penalty { level, sum }, Path::default()));
        }
        let mut found = self.least_sum(job, query, levels[high], goal)?;
        found.penalty.level = level;
        if !is_proven {
            let spans =
                found.derivation.derivation(query.symbols, job.marks, Detail::Repair, &query.meter);
            let spans = spans.map_err(|kind| Failure::at(query.symbols.end(), kind))?;
            let weakest = spans.0.iter().map(|span| job.marks[span.mark].weight).min();
            found.penalty.level = weakest.map_or(0, |weight| Algebra::Godel.penalty(weight).level);
            found.optimal = found.penalty.sum <= TIES;
        }
        Ok(found)
    }

    fn pass<'a, 'input>(
        &'a mut self,
        network: &'a Network,
        query: &'a mut Query<'input>,
        highest: PenaltyId,
        goal: Goal,
    ) -> Pass<'a, 'input> {
        let buffers = &mut self.buffers;
        buffers.stack.reset(goal == Goal::Derivation);
        buffers.cache.start_input();
        buffers.transitions.trim(network);
        buffers.estimate.clear();
        buffers.column.clear();
        buffers.held.clear();
        Pass {
            network,
            symbols: query.symbols,
            judge: Judge::new(&network.lexicon, query.symbols, query.words),
            query,
            buffers,
            at: Position { offset: 0, best: 0, dropped: Cost::MAX, clock: 0 },
            highest,
            ignores_costs: false,
            looks_ahead: true,
            rose_at: 0,
            refused: false,
            spare_expansions: network.graph.owners.len(),
            steps: 0,
            pause_at: u64::MAX,
        }
    }

    /// The path with the least sum among those whose penalties are at most `highest`.
    fn least_sum(
        &mut self,
        job: Job<'_>,
        query: &mut Query<'_>,
        highest: PenaltyId,
        goal: Goal,
    ) -> Result<Found<Path>, Failure> {
        let (winner, optimal) =
            self.pass(job.network, query, highest, goal).solve(goal, job.give_up_at)?;
        let derivation = self.path(winner, query)?;
        Ok(Found { penalty: Penalty { level: 0, sum: winner.cost }, optimal, derivation })
    }
}

impl Pass<'_, '_> {
    /// The best candidate that accepts the input, and whether it is proven to be the best.
    fn solve(mut self, goal: Goal, give_up_at: u64) -> Result<(Candidate, bool), Failure> {
        let (began, beam) = (self.spent(), self.query.beam);
        let progress = match beam {
            Some(width) => self.sweep_or_plain_beam(width)?,
            // Any derivation will do, and a narrow beam finds one soonest.
            None if goal == Goal::Membership => self.sweep(MEMBERSHIP_SWEEP, give_up_at)?,
            // No repair is local in so short an input, and the bound makes the exact passes cheap.
            None if goal == Goal::Derivation
                && self.symbols.end() <= sweep::WINDOW
                && self.network.reach.is_some() =>
            {
                self.restart();
                Progress::Paused
            }
            None => {
                // Once the sweep has taken as long as the estimate would, that is the better guide.
                let length = self.symbols.end() as u64 + 1;
                let steps = (estimate::row_steps(self.network) / 2).max(32).saturating_mul(length);
                self.sweep(EXACT_SWEEP, began.saturating_add(steps).min(give_up_at))?
            }
        };
        let Position { offset, best, dropped, .. } = self.at;
        let known = (progress == Progress::Finished).then(|| self.buffers.candidates[0]);
        let is_long = beam.is_some_and(|width| self.symbols.end() > width);
        match known {
            Some(winner) if goal == Goal::Membership => return Ok((winner, best <= dropped)),
            Some(winner) if ties::is_proven(best, dropped) => {
                // Only a later mistake can beat a single one that drops nothing, and the sweep has
                // tried all up to the trouble but for those within a run.
                let is_settled = self.symbols.end() > LONGEST_TIED && ties::is_lone(best);
                let may_tie =
                    goal == Goal::Derivation && best > TIES && dropped <= best && !is_settled;
                return Ok((
                    if may_tie { self.first_of_ties(winner, began)? } else { winner },
                    true,
                ));
            }
            None if progress == Progress::Died && dropped == Cost::MAX => {
                return Err(Failure::at(offset, ErrorKind::NoMatch));
            }
            _ => {}
        }
        self.buffers.held.clear();
        self.buffers.held.extend(known);
        self.ignores_costs = goal == Goal::Membership;
        let least = if progress == Progress::Paused { dropped.min(best) } else { dropped };
        // The sweep has tried what is cheap in a long input, so a beam goes straight for the proof.
        let least = known.filter(|_| is_long).map_or(least, |known| known.cost);
        let share = if is_long && known.is_some() && self.is_one_grave_mistake(least) {
            GRAVE_SHARE
        } else {
            1
        };
        let give_up_at = beam.map_or(give_up_at, |width| {
            self.spent().saturating_add(sweep::allowance(width) / share)
        });
        let proof =
            self.deepen(least, known.map_or(Cost::MAX, |known| known.cost), give_up_at, began)?;
        self.charge()?;
        match (proof, self.buffers.held.first()) {
            (Proof::Found, _) => Ok((self.buffers.candidates[0], true)),
            (Proof::Open, _) if beam.is_none() => {
                Err(Failure::at(offset.min(self.symbols.end()), ErrorKind::Steps))
            }
            (Proof::NoneBetter, Some(&known)) if goal == Goal::Derivation => {
                Ok((self.first_of_ties(known, began)?, true))
            }
            (_, Some(&known)) => Ok((known, proof == Proof::NoneBetter)),
            (Proof::Open, None) => Err(Failure::at(offset, ErrorKind::Beam)),
            (Proof::NoneBetter, None) => Err(Failure::at(offset, ErrorKind::NoMatch)),
        }
    }

    /// Whether `cost` is that of one mistake, which costs more than two of the mildest.
    fn is_one_grave_mistake(&self, cost: Cost) -> bool {
        let mildest = self.network.mistakes(self.highest).first();
        ties::mistakes(cost) == 1 && mildest.is_some_and(|mildest| cost / 2 > mildest.sum)
    }

    /// The winner among the derivations that are as good as `known`, or else that one.
    fn first_of_ties(&mut self, known: Candidate, began: u64) -> Result<Candidate, Failure> {
        self.buffers.held.clear();
        self.buffers.held.push(known);
        let is_found = self.break_ties(known.cost, TIE_STEPS, began)?;
        Ok(if is_found { self.buffers.candidates[0] } else { self.buffers.held[0] })
    }

    /// Sweeps the input. If that fails, a plain beam allows mistakes everywhere, which takes longer
    /// but is linear too.
    fn sweep_or_plain_beam(&mut self, width: usize) -> Result<Progress, Failure> {
        match self.sweep(width, u64::MAX)? {
            Progress::Finished => return Ok(Progress::Finished),
            Progress::Died if self.at.dropped == Cost::MAX => return Ok(Progress::Died),
            _ => {}
        }
        self.restart();
        self.pause_at = u64::MAX;
        let width = sweep::with_room(width);
        self.advance(usize::MAX, &Pruning { width, ..Pruning::up_to(self.query.bound.sum) })
    }
}
