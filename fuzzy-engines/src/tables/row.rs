//! Sets of symbols, their fixed points, and the rows of a table that they index.

use std::collections::BTreeSet;

use fuzzy_compiler::hash::Interner;
use fuzzy_ir::Class;

/// Adds `more` to `set`, and says whether it grew.
pub(super) fn grow(set: &mut Class, more: &Class) -> bool {
    let grows = !more.minus(set).ranges().is_empty();
    if grows {
        *set = Class::new(set.ranges().iter().chain(more.ranges()).copied());
    }
    grows
}

/// Indices that need another look. They come out in rounds, so that each has gathered all that a
/// round brings before it passes that on.
pub(super) struct Stale {
    indices: BTreeSet<usize>,
    next: usize,
}

impl Stale {
    /// All indices below `count`.
    pub fn all(count: usize) -> Self {
        Self { indices: (0..count).collect(), next: 0 }
    }

    pub fn add(&mut self, indices: impl IntoIterator<Item = usize>) {
        self.indices.extend(indices);
    }

    pub fn pop(&mut self) -> Option<usize> {
        let index = *self.indices.range(self.next..).next().or(self.indices.first())?;
        self.next = index + 1;
        self.indices.take(&index)
    }
}

/// The union of `classes` cut into the parts that they tell apart, in the order of their first
/// symbols, each with the indices of the classes that hold it.
pub(super) fn parts<'a>(classes: impl IntoIterator<Item = &'a Class>) -> Vec<(Class, Vec<usize>)> {
    let mut cuts = Vec::new();
    for (index, class) in classes.into_iter().enumerate() {
        cuts.extend(
            class.ranges().iter().flat_map(|&(low, high)| [(low, index), (high + 1, index)]),
        );
    }
    cuts.sort_unstable();
    let (mut inside, mut holders, mut ranges) = (BTreeSet::new(), Interner::new(), Vec::new());
    for (&(low, index), &(next, _)) in cuts.iter().zip(cuts.iter().skip(1)) {
        if !inside.insert(index) {
            inside.remove(&index);
        }
        if low < next && !inside.is_empty() {
            let part = holders.intern(Vec::from_iter(inside.iter().copied())) as usize;
            ranges.resize(holders.values().len(), Vec::new());
            ranges[part].push((low, next - 1));
        }
    }
    ranges.into_iter().map(Class::new).zip(holders.into_values()).collect()
}

/// A symbol that stands for all of a part.
pub(super) fn sample(part: &Class) -> u32 {
    part.ranges()[0].0
}

/// An entry for some of the symbols.
#[derive(Clone, Debug)]
pub(super) struct Row<T>(Vec<(u32, u32, T)>);

impl<T: Copy> Row<T> {
    /// The classes do not overlap.
    pub fn new(entries: &[(Class, T)]) -> Self {
        let mut ranges = Vec::new();
        for (class, entry) in entries {
            ranges.extend(class.ranges().iter().map(|&(low, high)| (low, high, *entry)));
        }
        ranges.sort_unstable_by_key(|range| range.0);
        Self(ranges)
    }

    #[inline]
    pub fn get(&self, symbol: u32) -> Option<T> {
        let index = self.0.partition_point(|range| range.1 < symbol);
        self.0.get(index).filter(|range| range.0 <= symbol).map(|range| range.2)
    }
}
