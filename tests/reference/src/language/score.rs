//! What a derivation is judged by: its degree, and then the manual's tests for ties.

use fuzzy_runtime::Algebra;

use crate::agree;
use crate::flat::combine;

/// What breaks ties, in the order in which it counts. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ties {
    /// How many mistakes there are.
    pub mistakes: u32,
    /// The uses of `@ else`.
    pub fallbacks: u32,
    /// The symbols that edits drop or replace.
    pub dropped: u32,
    /// The sum of the bytes from the start of each mistake to the end of the text.
    pub earliness: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    pub degree: f64,
    pub ties: Ties,
}

impl Score {
    /// The score of what is correct if it `holds`, and else impossible.
    pub fn crisp(holds: bool) -> Self {
        Self { degree: holds.into(), ties: Ties::default() }
    }

    /// One use of `weight`, which drops so many symbols at the start of `rest` if it is a mistake.
    pub fn of(weight: f64, dropped: usize, rest: &[char]) -> Self {
        let ties = (0.0 < weight && weight < 1.0).then(|| Ties {
            mistakes: 1,
            fallbacks: 0,
            dropped: dropped as u32,
            earliness: rest.iter().map(|letter| letter.len_utf8() as u32).sum(),
        });
        Self { degree: weight, ties: ties.unwrap_or_default() }
    }

    pub fn and(self, other: Self, algebra: Algebra) -> Self {
        if self.degree == 0.0 || other.degree == 0.0 {
            return Self::default();
        }
        let (a, b) = (self.ties, other.ties);
        let ties = Ties {
            mistakes: a.mistakes + b.mistakes,
            fallbacks: a.fallbacks + b.fallbacks,
            dropped: a.dropped + b.dropped,
            earliness: a.earliness + b.earliness,
        };
        Self { degree: combine(algebra, self.degree, other.degree), ties }
    }

    /// Becomes `other` if that is better, and tells whether it is.
    pub fn raise(&mut self, other: Self) -> bool {
        let is_better = other.degree > 0.0
            && match agree(self.degree, other.degree) {
                true => other.ties < self.ties,
                false => other.degree > self.degree,
            };
        *self = if is_better { other } else { *self };
        is_better
    }

    pub fn or(mut self, other: Self) -> Self {
        self.raise(other);
        self
    }
}
