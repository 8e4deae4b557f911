//! How Earley's algorithm and the ranking of a forest combine costs, and count their work.

use fuzzy_runtime::{Cost, ErrorKind, Meter, Penalty};

/// No index.
pub(crate) const NONE: u32 = u32::MAX;
/// The cost of what cannot be derived.
pub(crate) const NEVER: Cost = Cost::MAX;

/// Counts `steps`, and fails if they or the `bytes` now held are too many.
#[inline]
pub(crate) fn charge(meter: &mut Meter, steps: usize, bytes: usize) -> Result<(), ErrorKind> {
    meter.spend(steps as u64)?;
    meter.hold_indexed(bytes)
}

/// How a pass combines costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Join {
    /// A cost is a penalty's sum.
    Sum,
    /// A cost is a penalty's level, above a rough sum. The lowest level comes out exactly; the sum
    /// only tells a beam which of the many candidates on one level to keep.
    Level,
}

impl Join {
    #[inline]
    pub fn of(self, a: Cost, b: Cost) -> Cost {
        match self {
            Self::Sum => match a.saturating_add(b) {
                // A sum that overflows still belongs to a derivation, which a forest must keep.
                NEVER if a != NEVER && b != NEVER => NEVER - 1,
                sum => sum,
            },
            Self::Level => {
                (a >> 64).max(b >> 64) << 64 | Cost::from((a as u64).saturating_add(b as u64))
            }
        }
    }

    /// The cost of `penalty`; [`NEVER`] if it is above the level `cap`.
    pub fn cost(self, penalty: Penalty, cap: u64) -> Cost {
        match self {
            _ if penalty.level > cap => NEVER,
            Self::Sum => penalty.sum,
            Self::Level => Cost::from(penalty.level) << 64 | penalty.sum >> 68,
        }
    }
}
