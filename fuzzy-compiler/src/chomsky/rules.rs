//! The rules of the form: each nonterminal takes over the pairs and terminals that it reaches by
//! unit steps, where a pair with an empty half is such a step too.

use fuzzy_ir::{
    Branch, ChomskyForm, Class, ClassId, Leaf, MarkId, NonterminalId, components, productive,
};
use fuzzy_runtime::{END, Penalty};

use super::binary::{Binary, Mask, Node, members};
use super::empty::Empties;
use super::frontier::Frontier;
use super::{Budget, Chomsky};
use crate::hash::Interner;

/// A unit step, which leads to a node that derives the same text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub previous: Option<u32>,
    pub event: Event,
}

/// What a step leaves in a derivation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    /// A marked alternative around the text.
    Around(MarkId),
    /// A derivation of the empty string before the text.
    Before(u32),
    /// One after it.
    After(u32),
}

/// The texts of a node that are not empty, start with one of the kinds `first`, and may stand
/// before the kind `follow`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Goal {
    node: u32,
    first: Mask,
    follow: usize,
}

struct Builder<'a> {
    binary: &'a Binary<'a>,
    empties: Empties,
    bound: Penalty,
    goals: Interner<Goal>,
    classes: Interner<Class>,
    steps: Vec<Step>,
    leaves: Vec<(Leaf, Option<u32>)>,
    branches: Vec<(Branch, Option<u32>)>,
}

/// The goals that one nonterminal has reached, each with the step before it and its own event.
type Reached = Frontier<Goal, (Option<u32>, Option<Event>)>;

pub(super) fn build(binary: &Binary<'_>, empties: Empties, budget: &mut Budget) -> Option<Chomsky> {
    let end = binary.kinds.iter().position(|kind| kind.class.contains(END))?;
    let mut builder = Builder {
        binary,
        empties,
        bound: binary.flat.algebra.bound(0.0),
        goals: Interner::new(),
        classes: Interner::new(),
        steps: Vec::new(),
        leaves: Vec::new(),
        branches: Vec::new(),
    };
    builder.goals.intern(builder.goal(0, Mask::MAX, end));
    let mut head = 0;
    while (head as usize) < builder.goals.values().len() {
        builder.close(NonterminalId(head), budget)?;
        head += 1;
    }
    Some(builder.finish(end))
}

impl Builder<'_> {
    /// The goal in its one spelling, so that a node is copied only where look-ahead matters.
    fn goal(&self, node: u32, first: Mask, follow: usize) -> Goal {
        let first = first & self.binary.facts[node as usize].first;
        Goal { node, first, follow: self.binary.like(node, follow) }
    }

    /// Makes the rules of `head`.
    fn close(&mut self, head: NonterminalId, budget: &mut Budget) -> Option<()> {
        let mut reached = Reached::new(self.bound);
        reached.push(self.goals[head.0], Penalty::NONE, (None, None));
        while let Some((goal, penalty, (mut trail, event))) = reached.pop() {
            if goal.first == 0 {
                continue;
            }
            if let Some(event) = event {
                self.steps.push(Step { previous: trail, event });
                trail = Some(self.steps.len() as u32 - 1);
            }
            let (arms, rules) = (&self.binary.arms[goal.node as usize], self.branches.len());
            for arm in arms {
                let body = self.goal(arm.body, goal.first, goal.follow);
                reached.push(body, penalty.and(arm.penalty), (trail, arm.mark.map(Event::Around)));
            }
            match self.binary.nodes[goal.node as usize] {
                Node::Symbol(class) => {
                    let class = self.narrow(class, goal.first);
                    self.leaves.push((Leaf { head, class, penalty }, trail));
                }
                Node::Pair(x, y) => {
                    // Grouping the kinds takes their square.
                    budget.spend(self.binary.kinds.len().pow(2) / 256)?;
                    self.halves(goal, x, y, |left, right| {
                        (Branch { head, left, right, penalty }, trail)
                    });
                    self.skip_halves(goal, x, y, |goal, empty, event| {
                        reached.push(goal, penalty.and(empty), (trail, Some(event)));
                    });
                }
                Node::Empty | Node::Ahead(_) | Node::Rule(_) => {}
            }
            budget.spend(1 + arms.len() + self.branches.len() - rules)?;
        }
        Some(())
    }

    /// The members of `class` that are of the kinds `first`.
    fn narrow(&mut self, class: ClassId, first: Mask) -> ClassId {
        let kinds = members(first).flat_map(|kind| self.binary.kinds[kind].class.ranges());
        ClassId(self.classes.intern(self.binary.flat[class].and(&Class::new(kinds.copied()))))
    }

    /// Adds the branches for the pair `x y` in which both halves have text.
    fn halves(
        &mut self,
        goal: Goal,
        x: u32,
        y: u32,
        rule: impl Fn(NonterminalId, NonterminalId) -> (Branch, Option<u32>),
    ) {
        for (between, kinds) in self.binary.groups(x, self.binary.facts[y as usize].first) {
            let (left, right) =
                (self.goal(x, goal.first, between), self.goal(y, kinds, goal.follow));
            if left.first != 0 {
                self.branches.push(rule(
                    NonterminalId(self.goals.intern(left)),
                    NonterminalId(self.goals.intern(right)),
                ));
            }
        }
    }

    /// Visits the steps from the pair `x y` to one half, with the other empty.
    fn skip_halves(&self, goal: Goal, x: u32, y: u32, mut visit: impl FnMut(Goal, Penalty, Event)) {
        for &(penalty, empty) in self.empties.of(y, goal.follow) {
            visit(self.goal(x, goal.first, goal.follow), penalty, Event::After(empty));
        }
        if self.binary.facts[x as usize].nullable {
            for (next, kinds) in self.binary.groups(x, goal.first) {
                for &(penalty, empty) in self.empties.of(x, next) {
                    visit(self.goal(y, kinds, goal.follow), penalty, Event::Before(empty));
                }
            }
        }
    }

    /// Drops the branches with a half that derives nothing.
    fn drop_barren(&mut self) {
        let leaves = self.leaves.iter().map(|(leaf, _)| (leaf.head, [None; 2]));
        let branches = self.branches.iter().map(|(b, _)| (b.head, [Some(b.left), Some(b.right)]));
        let rules = leaves.chain(branches).map(|(head, body)| (head, body.into_iter().flatten()));
        let derives = productive(self.goals.values().len(), rules);
        self.branches.retain(|(rule, _)| derives[rule.left.index()] && derives[rule.right.index()]);
    }

    /// Keeps the useful nonterminals, and numbers them anew.
    fn finish(mut self, end: usize) -> Chomsky {
        self.drop_barren();
        let mut halves = vec![Vec::new(); self.goals.values().len()];
        for (rule, _) in &self.branches {
            halves[rule.head.index()].extend([rule.left.index(), rule.right.index()]);
        }
        let mut kept = components(halves.len(), [0], |head| halves[head].iter().copied()).concat();
        kept.sort_unstable();
        let number =
            |old: NonterminalId| kept.binary_search(&old.index()).ok().map(NonterminalId::new);
        let leaf =
            |&(leaf, trail): &(Leaf, _)| Some((Leaf { head: number(leaf.head)?, ..leaf }, trail));
        let branch = |&(rule, trail): &(Branch, _)| {
            let [head, left, right] = [number(rule.head)?, number(rule.left)?, number(rule.right)?];
            Some((Branch { head, left, right, ..rule }, trail))
        };
        let (leaves, leaf_trails) = self.leaves.iter().filter_map(leaf).unzip();
        let (branches, branch_trails) = self.branches.iter().filter_map(branch).unzip();
        let origin = |&old: &usize| {
            let node = self.goals[old as u32].node as usize;
            (self.binary.origins[node], matches!(self.binary.nodes[node], Node::Rule(_)))
        };
        let (penalty, empty) = self.empties.of(0, end).last().copied().unzip();
        Chomsky {
            origins: kept.iter().map(origin).collect(),
            form: ChomskyForm {
                algebra: self.binary.flat.algebra,
                nonterminals: kept.len(),
                empty: penalty,
                leaves,
                branches,
                classes: self.classes.into_values().into(),
            },
            leaf_trails,
            branch_trails,
            steps: self.steps,
            empties: self.empties.derivations,
            empty,
        }
    }
}
