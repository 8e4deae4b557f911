//! Candidates that are set aside while they skip a run of symbols.
//!
//! A candidate that has opened a string by mistake may loop in it up to the end of the input. It
//! goes there at once and waits, so that the others need not take it along at each step.

use alloc::vec::Vec;

use fuzzy_runtime::Cost;

use super::graph_stack::Candidate;

/// The candidates that wait, by the offset at which they go on.
#[derive(Default)]
pub(super) struct Sleepers {
    /// Each group has its offset and its least cost beside it. The next to go on is the last.
    groups: Vec<(usize, Cost, Vec<Candidate>)>,
    count: usize,
    /// The first offset and the least cost of all groups, if there are any.
    next: Option<(usize, Cost)>,
}

impl Sleepers {
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn bytes(&self) -> usize {
        self.count * size_of::<Candidate>()
    }

    /// The next offset at which some go on.
    #[inline(always)]
    pub fn next_offset(&self) -> Option<usize> {
        self.next.map(|next| next.0)
    }

    #[inline(always)]
    pub fn least_cost(&self) -> Cost {
        self.next.map_or(Cost::MAX, |next| next.1)
    }

    pub fn add(&mut self, offset: usize, candidate: Candidate) {
        let place = self.groups.partition_point(|group| group.0 > offset);
        if self.groups.get(place).is_none_or(|group| group.0 != offset) {
            self.groups.insert(place, (offset, Cost::MAX, Vec::new()));
        }
        let (_, least, group) = &mut self.groups[place];
        *least = candidate.cost.min(*least);
        group.push(candidate);
        let first = self.next_offset().map_or(offset, |first| first.min(offset));
        (self.next, self.count) =
            (Some((first, self.least_cost().min(candidate.cost))), self.count + 1);
    }

    /// Takes those that go on at the next offset.
    pub fn wake(&mut self) -> Vec<Candidate> {
        let woken = self.groups.pop().map_or_else(Vec::new, |group| group.2);
        let least = self.groups.iter().map(|group| group.1).min();
        (self.next, self.count) =
            (self.groups.last().map(|group| group.0).zip(least), self.count - woken.len());
        woken
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Candidate> {
        self.groups.iter_mut().rev().flat_map(|group| &mut group.2)
    }
}
