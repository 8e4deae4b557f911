//! The buffers in which a pass works on one column: sparse sets of the best items, priority queues
//! of rules, and the tasks that wait for their cell's turn.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use fuzzy_ir::RuleId;
use fuzzy_runtime::{Cost, Id, IdVec, id};

use super::chart::{Backpointer, CompletionId, Waiter, WaiterId};
use super::tables::EarleyTables;
use super::trie::{EndingId, TrieStateId};
use crate::cost::INFINITE;
use crate::ids::{ColumnId, sentinel};

id! {
    /// The list of the tasks of one cell, within a [`TaskQueue`].
    pub(crate) struct TaskListId;
}
sentinel!(TaskListId);

/// The best derivation so far of an item or of a rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    /// The inside cost, or the forward cost for a predicted rule.
    pub cost: Cost,
    pub back: Backpointer,
    /// The alternative of a completed rule. It is `NONE` otherwise.
    pub ending: EndingId,
}

impl Slot {
    #[inline]
    pub fn new(cost: Cost, back: Backpointer) -> Self {
        Self { cost, back, ending: EndingId::NONE }
    }
}

/// A slot for each state or each rule. It is a sparse set: clearing it takes time in proportion to
/// the number of slots in use.
#[derive(Debug)]
pub(crate) struct Slots<I> {
    slots: IdVec<I, Slot>,
    /// The ids of the slots that have a finite cost.
    pub used: Vec<I>,
    /// A bit for each slot. All are 0, except while `used` is being sorted.
    bits: Vec<u64>,
}

impl<I: Id> Slots<I> {
    fn new(count: usize) -> Self {
        let slots = IdVec::filled(count, Slot::new(INFINITE, Backpointer::NONE));
        Self { slots, used: Vec::new(), bits: vec![0; count.div_ceil(64)] }
    }

    /// Sorts `used` if it is long, so that going through it reads the tables from front to back.
    #[inline]
    pub fn sort_if_long(&mut self) {
        if self.used.len() < self.bits.len().max(64) {
            return;
        }
        self.used.drain(..).for_each(|id| self.bits[id.index() / 64] |= 1 << (id.index() % 64));
        for (first, word) in (0_u32..).step_by(64).zip(&mut self.bits) {
            while *word != 0 {
                self.used.push(I::new((first + word.trailing_zeros()) as usize));
                *word &= *word - 1;
            }
        }
    }

    #[inline]
    pub fn get(&self, id: I) -> Slot {
        self.slots[id]
    }

    /// Stores `slot` if it is better than the one there, and tells whether it was. A tie keeps the
    /// old slot, so backpointers never form a cycle.
    #[inline]
    pub fn improve(&mut self, id: I, slot: Slot) -> bool {
        let known = &mut self.slots[id];
        let better = slot.cost < known.cost;
        if better {
            if known.cost == INFINITE {
                self.used.push(id);
            }
            *known = slot;
        }
        better
    }

    #[inline]
    pub fn clear(&mut self) {
        self.used.drain(..).for_each(|id| self.slots[id].cost = INFINITE);
    }
}

impl Slots<TrieStateId> {
    /// Advances `waiters` over `completion`, whose cost `add_cost` adds to each one's own.
    ///
    /// This is the innermost loop of the algorithm, where cubic time is spent.
    #[inline]
    pub fn advance(
        &mut self,
        waiters: &[Waiter],
        completion: CompletionId,
        add_cost: impl Fn(Cost) -> Cost,
    ) {
        // A plain slice keeps its address and its length in registers.
        let slots: &mut [Slot] = &mut self.slots;
        for &Waiter { inside, target, item } in waiters {
            let (known, cost) = (&mut slots[target.index()], add_cost(inside));
            if cost < known.cost {
                if known.cost == INFINITE {
                    self.used.push(target);
                }
                known.cost = cost;
                known.back = Backpointer { state: target, item, completion };
            }
        }
    }
}

/// A priority queue of rules, which gives the cheapest first, as in Dijkstra's algorithm.
#[derive(Debug)]
pub(crate) struct Agenda {
    pub best: Slots<RuleId>,
    queue: BinaryHeap<Reverse<(Cost, RuleId)>>,
}

impl Agenda {
    fn new(rules: usize) -> Self {
        Self { best: Slots::new(rules), queue: BinaryHeap::new() }
    }

    /// Queues `rule`, unless it has already been offered at the same cost or less.
    #[inline]
    pub fn offer(&mut self, rule: RuleId, slot: Slot) {
        if self.best.improve(rule, slot) {
            self.queue.push(Reverse((slot.cost, rule)));
        }
    }

    /// Takes the cheapest rule. It skips the entries that a better offer has replaced.
    #[inline]
    pub fn pop(&mut self) -> Option<(RuleId, Slot)> {
        loop {
            let Reverse((cost, rule)) = self.queue.pop()?;
            if cost == self.best.get(rule).cost {
                return Some((rule, self.best.get(rule)));
            }
        }
    }

    pub fn clear(&mut self) {
        self.best.clear();
        self.queue.clear();
    }
}

/// An item that has just read a terminal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScannedItem {
    pub slot: Slot,
    pub forward: Cost,
    pub state: TrieStateId,
    pub origin: ColumnId,
}

/// Work that adds items to a cell, and is put off until that cell's turn.
#[derive(Clone, Debug)]
pub(crate) enum Task {
    /// Adds the item at this position in [`Scratch::incoming`].
    Scanned(u32),
    /// Advances a group of waiters over a completion that has this inside cost.
    Advance { waiters: Range<WaiterId>, completion: CompletionId, cost: Cost },
}

/// The tasks of a column, by cell. It gives the cell with the latest origin first.
///
/// A very ambiguous input has quadratically many tasks in a column, so those of one cell are kept
/// side by side in a list of their own.
#[derive(Debug, Default)]
pub(crate) struct TaskQueue {
    lists: IdVec<TaskListId, Vec<Task>>,
    /// How many of the lists this column has used. The rest are kept for their memory.
    lists_in_use: usize,
    /// How many tasks this column has had.
    pub count: usize,
    /// The list of each origin that has tasks, and `NONE` for the others.
    list_of: IdVec<ColumnId, TaskListId>,
    origins: BinaryHeap<ColumnId>,
}

impl TaskQueue {
    /// Forgets all tasks, and makes room for the origins before `column`.
    fn reset(&mut self, column: ColumnId) {
        self.origins.drain().for_each(|origin| self.list_of[origin] = TaskListId::NONE);
        self.list_of.as_mut_vec().resize(column.index(), TaskListId::NONE);
        (self.lists_in_use, self.count) = (0, 0);
    }

    /// About how much memory is in use, with the spare capacity of the lists.
    pub fn bytes(&self) -> usize {
        2 * self.count * size_of::<Task>()
    }

    #[inline]
    pub fn push(&mut self, origin: ColumnId, task: Task) {
        let id = &mut self.list_of[origin];
        if *id == TaskListId::NONE {
            *id = TaskListId::new(self.lists_in_use);
            match self.lists.get_mut(*id) {
                // If each list kept its largest capacity, they could hold far more than is counted.
                Some(list) if list.capacity() > 4 * list.len() + 16 => *list = Vec::new(),
                Some(list) => list.clear(),
                None => self.lists.as_mut_vec().push(Vec::new()),
            }
            self.lists_in_use += 1;
            self.origins.push(origin);
        }
        self.lists[*id].push(task);
        self.count += 1;
    }

    /// Takes the latest origin that has tasks, with its list.
    #[inline]
    pub fn pop(&mut self) -> Option<(ColumnId, TaskListId)> {
        let origin = self.origins.pop()?;
        Some((origin, core::mem::replace(&mut self.list_of[origin], TaskListId::NONE)))
    }

    #[inline]
    pub fn list(&self, id: TaskListId) -> &[Task] {
        &self.lists[id]
    }
}

/// All the buffers for the current column.
#[derive(Debug)]
pub(crate) struct Scratch {
    /// The items of the current cell.
    pub items: Slots<TrieStateId>,
    /// The rules that the current cell completes.
    pub completed: Agenda,
    /// The rules that the column predicts, with their forward costs.
    pub predicted: Agenda,
    /// The waiters of each predicted rule, with their origins. Those of one origin are adjacent.
    pub waiting: IdVec<RuleId, Vec<(ColumnId, Waiter)>>,
    /// The items that have read the symbol before the column.
    pub incoming: Vec<ScannedItem>,
    /// The items that have read the symbol after the column.
    pub outgoing: Vec<ScannedItem>,
    pub tasks: TaskQueue,
    /// The states from which empty steps have yet to be taken.
    pub closure_stack: Vec<TrieStateId>,
}

impl Scratch {
    pub fn new(tables: &EarleyTables) -> Self {
        let rules = tables.flat.rules.len();
        Self {
            items: Slots::new(tables.states.len()),
            completed: Agenda::new(rules),
            predicted: Agenda::new(rules),
            waiting: IdVec::filled(rules, Vec::new()),
            incoming: Vec::new(),
            outgoing: Vec::new(),
            tasks: TaskQueue::default(),
            closure_stack: Vec::new(),
        }
    }

    /// Clears everything except the incoming items, even if a limit left the last column half done.
    pub fn begin_column(&mut self, column: ColumnId) {
        self.predicted.best.used.iter().for_each(|&rule| self.waiting[rule].clear());
        self.predicted.clear();
        self.completed.clear();
        self.items.clear();
        self.outgoing.clear();
        self.tasks.reset(column);
    }
}
