//! Sets of symbols, stored as ranges.

use alloc::collections::{BTreeMap, BTreeSet};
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

    /// Splits the union of `classes` into the fewest parts of which each class is a union: the
    /// equivalence classes of an alphabet, as a lexer generator makes them.
    ///
    /// Each part comes with the positions of the classes that hold it, and the parts are in the
    /// order of their first symbols. It is one sweep over the ends of all ranges.
    pub fn partition<'a>(classes: impl IntoIterator<Item = &'a Self>) -> Vec<(Self, Vec<usize>)> {
        let mut cuts = Vec::new();
        for (index, class) in classes.into_iter().enumerate() {
            cuts.extend(class.0.iter().flat_map(|&(low, high)| [(low, index), (high + 1, index)]));
        }
        cuts.sort_unstable();
        let (mut inside, mut places) = (BTreeSet::new(), BTreeMap::new());
        let mut parts: Vec<(Self, Vec<usize>)> = Vec::new();
        for (&(low, index), &(next, _)) in cuts.iter().zip(cuts.iter().skip(1)) {
            if !inside.insert(index) {
                inside.remove(&index);
            }
            if low < next && !inside.is_empty() {
                let holders = Vec::from_iter(inside.iter().copied());
                let place = *places.entry(holders).or_insert_with_key(|holders| {
                    parts.push((Self::default(), holders.clone()));
                    parts.len() - 1
                });
                // Ranges of one part never touch, since some class starts or stops at each cut.
                parts[place].0.0.push((low, next - 1));
            }
        }
        parts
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
