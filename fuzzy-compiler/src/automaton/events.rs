//! Sequences of events, shared so that joining two takes constant time and space.

use fuzzy_ir::{Audience, Event, Events};

use crate::hash::Interner;

/// All the events of one automaton.
#[derive(Clone, Debug, Default)]
pub struct EventPool(Interner<Event>);

impl EventPool {
    /// One event. It is stored once and `need` goes with each use, so that it may differ among them.
    pub fn one(&mut self, event: Event, need: Audience) -> Events {
        if need == Audience::Never { Events::NONE } else { Events::new(self.0.intern(event), need) }
    }

    /// `first`, and then `second`.
    pub fn join(&mut self, first: Events, second: Events) -> Events {
        match (first, second) {
            (Events::NONE, events) | (events, Events::NONE) => events,
            _ => self.one(Event::Both(first, second), first.audience().min(second.audience())),
        }
    }

    /// The first audience that misses anything if these sequences are left out together.
    ///
    /// One that only follows the nesting misses nothing if every rule that starts in them ends.
    pub fn need_of_all(&self, sequences: [Events; 2]) -> Audience {
        /// A sequence may be exponentially long.
        const MOST_VISITS: usize = 200;
        let need = sequences[0].audience().min(sequences[1].audience());
        if need != Audience::Nesting {
            return need;
        }
        let (mut pending, mut depth) = (vec![sequences[1], sequences[0]], 0);
        for _ in 0..MOST_VISITS {
            let Some(events) = pending.pop() else {
                return if depth == 0 { Audience::Value } else { need };
            };
            match self.all().get(events.index() as usize).filter(|_| events.shows(need)) {
                Some(&Event::Both(first, second)) => pending.extend([second, first]),
                Some(Event::Open) => depth += 1,
                Some(Event::Close) if depth > 0 => depth -= 1,
                Some(Event::Tail(_)) if depth > 0 => {}
                Some(_) => break,
                None => {}
            }
        }
        need
    }

    /// The length of the longest sequence, written out. Sharing lets it be exponential.
    pub fn longest(&self) -> usize {
        let mut lengths: Vec<usize> = Vec::with_capacity(self.all().len());
        for event in self.all() {
            let length = |events: Events| lengths[events.index() as usize];
            lengths.push(match *event {
                Event::Both(first, second) => length(first).saturating_add(length(second)),
                Event::Defer(events) => length(events).saturating_add(1),
                _ => 1,
            });
        }
        lengths.into_iter().max().unwrap_or(0)
    }

    /// The events, by index. Each comes after those that it holds.
    pub fn all(&self) -> &[Event] {
        self.0.values()
    }
}
