//! The two passes in which every engine finds the best derivation under `Godel`.
//!
//! That derivation has the lowest level, and among those the least sum. One pass cannot find it:
//! of two ways to derive a part, the one with the higher level may have the lower sum, and it wins
//! if a worse weight comes elsewhere. So the first pass solves the bottleneck problem, and the
//! second is an ordinary search for the least sum among the alternatives within that level.

use fuzzy_runtime::{Algebra, Penalty};

use crate::engine::{Failure, Found};

/// The best derivation within `bound`, by one pass of `search`, or by two under `Godel`.
///
/// `lowest_level` makes the first of two. It may also give its derivation if no tie is left to
/// break, which spares the second pass if it has no mistake. `least_sum` searches within the bound that it is given, and need not
/// report a level.
///
/// # Errors
///
/// The failure of a pass.
pub fn best_derivation<S, D>(
    search: &mut S,
    algebra: Algebra,
    bound: Penalty,
    lowest_level: impl FnOnce(&mut S) -> Result<Found<Option<D>>, Failure>,
    least_sum: impl FnOnce(&mut S, Penalty) -> Result<Found<D>, Failure>,
) -> Result<Found<D>, Failure> {
    if algebra != Algebra::Godel {
        return least_sum(search, bound);
    }
    let Found { penalty: Penalty { level, .. }, derivation, .. } = lowest_level(search)?;
    if let Some(derivation) = derivation.filter(|_| level == 0) {
        return Ok(Found::exact(Penalty::NONE, derivation));
    }
    let found = least_sum(search, Penalty { level, ..bound })?;
    Ok(Found { penalty: Penalty { level, ..found.penalty }, ..found })
}
