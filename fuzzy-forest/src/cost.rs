//! How Earley's algorithm and the ranking of a forest combine costs, and count their work.

use fuzzy_runtime::{Cost, ErrorKind, Meter, Penalty};

/// The cost of what cannot be derived.
pub(crate) const INFINITE: Cost = Cost::MAX;

/// Counts `steps`, and fails if they or the `bytes` now held are too many.
#[inline]
pub(crate) fn charge(meter: &mut Meter, steps: u64, bytes: usize) -> Result<(), ErrorKind> {
    meter.spend(steps)?;
    meter.hold_indexed(bytes)
}

/// The part of a [`Penalty`] that a pass minimizes, which decides what its costs mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objective {
    /// A cost is the sum of a penalty.
    Sum,
    /// A cost has the level of a penalty in its high half, and an approximate sum in its low half.
    /// The lowest level comes out exactly. The sum only tells an error which of the many items on
    /// one level have made the fewest mistakes.
    Level,
}

impl Objective {
    /// The cost of a derivation that has two parts with these costs.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "the casts take the low halves")]
    pub fn combine(self, a: Cost, b: Cost) -> Cost {
        match self {
            Self::Sum => match a.saturating_add(b) {
                // A sum that overflows still belongs to a derivation, which a forest must keep.
                INFINITE if a != INFINITE && b != INFINITE => INFINITE - 1,
                sum => sum,
            },
            Self::Level => {
                let level = (a >> 64).max(b >> 64);
                let sum = (a as u64).saturating_add(b as u64);
                level << 64 | Cost::from(sum)
            }
        }
    }

    /// The cost of `penalty`, which is infinite if its level is above `max_level`.
    pub fn cost(self, penalty: Penalty, max_level: u64) -> Cost {
        match self {
            _ if penalty.level > max_level => INFINITE,
            Self::Sum => penalty.sum,
            Self::Level => Cost::from(penalty.level) << 64 | penalty.sum >> 68,
        }
    }

    /// The penalty that `cost` stands for. The part that was not minimized is 0.
    pub fn penalty(self, cost: Cost) -> Penalty {
        match self {
            Self::Sum => Penalty { level: 0, sum: cost },
            Self::Level => Penalty { level: (cost >> 64) as u64, sum: 0 },
        }
    }
}
