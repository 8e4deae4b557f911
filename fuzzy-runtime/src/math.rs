//! Logarithms and powers that give the same bits on every target, with or without `std`.

use core::f64::consts::LN_2;

/// The binary places of a fixed-point logarithm.
pub const PLACES: u32 = 60;

/// log₂ `n` in fixed point, by repeated squaring. `n` is positive.
pub(crate) const fn log2(n: u64) -> u128 {
    let mut log = n.ilog2() as u128;
    let mut x = (n << n.leading_zeros()) as u128;
    let mut place = 0;
    while place <= PLACES {
        x = (x * x) >> 63;
        let carry = x >> 64;
        x >>= carry;
        log = log << 1 | carry;
        place += 1;
    }
    log.div_ceil(2)
}

/// log₂ `n` as the sum over its small prime factors, so that equal products have equal sums.
pub(crate) const fn additive_log2(mut n: u64) -> u128 {
    let mut sum = 0;
    let mut factor = 2;
    while factor < 1000 && factor * factor <= n {
        while n.is_multiple_of(factor) {
            n /= factor;
            sum += log2(factor);
        }
        factor += 1 + factor % 2;
    }
    sum + log2(n)
}

/// 2 to the power of minus the fixed-point `fraction`, which is below 1.
pub fn exp2_negative(fraction: u64) -> f64 {
    const ONE: u64 = 1 << 63;
    const LN_2_FIXED: u128 = 0xb172_17f7_d1cf_79ac;
    let x = (u128::from(fraction) * LN_2_FIXED) >> PLACES;
    let mut sum = ONE;
    for term in (1..=19).rev() {
        sum = ONE - ((x * u128::from(sum)) >> 64) as u64 / term;
    }
    sum as f64 / ONE as f64
}

/// The natural logarithm of a positive, normal number.
pub fn ln(x: f64) -> f64 {
    if cfg!(feature = "std") {
        #[cfg(feature = "std")]
        return x.ln();
    }
    portable_ln(x)
}

/// [`ln`] by the series for the inverse hyperbolic tangent.
pub(crate) fn portable_ln(x: f64) -> f64 {
    let exponent = ((x * core::f64::consts::SQRT_2).to_bits() >> 52) as i64 - 1023;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub((exponent as u64) << 52));
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let series = (0..12).rev().fold(0.0, |sum, k| sum * z * z + 1.0 / f64::from(2 * k + 1));
    exponent as f64 * LN_2 + 2.0 * z * series
}

/// The number `mantissa` · 2^`exponent`. It has so many bits that the error of hundreds of
/// roundings stays far below the last digit of a float.
struct Wide {
    mantissa: u128,
    exponent: i32,
}

impl Wide {
    /// The top bit of a mantissa, which leaves room to multiply it by ten.
    const TOP: u32 = 122;

    const fn new(mantissa: u128, exponent: i32) -> Self {
        let excess = mantissa.ilog2() as i32 - Self::TOP as i32;
        let mantissa = if excess < 0 { mantissa << -excess } else { mantissa >> excess };
        Self { mantissa, exponent: exponent + excess }
    }

    /// Twice the number, rounded down. It is below 2^100.
    const fn halves(&self) -> u128 {
        self.mantissa.unbounded_shr((-self.exponent - 1) as u32)
    }
}

/// `x`, which is normal and at most 1, as `digits` · 10^−`places` with 15 significant digits.
#[expect(clippy::cast_possible_truncation, reason = "15 digits fit into 64 bits")]
pub(crate) const fn decimal(x: f64) -> (u64, u32) {
    let (mantissa, exponent) =
        (x.to_bits() & ((1 << 52) - 1) | 1 << 52, (x.to_bits() >> 52) as i32);
    let (mut scaled, mut places) = (Wide::new(mantissa as u128, exponent - 1075), 0);
    while scaled.halves() < 2 * 10_u128.pow(14) {
        (scaled, places) = (Wide::new(scaled.mantissa * 10, scaled.exponent), places + 1);
    }
    (scaled.halves().div_ceil(2) as u64, places)
}

/// `x`, which is normal and at most 1, rounded to 15 significant digits.
#[expect(clippy::cast_possible_truncation, reason = "the cast rounds to a whole number")]
pub(crate) fn round(x: f64) -> f64 {
    // Powers of ten are exact up to 1e22, so the division rounds once.
    let mut scale = 1e15;
    while scale <= 1e22 {
        if x * scale >= 1e14 {
            return (x * scale + 0.5) as u64 as f64 / scale;
        }
        scale *= 10.0;
    }
    let (digits, places) = decimal(x);
    let tenth = |wide: Wide, _| Wide::new(wide.mantissa / 10, wide.exponent);
    let Wide { mantissa, exponent } = (0..places).fold(Wide::new(digits.into(), 0), tenth);
    let power = |exponent: i32| f64::from_bits(((exponent + 1023) as u64) << 52);
    (mantissa as f64 * power(exponent / 2) * power(exponent - exponent / 2)).max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    #[test]
    fn rounding_agrees_with_printing() {
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..5000 {
            let x = f64::from_bits(random.u64(2 << 52..1e-8_f64.to_bits()));
            assert_eq!(super::round(x), std::format!("{x:.14e}").parse::<f64>().unwrap());
        }
    }

    #[test]
    fn the_portable_logarithm_agrees_with_the_system() {
        for x in [1.0, 0.999_999_999, 0.9, 0.71, 0.7, 0.5, 0.1, 1e-300_f64] {
            assert!((super::portable_ln(x) - x.ln()).abs() <= 1e-15 * x.ln().abs(), "{x}");
        }
    }
}
