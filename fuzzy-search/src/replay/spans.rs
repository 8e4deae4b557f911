//! Turns the events along a path, from the last to the first, into the spans of a derivation.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Audience, Backpointer, Detail, Event, Events, GreibachTables, MarkId, Span};
use fuzzy_runtime::narrow;

use super::scripts::Scripts;

/// Undoes the events of moves.
pub(super) struct DerivationBuilder<'a> {
    tables: &'a GreibachTables,
    /// The audience while no span is unfinished.
    idle: Audience,
    /// The audience now.
    pub audience: Audience,
    pub spans: Spans,
    scripts: Scripts,
    /// Deferred events, above an empty sequence for each call that they belong to.
    deferred: Vec<Events>,
    /// The sequences still to be undone at this offset, the next one last.
    pending: Vec<Events>,
}

/// The spans so far, and those that are waiting for their starts.
pub(super) struct Spans {
    /// Each comes after its descendants, from right to left.
    pub finished: Vec<Span>,
    /// Spans whose starts are still to come, above a `None` for each rule that they belong to.
    /// Each has its end, and how many spans were finished before it.
    unfinished: Vec<(Option<MarkId>, usize, usize)>,
}

impl<'a> DerivationBuilder<'a> {
    /// A builder for an input of so many `bytes`.
    pub fn new(tables: &'a GreibachTables, detail: Detail, bytes: usize) -> Self {
        // Without a lexer, a tree has a node or two for each byte.
        let expected = if detail == Detail::Tree { 2 * bytes.min(1 << 16) } else { 0 };
        Self {
            tables,
            idle: detail.into(),
            audience: detail.into(),
            spans: Spans { finished: Vec::with_capacity(expected), unfinished: Vec::new() },
            scripts: Scripts::new(&tables.events, detail.into(), bytes),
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

    #[inline]
    fn undo_all(&mut self, events: Events, offset: usize) {
        match self.scripts.get(&self.tables.events, events) {
            Some(script) => script.iter().for_each(|&event| self.spans.undo(event, offset)),
            None => self.unfold(events, offset),
        }
    }

    /// Undoes a sequence as the tables hold it.
    #[inline(never)]
    fn unfold(&mut self, mut events: Events, offset: usize) {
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
                event => self.spans.undo(event, offset),
            }
            self.audience = if self.spans.unfinished.is_empty() { self.idle } else { later };
            while !events.shows(self.audience) {
                let Some(next) = self.pending.pop() else { return };
                events = next;
            }
        }
    }
}

impl Spans {
    /// Undoes an event that starts or ends a rule or an alternative.
    #[inline(always)]
    fn undo(&mut self, event: Event, offset: usize) {
        match event {
            Event::Close => self.unfinished.push((None, offset, self.finished.len())),
            Event::Reduce(mark) => self.unfinished.push((Some(mark), offset, self.finished.len())),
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
            Event::Both(..) | Event::Begin | Event::Defer(_) | Event::Finish => {}
        }
    }

    /// Whether a span of the innermost rule waits for its start.
    #[inline]
    pub fn waits(&self) -> bool {
        self.unfinished.last().is_some_and(|span| span.0.is_some())
    }

    /// Adds the spans with the indices `model` again for each of `shifts`, so many bytes earlier.
    #[inline]
    pub fn repeat(&mut self, model: Range<usize>, shifts: Range<usize>) {
        let moved = |span: Span, by| Span { start: span.start - by, end: span.end - by, ..span };
        // A vector takes arrays without a check for each span.
        match self.finished[model.clone()] {
            [a] => self.finished.extend(shifts.map(|by| moved(a, by))),
            [a, b] => self.finished.extend(shifts.flat_map(|by| [moved(a, by), moved(b, by)])),
            _ => {
                for (by, index) in shifts.flat_map(|by| model.clone().map(move |index| (by, index)))
                {
                    self.finished.push(moved(self.finished[index], by));
                }
            }
        }
    }

    /// Finishes the spans of the innermost rule, which start at `offset`.
    #[inline(always)]
    fn start(&mut self, offset: usize) {
        while let Some(&(Some(mark), end, finished)) = self.unfinished.last() {
            self.unfinished.pop();
            let descendants = narrow(self.finished.len() - finished);
            self.finished.push(Span { mark, start: offset, end, descendants });
        }
    }
}
