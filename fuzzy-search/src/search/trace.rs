//! What candidates have done, as ropes that share their common parts.
//!
//! A leaf of a rope is one move, or a part of the *log*, to which a lone candidate writes its moves.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_runtime::{IdVec, id, narrow};

use super::events::ListId;

id! {
    /// A sequence of moves in [`Traces`].
    pub(super) struct TraceId;
}

impl TraceId {
    /// The empty sequence.
    pub const EMPTY: Self = Self(0);
}

/// A move with events, which is made once or for each symbol of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Taken {
    pub offset: usize,
    pub events: ListId,
    /// The bytes of the run, or 0 if the move is made once.
    pub length: u32,
}

impl Taken {
    /// The moves in a part of the log.
    #[inline(always)]
    pub fn logged(part: Range<usize>) -> Self {
        let events = if part.is_empty() { ListId::EMPTY } else { ListId::LOGGED };
        Self { offset: part.start, events, length: narrow(part.len()) }
    }

    fn part(self) -> Range<usize> {
        self.offset..self.offset + self.length as usize
    }
}

/// A move with events in a log: its offset, and then its list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry(u64);

impl Entry {
    /// Whether an entry has room for every offset up to `end`, and for so many `lists`.
    pub fn has_room(end: usize, lists: usize) -> bool {
        (end as u64) < 1 << (64 - ListId::BITS) && lists < ListId::REPEAT.index()
    }

    #[inline(always)]
    pub fn new(offset: usize, events: ListId) -> Self {
        Self((offset as u64) << ListId::BITS | u64::from(events.0))
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.0 >> ListId::BITS) as usize
    }

    #[inline(always)]
    pub fn events(self) -> ListId {
        ListId((self.0 & ((1 << ListId::BITS) - 1)) as u32)
    }
}

/// `earlier`, then `later`, and then a move unless its list is empty.
#[derive(Clone, Copy)]
struct Link {
    earlier: TraceId,
    later: TraceId,
    taken: Taken,
}

const NOTHING: Taken = Taken { offset: 0, events: ListId::EMPTY, length: 0 };

/// Sequences that are extended and joined in constant time. A link is younger than its parts.
#[derive(Default)]
pub(super) struct Traces {
    links: IdVec<TraceId, Link>,
    log: Vec<Entry>,
    /// Whether anything is recorded.
    is_on: bool,
}

impl Traces {
    pub fn reset(&mut self, is_on: bool) {
        self.links.as_mut_vec().clear();
        self.links.push(Link { earlier: TraceId::EMPTY, later: TraceId::EMPTY, taken: NOTHING });
        self.log.clear();
        self.is_on = is_on;
    }

    pub fn len(&self) -> usize {
        self.links.len() + self.log.len() / 4
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.links) + size_of_val(&*self.log)
    }

    /// The length of the log.
    #[inline(always)]
    pub fn logged(&self) -> usize {
        self.log.len()
    }

    #[inline(always)]
    pub fn log(&mut self, offset: usize, events: ListId) {
        if events != ListId::EMPTY && self.is_on {
            self.log.push(Entry::new(offset, events));
        }
    }

    /// `earlier`, and then a move.
    #[inline(always)]
    pub fn extend(&mut self, earlier: TraceId, taken: Taken) -> TraceId {
        self.join(earlier, TraceId::EMPTY, taken)
    }

    /// `earlier`, then `later`, and then a move.
    #[inline]
    pub fn join(&mut self, earlier: TraceId, later: TraceId, taken: Taken) -> TraceId {
        if !self.is_on || taken.events == ListId::EMPTY && (earlier.0 == 0 || later.0 == 0) {
            return TraceId(earlier.0 | later.0);
        }
        self.links.push(Link { earlier, later, taken })
    }

    /// Calls `visit` with the moves of each leaf of `trace`, from the last to the first, until it fails.
    pub fn visit_backward<E>(
        &self,
        trace: TraceId,
        mut visit: impl FnMut(&[Entry]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut pending = vec![trace];
        while let Some(mut trace) = pending.pop() {
            while trace != TraceId::EMPTY {
                let Link { earlier, later, taken } = self.links[trace];
                let first = Entry::new(taken.offset, taken.events);
                match (taken.events, taken.length) {
                    (ListId::EMPTY, _) => {}
                    (ListId::LOGGED, _) => visit(&self.log[taken.part()])?,
                    (_, 0) => visit(&[first])?,
                    _ => visit(&[first, Entry::new(taken.part().end, ListId::REPEAT)])?,
                }
                trace = earlier;
                if later != TraceId::EMPTY {
                    pending.push(earlier);
                    trace = later;
                }
            }
        }
        Ok(())
    }

    /// Drops all that `roots` do not reach, and gives the new id of each trace that is left.
    pub fn keep(&mut self, roots: impl Iterator<Item = TraceId>) -> IdVec<TraceId, TraceId> {
        const LIVE: TraceId = TraceId(1);
        let mut ids = IdVec::filled(self.links.len(), TraceId::EMPTY);
        roots.chain([TraceId::EMPTY]).for_each(|root| ids[root] = LIVE);
        for (id, link) in self.links.entries().rev() {
            if ids[id] == LIVE {
                (ids[link.earlier], ids[link.later]) = (LIVE, LIVE);
            }
        }
        let (mut old, mut new) = (0, 0);
        let links: &mut Vec<_> = self.links.as_mut_vec();
        links.retain_mut(|link| {
            let is_live = core::mem::replace(&mut ids[TraceId(old)], TraceId(new)) == LIVE;
            (link.earlier, link.later) = (ids[link.earlier], ids[link.later]);
            (old, new) = (old + 1, new + u32::from(is_live));
            is_live
        });
        // The parts of the log are in the order of their links.
        let mut kept = 0;
        for Link { taken, .. } in
            links.iter_mut().filter(|link| link.taken.events == ListId::LOGGED)
        {
            self.log.copy_within(taken.part(), kept);
            (taken.offset, kept) = (kept, kept + taken.length as usize);
        }
        self.log.truncate(kept);
        ids
    }
}
