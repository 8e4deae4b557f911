//! The grammar as a recursive transition network: an automaton for each procedure, which may call
//! the others. All rules that are not procedures are inlined, by Thompson's construction.
//!
//! A *left corner* of a rule is a rule that can stand first in it, directly or through others. One
//! copy of a rule has a node for "this corner has just been read" for itself and for each inlined
//! left corner, and the alternatives that start with a corner go on from that node. So left
//! recursion is a loop, and alternatives that start with the same rule share one copy of it.
//!
//! In `sum = sum '+' term | term`, the copy reads `term` from its start to the node after `sum`,
//! and `'+' term` from that node back to itself.
//!
//! A rule in last place is entered by a jump, as in a tail call, to a copy that ends where the
//! current one does. There is one copy for each rule and end, so right recursion is a loop too.
//! Where a rule goes on after its end, its alternatives can still share a copy of a large last
//! item. A `Last` event then says which of them it was.

use fuzzy_ir::{Alternative, Audience, Event, Events, Flat, Item, Mark, RuleId, components};
use fuzzy_runtime::{IdVec, Penalty, Weight};

use super::inlining::{Inlining, first_rule, last_rule};
use super::{MOST_NODES, MOST_WORK, TooLarge};
use crate::alphabet::{Alphabet, SetId};
use crate::automaton::{Automaton, Closure, Edge, EmptyPath, EventPool, NodeId, ProcedureId, Step};
use crate::hash::{Interner, Map};

/// The procedure that stands for the whole input. It is never called.
pub(super) const ROOT: ProcedureId = ProcedureId(0);

/// Procedures that call each other, as parts of one automaton.
pub(super) struct Network {
    pub automaton: Automaton,
    pub procedures: IdVec<ProcedureId, Procedure>,
    pub alphabet: Alphabet,
    pub events: EventPool,
    pub closure: Closure,
    /// A penalty that is not within this has degree 0.
    pub bound: Penalty,
    /// The results of [`unguarded_closure`](Self::unguarded_closure).
    unguarded_closures: Map<NodeId, Vec<(NodeId, Penalty)>>,
}

/// The part of the automaton that recognizes one rule. Its nodes are consecutive.
pub(super) struct Procedure {
    pub rule: RuleId,
    /// Its first node, which no edge leads to.
    pub entry: NodeId,
    /// How many nodes it has.
    size: usize,
}

impl Procedure {
    /// Its second node, which no edge leaves.
    pub fn exit(&self) -> NodeId {
        NodeId::new(self.entry.index() + 1)
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (self.entry.index()..self.entry.index() + self.size).map(NodeId::new)
    }
}

impl Network {
    /// The best paths from `node` along empty edges.
    pub fn closure_of(&mut self, node: NodeId) -> Result<Vec<EmptyPath>, TooLarge> {
        let paths = self.closure.of(&self.automaton, node, &mut self.alphabet, &mut self.events);
        if self.closure.work > MOST_WORK { Err(TooLarge) } else { Ok(paths) }
    }

    /// The nodes that `node` leads to along empty edges whatever the next symbol is, each with the
    /// penalty. Nodes that only pass on to another are left out, since no rule leads to those.
    ///
    /// The result is cached, so no edges may be added to these nodes afterwards.
    pub fn unguarded_closure(&mut self, node: NodeId) -> Result<&[(NodeId, Penalty)], TooLarge> {
        if !self.unguarded_closures.contains_key(&node) {
            let paths = self.closure_of(node)?.into_iter().filter(|path| path.guard == SetId::ALL);
            let reached = paths
                .filter(|path| path.node == node || self.automaton.sole_edge(path.node).is_none())
                .map(|path| (path.node, path.penalty))
                .collect();
            self.unguarded_closures.insert(node, reached);
        }
        let reached = &self.unguarded_closures[&node];
        self.closure.work += reached.len() / 4;
        Ok(reached)
    }
}

/// A copy of a rule whose edges are still to be added.
struct PendingCopy {
    rule: RuleId,
    start: NodeId,
    end: NodeId,
}

struct NetworkBuilder<'a> {
    flat: &'a Flat,
    marks: &'a [Mark],
    inlining: &'a Inlining,
    network: Network,
    /// For each rule, the first audience that needs its `Open` and `Close` events.
    audiences: IdVec<RuleId, Audience>,
    penalties: Map<Weight, Penalty>,
    /// The rule of each procedure. It is `None` for [`ROOT`].
    procedures: Interner<Option<RuleId>, ProcedureId>,
    /// For a rule and a node, the start of the copy of that rule that ends in that node.
    copies: Map<(RuleId, NodeId), NodeId>,
    pending: Vec<PendingCopy>,
}

/// The network for the rule `start`.
pub(super) fn build(
    flat: &Flat,
    marks: &[Mark],
    inlining: &Inlining,
    start: RuleId,
    alphabet: Alphabet,
) -> Result<Network, TooLarge> {
    let bound = flat.algebra.bound(0.0);
    let network = Network {
        automaton: Automaton::default(),
        procedures: IdVec::new(),
        alphabet,
        events: EventPool::default(),
        closure: Closure::new(bound),
        bound,
        unguarded_closures: Map::default(),
    };
    let mut builder = NetworkBuilder {
        flat,
        marks,
        inlining,
        network,
        audiences: IdVec::new(),
        penalties: Map::default(),
        procedures: Interner::default(),
        copies: Map::default(),
        pending: Vec::new(),
    };
    builder.audiences = builder.nesting_audiences();
    builder.procedures.intern(None);
    builder.add_procedure(start, NetworkBuilder::call_or_inline)?;
    while let Some(&Some(rule)) = builder.procedures.values().get(builder.network.procedures.len())
    {
        builder.add_procedure(rule, NetworkBuilder::inline)?;
    }
    Ok(builder.network)
}

impl NetworkBuilder<'_> {
    /// The first audience that needs the mark of `alternative`.
    fn audience(&self, alternative: &Alternative) -> Audience {
        alternative.mark.map_or(Audience::Never, |mark| self.marks[mark].detail.into())
    }

    /// The last item of an alternative of `rule`, if it is a rule that may be entered by a jump.
    ///
    /// The mark of such an alternative becomes a `Tail` event, which takes longer to replay than a
    /// `Reduce`. So if repairs or values need the mark, the jump is made only to close a loop.
    fn tail(&self, rule: RuleId, alternative: &Alternative) -> Option<RuleId> {
        let component = &self.inlining.component;
        last_rule(alternative).filter(|&last| {
            self.audience(alternative) >= Audience::Tree || component[last] == component[rule]
        })
    }

    /// The last item of an alternative of `rule`, if several alternatives share a copy of it.
    fn shared(&self, rule: RuleId, alternative: &Alternative) -> Option<RuleId> {
        last_rule(alternative).filter(|&last| self.inlining.shared.contains(&(rule, last)))
    }

    /// For each rule, the first audience that needs its `Open` and `Close` events.
    ///
    /// Its left corners and its tails have no such events of their own, and use these. So it is the
    /// first audience of any mark in the rule or in those.
    fn nesting_audiences(&self) -> IdVec<RuleId, Audience> {
        let rules = &self.flat.rules;
        let corners_and_tails = |rule: RuleId| {
            let alternatives = rules[rule].alternatives.iter();
            let ends = move |a| [first_rule(a), self.tail(rule, a), self.shared(rule, a)];
            alternatives.flat_map(ends).flatten()
        };
        // A `Tail` event takes effect at the `Close`, so all who need the mark need that too. With
        // a `Reduce`, a reader of repairs needs the nesting only while it is inside a mistake.
        let own = |rule: RuleId| {
            rules[rule].alternatives.iter().map(move |alternative| {
                match self.tail(rule, alternative) {
                    Some(_) => self.audience(alternative),
                    None => self.audience(alternative).max(Audience::Nesting),
                }
            })
        };
        let mut audiences = IdVec::filled(rules.len(), Audience::Never);
        for component in components(rules.len(), rules.ids(), corners_and_tails) {
            let members = || component.iter().copied();
            let inherited = members().flat_map(corners_and_tails).map(|rule| audiences[rule]);
            let first = members().flat_map(own).chain(inherited).min();
            members().for_each(|rule| audiences[rule] = first.unwrap_or(Audience::Never));
        }
        audiences
    }

    fn add_node(&mut self) -> NodeId {
        self.network.automaton.add_node()
    }

    fn add(&mut self, from: NodeId, edge: Edge) {
        self.network.automaton.add(from, edge);
    }

    /// Adds the next procedure, whose entry and exit `body` joins by a use of `rule`.
    fn add_procedure(
        &mut self,
        rule: RuleId,
        body: fn(&mut Self, RuleId, NodeId, NodeId),
    ) -> Result<(), TooLarge> {
        let (entry, exit) = (self.add_node(), self.add_node());
        body(self, rule, entry, exit);
        while let Some(copy) = self.pending.pop() {
            self.fill_copy(copy);
            if self.network.automaton.edges.len() > MOST_NODES {
                return Err(TooLarge);
            }
        }
        let size = self.network.automaton.edges.len() - entry.index();
        self.network.procedures.push(Procedure { rule, entry, size });
        Ok(())
    }

    /// Joins two nodes by a use of `rule`.
    fn call_or_inline(&mut self, rule: RuleId, from: NodeId, to: NodeId) {
        if self.inlining.called[rule] {
            let procedure = self.procedures.intern(Some(rule));
            self.add(from, Edge::new(Step::Call(procedure), to));
        } else {
            self.inline(rule, from, to);
        }
    }

    /// Joins two nodes by a new copy of `rule`.
    fn inline(&mut self, rule: RuleId, from: NodeId, to: NodeId) {
        let end = self.add_node();
        let start = self.copy(rule, end);
        let [open, close] = [Event::Open, Event::Close]
            .map(|event| self.network.events.one(event, self.audiences[rule]));
        self.add(from, Edge::empty(Penalty::NONE, open, start));
        self.add(end, Edge::empty(Penalty::NONE, close, to));
    }

    /// The start of the copy of `rule` that ends in `end`.
    fn copy(&mut self, rule: RuleId, end: NodeId) -> NodeId {
        *self.copies.entry((rule, end)).or_insert_with(|| {
            let start = self.network.automaton.add_node();
            self.pending.push(PendingCopy { rule, start, end });
            start
        })
    }

    /// Adds the alternatives of a copy's rule, and those of its inlined left corners.
    fn fill_copy(&mut self, PendingCopy { rule: goal, start, end }: PendingCopy) {
        let (flat, Inlining { called, left_recursive, .. }) = (self.flat, self.inlining);
        // Other copies may share `end`, so a left-recursive rule must not go on from there.
        let after_goal = if left_recursive[goal] { self.add_node() } else { end };
        if after_goal != end {
            self.add(after_goal, Edge::empty(Penalty::NONE, Events::NONE, end));
        }
        // For the goal and each left corner, the node in which it has just been read.
        let mut after = Map::from_iter([(goal, after_goal)]);
        let mut pending = vec![(goal, after_goal)];
        while let Some((rule, after_rule)) = pending.pop() {
            let mut shared_copies = Map::default();
            for alternative in &flat[rule].alternatives {
                let tail = self.tail(rule, alternative).filter(|&tail| {
                    after_rule == end && (!called[tail] || self.copies.contains_key(&(tail, end)))
                });
                let shared = self.shared(rule, alternative).filter(|_| tail.is_none());
                let mut items = &alternative.items[..];
                if tail.or(shared).is_some() {
                    items = &items[..items.len() - 1];
                }
                let mut node = start;
                if let [Item::Rule(corner), ref rest @ ..] = *items
                    && (corner == goal || !called[corner])
                {
                    items = rest;
                    node = *after.entry(corner).or_insert_with(|| {
                        let after_corner = self.add_node();
                        pending.push((corner, after_corner));
                        after_corner
                    });
                }
                let node = self.add_items(node, items, rule);
                let (event, audience, to) = match (shared, tail) {
                    (Some(last), _) => {
                        let (audience, to) = *shared_copies
                            .entry(last)
                            .or_insert_with(|| self.shared_copy(rule, last, after_rule));
                        (Some(Event::Last(alternative.mark)), audience, to)
                    }
                    (_, Some(last)) => {
                        let audience = self.audience(alternative).min(self.audiences[last]);
                        (Some(Event::Tail(alternative.mark)), audience, self.copy(last, end))
                    }
                    _ => (
                        alternative.mark.map(Event::Reduce),
                        self.audience(alternative),
                        after_rule,
                    ),
                };
                let pool = &mut self.network.events;
                let events = event.map_or(Events::NONE, |event| pool.one(event, audience));
                let penalty = self.penalty(alternative.weight).with_ties(alternative.ties.into());
                self.add(node, Edge::empty(penalty, events, to));
            }
        }
    }

    /// Adds the copy of `last` that alternatives of `rule` share, and that leads to `after_rule`.
    /// Gives the first audience that needs its `Last` and `Close` events, and its start.
    fn shared_copy(
        &mut self,
        rule: RuleId,
        last: RuleId,
        after_rule: NodeId,
    ) -> (Audience, NodeId) {
        let sharing = self.flat[rule].alternatives.iter().filter(|a| last_rule(a) == Some(last));
        let audience = sharing.map(|a| self.audience(a)).fold(self.audiences[last], Ord::min);
        let (end, close) = (self.add_node(), self.network.events.one(Event::Close, audience));
        self.add(end, Edge::empty(Penalty::NONE, close, after_rule));
        (audience, self.copy(last, end))
    }

    /// Adds a path from `node` for `items` of the rule `origin`, and gives its end.
    fn add_items(&mut self, mut node: NodeId, items: &[Item], origin: RuleId) -> NodeId {
        for item in items {
            let (next, alphabet) = (self.add_node(), &self.network.alphabet);
            match *item {
                Item::Symbol(class, label) => {
                    self.add(node, Edge::new(Step::Read(alphabet.of(class), label, origin), next))
                }
                Item::Ahead(class) => {
                    self.add(node, Edge::new(Step::Empty(alphabet.of(class)), next))
                }
                Item::Rule(rule) => self.call_or_inline(rule, node, next),
            }
            node = next;
        }
        node
    }

    fn penalty(&mut self, weight: Weight) -> Penalty {
        *self.penalties.entry(weight).or_insert_with(|| self.flat.algebra.penalty(weight))
    }
}
