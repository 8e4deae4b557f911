//! Turns the events along a path, from the last to the first, into the spans of a derivation.

use alloc::vec::Vec;

use fuzzy_ir::{Audience, Backpointer, Detail, Event, Events, GreibachTables, MarkId, Span};
use fuzzy_runtime::narrow;

/// The spans so far, and those that are waiting for their starts.
pub(super) struct DerivationBuilder<'a> {
    tables: &'a GreibachTables,
    /// The audience while no span is unfinished.
    idle: Audience,
    /// The audience now.
    pub audience: Audience,
    /// Finished spans, each after its descendants, from right to left.
    pub spans: Vec<Span>,
    /// Spans whose starts are still to come, above a `None` for each rule that they belong to.
    /// Each has its end, and how many spans were finished before it.
    unfinished: Vec<(Option<MarkId>, usize, usize)>,
    /// Deferred events, above an empty sequence for each call that they belong to.
    deferred: Vec<Events>,
    /// The sequences still to be undone at this offset, the next one last.
    pending: Vec<Events>,
}

impl<'a> DerivationBuilder<'a> {
    /// A builder for an input of so many `bytes`.
    pub fn new(tables: &'a GreibachTables, detail: Detail, bytes: usize) -> Self {
        // Without a lexer, a tree has about a node for each byte.
        let expected = if detail == Detail::Tree { bytes.min(1 << 16) } else { 0 };
        Self {
            tables,
            idle: detail.into(),
            audience: detail.into(),
            spans: Vec::with_capacity(expected),
            unfinished: Vec::new(),
            deferred: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// Undoes a move over `start..end`, and gives the member that it came from.
    #[inline(always)]
    pub fn undo(&mut self, back: Backpointer, start: usize, end: usize) -> u32 {
        if back.after.shows(self.audience) {
            self.undo_all(back.after, end);
        }
        if back.before.shows(self.audience) {
            self.undo_all(back.before, start);
        }
        back.member
    }

    /// Adds the spans from `first` on again so many `times`, each time a byte earlier.
    #[inline]
    pub fn repeat(&mut self, first: usize, times: usize) {
        let (known, count) = (self.spans.len(), self.spans.len() - first);
        let Some(&filler) = self.spans.get(first).filter(|_| times > 0) else { return };
        self.spans.resize(known + count * times, filler);
        let (model, copies) = self.spans[first..].split_at_mut(count);
        for (shift, copy) in (1..).zip(copies.chunks_exact_mut(count)) {
            for (slot, span) in copy.iter_mut().zip(&*model) {
                *slot = Span { start: span.start - shift, end: span.end - shift, ..*span };
            }
        }
    }

    fn undo_all(&mut self, mut events: Events, offset: usize) {
        let table = &self.tables.events;
        // Within a mistake a reader of repairs needs more, so it keeps that for later.
        let later = self.idle.max(Audience::Nesting);
        loop {
            // Most sequences were made by adding one event at a time, so the last is a leaf.
            let (earlier, event) = match table.get(events.index()) {
                Event::Both(first, second) if second.shows(self.audience) => {
                    (first, table.get(second.index()))
                }
                Event::Both(first, _) => {
                    events = first;
                    continue;
                }
                event => (Events::NONE, event),
            };
            events = earlier;
            match event {
                Event::Close => self.unfinished.push((None, offset, self.spans.len())),
                Event::Reduce(mark) => self.unfinished.push((Some(mark), offset, self.spans.len())),
                Event::Tail(mark) => {
                    self.start(offset);
                    if let (Some(_), Some(&(_, end, finished))) = (mark, self.unfinished.last()) {
                        self.unfinished.push((mark, end, finished));
                    }
                }
                Event::Open | Event::Last(None) => {
                    self.start(offset);
                    self.unfinished.pop();
                }
                Event::Last(mark) => {
                    self.start(offset);
                    if let Some(closed) = self.unfinished.last_mut() {
                        closed.0 = mark;
                    }
                }
                Event::Both(first, second) => {
                    self.pending
                        .extend([earlier, first].into_iter().filter(|rest| rest.shows(later)));
                    events = second;
                }
                Event::Finish => self.deferred.push(Events::NONE),
                Event::Defer(events) => self.deferred.push(events),
                Event::Begin => {
                    let call = self.deferred.iter().rposition(|&events| events == Events::NONE);
                    self.pending.push(core::mem::replace(&mut events, Events::NONE));
                    self.pending.extend(self.deferred.drain(call.unwrap_or(0)..).skip(1));
                }
            }
            self.audience = if self.unfinished.is_empty() { self.idle } else { later };
            while !events.shows(self.audience) {
                let Some(next) = self.pending.pop() else { return };
                events = next;
            }
        }
    }

    /// Finishes the spans of the innermost rule, which start at `offset`.
    #[inline(always)]
    fn start(&mut self, offset: usize) {
        while let Some(&(Some(mark), end, finished)) = self.unfinished.last() {
            self.unfinished.pop();
            self.spans.push(Span {
                mark,
                start: offset,
                end,
                descendants: narrow(self.spans.len() - finished),
            });
        }
    }
}
