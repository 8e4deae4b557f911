//! Removes the unit rules, and so makes the rules of the normal form.
//!
//! A unit step leads from a node to one that derives the same text: from a rule to the body of an
//! alternative, or from a pair to one half when the other half is empty. Each nonterminal takes
//! over the pairs and terminals that it reaches by such steps, with the best penalties, which
//! Dijkstra's algorithm finds. So `A = B @ 0.5` and `B = C D` give `A = C D @ 0.5`.

use fuzzy_ir::{
    Branch, ChomskyForm, Class, ClassId, Leaf, MarkId, NonterminalId, components, productive,
};
use fuzzy_runtime::{END, IdVec, Penalty, id};

use super::binary::{Binary, KindId, Mask, Node, NodeId, kinds_in};
use super::empty::{Empties, EmptyId};
use super::pareto::ParetoQueue;
use super::{Chomsky, Origin};
use crate::budget::Budget;
use crate::hash::Interner;

id! {
    /// An index into [`Chomsky::steps`].
    pub(super) struct UnitStepId;
}

/// A unit step that leaves a trace in a derivation. The steps of a chain form a linked list.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnitStep {
    pub previous: Option<UnitStepId>,
    pub effect: Effect,
}

/// What a unit step adds to a derivation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Effect {
    /// A marked alternative around the text.
    Around(MarkId),
    /// A derivation of the empty string before the text.
    Before(EmptyId),
    /// A derivation of the empty string after the text.
    After(EmptyId),
}

/// What a nonterminal derives: the texts of `node` that are not empty, start with one of the kinds
/// in `first`, and may stand before the kind `follow`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Goal {
    node: NodeId,
    first: Mask,
    follow: KindId,
}

/// Builds the rules of the form. Each rule comes with the last step of its chain of unit steps.
struct ChomskyBuilder<'a> {
    binary: &'a Binary<'a>,
    empties: Empties,
    bound: Penalty,
    goals: Interner<Goal, NonterminalId>,
    classes: Interner<Class, ClassId>,
    steps: IdVec<UnitStepId, UnitStep>,
    leaves: Vec<(Leaf, Option<UnitStepId>)>,
    branches: Vec<(Branch, Option<UnitStepId>)>,
}

/// The goals that one nonterminal reaches. Each comes with the chain before the last step to it,
/// and the effect of that step.
type Reached = ParetoQueue<Goal, (Option<UnitStepId>, Option<Effect>)>;

pub(super) fn build(binary: &Binary<'_>, empties: Empties, budget: &mut Budget) -> Option<Chomsky> {
    let end = binary.kinds.ids().find(|&kind| binary.kinds[kind].class.contains(END))?;
    let mut builder = ChomskyBuilder {
        binary,
        empties,
        bound: binary.flat.algebra.bound(0.0),
        goals: Interner::default(),
        classes: Interner::default(),
        steps: IdVec::new(),
        leaves: Vec::new(),
        branches: Vec::new(),
    };
    builder.goals.intern(builder.goal(NodeId::START, Mask::MAX, end));
    let mut done = 0;
    while done < builder.goals.values().len() {
        builder.add_rules(NonterminalId::new(done), budget)?;
        done += 1;
    }
    Some(builder.finish(end))
}

impl ChomskyBuilder<'_> {
    /// The goal in canonical form, so that a node is copied only where look-ahead matters.
    fn goal(&self, node: NodeId, first: Mask, follow: KindId) -> Goal {
        let first = first & self.binary.facts[node].first;
        Goal { node, first, follow: self.binary.representative(node, follow) }
    }

    /// Makes the rules of `head` from its unit closure.
    fn add_rules(&mut self, head: NonterminalId, budget: &mut Budget) -> Option<()> {
        let mut reached = Reached::new(self.bound);
        reached.push(self.goals[head], Penalty::NONE, (None, None));
        while let Some((goal, penalty, (mut chain, effect))) = reached.pop() {
            if goal.first == 0 {
                continue;
            }
            if let Some(effect) = effect {
                chain = Some(self.steps.push(UnitStep { previous: chain, effect }));
            }
            let productions = &self.binary.productions[goal.node];
            let branches_before = self.branches.len();
            for production in productions {
                let body = self.goal(production.body, goal.first, goal.follow);
                let effect = production.mark.map(Effect::Around);
                reached.push(body, penalty.and(production.penalty), (chain, effect));
            }
            match self.binary.nodes[goal.node] {
                Node::Symbol(class) => {
                    let class = self.restrict(class, goal.first);
                    self.leaves.push((Leaf { head, class, penalty }, chain));
                }
                Node::Pair(x, y) => {
                    // Grouping the kinds takes time that is quadratic in their number.
                    budget.spend(self.binary.kinds.len().pow(2) / 256)?;
                    self.add_branches(goal, x, y, |left, right| {
                        (Branch { head, left, right, penalty }, chain)
                    });
                    self.skip_halves(goal, x, y, |goal, empty, effect| {
                        reached.push(goal, penalty.and(empty), (chain, Some(effect)));
                    });
                }
                Node::Empty | Node::Ahead(_) | Node::Rule(_) => {}
            }
            budget.spend(1 + productions.len() + self.branches.len() - branches_before)?;
        }
        Some(())
    }

    /// The members of `class` that belong to the kinds in `first`.
    fn restrict(&mut self, class: ClassId, first: Mask) -> ClassId {
        let kinds = kinds_in(first).flat_map(|kind| self.binary.kinds[kind].class.ranges());
        self.classes.intern(self.binary.flat[class].and(&Class::new(kinds.copied())))
    }

    /// Adds the branches for the pair `x y` in which neither half is empty.
    fn add_branches(
        &mut self,
        goal: Goal,
        x: NodeId,
        y: NodeId,
        rule: impl Fn(NonterminalId, NonterminalId) -> (Branch, Option<UnitStepId>),
    ) {
        for (between, kinds) in self.binary.groups(x, self.binary.facts[y].first) {
            let left = self.goal(x, goal.first, between);
            let right = self.goal(y, kinds, goal.follow);
            if left.first != 0 {
                self.branches.push(rule(self.goals.intern(left), self.goals.intern(right)));
            }
        }
    }

    /// Visits the unit steps from the pair `x y` to one half, in which the other half is empty.
    fn skip_halves(
        &self,
        goal: Goal,
        x: NodeId,
        y: NodeId,
        mut visit: impl FnMut(Goal, Penalty, Effect),
    ) {
        for &(penalty, empty) in self.empties.of(y, goal.follow) {
            visit(self.goal(x, goal.first, goal.follow), penalty, Effect::After(empty));
        }
        if self.binary.facts[x].nullable {
            for (next, kinds) in self.binary.groups(x, goal.first) {
                for &(penalty, empty) in self.empties.of(x, next) {
                    visit(self.goal(y, kinds, goal.follow), penalty, Effect::Before(empty));
                }
            }
        }
    }

    /// Drops the branches with a half that derives nothing.
    fn drop_unproductive(&mut self) {
        let leaves = self.leaves.iter().map(|(leaf, _)| (leaf.head, [None; 2]));
        let branches = self.branches.iter().map(|(b, _)| (b.head, [Some(b.left), Some(b.right)]));
        let rules = leaves.chain(branches).map(|(head, body)| (head, body.into_iter().flatten()));
        let derives = IdVec::<NonterminalId, _>::from(productive(self.goals.values().len(), rules));
        self.branches.retain(|(rule, _)| derives[rule.left] && derives[rule.right]);
    }

    /// The nonterminals that the start reaches, in ascending order.
    fn reachable(&self) -> Vec<NonterminalId> {
        let mut halves = IdVec::filled(self.goals.values().len(), Vec::new());
        for (rule, _) in &self.branches {
            halves[rule.head].extend([rule.left, rule.right]);
        }
        let successors = |head: NonterminalId| halves[head].iter().copied();
        let mut reached = components(halves.len(), [NonterminalId::START], successors).concat();
        reached.sort_unstable();
        reached
    }

    /// Keeps the useful nonterminals and renumbers them. `end` is the kind of the end of the input.
    fn finish(mut self, end: KindId) -> Chomsky {
        self.drop_unproductive();
        let kept = self.reachable();
        let number = |old: NonterminalId| kept.binary_search(&old).ok().map(NonterminalId::new);
        let leaf =
            |&(leaf, chain): &(Leaf, _)| Some((Leaf { head: number(leaf.head)?, ..leaf }, chain));
        let branch = |&(rule, chain): &(Branch, _)| {
            let [head, left, right] = [number(rule.head)?, number(rule.left)?, number(rule.right)?];
            Some((Branch { head, left, right, ..rule }, chain))
        };
        let (leaves, leaf_chains) = self.leaves.iter().filter_map(leaf).unzip();
        let (branches, branch_chains) = self.branches.iter().filter_map(branch).unzip();
        let origin = |&old: &NonterminalId| {
            let node = self.goals[old].node;
            let is_whole = matches!(self.binary.nodes[node], Node::Rule(_));
            Origin { rule: self.binary.origins[node], is_whole }
        };
        let (penalty, empty) = self.empties.of(NodeId::START, end).last().copied().unzip();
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
            leaf_chains,
            branch_chains,
            steps: self.steps,
            empties: self.empties.derivations,
            empty,
        }
    }
}
