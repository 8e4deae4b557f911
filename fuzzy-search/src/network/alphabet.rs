//! Cuts the symbols into intervals wherever a class starts or stops, and sums up each class as a
//! mask.
//!
//! Each interval has one of the 128 bits of a mask. Where there are more intervals than bits, some
//! share one, and a mask is then a Bloom filter: it may claim a symbol that its class lacks.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Class, ClassId};
use fuzzy_runtime::{END, IdVec, InputKind, Symbols, id, narrow};

use super::{EdgeKind, Graph};

id! {
    /// An interval of an [`Alphabet`]. The last is the end of the input.
    pub(crate) struct IntervalId;
}

/// A set of intervals, or a superset of it.
pub(crate) type Mask = u128;

/// The bit of the end of the input, which is never shared.
const END_BIT: u8 = 127;
/// In text, this many intervals keep a bit to themselves, which is enough for ASCII.
const OWN_BITS: usize = 100;
/// Once so many kinds of look-ahead have been numbered, each interval counts as a kind of its own.
const MOST_KINDS: usize = 1 << 16;

/// Consecutive symbols that no class tells apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    /// The first symbol.
    pub first: u32,
    /// Equal for intervals that no guard tells apart.
    pub kind: u32,
    bit: u8,
    shares_bit: bool,
}

impl Interval {
    /// Whether `mask` has its bit.
    #[inline(always)]
    pub fn is_in(self, mask: Mask) -> bool {
        mask >> (self.bit & 127) & 1 == 1
    }

    /// The mask that has only its bit.
    #[inline]
    pub fn mask(self) -> Mask {
        1 << (self.bit & 127)
    }

    #[inline(always)]
    pub fn is_end(self) -> bool {
        self.bit == END_BIT
    }
}

/// The intervals and classes of a network.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    pub intervals: IdVec<IntervalId, Interval>,
    pub classes: IdVec<ClassId, Class>,
    pub masks: IdVec<ClassId, Mask>,
    /// The interval of each symbol below 256.
    pub narrow: [IntervalId; 256],
    /// Whether a symbol is a byte, and not a character.
    pub is_bytes: bool,
}

impl Alphabet {
    /// The mask of the end of the input.
    pub const END: Mask = 1 << END_BIT;

    pub(super) fn new(classes: IdVec<ClassId, Class>, graph: &Graph, input: InputKind) -> Self {
        let mut cuts = vec![0, 128, END];
        for class in &classes {
            class.ranges().iter().for_each(|&(low, high)| cuts.extend([low, high + 1]));
        }
        cuts.retain(|&cut| cut <= END);
        fuzzy_ir::sort(&mut cuts);
        cuts.dedup();
        let (last, kinds) = (cuts.len() - 1, kinds(&cuts, &classes, graph));
        let own = if matches!(input, InputKind::Str | InputKind::Bytes) { OWN_BITS } else { 0 };
        let shared = usize::from(END_BIT) - own;
        let interval = |(index, (&first, kind)): (usize, (&u32, u32))| {
            let bit = if index < own { index } else { own + (index - own) % shared };
            let bit = u8::try_from(bit).ok().filter(|_| index < last).unwrap_or(END_BIT);
            let shares_bit = (own..last).contains(&index) && last > END_BIT.into();
            Interval { first, kind, bit, shares_bit }
        };
        let intervals = IdVec::from_iter(cuts.iter().zip(kinds).enumerate().map(interval));
        let mask = |class: &Class| {
            let mut mask = if class.contains(END) { Self::END } else { 0 };
            for &range in class.ranges() {
                // Further intervals of a range repeat the bits of these.
                (*intervals)[span(&cuts, range)]
                    .iter()
                    .take(2 * usize::from(END_BIT))
                    .for_each(|interval| mask |= interval.mask());
            }
            mask
        };
        let masks = classes.iter().map(mask).collect();
        let narrow = core::array::from_fn(|symbol| find(&intervals, narrow(symbol)));
        Self { intervals, classes, masks, narrow, is_bytes: input == InputKind::Bytes }
    }

    /// The interval of the symbol at `offset`, and the offset of the next symbol.
    #[inline(always)]
    pub fn at(&self, symbols: Symbols<'_>, offset: usize) -> (IntervalId, usize) {
        match symbols.bytes.get(offset) {
            Some(&byte @ ..0x80) => (self.narrow[usize::from(byte)], offset + 1),
            _ => {
                let (symbol, next) = symbols.at(offset);
                (find(&self.intervals, symbol), next)
            }
        }
    }

    /// Whether `class`, which has this mask, holds the symbols of `interval`.
    #[inline(always)]
    pub fn holds(&self, class: ClassId, mask: Mask, interval: Interval) -> bool {
        interval.is_in(mask)
            && (!interval.shares_bit || self.classes[class].contains(interval.first))
    }
}

/// The intervals of a range of a class, given where each interval starts.
#[inline(never)]
fn span(cuts: &[u32], (low, high): (u32, u32)) -> Range<usize> {
    cuts.partition_point(|&cut| cut < low)..cuts.partition_point(|&cut| cut <= high)
}

/// For each interval, a number that is equal for those that no guard tells apart. Each guard in turn
/// gives the intervals that it holds a new number for each old one.
fn kinds(cuts: &[u32], classes: &IdVec<ClassId, Class>, graph: &Graph) -> Vec<u32> {
    let (mut kinds, mut is_done) = (vec![0; cuts.len()], IdVec::filled(classes.len(), false));
    kinds[cuts.len() - 1] = 1;
    // What each kind became when a guard last held one of its intervals.
    let mut successors = vec![0, 0];
    for (_, edge) in graph.all_edges() {
        let EdgeKind::Guard(class) = edge.kind else { continue };
        if core::mem::replace(&mut is_done[class], true) {
            continue;
        }
        let first_new = narrow(successors.len());
        for &range in classes[class].ranges() {
            for kind in &mut kinds[span(cuts, range)] {
                if successors[*kind as usize] < first_new {
                    successors[*kind as usize] = narrow(successors.len());
                    successors.push(0);
                }
                *kind = successors[*kind as usize];
            }
        }
        if successors.len() > MOST_KINDS {
            return (0..narrow(cuts.len())).collect();
        }
    }
    kinds
}

#[inline(never)]
fn find(intervals: &[Interval], symbol: u32) -> IntervalId {
    IntervalId::new(intervals.partition_point(|interval| interval.first <= symbol) - 1)
}
