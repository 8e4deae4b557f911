//! Degrees of membership, and the verdicts on them.

use core::cmp::Ordering;
use core::f64::consts::{LN_2, LN_10};
use core::fmt;

use crate::math;

/// The relative slack that thresholds allow.
pub(crate) const TOLERANCE: f64 = 1e-9;

/// How nearly right an input is: 1 if it is correct, 0 if it is no member of the language.
///
/// A degree has 15 significant digits and does not underflow: however many mistakes an input has,
/// it stays a member, and it still compares rightly with other degrees.
#[derive(Clone, Copy, PartialEq)]
pub struct Degree {
    /// The degree itself if `halvings` is 0, and otherwise in (½, 1].
    value: f64,
    halvings: u64,
}

/// A degree in words, after Asveld's *A fuzzy approach to erroneous inputs*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Degree 1.
    Correct,
    /// Close to 1.
    TinyMistake,
    /// Between a tiny mistake and a capital blunder.
    Mistake,
    /// Close to 0.
    CapitalBlunder,
    /// Degree 0.
    Rejected,
}

impl Degree {
    /// The degree of a non-member.
    pub const ZERO: Self = Self::of(0.0);
    /// The degree of a correct input.
    pub const ONE: Self = Self::of(1.0);

    pub(crate) const fn of(value: f64) -> Self {
        Self { value, halvings: 0 }
    }

    /// `value`, which is in (½, 1], halved so many times.
    pub(crate) fn halved(value: f64, halvings: u64) -> Self {
        if halvings < 1021 {
            Self::of(math::round(value * f64::from_bits((1023 - halvings) << 52)))
        } else {
            Self { value, halvings }
        }
    }

    /// The degree as a float. A member too small for one gives [`f64::MIN_POSITIVE`], never 0.
    #[inline]
    pub fn get(self) -> f64 {
        if self.halvings == 0 { self.value } else { f64::MIN_POSITIVE }
    }

    /// The natural logarithm, right however small the degree is; −∞ for 0.
    pub fn ln(self) -> f64 {
        if self.is_member() {
            math::ln(self.value) - self.halvings as f64 * LN_2
        } else {
            f64::NEG_INFINITY
        }
    }

    /// Whether the degree is above 0.
    #[inline]
    pub fn is_member(self) -> bool {
        self.value > 0.0
    }

    /// A tiny mistake if the degree is at least `1 - tiny`, a capital blunder if it is at most
    /// `blunder`. Both thresholds allow a relative 1e-9.
    pub fn verdict(self, tiny: f64, blunder: f64) -> Verdict {
        match self.get() {
            0.0 => Verdict::Rejected,
            1.0 => Verdict::Correct,
            degree if degree >= (1.0 - tiny) * (1.0 - TOLERANCE) => Verdict::TinyMistake,
            degree if degree <= blunder * (1.0 + TOLERANCE) => Verdict::CapitalBlunder,
            _ => Verdict::Mistake,
        }
    }
}

impl Eq for Degree {}

impl Ord for Degree {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.is_member().cmp(&other.is_member()))
            .then(other.halvings.cmp(&self.halvings))
            .then(self.value.total_cmp(&other.value))
    }
}

impl PartialOrd for Degree {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<f64> for Degree {
    #[inline]
    fn eq(&self, other: &f64) -> bool {
        self.get() == *other
    }
}

impl PartialEq<Degree> for f64 {
    #[inline]
    fn eq(&self, other: &Degree) -> bool {
        other == self
    }
}

impl PartialOrd<f64> for Degree {
    #[inline]
    fn partial_cmp(&self, other: &f64) -> Option<Ordering> {
        self.get().partial_cmp(other)
    }
}

impl PartialOrd<Degree> for f64 {
    #[inline]
    fn partial_cmp(&self, other: &Degree) -> Option<Ordering> {
        self.partial_cmp(&other.get())
    }
}

impl From<Degree> for f64 {
    fn from(degree: Degree) -> Self {
        degree.get()
    }
}

/// Prints like a float, in scientific notation below 1e-5 unless a precision is given.
impl fmt::Display for Degree {
    #[expect(
        clippy::cast_possible_truncation,
        reason = "the casts take the whole parts of logarithms"
    )]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.precision().is_some() || self.get() >= 1e-5 || !self.is_member() {
            return fmt::Display::fmt(&self.get(), f);
        }
        if self.halvings == 0 {
            return fmt::LowerExp::fmt(&self.value, f);
        }
        let tens = -self.ln() / LN_10;
        let rest = (tens - tens as u64 as f64) * core::f64::consts::LOG2_10;
        let fraction = (rest - rest as u64 as f64) * (1_u64 << math::PLACES) as f64;
        let mantissa = 10.0 * math::exp2_negative(fraction as u64) / f64::from(1 << rest as u32);
        let (mantissa, tens) = match mantissa {
            9.999_995.. => (1.0, tens as u64),
            _ => (mantissa, tens as u64 + 1),
        };
        fmt::Display::fmt(&alloc::format!("{mantissa:.5}e-{tens}"), f)
    }
}

impl fmt::Debug for Degree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Correct => "correct",
            Self::TinyMistake => "tiny mistake",
            Self::Mistake => "mistake",
            Self::CapitalBlunder => "capital blunder",
            Self::Rejected => "rejected",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::ToString;

    #[test]
    fn degrees_below_floats_order_and_print() {
        let (small, smaller) = (Degree::halved(1.0, 10_000), Degree::halved(0.9, 10_000));
        assert!(Degree::ZERO < smaller && smaller < small && small < Degree::of(1e-300));
        assert_eq!(small.to_string(), "5.01237e-3011");
        assert_eq!(Degree::of(0.9).to_string(), "0.9");
    }

    #[test]
    fn verdicts_include_their_thresholds() {
        let verdicts =
            [1.0, 0.7, 0.5, 0.1, 0.0].map(|d| Degree::of(d).verdict(0.3, 0.1).to_string());
        assert_eq!(verdicts, ["correct", "tiny mistake", "mistake", "capital blunder", "rejected"]);
    }
}
