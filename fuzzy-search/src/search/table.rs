//! The candidates of one column by their node and frame: a hash table that is emptied at once.

use alloc::vec::Vec;

use super::graph_stack::FrameId;
use crate::hash_index::mix;
use crate::network::NodeId;

#[derive(Clone, Copy, Default)]
struct Slot {
    key: u64,
    /// The slot is in use if this is the table's generation.
    generation: u32,
    index: u32,
}

/// Maps a node and the shape of a frame to an index, with open addressing.
#[derive(Default)]
pub(super) struct CandidateTable {
    slots: Vec<Slot>,
    generation: u32,
    count: usize,
    /// The count at which it grows.
    room: usize,
}

impl CandidateTable {
    #[inline]
    pub fn clear(&mut self) {
        if self.generation == u32::MAX {
            *self = Self::default();
        }
        (self.generation, self.count) = (self.generation + 1, 0);
    }

    pub fn bytes(&self) -> usize {
        2 * self.count * size_of::<Slot>()
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// The index that is stored for a candidate; if there is none, `new`, which is stored.
    #[inline(always)]
    pub fn find_or(&mut self, node: NodeId, shape: FrameId, new: u32) -> u32 {
        if self.count >= self.room {
            self.grow();
        }
        let (key, generation) = (u64::from(node.0) << 32 | u64::from(shape.0), self.generation);
        let place = self.probe(key);
        if self.slots[place].generation != generation {
            self.slots[place] = Slot { key, generation, index: new };
            self.count += 1;
        }
        self.slots[place].index
    }

    #[inline(always)]
    fn probe(&self, key: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = (mix(0, key) >> 24) as usize & mask;
        while self.slots[place].generation == self.generation && self.slots[place].key != key {
            place = (place + 1) & mask;
        }
        place
    }

    #[cold]
    fn grow(&mut self) {
        let larger = alloc::vec![Slot::default(); (2 * self.slots.len()).max(64)];
        // A small table is kept sparse, which spares most probes a second step.
        self.room = larger.len() / if larger.len() < 1 << 16 { 4 } else { 2 };
        for slot in core::mem::replace(&mut self.slots, larger) {
            if slot.generation == self.generation {
                let place = self.probe(slot.key);
                self.slots[place] = slot;
            }
        }
    }
}
