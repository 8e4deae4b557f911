//! Maps and interners that are quick in an unoptimized macro, and the same in every run.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hash, Hasher};

use fuzzy_runtime::AsIndex;

/// A hash map with a fixed, cheap hasher. Its order must not reach any output.
pub type Map<K, V> = HashMap<K, V, BuildHasherDefault<Mixer>>;
/// The set that goes with [`Map`].
pub type Set<K> = HashSet<K, BuildHasherDefault<Mixer>>;

/// Multiplies and rotates.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }

    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        for &word in words {
            self.write_u64(u64::from_le_bytes(word));
        }
        for &byte in rest {
            self.write_u64(byte as u64);
        }
    }

    #[inline(always)]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    #[inline(always)]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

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
