//! Semirings to decorate a `Forest` with: the trait, and the usual ones.

use alloc::string::String;
use core::fmt;
use core::ops::Range;

use fuzzy_runtime::math;

use super::{Count, Magnitude};

/// A way to give each derivation a value, and to sum the values of all of them.
///
/// A derivation's value is the product, from left to right, of the [`weight`](Self::weight) of each
/// alternative, which comes before all that the alternative derives, and of each
/// [`terminal`](Self::terminal). Both operations must be associative, the sum must commute, and the
/// product must distribute over it. The product need not commute.
pub trait Semiring {
    /// What is added and multiplied.
    type Value: Clone + PartialEq;

    /// The sum of nothing.
    fn zero(&self) -> Self::Value;

    /// The product of nothing.
    fn one(&self) -> Self::Value;

    /// The value of a choice between `a` and `b`.
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The value of `a` followed by `b`.
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The value of using an alternative. This is asked for each alternative of a rule, and for
    /// anything else that has a weight below 1.
    fn weight(&self, alternative: &Alternative<'_>) -> Self::Value;

    /// The value of reading the symbol that has this span in the input. By default it is one.
    fn terminal(&self, span: Range<usize>) -> Self::Value {
        let _ = span;
        self.one()
    }

    /// The sum 1 + a + a·a + …, which is needed for a cycle in the forest. By default it is `None`,
    /// which makes a cycle a [`CycleError`].
    fn star(&self, a: &Self::Value) -> Option<Self::Value> {
        let _ = a;
        None
    }

    /// Whether the product commutes. By default it does not, and then the star solves a cycle only
    /// if all that follows the recurring rule has the value one.
    fn commutes(&self) -> bool {
        false
    }

    /// Whether an approximation is good enough, given the one before it. Only cycles in which an
    /// empty rule derives itself twice are approximated. By default the two must be equal.
    fn converged(&self, before: &Self::Value, after: &Self::Value) -> bool {
        before == after
    }

    /// Adds `a` times `b` to `sum`. Override it if that can be done in place.
    #[inline]
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        *sum = self.add(sum, &self.mul(a, b));
    }
}

/// One use of an alternative.
#[derive(Clone, Debug, PartialEq)]
pub struct Alternative<'a> {
    pub(crate) rule: &'a str,
    pub(crate) index: Option<usize>,
    pub(crate) weight: f64,
    pub(crate) message: &'a str,
    pub(crate) span: Range<usize>,
}

impl<'a> Alternative<'a> {
    /// The rule that it belongs to, or within which it is written.
    pub fn rule(&self) -> &'a str {
        self.rule
    }

    /// Its place among the rule's alternatives, from 0. It is `None` for an alternative of a group,
    /// an edit or a rewritten terminal.
    pub fn index(&self) -> Option<usize> {
        self.index
    }

    /// Its weight, in (0, 1].
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// Its message as a mistake. This is empty if it is not a mistake.
    pub fn message(&self) -> &'a str {
        self.message
    }

    /// The part of the input that it derives, in bytes, or in indices for tokens.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

/// The forest has a cycle that the semiring cannot sum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CycleError {
    pub(crate) rule: String,
    pub(crate) span: Range<usize>,
    pub(crate) obstacle: Obstacle,
}

/// Why a cycle cannot be summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// The semiring has no star.
    NoStar,
    /// The factors would have to change their order, and the product does not commute.
    Order,
    /// Newton's method does not converge.
    Diverges,
}

impl CycleError {
    /// A rule that derives itself.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// The part of the input over which it does so.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for CycleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let obstacle = match self.obstacle {
            Obstacle::NoStar => "the semiring has no star to sum them",
            Obstacle::Order => "a star cannot sum them unless the product commutes",
            Obstacle::Diverges => "their sum does not converge",
        };
        let Self { rule, span, .. } = self;
        write!(f, "rule `{rule}` derives {span:?} in infinitely many ways, and {obstacle}")
    }
}

impl core::error::Error for CycleError {}

/// Defines a commutative semiring whose sum picks the better value, so that going round a
/// cycle never improves a value, and the star is one.
macro_rules! selective {
    ($(#[$doc:meta] $name:ident: $value:ty = $zero:expr, $one:expr, $add:expr, $mul:expr, $weight:expr;)*) => {$(
        #[$doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $name;

        impl Semiring for $name {
            type Value = $value;

            fn zero(&self) -> $value {
                $zero
            }

            fn one(&self) -> $value {
                $one
            }

            fn add(&self, a: &$value, b: &$value) -> $value {
                $add(*a, *b)
            }

            fn mul(&self, a: &$value, b: &$value) -> $value {
                $mul(*a, *b)
            }

            fn weight(&self, alternative: &Alternative<'_>) -> $value {
                $weight(alternative.weight)
            }

            fn star(&self, _: &$value) -> Option<$value> {
                Some($one)
            }

            fn commutes(&self) -> bool {
                true
            }
        }
    )*};
}

selective! {
    /// Whether some derivation has no mistake.
    Boolean: bool = false, true, bool::max, bool::min, |weight| weight == 1.0;
    /// The highest value that the lowest weight of a derivation has.
    Godel: f64 = 0.0, 1.0, f64::max, f64::min, f64::from;
    /// The best product of weights.
    Product: Magnitude = Magnitude::ZERO, Magnitude::ONE, Magnitude::max, Magnitude::times, Magnitude::of;
    /// The best of max(a + b − 1, 0) along a derivation, to 15 decimal places.
    Lukasiewicz: f64 = 0.0, 1.0, f64::max, bounded_difference, f64::from;
    /// The least sum of costs, where a weight w costs −ln w.
    Tropical: f64 = f64::INFINITY, 0.0, f64::min, |a, b| a + b, |weight| 0.0 - math::ln(weight);
}

/// The Łukasiewicz t-norm. It rounds to 15 places, so that weights such as 0.9 and 0.1 give 0.
#[expect(clippy::cast_possible_truncation, reason = "the cast rounds, and clamps at 0")]
fn bounded_difference(a: f64, b: f64) -> f64 {
    if a.max(b) == 1.0 { a.min(b) } else { ((a + b - 1.0) * 1e15 + 0.5) as u64 as f64 / 1e15 }
}

/// The number of derivations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counting;

impl Semiring for Counting {
    type Value = Count;

    fn zero(&self) -> Count {
        0.into()
    }

    fn one(&self) -> Count {
        1.into()
    }

    fn add(&self, a: &Count, b: &Count) -> Count {
        let mut sum = a.clone();
        sum.add_product(b, &self.one());
        sum
    }

    fn mul(&self, a: &Count, b: &Count) -> Count {
        let mut product = self.zero();
        product.add_product(a, b);
        product
    }

    fn weight(&self, _: &Alternative<'_>) -> Count {
        self.one()
    }

    fn star(&self, a: &Count) -> Option<Count> {
        Some(if *a == 0 { self.one() } else { Count::INFINITE })
    }

    fn commutes(&self) -> bool {
        true
    }

    #[inline]
    fn add_product(&self, sum: &mut Count, a: &Count, b: &Count) {
        sum.add_product(a, b);
    }
}

/// The sum over all derivations of the product of their weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Inside;

impl Semiring for Inside {
    type Value = Magnitude;

    fn zero(&self) -> Magnitude {
        Magnitude::ZERO
    }

    fn one(&self) -> Magnitude {
        Magnitude::ONE
    }

    #[inline]
    fn add(&self, a: &Magnitude, b: &Magnitude) -> Magnitude {
        a.plus(*b)
    }

    #[inline]
    fn mul(&self, a: &Magnitude, b: &Magnitude) -> Magnitude {
        a.times(*b)
    }

    #[inline]
    fn weight(&self, alternative: &Alternative<'_>) -> Magnitude {
        Magnitude::of(alternative.weight)
    }

    fn star(&self, a: &Magnitude) -> Option<Magnitude> {
        // No weight is this close to 1, but weights that add up to 1 may round to it.
        let gap = 1.0 - a.get();
        Some(if gap < 9e-16 { Magnitude::INFINITE } else { Magnitude::of(1.0 / gap) })
    }

    fn commutes(&self) -> bool {
        true
    }

    /// Accepts a relative change of 10⁻⁷. Newton's method usually doubles the correct digits at
    /// each step, so the error is then about 10⁻¹⁴. For a sum that almost diverges it gains only
    /// one bit at each step, and rounding allows no tighter tolerance.
    fn converged(&self, before: &Magnitude, after: &Magnitude) -> bool {
        *after <= before.times(Magnitude::of(1.0 + 1e-7))
    }
}
