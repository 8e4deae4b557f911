//! What a grammar with tokens does beyond recognition: it takes skipped text off the ends of spans,
//! and keeps the units of a repair apart.

mod trim;

use alloc::borrow::Cow;

use fuzzy_ir::{ConditionId, Derivation, Judge, Lexicon, Mark};

/// The tokens of a program. It names their code by pointers, so that only such a program links it.
#[derive(Clone, Debug)]
pub struct Lexis {
    /// The encoded [`Lexicon`].
    pub(crate) lexicon: Cow<'static, [u8]>,
    /// The text that a repair puts between two units. It is empty if nothing is skipped.
    pub(crate) separator: Cow<'static, [u8]>,
    seams: Cow<'static, [Seam]>,
    pub(crate) decode: fn(&[u8]) -> Lexicon,
    pub(crate) judge: Holds,
    pub(crate) trim: fn(&mut Derivation, &[Mark], &[u8]),
}

/// The type of [`Judge::holds`].
pub(crate) type Holds = fn(&mut Judge<'_>, ConditionId, usize) -> bool;

/// Two sets of symbols, as sorted ranges. A unit that ends with one of the first may run together
/// with a unit that starts with one of the second.
pub type Seam = [Cow<'static, [(u32, u32)]>; 2];

impl Lexis {
    /// `lexicon` is an encoded [`Lexicon`], and `separator` is empty if nothing is skipped.
    pub const fn new(
        lexicon: Cow<'static, [u8]>,
        separator: Cow<'static, [u8]>,
        seams: Cow<'static, [Seam]>,
    ) -> Self {
        Self {
            lexicon,
            separator,
            seams,
            decode: Lexicon::decode,
            judge: |judge, condition, offset| judge.holds(condition, offset),
            trim: trim::trim,
        }
    }

    /// Whether a unit that ends with `last` may run together with one that starts with `first`.
    pub(crate) fn joins(&self, last: u32, first: u32) -> bool {
        let holds = |ranges: &[(u32, u32)], symbol| {
            let range = ranges.get(ranges.partition_point(|range| range.1 < symbol));
            range.is_some_and(|range| range.0 <= symbol)
        };
        self.seams.iter().any(|[before, after]| holds(before, last) && holds(after, first))
    }
}
