//! Numbers of derivations, of any size, with schoolbook multiplication.
//!
//! The crate `num-bigint` could do the arithmetic. But even without its default features, it brings
//! three more crates and adds about 3 s of processor time to a clean debug build (version 0.5.1).
//! Every user of the macro would pay that, for the one operation and the printing that are here.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt::{self, Write};

/// A number of derivations: a natural number of any size, or infinite.
///
/// It prints as its decimal digits, or as `infinite`. It can be compared with a `u64`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Count(Size);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Size {
    Small(u64),
    /// The digits in base 2⁶⁴, the lowest first. There are at least two, and the last is not 0.
    Large(Vec<u64>),
    Infinite,
}

impl Count {
    /// The count of a forest with a cycle.
    pub const INFINITE: Self = Self(Size::Infinite);

    /// Whether there are infinitely many derivations.
    pub fn is_infinite(&self) -> bool {
        self.0 == Size::Infinite
    }

    /// The number, or `None` if it is infinite or too large for a `u64`.
    pub fn to_u64(&self) -> Option<u64> {
        if let Size::Small(number) = self.0 { Some(number) } else { None }
    }

    /// The digits in base 2⁶⁴, the lowest first, unless the count is infinite.
    #[inline]
    fn limbs(&self) -> Option<&[u64]> {
        match &self.0 {
            Size::Small(number) => Some(core::slice::from_ref(number)),
            Size::Large(limbs) => Some(limbs),
            Size::Infinite => None,
        }
    }

    /// Adds `a` times `b`, in place. Zero times infinity is zero.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "a product is split into its halves")]
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        if *a == 0 || *b == 0 {
            return;
        }
        let (Some(a), Some(b)) = (a.limbs(), b.limbs()) else { return *self = Self::INFINITE };
        if let Size::Small(sum) = &mut self.0 {
            if let ([a], [b]) = (a, b)
                && let Some(total) = a.checked_mul(*b).and_then(|p| p.checked_add(*sum))
            {
                return *sum = total;
            }
            let mut limbs = Vec::with_capacity(a.len() + b.len() + 1);
            limbs.push(*sum);
            self.0 = Size::Large(limbs);
        }
        let Size::Large(sum) = &mut self.0 else { return };
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        if sum.len() < a.len() + b.len() - 1 {
            sum.resize(a.len() + b.len() - 1, 0);
        }
        for (shift, &factor) in short.iter().enumerate() {
            let mut carry = 0;
            for (limb, &other) in sum[shift..].iter_mut().zip(long) {
                let total = u128::from(factor) * u128::from(other) + u128::from(*limb);
                let total = total + u128::from(carry);
                (*limb, carry) = (total as u64, (total >> 64) as u64);
            }
            let mut at = shift + long.len();
            while carry != 0 {
                let Some(limb) = sum.get_mut(at) else {
                    sum.push(carry);
                    break;
                };
                let (total, overflows) = limb.overflowing_add(carry);
                (*limb, carry, at) = (total, overflows.into(), at + 1);
            }
        }
    }
}

impl From<u64> for Count {
    #[inline]
    fn from(number: u64) -> Self {
        Self(Size::Small(number))
    }
}

impl PartialEq<u64> for Count {
    #[inline]
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl PartialOrd<u64> for Count {
    fn partial_cmp(&self, other: &u64) -> Option<Ordering> {
        Some(self.cmp(&Self::from(*other)))
    }
}

impl Ord for Count {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.limbs(), other.limbs()) {
            (Some(a), Some(b)) => {
                a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
            }
            (a, b) => a.is_none().cmp(&b.is_none()),
        }
    }
}

impl PartialOrd for Count {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Count {
    #[expect(clippy::cast_possible_truncation, reason = "a remainder is below `GROUP`")]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Each long division by this gives the next 19 decimal digits, from the lowest on.
        const GROUP: u128 = 10_u128.pow(19);
        let Some(limbs) = self.limbs() else { return f.pad("infinite") };
        let (mut rest, mut groups) = (limbs.to_vec(), vec![]);
        while !rest.is_empty() {
            let mut remainder = 0;
            for limb in rest.iter_mut().rev() {
                let part = remainder << 64 | u128::from(*limb);
                (*limb, remainder) = ((part / GROUP) as u64, part % GROUP);
            }
            groups.push(remainder as u64);
            rest.pop_if(|limb| *limb == 0);
        }
        let mut digits = alloc::string::String::new();
        for group in groups.iter().rev() {
            let width = if digits.is_empty() { 1 } else { 19 };
            write!(digits, "{group:0width$}")?;
        }
        f.pad_integral(true, "", &digits)
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
