//! Sets of symbols, stored as ranges.

use alloc::vec::Vec;

use fuzzy_runtime::id;

id! {
    /// An index into the classes of a grammar.
    pub struct ClassId;
}

/// A set of symbols, as sorted inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(Vec<(u32, u32)>);

impl Class {
    /// The union of inclusive ranges.
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1 + 1;
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
        Self(ranges)
    }

    /// The ranges, in order.
    #[inline]
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    /// Whether `symbol` is a member.
    #[inline]
    pub fn contains(&self, symbol: u32) -> bool {
        let index = self.0.partition_point(|range| range.1 < symbol);
        self.0.get(index).is_some_and(|range| range.0 <= symbol)
    }

    /// The members that are not in `other`.
    #[must_use]
    pub fn minus(&self, other: &Self) -> Self {
        let mut kept = Vec::new();
        for &(mut low, high) in &self.0 {
            let first = other.0.partition_point(|cut| cut.1 < low);
            for cut in other.0[first..].iter().take_while(|cut| cut.0 <= high) {
                if low < cut.0 {
                    kept.push((low, cut.0 - 1));
                }
                low = cut.1 + 1;
            }
            if low <= high {
                kept.push((low, high));
            }
        }
        Self(kept)
    }

    /// The members that are in `other` too.
    #[must_use]
    pub fn and(&self, other: &Self) -> Self {
        self.minus(&self.minus(other))
    }
}
