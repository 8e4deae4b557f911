//! The winning path of a search, from which a derivation is built at any detail.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Derivation, Detail, Mark, Query};
use fuzzy_runtime::{ErrorKind, IdVec, Meter, Symbols, narrow};

use super::derivation::DerivationBuilder;
use super::events::{EventLists, ListId};
use super::trace::{Entry, TraceId, Traces};
use crate::network::{Event, EventKind};

/// The moves of a path that have events. It needs neither the network nor the search.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    /// The moves from the last to the first. Their ids are indices into `lists`.
    moves: Vec<Entry>,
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
        Query { symbols, meter, .. }: &mut Query<'_>,
    ) -> Result<Self, ErrorKind> {
        if !Entry::has_room(symbols.end(), lists.count()) {
            return Err(ErrorKind::Memory);
        }
        let (mut path, mut copied) = (Self::default(), Vec::new());
        ids.as_mut_vec().resize(lists.count(), None);
        // Calls that read nothing share their traces, so a path can be exponentially long.
        let result = traces.visit_backward(trace, |entries| {
            if path.moves.len() + entries.len() > path.moves.capacity() {
                meter.hold(2 * size_of_val(&*path.moves))?;
            }
            let mut steps = 0;
            path.moves.extend(entries.iter().rev().map(|&entry| {
                if entry.events() == ListId::REPEAT {
                    return entry;
                }
                let list = *ids[entry.events()].get_or_insert_with(|| {
                    let first = path.events.len();
                    lists.write(entry.events(), &mut path.events);
                    copied.push(entry.events());
                    let detail = path.events[first..].iter().map(|event| event.detail).min();
                    let range = narrow(first)..narrow(path.events.len());
                    path.lists.push((range, detail.unwrap_or(Detail::Tree)))
                });
                steps += path.lists[list].0.len() as u64;
                Entry::new(entry.offset(), list)
            }));
            meter.spend(steps)
        });
        copied.into_iter().for_each(|list| ids[list] = None);
        result.map(|()| path)
    }

    /// The derivation with the marks of `detail`.
    #[inline(never)]
    pub fn derivation(
        &self,
        symbols: Symbols<'_>,
        marks: &[Mark],
        detail: Detail,
        meter: &Meter,
    ) -> Result<Derivation, ErrorKind> {
        let mut builder = DerivationBuilder::new(marks);
        for (index, entry) in self.moves.iter().enumerate().rev() {
            let list = self.lists.get(entry.events()).filter(|(_, least)| *least <= detail);
            let Some((range, _)) = list else { continue };
            let (events, mut offset) =
                (&self.events[range.start as usize..range.end as usize], entry.offset());
            let repeat = self.moves[..index].last().filter(|next| next.events() == ListId::REPEAT);
            let end = repeat.map_or(offset, |repeat| repeat.offset());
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
