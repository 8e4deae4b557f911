//! The decisions that candidates have made, as ropes that share their common parts.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_runtime::{Decision, narrow};

/// A sequence of decisions in [`Traces`]. 0 is the empty one.
pub(super) type Trace = u32;

/// `first`, then `second`, then a decision, unless `rule` is [`USUAL`].
#[derive(Clone, Copy)]
struct Link {
    first: Trace,
    second: Trace,
    rule: u32,
    offset: usize,
}

/// Stands for the usual move, which needs no record.
pub const USUAL: u32 = u32::MAX;

/// Sequences that are extended and joined in constant time. A link is younger than its parts.
#[derive(Default)]
pub(super) struct Traces {
    links: Vec<Link>,
    /// Whether decisions are recorded at all.
    on: bool,
}

impl Traces {
    pub fn reset(&mut self, on: bool) {
        self.links.clear();
        self.on = on;
    }

    pub fn is_on(&self) -> bool {
        self.on
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.links)
    }

    /// `trace`, and then `rule` at `offset`.
    #[inline]
    pub fn decide(&mut self, trace: Trace, rule: u32, offset: usize) -> Trace {
        if rule == USUAL || !self.on {
            trace
        } else {
            self.add(Link { first: trace, second: 0, rule, offset })
        }
    }

    #[inline]
    pub fn join(&mut self, first: Trace, second: Trace) -> Trace {
        if first == 0 || second == 0 {
            first | second
        } else {
            self.add(Link { first, second, rule: USUAL, offset: 0 })
        }
    }

    #[inline]
    fn add(&mut self, link: Link) -> Trace {
        self.links.push(link);
        narrow(self.links.len())
    }

    pub fn decisions(&self, trace: Trace) -> Vec<Decision> {
        let (mut decisions, mut pending) = (Vec::new(), vec![trace]);
        while let Some(trace) = pending.pop() {
            let Some(link) = trace.checked_sub(1).map(|index| self.links[index as usize]) else {
                continue;
            };
            if link.rule != USUAL {
                decisions.push(Decision { offset: link.offset, index: link.rule });
            }
            pending.extend([link.first, link.second]);
        }
        decisions.reverse();
        decisions
    }

    /// Drops all that `roots` do not reach, and gives the new number of each trace.
    pub fn keep(&mut self, roots: impl Iterator<Item = Trace>) -> Vec<Trace> {
        let mut numbers = vec![0; self.links.len() + 1];
        roots.for_each(|root| numbers[root as usize] = 1);
        for (index, link) in self.links.iter().enumerate().rev() {
            if numbers[index + 1] == 1 {
                numbers[link.first as usize] = 1;
                numbers[link.second as usize] = 1;
            }
        }
        numbers[0] = 0;
        let (mut old, mut new) = (0, 0);
        self.links.retain_mut(|link| {
            old += 1;
            if numbers[old] == 0 {
                return false;
            }
            new += 1;
            numbers[old] = new;
            (link.first, link.second) =
                (numbers[link.first as usize], numbers[link.second as usize]);
            true
        });
        numbers
    }
}
