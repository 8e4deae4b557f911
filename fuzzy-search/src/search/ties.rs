//! Settles the ties that costs leave: the derivation whose mistakes come latest wins.
//!
//! Each mistake adds its distance from the end of the input to the *earliness* of a candidate, so
//! that this is a sum too, and candidates are ordered by their cost and then by it. The low bits of
//! that sum put what is missing before white space, and then prefer the mistakes that come first in
//! the grammar.
//!
//! A sweep does not see all ties, and a proof needs none. So one more pass looks at those, if it is
//! quick.

use fuzzy_ir::{Failure, MarkId};
use fuzzy_runtime::{COUNT_BITS, Cost, TIES};

use super::pass::{Pass, Progress};

/// The bits of an earliness that rank the marks.
const RANK_BITS: u32 = 16;
/// What is missing goes before at most this much white space.
const MOST_BLANKS: usize = 256;
/// Two costs this close have the same degree and as many mistakes.
pub(super) const NEAR: Cost = TIES / 2;

/// The mistakes that a move starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Started {
    count: u16,
    /// The sum of their marks.
    marks: u16,
}

impl Started {
    pub const NONE: Self = Self { count: 0, marks: 0 };

    /// These, and `mistake` if there is one.
    pub fn and(self, mistake: Option<MarkId>) -> Self {
        mistake.map_or(self, |mark| Self {
            count: self.count.saturating_add(1),
            marks: self.marks.saturating_add(u16::try_from(mark.0).unwrap_or(u16::MAX)),
        })
    }

    /// What they add to an earliness, if each is at `place`.
    #[inline(always)]
    pub fn earliness(self, place: u64) -> u64 {
        place.wrapping_mul(self.count.into()).wrapping_add(self.marks.into())
    }
}

/// The earliness of a mistake at `offset` that reads the symbol there, and of one that does not.
pub(super) fn places(input: &[u8], offset: usize) -> (u64, u64) {
    let before = input[..offset].iter().rev().take(MOST_BLANKS);
    let blanks = before.take_while(|byte| byte.is_ascii_whitespace()).count();
    let place = |rest: usize| (rest as u64) << (RANK_BITS + 1);
    let rest = input.len() - offset;
    (place(rest), place(rest + blanks) + (u64::from(blanks > 0) << RANK_BITS))
}

/// How many mistakes `cost` stands for, if they are few.
pub(super) fn mistakes(cost: Cost) -> Cost {
    (cost & ((1 << COUNT_BITS) - 1)) / (TIES + 1)
}

/// Whether `cost` is that of one mistake that drops nothing, and of no `@ else`.
pub(super) fn is_lone(cost: Cost) -> bool {
    cost & ((1 << COUNT_BITS) - 1) == TIES + 1
}

/// Whether nothing that costs `dropped` or more has a higher degree than `best`, or fewer mistakes.
/// Without any mistake, the uses of `@ else` count too.
pub(super) fn is_proven(best: Cost, dropped: Cost) -> bool {
    best <= dropped || best > TIES && best - dropped <= NEAR
}

impl Pass<'_, '_> {
    /// Looks for the winner among all that costs at most `best`, unless that takes over `steps`.
    /// If it succeeds, the winner is the only candidate.
    pub fn break_ties(&mut self, best: Cost, steps: u64, began: u64) -> Result<bool, Failure> {
        let give_up_at = self.spent().saturating_add(steps.min(self.query.meter.left() / 4));
        loop {
            match self.pass_up_to(best, best, give_up_at, began)? {
                Progress::Alive => {}
                progress => return Ok(progress == Progress::Finished),
            }
        }
    }
}
