//! Chooses the rules that become procedures. All others are inlined into their users.
//!
//! Inlining lets determinization look into a rule, and saves the stack. Recursion that is all on
//! the left, or all on the right, becomes a loop. Any other recursion is self-embedding and needs a
//! call, so a greedy choice of a feedback vertex set breaks those cycles. Then
//! [`sizes`](super::sizes) calls the rules that are too large to copy.

use std::cmp::Reverse;

use fuzzy_ir::{Alternative, Flat, Item, RuleId, components};
use fuzzy_runtime::IdVec;

use crate::hash::{Map, Set};

/// How each rule is built.
pub(super) struct Inlining {
    /// Whether it is a procedure.
    pub called: IdVec<RuleId, bool>,
    /// Whether it is its own left corner. It may then go on after any of its alternatives ends.
    pub left_recursive: IdVec<RuleId, bool>,
    /// A number that inlined rules share if they use each other.
    pub component: IdVec<RuleId, usize>,
    /// Pairs of a rule and a large one that several of its alternatives end with. Those share one
    /// copy of it.
    pub shared: Set<(RuleId, RuleId)>,
}

/// The rule that an alternative starts with.
pub(super) fn first_rule(alternative: &Alternative) -> Option<RuleId> {
    match alternative.items.first() {
        Some(&Item::Rule(rule)) => Some(rule),
        _ => None,
    }
}

/// The rule that an alternative ends with.
pub(super) fn last_rule(alternative: &Alternative) -> Option<RuleId> {
    match alternative.items.last() {
        Some(&Item::Rule(rule)) => Some(rule),
        _ => None,
    }
}

/// The rules that `rule` uses and that are not `called`.
fn inlined_uses(
    flat: &Flat,
    called: &IdVec<RuleId, bool>,
    rule: RuleId,
) -> impl Iterator<Item = RuleId> {
    flat[rule].alternatives.iter().flat_map(Alternative::rules).filter(|&used| !called[used])
}

/// The strongly connected components of the uses that are inlined, each after those that it uses.
pub(super) fn inlined_components(flat: &Flat, called: &IdVec<RuleId, bool>) -> Vec<Vec<RuleId>> {
    components(flat.rules.len(), flat.rules.ids(), |rule| inlined_uses(flat, called, rule))
}

/// Calls only the rules that must be called.
pub(super) fn necessary(flat: &Flat) -> Inlining {
    let count = flat.rules.len();
    let corners = |rule: RuleId| flat[rule].alternatives.iter().filter_map(first_rule);
    let mut left_recursive = IdVec::filled(count, false);
    for component in components(count, flat.rules.ids(), corners) {
        let cyclic =
            component.len() > 1 || corners(component[0]).any(|corner| corner == component[0]);
        component.iter().for_each(|&rule| left_recursive[rule] = cyclic);
    }
    let component = IdVec::filled(count, 0);
    let mut inlining =
        Inlining { called: free_cycles(flat), left_recursive, component, shared: Set::default() };
    break_self_embedding(flat, &mut inlining);
    inlining.number_components(flat);
    inlining
}

impl Inlining {
    /// Brings [`component`](Self::component) up to date with the calls.
    pub fn number_components(&mut self, flat: &Flat) {
        for (number, component) in inlined_components(flat, &self.called).into_iter().enumerate() {
            component.into_iter().for_each(|rule| self.component[rule] = number);
        }
    }
}

/// The rules that derive themselves alone, through other rules and at no cost.
///
/// A derivation must not go round such a cycle. Once these rules are all called, the cycle lies
/// within one ε-closure, whose paths have no cycles.
fn free_cycles(flat: &Flat) -> IdVec<RuleId, bool> {
    let mut cyclic = IdVec::filled(flat.rules.len(), false);
    for cycle in flat.free_cycles().into_iter().filter(|cycle| cycle.len() > 1) {
        cycle.into_iter().for_each(|rule| cyclic[rule] = true);
    }
    cyclic
}

/// Makes rules procedures until each cycle among the rest is only left- or only right-recursive.
fn break_self_embedding(flat: &Flat, inlining: &mut Inlining) {
    /// Each round is a pass over the grammar. After this many, a round picks a quarter of each
    /// component instead of one rule.
    const CAREFUL_ROUNDS: usize = 24;
    for round in 0.. {
        let called = &inlining.called;
        let inlined = |rule| inlined_uses(flat, called, rule);
        let roots = flat.rules.ids().filter(|&rule| !called[rule]);
        let mut picks = Vec::new();
        for component in components(flat.rules.len(), roots, inlined) {
            if component.len() == 1 && !inlined(component[0]).any(|used| used == component[0]) {
                continue;
            }
            let members: Set<RuleId> = component.iter().copied().collect();
            let mut recursions: Vec<_> = component
                .iter()
                .map(|&rule| Recursion::of(flat, inlining, rule, &members))
                .collect();
            if recursions.iter().all(|recursion| recursion.left)
                || recursions.iter().all(|recursion| recursion.right)
            {
                continue;
            }
            let copies = copies_within(flat, &component);
            recursions.sort_by_key(|&Recursion { rule, left, enclosed, uses, .. }| {
                let copies = Reverse(copies.get(&rule));
                (copies, !enclosed, flat[rule].helper, left, Reverse(uses), rule)
            });
            let wanted = if round < CAREFUL_ROUNDS { 1 } else { recursions.len().div_ceil(4) };
            picks.extend(recursions[..wanted].iter().map(|recursion| recursion.rule));
        }
        if picks.is_empty() {
            break;
        }
        picks.into_iter().for_each(|rule| inlining.called[rule] = true);
    }
}

/// For each of the user's rules that has many uses in `component`, how many would copy it.
///
/// Such a rule, like the one for expressions, is on most cycles, and calling it saves the most.
fn copies_within(flat: &Flat, component: &[RuleId]) -> Map<RuleId, usize> {
    const MANY: usize = 4;
    let mut copies = Map::<RuleId, usize>::default();
    for &rule in component {
        for alternative in &flat[rule].alternatives {
            let later = alternative.rules().skip(usize::from(first_rule(alternative).is_some()));
            later
                .filter(|&used| used != rule)
                .for_each(|used| *copies.entry(used).or_default() += 1);
        }
    }
    copies.retain(|&rule, count| *count >= MANY && is_named(flat, rule));
    copies
}

/// Whether the user wrote `rule`, and without parameters.
pub(super) fn is_named(flat: &Flat, rule: RuleId) -> bool {
    !flat[rule].helper && !flat[rule].name.contains('<')
}

/// Where a rule uses the members of its own component.
#[derive(Clone, Copy)]
struct Recursion {
    rule: RuleId,
    /// Whether each use is a first item.
    left: bool,
    /// Whether each use is the last thing that the rule does.
    right: bool,
    /// Whether each use is between other items, or ends a longer alternative that starts with a
    /// terminal. Such a rule, like one for brackets, is the best to call, since its first symbol
    /// decides the call.
    enclosed: bool,
    /// How many uses there are.
    uses: usize,
}

impl Recursion {
    fn of(flat: &Flat, inlining: &Inlining, rule: RuleId, members: &Set<RuleId>) -> Self {
        let right = !inlining.left_recursive[rule];
        let mut recursion = Self { rule, left: true, right, enclosed: true, uses: 0 };
        for Alternative { items, .. } in &flat[rule].alternatives {
            for (index, item) in items.iter().enumerate() {
                if matches!(item, Item::Rule(used) if members.contains(used)) {
                    let last = index + 1 == items.len();
                    let starts_with_terminal = matches!(items[0], Item::Symbol(..));
                    recursion.left &= index == 0;
                    recursion.right &= last;
                    recursion.enclosed &= index > 0 && (!last || index > 1 && starts_with_terminal);
                    recursion.uses += 1;
                }
            }
        }
        recursion
    }
}
