//! Cuts the symbols into intervals wherever a class starts or stops, and sums up each class as a
//! mask.
//!
//! Each interval has one of the 128 bits of a mask. Where there are more intervals than bits, some
//! share one, and a mask is then a Bloom filter: it may claim a symbol that its class lacks.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_ir::{Class, ClassId, refine};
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
/// With more kinds of look-ahead than this, each interval counts as a kind of its own.
const MOST_KINDS: usize = 1024;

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
        let ranges = classes.iter().flat_map(Class::ranges);
        let mut cuts = Vec::from_iter(ranges.flat_map(|&(low, high)| [low, high + 1]));
        cuts.extend([0, 128, END]);
        cuts.retain(|&cut| cut <= END);
        fuzzy_ir::sort(&mut cuts);
        cuts.dedup();
        let spans = |class: &Class| {
            let at = |symbol: u32| cuts.partition_point(|&cut| cut < symbol);
            Vec::from_iter(class.ranges().iter().map(|&(low, high)| at(low)..at(high + 1)))
        };

        let mut guards =
            Vec::from_iter(graph.all_edges().filter_map(|(_, edge)| match edge.kind {
                EdgeKind::Guard(class) => Some(class),
                _ => None,
            }));
        fuzzy_ir::sort(&mut guards);
        guards.dedup();
        let last = cuts.len() - 1;
        let sets =
            guards.iter().map(|&class| spans(&classes[class]).into_iter().flatten().collect());
        let mut kinds = Vec::from_iter((0..cuts.len()).map(narrow));
        if let Some(parts) = refine(cuts.len(), sets.chain([vec![last]]), MOST_KINDS) {
            kinds.fill(0);
            for (kind, part) in (1..).zip(parts) {
                part.elements.into_iter().for_each(|interval| kinds[interval] = kind);
            }
        }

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
            // Further intervals of a range repeat the bits of these.
            let some =
                spans(class).into_iter().flat_map(|span| span.take(2 * usize::from(END_BIT)));
            let end = if class.contains(END) { Self::END } else { 0 };
            some.fold(end, |mask, index| mask | 1 << intervals[IntervalId::new(index)].bit)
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

fn find(intervals: &[Interval], symbol: u32) -> IntervalId {
    IntervalId::new(intervals.partition_point(|interval| interval.first <= symbol) - 1)
}
