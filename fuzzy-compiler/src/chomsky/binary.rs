//! The grammar with its right-hand sides cut into pairs, and what look-ahead can tell apart in it.

use fuzzy_ir::{Class, ClassId, Flat, Item, MarkId, RuleId};
use fuzzy_runtime::{END, Penalty};

use super::Budget;
use crate::hash::{Interner, Map};

/// A set of kinds, or of look-aheads, by their numbers.
pub(super) type Mask = u128;

/// The numbers in `mask`, from the lowest.
pub(super) fn members(mask: Mask) -> impl Iterator<Item = usize> {
    let rest = |&mask: &Mask| Some(mask & (mask - 1)).filter(|&rest| rest != 0);
    std::iter::successors((mask != 0).then_some(mask), rest).map(|m| m.trailing_zeros() as usize)
}

/// A rule, a terminal, or the tail of a right-hand side. Equal tails are one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Empty,
    Symbol(ClassId),
    Ahead(ClassId),
    Rule(RuleId),
    Pair(u32, u32),
}

/// An alternative of a [`Node::Rule`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Arm {
    pub penalty: Penalty,
    pub mark: Option<MarkId>,
    pub body: u32,
}

/// The symbols, [`END`] among them, that no look-ahead tells apart.
#[derive(Clone, Debug)]
pub(super) struct Kind {
    pub class: Class,
    /// The look-aheads that hold before them.
    pub holds: Mask,
}

/// What can be said of a node without an input. Each part may claim too much.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Facts {
    /// Whether it derives the empty string.
    pub nullable: bool,
    /// The kinds that its other texts start with.
    pub first: Mask,
    /// The look-aheads that may test the symbol after its text.
    pub tests: Mask,
}

/// Node 0 is the start.
pub(super) struct Binary<'a> {
    pub flat: &'a Flat,
    pub nodes: Vec<Node>,
    /// By node, like the next three.
    pub arms: Vec<Vec<Arm>>,
    pub origins: Vec<RuleId>,
    /// The pairs that have the node as a half, and the rules that have it as an arm, with its index.
    pub users: Vec<Vec<(u32, usize)>>,
    pub facts: Vec<Facts>,
    pub kinds: Vec<Kind>,
}

impl<'a> Binary<'a> {
    pub fn new(flat: &'a Flat, start: RuleId, budget: &mut Budget) -> Option<Self> {
        let mut nodes = Interner::new();
        nodes.intern(Node::Rule(start));
        let (mut arms, mut origins, mut penalties) = (Vec::new(), vec![start], Map::default());
        while let Some(&node) = nodes.values().get(arms.len()) {
            let mut own = Vec::new();
            if let Node::Rule(rule) = node {
                for alternative in &flat[rule].alternatives {
                    budget.spend(1 + alternative.items.len())?;
                    let penalty = *(penalties.entry(alternative.weight))
                        .or_insert_with_key(|&weight| flat.algebra.penalty(weight));
                    let body = sequence(&mut nodes, &alternative.items);
                    own.push(Arm { penalty, mark: alternative.mark, body });
                }
                origins[arms.len()] = rule;
                origins.resize(nodes.values().len(), rule);
            }
            arms.push(own);
        }
        let nodes = nodes.into_values();
        let (users, facts) = (users(&nodes, &arms), vec![Facts::default(); nodes.len()]);
        let mut binary = Self { flat, nodes, arms, origins, users, facts, kinds: Vec::new() };
        binary.find_kinds()?;
        binary.find_facts(budget)?;
        Some(binary)
    }

    /// The first kind that `node` cannot tell from `kind` when it follows its text.
    pub fn like(&self, node: u32, kind: usize) -> usize {
        let (tests, holds) = (self.facts[node as usize].tests, self.kinds[kind].holds);
        self.kinds.iter().position(|other| (other.holds ^ holds) & tests == 0).unwrap_or(kind)
    }

    /// `kinds` in the groups that `node` can tell apart after its text, each with its
    /// [`like`](Self::like).
    pub fn groups(&self, node: u32, kinds: Mask) -> Vec<(usize, Mask)> {
        let mut groups: Vec<(usize, Mask)> = Vec::new();
        for kind in members(kinds) {
            let like = self.like(node, kind);
            match groups.iter_mut().find(|group| group.0 == like) {
                Some(group) => group.1 |= 1 << kind,
                None => groups.push((like, 1 << kind)),
            }
        }
        groups
    }

    /// Numbers the look-aheads and the kinds, if they fit a [`Mask`].
    fn find_kinds(&mut self) -> Option<()> {
        self.kinds = vec![Kind { class: Class::new([(0, END)]), holds: 0 }];
        let mut count = 0;
        for (node, facts) in self.nodes.iter().zip(&mut self.facts) {
            let &Node::Ahead(class) = node else { continue };
            let (class, bit) = (&self.flat[class], Mask::checked_shl(1, count)?);
            count += 1;
            *facts = Facts { nullable: true, first: 0, tests: bit };
            let halves = |kind: &Kind| {
                let inside = Kind { class: kind.class.and(class), holds: kind.holds | bit };
                [Kind { class: kind.class.minus(class), holds: kind.holds }, inside]
            };
            let halves = self.kinds.iter().flat_map(halves);
            self.kinds = halves.filter(|kind| !kind.class.ranges().is_empty()).collect();
            (self.kinds.len() <= Mask::BITS as usize).then_some(())?;
        }
        Some(())
    }

    fn find_facts(&mut self, budget: &mut Budget) -> Option<()> {
        let mut changed = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            match *node {
                Node::Empty => self.facts[index].nullable = true,
                Node::Symbol(class) => {
                    let meets =
                        |kind: &Kind| !self.flat[class].and(&kind.class).ranges().is_empty();
                    let kinds = self.kinds.iter().enumerate().filter(|(_, kind)| meets(kind));
                    self.facts[index].first = kinds.map(|(number, _)| 1 << number).sum();
                }
                Node::Ahead(_) => {}
                Node::Rule(_) | Node::Pair(..) => continue,
            }
            changed.push(index);
        }
        while let Some(node) = changed.pop() {
            budget.spend(self.users[node].len() / 4)?;
            for &(user, _) in &self.users[node] {
                let (old, part) = (self.facts[user as usize], self.facts[node]);
                let new = match self.nodes[user as usize] {
                    Node::Pair(x, y) => self.facts[x as usize].then(self.facts[y as usize]),
                    _ => old.or(part),
                };
                if new != old {
                    self.facts[user as usize] = new;
                    changed.push(user as usize);
                }
            }
        }
        Some(())
    }
}

impl Facts {
    fn or(self, other: Self) -> Self {
        let nullable = self.nullable || other.nullable;
        Self { nullable, first: self.first | other.first, tests: self.tests | other.tests }
    }

    fn then(self, next: Self) -> Self {
        Self {
            nullable: self.nullable && next.nullable,
            first: self.first | if self.nullable { next.first } else { 0 },
            tests: next.tests | if next.nullable { self.tests } else { 0 },
        }
    }
}

fn sequence(nodes: &mut Interner<Node>, items: &[Item]) -> u32 {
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

fn users(nodes: &[Node], arms: &[Vec<Arm>]) -> Vec<Vec<(u32, usize)>> {
    let mut users = vec![Vec::new(); nodes.len()];
    for ((user, node), arms) in (0..).zip(nodes).zip(arms) {
        if let Node::Pair(x, y) = *node {
            users[x as usize].push((user, 0));
            users[y as usize].push((user, 1));
        }
        for (index, arm) in arms.iter().enumerate() {
            users[arm.body as usize].push((user, index));
        }
    }
    users
}
