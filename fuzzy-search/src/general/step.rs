//! One step of the general path: every candidate reads the next symbol.
//!
//! Candidates in one state form one thread, so a step first lets calls return, merges what
//! meets, and then reads. A step adds at most one frame for each rule, and a set has at most one
//! entry for each frame, which makes the whole search at worst cubic.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::mem;

use fuzzy_ir::GreibachTables;
use fuzzy_runtime::{Action, AtomId, Cell, Cost, Penalty, StateId};

use super::graph_stack::{GraphStack, StackSet, Thread};
use super::merge::Return;
use super::trace::USUAL;

/// The generated function of a nonterminal: it makes the moves that read a symbol of this class.
pub type StepFn = fn(&mut Search, u32) -> bool;

/// What a search keeps and what it drops.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pruning {
    /// Whether the cost is the highest level, as for the degree under `Godel`, and not the sum.
    pub by_level: bool,
    /// The worst that a derivation may be. What is beyond it is no candidate.
    pub bound: Penalty,
    /// Whether a move may cost anything.
    pub allows_mistakes: bool,
}

/// The candidates of the general path.
pub struct Search {
    pub(super) pruning: Pruning,
    /// Whether any move costs something.
    weighted: bool,
    pub(super) stacks: GraphStack,
    pub(super) threads: Vec<Thread>,
    pub(super) offset: usize,
    /// The part of the bound that costs are held against.
    pub(super) limit: Cost,
    /// Whether a mistake within the bound may have been passed over.
    pub(super) has_dropped: bool,
    /// Whether two ways with mistakes have met at the same cost.
    pub(super) has_tied: bool,
    /// The latest offset at which the bound refused a move.
    pub(super) refused_at: Option<usize>,
    /// Work that has not been put on the meter yet.
    pub(super) steps: u64,
    /// The threads that tried to read the last symbol.
    pub(super) previous: Vec<Thread>,
    /// The thread whose moves are being made.
    pub(super) current: Thread,
    /// Each nonterminal's place in `threads`, if that thread is in it.
    pub(super) places: Vec<u32>,
    /// Threads that still have to be merged into the one at a place, each with the one before it.
    pub(super) arrivals: Vec<(Thread, u32)>,
    /// For each place, its latest arrival.
    pub(super) latest: Vec<u32>,
    /// The most arrivals that have waited at once.
    pub(super) most_arrivals: usize,
    pub(super) returns_to: Vec<Return>,
    pub(super) returning: BinaryHeap<u32>,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            pruning: Pruning { by_level: false, bound: Penalty::NONE, allows_mistakes: false },
            weighted: false,
            stacks: GraphStack::default(),
            threads: Vec::new(),
            offset: 0,
            limit: 0,
            has_dropped: false,
            has_tied: false,
            refused_at: None,
            steps: 0,
            previous: Vec::new(),
            current: START,
            places: Vec::new(),
            arrivals: Vec::new(),
            latest: Vec::new(),
            most_arrivals: 0,
            returns_to: Vec::new(),
            returning: BinaryHeap::new(),
        }
    }
}

const START: Thread = Thread { state: StateId::START, stack: StackSet::BOTTOM, trace: 0, cost: 0 };

impl Search {
    /// Starts over with one candidate, at the start rule.
    pub(super) fn reset(&mut self, form: &GreibachTables, pruning: Pruning, traced: bool) {
        self.stacks.reset(traced);
        self.threads.clear();
        self.threads.push(START);
        self.refused_at = None;
        (self.most_arrivals, self.weighted) = (0, form.penalties.count() > 1);
        self.places.resize(self.places.len().max(form.states.count() as usize), 0);
        (self.pruning, self.offset, self.has_dropped) = (pruning, 0, false);
        self.limit = if pruning.by_level { pruning.bound.level.into() } else { pruning.bound.sum };
    }

    pub(super) fn bytes(&self) -> usize {
        // Vectors grow by doubling.
        2 * (self.stacks.bytes() + self.most_arrivals * size_of::<(Thread, u32)>())
    }

    /// The cost of the best candidate.
    #[inline]
    pub(super) fn best(&self) -> Option<Cost> {
        self.threads.iter().map(|thread| thread.cost).min()
    }

    #[inline(always)]
    pub(super) fn add(&self, cost: Cost, more: Cost) -> Cost {
        if self.pruning.by_level { cost.max(more) } else { cost.saturating_add(more) }
    }

    /// Whether a candidate of this cost is kept.
    #[inline(always)]
    pub(super) fn keeps(&mut self, cost: Cost) -> bool {
        if cost > self.limit {
            self.refused_at = Some(self.offset);
        }
        cost <= self.limit
    }

    /// The cost after paying `penalty`, if such a candidate is kept.
    #[inline(always)]
    pub(super) fn pay(&mut self, cost: Cost, penalty: Penalty) -> Option<Cost> {
        self.steps += 1;
        if penalty.level > self.pruning.bound.level {
            self.refused_at = Some(self.offset);
            return None;
        }
        let total =
            self.add(cost, if self.pruning.by_level { penalty.level.into() } else { penalty.sum });
        if total != cost && !self.pruning.allows_mistakes {
            self.has_dropped |= self.keeps(total);
            return None;
        }
        self.keeps(total).then_some(total)
    }

    /// The rule `a C`, numbered `rule` unless it is the usual move.
    ///
    /// False if no move of a higher sum is worth trying.
    pub fn jump(&mut self, rule: u32, next: u32, penalty: &Penalty) -> bool {
        self.take(rule, Action::Jump(StateId(next)), *penalty)
    }

    /// The rule `a B C`, likewise.
    pub fn call(&mut self, rule: u32, callee: u32, next: u32, penalty: &Penalty) -> bool {
        self.take(rule, Action::Call(StateId(callee), StateId(next)), *penalty)
    }

    #[inline(always)]
    pub(super) fn take(&mut self, rule: u32, action: Action, penalty: Penalty) -> bool {
        let Thread { stack, trace, cost, .. } = self.current;
        let Some(cost) = self.pay(cost, penalty) else {
            // Moves come by rising sum, which says nothing of their levels.
            return self.pruning.by_level || penalty.level > self.pruning.bound.level;
        };
        let (state, stack) = match action {
            Action::Call(callee, next) => (callee, self.stacks.push(next, stack)),
            Action::Jump(next) => (next, stack),
            Action::End => return true,
        };
        self.arrive(Thread { state, stack, trace, cost }, rule);
        true
    }

    /// Notes that moves which cost something are passed over unseen.
    #[inline]
    pub(super) fn pass_over(&mut self) {
        self.has_dropped |= self.weighted;
    }

    /// Moves the only thread by the only move that it may take, which is free.
    #[inline]
    pub(super) fn step_alone(&mut self, form: &GreibachTables, cell: Cell) {
        if !cell.is(Cell::LONE) {
            self.pass_over();
        }
        self.steps += 1;
        let thread = &mut self.threads[0];
        match form.moves.get(form.usual(cell)).action {
            Action::Jump(next) => thread.state = next,
            Action::Call(callee, next) => {
                (thread.state, thread.stack) = (callee, self.stacks.push(next, thread.stack))
            }
            Action::End => {}
        }
    }

    /// Moves every candidate over a symbol of `class`. The flags of their cells are `flags`, or-ed.
    #[inline]
    pub(super) fn step(
        &mut self,
        form: &GreibachTables,
        code: &[StepFn],
        class: AtomId,
        flags: u32,
    ) {
        let returns =
            flags & if self.pruning.allows_mistakes { Cell::ENDS } else { Cell::ENDS_FREELY } != 0;
        if returns {
            self.return_all(form, class);
        }
        if !self.pruning.allows_mistakes {
            self.pass_over();
        }
        let threads = mem::replace(&mut self.threads, mem::take(&mut self.previous));
        self.threads.clear();
        self.read(form, code, class, &threads);
        self.previous = threads;
    }

    #[inline(always)]
    fn read(&mut self, form: &GreibachTables, code: &[StepFn], class: AtomId, threads: &[Thread]) {
        for thread in threads {
            let cell = form.cell(thread.state, class);
            self.steps += 1;
            if !cell.is(Cell::READS) {
                continue;
            }
            self.current = *thread;
            if let Some(step) = code.get(thread.state.index()) {
                step(self, class.0);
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
}
