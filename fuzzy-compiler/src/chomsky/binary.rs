//! Binarization, the first step towards Chomsky normal form: cuts right-hand sides into pairs.
//!
//! `A = x y z` becomes `A = (x (y z))`. This module also splits the alphabet into kinds, which are
//! the equivalence classes of the grammar's look-aheads, and computes nullable and FIRST for each
//! node as a least fixed point.

use fuzzy_ir::{Class, ClassId, Flat, Item, MarkId, RuleId};
use fuzzy_runtime::{END, IdVec, Penalty, id};

use crate::budget::Budget;
use crate::hash::{Interner, Map};

id! {
    /// An index into [`Binary::nodes`].
    pub(super) struct NodeId;
    /// An index into [`Binary::kinds`].
    pub(super) struct KindId;
}

impl NodeId {
    /// The node of the start rule.
    pub const START: Self = Self(0);
}

/// A bit set of kinds, or of look-aheads.
pub(super) type Mask = u128;

/// The kinds in `mask`, in ascending order.
pub(super) fn kinds_in(mask: Mask) -> impl Iterator<Item = KindId> {
    let rest = |&mask: &Mask| Some(mask & (mask - 1)).filter(|&rest| rest != 0);
    std::iter::successors((mask != 0).then_some(mask), rest).map(|m| KindId(m.trailing_zeros()))
}

/// A rule, a terminal, or the tail of a right-hand side. Equal tails are one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Empty,
    Symbol(ClassId),
    Ahead(ClassId),
    Rule(RuleId),
    Pair(NodeId, NodeId),
}

/// An alternative of a [`Node::Rule`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Production {
    pub penalty: Penalty,
    pub mark: Option<MarkId>,
    pub body: NodeId,
}

/// A place where a node occurs in another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence {
    /// The pair or the rule that uses the node.
    pub user: NodeId,
    /// Which half of the pair, or which production of the rule, the node is.
    pub position: usize,
}

/// A largest set of symbols that no look-ahead tells apart. [`END`] counts as a symbol.
#[derive(Clone, Debug)]
pub(super) struct Kind {
    pub class: Class,
    /// The look-aheads that hold before these symbols.
    pub holds: Mask,
}

/// The results of the static analysis of a node. Each is an over-approximation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Facts {
    /// Whether the node derives the empty string.
    pub nullable: bool,
    /// The kinds that its non-empty texts start with.
    pub first: Mask,
    /// The look-aheads that may test the symbol after its text.
    pub tests: Mask,
}

/// A binarized grammar.
pub(super) struct Binary<'a> {
    pub flat: &'a Flat,
    pub nodes: IdVec<NodeId, Node>,
    /// The alternatives of each node, of which only a rule has any.
    pub productions: IdVec<NodeId, Vec<Production>>,
    /// The flat rule that each node is, or in which it was first seen.
    pub origins: IdVec<NodeId, RuleId>,
    pub occurrences: IdVec<NodeId, Vec<Occurrence>>,
    pub facts: IdVec<NodeId, Facts>,
    pub kinds: IdVec<KindId, Kind>,
}

impl<'a> Binary<'a> {
    /// Binarizes the rules that `start` reaches, unless they are past the budget or a [`Mask`].
    pub fn new(flat: &'a Flat, start: RuleId, budget: &mut Budget) -> Option<Self> {
        let mut nodes = Interner::default();
        nodes.intern(Node::Rule(start));
        let mut productions = IdVec::<NodeId, _>::new();
        let mut origins = IdVec::<NodeId, _>::filled(1, start);
        let mut penalties = Map::default();
        while let Some(&node) = nodes.values().get(productions.len()) {
            let mut own = Vec::new();
            if let Node::Rule(rule) = node {
                for alternative in &flat[rule].alternatives {
                    budget.spend(1 + alternative.items.len())?;
                    let penalty = *(penalties.entry(alternative.weight))
                        .or_insert_with_key(|&weight| flat.algebra.penalty(weight));
                    let penalty = penalty.with_ties(alternative.ties.into());
                    let body = sequence(&mut nodes, &alternative.items);
                    own.push(Production { penalty, mark: alternative.mark, body });
                }
                origins[productions.next_id()] = rule;
                origins.as_mut_vec().resize(nodes.values().len(), rule);
            }
            productions.push(own);
        }
        let nodes = IdVec::from(nodes.into_values());
        let occurrences = occurrences(&nodes, &productions);
        let facts = IdVec::filled(nodes.len(), Facts::default());
        let mut binary =
            Self { flat, nodes, productions, origins, occurrences, facts, kinds: IdVec::new() };
        binary.find_kinds()?;
        binary.find_facts(budget)?;
        Some(binary)
    }

    /// The first kind that the look-aheads at the end of `node` cannot tell from `kind`.
    pub fn representative(&self, node: NodeId, kind: KindId) -> KindId {
        let (tests, holds) = (self.facts[node].tests, self.kinds[kind].holds);
        let first = self.kinds.iter().position(|other| (other.holds ^ holds) & tests == 0);
        first.map_or(kind, KindId::new)
    }

    /// Splits `kinds` into the groups that have the same [`representative`](Self::representative)
    /// after `node`, and gives each group with that representative.
    pub fn groups(&self, node: NodeId, kinds: Mask) -> Vec<(KindId, Mask)> {
        let mut groups: Vec<(KindId, Mask)> = Vec::new();
        for kind in kinds_in(kinds) {
            let representative = self.representative(node, kind);
            match groups.iter_mut().find(|(known, _)| *known == representative) {
                Some((_, group)) => *group |= 1 << kind.index(),
                None => groups.push((representative, 1 << kind.index())),
            }
        }
        groups
    }

    /// Gives each look-ahead a bit and finds the kinds, unless either do not fit a [`Mask`].
    fn find_kinds(&mut self) -> Option<()> {
        const BITS: usize = Mask::BITS as usize;
        let mut classes = Vec::new();
        for (node, facts) in self.nodes.iter().zip(&mut self.facts) {
            let &Node::Ahead(class) = node else { continue };
            if classes.len() == BITS {
                return None;
            }
            *facts = Facts { nullable: true, first: 0, tests: 1 << classes.len() };
            classes.push(&self.flat[class]);
        }
        // The class of all symbols comes last, and makes a kind of those that no look-ahead holds.
        let (count, everything) = (classes.len(), Class::new([(0, END)]));
        let parts = Class::partition(classes.into_iter().chain([&everything]));
        let kind = |(class, holders): (Class, Vec<usize>)| {
            let look_aheads = holders.into_iter().filter(|&holder| holder < count);
            Kind { class, holds: look_aheads.map(|bit| 1 << bit).sum() }
        };
        self.kinds = parts.into_iter().map(kind).collect();
        // The order of the kinds becomes the order of the rules, and so decides ties. They are
        // sorted by the first look-ahead, then by the second, and so on.
        self.kinds.sort_unstable_by_key(|kind| kind.holds.reverse_bits());
        (self.kinds.len() <= BITS).then_some(())
    }

    /// Propagates the facts of the terminals upwards until nothing changes.
    fn find_facts(&mut self, budget: &mut Budget) -> Option<()> {
        let mut changed = Vec::new();
        for (id, node) in self.nodes.entries() {
            match *node {
                Node::Empty => self.facts[id].nullable = true,
                Node::Symbol(class) => {
                    let meets =
                        |kind: &Kind| !self.flat[class].and(&kind.class).ranges().is_empty();
                    let kinds = self.kinds.iter().enumerate().filter(|(_, kind)| meets(kind));
                    self.facts[id].first = kinds.map(|(bit, _)| 1 << bit).sum();
                }
                Node::Ahead(_) => {}
                Node::Rule(_) | Node::Pair(..) => continue,
            }
            changed.push(id);
        }
        while let Some(node) = changed.pop() {
            budget.spend(self.occurrences[node].len() / 4)?;
            for &Occurrence { user, .. } in &self.occurrences[node] {
                let old = self.facts[user];
                let new = match self.nodes[user] {
                    Node::Pair(x, y) => self.facts[x].then(self.facts[y]),
                    _ => old.or(self.facts[node]),
                };
                if new != old {
                    self.facts[user] = new;
                    changed.push(user);
                }
            }
        }
        Some(())
    }
}

impl Facts {
    /// The facts of a choice between two nodes.
    fn or(self, other: Self) -> Self {
        let nullable = self.nullable || other.nullable;
        Self { nullable, first: self.first | other.first, tests: self.tests | other.tests }
    }

    /// The facts of a sequence of two nodes.
    fn then(self, next: Self) -> Self {
        Self {
            nullable: self.nullable && next.nullable,
            first: self.first | if self.nullable { next.first } else { 0 },
            tests: next.tests | if next.nullable { self.tests } else { 0 },
        }
    }
}

/// The node for a right-hand side, whose pairs nest to the right.
fn sequence(nodes: &mut Interner<Node, NodeId>, items: &[Item]) -> NodeId {
    let mut tail = None;
    for item in items.iter().rev() {
        let head = nodes.intern(match *item {
            Item::Symbol(class, _) => Node::Symbol(class),
            Item::Ahead(class) => Node::Ahead(class),
            Item::Rule(rule) => Node::Rule(rule),
        });
        tail = Some(tail.map_or(head, |tail| nodes.intern(Node::Pair(head, tail))));
    }
    tail.unwrap_or_else(|| nodes.intern(Node::Empty))
}

fn occurrences(
    nodes: &IdVec<NodeId, Node>,
    productions: &IdVec<NodeId, Vec<Production>>,
) -> IdVec<NodeId, Vec<Occurrence>> {
    let mut found = IdVec::filled(nodes.len(), Vec::new());
    for (user, node) in nodes.entries() {
        if let Node::Pair(x, y) = *node {
            found[x].push(Occurrence { user, position: 0 });
            found[y].push(Occurrence { user, position: 1 });
        }
        for (position, production) in productions[user].iter().enumerate() {
            found[production.body].push(Occurrence { user, position });
        }
    }
    found
}
