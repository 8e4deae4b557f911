//! What a pass keeps of the columns behind it. Column `n` lies after `n` symbols.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_runtime::Cost;

use super::NONE;
use super::costs::Costs;
use super::tables::EarleyTables;

/// The last rule that an item read symbols with. Terminals and empty rules follow from the trie.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Back {
    /// The state that the rule led to.
    pub via: u32,
    /// The item that waited for the rule.
    pub item: u32,
    /// The rule's completion.
    pub completion: u32,
}

impl Back {
    pub const NONE: Self = Self { via: NONE, item: NONE, completion: NONE };
}

/// The best derivation of a rule over a span that is not empty.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Completion {
    Plain {
        ending: u32,
        origin: u32,
        back: Back,
    },
    /// What comes of passing the completion `below` up from `link` to the top of its chain.
    Leap {
        link: u32,
        below: u32,
    },
}

/// An item that moves to `target` when a rule is completed.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(8))]
pub(crate) struct Waiter {
    pub cost: Cost,
    pub target: u32,
    /// Its index in [`Chart::backs`].
    pub item: u32,
}

/// The waiters for one rule in one column that have one origin. They end where the next begin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    pub origin: u32,
    pub waiters: u32,
}

/// A rule predicted in a column. Its groups end where those of the next begin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wanted {
    /// The least that a derivation has lost before it gets to the rule.
    pub context: Cost,
    pub rule: u32,
    pub groups: u32,
    /// Its link, once that is made.
    pub link: u32,
    /// Whether it has just one waiter, which ends with it and is right-recursive.
    pub chained: bool,
}

/// A step in a chain of completions that have no choice (Leo, *A general context-free parsing
/// algorithm running in linear time on every LR(k) grammar without using lookahead*).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// What the links from this one to the top add, the top's own aside.
    pub cost: Cost,
    pub wanted: u32,
    pub column: u32,
    pub waiter: Waiter,
    /// The waiter's origin.
    pub origin: u32,
    /// The next link; `NONE` at the top.
    pub up: u32,
    pub top: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Chart {
    /// The offset of each column.
    pub offsets: Vec<usize>,
    /// Where each column's part of `wanted` begins. A part is sorted by rule.
    pub columns: Vec<u32>,
    pub wanted: Vec<Wanted>,
    pub groups: Vec<Group>,
    pub waiters: Vec<Waiter>,
    /// The way back from each waiting item. Item 0 has none.
    pub backs: Vec<Back>,
    pub completions: Vec<Completion>,
    pub links: Vec<Link>,
}

impl Chart {
    pub fn reset(&mut self) {
        self.offsets.clear();
        self.columns.clear();
        self.wanted.clear();
        self.groups.clear();
        self.waiters.clear();

        self.backs.clear();
        self.completions.clear();
        self.links.clear();
        self.add_item(Back::NONE);
    }

    /// Frees what a forest has no use for.
    pub fn shed(&mut self) {
        (self.groups, self.waiters, self.backs) = Default::default();
    }

    pub fn bytes(&self) -> usize {
        self.offsets.len() * 16
            + size_of_val(&self.wanted[..])
            + size_of_val(&self.groups[..])
            + size_of_val(&self.waiters[..])
            + size_of_val(&self.backs[..])
            + size_of_val(&self.completions[..])
            + size_of_val(&self.links[..])
    }

    #[inline]
    pub fn add_item(&mut self, back: Back) -> u32 {
        self.backs.push(back);
        self.backs.len() as u32 - 1
    }

    #[inline]
    pub fn add_completion(&mut self, completion: Completion) -> u32 {
        self.completions.push(completion);
        self.completions.len() as u32 - 1
    }

    /// The index in `wanted` of `rule`, which was predicted in `column`.
    #[inline]
    pub fn find(&self, column: u32, rule: u32) -> u32 {
        let first = self.columns[column as usize];
        let end = self.columns.get(column as usize + 1).map_or(self.wanted.len(), |&e| e as usize);
        first + self.wanted[first as usize..end].partition_point(|w| w.rule < rule) as u32
    }

    #[inline]
    pub fn groups_of(&self, wanted: u32) -> Range<u32> {
        let next = self.wanted.get(wanted as usize + 1);
        self.wanted[wanted as usize].groups..next.map_or(self.groups.len() as u32, |w| w.groups)
    }

    #[inline]
    pub fn waiters_of(&self, group: u32) -> Range<u32> {
        let next = self.groups.get(group as usize + 1);
        let end = next.map_or(self.waiters.len() as u32, |next| next.waiters);
        self.groups[group as usize].waiters..end
    }

    /// The link of `wanted`, which is in `column`; `NONE` if it is in no chain.
    pub fn link(&mut self, tables: &EarleyTables, costs: &Costs, wanted: u32, column: u32) -> u32 {
        let first = self.links.len();
        let (mut at, mut column) = (wanted as usize, column);
        // A chain has no cycle: whatever first predicted a member of one would be a second waiter.
        while self.wanted[at].chained && self.wanted[at].link == NONE {
            let Group { origin, waiters } = self.groups[self.wanted[at].groups as usize];
            let (waiter, top) = (self.waiters[waiters as usize], self.links.len() as u32);
            self.wanted[at].link = top;
            let wanted = at as u32;
            self.links.push(Link { cost: 0, wanted, column, waiter, origin, up: NONE, top });
            (at, column) = (self.find(origin, tables.state(waiter.target).rule) as usize, origin);
        }
        let mut up = self.wanted[at].link;
        for index in (first..self.links.len()).rev() {
            if let Some(&Link { cost, top, .. }) = self.links.get(up as usize) {
                let link = &mut self.links[index];

                let own = costs.join.of(link.waiter.cost, costs.least[link.waiter.target as usize]);
                (link.cost, link.up, link.top) = (costs.join.of(own, cost), up, top);
            }
            up = index as u32;
        }
        up
    }
}
