//! The lists of events that moves carry, interned as a trie.

use alloc::vec::Vec;

use fuzzy_ir::Detail;
use fuzzy_runtime::{IdVec, id};

use crate::hash_index::{HashIndex, mix};
use crate::network::{Event, EventKind};

id! {
    /// A list of events in [`EventLists`].
    pub(super) struct ListId;
}

impl ListId {
    /// The empty list.
    pub const EMPTY: Self = Self(0);
    /// In a log, this says that the move before it is repeated up to its offset.
    pub const REPEAT: Self = Self((1 << Self::BITS) - 1);
    /// In a trace, this stands for a part of the log.
    pub const LOGGED: Self = Self(u32::MAX);
    /// The bits that a log has for a list.
    pub const BITS: u32 = 24;
}

/// Lists that are extended in constant time. Equal lists have equal ids.
pub(super) struct EventLists {
    /// Each list as a shorter one and its last event.
    lists: IdVec<ListId, (ListId, Event)>,
    index: HashIndex,
}

/// The event of reading a symbol.
pub(super) const ADVANCE: Event = Event { kind: EventKind::Advance, detail: Detail::Tree };

impl Default for EventLists {
    fn default() -> Self {
        Self { lists: IdVec::filled(1, (ListId::EMPTY, ADVANCE)), index: HashIndex::default() }
    }
}

impl EventLists {
    /// `list`, and then `event` if there is one.
    #[inline(never)]
    pub fn extend(&mut self, list: ListId, event: Option<Event>) -> ListId {
        let Some(event) = event else { return list };
        let detail = match event.kind {
            EventKind::Close(mark) | EventKind::Leaf(mark, _) | EventKind::Defer(Some(mark)) => {
                mark.0
            }
            EventKind::Cyclic(rule) => rule.0,
            _ => event.detail as u32,
        };
        let (hash, new) = (mix(list.0.into(), detail.into()), self.lists.next_id());
        let is_it = |known| self.lists[ListId(known)] == (list, event);
        let found = ListId(self.index.find_or(hash, new.0, is_it));
        if found == new {
            self.lists.push((list, event));
        }
        found
    }

    /// Adds the events of `list` to `events`, in order.
    pub fn write(&self, mut list: ListId, events: &mut Vec<Event>) {
        let start = events.len();
        while list != ListId::EMPTY {
            events.push(self.lists[list].1);
            list = self.lists[list].0;
        }
        events[start..].reverse();
    }

    pub fn count(&self) -> usize {
        self.lists.len()
    }
}
