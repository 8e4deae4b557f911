//! The winning path of a search, from which a derivation is built at any detail.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Derivation, Detail, Mark};
use fuzzy_runtime::{ErrorKind, IdVec, Meter, Symbols, narrow};

use super::derivation::DerivationBuilder;
use super::events::{EventLists, ListId};
use super::trace::{Taken, TraceId, Traces};
use crate::network::{Event, EventKind};

/// The moves of a path that have events. It needs neither the network nor the search.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    /// The moves from the last to the first. Their ids are indices into `lists`.
    moves: Vec<Taken>,
    /// Where each list lies in `events`, and the least detail of anything in it.
    lists: IdVec<ListId, (Range<u32>, Detail)>,
    events: Vec<Event>,
}

impl Path {
    /// Copies `trace`. `ids` is a buffer, which is all `None` before and after.
    pub(super) fn new(
        trace: TraceId,
        (traces, lists): (&Traces, &EventLists),
        ids: &mut IdVec<ListId, Option<ListId>>,
        meter: &mut Meter,
    ) -> Result<Self, ErrorKind> {
        let (mut path, mut copied) = (Self::default(), Vec::new());
        ids.as_mut_vec().resize(lists.count(), None);
        // Calls that read nothing share their traces, so a path can be exponentially long.
        let result = traces.visit_backward(trace, |taken| {
            let events = *ids[taken.events].get_or_insert_with(|| {
                let first = path.events.len();
                lists.write(taken.events, &mut path.events);
                copied.push(taken.events);
                let detail = path.events[first..].iter().map(|event| event.detail).min();
                let range = narrow(first)..narrow(path.events.len());
                path.lists.push((range, detail.unwrap_or(Detail::Tree)))
            });
            if path.moves.len() == path.moves.capacity() {
                meter.hold(2 * size_of_val(&*path.moves))?;
            }
            path.moves.push(Taken { events, ..taken });
            meter.spend(path.lists[events].0.len() as u64)
        });
        copied.into_iter().for_each(|list| ids[list] = None);
        result.map(|()| path)
    }

    /// The derivation with the marks of `detail`.
    pub fn derivation(
        &self,
        symbols: Symbols<'_>,
        marks: &[Mark],
        detail: Detail,
        meter: &Meter,
    ) -> Result<Derivation, ErrorKind> {
        let mut builder = DerivationBuilder::new(marks);
        for &Taken { mut offset, events, length } in self.moves.iter().rev() {
            let (range, least) = &self.lists[events];
            if *least > detail {
                continue;
            }
            let (events, end) =
                (&self.events[range.start as usize..range.end as usize], offset + length as usize);
            loop {
                let mut now = offset;
                for event in events {
                    match event.kind {
                        EventKind::Advance => now = symbols.at(offset).1,
                        kind if event.detail <= detail => builder.apply(kind, now, symbols),
                        _ => {}
                    }
                }
                offset = symbols.at(offset).1;
                if offset >= end {
                    break;
                }
            }
            meter.hold(2 * builder.bytes())?;
        }
        Ok(builder.finish())
    }
}
