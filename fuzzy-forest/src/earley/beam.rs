//! The pruning that makes a pass linear.
//!
//! A column keeps only the most promising scans, and the most promising waiters for each rule.
//! One completion can still set off others all the way back to the first column, so the cells of a
//! column are rationed too.

use alloc::vec::Vec;

use fuzzy_runtime::{Cost, END};

use super::NEVER;
use super::chart::Waiter;
use super::column::Column;

#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    width: usize,
    /// The cells that the column in hand has had.
    cells: usize,
    /// Cells beyond the ration, saved up for items that beat all others of their column.
    credit: usize,
    /// The best promise of all that was dropped.
    pub dropped: Cost,
}

impl Beam {
    pub fn new(width: usize) -> Self {
        Self { width: width.max(1), cells: 0, credit: 0, dropped: NEVER }
    }

    /// The cells that any column may have: some for each candidate, and some for plain nesting.
    fn ration(self) -> usize {
        self.width.saturating_mul(2).saturating_add(16)
    }
}

impl Column<'_, '_> {
    /// Whether the cell that was just gathered is worth closing.
    pub(super) fn beam_admits(&mut self, origin: u32) -> bool {
        let Some(mut beam) = self.pass.beam else { return true };
        let work = &*self.pass.work;
        // Cells before the first that goes on are never seen again, and the last column comes once.
        if self.symbol == END || work.scans.is_empty() && work.predicted.best.used.is_empty() {
            return true;
        }
        beam.cells += 1;
        let mut admits = beam.cells <= beam.ration();
        if !admits {
            let promise = |&state: &u32| self.promise(origin, state, work.states.get(state).cost);
            let promise = work.states.used.iter().map(promise).min().unwrap_or(NEVER);
            let predicted = &work.predicted.best;
            let rivals = predicted.used.iter().map(|&rule| predicted.get(rule).cost);
            let mut rivals = rivals.chain(work.scans.iter().map(|scan| scan.promise));
            admits = beam.credit > 0 && rivals.all(|rival| promise < rival);
            if admits {
                beam.credit -= 1;
            } else if promise <= self.pass.bound {
                beam.dropped = beam.dropped.min(promise);
            }
        }
        self.pass.beam = Some(beam);
        admits
    }

    fn promise(&self, origin: u32, state: u32, cost: Cost) -> Cost {
        let (join, context) =
            (self.costs.join, self.context(origin, self.pass.tables.state(state).rule));
        join.of(join.of(context, cost), self.costs.least[state as usize])
    }

    /// Cuts the scans and waiters of a full column down to the width. Among equals the earliest
    /// origin stays, since it has the least left to close.
    pub(super) fn beam_prune(&mut self) {
        let Some(mut beam) = self.pass.beam else { return };
        let scans = &mut self.pass.work.scans;
        if scans.len() > beam.width {
            scans.sort_by_key(|scan| (scan.promise, scan.origin));
            beam.dropped = beam.dropped.min(scans[beam.width].promise);
            scans.truncate(beam.width);
        }
        for index in 0..self.pass.work.predicted.best.used.len() {
            let rule = self.pass.work.predicted.best.used[index] as usize;
            // Waiters from this column come last. The grammar bounds their number, so they stay.
            let waiting = &self.pass.work.waiting[rule];
            let older = waiting.partition_point(|waiter| waiter.0 < self.index);
            if older > beam.width {
                let rank = |&(origin, waiter): &(u32, Waiter)| {
                    (self.promise(origin, waiter.target, waiter.cost), origin, waiter)
                };
                let mut ranked: Vec<_> = waiting[..older].iter().map(rank).collect();
                ranked.sort_by_key(|&(promise, origin, _)| (promise, origin));
                beam.dropped = beam.dropped.min(ranked[beam.width].0);
                let kept = ranked[..beam.width].iter().map(|&(_, origin, waiter)| (origin, waiter));
                self.pass.work.waiting[rule].splice(..older, kept);
            }
        }
        let credit = beam.credit.saturating_add(beam.ration());
        self.pass.beam = Some(Beam { cells: 0, credit, ..beam });
    }
}
