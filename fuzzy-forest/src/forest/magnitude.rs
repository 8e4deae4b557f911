//! Floating-point numbers with an extended exponent, which neither underflow nor overflow.

use core::cmp::Ordering;
use core::f64::consts::{LN_2, LN_10};
use core::fmt;

use fuzzy_runtime::math;

/// 2²⁵⁶.
const BASE: f64 = f64::from_bits((1023 + 256) << 52);

/// A sum of products of weights. It is never negative, and is as precise as an `f64`, but it does
/// not underflow or overflow. It is infinite only if the sum diverges.
#[derive(Clone, Copy, PartialEq)]
pub struct Magnitude {
    /// This is in [1, `BASE`), except for 0 and infinity, which have the extreme exponents.
    mantissa: f64,
    /// The power of `BASE`.
    exponent: i64,
}

impl Magnitude {
    pub(crate) const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN };
    pub(crate) const ONE: Self = Self { mantissa: 1.0, exponent: 0 };
    pub(crate) const INFINITE: Self = Self { mantissa: f64::INFINITY, exponent: i64::MAX };

    /// Converts `value`, which must be positive and below `BASE`.
    #[inline]
    pub(crate) fn of(value: f64) -> Self {
        let mut result = Self { mantissa: value, exponent: 0 };
        while result.mantissa < 1.0 {
            result = Self { mantissa: result.mantissa * BASE, exponent: result.exponent - 1 };
        }
        result
    }

    /// The number as a float. A positive number that is too small for a float gives
    /// [`f64::MIN_POSITIVE`], never 0. A finite number that is too large gives [`f64::MAX`].
    pub fn get(self) -> f64 {
        if self.is_zero_or_infinite() {
            return self.mantissa;
        }
        let factor = if self.exponent < 0 { 1.0 / BASE } else { BASE };
        let scaled =
            (0..self.exponent.unsigned_abs().min(6)).fold(self.mantissa, |x, _| x * factor);
        scaled.clamp(f64::MIN_POSITIVE, f64::MAX)
    }

    /// The natural logarithm, which is accurate however small or large the number is.
    pub fn ln(self) -> f64 {
        match self.exponent {
            i64::MIN => f64::NEG_INFINITY,
            i64::MAX => f64::INFINITY,
            -3..=2 => math::ln(self.get()),
            exponent => math::ln(self.mantissa) + exponent as f64 * 256.0 * LN_2,
        }
    }

    /// Whether the sum diverges.
    pub fn is_infinite(self) -> bool {
        self == Self::INFINITE
    }

    #[inline]
    fn is_zero_or_infinite(self) -> bool {
        matches!(self.exponent, i64::MIN | i64::MAX)
    }

    /// Brings a mantissa that is below the square of `BASE` back into its range.
    #[inline]
    fn normalized(mantissa: f64, exponent: i64) -> Self {
        let carries = mantissa >= BASE;
        let mantissa = mantissa * if carries { 1.0 / BASE } else { 1.0 };
        Self { mantissa, exponent: exponent.saturating_add(carries.into()) }
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        let (high, low) =
            if self.exponent < other.exponent { (other, self) } else { (self, other) };
        match high.exponent.abs_diff(low.exponent) {
            0 => Self::normalized(high.mantissa + low.mantissa, high.exponent),
            1 => Self::normalized(high.mantissa + low.mantissa / BASE, high.exponent),
            _ => high,
        }
    }

    #[inline]
    pub(crate) fn times(self, other: Self) -> Self {
        if self.is_zero_or_infinite() || other.is_zero_or_infinite() {
            return if self == Self::ZERO || other == Self::ZERO {
                Self::ZERO
            } else {
                Self::INFINITE
            };
        }
        let exponent = self.exponent.saturating_add(other.exponent);
        Self::normalized(self.mantissa * other.mantissa, exponent.clamp(i64::MIN / 2, i64::MAX / 2))
    }
}

impl Eq for Magnitude {}

impl Ord for Magnitude {
    fn cmp(&self, other: &Self) -> Ordering {
        self.exponent.cmp(&other.exponent).then(self.mantissa.total_cmp(&other.mantissa))
    }
}

impl PartialOrd for Magnitude {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Prints `infinite`, or at most 12 significant digits, since sums gather rounding errors.
impl fmt::Display for Magnitude {
    #[expect(clippy::cast_possible_truncation, reason = "the casts take whole parts")]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.get();
        let rounded = || alloc::format!("{value:.11e}").parse().unwrap_or(value);
        match value {
            f64::INFINITY => f.pad("infinite"),
            f64::MIN_POSITIVE | f64::MAX => {
                // The number is beyond the range of a float, so its digits come from its logarithm.
                let tens = self.ln() / LN_10;
                let power = tens as i64 - i64::from(tens < 0.0);
                // The mantissa is 10 to the power of the fraction of `tens`. It is computed as
                // 16 / 2^halvings, because `math` has only negative powers of 2.
                let halvings = 4.0 - (tens - power as f64) * LN_10 / LN_2;
                let fraction =
                    (halvings - f64::from(halvings as u8)) * (1_u64 << math::PLACES) as f64;
                let mantissa =
                    math::exp2_negative(fraction as u64) * f64::from(16 >> halvings as u8);
                write!(f, "{mantissa:.6}e{power}")
            }
            0.0 | 1e-6..1e15 => fmt::Display::fmt(&rounded(), f),
            _ => fmt::LowerExp::fmt(&rounded(), f),
        }
    }
}

impl fmt::Debug for Magnitude {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
