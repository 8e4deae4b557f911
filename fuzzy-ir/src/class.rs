//! Sets of symbols, stored as ranges.

use alloc::vec::Vec;

use fuzzy_runtime::id;

use crate::partition::{Part, refine};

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
        crate::sort::sort(&mut ranges);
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

    /// The symbols that any of `classes` holds.
    pub fn union<'a>(classes: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::new(classes.into_iter().flat_map(Self::ranges).copied())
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

    /// Splits the union of `classes` into the fewest parts of which each class is a union: the
    /// equivalence classes of an alphabet, as a lexer generator makes them.
    ///
    /// Each part comes with the positions of the classes that hold it, and the parts are in the
    /// order of their first symbols.
    pub fn partition<'a>(classes: impl IntoIterator<Item = &'a Self>) -> Vec<(Self, Vec<usize>)> {
        Self::try_partition(classes, usize::MAX, |_| Some(())).unwrap_or_default()
    }

    /// As [`partition`](Self::partition), but it gives up beyond `most_parts`, or if `spend`
    /// refuses a number of steps.
    ///
    /// The symbols are cut into intervals wherever a range starts or stops, and the classes
    /// [`refine`] those intervals. Each interval of each class is one step.
    pub fn try_partition<'a>(
        classes: impl IntoIterator<Item = &'a Self>,
        most_parts: usize,
        mut spend: impl FnMut(usize) -> Option<()>,
    ) -> Option<Vec<(Self, Vec<usize>)>> {
        let classes = Vec::from_iter(classes);
        let ranges = classes.iter().flat_map(|class| &class.0);
        let mut cuts = Vec::from_iter(ranges.flat_map(|&(low, high)| [low, high + 1]));
        crate::sort::sort(&mut cuts);
        cuts.dedup();
        let interval_at = |symbol: u32| cuts.partition_point(|&cut| cut < symbol);
        let mut refused = false;
        let sets = classes.iter().map_while(|class| {
            let mut intervals = Vec::new();
            for &(low, high) in &class.0 {
                intervals.extend(interval_at(low)..interval_at(high + 1));
            }
            refused = spend(intervals.len()).is_none();
            (!refused).then_some(intervals)
        });
        let parts = refine(cuts.len(), sets, most_parts)?;
        if refused {
            return None;
        }
        let mut parts = Vec::from_iter(parts.into_iter().map(|Part { elements, holders }| {
            (Self::new(elements.into_iter().map(|at| (cuts[at], cuts[at + 1] - 1))), holders)
        }));
        parts.sort_unstable_by_key(|(class, _)| class.0[0]);
        Some(parts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_partition_groups_the_symbols_that_the_same_classes_hold() {
        let rng = &mut fastrand::Rng::with_seed(0);
        for _ in 0..500 {
            let mut range = |_| {
                let low = rng.u32(..40);
                (low, low + rng.u32(..6))
            };
            let classes =
                Vec::from_iter((0..4).map(|count| Class::new((0..count).map(&mut range))));
            let mut expected: Vec<(Class, Vec<usize>)> = Vec::new();
            for symbol in 0..50 {
                let holders = Vec::from_iter((0..4).filter(|&at| classes[at].contains(symbol)));
                let symbol = [(symbol, symbol)];
                match expected.iter_mut().find(|part| part.1 == holders) {
                    Some((part, _)) => *part = Class::new(part.0.iter().copied().chain(symbol)),
                    None if holders.is_empty() => {}
                    None => expected.push((Class::new(symbol), holders)),
                }
            }
            assert_eq!(Class::partition(&classes), expected);
        }
    }
}
