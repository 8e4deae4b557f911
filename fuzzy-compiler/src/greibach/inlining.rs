//! Chooses the rules that become procedures. All others are inlined into their users.
//!
//! Inlining lets determinization look into a rule, and saves the stack. Recursion that is all on
//! the left, or all on the right, becomes a loop. Any other recursion is self-embedding and needs a
//! call, so a greedy choice of a feedback vertex set breaks those cycles. Last, large rules with
//! several users are called, until the automaton is small enough.

use std::cmp::Reverse;

use fuzzy_ir::{Alternative, Flat, Item, RuleId, components};
use fuzzy_runtime::IdVec;

use super::MOST_NODES;
use crate::hash::Set;

/// How each rule is built.
pub(super) struct Inlining {
    /// Whether it is a procedure.
    pub called: IdVec<RuleId, bool>,
    /// Whether it is its own left corner. It may then go on after any of its alternatives ends.
    pub left_recursive: IdVec<RuleId, bool>,
    /// A number that inlined rules share if they use each other.
    pub component: IdVec<RuleId, usize>,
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

/// The rules that an alternative uses after its first item. Each such use makes a copy, whereas the
/// alternatives that start with a rule share one.
fn later_rules(alternative: &Alternative) -> impl Iterator<Item = RuleId> {
    alternative.rules().skip(usize::from(first_rule(alternative).is_some()))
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
fn inlined_components(flat: &Flat, called: &IdVec<RuleId, bool>) -> Vec<Vec<RuleId>> {
    components(flat.rules.len(), flat.rules.ids(), |rule| inlined_uses(flat, called, rule))
}

/// Whether most of the user's rules derive the empty string, as they do under edits. The size of a
/// form in which every rule reads a symbol is then quadratic in that of the automaton.
pub(super) fn is_mostly_nullable(flat: &Flat) -> bool {
    let nullable = flat.productive(|alternative| !alternative.reads());
    let written = || {
        flat.rules.ids().filter(|&rule| !flat[rule].helper && !flat[rule].alternatives.is_empty())
    };
    2 * written().filter(|&rule| nullable[rule]).count() > written().count()
}

/// Decides how each rule is built. With `keep_small`, as little as possible is inlined.
pub(super) fn choose(flat: &Flat, start: RuleId, keep_small: bool) -> Inlining {
    let count = flat.rules.len();
    let corners = |rule: RuleId| flat[rule].alternatives.iter().filter_map(first_rule);
    let mut left_recursive = IdVec::filled(count, false);
    for component in components(count, flat.rules.ids(), corners) {
        let cyclic =
            component.len() > 1 || corners(component[0]).any(|corner| corner == component[0]);
        component.iter().for_each(|&rule| left_recursive[rule] = cyclic);
    }
    let component = IdVec::filled(count, 0);
    let mut inlining = Inlining { called: free_cycles(flat), left_recursive, component };
    break_self_embedding(flat, &mut inlining);
    limit_size(flat, start, keep_small, &mut inlining);
    for (number, component) in inlined_components(flat, &inlining.called).into_iter().enumerate() {
        component.into_iter().for_each(|rule| inlining.component[rule] = number);
    }
    inlining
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
            recursions.sort_by_key(|&Recursion { rule, left, enclosed, uses, .. }| {
                (!enclosed, flat[rule].helper, left, Reverse(uses), rule)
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

/// Calls the largest rules that have several users, and then smaller ones, until the automaton is
/// small enough.
fn limit_size(flat: &Flat, start: RuleId, keep_small: bool, inlining: &mut Inlining) {
    let count = flat.rules.len();
    let mut is_copied = IdVec::<RuleId, bool>::filled(count, false);
    let mut users = IdVec::<RuleId, usize>::filled(count, 0);
    let mut grammar_size = 0;
    for alternative in flat.rules.iter().flat_map(|rule| &rule.alternatives) {
        grammar_size += alternative.items.len() + 1;
        alternative.rules().for_each(|used| users[used] += 1);
        later_rules(alternative).for_each(|used| is_copied[used] = true);
    }
    let mut order = inlined_components(flat, &inlining.called).concat();
    order.retain(|&rule| is_copied[rule] || inlining.called[rule] || rule == start);

    let modest = if keep_small { 300 } else { 3000 + 4 * grammar_size };
    let attempts = [
        (4000, modest),
        (1000, modest),
        (250, modest),
        (60, modest),
        (15, MOST_NODES),
        (0, usize::MAX),
    ];
    for (largest_inlined, largest_total) in attempts {
        let mut called = inlining.called.clone();
        let mut sizes = IdVec::filled(count, 1);
        for &rule in &order {
            sizes[rule] = inlined_size(flat, rule, &called, &sizes);
            called[rule] |= sizes[rule] > largest_inlined && is_copied[rule] && users[rule] > 1;
        }
        let procedures = flat.rules.ids().filter(|&rule| called[rule] || rule == start);
        if procedures.map(|rule| sizes[rule]).fold(0, usize::saturating_add) <= largest_total {
            inlining.called = called;
            break;
        }
    }
}

/// About how many edges one copy of `goal` has with its left corners, given the `sizes` of the
/// rules that it copies.
fn inlined_size(
    flat: &Flat,
    goal: RuleId,
    called: &IdVec<RuleId, bool>,
    sizes: &IdVec<RuleId, usize>,
) -> usize {
    let (mut corners, mut pending, mut size) = (Set::from_iter([goal]), vec![goal], 0_usize);
    while let Some(rule) = pending.pop() {
        for alternative in &flat[rule].alternatives {
            let corner = first_rule(alternative);
            pending.extend(corner.filter(|&corner| !called[corner] && corners.insert(corner)));
            let copied = later_rules(alternative).filter(|&used| !called[used]);
            size = copied.fold(size, |size, used| size.saturating_add(sizes[used]));
            size = size.saturating_add(alternative.items.len() + 1);
        }
    }
    size
}
