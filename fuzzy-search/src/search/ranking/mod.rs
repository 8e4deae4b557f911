//! Lists the repairs of an input from the best on, each repaired text once.
//!
//! The search keeps one way to each place, and so one derivation. Here a pass keeps every way that
//! costs at most a limit, in a [`lattice`]. The [`paths`] through that are listed by their costs,
//! and those with the same [`output`] so far are merged. When they run out, the limit rises and the
//! next *round* starts.
//!
//! A long input has thousands of repairs with one more mistake, and few of them are ever asked for.
//! So a round starts with a narrow beam, and gives what that finds as long as nothing unlisted can be
//! cheaper. Only then does it widen.
//!
//! Under `Godel` each level has its own rounds, from the level of the best derivation down.

mod builder;
mod frames;
mod lattice;
mod output;
mod paths;

use alloc::collections::BTreeSet;

use fuzzy_ir::{Failure, Found, Judge, Mark, Query};
use fuzzy_runtime::{Cost, ErrorKind, IdVec, Penalty};

use self::builder::{Builder, Terms};
use self::lattice::Lattice;
pub(crate) use self::output::{Fingerprint, Speller};
use self::paths::Paths;
use super::Path;
use super::deepen::highest_below;
use super::estimate::{Estimate, row_steps};
use super::moves::MoveCache;
use super::ties::NEAR;
use crate::network::Network;

/// The estimate seldom needs more rows than this, however long the input is.
const USUAL_ROWS: u64 = 256;

/// The widths that a round tries in turn, as far as the call's own beam allows.
const WIDTHS: [usize; 4] = [8, 64, 1024, usize::MAX];

/// The list of repairs of one input at a time, with its buffers.
pub(crate) struct Ranking {
    cache: MoveCache,
    estimate: Estimate,
    lattice: Lattice,
    paths: Paths,
    /// The cost of the latest repair on this level, which no later one may beat.
    latest: Cost,
    /// The level of the current round, and the most that a derivation may cost in it.
    round: Penalty,
    /// No derivation of that level costs less than this, unless its output has been listed.
    floor: Cost,
    /// The position in [`WIDTHS`] that the round has got to.
    rung: usize,
    /// Whether it has its lattice for that width.
    is_built: bool,
    /// Whether a beam may have dropped a repair that is better than one that has been given.
    has_gap: bool,
    /// The outputs that have been listed.
    listed: BTreeSet<Fingerprint>,
}

impl Ranking {
    pub fn new(network: &Network) -> Self {
        Self {
            cache: MoveCache::exhaustive(network),
            estimate: Estimate::default(),
            lattice: Lattice::default(),
            paths: Paths::default(),
            latest: 0,
            round: Penalty::NONE,
            floor: 0,
            rung: 0,
            is_built: false,
            has_gap: false,
            listed: BTreeSet::new(),
        }
    }

    /// Starts on an input with its `first` repair.
    pub fn start(&mut self, Found { penalty: first, optimal, .. }: Found<()>) {
        self.has_gap = !optimal;
        (self.latest, self.floor, self.rung, self.is_built) = (first.sum, first.sum, 0, false);
        self.round = Penalty { sum: first.sum.saturating_add(NEAR), ..first };
        self.estimate.clear();
        self.listed.clear();
    }

    /// The best path whose output has not been listed, if there is one.
    pub fn next(
        &mut self,
        network: &Network,
        (marks, speller): (&[Mark], &Speller<'_>),
        query: &mut Query<'_>,
    ) -> Result<Option<Found<Path>>, Failure> {
        let end = query.symbols.end();
        let at_end = |kind: ErrorKind| Failure::at(end, kind);
        loop {
            let widest = query.beam.unwrap_or(usize::MAX);
            let width = WIDTHS[self.rung].min(widest);
            if !self.is_built {
                self.build(network, width, query)?;
                self.paths.start(&self.lattice, self.round.sum);
                self.is_built = true;
            }
            query.meter.reach(end);
            let sources = (&self.lattice, &self.cache.maker.lists, marks, speller);
            while let Some(found) = self.paths.next(sources, &mut query.meter).map_err(at_end)? {
                let penalty = Penalty { sum: found.cost, ..self.round };
                // Only a beam can have missed a better one, and it is too late for that now.
                let is_too_good = found.cost.saturating_add(NEAR) < self.latest;
                if is_too_good || self.listed.contains(&found.output) {
                    continue;
                }
                let optimal = self.is_next(network, found.cost);
                if !optimal && width < widest {
                    break;
                }
                self.listed.insert(found.output);
                (self.latest, self.has_gap) = (penalty.sum, self.has_gap || !optimal);
                let optimal = !self.has_gap;
                let (traces, trace) = self.paths.trace(&self.lattice, &found);
                let lists = &self.cache.maker.lists;
                let path = Path::new(trace, (&traces, lists), &mut IdVec::new(), query);
                return Ok(Some(Found { penalty, optimal, derivation: path.map_err(at_end)? }));
            }
            self.is_built = false;
            if self.lattice.cut_off < Cost::MAX && width < widest {
                self.rung += 1;
            } else if !self.next_round(network, query.bound) {
                return Ok(None);
            }
        }
    }

    /// Whether nothing that the beam has left out can have a higher degree than `cost`, or fewer
    /// mistakes. That is so if no sum of mistakes lies between the least that it can cost and `cost`.
    fn is_next(&self, network: &Network, cost: Cost) -> bool {
        let (least, below) = (self.floor.max(self.lattice.cut_off), cost.saturating_sub(NEAR));
        let mistakes = network.mistakes(network.highest_within(self.round.level));
        below <= least || highest_below(mistakes, below).saturating_add(NEAR) < least
    }

    /// Raises the limit, or else the level, unless nothing is left within `bound`.
    fn next_round(&mut self, network: &Network, bound: Penalty) -> bool {
        let dropped = self.lattice.dropped.min(self.paths.dropped);
        if dropped < Cost::MAX && dropped <= bound.sum {
            // The estimate is rounded down, so a limit of just `dropped` might admit nothing new.
            let quantum = if network.quantum < Cost::MAX { network.quantum } else { 0 };
            let least = self.round.sum.saturating_add(quantum / 2);
            let sum = dropped.saturating_add(quantum / 16).max(least).saturating_add(NEAR);
            self.round.sum = sum.min(bound.sum);
            self.floor = self.floor.max(dropped.min(self.lattice.cut_off));
        } else {
            let levels = network.levels(network.highest_within(bound.level));
            let mut later = levels.iter().map(|&id| network.penalties[id]);
            let Some(Penalty { level, sum }) = later.find(|it| it.level > self.round.level) else {
                return false;
            };
            self.round = Penalty { level, sum: sum.saturating_add(NEAR) };
            (self.latest, self.floor) = (0, 0);
            self.estimate.clear();
        }
        self.rung = 0;
        true
    }

    /// Builds the lattice of the round. Once that has taken about as long as the estimate would, it
    /// works out the estimate and starts again.
    fn build(
        &mut self,
        network: &Network,
        width: usize,
        query: &mut Query<'_>,
    ) -> Result<(), Failure> {
        let (symbols, highest) = (query.symbols, network.highest_within(self.round.level));
        let rows = (symbols.count() as u64 + 1).min(USUAL_ROWS);
        let estimate_steps = rows.saturating_mul(row_steps(network));
        let is_worth_it =
            self.rung > 0 && query.beam.is_none() && estimate_steps < query.meter.left() / 2;
        let mut steps =
            if is_worth_it && !self.estimate.is_started() { estimate_steps / 2 } else { u64::MAX };
        loop {
            let builder = Builder {
                network,
                cache: &mut self.cache,
                estimate: &self.estimate,
                judge: Judge::new(&network.lexicon, symbols, query.words),
                terms: Terms { highest, limit: self.round.sum.min(query.bound.sum), width, steps },
                lattice: &mut self.lattice,
                query,
            };
            if builder.build()? {
                return Ok(());
            }
            let (estimate, meter) = (&mut self.estimate, &mut query.meter);
            meter.reach(symbols.end());
            if meter.hold(32 * symbols.end() + 16 * network.graph.owners.len()).is_ok() {
                let most = self.round.sum.saturating_add(network.ordinary.saturating_mul(2));
                estimate.start(network, symbols, highest, most);
                let fits = |bytes: usize| meter.hold(2 * bytes).is_ok();
                estimate.work_up_to(meter.left() / 2, network, symbols, fits);
                meter.spend(estimate.work).map_err(|kind| Failure::at(0, kind))?;
            }
            steps = u64::MAX;
        }
    }
}
