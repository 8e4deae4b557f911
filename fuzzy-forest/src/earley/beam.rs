//! Beam pruning, which makes a pass take linear time.
//!
//! A column keeps only the scanned items with the least forward costs, and likewise the waiters for
//! each rule. One completion can still cause others all the way back to the first column, so the
//! number of cells in a column is limited too.

use alloc::vec::Vec;

use fuzzy_runtime::{Cost, END};

use super::chart::Waiter;
use super::column::Column;
use super::trie::TrieStateId;
use crate::cost::INFINITE;
use crate::ids::ColumnId;

#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    width: usize,
    /// How many cells the current column has had.
    cells: usize,
    /// How many cells may still exceed a column's budget. Only a cell with an item that beats all
    /// the others of its column may do so.
    spare_cells: usize,
    /// The least forward cost of all that was dropped.
    pub least_dropped: Cost,
}

impl Beam {
    pub fn new(width: usize) -> Self {
        Self { width: width.max(1), cells: 0, spare_cells: 0, least_dropped: INFINITE }
    }

    /// How many cells any column may have: some for each candidate, and some for plain nesting.
    fn cell_budget(self) -> usize {
        self.width.saturating_mul(2).saturating_add(16)
    }
}

impl Column<'_, '_> {
    /// Whether the beam keeps the cell whose tasks have just been run.
    pub(super) fn beam_admits(&mut self, origin: ColumnId) -> bool {
        let Some(mut beam) = self.pass.beam else { return true };
        let scratch = &*self.pass.scratch;
        let predicted = &scratch.predicted.best;
        // Cells are free until one scans or predicts, since no later column returns to those. They
        // are also free in the last column, since there is only one.
        if self.symbol == END || scratch.outgoing.is_empty() && predicted.used.is_empty() {
            return true;
        }
        beam.cells += 1;
        let mut admits = beam.cells <= beam.cell_budget();
        if !admits {
            let forward = |&state| self.forward_cost(origin, state, scratch.items.get(state).cost);
            let best = scratch.items.used.iter().map(forward).min().unwrap_or(INFINITE);
            let others = predicted.used.iter().map(|&rule| predicted.get(rule).cost);
            let mut others = others.chain(scratch.outgoing.iter().map(|item| item.forward));
            admits = beam.spare_cells > 0 && others.all(|other| best < other);
            if admits {
                beam.spare_cells -= 1;
            } else if best <= self.pass.bound {
                beam.least_dropped = beam.least_dropped.min(best);
            }
        }
        self.pass.beam = Some(beam);
        admits
    }

    fn forward_cost(&self, origin: ColumnId, state: TrieStateId, inside: Cost) -> Cost {
        let objective = self.costs.objective;
        let predicted = self.predicted_cost(origin, self.pass.tables.states[state].rule);
        objective.combine(objective.combine(predicted, inside), self.costs.cheapest_ending[state])
    }

    /// Cuts the outgoing items and the waiters of a filled column down to the width. Among equals
    /// the earliest origin stays, since it has the fewest rules left to complete.
    pub(super) fn beam_prune(&mut self) {
        let Some(mut beam) = self.pass.beam else { return };
        let outgoing = &mut self.pass.scratch.outgoing;
        if outgoing.len() > beam.width {
            outgoing.sort_by_key(|item| (item.forward, item.origin));
            beam.least_dropped = beam.least_dropped.min(outgoing[beam.width].forward);
            outgoing.truncate(beam.width);
        }
        for position in 0..self.pass.scratch.predicted.best.used.len() {
            let rule = self.pass.scratch.predicted.best.used[position];
            // Waiters from this column come last. The grammar bounds their number, so they stay.
            let waiting = &self.pass.scratch.waiting[rule];
            let older = waiting.partition_point(|&(origin, _)| origin < self.id);
            if older > beam.width {
                let rank = |&(origin, waiter): &(ColumnId, Waiter)| {
                    (self.forward_cost(origin, waiter.target, waiter.inside), origin, waiter)
                };
                let mut ranked: Vec<_> = waiting[..older].iter().map(rank).collect();
                ranked.sort_by_key(|&(forward, origin, _)| (forward, origin));
                beam.least_dropped = beam.least_dropped.min(ranked[beam.width].0);
                let kept = ranked[..beam.width].iter().map(|&(_, origin, waiter)| (origin, waiter));
                self.pass.scratch.waiting[rule].splice(..older, kept);
            }
        }
        let spare_cells = beam.spare_cells.saturating_add(beam.cell_budget());
        self.pass.beam = Some(Beam { cells: 0, spare_cells, ..beam });
    }
}
