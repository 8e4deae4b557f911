//! The priority queue of a Dijkstra search with two objectives, the sum and the level.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use fuzzy_runtime::{Cost, Penalty};

use crate::hash::Map;

/// A queue that gives out only the Pareto-optimal penalties of each key, in the order of their
/// sums.
///
/// Under `Godel` a higher sum may still win by a lower level, so a key can come out several times.
/// Nothing pushed may have a lower sum than what was last popped.
pub(super) struct ParetoQueue<K, V> {
    /// Each holds the sum, the level and the index in `entries`, so the first pushed wins a tie.
    queue: BinaryHeap<Reverse<(Cost, u64, usize)>>,
    entries: Vec<(K, V)>,
    /// The lowest level given out for each key.
    levels: Map<K, u64>,
    bound: Penalty,
}

impl<K: Copy + Eq + Hash, V: Copy> ParetoQueue<K, V> {
    /// A queue that drops what is not within `bound`.
    pub fn new(bound: Penalty) -> Self {
        Self { queue: BinaryHeap::new(), entries: Vec::new(), levels: Map::default(), bound }
    }

    pub fn push(&mut self, key: K, penalty: Penalty, value: V) {
        if penalty.within(self.bound) {
            self.queue.push(Reverse((penalty.sum, penalty.level, self.entries.len())));
            self.entries.push((key, value));
        }
    }

    pub fn pop(&mut self) -> Option<(K, Penalty, V)> {
        loop {
            let Reverse((sum, level, index)) = self.queue.pop()?;
            let (key, value) = self.entries[index];
            let lowest = self.levels.entry(key).or_insert(u64::MAX);
            if level < *lowest {
                *lowest = level;
                return Some((key, Penalty { level, sum }, value));
            }
        }
    }
}
