//! The left-corner transform of Rosenkrantz and Lewis, which turns the network into Greibach rules.
//!
//! A procedure may start by calling another, its left corner, but a Greibach rule must start with a
//! symbol. So a call of a *goal* reads the first symbol of any of the goal's left corners, and goes
//! on in a copy of that corner's automaton. At the corner's exit, an empty edge leads into each
//! procedure that starts by calling it, to the node after that call. Left-corner parsing calls this
//! step *projection*. Each goal has its own copies, so a nonterminal is one node of the automaton.
//!
//! With the procedures `A = B 'x'` and `B = 'b' | A 'y'`, a call of `A` reads `b` into a copy of
//! `B`. That projects into `A` to read `x`, and then the call either ends, or projects into `B` to
//! read `y`.
//!
//! The events that come before a corner are known only when it is projected. So a call starts with
//! [`Event::Begin`], and each projection has an [`Event::Defer`] that puts its events back there.

use fuzzy_ir::{Audience, Event, Events, RuleId};
use fuzzy_runtime::{IdVec, Penalty};

use super::dominance::prune;
use super::moves::{Call, Moves, Read};
use super::network::{Network, ROOT};
use super::{Greibach, MOST_NODES, MOST_RULES, Nonterminal, NonterminalId, Rule, TooLarge};
use crate::alphabet::SetId;
use crate::automaton::{Edge, NodeId, ProcedureId};
use crate::hash::{Interner, Map, Set};

/// A goal and its left corners.
struct LeftCorners {
    /// The procedures. The first is the goal.
    procedures: Vec<ProcedureId>,
    projections: Vec<Projection>,
}

/// A call with which `parent` starts, and whose callee is `corner`. Both are positions in
/// [`LeftCorners::procedures`].
struct Projection {
    corner: usize,
    parent: usize,
    call: Call,
}

struct LeftCornerTransform {
    network: Network,
    /// The moves from the entry of each procedure.
    entry_moves: IdVec<ProcedureId, Moves>,
    /// The results of [`first_reads`](Self::first_reads).
    first_reads: Map<ProcedureId, Vec<Read>>,
    /// The nodes in which a goal, or the whole input, is finished.
    finals: Set<NodeId>,
    /// The node of each nonterminal.
    nodes: Interner<NodeId, NonterminalId>,
    /// The rule that each nonterminal is named after, and the goal of the call that it is in.
    origins: IdVec<NonterminalId, (RuleId, RuleId)>,
}

/// The Greibach form of a network in which no call derives the empty string.
pub(super) fn greibach(mut network: Network) -> Result<Greibach, TooLarge> {
    let root = &network.procedures[ROOT];
    let (start, entry) = (root.rule, root.entry);
    let finals = Set::from_iter([root.exit()]);
    let mut entry_moves = IdVec::new();
    for id in network.procedures.ids() {
        entry_moves.push(match id {
            ROOT => Moves::default(),
            _ => network.moves(network.procedures[id].entry, &finals)?,
        });
    }
    let mut transform = LeftCornerTransform {
        network,
        entry_moves,
        first_reads: Map::default(),
        finals,
        nodes: Interner::default(),
        origins: IdVec::new(),
    };
    transform.nonterminal(entry, (start, start));
    let (mut nonterminals, mut size) = (IdVec::new(), 0);
    while let Some(&(origin, goal)) = transform.origins.get(nonterminals.next_id()) {
        let moves =
            transform.network.moves(transform.nodes[nonterminals.next_id()], &transform.finals)?;
        let rules = transform.rules(&moves, (origin, goal))?;
        size += rules.len();
        if size > MOST_RULES {
            return Err(TooLarge);
        }
        nonterminals.push(Nonterminal { origin, goal, rules, ends: moves.ends });
    }
    let Network { alphabet, events, .. } = transform.network;
    Ok(Greibach { alphabet, events, nonterminals, optional_calls: Vec::new() })
}

impl LeftCornerTransform {
    /// The nonterminal for `node`. If it is new, it gets this origin and goal.
    fn nonterminal(&mut self, node: NodeId, origin: (RuleId, RuleId)) -> NonterminalId {
        let id = self.nodes.intern(node);
        if id == self.origins.next_id() {
            self.origins.push(origin);
        }
        id
    }

    /// The rules of a nonterminal with these `moves`: `a C` for each read, and `a B C` for each
    /// first read of each call.
    fn rules(&mut self, moves: &Moves, origin: (RuleId, RuleId)) -> Result<Vec<Rule>, TooLarge> {
        // Each read comes with the node in which the caller resumes and the callee, if it starts a call.
        let mut reads = Vec::with_capacity(moves.reads.len());
        for &read in moves.reads.iter().filter(|read| read.class != SetId::EMPTY) {
            reads.push((self.network.extend(read), None));
        }
        for &Call { path, callee, mut to } in &moves.calls {
            let does_nothing = |edge: &Edge| edge.events == Events::NONE && edge.penalty.sum == 0;
            while let Some(edge) = self.network.automaton.sole_edge(to).filter(does_nothing) {
                to = edge.to;
            }
            for mut read in self.first_reads(callee)? {
                read.class = self.network.alphabet.and(read.class, path.guard);
                if read.class != SetId::EMPTY {
                    read.before = self.network.events.join(path.events, read.before);
                    read.penalty = path.penalty.and(read.penalty);
                    reads.push((read, Some((to, callee))));
                }
            }
        }
        self.network.closure.work += reads.len();
        let reads = prune(
            reads,
            |&(read, call)| read.effect(call.map(|(resume, _)| resume)),
            &mut self.network,
        )?;
        Ok(reads.into_iter().filter_map(|(read, call)| self.rule(read, call, origin)).collect())
    }

    /// The rule for `read`, unless its degree is 0. A `call` has the node in which it resumes.
    fn rule(
        &mut self,
        read: Read,
        call: Option<(NodeId, ProcedureId)>,
        caller: (RuleId, RuleId),
    ) -> Option<Rule> {
        let Read { class, penalty, before, after, label, origin, to } = read;
        penalty.within(self.network.bound).then(|| {
            let goal = call.map_or(caller.1, |(_, callee)| self.network.procedures[callee].rule);
            let target = self.nonterminal(to, (origin, goal));
            let (callee, next) = match call {
                Some((resume, _)) => (Some(target), self.nonterminal(resume, caller)),
                None => (None, target),
            };
            Rule { callee, next, class, penalty, before, after, label, origin }
        })
    }

    /// The reads with which a call of `goal` can start. They lead into copies of its left corners.
    fn first_reads(&mut self, goal: ProcedureId) -> Result<Vec<Read>, TooLarge> {
        if let Some(reads) = self.first_reads.get(&goal) {
            return Ok(reads.clone());
        }
        // Look-ahead before a corner tests the first symbol of the call, which has been read long
        // before the corner is projected. So the corners are copied once for each set of first
        // symbols that the guards tell apart.
        let projections = self.left_corners(goal, SetId::ALL).projections;
        let guards = projections.iter().map(|projection| projection.call.path.guard);
        let mut reads = Vec::new();
        for (first, _) in self.network.alphabet.regions(guards.chain([SetId::ALL])) {
            let corners = self.left_corners(goal, first);
            self.copy_corners(&corners, first, &mut reads)?;
        }
        let reads = prune(reads, |read| read.effect(None), &mut self.network)?;
        self.first_reads.insert(goal, reads.clone());
        Ok(reads)
    }

    /// `goal` and the left corners that it can have if its first symbol is in `first`.
    fn left_corners(&mut self, goal: ProcedureId, first: SetId) -> LeftCorners {
        let (mut found, mut projections) = (Interner::<ProcedureId, usize>::default(), Vec::new());
        let mut parent = found.intern(goal);
        while let Some(&procedure) = found.values().get(parent) {
            for &call in &self.entry_moves[procedure].calls {
                if self.network.alphabet.and(call.path.guard, first) != SetId::EMPTY {
                    let corner = found.intern(call.callee);
                    projections.push(Projection { corner, parent, call });
                }
            }
            parent += 1;
        }
        LeftCorners { procedures: found.into_values(), projections }
    }

    /// Copies the procedures of `corners`, and joins the copies by its projections. Adds to `reads`
    /// those that lead into the copies on the symbols of `first`.
    fn copy_corners(
        &mut self,
        LeftCorners { procedures: corners, projections }: &LeftCorners,
        first: SetId,
        reads: &mut Vec<Read>,
    ) -> Result<(), TooLarge> {
        let Network { automaton, procedures, events, .. } = &mut self.network;
        // For each corner, how far the nodes of its copy are from its own.
        let mut shifts = Vec::new();
        let shifted = |node: NodeId, shift: usize| NodeId::new(node.index() + shift);
        for &corner in corners {
            let shift = automaton.edges.len() - procedures[corner].entry.index();
            for node in procedures[corner].nodes() {
                let edges = automaton.edges[node].iter();
                let edges = edges.map(|edge| Edge { to: shifted(edge.to, shift), ..*edge });
                automaton.edges.push(edges.collect());
            }
            shifts.push(shift);
            if automaton.edges.len() > MOST_NODES {
                return Err(TooLarge);
            }
        }
        let exit = |corner: usize| shifted(procedures[corners[corner]].exit(), shifts[corner]);
        // This is the first audience of any deferred event, which also needs `Begin` and `Finish`.
        let mut call_audience = Audience::Never;
        for &Projection { corner, parent, call: Call { path, to, .. } } in projections {
            // A reader that meets a deferred event cannot tell whether the start of the call was
            // inside a mistake, so it always needs the nesting.
            let audience = match path.events.audience() {
                Audience::Nesting => Audience::Always,
                audience => audience,
            };
            call_audience = call_audience.min(audience);
            let deferred = events.one(Event::Defer(path.events), audience);
            let to = shifted(to, shifts[parent]);
            automaton.add(exit(corner), Edge::empty(path.penalty, deferred, to));
        }
        let [begin, finish] =
            [Event::Begin, Event::Finish].map(|event| events.one(event, call_audience));
        let final_node = automaton.add_node();
        automaton.add(exit(0), Edge::empty(Penalty::NONE, finish, final_node));
        self.finals.insert(final_node);

        for (&corner, shift) in corners.iter().zip(shifts) {
            for read in &self.entry_moves[corner].reads {
                let class = self.network.alphabet.and(read.class, first);
                if class != SetId::EMPTY {
                    let before = self.network.events.join(begin, read.before);
                    let to = shifted(read.to, shift);
                    reads.push(self.network.extend(Read { class, before, to, ..*read }));
                }
            }
        }
        Ok(())
    }
}
