//! What both kinds of table are built with: unions of symbols, the worklist of a fixed-point
//! iteration, and rows that map ranges of symbols to entries.

use std::collections::BTreeSet;

use fuzzy_ir::Class;
use fuzzy_runtime::AsIndex;

/// Adds `more` to `set`, and says whether it grew.
pub(super) fn union_into(set: &mut Class, more: &Class) -> bool {
    let grows = !more.minus(set).ranges().is_empty();
    if grows {
        *set = Class::new(set.ranges().iter().chain(more.ranges()).copied());
    }
    grows
}

/// A round-robin worklist. Indices come out in ascending order, round after round, so that each
/// has gathered all the changes of a round before it passes them on.
pub(super) struct Worklist<I> {
    indices: BTreeSet<I>,
    /// The index at which the current round goes on.
    next: I,
}

impl<I: AsIndex> Worklist<I> {
    /// A worklist of all the indices below `count`.
    pub fn all(count: usize) -> Self {
        Self { indices: (0..count).map(I::new).collect(), next: I::new(0) }
    }

    pub fn add(&mut self, indices: impl IntoIterator<Item = I>) {
        self.indices.extend(indices);
    }

    pub fn pop(&mut self) -> Option<I> {
        let index = *self.indices.range(self.next..).next().or(self.indices.first())?;
        self.next = I::new(index.index() + 1);
        self.indices.take(&index)
    }
}

/// A symbol that represents an equivalence class of the alphabet.
pub(super) fn sample(part: &Class) -> u32 {
    part.ranges()[0].0
}

/// A row of a table: sorted, inclusive ranges of symbols, each with its entry.
#[derive(Clone, Debug)]
pub(super) struct Row<T>(Vec<(u32, u32, T)>);

impl<T: Copy> Row<T> {
    /// The row with these entries, whose classes must not overlap.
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
