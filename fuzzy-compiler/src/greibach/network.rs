//! An automaton for each procedure, with all other rules inlined.
//!
//! One copy of a rule holds its whole family of left corners: a state after each, from which the
//! alternatives that start with it go on. So left recursion is a loop, and alternatives that start
//! with the same rule share it.

use std::ops::Range;

use fuzzy_ir::{Alternative, Audience, Event, Events, Flat, Item, Mark, RuleId, components};
use fuzzy_runtime::{Penalty, Weight};

use super::procedures::{Shapes, first, last};
use super::{MOST_NODES, TooLarge};
use crate::alphabet::{Alphabet, SetId};
use crate::automaton::{Automaton, Closure, Edge, EventPool, NodeId, Reach, Step};
use crate::hash::{Interner, Map};

/// Automata that call each other. The first procedure stands for the start, and is never called.
pub(super) struct Network {
    pub automaton: Automaton,
    pub procedures: Vec<Procedure>,
    pub alphabet: Alphabet,
    pub events: EventPool,
    pub closure: Closure,
    pub bound: Penalty,
    /// What [`landings`](Self::landings) has found.
    landings: Map<NodeId, Vec<(NodeId, Penalty)>>,
}

pub(super) struct Procedure {
    pub rule: RuleId,
    /// Its states. No edge leads to the first, its entry, and none leaves the second, its exit.
    pub nodes: Range<NodeId>,
}

impl Procedure {
    pub fn entry(&self) -> NodeId {
        self.nodes.start
    }

    pub fn exit(&self) -> NodeId {
        self.nodes.start + 1
    }
}

impl Network {
    /// The best ways from `node` along empty edges.
    pub fn reach(&mut self, node: NodeId) -> Result<Vec<Reach>, TooLarge> {
        let ways = self.closure.of(&self.automaton, node, &mut self.alphabet, &mut self.events);
        if self.closure.work > super::MOST_WORK { Err(TooLarge) } else { Ok(ways) }
    }

    /// The states that `node` leads to along empty edges whatever comes next, and at what cost.
    ///
    /// The result is kept, so no more edges may be added there.
    pub fn landings(&mut self, node: NodeId) -> Result<&[(NodeId, Penalty)], TooLarge> {
        if !self.landings.contains_key(&node) {
            let ways = self.reach(node)?.into_iter().filter(|way| way.guard == SetId::ALL);
            let is_target = |way: &Reach| self.automaton.sole_edge(way.node).is_none();
            let landings = ways
                .filter(|way| way.node == node || is_target(way))
                .map(|way| (way.node, way.penalty))
                .collect();
            self.landings.insert(node, landings);
        }
        let landings = &self.landings[&node];
        self.closure.work += landings.len() / 4;
        Ok(landings)
    }
}

struct Builder<'a> {
    flat: &'a Flat,
    marks: &'a [Mark],
    shapes: &'a Shapes,
    network: Network,
    /// For each rule, who needs its `Open` and `Close`.
    needs: Vec<Audience>,
    penalties: Map<Weight, Penalty>,
    /// The rules that are called, by their procedure's number less one.
    callees: Interner<usize>,
    /// The start of the copy of a rule that ends in a state.
    copies: Map<(usize, NodeId), NodeId>,
    /// Copies whose edges are still to be added: rule, start and end.
    pending: Vec<(usize, NodeId, NodeId)>,
}

pub(super) fn build(
    flat: &Flat,
    marks: &[Mark],
    shapes: &Shapes,
    start: RuleId,
    alphabet: Alphabet,
) -> Result<Network, TooLarge> {
    let bound = flat.algebra.bound(0.0);
    let (automaton, events) = (Automaton::default(), EventPool::default());
    let network = Network {
        automaton,
        procedures: Vec::new(),
        alphabet,
        events,
        closure: Closure::new(bound),
        bound,
        landings: Map::default(),
    };
    let mut builder = Builder {
        flat,
        marks,
        shapes,
        network,
        needs: Vec::new(),
        penalties: Map::default(),
        callees: Interner::new(),
        copies: Map::default(),
        pending: Vec::new(),
    };
    builder.needs = builder.family_needs();
    builder.procedure(start.0 as usize, Builder::item)?;
    while let Some(&rule) = builder.callees.values().get(builder.network.procedures.len() - 1) {
        builder.procedure(rule, Builder::inline)?;
    }
    Ok(builder.network)
}

impl Builder<'_> {
    fn need(&self, alternative: &Alternative) -> Audience {
        alternative.mark.map_or(Audience::Never, |mark| self.marks[mark.0 as usize].detail.into())
    }

    /// The last item of an alternative of `rule`, if it is to be a jump.
    ///
    /// A mark that is known only at a jump is dearer to read back, so it must close a loop.
    fn tail(&self, rule: usize, alternative: &Alternative) -> Option<usize> {
        let needed = |&last: &usize| self.shapes.loops[last] == self.shapes.loops[rule];
        last(alternative).filter(|last| self.need(alternative) >= Audience::Tree || needed(last))
    }

    fn family_needs(&self) -> Vec<Audience> {
        let rules = &self.flat.rules;
        let ends = |rule: usize| {
            rules[rule]
                .alternatives
                .iter()
                .flat_map(move |a| [first(a), self.tail(rule, a)])
                .flatten()
        };
        // A mark at a jump needs to know where its rule ended, and no other mark does.
        let own = |rule: usize| {
            rules[rule].alternatives.iter().map(move |alternative| {
                match self.tail(rule, alternative) {
                    Some(_) => self.need(alternative),
                    None => self.need(alternative).max(Audience::Nesting),
                }
            })
        };
        let mut needs = vec![Audience::Never; rules.len()];
        for component in components(rules.len(), 0..rules.len(), ends) {
            let others = component.iter().flat_map(|&rule| ends(rule)).map(|rule| needs[rule]);
            let least = component.iter().flat_map(|&rule| own(rule)).chain(others).min();
            component.iter().for_each(|&rule| needs[rule] = least.unwrap_or(Audience::Never));
        }
        needs
    }

    fn node(&mut self) -> NodeId {
        self.network.automaton.node()
    }

    fn add(&mut self, from: NodeId, edge: Edge) {
        self.network.automaton.add(from, edge);
    }

    fn procedure(
        &mut self,
        rule: usize,
        body: fn(&mut Self, usize, NodeId, NodeId),
    ) -> Result<(), TooLarge> {
        let (entry, exit) = (self.node(), self.node());
        body(self, rule, entry, exit);
        while let Some((rule, start, end)) = self.pending.pop() {
            self.family(rule, start, end);
            if self.network.automaton.edges.len() > MOST_NODES {
                return Err(TooLarge);
            }
        }
        let nodes = entry..self.network.automaton.edges.len() as NodeId;
        self.network.procedures.push(Procedure { rule: RuleId(rule as u32), nodes });
        Ok(())
    }

    /// Joins two states by a use of `rule`.
    fn item(&mut self, rule: usize, from: NodeId, to: NodeId) {
        if self.shapes.called[rule] {
            let procedure = self.callees.intern(rule) + 1;
            self.add(from, Edge::new(Step::Call(procedure), to));
        } else {
            self.inline(rule, from, to);
        }
    }

    /// Joins two states by a new copy of `rule`.
    fn inline(&mut self, rule: usize, from: NodeId, to: NodeId) {
        let end = self.node();
        let start = self.copy(rule, end);
        let [open, close] = [Event::Open, Event::Close]
            .map(|event| self.network.events.one(event, self.needs[rule]));
        self.add(from, Edge::empty(Penalty::NONE, open, start));
        self.add(end, Edge::empty(Penalty::NONE, close, to));
    }

    /// The start of the copy of `rule` that ends in `end`.
    fn copy(&mut self, rule: usize, end: NodeId) -> NodeId {
        *self.copies.entry((rule, end)).or_insert_with(|| {
            let start = self.network.automaton.node();
            self.pending.push((rule, start, end));
            start
        })
    }

    /// Adds the alternatives of `goal` and of its left corners.
    fn family(&mut self, goal: usize, start: NodeId, end: NodeId) {
        let (flat, shapes) = (self.flat, self.shapes);
        let done = if shapes.left_recursive[goal] { self.node() } else { end };
        if done != end {
            self.add(done, Edge::empty(Penalty::NONE, Events::NONE, end));
        }
        let mut after = Map::from_iter([(goal, done)]);
        let mut members = vec![(goal, done)];
        while let Some((member, done)) = members.pop() {
            for alternative in &flat.rules[member].alternatives {
                let jumps =
                    |rule: &usize| !shapes.called[*rule] || self.copies.contains_key(&(*rule, end));
                let tail = self.tail(member, alternative).filter(|_| done == end).filter(jumps);
                let mut items =
                    &alternative.items[..alternative.items.len() - usize::from(tail.is_some())];
                let mut node = start;
                if let Some(corner) = first(alternative)
                    .filter(|&rule| !items.is_empty() && (rule == goal || !shapes.called[rule]))
                {
                    items = &items[1..];
                    node = *after.entry(corner).or_insert_with(|| {
                        members.push((corner, self.node()));
                        members[members.len() - 1].1
                    });
                }
                let node = self.sequence(node, items, RuleId(member as u32));
                self.finish(node, alternative, tail, done);
            }
        }
    }

    /// Adds a path for `items` of `origin` from `node`, and gives its end.
    fn sequence(&mut self, mut node: NodeId, items: &[Item], origin: RuleId) -> NodeId {
        for item in items {
            let (next, alphabet) = (self.node(), &self.network.alphabet);
            match *item {
                Item::Symbol(class, label) => {
                    self.add(node, Edge::new(Step::Read(alphabet.of(class), label, origin), next))
                }
                Item::Ahead(class) => {
                    self.add(node, Edge::new(Step::Empty(alphabet.of(class)), next))
                }
                Item::Rule(rule) => self.item(rule.0 as usize, node, next),
            }
            node = next;
        }
        node
    }

    /// Adds the edge that pays for `alternative`, and leads to `done` or into its `tail`.
    fn finish(
        &mut self,
        node: NodeId,
        alternative: &Alternative,
        tail: Option<usize>,
        done: NodeId,
    ) {
        let (algebra, weight, need) =
            (self.flat.algebra, alternative.weight, self.need(alternative));
        let penalty = *self.penalties.entry(weight).or_insert_with(|| algebra.penalty(weight));
        let pool = &mut self.network.events;
        let (events, to) = match (tail, alternative.mark) {
            (Some(rule), mark) => {
                (pool.one(Event::Tail(mark), need.min(self.needs[rule])), self.copy(rule, done))
            }
            (None, Some(mark)) => (pool.one(Event::Reduce(mark), need), done),
            (None, None) => (Events::NONE, done),
        };
        self.add(node, Edge::empty(penalty, events, to));
    }
}
