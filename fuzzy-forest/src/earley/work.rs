//! The buffers in which a pass works on one column.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use fuzzy_runtime::Cost;

use super::chart::{Back, Waiter};
use super::tables::EarleyTables;
use super::{NEVER, NONE};

/// The best way so far to a state or a rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub cost: Cost,
    pub back: Back,
    /// For a completed rule, its alternative.
    pub ending: u32,
}

impl Slot {
    #[inline]
    pub fn new(cost: Cost, back: Back) -> Self {
        Self { cost, back, ending: NONE }
    }
}

/// A slot for each state or rule, cleared in time proportional to the number used.
#[derive(Debug, Default)]
pub(crate) struct Slots {
    slots: Vec<Slot>,
    pub used: Vec<u32>,
    /// All zeros, but while sorting.
    bits: Vec<u64>,
}

impl Slots {
    fn new(count: usize) -> Self {
        let slots = vec![Slot::new(NEVER, Back::NONE); count];
        Self { slots, used: Vec::new(), bits: vec![0; count.div_ceil(64)] }
    }

    /// Sorts `used` if it is long, so that all the tables are read from front to back.
    #[inline]
    pub fn tidy(&mut self) {
        if self.used.len() < self.bits.len().max(64) {
            return;
        }
        self.used.drain(..).for_each(|index| self.bits[index as usize / 64] |= 1 << (index % 64));
        for (first, word) in (0..).step_by(64).zip(&mut self.bits) {
            while *word != 0 {
                self.used.push(first + word.trailing_zeros());
                *word &= *word - 1;
            }
        }
    }

    #[inline]
    pub fn get(&self, index: u32) -> Slot {
        self.slots[index as usize]
    }

    /// Takes `slot` if it is strictly better, so that no way passes through itself.
    #[inline]
    pub fn improve(&mut self, index: u32, slot: Slot) -> bool {
        let known = &mut self.slots[index as usize];
        let better = slot.cost < known.cost;
        if better {
            if known.cost == NEVER {
                self.used.push(index);
            }
            *known = slot;
        }
        better
    }

    /// Moves `waiters` over a completion.
    #[inline]
    pub fn advance(&mut self, waiters: &[Waiter], completion: u32, join: impl Fn(Cost) -> Cost) {
        let slots = &mut self.slots[..];
        for &Waiter { cost, target, item } in waiters {
            let (known, cost) = (&mut slots[target as usize], join(cost));
            if cost < known.cost {
                if known.cost == NEVER {
                    self.used.push(target);
                }
                (known.cost, known.back) = (cost, Back { via: target, item, completion });
            }
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.used.drain(..).for_each(|index| self.slots[index as usize].cost = NEVER);
    }
}

/// Rules, to be taken in the order of their costs.
#[derive(Debug, Default)]
pub(crate) struct Agenda {
    pub best: Slots,
    queue: BinaryHeap<Reverse<(Cost, u32)>>,
}

impl Agenda {
    #[inline]
    pub fn offer(&mut self, rule: u32, slot: Slot) {
        if self.best.improve(rule, slot) {
            self.queue.push(Reverse((slot.cost, rule)));
        }
    }

    #[inline]
    pub fn take(&mut self) -> Option<(u32, Slot)> {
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

/// An item that has read a terminal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scan {
    pub slot: Slot,
    /// The least that a whole derivation through it costs.
    pub promise: Cost,
    pub state: u32,
    pub origin: u32,
}

/// A completion to be given to a group of waiters; or, without any, the index of a scan.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub cost: Cost,
    pub waiters: Range<u32>,
    pub source: u32,
}

/// The tasks of a column by their origins, the latest origin first.
///
/// Dense ambiguity has quadratically many in a column, so those of an origin lie side by side.
#[derive(Debug, Default)]
pub(crate) struct Tasks {
    lists: Vec<Vec<Task>>,
    /// How many of the lists this column has used.
    used: usize,
    /// How many tasks it has had.
    pub count: usize,
    /// The list of each origin, or `NONE`.
    places: Vec<u32>,
    origins: BinaryHeap<u32>,
}

impl Tasks {
    /// Forgets all tasks, and makes room for origins before `column`.
    pub fn open(&mut self, column: u32) {
        self.origins.drain().for_each(|origin| self.places[origin as usize] = NONE);
        self.places.resize(column as usize, NONE);
        (self.used, self.count) = (0, 0);
    }

    pub fn bytes(&self) -> usize {
        2 * self.count * size_of::<Task>()
    }

    #[inline]
    pub fn add(&mut self, origin: u32, task: Task) {
        let place = &mut self.places[origin as usize];
        if *place == NONE {
            match self.lists.get_mut(self.used) {
                // Room that every list kept from its longest use could be far more than is counted.
                Some(list) if list.capacity() > 4 * list.len() + 16 => *list = Vec::new(),
                Some(list) => list.clear(),
                None => self.lists.push(Vec::new()),
            }
            (*place, self.used) = (self.used as u32, self.used + 1);
            self.origins.push(origin);
        }
        self.lists[*place as usize].push(task);
        self.count += 1;
    }

    /// An origin, and the number of its list.
    #[inline]
    pub fn take(&mut self) -> Option<(u32, u32)> {
        let origin = self.origins.pop()?;
        Some((origin, core::mem::replace(&mut self.places[origin as usize], NONE)))
    }

    #[inline]
    pub fn list(&self, number: u32) -> &[Task] {
        &self.lists[number as usize]
    }
}

#[derive(Debug, Default)]
pub(crate) struct Work {
    /// The items of the cell in hand.
    pub states: Slots,
    /// The rules that the cell in hand completes.
    pub completed: Agenda,
    /// The rules that the column predicts, with their contexts.
    pub predicted: Agenda,
    /// For each predicted rule, its waiters with their origins, which come in runs.
    pub waiting: Vec<Vec<(u32, Waiter)>>,
    /// The items that read the symbol before the column.
    pub arrivals: Vec<Scan>,
    /// The items that read the symbol after it.
    pub scans: Vec<Scan>,
    pub tasks: Tasks,
    /// States from which empty steps are yet to be taken.
    pub open: Vec<u32>,
}

impl Work {
    pub fn new(tables: &EarleyTables) -> Self {
        let rules = tables.flat.rules.len();
        let agenda = || Agenda { best: Slots::new(rules), queue: BinaryHeap::new() };
        Self {
            states: Slots::new(tables.states.len()),
            completed: agenda(),
            predicted: agenda(),
            waiting: vec![Vec::new(); rules],
            ..Self::default()
        }
    }

    /// Clears all but the arrivals, even if the last column was left half done.
    pub fn open(&mut self, column: u32) {
        self.predicted.best.used.iter().for_each(|&rule| self.waiting[rule as usize].clear());
        self.predicted.clear();
        self.completed.clear();
        self.states.clear();
        self.scans.clear();
        self.tasks.open(column);
    }
}
