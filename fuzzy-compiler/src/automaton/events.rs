//! Sequences of events, shared so that joining two takes constant time and space.

use fuzzy_runtime::__private::{Event, Events, Need};

use crate::hash::Interner;

/// All the events of one automaton.
#[derive(Clone, Debug, Default)]
pub struct EventPool(Interner<Event>);

impl EventPool {
    /// One event. It is stored once and `need` goes with each use, so that it may differ among them.
    pub fn one(&mut self, event: Event, need: Need) -> Events {
        if need == Need::Never { Events::NONE } else { Events::new(self.0.intern(event), need) }
    }

    /// `first`, and then `second`.
    pub fn join(&mut self, first: Events, second: Events) -> Events {
        match (first, second) {
            (Events::NONE, events) | (events, Events::NONE) => events,
            _ => self.one(Event::Both(first, second), first.need().min(second.need())),
        }
    }

    /// The events, by index. Each comes after those that it holds.
    pub fn all(&self) -> &[Event] {
        self.0.values()
    }
}
