//! The algebras, which are t-norms, and the integer costs by which every engine ranks derivations.
//!
//! A weight becomes a cost by the t-norm's additive generator: −log₂ w under `Product`, and 1 − w
//! under `Lukasiewicz`. The best derivation is then a shortest path. Costs are in fixed point, so
//! that they add exactly and in any order, and every engine finds the same degree.

use crate::degree::{Degree, TOLERANCE};
use crate::math::{self, PLACES};

/// How weights combine along a derivation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algebra {
    /// min(a, b): a derivation is as good as its weakest link.
    #[default]
    Godel,
    /// a · b: every mistake counts.
    Product,
    /// max(a + b − 1, 0): mistakes spend a budget.
    Lukasiewicz,
    /// Every weight is 1: an ordinary grammar.
    Boolean,
}

/// A decimal in (0, 1] of at most 15 significant digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Weight(u64);

impl Weight {
    /// The weight of what is correct.
    pub const ONE: Self = Self::exactly(1.0);

    /// `value` rounded to 15 significant digits, if it is in (0, 1] and not subnormal.
    pub fn new(value: f64) -> Option<Self> {
        (f64::MIN_POSITIVE..=1.0).contains(&value).then(|| Self::exactly(math::round(value)))
    }

    /// The weight whose [`get`](Self::get) gave `value`.
    pub const fn exactly(value: f64) -> Self {
        Self(value.to_bits())
    }

    /// The nearest float.
    pub const fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// A sum of the costs of mistakes in the high bits, and what breaks ties in the low [`COUNT_BITS`].
///
/// Lower is better. From the highest down, the low bits count the mistakes, the uses of `@ else`,
/// and the symbols that are dropped or replaced. A count may carry into the one above it: that
/// changes the order of two costs only if their counts differ by thousands, and never a degree.
/// Add with `saturating_add`.
pub type Cost = u128;

/// The low bits of a [`Cost`], which break ties.
pub const COUNT_BITS: u32 = 32;

/// What one use of `@ else` adds to a cost.
pub const ELSE: u32 = 1 << 12;

/// The highest cost that has no mistake in it.
pub const TIES: Cost = (1 << 24) - 1;

const ANY_COUNT: Cost = (1 << COUNT_BITS) - 1;
/// Under `Lukasiewicz`, the sum at which the degree reaches 0.
const BUDGET: u128 = 10_u128.pow(27);

/// The combined weights of a derivation, or of a part of one, as integers. Lower is better.
///
/// Under `Godel` the `level` gives the degree, and `sum` is the product of the weights, which
/// breaks ties. The two orders may disagree about a part, so a search finds the lowest level first,
/// and then the lowest sum within that level. Under the other algebras `level` is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Penalty {
    /// The lowest weight used, as a number that is higher for a lower weight.
    pub level: u64,
    /// The sum of the costs.
    pub sum: Cost,
}

impl Penalty {
    /// No mistake.
    pub const NONE: Self = Self { level: 0, sum: 0 };
    /// The bound that every penalty is within.
    pub const UNBOUNDED: Self = Self { level: u64::MAX, sum: Cost::MAX };

    /// Both penalties in one derivation.
    #[inline]
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        let level = if self.level > other.level { self.level } else { other.level };
        Self { level, sum: self.sum.saturating_add(other.sum) }
    }

    /// The same penalty, with `ties` more in the bits below the count of mistakes.
    #[inline]
    #[must_use]
    pub const fn with_ties(self, ties: i64) -> Self {
        Self { level: self.level, sum: self.sum.saturating_add_signed(ties as i128) }
    }

    /// The nearest penalty that has nothing in those bits.
    #[inline]
    #[must_use]
    pub const fn without_ties(self) -> Self {
        Self { level: self.level, sum: self.sum.saturating_add(TIES / 2) & !TIES }
    }

    /// The greatest penalty that is within each of `penalties`.
    pub fn common(penalties: impl Iterator<Item = Self>) -> Self {
        penalties
            .reduce(|a, b| Self { level: a.level.min(b.level), sum: a.sum.min(b.sum) })
            .unwrap_or_default()
    }

    /// The rest of this penalty once `paid`, which is within it, has been counted.
    #[must_use]
    pub const fn after(self, paid: Self) -> Self {
        Self {
            level: if self.level > paid.level { self.level } else { 0 },
            sum: self.sum - paid.sum,
        }
    }

    /// Whether this is at least as good as `other` in both parts, and so in any derivation.
    #[inline]
    pub fn within(self, other: Self) -> bool {
        self.level <= other.level && self.sum <= other.sum
    }
}

impl Algebra {
    /// The penalty for one use of `weight`. Costs about a microsecond: keep the result.
    #[doc(hidden)]
    pub const fn penalty(self, weight: Weight) -> Penalty {
        if weight.0 == Weight::ONE.0 {
            return Penalty::NONE;
        }
        let (digits, places) = math::decimal(weight.get());
        let sum = match self {
            Self::Lukasiewicz => {
                BUDGET
                    - match places {
                        ..27 => digits as u128 * 10_u128.pow(27 - places),
                        27..43 => (digits as u128).div_ceil(10_u128.pow(places - 27)),
                        _ => 1,
                    }
            }
            _ => {
                const LOG_10: u128 = math::log2(2) + math::log2(5);
                places as u128 * LOG_10 - math::additive_log2(digits)
            }
        };
        let level = if matches!(self, Self::Godel) { Weight::ONE.0 - weight.0 } else { 0 };
        Penalty { level, sum: sum << COUNT_BITS | (TIES + 1) }
    }

    /// The degree of a derivation with this penalty.
    #[doc(hidden)]
    pub fn degree(self, penalty: Penalty) -> Degree {
        let sum = penalty.sum >> COUNT_BITS;
        match self {
            Self::Godel => Degree::of(Weight(Weight::ONE.0 - penalty.level).get()),
            Self::Lukasiewicz if sum >= BUDGET => Degree::ZERO,
            Self::Lukasiewicz => Degree::of(math::round((BUDGET - sum) as f64 / 1e27)),
            Self::Product | Self::Boolean => {
                let fraction = (sum & ((1 << PLACES) - 1)) as u64;
                Degree::halved(math::exp2_negative(fraction), (sum >> PLACES) as u64)
            }
        }
    }

    /// The worst penalty whose degree is positive and at least `at_least`, within the tolerance.
    ///
    /// A derivation counts if its penalty is [`within`](Penalty::within) the result.
    #[doc(hidden)]
    #[expect(
        clippy::cast_possible_truncation,
        reason = "a threshold is rounded down to a whole cost"
    )]
    pub fn bound(self, at_least: f64) -> Penalty {
        let least = at_least.min(1.0) * (1.0 - TOLERANCE);
        let cuts = least >= f64::MIN_POSITIVE;
        let sum = |sum: u128| Penalty { level: u64::MAX, sum: sum << COUNT_BITS | ANY_COUNT };
        match self {
            Self::Lukasiewicz => sum(BUDGET - ((least * 1e27) as u128).max(1)),
            Self::Godel if cuts => {
                Penalty { level: Weight::ONE.0 - least.to_bits(), sum: Cost::MAX }
            }
            Self::Product if cuts => {
                let halvings = -math::portable_ln(least) / core::f64::consts::LN_2;
                sum((halvings * (1_u64 << PLACES) as f64) as u128)
            }
            _ => Penalty::UNBOUNDED,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn total(algebra: Algebra, weights: &[f64]) -> Penalty {
        let penalties = weights.iter().map(|&w| algebra.penalty(Weight::new(w).unwrap()));
        penalties.fold(Penalty::NONE, Penalty::and)
    }

    #[test]
    fn one_mistake_gives_its_weight_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let length = random.u32(1..=15);
            let digits = random.u64(1..10_u64.pow(length));
            let places = length + random.u32(0..10);
            let weight: f64 = std::format!("{digits}e-{places}").parse().unwrap();
            for algebra in [Algebra::Godel, Algebra::Product, Algebra::Lukasiewicz] {
                assert_eq!(algebra.degree(total(algebra, &[weight])).get(), weight, "{algebra:?}");
            }
        }
        for weight in [0.999_999_999_999_999, 1e-300] {
            assert_eq!(Algebra::Product.degree(total(Algebra::Product, &[weight])), weight);
        }
    }

    #[test]
    fn equal_products_tie_and_fewer_mistakes_win() {
        let two = total(Algebra::Product, &[0.7, 0.6]);
        assert_eq!(two.sum, total(Algebra::Product, &[0.42]).sum + TIES + 1);
        assert_eq!(Algebra::Product.degree(two), 0.42);
    }

    #[test]
    fn lukasiewicz_reaches_exactly_zero() {
        let algebra = Algebra::Lukasiewicz;
        assert_eq!(algebra.degree(total(algebra, &[0.9, 0.1])), 0.0);
        assert!(!total(algebra, &[0.7, 0.3]).within(algebra.bound(0.0)));
        assert!(total(algebra, &[0.7, 0.31]).within(algebra.bound(0.01)));
    }

    #[test]
    fn products_do_not_underflow() {
        let degree = Algebra::Product.degree(total(Algebra::Product, &[0.5; 10_000]));
        assert!(degree.get() > 0.0);
        assert!((degree.ln() / (10_000.0 * 0.5_f64.ln()) - 1.0).abs() < 1e-14);
    }

    #[test]
    fn bounds_allow_the_tolerance_and_no_more() {
        for algebra in [Algebra::Godel, Algebra::Product, Algebra::Lukasiewicz] {
            let penalty = total(algebra, &[0.7, 0.7]);
            let degree = algebra.degree(penalty).get();
            assert!(penalty.within(algebra.bound(degree)));
            assert!(!penalty.within(algebra.bound(degree * (1.0 + 1e-8))));
        }
    }
}
