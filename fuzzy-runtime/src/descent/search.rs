//! One step of the general path: every candidate reads the next symbol.
//!
//! Candidates in one nonterminal form one thread, so a step first lets calls return, merges what
//! meets, and then reads. A step adds at most one frame for each rule, and a set has at most one
//! entry for each frame, which makes the whole search at worst cubic.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::mem;

use super::form::{Action, Cell, Form};
use super::stacks::{Entry, Stack, Stacks, Thread};
use super::trace::{Trace, USUAL};
use crate::algebra::{Cost, Penalty};

/// The generated function of a nonterminal: it makes the moves that read a symbol of this class.
pub type StepFn = fn(&mut Search, u32) -> bool;

/// What a search keeps and what it drops.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terms {
    /// Whether the cost is the highest level, as for the degree under `Godel`, and not the sum.
    pub by_level: bool,
    /// The worst that a derivation may be. What is beyond it is no candidate.
    pub bound: Penalty,
    /// Candidates that cost more are dropped.
    pub limit: Cost,
    /// Whether a move may cost anything.
    pub spends: bool,
    /// The most threads, and the most entries in a set.
    pub width: usize,
}

/// A way to a frame: from a thread, through an entry of its stack.
#[derive(Clone, Copy)]
struct Way {
    frame: u32,
    traces: [Trace; 2],
    /// Which of the merged threads it is from.
    source: u32,
    cost: Cost,
}

const NONE: u32 = u32::MAX;

/// The candidates of the general path.
pub struct Search {
    pub(super) terms: Terms,
    pub(super) stacks: Stacks,
    pub(super) threads: Vec<Thread>,
    pub(super) offset: usize,
    /// The least cost of anything dropped that was within the bound.
    pub(super) dropped: Cost,
    /// Work that has not been put on the meter yet.
    pub(super) steps: u64,
    /// The threads before the last step.
    pub(super) previous: Vec<Thread>,
    /// The thread whose moves are being made.
    current: Thread,
    /// Each nonterminal's place in `threads`, if that thread is in it.
    places: Vec<u32>,
    /// Threads that still have to be merged into the one at a place, each with the one before it.
    arrivals: Vec<(Thread, u32)>,
    /// For each place, its latest arrival.
    latest: Vec<u32>,
    ways: Vec<Way>,
    returning: BinaryHeap<u32>,
    /// How many more frames a beam may return through.
    returns: usize,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            terms: Terms {
                by_level: false,
                bound: Penalty::NONE,
                limit: 0,
                spends: false,
                width: 0,
            },
            stacks: Stacks::default(),
            threads: Vec::new(),
            offset: 0,
            dropped: Cost::MAX,
            steps: 0,
            previous: Vec::new(),
            current: START,
            places: Vec::new(),
            arrivals: Vec::new(),
            latest: Vec::new(),
            ways: Vec::new(),
            returning: BinaryHeap::new(),
            returns: 0,
        }
    }
}

const START: Thread = Thread { state: 0, stack: Stack::BOTTOM, trace: 0, cost: 0 };

impl Search {
    /// Starts over with one candidate, at the start rule.
    pub(super) fn reset(&mut self, form: &Form, terms: Terms, traced: bool) {
        self.stacks.reset(traced);
        self.threads.clear();
        self.threads.push(START);
        self.places.resize(self.places.len().max(form.states.count() as usize), 0);
        (self.terms, self.offset, self.dropped, self.returns) = (terms, 0, Cost::MAX, 0);
    }

    pub(super) fn bytes(&self) -> usize {
        // Vectors grow by doubling.
        2 * (self.stacks.bytes() + self.arrivals.capacity() * size_of::<(Thread, u32)>())
    }

    /// The cost of the best candidate.
    #[inline]
    pub(super) fn best(&self) -> Option<Cost> {
        self.threads.iter().map(|thread| thread.cost).min()
    }

    #[inline(always)]
    fn add(&self, cost: Cost, more: Cost) -> Cost {
        if self.terms.by_level { cost.max(more) } else { cost.saturating_add(more) }
    }

    /// Whether a candidate of this cost is kept.
    #[inline(always)]
    fn keeps(&mut self, cost: Cost) -> bool {
        cost <= self.terms.limit || {
            self.note_dropped(cost);
            false
        }
    }

    #[inline(always)]
    pub(super) fn note_dropped(&mut self, cost: Cost) {
        let Terms { by_level, bound, .. } = self.terms;
        if cost <= if by_level { bound.level.into() } else { bound.sum } {
            self.dropped = self.dropped.min(cost);
        }
    }

    /// The cost after paying `penalty`, if such a candidate is kept.
    #[inline(always)]
    fn pay(&mut self, cost: Cost, penalty: Penalty) -> Option<Cost> {
        self.steps += 1;
        if penalty.level > self.terms.bound.level {
            return None;
        }
        let total =
            self.add(cost, if self.terms.by_level { penalty.level.into() } else { penalty.sum });
        if total != cost && !self.terms.spends {
            self.note_dropped(total);
            return None;
        }
        self.keeps(total).then_some(total)
    }

    /// The rule `a C`, numbered `rule` unless it is the usual move.
    ///
    /// False if no move of a higher sum is worth trying.
    pub fn jump(&mut self, rule: u32, next: u32, penalty: &Penalty) -> bool {
        self.take(rule, Action::Jump(next), *penalty)
    }

    /// The rule `a B C`, likewise.
    pub fn call(&mut self, rule: u32, callee: u32, next: u32, penalty: &Penalty) -> bool {
        self.take(rule, Action::Call(callee, next), *penalty)
    }

    #[inline(always)]
    fn take(&mut self, rule: u32, action: Action, penalty: Penalty) -> bool {
        let Thread { stack, trace, cost, .. } = self.current;
        let Some(cost) = self.pay(cost, penalty) else {
            // Moves come by rising sum, which says nothing of their levels.
            return self.terms.by_level || penalty.level > self.terms.bound.level;
        };
        let (state, stack) = match action {
            Action::Call(callee, next) => (callee, self.stacks.push(next, stack)),
            Action::Jump(next) => (next, stack),
            Action::End => return true,
        };
        self.arrive(Thread { state, stack, trace, cost }, rule);
        true
    }

    /// Adds a thread that has just decided on `rule`.
    #[inline(always)]
    fn arrive(&mut self, mut thread: Thread, rule: u32) {
        let place = self.places[thread.state as usize] as usize;
        let known = self.threads.get_mut(place).filter(|known| known.state == thread.state);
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
                let before = mem::replace(&mut self.latest[place], self.arrivals.len() as u32);
                self.arrivals.push((thread, before));
            }
            None => {
                self.places[thread.state as usize] = self.threads.len() as u32;
                self.threads.push(thread);
            }
        }
    }

    /// Moves every candidate over a symbol of `class`. The flags of their cells are `flags`, or-ed.
    #[inline]
    pub(super) fn step(&mut self, form: &Form, code: &[StepFn], class: u32, flags: u32) {
        self.returns = self.returns.saturating_add(self.terms.width);
        self.previous.clear();
        if flags & Cell::ENDS == 0 {
            mem::swap(&mut self.threads, &mut self.previous);
            let threads = mem::take(&mut self.previous);
            self.read(form, code, class, &threads);
            self.previous = threads;
        } else {
            self.previous.extend_from_slice(&self.threads);
            self.return_all(form, class);
            let count = self.previous.len();
            let mut threads = mem::take(&mut self.previous);
            threads.append(&mut self.threads);
            self.read(form, code, class, &threads[count..]);
            threads.truncate(count);
            self.previous = threads;
        }
        if self.threads.len() > self.terms.width {
            self.narrow();
        }
    }

    #[inline(always)]
    fn read(&mut self, form: &Form, code: &[StepFn], class: u32, threads: &[Thread]) {
        for thread in threads {
            let cell = form.cell(thread.state, class);
            self.steps += 1;
            if !cell.is(Cell::READS) {
                continue;
            }
            self.current = *thread;
            if let Some(step) = code.get(thread.state as usize) {
                step(self, class);
                continue;
            }
            let usual = form.moves.get(form.usual(cell));
            if self.take(USUAL, usual.action, form.penalties.get(usual.penalty))
                && !cell.is(Cell::LONE)
            {
                let [_, reads] = form.choices(cell);
                for number in (reads.start + 1..reads.end).map(|place| form.lists.get(place)) {
                    let rule = form.moves.get(number);
                    if !self.take(number, rule.action, form.penalties.get(rule.penalty)) {
                        break;
                    }
                }
            }
        }
        self.merge_all();
    }

    /// Lets every call end that may before `class`, the youngest first, and adds the callers that
    /// can read it to the threads. Gives the best candidate whose start rule has ended.
    pub(super) fn return_all(&mut self, form: &Form, class: u32) -> Option<(Cost, Trace)> {
        self.ways.clear();
        for place in 0..self.threads.len() {
            let thread = self.threads[place];
            self.places[thread.state as usize] = place as u32;
            self.end(form, class, thread);
        }
        let mut finished = None;
        while let Some(number) = self.returning.pop() {
            let frame = self.stacks.frames[number as usize];
            let Way { cost, traces, .. } = self.ways[frame.note as usize];
            if self.returns == 0 && class != form.end() {
                self.note_dropped(cost);
                continue;
            }
            self.returns = self.returns.saturating_sub(1);
            let trace = self.stacks.traces.join(traces[0], traces[1]);
            if number == 0 {
                finished = Some((cost, trace));
                continue;
            }
            let thread = Thread { state: frame.resume, stack: frame.below, trace, cost };
            if form.cell(thread.state, class).is(Cell::READS) {
                self.arrive(thread, USUAL);
            }
            self.end(form, class, thread);
            self.steps += 4;
        }
        self.merge_all();
        finished
    }

    #[inline]
    fn end(&mut self, form: &Form, class: u32, thread: Thread) {
        let cell = form.cell(thread.state, class);
        if cell.is(Cell::ENDS | Cell::LONE) {
            self.end_by(form, thread, cell.place(), USUAL);
        } else if cell.is(Cell::ENDS) {
            let [ends, _] = form.choices(cell);
            for rule in ends.map(|place| form.lists.get(place)) {
                self.end_by(form, thread, rule, rule);
            }
        }
    }

    #[inline]
    fn end_by(&mut self, form: &Form, thread: Thread, rule: u32, decision: u32) {
        let Some(cost) = self.pay(thread.cost, form.penalties.get(form.moves.get(rule).penalty))
        else {
            return;
        };
        let trace = self.stacks.traces.decide(thread.trace, decision, self.offset);
        let known = self.ways.len();
        self.offer(Thread { cost, trace, ..thread }, 0);
        self.returning.extend(self.ways[known..].iter().map(|way| way.frame));
    }

    /// Notes the ways of `thread` to its frames, where they are the best so far.
    #[inline(always)]
    fn offer(&mut self, thread: Thread, source: u32) {
        let count = thread.stack.len.max(1);
        self.steps += u64::from(count);
        for index in 0..count {
            let Entry { frame, trace, extra } = self.stacks.entry(thread.stack, index);
            let cost = self.add(thread.cost, extra);
            if !self.keeps(cost) {
                continue;
            }
            let way = Way { frame, traces: [trace, thread.trace], source, cost };
            let note = &mut self.stacks.frames[frame as usize].note;
            match self.ways.get_mut(*note as usize).filter(|known| known.frame == frame) {
                Some(known) if cost < known.cost => *known = way,
                Some(_) => {}
                None => {
                    *note = self.ways.len() as u32;
                    self.ways.push(way);
                }
            }
        }
    }

    #[inline(always)]
    fn merge_all(&mut self) {
        if !self.arrivals.is_empty() {
            for place in 0..self.latest.len() {
                if self.latest[place] != NONE {
                    self.threads[place] = self.merge(self.threads[place], self.latest[place]);
                }
            }
            self.latest.clear();
            self.arrivals.clear();
        }
    }

    /// One thread for `first` and the arrivals that lead up to `latest`.
    fn merge(&mut self, first: Thread, mut latest: u32) -> Thread {
        self.ways.clear();
        self.offer(first, NONE);
        while let Some(&(thread, before)) = self.arrivals.get(latest as usize) {
            self.offer(thread, latest);
            latest = before;
        }
        let Some(&Way { source, .. }) = self.ways.first() else { return first };
        if self.ways.iter().all(|way| way.source == source) {
            return self.arrivals.get(source as usize).map_or(first, |arrival| arrival.0);
        }
        if self.ways.len() > self.terms.width {
            self.ways.sort_by_key(|way| way.cost);
            self.note_dropped(self.ways[self.terms.width].cost);
            self.ways.truncate(self.terms.width);
        }
        let cost = self.ways.iter().map(|way| way.cost).min().unwrap_or(0);
        let start = self.stacks.entries.len() as u32;
        for way in &self.ways {
            let extra =
                if self.terms.by_level && way.cost > cost { way.cost } else { way.cost - cost };
            let trace = self.stacks.traces.join(way.traces[0], way.traces[1]);
            self.stacks.entries.push(Entry { frame: way.frame, trace, extra });
        }
        let stack = self.stacks.seal(start);
        self.steps += 4 * u64::from(stack.len);
        Thread { state: first.state, stack, trace: 0, cost }
    }

    /// Keeps the threads that fit into the beam.
    fn narrow(&mut self) {
        self.steps += 2 * self.threads.len() as u64;
        self.threads.sort_by_key(|thread| thread.cost);
        self.note_dropped(self.threads[self.terms.width].cost);
        self.threads.truncate(self.terms.width);
    }
}
