//! The log of a run of the direct path.

use alloc::vec::Vec;

use fuzzy_runtime::{Log, Meter, MoveTables, Note};

/// The notes of a run. With `ALL` they serve a tree or a value, and without it a repair.
pub struct MoveLog<const ALL: bool> {
    pub(super) entries: Vec<Entry>,
    meter: Meter,
    /// The offset at which the log outgrew the limit on memory. It is then of no use.
    pub(super) overflow: Option<usize>,
}

/// An offset, then a [`Note`] in three bits, and then its number.
#[derive(Clone, Copy)]
pub(super) struct Entry(u64);

const NUMBER_BITS: u32 = MoveTables::MOST_ENTRIES.ilog2();

impl Entry {
    /// The offsets that fit are below this.
    pub const MOST_OFFSET: u64 = 1 << (61 - NUMBER_BITS);

    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.0 >> (NUMBER_BITS + 3)) as usize
    }

    #[inline(always)]
    pub fn is(self, note: Note) -> bool {
        self.0 >> NUMBER_BITS & 7 == note as u64
    }

    /// Whether it is a plain call or a return.
    #[inline(always)]
    pub fn only_nests(self) -> bool {
        self.0 >> NUMBER_BITS & 7 <= Note::Resume as u64
    }

    #[inline(always)]
    pub fn number(self) -> u32 {
        (self.0 & ((1 << NUMBER_BITS) - 1)) as u32
    }
}

impl<const ALL: bool> MoveLog<ALL> {
    /// An empty log for an input of so many bytes, whose memory counts on `meter`.
    pub(super) fn new(bytes: usize, meter: Meter) -> Self {
        Self { entries: Vec::with_capacity(bytes.min(1 << 12) + 8), meter, overflow: None }
    }

    #[cold]
    #[inline(never)]
    fn grow_with(&mut self, entry: Entry) {
        self.meter.reach(entry.offset());
        if self.meter.hold(2 * size_of_val(&*self.entries)).is_err() {
            self.overflow.get_or_insert(entry.offset());
            self.entries.clear();
        }
        self.entries.push(entry);
    }
}

impl<const ALL: bool> Log for MoveLog<ALL> {
    const ALL: bool = ALL;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note(&mut self, note: Note, number: u32, offset: usize) {
        let entry = Entry(((offset as u64) << 3 | note as u64) << NUMBER_BITS | u64::from(number));
        if self.entries.len() == self.entries.capacity() {
            self.grow_with(entry);
        } else {
            self.entries.push(entry);
        }
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    fn truncate(&mut self, count: usize) {
        self.entries.truncate(count);
    }
}
