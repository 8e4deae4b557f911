//! A hash index over values that are stored elsewhere.

use alloc::vec;
use alloc::vec::Vec;

/// A hash table with open addressing that holds only numbers. Its user compares the values.
#[derive(Default)]
pub(crate) struct HashIndex {
    /// Each slot holds a hash, which is always odd, and a number. An empty slot has the hash 0.
    slots: Vec<(u32, u32)>,
    count: usize,
}

/// Adds a word to a hash.
#[inline(always)]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    fold(u128::from(hash.rotate_left(29) ^ word) * 0x9e37_79b9_7f4a_7c15)
}

/// A cost as one word, for a hash.
#[inline(always)]
#[expect(clippy::cast_possible_truncation, reason = "both halves go into the result")]
pub(crate) fn fold(cost: u128) -> u64 {
    (cost ^ cost >> 64) as u64
}

impl HashIndex {
    pub fn clear(&mut self) {
        self.slots.clear();
        self.count = 0;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    /// The number with this hash that `is_it` accepts; if there is none, `new`, which is added.
    #[inline]
    pub fn find_or(&mut self, hash: u64, new: u32, is_it: impl Fn(u32) -> bool) -> u32 {
        if 2 * self.count >= self.slots.len() {
            self.grow();
        }
        let hash = (hash >> 32) as u32 | 1;
        let place = self.probe(hash, is_it);
        if self.slots[place].0 == 0 {
            self.slots[place] = (hash, new);
            self.count += 1;
        }
        self.slots[place].1
    }

    /// The number with this hash that `is_it` accepts, if there is one.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Option<u32> {
        if self.slots.is_empty() {
            return None;
        }
        let (found, number) = self.slots[self.probe((hash >> 32) as u32 | 1, is_it)];
        (found != 0).then_some(number)
    }

    #[inline(always)]
    fn probe(&self, hash: u32, is_it: impl Fn(u32) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = (hash >> 1) as usize & mask;
        loop {
            match self.slots[place] {
                (0, _) => return place,
                (known, number) if known == hash && is_it(number) => return place,
                _ => place = (place + 1) & mask,
            }
        }
    }

    #[cold]
    fn grow(&mut self) {
        if self.slots.is_empty() {
            return self.slots.resize(64, (0, 0));
        }
        let larger = vec![(0, 0); 2 * self.slots.len()];
        for slot in
            core::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.0 != 0)
        {
            let place = self.probe(slot.0, |_| false);
            self.slots[place] = slot;
        }
    }
}
