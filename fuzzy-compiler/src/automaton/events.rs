//! Sequences of events, shared so that joining two takes constant time and space.

use fuzzy_runtime::__private::{Event, Events};

use crate::hash::Interner;

/// All the events of one automaton.
#[derive(Clone, Debug, Default)]
pub struct EventPool(Interner<Event>);

impl EventPool {
    /// One event, which details below the one numbered `quiet` ignore.
    ///
    /// An event is stored once and `quiet` goes with each use, so that it may differ among them.
    pub fn one(&mut self, event: Event, quiet: u32) -> Events {
        if quiet >= Events::NONE.quiet() {
            Events::NONE
        } else {
            Events::new(self.0.intern(event), quiet)
        }
    }

    /// `first`, and then `second`.
    pub fn join(&mut self, first: Events, second: Events) -> Events {
        match (first, second) {
            (Events::NONE, events) | (events, Events::NONE) => events,
            _ => self.one(Event::Both(first, second), first.quiet().min(second.quiet())),
        }
    }

    /// The events, by index. Each comes after those that it holds.
    pub fn all(&self) -> &[Event] {
        self.0.values()
    }
}
