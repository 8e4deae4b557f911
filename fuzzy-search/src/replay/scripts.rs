//! Sequences of events written out, for the tree of a long input.
//!
//! The tables hold a sequence as a binary tree, which shares its parts. A long input meets the same
//! few sequences over and over, so each is written out once as a *script*, in the order of undoing.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Audience, Event, Events};
use fuzzy_runtime::{Table, narrow};

/// A longer sequence gets no script.
const LONGEST: usize = 64;

/// What is known of one sequence.
#[derive(Clone)]
enum Script {
    Unseen,
    /// It is too long, or it defers events.
    Absent,
    At(Range<u32>),
}

/// The scripts for one audience, which is [`Audience::Value`] or later.
pub(super) struct Scripts {
    audience: Audience,
    /// One for each event of the table, or none at all.
    scripts: Vec<Script>,
    events: Vec<Event>,
}

impl Scripts {
    /// There are no scripts unless an input of so many `bytes` is long enough to repay them.
    pub fn new(table: &Table<Event>, audience: Audience, bytes: usize) -> Self {
        let count = table.count() as usize;
        let count = if audience >= Audience::Value && bytes > count.max(256) { count } else { 0 };
        Self { audience, scripts: alloc::vec![Script::Unseen; count], events: Vec::new() }
    }

    /// The events of `sequence` that the audience needs, from the last to the first.
    #[inline(always)]
    pub fn get(&mut self, table: &Table<Event>, sequence: Events) -> Option<&[Event]> {
        let script = match self.scripts.get(sequence.index() as usize)?.clone() {
            Script::Unseen => self.add(table, sequence),
            known => known,
        };
        let Script::At(range) = script else { return None };
        Some(&self.events[range.start as usize..range.end as usize])
    }

    #[cold]
    fn add(&mut self, table: &Table<Event>, sequence: Events) -> Script {
        let (first, mut pending) = (self.events.len(), alloc::vec![sequence]);
        let script = loop {
            let Some(events) = pending.pop() else {
                break Script::At(narrow(first)..narrow(self.events.len()));
            };
            match events.shows(self.audience).then(|| table.get(events.index())) {
                None => {}
                Some(Event::Both(earlier, later)) => pending.extend([earlier, later]),
                Some(Event::Begin | Event::Defer(_) | Event::Finish) => break Script::Absent,
                Some(_) if self.events.len() - first == LONGEST => break Script::Absent,
                Some(event) => self.events.push(event),
            }
        };
        self.scripts[sequence.index() as usize] = script.clone();
        script
    }
}
