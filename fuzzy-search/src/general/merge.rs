//! Merges the candidates that meet in one state into one thread, with the best way to each frame.

use core::mem;

use fuzzy_runtime::{Cost, narrow};

use super::graph_stack::{Entry, Thread};
use super::step::Search;
use super::trace::Trace;

/// One way to return to a frame: from a thread, through an entry of its stack.
#[derive(Clone, Copy)]
pub(super) struct Return {
    pub frame: u32,
    pub traces: [Trace; 2],
    /// Which of the merged threads it is from.
    source: u32,
    pub cost: Cost,
}

const NONE: u32 = u32::MAX;

impl Search {
    /// Adds a thread that has just decided on `rule`.
    #[inline(always)]
    pub(super) fn arrive(&mut self, mut thread: Thread, rule: u32) {
        let place = self.places[thread.state.index()] as usize;
        let known = self.threads.get_mut(place).filter(|known| known.state == thread.state);
        self.has_tied |=
            known.as_ref().is_some_and(|known| known.cost == thread.cost) && thread.cost > 0;
        if known
            .as_ref()
            .is_some_and(|known| known.stack == thread.stack && known.cost <= thread.cost)
        {
            return;
        }
        thread.trace = self.stacks.traces.decide(thread.trace, rule, self.offset);
        match known {
            Some(known) if known.stack == thread.stack => *known = thread,
            Some(_) => {
                if self.latest.len() <= place {
                    self.latest.resize(place + 1, NONE);
                }
                let before = mem::replace(&mut self.latest[place], narrow(self.arrivals.len()));
                self.arrivals.push((thread, before));
            }
            None => {
                self.places[thread.state.index()] = narrow(self.threads.len());
                self.threads.push(thread);
            }
        }
    }

    /// Notes the returns of `thread` to its frames, where they are the best so far.
    #[inline(always)]
    pub(super) fn offer(&mut self, thread: Thread, source: u32) {
        let count = thread.stack.len.max(1);
        self.steps += u64::from(count);
        for index in 0..count {
            let Entry { frame, trace, extra } = self.stacks.entry(thread.stack, index);
            let cost = self.add(thread.cost, extra);
            if !self.keeps(cost) {
                continue;
            }
            let way = Return { frame, traces: [trace, thread.trace], source, cost };
            let note = &mut self.stacks.frames[frame as usize].note;
            match self.returns_to.get_mut(*note as usize).filter(|known| known.frame == frame) {
                Some(known) if cost < known.cost => *known = way,
                Some(known) => self.has_tied |= cost == known.cost && cost > 0,
                None => {
                    *note = narrow(self.returns_to.len());
                    self.returns_to.push(way);
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn merge_all(&mut self) {
        if !self.arrivals.is_empty() {
            for place in 0..self.latest.len() {
                if self.latest[place] != NONE {
                    self.threads[place] = self.merge(self.threads[place], self.latest[place]);
                }
            }
            self.most_arrivals = self.most_arrivals.max(self.arrivals.len());
            self.latest.clear();
            self.arrivals.clear();
        }
    }

    /// One thread for `first` and the arrivals that lead up to `latest`.
    fn merge(&mut self, first: Thread, mut latest: u32) -> Thread {
        self.returns_to.clear();
        self.offer(first, NONE);
        while let Some(&(thread, before)) = self.arrivals.get(latest as usize) {
            self.offer(thread, latest);
            latest = before;
        }
        let Some(&Return { source, .. }) = self.returns_to.first() else { return first };
        if self.returns_to.iter().all(|way| way.source == source) {
            return self.arrivals.get(source as usize).map_or(first, |arrival| arrival.0);
        }
        let cost = self.returns_to.iter().map(|way| way.cost).min().unwrap_or(0);
        let start = narrow(self.stacks.entries.len());
        for way in &self.returns_to {
            let extra =
                if self.pruning.by_level && way.cost > cost { way.cost } else { way.cost - cost };
            let trace = self.stacks.traces.join(way.traces[0], way.traces[1]);
            self.stacks.entries.push(Entry { frame: way.frame, trace, extra });
        }
        let stack = self.stacks.seal(start);
        self.steps += 4 * u64::from(stack.len);
        Thread { state: first.state, stack, trace: 0, cost }
    }
}
