//! The two passes in which every engine finds the best derivation under `Godel`.
//!
//! That derivation has the lowest level, and among those the least sum. One pass cannot find it:
//! of two ways to derive a part, the one with the higher level may have the lower sum, and it wins
//! if a worse weight comes elsewhere. So the first pass solves the bottleneck problem, and the
//! second is an ordinary search for the least sum among the alternatives within that level.

use fuzzy_runtime::{Algebra, ErrorKind, Penalty};

use crate::engine::{Failure, Found};

/// The best derivation within `bound`, by one pass of `search`, or by two under `Godel`.
///
/// `lowest_level` makes the first of two. It may also give its derivation, which spares the second
/// pass if it has no mistake, and stands in if a beam dies in the second. `least_sum` searches
/// within the bound that it is given. The level that it reports counts only if the first pass was
/// not optimal.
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
    let (bound, first) = match algebra {
        Algebra::Godel => match lowest_level(search)? {
            Found {
                penalty: penalty @ Penalty { level: 0, .. },
                optimal,
                derivation: Some(derivation),
            } => {
                return Ok(Found { penalty, optimal, derivation });
            }
            first => (Penalty { level: first.penalty.level, ..bound }, Some(first)),
        },
        _ => (bound, None),
    };
    match (first, least_sum(search, bound)) {
        (Some(first), Ok(second)) if first.optimal => {
            Ok(Found { penalty: Penalty { level: bound.level, ..second.penalty }, ..second })
        }
        (Some(_), Ok(second)) => Ok(Found { optimal: false, ..second }),
        (
            Some(Found { penalty, derivation: Some(derivation), .. }),
            Err(Failure { kind: ErrorKind::Beam, .. }),
        ) => Ok(Found { penalty, optimal: false, derivation }),
        (_, result) => result,
    }
}
