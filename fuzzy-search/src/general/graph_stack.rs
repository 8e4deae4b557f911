//! Tomita's graph-structured stack: sets of call stacks that share their lower parts.
//!
//! Frames are hash-consed, and a mark-and-compact collector drops those that no thread reaches.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_runtime::{Cost, StateId, narrow};

use super::trace::{Trace, Traces};
use crate::hash_index::{HashIndex, fold, mix};

/// All the candidates that are in one state at one offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Thread {
    pub state: StateId,
    pub stack: StackSet,
    /// The decisions since the stack's entries were made.
    pub trace: Trace,
    /// The cost of the best candidate.
    pub cost: Cost,
}

/// A set of stacks: a run of entries, or the one frame `start` if `len` is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StackSet {
    pub start: u32,
    pub len: u32,
}

impl StackSet {
    /// Below the start rule.
    pub const BOTTOM: Self = Self { start: 0, len: 0 };
}

/// One way for a thread to return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub frame: u32,
    /// The decisions from when the stack below the frame was made until this entry was.
    pub trace: Trace,
    /// What this way costs beyond the thread's best.
    pub extra: Cost,
}

/// A call. It is younger than every frame below it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub resume: StateId,
    pub below: StackSet,
    /// Where the search last noted this frame in a list of its own; it checks before it trusts it.
    pub note: u32,
}

/// The calls of all threads. Frame 0 lies below the start rule, and is never resumed.
#[derive(Default)]
pub(super) struct GraphStack {
    pub frames: Vec<Frame>,
    pub entries: Vec<Entry>,
    pub traces: Traces,
    /// The frames made since the last collection, so that equal ones are shared.
    known_frames: HashIndex,
    /// Likewise the sets, if there are no traces to tell them apart.
    known_sets: HashIndex,
    sets: Vec<StackSet>,
    /// The size at which to collect next.
    collect_at: usize,
}

const ROOM: usize = 1 << 15;

impl GraphStack {
    pub fn reset(&mut self, traced: bool) {
        self.frames.clear();
        self.frames.push(Frame { resume: StateId::START, below: StackSet::BOTTOM, note: 0 });
        self.entries.clear();
        self.traces.reset(traced);
        self.known_frames.clear();
        self.known_sets.clear();
        self.sets.clear();
        self.collect_at = ROOM;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.frames)
            + size_of_val(&*self.entries)
            + self.traces.bytes()
            + self.known_frames.bytes()
    }

    /// The stack with a call that goes on as `resume` on top of `below`.
    #[inline]
    pub fn push(&mut self, resume: StateId, below: StackSet) -> StackSet {
        let (frames, new) = (&self.frames, narrow(self.frames.len()));
        let hash = mix(0, u64::from(resume.0) << 32 | u64::from(below.start));
        let is_it = |known: u32| {
            (frames[known as usize].resume, frames[known as usize].below) == (resume, below)
        };
        let start = self.known_frames.find_or(hash, new, is_it);
        if start == new {
            self.frames.push(Frame { resume, below, note: 0 });
        }
        StackSet { start, len: 0 }
    }

    /// The set of the entries from `start` on, which were just added.
    pub fn seal(&mut self, start: u32) -> StackSet {
        let (entries, run) = (&mut self.entries, start as usize..);
        let len = entries[run.clone()].len();
        if self.traces.is_on() {
            return StackSet { start, len: narrow(len) };
        }
        fuzzy_ir::sort_by_key(&mut entries[run.clone()], |entry| entry.frame);
        let word = |entry: &Entry| u64::from(entry.frame) ^ fold(entry.extra);
        let hash = entries[run.clone()].iter().map(word).fold(len as u64, mix);
        let is_it = |known: u32| {
            let StackSet { start, len } = self.sets[known as usize];
            entries[start as usize..][..len as usize] == entries[run.clone()]
        };
        let known = self.known_sets.find_or(hash, narrow(self.sets.len()), is_it) as usize;
        match known < self.sets.len() {
            true => entries.truncate(start as usize),
            false => self.sets.push(StackSet { start, len: narrow(len) }),
        }
        self.sets[known]
    }

    /// Entry `index` of `stack`, which has `len` of them, or one if that is 0.
    #[inline(always)]
    pub fn entry(&self, stack: StackSet, index: u32) -> Entry {
        match stack.len {
            0 => Entry { frame: stack.start, trace: 0, extra: 0 },
            _ => self.entries[(stack.start + index) as usize],
        }
    }

    fn size(&self) -> usize {
        self.frames.len() + self.entries.len() + self.traces.len()
    }

    /// Whether enough may be garbage for [`collect`](Self::collect) to pay.
    #[inline]
    pub fn should_collect(&self) -> bool {
        self.size() > self.collect_at
    }

    /// Drops all that `roots` do not reach, keeping the order of the rest.
    pub fn collect(&mut self, roots: &mut [Thread]) {
        let (mut frames, mut entries) = (vec![0; self.frames.len()], vec![0; self.entries.len()]);
        let mut pending: Vec<StackSet> = roots.iter().map(|thread| thread.stack).collect();
        frames[0] = 1;
        while let Some(stack) = pending.pop() {
            let run = stack.start as usize..(stack.start + stack.len) as usize;
            if run.is_empty() {
                if core::mem::replace(&mut frames[run.start], 1) == 0 {
                    pending.push(self.frames[run.start].below);
                }
            } else if entries[run.start] == 0 {
                entries[run.clone()].fill(1);
                pending.extend(
                    self.entries[run].iter().map(|entry| StackSet { start: entry.frame, len: 0 }),
                );
            }
        }
        compact(&mut self.frames, &mut frames);
        compact(&mut self.entries, &mut entries);
        let held = roots.iter().map(|thread| thread.trace);
        let traces = self.traces.keep(held.chain(self.entries.iter().map(|entry| entry.trace)));

        let renumber = |stack: &mut StackSet| {
            stack.start = if stack.len == 0 { &frames } else { &entries }[stack.start as usize];
        };
        self.frames.iter_mut().for_each(|frame| renumber(&mut frame.below));
        for entry in &mut self.entries {
            (entry.frame, entry.trace) =
                (frames[entry.frame as usize], traces[entry.trace as usize]);
        }
        for thread in roots {
            renumber(&mut thread.stack);
            thread.trace = traces[thread.trace as usize];
        }
        self.known_frames.clear();
        self.known_sets.clear();
        self.sets.clear();
        self.collect_at = ROOM + 2 * self.size();
    }
}

/// Keeps the items whose mark is 1, and turns each mark into its item's new index.
fn compact<T: Copy>(items: &mut Vec<T>, marks: &mut [u32]) {
    let mut kept = 0;
    for (index, mark) in marks.iter_mut().enumerate() {
        if core::mem::replace(mark, narrow(kept)) == 1 {
            items[kept] = items[index];
            kept += 1;
        }
    }
    items.truncate(kept);
}
