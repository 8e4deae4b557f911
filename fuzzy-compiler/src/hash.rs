//! Hash maps and interners that are quick in an unoptimized macro, and the same in every run.

use std::hash::Hash;

use fuzzy_runtime::AsIndex;

/// A hash map with a fixed, cheap hasher. Its order must not reach any output.
pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
/// The set that goes with [`Map`].
pub type Set<K> = rustc_hash::FxHashSet<K>;

/// Numbers distinct values in the order in which they are first seen. `I` is the type of a number.
#[derive(Clone, Debug)]
pub struct Interner<T, I = u32> {
    values: Vec<T>,
    ids: Map<T, I>,
}

impl<T, I> Default for Interner<T, I> {
    fn default() -> Self {
        Self { values: Vec::new(), ids: Map::default() }
    }
}

impl<T> Interner<T> {
    /// An interner whose numbers are plain ones.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<T: Clone + Eq + Hash, I: AsIndex> Interner<T, I> {
    /// The number of `value`, which is given one if it is new.
    pub fn intern(&mut self, value: T) -> I {
        *self.ids.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            I::new(self.values.len() - 1)
        })
    }

    /// The number of `value`, if it has one.
    pub fn find(&self, value: &T) -> Option<I> {
        self.ids.get(value).copied()
    }

    /// The values, by number.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The values, by number.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl<T, I: AsIndex> std::ops::Index<I> for Interner<T, I> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.values[id.index()]
    }
}
