//! The weighted ε-closure of a node: the best paths from it along empty edges.
//!
//! This is Dijkstra's algorithm, except that a node can have several best paths. An empty edge may
//! be guarded by look-ahead, so the best path depends on the next symbol; and under `Godel` one
//! path may have the lower level and another the lower cost. So paths are taken by rising cost, and
//! each keeps only the next symbols for which no earlier path to its node is at least as good.
//!
//! If a free edge leads to a node before `a`, and an edge of cost 1 leads there before any symbol,
//! the closure has both paths: the first guarded by `a`, and the second by all other symbols.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use fuzzy_ir::Events;
use fuzzy_runtime::{IdVec, Penalty, id};

use super::{Automaton, EventPool, NodeId, Step};
use crate::alphabet::{Alphabet, SetId};

id! {
    /// One of the paths that the current search has found.
    struct PathId;
}

/// A best path along empty edges.
#[derive(Clone, Copy, Debug)]
pub struct EmptyPath {
    /// The node where it ends.
    pub node: NodeId,
    /// The next symbols before which it can be taken, and no other path is at least as good.
    pub guard: SetId,
    /// What it costs.
    pub penalty: Penalty,
    /// What happens along it.
    pub events: Events,
}

/// Computes ε-closures, and keeps its buffer and its count of work from one to the next.
#[derive(Debug)]
pub struct Closure {
    /// Paths whose penalty is not within this are left out.
    pub bound: Penalty,
    /// For each node, the latest path to it that the current search has found.
    latest: IdVec<NodeId, Option<PathId>>,
    /// How many edges all searches have followed.
    pub work: usize,
}

impl Closure {
    /// Paths whose penalty is not within `bound` will be left out.
    pub fn new(bound: Penalty) -> Self {
        Self { bound, latest: IdVec::new(), work: 0 }
    }

    /// The best paths from `from`, by rising cost. None of them has a cycle.
    pub fn of(
        &mut self,
        automaton: &Automaton,
        from: NodeId,
        alphabet: &mut Alphabet,
        pool: &mut EventPool,
    ) -> Vec<EmptyPath> {
        self.latest.as_mut_vec().resize(automaton.edges.len(), None);
        let mut found = IdVec::<PathId, EmptyPath>::new();
        // For each path that is found, the one that was found before it to the same node.
        let mut previous = IdVec::<PathId, Option<PathId>>::new();
        let (guard, penalty, events) = (SetId::ALL, Penalty::NONE, Events::NONE);
        // A queued path has the events of its last edge beside it. They are joined to the others
        // only if the path is kept, and most paths are not.
        let mut same_cost =
            VecDeque::from([(EmptyPath { node: from, guard, penalty, events }, Events::NONE)]);
        // Paths that cost more than the current one wait in a heap of positions in `costlier`.
        let (mut costlier, mut heap) = (Vec::new(), BinaryHeap::new());
        while let Some((mut path, last_events)) = same_cost
            .pop_front()
            .or_else(|| heap.pop().map(|Reverse((_, _, position))| costlier[position]))
        {
            let mut rival = self.latest[path.node];
            while let Some(other) = rival
                && path.guard != SetId::EMPTY
            {
                if found[other].penalty.within(path.penalty) {
                    path.guard = alphabet.minus(path.guard, found[other].guard);
                }
                rival = previous[other];
            }
            if path.guard == SetId::EMPTY {
                continue;
            }
            path.events = pool.join(path.events, last_events);
            let latest = &mut self.latest[path.node];
            previous.as_mut_vec().push(*latest);
            *latest = Some(found.push(path));
            for edge in &automaton.edges[path.node] {
                self.work += 1;
                let Step::Empty(guard) = edge.step else { continue };
                let mut next =
                    EmptyPath { node: edge.to, guard: alphabet.and(path.guard, guard), ..path };
                if edge.penalty.sum == 0 {
                    same_cost.push_back((next, edge.events));
                    continue;
                }
                next.penalty = path.penalty.and(edge.penalty);
                if next.penalty.within(self.bound) {
                    heap.push(Reverse((next.penalty.sum, next.penalty.level, costlier.len())));
                    costlier.push((next, edge.events));
                }
            }
        }
        for path in &found {
            self.latest[path.node] = None;
        }
        found.into_vec()
    }
}
