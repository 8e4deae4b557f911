//! Lists the paths through a lattice by their keys, and only one for each output.
//!
//! This is A* from the goal back to the start, with the keys of the vertices as an exact estimate.
//! As in Eppstein's *Finding the k shortest paths*, a path is its *detours* from the best arcs. So the
//! queue holds only detours, and one that is taken follows the best arcs to the start.
//!
//! Two paths that meet at a vertex with the same output behind them can only give the same texts, and
//! the cheaper comes first. So the other stops there, as in Mohri and Riley's *An efficient
//! algorithm for the n-best-strings problem*.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_ir::Mark;
use fuzzy_runtime::{Cost, ErrorKind, IdVec, Meter, id};

use super::frames::Caller;
use super::lattice::{ArcId, Key, Lattice, NO_ARC, Nesting, VertexId};
use super::output::{Fingerprint, Output, Speller, Writer};
use crate::hash_index::{HashIndex, fold, mix};
use crate::network::Event;
use crate::search::events::EventLists;
use crate::search::trace::{Taken, TraceId, Traces};

id! {
    /// A visit of [`Paths`].
    struct VisitId;
    /// A stack of the returns whose calls a path has still to go back over.
    struct StackId;
}

/// The steps that a visit takes.
const VISIT_STEPS: u64 = 8;
/// A cycle is looked for among so many returns, or so many moves.
const LONGEST_CYCLE: usize = 32;

/// The first arc of a path to the goal, and the rest of that path. The empty path has neither.
type Onward = Option<(ArcId, VisitId)>;

/// A path from a vertex to the goal.
#[derive(Clone, Copy)]
struct Visit {
    vertex: VertexId,
    onward: Onward,
    /// The cost of its arcs.
    paid: Cost,
    output: Output,
    stack: Option<StackId>,
    /// The visit from which the innermost of those calls returns.
    returned: Option<VisitId>,
}

/// A whole path.
pub(super) struct Listed {
    pub cost: Cost,
    pub output: Fingerprint,
    first: VisitId,
}

/// The lattice, the events of its arcs, and what those write.
pub(super) type Sources<'a> = (&'a Lattice, &'a EventLists, &'a [Mark], &'a Speller<'a>);

#[derive(Default)]
pub(super) struct Paths {
    visits: IdVec<VisitId, Visit>,
    visit_index: HashIndex,
    /// Each stack, once: its top and the rest.
    stacks: IdVec<StackId, (Caller, Option<StackId>)>,
    stack_index: HashIndex,
    /// Each detour with the key of its best path.
    detours: BinaryHeap<Reverse<(Key, Onward)>>,
    writer: Writer,
    events: Vec<Event>,
    limit: Cost,
    /// No path that the limit has left out costs less than this.
    pub dropped: Cost,
}

fn number(stack: Option<StackId>) -> u64 {
    stack.map_or(0, |id| u64::from(id.0) + 1)
}

impl Paths {
    /// Starts on the paths that cost at most `limit`.
    pub fn start(&mut self, lattice: &Lattice, limit: Cost) {
        *self = Self { limit, dropped: Cost::MAX, ..Self::default() };
        self.detours.extend(lattice.goal.map(|goal| Reverse((lattice.vertices[goal].key, None))));
    }

    fn bytes(&self) -> usize {
        let lists = size_of_val(&*self.visits)
            + size_of_val(&*self.stacks)
            + size_of_val(self.detours.as_slice());
        lists + self.visit_index.bytes() + self.stack_index.bytes() + self.writer.bytes()
    }

    /// The best path whose output is new.
    pub fn next(
        &mut self,
        sources: Sources<'_>,
        meter: &mut Meter,
    ) -> Result<Option<Listed>, ErrorKind> {
        while let Some(Reverse((key, mut onward))) = self.detours.pop() {
            meter.hold_indexed(2 * self.bytes() + sources.0.bytes())?;
            while let Some(id) = self.visit(sources, onward) {
                meter.spend(VISIT_STEPS)?;
                match self.branch(sources.0, id, key) {
                    Some(arc) => onward = Some((arc, id)),
                    None => {
                        let output = self.visits[id].output.text;
                        return Ok(Some(Listed { cost: key.0, output, first: id }));
                    }
                }
            }
            meter.spend(VISIT_STEPS)?;
        }
        Ok(None)
    }

    /// Goes back over an arc, or starts at the goal, unless that can give nothing new.
    fn visit(
        &mut self,
        (lattice, lists, marks, speller): Sources<'_>,
        onward: Onward,
    ) -> Option<VisitId> {
        let (output, stack, returned) = (Output::EMPTY, None, None);
        let (mut visit, new) = (
            Visit { vertex: lattice.goal?, onward, paid: 0, output, stack, returned },
            self.visits.next_id(),
        );
        if let Some((arc, later)) = onward {
            let (arc, later) = (lattice.arcs[arc], self.visits[later]);
            let text = lattice.vertices[arc.from].offset..lattice.vertices[later.vertex].offset;
            self.events.clear();
            lists.write(arc.events, &mut self.events);
            let output = self.writer.undo(later.output, &self.events, text, marks, speller);
            visit = Visit {
                vertex: arc.from,
                onward,
                paid: later.paid.saturating_add(arc.cost),
                output,
                ..later
            };
            match arc.nesting {
                Nesting::Flat if self.is_free_loop(lattice, &visit) => return None,
                Nesting::Flat => {}
                Nesting::Call(_) => {
                    visit.stack = self.stacks[later.stack?].1;
                    visit.returned = self.outer(later.returned?);
                }
                Nesting::Return(_) if arc.cost == 0 && self.is_cycle(&visit) => return None,
                Nesting::Return(site) => {
                    visit.stack =
                        Some(self.push((lattice.frames.site(site), arc.cost), later.stack));
                    visit.returned = Some(new);
                }
            }
        }
        let is_it = |known| {
            let known = &self.visits[VisitId(known)];
            known.stack == visit.stack && self.is_alike(known, &visit)
        };
        let hash =
            mix(mix(self.writer.state(visit.output), visit.vertex.0.into()), number(visit.stack));
        let is_new = self.visit_index.find(hash, is_it).is_none();
        is_new.then(|| {
            self.visit_index.find_or(hash, new.0, |_| false);
            self.visits.push(visit)
        })
    }

    fn is_alike(&self, a: &Visit, b: &Visit) -> bool {
        a.vertex == b.vertex && self.writer.state(a.output) == self.writer.state(b.output)
    }

    /// The visit from which the call returns that lies around the one that returns from `visit`.
    fn outer(&self, visit: VisitId) -> Option<VisitId> {
        self.visits[self.visits[visit].onward?.1].returned
    }

    /// Whether a call that returns from `visit` lies within one that does the same.
    fn is_cycle(&self, visit: &Visit) -> bool {
        let outer = core::iter::successors(visit.returned, |&id| self.outer(id));
        outer.take(LONGEST_CYCLE).map(|id| &self.visits[id]).any(|outer| {
            outer.vertex == visit.vertex && outer.paid == visit.paid || self.is_alike(outer, visit)
        })
    }

    /// Whether the path of `visit` comes back to its place at no cost. A derivation has no such cycle.
    fn is_free_loop(&self, lattice: &Lattice, visit: &Visit) -> bool {
        let offset = |visit: &Visit| lattice.vertices[visit.vertex].offset;
        let later = core::iter::successors(Some(visit), |own| Some(&self.visits[own.onward?.1]));
        let later = later.skip(1).take(LONGEST_CYCLE);
        let mut free =
            later.take_while(|later| later.paid == visit.paid && offset(later) == offset(visit));
        free.any(|later| (later.vertex, later.stack) == (visit.vertex, visit.stack))
    }

    fn push(&mut self, caller: Caller, below: Option<StackId>) -> StackId {
        let (site, extra) = caller;
        let hash = [site.resume.0.into(), site.below.0.into(), fold(extra)]
            .into_iter()
            .fold(number(below), mix);
        let (new, is_it) =
            (self.stacks.next_id(), |known| self.stacks[StackId(known)] == (caller, below));
        let found = StackId(self.stack_index.find_or(hash, new.0, is_it));
        if found == new {
            self.stacks.push((caller, below));
        }
        found
    }

    /// Gives the arc by which the best path of `visit` goes on, which has `key`, and queues the others.
    /// There is none at the start.
    fn branch(&mut self, lattice: &Lattice, visit: VisitId, key: Key) -> Option<ArcId> {
        let Visit { vertex: id, stack, .. } = self.visits[visit];
        let (vertex, caller) = (&lattice.vertices[id], stack.map(|stack| self.stacks[stack].0));
        let is_entry =
            |arc: ArcId| arc != NO_ARC && matches!(lattice.arcs[arc].nesting, Nesting::Call(_));
        let mut best = Some(vertex.best).filter(|&arc| arc != NO_ARC && !is_entry(arc));
        for other in lattice.arcs_to(id) {
            let (cost, earliness) = lattice.key_by(&lattice.arcs[other]);
            let extra = cost - vertex.key.0;
            let detour = match lattice.arcs[other].nesting {
                Nesting::Call(site) if caller != Some((lattice.frames.site(site), extra)) => {
                    continue;
                }
                // The return has paid for its call.
                Nesting::Call(_) if best.is_none() => {
                    best = Some(other);
                    continue;
                }
                Nesting::Call(_) => key,
                _ if other == vertex.best => continue,
                _ => (
                    key.0.saturating_add(extra),
                    key.1.wrapping_sub(vertex.key.1).wrapping_add(earliness),
                ),
            };
            if detour.0 <= self.limit {
                self.detours.push(Reverse((detour, Some((other, visit)))));
            } else {
                self.dropped = self.dropped.min(detour.0);
            }
        }
        debug_assert!(
            best.is_some() || vertex.best == NO_ARC,
            "frames of one shape have the same callers"
        );
        best
    }

    /// The moves of a path that has been listed.
    pub fn trace(&self, lattice: &Lattice, path: &Listed) -> (Traces, TraceId) {
        let (mut traces, mut visit) = (Traces::default(), self.visits[path.first]);
        traces.reset(true);
        while let Some((arc, later)) = visit.onward {
            traces.log(lattice.vertices[visit.vertex].offset, lattice.arcs[arc].events);
            visit = self.visits[later];
        }
        let trace = traces.extend(TraceId::EMPTY, Taken::logged(0..traces.logged()));
        (traces, trace)
    }
}
