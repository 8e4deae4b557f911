//! Finds the best derivation, or proves that the known one is: iterative deepening, as in IDA*.
//!
//! Each pass keeps all that costs at most a limit, and the next raises the limit to at least the
//! cheapest thing that was dropped. No pass has to reach the cost of a derivation that is known.
//!
//! The [`estimate`](super::estimate) can prune far more than the limit alone, but it can also take
//! longer than the passes. So it gets as many steps as the search has taken, and is used once it is
//! ready. Whichever of the two was the better choice, the search takes at most about twice as long.

use fuzzy_ir::Failure;
use fuzzy_runtime::{Cost, Penalty, TIES};

use super::estimate::row_steps;
use super::pass::{BATCH, Pass, Progress, Pruning};
use super::ties::NEAR;

/// What the passes have shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Proof {
    /// The only candidate is the best derivation.
    Found,
    /// There is no derivation, or none that is better than the known one.
    NoneBetter,
    /// The steps ran out.
    Open,
}

/// The most sums that are tried in looking for the highest below a cost.
const MOST_SUMS: u32 = 2000;

/// More than all that breaks ties in any input, and far less than the estimate is rounded by.
const ALL_TIES: Cost = 1 << 52;

/// The highest sum of `penalties` that is below `cost`, or else something between the two.
///
/// The estimate is rounded down, so a limit just below a cost would not keep out what ties with it.
pub(super) fn highest_below(penalties: &[Penalty], cost: Cost) -> Cost {
    let (mut highest, mut pending) = (0, alloc::vec![(0, penalties)]);
    for _ in 0..MOST_SUMS {
        let Some((sum, rest)) = pending.pop() else { return highest };
        if let [first, others @ ..] = rest {
            let more = first.sum.saturating_add(sum);
            if more < cost {
                highest = highest.max(more);
                pending.extend([(sum, others), (more, rest)]);
            }
        }
    }
    cost - 1
}

impl Pass<'_, '_> {
    /// Looks for a derivation that costs less than the `known` one, given that none costs less than
    /// `least`. It gives up once the meter reads `give_up_at`, or would before a pass is through.
    pub fn deepen(
        &mut self,
        least: Cost,
        known: Cost,
        give_up_at: u64,
        began: u64,
    ) -> Result<Proof, Failure> {
        let (quantum, start) = (self.network.quantum, self.network.graph.start());
        let mut most = self.query.bound.sum.min(known - if known > TIES { NEAR + 1 } else { 1 });
        let (mut limit, mut stride, mut last_work) = (least, quantum / 2, 0);
        let mut is_rounded = false;
        loop {
            if self.buffers.estimate.is_ready() && !core::mem::replace(&mut is_rounded, true) {
                if (TIES + 1..Cost::MAX).contains(&known) {
                    let penalties = self.network.mistakes(self.highest);
                    most = most.min(highest_below(penalties, most + 1).saturating_add(ALL_TIES));
                }
                // What has been learned without the estimate says nothing of the passes with it.
                (stride, last_work) = (quantum / 2, 0);
                match self
                    .buffers
                    .estimate
                    .at(0, start)
                    .saturating_add(self.network.up_front.unwrap_or(0))
                {
                    Cost::MAX => return Ok(Proof::NoneBetter),
                    least if least > most => return Ok(Proof::NoneBetter),
                    least => limit = limit.max(least),
                }
            }
            // The sixteenth makes up for the rounding of the estimate.
            limit = if self.ignores_costs {
                most
            } else {
                limit.saturating_add(quantum / 16).min(most)
            };
            let before = self.spent() - self.buffers.estimate.work;
            match self.pass_up_to(limit, most, give_up_at, began)? {
                Progress::Finished => return Ok(Proof::Found),
                Progress::Died if self.at.dropped > most || limit == most => {
                    return Ok(Proof::NoneBetter);
                }
                Progress::Died => {}
                Progress::Alive => continue,
                Progress::Paused => return Ok(Proof::Open),
            }
            // Passes should grow fast enough for the last to outweigh all before it.
            let work = self.spent() - self.buffers.estimate.work - before;
            if work < 3 * last_work {
                stride = stride.saturating_mul(if 2 * work < 3 * last_work { 4 } else { 2 });
            }
            (limit, last_work) = (self.at.dropped.max(limit.saturating_add(stride)), work);
        }
    }

    /// Makes one pass. It is cut short, alive, when the estimate becomes ready.
    pub fn pass_up_to(
        &mut self,
        limit: Cost,
        most: Cost,
        give_up_at: u64,
        began: u64,
    ) -> Result<Progress, Failure> {
        let (network, symbols, start) = (self.network, self.symbols, self.spent());
        let (length, row) = (symbols.end() as u64 + 1, row_steps(network));
        let may_estimate =
            give_up_at == u64::MAX || length.saturating_mul(row) < give_up_at.saturating_sub(start);
        self.restart();
        loop {
            let searched = self.spent() - began - self.buffers.estimate.work;
            if may_estimate && searched > 4 * row + length && !self.buffers.estimate.is_ready() {
                let (estimate, meter) = (&mut self.buffers.estimate, &self.query.meter);
                let before = estimate.work;
                if meter.hold(32 * symbols.end() + 16 * network.graph.owners.len()).is_ok() {
                    estimate.start(network, symbols, self.highest, most);
                    estimate.work_up_to(searched, network, symbols, |bytes| {
                        meter.hold(2 * bytes).is_ok()
                    });
                }
                self.steps += estimate.work - before;
                if estimate.is_ready() {
                    return Ok(Progress::Alive);
                }
            }
            self.pause_at = self.spent() + BATCH;
            let pruning = Pruning { uses_reach: true, ..Pruning::up_to(limit) };
            let progress = self.advance(usize::MAX, &pruning)?;
            if progress != Progress::Paused {
                return Ok(progress);
            }
            let share = (self.at.offset as u64).saturating_mul(2).saturating_add(64).min(length);
            let allowed = u128::from(give_up_at.saturating_sub(start)) * u128::from(share)
                / u128::from(length);
            if give_up_at < u64::MAX && u128::from(self.spent() - start) > allowed {
                return Ok(Progress::Paused);
            }
        }
    }
}
