//! The ε-closure of a node: all the moves that a candidate there can make.
//!
//! A *move* is a path of free edges that read nothing, and then one edge that reads, calls or costs
//! something, or else the end of the procedure.

use alloc::vec::Vec;

use fuzzy_ir::{ClassId, ConditionId, Detail};
use fuzzy_runtime::{Algebra, Cost, IdVec};

use super::events::{ADVANCE, EventLists, ListId};
use super::ties::Started;
use crate::network::{
    Edge, EdgeKind, Event, EventKind, Interval, Mask, Network, NodeId, PenaltyId, ProcedureId,
    by_way_of,
};

/// A closure stops at this many nodes, and moves on to the others for free.
const MOST_NODES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// Reads a symbol of the class.
    Read(ClassId),
    /// Reads nothing.
    Skip,
    /// Calls the procedure, and goes on at the target when that returns.
    Call(ProcedureId),
    Return,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    /// The mask of the class that it reads, or else the symbols on which it is viable.
    pub mask: Mask,
    pub action: Action,
    pub target: NodeId,
    pub penalty: PenaltyId,
    pub events: ListId,
    /// What must hold for it to read its symbol.
    pub condition: Option<ConditionId>,
    pub mistakes: Started,
}

impl Move {
    /// Whether taking it depends on nothing but the next symbol, and bears on no tie.
    pub fn is_plain(&self) -> bool {
        self.condition.is_none() && self.mistakes == Started::NONE
    }

    pub fn is_free_read(&self) -> bool {
        self.penalty == PenaltyId::FREE && matches!(self.action, Action::Read(_)) && self.is_plain()
    }

    /// The least that it costs to get past `interval` by this move, unless that is impossible.
    #[inline(always)]
    pub fn least_cost(&self, network: &Network, interval: Interval) -> Option<Cost> {
        let cost = network.penalties[self.penalty].sum;
        match self.action {
            Action::Read(class) => {
                network.alphabet.holds(class, self.mask, interval).then_some(cost)
            }
            _ if interval.is_in(self.mask) => Some(cost),
            _ => cost.checked_add(network.quantum).filter(|&cost| cost < Cost::MAX),
        }
    }
}

/// Works out the closures of one network, and holds the events of their moves.
#[derive(Default)]
pub(super) struct Closures {
    pub lists: EventLists,
    /// How many closures have been made.
    count: usize,
    /// For each node, the latest of them that has reached it.
    reached_by: IdVec<NodeId, usize>,
    /// The least detail of any event that a tail call defers.
    deferred: Option<Detail>,
    /// Whether it keeps every way that may repair differently. It then makes no tail calls, whose
    /// events cannot be read backward.
    is_exhaustive: bool,
}

impl Closures {
    pub fn new(network: &Network) -> Self {
        let tails = network.graph.all_edges().filter_map(|(node, edge)| tail(network, node, edge));
        Self {
            reached_by: IdVec::filled(network.graph.owners.len(), 0),
            deferred: tails.flatten().map(|event| event.detail).min(),
            ..Self::default()
        }
    }

    pub fn exhaustive(network: &Network) -> Self {
        Self { deferred: None, is_exhaustive: true, ..Self::new(network) }
    }

    /// Adds the moves of `source`, by a breadth-first search along the free edges that read
    /// nothing.
    pub fn add_moves(
        &mut self,
        network: &Network,
        source: NodeId,
        interval: Interval,
        moves: &mut Vec<Move>,
    ) {
        let Network { graph, alphabet, lookahead, .. } = network;
        self.count += 1;
        let stamp = self.count;
        let bracket = |kind| self.deferred.map(|detail| Event { kind, detail });
        let (enter, exit) = (bracket(EventKind::Enter), bracket(EventKind::Exit));
        let (mut reached, mut done) = (alloc::vec![(source, ListId::EMPTY, Started::NONE)], 0);
        self.reached_by[source] = stamp;
        while let Some(&(node, events, mistakes)) = reached.get(done) {
            done += 1;
            let mask = lookahead.viable[node];
            let skip = Move {
                mask,
                action: Action::Skip,
                target: node,
                penalty: PenaltyId::FREE,
                events,
                condition: None,
                mistakes,
            };
            if graph.is_end(node) {
                let events = self.lists.extend(events, exit);
                moves.push(Move { action: Action::Return, events, ..skip });
            } else if done > MOST_NODES {
                moves.push(skip);
                continue;
            }
            for edge in graph.edges(node) {
                if interval.is_end() && !self.is_exhaustive && !finishes_best(network, source, edge)
                {
                    continue;
                }
                let Edge { target, penalty, event, .. } = *edge;
                let mistakes = mistakes.and(edge.mistake);
                let skip =
                    Move { mask: lookahead.viable[target], target, penalty, mistakes, ..skip };
                let step = match edge.kind {
                    EdgeKind::Guard(class) if !alphabet.classes[class].contains(interval.first) => {
                        continue;
                    }
                    EdgeKind::Empty | EdgeKind::Guard(_)
                        if penalty == PenaltyId::FREE
                            && !(self.is_exhaustive && may_repair(edge)) =>
                    {
                        if core::mem::replace(&mut self.reached_by[target], stamp) != stamp {
                            reached.push((target, self.lists.extend(events, event), mistakes));
                        }
                        continue;
                    }
                    EdgeKind::Empty | EdgeKind::Guard(_) => {
                        Move { events: self.lists.extend(events, event), ..skip }
                    }
                    EdgeKind::Read(class, label) => {
                        // Only an event after the symbol has to know that it was read.
                        let events = self.lists.extend(events, event.map(|_| ADVANCE));
                        let events = self.lists.extend(events, event);
                        Move {
                            mask: alphabet.masks[class],
                            action: Action::Read(class),
                            condition: label.condition(),
                            events,
                            ..skip
                        }
                    }
                    EdgeKind::Call(callee) => {
                        let start = graph.procedures[callee].start;
                        let mask = lookahead.first[start] | lookahead.ends[start] & skip.mask;
                        match tail(network, node, edge).filter(|_| !self.is_exhaustive) {
                            Some(later) => {
                                let defer = |list, event| self.lists.extend(list, Some(event));
                                let events = later.into_iter().rev().fold(events, defer);
                                Move { mask, target: start, events, ..skip }
                            }
                            None => {
                                let events = self.lists.extend(events, enter);
                                Move { mask, action: Action::Call(callee), events, ..skip }
                            }
                        }
                    }
                };
                moves.push(step);
            }
        }
    }
}

/// Whether `edge` ends a span that a repair needs.
fn may_repair(edge: &Edge) -> bool {
    matches!(
        edge.event,
        Some(Event { kind: EventKind::Close(_) | EventKind::Leaf(..), detail: Detail::Repair })
    )
}

/// Whether `edge` may be on a cheapest way from `source` to its end, when no input is left.
///
/// Under `Godel` a search may be barred from that way, so every edge has to be tried.
fn finishes_best(network: &Network, source: NodeId, edge: &Edge) -> bool {
    let finish = &network.lookahead.finish;
    let cost = match edge.kind {
        EdgeKind::Read(..) => Cost::MAX,
        _ => by_way_of(&network.graph, &network.penalties, finish, edge),
    };
    cost < Cost::MAX && (cost == finish[source] || network.algebra == Algebra::Godel)
}

/// If `edge` is a recursive call after which its procedure can only end, the events on that way, as
/// deferred ones. Such a call needs no frame, which keeps right recursion linear.
fn tail(network: &Network, node: NodeId, edge: &Edge) -> Option<Vec<Event>> {
    let (graph, EdgeKind::Call(callee)) = (&network.graph, edge.kind) else { return None };
    if graph.procedures[callee].component != graph.procedures[graph.owners[node]].component {
        return None;
    }
    let (mut node, mut events) = (edge.target, Vec::new());
    for _ in 0..MOST_NODES {
        let &[
            Edge { kind: EdgeKind::Empty, penalty: PenaltyId::FREE, target, event, mistake: None },
        ] = graph.edges(node)
        else {
            break;
        };
        if let Some(event) = event {
            let kind = EventKind::Defer(match event.kind {
                EventKind::Close(mark) => Some(mark),
                EventKind::Leave => None,
                _ => return None,
            });
            events.push(Event { kind, ..event });
        }
        node = target;
    }
    graph.is_end(node).then_some(events)
}
