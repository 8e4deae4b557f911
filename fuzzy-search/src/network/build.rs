//! Makes the edges of a network: Thompson's construction, with shared left corners.
//!
//! A copy of a rule has a node for having read each of its left corners. For `sum = sum '+' n | n`,
//! one path leads from the start over `n` to the node of `sum`, and another from that node over
//! `'+' n` back to it.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use fuzzy_ir::{Alternative, Detail, Face, Flat, Item, Mark, Productions, RuleId};
use fuzzy_runtime::{IdVec, Penalty, Weight, narrow};

use super::inlining::{Inlining, corner};
use super::{
    Adjacency, Edge, EdgeKind, Event, EventKind, Graph, NodeId, PenaltyId, Procedure, ProcedureId,
};

/// A use of a rule that is still to be copied. The uses that start at one node form a region.
#[derive(Clone, Copy)]
struct Use {
    rule: RuleId,
    from: NodeId,
    to: NodeId,
    /// Whether it is a whole procedure.
    is_top: bool,
}

struct GraphBuilder<'a> {
    flat: &'a Flat,
    marks: &'a [Mark],
    inlining: Inlining,
    /// The weight and the ties of each penalty, from the lowest penalty up.
    weights: Vec<(Reverse<Weight>, u32)>,
    faces: IdVec<RuleId, Option<Face>>,
    /// The rules that are units or lie within one, if any has a face.
    is_inner: IdVec<RuleId, bool>,
    /// The rules that can derive themselves alone, at no cost.
    cyclic: IdVec<RuleId, bool>,
    edges: Vec<(NodeId, Edge)>,
    owners: IdVec<NodeId, ProcedureId>,
    procedures: IdVec<ProcedureId, Procedure>,
    procedure_of: IdVec<RuleId, Option<ProcedureId>>,
    /// The uses that are still to be copied, with those of a region side by side.
    pending: VecDeque<Use>,
    /// The uses that the current region has added.
    added: Vec<Use>,
    /// The rules of the current region: those that are used, and their left corners.
    members: Vec<RuleId>,
    /// For each of those, the node for having read it.
    after: IdVec<RuleId, Option<NodeId>>,
}

/// The graph of the rule `start`, and its penalties. The rules that have `faces` are all called.
pub(super) fn build(
    flat: &mut Flat,
    mut start: RuleId,
    marks: &[Mark],
    faces: &[(RuleId, Face)],
) -> (Graph, IdVec<PenaltyId, Penalty>) {
    if faces.iter().any(|&(rule, _)| rule == start) {
        let call = Alternative::new(Weight::ONE, None, vec![Item::Rule(start)]);
        start = flat.add_helper(start);
        flat.define(start, vec![call]);
    }
    let flat = &*flat;
    let mut face_of = IdVec::filled(flat.rules.len(), None);
    let (mut is_inner, mut pending) = (IdVec::filled(flat.rules.len(), false), Vec::new());
    for &(rule, face) in faces {
        face_of[rule] = Some(face);
        pending.extend((face == Face::Unit).then_some(rule));
    }
    while let Some(rule) = pending.pop() {
        if !core::mem::replace(&mut is_inner[rule], true) {
            flat[rule]
                .alternatives
                .iter()
                .flat_map(Alternative::rules)
                .for_each(|used| pending.push(used));
        }
    }
    let mut weights = vec![(Reverse(Weight::ONE), 0)];
    for rule in &flat.rules {
        rule.alternatives
            .iter()
            .for_each(|found| weights.push((Reverse(found.weight), found.ties)));
    }
    fuzzy_ir::sort(&mut weights);
    weights.dedup();
    let penalty =
        |&(Reverse(weight), ties): &(_, u32)| flat.algebra.penalty(weight).with_ties(ties.into());
    let penalties = weights.iter().map(penalty).collect();
    let mut cyclic = IdVec::filled(flat.rules.len(), false);
    flat.free_cycles().into_iter().flatten().for_each(|rule| cyclic[rule] = true);
    let mut builder = GraphBuilder {
        flat,
        marks,
        inlining: Inlining::new(flat, start),
        weights,
        faces: face_of,
        is_inner,
        cyclic,
        edges: Vec::new(),
        owners: IdVec::new(),
        procedures: IdVec::new(),
        procedure_of: IdVec::filled(flat.rules.len(), None),
        pending: VecDeque::new(),
        added: Vec::new(),
        members: Vec::new(),
        after: IdVec::filled(flat.rules.len(), None),
    };
    builder.procedure(start);
    let mut region = Vec::new();
    while let Some(&Use { from, .. }) = builder.pending.front() {
        let count = builder.pending.iter().take_while(|used| used.from == from).count();
        region.clear();
        region.extend(builder.pending.drain(..count));
        builder.copy(&region);
        fuzzy_ir::sort_by_key(&mut builder.added, |used| used.from);
        builder.added.drain(..).rev().for_each(|used| builder.pending.push_front(used));
    }
    (builder.finish(), penalties)
}

impl GraphBuilder<'_> {
    #[inline(never)]
    fn procedure(&mut self, rule: RuleId) -> ProcedureId {
        *self.procedure_of[rule].get_or_insert_with(|| {
            let id = self.procedures.next_id();
            let (start, end) = (self.owners.push(id), self.owners.push(id));
            self.pending.push_back(Use { rule, from: start, to: end, is_top: true });
            let name =
                if let Some(Face::Named(label)) = self.faces[rule] { Some(label) } else { None };
            let (component, is_inner) = (self.inlining.component(rule), self.is_inner[rule]);
            self.procedures.push(Procedure { start, end, component, name, is_inner })
        })
    }

    /// A new node in the procedure of `neighbour`.
    #[inline(never)]
    fn node(&mut self, neighbour: NodeId) -> NodeId {
        self.owners.push(self.owners[neighbour])
    }

    #[inline(never)]
    fn empty(&mut self, from: NodeId, target: NodeId, penalty: PenaltyId, event: Option<Event>) {
        self.edges.push((from, Edge::empty(target, penalty, event)));
    }

    /// Adds the paths of a region. No edge leads into its `from`, and none leaves a `to`.
    fn copy(&mut self, region: &[Use]) {
        let (flat, mut members) = (self.flat, core::mem::take(&mut self.members));
        let Use { mut from, is_top, .. } = region[0];
        for &Use { rule, .. } in region {
            if self.after[rule].is_none() {
                self.after[rule] = Some(self.node(from));
                members.push(rule);
            }
        }
        let (mut done, mut detail) = (0, None);
        while let Some(&user) = members.get(done) {
            done += 1;
            if self.cyclic[user] {
                detail = Some(Detail::Repair);
            }
            for alternative in &flat[user].alternatives {
                if let Some(mark) =
                    alternative.mark.filter(|_| alternative.rules().next().is_some())
                {
                    let own = self.marks[mark].needed_from();
                    detail = Some(detail.map_or(own, |known| own.min(known)));
                }
                let Some(used) = corner(alternative) else { continue };
                if self.after[used].is_none()
                    && self.faces[used].is_none()
                    && self.inlining.copies_corner(
                        user,
                        used,
                        self.inlining.is_correct(user, alternative),
                        is_top,
                        self.edges.len(),
                    )
                {
                    self.after[used] = Some(self.node(from));
                    members.push(used);
                }
            }
        }
        let event = |kind| detail.map(|detail| Event { kind, detail });
        for &Use { rule, to, .. } in region {
            let after = self.after[rule].expect("each member has been given a node");
            self.empty(after, to, PenaltyId::FREE, event(EventKind::Leave));
        }
        if detail.is_some() {
            let first = self.node(from);
            self.empty(from, first, PenaltyId::FREE, event(EventKind::Open));
            from = first;
        }
        for &member in &members {
            let mut to = self.after[member].expect("each member has been given a node");
            if self.cyclic[member] {
                let last = self.node(from);
                self.empty(last, to, PenaltyId::FREE, event(EventKind::Cyclic(member)));
                to = last;
            }
            for alternative in &flat[member].alternatives {
                match corner(alternative).and_then(|used| self.after[used]) {
                    Some(after) => {
                        self.path(member, alternative, &alternative.items[1..], after, to)
                    }
                    None => self.path(member, alternative, &alternative.items, from, to),
                }
            }
        }
        members.drain(..).for_each(|member| self.after[member] = None);
        self.members = members;
    }

    /// Adds a path for `items`, which are the last ones of an alternative of `user`.
    #[inline(never)]
    fn path(
        &mut self,
        user: RuleId,
        alternative: &Alternative,
        items: &[Item],
        mut from: NodeId,
        to: NodeId,
    ) {
        let is_correct = self.inlining.is_correct(user, alternative);
        let own = (Reverse(alternative.weight), alternative.ties);
        let mut penalty = PenaltyId::new(self.weights.partition_point(|&other| other < own));
        let mut mistake = alternative.mark.filter(|_| alternative.weight != Weight::ONE);
        let mut event = alternative.mark.map(|mark| {
            let symbols = items.iter().filter(|item| matches!(item, Item::Symbol(..))).count();
            let kind = match alternative.rules().next() {
                None => EventKind::Leaf(mark, narrow(symbols)),
                Some(_) => EventKind::Close(mark),
            };
            Event { kind, detail: self.marks[mark].needed_from() }
        });
        // A rule carries no penalty and no event, so an empty edge beside it does.
        let is_rule = |item: Option<&Item>| matches!(item, Some(Item::Rule(_)));
        let leading = (is_rule(items.first()) && penalty != PenaltyId::FREE).then_some(None);
        let trailing =
            (items.is_empty() || is_rule(items.last()) && event.is_some()).then_some(None);
        let items = leading.into_iter().chain(items.iter().copied().map(Some)).chain(trailing);
        let mut items = items.peekable();
        while let Some(item) = items.next() {
            let (target, event) = match items.peek() {
                None => (to, event.take()),
                Some(_) => (self.node(from), None),
            };
            let kind = match item {
                None => EdgeKind::Empty,
                Some(Item::Symbol(class, label)) => EdgeKind::Read(class, label),
                Some(Item::Ahead(class)) => EdgeKind::Guard(class),
                Some(Item::Rule(rule))
                    if self.faces[rule].is_none()
                        && self.inlining.copies_inner(rule, is_correct, self.edges.len()) =>
                {
                    self.added.push(Use { rule, from, to: target, is_top: false });
                    from = target;
                    continue;
                }
                Some(Item::Rule(rule)) => EdgeKind::Call(self.procedure(rule)),
            };
            self.edges.push((from, Edge { kind, target, penalty, mistake: mistake.take(), event }));
            (from, penalty) = (target, PenaltyId::FREE);
        }
    }

    /// The graph without the nodes that only lead on to another, with the others numbered in the
    /// order of a breadth-first search.
    fn finish(self) -> Graph {
        let count = self.owners.len();
        let edges = Adjacency::new(count, &self.edges);
        let mut forward = IdVec::<NodeId, _>::from_iter(self.owners.ids());
        let root = |forward: &mut IdVec<NodeId, NodeId>, mut node: NodeId| {
            while forward[node] != node {
                forward[node] = forward[forward[node]];
                node = forward[node];
            }
            node
        };
        for node in self.owners.ids() {
            if let &[
                Edge {
                    kind: EdgeKind::Empty, penalty: PenaltyId::FREE, event: None, target, ..
                },
            ] = edges.of(node)
            {
                forward[node] = root(&mut forward, target);
            }
        }
        let mut numbers = IdVec::<NodeId, Option<NodeId>>::filled(count, None);
        let mut order = IdVec::<NodeId, NodeId>::new();
        let mut number = |order: &mut IdVec<NodeId, NodeId>, node| {
            let node = root(&mut forward, node);
            *numbers[node].get_or_insert_with(|| order.push(node))
        };
        let mut procedures = self.procedures;
        for Procedure { start, end, .. } in &mut procedures {
            (*start, *end) = (number(&mut order, *start), number(&mut order, *end));
        }
        let (mut kept, mut starts) = (Vec::with_capacity(self.edges.len()), vec![0]);
        while let Some(&node) = order.get(NodeId::new(starts.len() - 1)) {
            for edge in edges.of(node) {
                kept.push(Edge { target: number(&mut order, edge.target), ..*edge });
            }
            starts.push(narrow(kept.len()));
        }
        let owners = order.iter().map(|&node| self.owners[node]).collect();
        Graph { edges: Adjacency { values: kept, starts }, owners, procedures }
    }
}
