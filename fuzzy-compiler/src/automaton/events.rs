//! Sequences of events as hash-consed ropes, so that joining two takes constant time and space.

use fuzzy_ir::{Audience, Event, Events};

use crate::hash::Interner;

/// All the events of one automaton.
#[derive(Clone, Debug, Default)]
pub struct EventPool(Interner<Event>);

impl EventPool {
    /// The sequence of one event, which `audience` is the first to need. The audience is kept in
    /// the result and not in the pool, so two uses of one event may have different audiences.
    pub fn one(&mut self, event: Event, audience: Audience) -> Events {
        if audience == Audience::Never {
            Events::NONE
        } else {
            Events::new(self.0.intern(event), audience)
        }
    }

    /// `first`, and then `second`.
    pub fn join(&mut self, first: Events, second: Events) -> Events {
        match (first, second) {
            (Events::NONE, events) | (events, Events::NONE) => events,
            _ => self.one(Event::Both(first, second), first.audience().min(second.audience())),
        }
    }

    /// The first audience that needs anything of these two sequences, taken one after the other.
    ///
    /// [`Audience::Nesting`] needs nothing of them if every rule that opens in them also closes.
    pub fn audience_of_all(&self, sequences: [Events; 2]) -> Audience {
        match sequences[0].audience().min(sequences[1].audience()) {
            Audience::Nesting if self.is_balanced(sequences, Audience::Nesting, false) => {
                Audience::Value
            }
            audience => audience,
        }
    }

    /// Whether all that `audience` sees of these two sequences lies within rules that open and
    /// close in them. If `restarts`, they may also enter a last item that has no mark.
    pub fn is_balanced(&self, sequences: [Events; 2], audience: Audience, restarts: bool) -> bool {
        /// The walk stops after this many events, since a sequence may be exponentially long.
        const MOST_VISITS: usize = 200;
        let (mut pending, mut depth) = (vec![sequences[1], sequences[0]], 0);
        for _ in 0..MOST_VISITS {
            let Some(events) = pending.pop() else { return depth == 0 };
            match events.shows(audience).then(|| self.event(events)) {
                Some(Event::Both(first, second)) => pending.extend([second, first]),
                Some(Event::Open) => depth += 1,
                Some(Event::Last(_)) if depth > 0 => depth += 1,
                Some(Event::Close) if depth > 0 => depth -= 1,
                Some(Event::Tail(_) | Event::Reduce(_)) if depth > 0 => {}
                Some(Event::Tail(None)) if restarts => {}
                Some(_) => break,
                None => {}
            }
        }
        false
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

    /// The event at the root of a sequence that is not empty.
    pub fn event(&self, events: Events) -> Event {
        self.0[events.index()]
    }

    /// The events, by index. Each comes after those that it holds.
    pub fn all(&self) -> &[Event] {
        self.0.values()
    }
}
