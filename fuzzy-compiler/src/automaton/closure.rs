//! The best ways along empty edges: Dijkstra's algorithm, for each next symbol and each level.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use fuzzy_ir::Events;
use fuzzy_runtime::Penalty;

use super::{Automaton, EventPool, NodeId, Step};
use crate::alphabet::{Alphabet, SetId};

/// A best way to a state, without reading.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// The state.
    pub node: NodeId,
    /// The next symbols for which this way is open, and no other is at least as good.
    pub guard: SetId,
    /// What it costs.
    pub penalty: Penalty,
    /// What happens along it.
    pub events: Events,
}

/// The buffers of the search.
#[derive(Debug)]
pub struct Closure {
    /// Ways whose penalty is not within this are left out.
    pub bound: Penalty,
    /// Whether the automaton's edges are reversed, so that later edges happen first.
    pub backward: bool,
    /// For each state, its latest way in the current search, counted from 1.
    latest: Vec<u32>,
    /// How many edges all searches have followed.
    pub work: usize,
}

impl Closure {
    /// Ways whose penalty is not within `bound` are left out.
    pub fn new(bound: Penalty) -> Self {
        Self { bound, backward: false, latest: Vec::new(), work: 0 }
    }

    /// The best ways from `from`, by rising sum. None of them has a cycle.
    pub fn of(
        &mut self,
        automaton: &Automaton,
        from: NodeId,
        alphabet: &mut Alphabet,
        pool: &mut EventPool,
    ) -> Vec<Reach> {
        self.latest.resize(automaton.edges.len(), 0);
        // Each way that is found, and the one before it to the same state.
        let (mut found, mut earlier): (Vec<Reach>, Vec<u32>) = (Vec::new(), Vec::new());
        // A way waits with the events of its last edge apart, since most ways are never taken.
        let start =
            Reach { node: from, guard: SetId::ALL, penalty: Penalty::NONE, events: Events::NONE };
        let mut level = VecDeque::from([(start, Events::NONE)]);
        let (mut dearer, mut queue) = (Vec::new(), BinaryHeap::new());
        while let Some((mut way, last)) =
            level.pop_front().or_else(|| queue.pop().map(|Reverse((_, _, index))| dearer[index]))
        {
            let mut other = self.latest[way.node as usize] as usize;
            while other > 0 && way.guard != SetId::EMPTY {
                if found[other - 1].penalty.within(way.penalty) {
                    way.guard = alphabet.minus(way.guard, found[other - 1].guard);
                }
                other = earlier[other - 1] as usize;
            }
            if way.guard == SetId::EMPTY {
                continue;
            }
            way.events = if self.backward {
                pool.join(last, way.events)
            } else {
                pool.join(way.events, last)
            };
            found.push(way);
            earlier
                .push(std::mem::replace(&mut self.latest[way.node as usize], found.len() as u32));
            for edge in &automaton.edges[way.node as usize] {
                self.work += 1;
                let Step::Empty(guard) = edge.step else { continue };
                let mut next =
                    Reach { node: edge.to, guard: alphabet.and(way.guard, guard), ..way };
                if edge.penalty.sum == 0 {
                    level.push_back((next, edge.events));
                    continue;
                }
                next.penalty = way.penalty.and(edge.penalty);
                if next.penalty.within(self.bound) {
                    queue.push(Reverse((next.penalty.sum, next.penalty.level, dearer.len())));
                    dearer.push((next, edge.events));
                }
            }
        }
        for way in &found {
            self.latest[way.node as usize] = 0;
        }
        found
    }
}
