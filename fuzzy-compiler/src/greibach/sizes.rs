//! Keeps the network small, by calling large rules and by sharing copies.
//!
//! A rule of some size that the user has named becomes a procedure, and so a generated function, if
//! that saves copies of it. A call hides the rule from determinization, so the plan may ask for it
//! to be inlined after all. If the network is still large, any rule with several users is called.

use fuzzy_ir::{Alternative, Flat, RuleId, components};
use fuzzy_runtime::IdVec;

use super::MOST_NODES;
use super::inlining::{Inlining, first_rule, inlined_components, is_named, last_rule};
use crate::hash::{Map, Set};

/// A rule with at most so many edges is not worth a call.
const SMALL: usize = 30;
/// Nor is one with at most so many worth the slower events of a shared copy.
const NOT_SHARED: usize = 100;

/// A rule that is called although it could be inlined.
#[derive(Clone, Copy, Debug)]
pub struct OptionalCall {
    /// The rule.
    pub rule: RuleId,
    /// About how many edges inlining it would add.
    pub saving: usize,
}

/// The rules that one copy of a rule holds a copy of, or a call to.
#[derive(Default)]
struct Parts {
    /// Those that its alternatives start with, once each.
    corners: Vec<RuleId>,
    /// The others, once for each copy.
    later: Vec<RuleId>,
}

impl Parts {
    fn of(flat: &Flat, rule: RuleId, shared: &Set<(RuleId, RuleId)>) -> Self {
        let (mut parts, mut lasts) = (Self::default(), Vec::new());
        for alternative in &flat[rule].alternatives {
            let mut rules: Vec<_> = alternative.rules().collect();
            if last_rule(alternative).is_some_and(|last| shared.contains(&(rule, last))) {
                lasts.extend(rules.pop());
            }
            let corners = usize::from(first_rule(alternative).is_some()).min(rules.len());
            parts.later.extend(rules.split_off(corners));
            parts.corners.extend(rules);
        }
        for rules in [&mut parts.corners, &mut lasts] {
            rules.sort_unstable();
            rules.dedup();
        }
        parts.later.extend(lasts);
        parts
    }

    fn all(&self) -> impl Iterator<Item = RuleId> {
        self.corners.iter().chain(&self.later).copied()
    }
}

/// Chooses further calls, but none of `inlined` unless the size demands it, and the shared copies.
pub(super) fn reduce(
    flat: &Flat,
    start: RuleId,
    inlined: &[RuleId],
    inlining: &mut Inlining,
) -> Vec<OptionalCall> {
    share_last_rules(flat, inlining);
    let parts = flat.rules.ids().map(|rule| Parts::of(flat, rule, &inlining.shared)).collect();
    let optional = call_named_rules(flat, start, &parts, inlined, inlining);
    limit_size(flat, start, &parts, inlining);
    inlining.shared.retain(|&(_, last)| !inlining.called[last]);
    inlining.number_components(flat);
    optional
}

fn own_size(flat: &Flat, rule: RuleId) -> usize {
    flat[rule].alternatives.iter().map(|alternative| alternative.items.len() + 1).sum()
}

/// In `sum = sum '+' term | term`, both alternatives end with `term`. With one copy for both, a
/// chain of precedence levels is one loop, and not twice as large with each level.
fn share_last_rules(flat: &Flat, inlining: &mut Inlining) {
    let mut sizes = IdVec::<RuleId, usize>::filled(flat.rules.len(), 0);
    for rule in inlined_components(flat, &inlining.called).concat() {
        let mut endings = Map::<RuleId, usize>::default();
        for last in flat[rule].alternatives.iter().filter_map(last_rule) {
            let count = endings.entry(last).or_default();
            *count += 1;
            let is_apart = inlining.component[last] != inlining.component[rule];
            if *count == 2 && is_apart && sizes[last] > NOT_SHARED {
                inlining.shared.insert((rule, last));
            }
        }
        if !inlining.called[rule] {
            let parts = Parts::of(flat, rule, &inlining.shared);
            sizes[rule] =
                parts.all().fold(own_size(flat, rule), |sum, part| sum.saturating_add(sizes[part]));
        }
    }
}

/// How many copies of each rule the network has, if it is inlined.
fn copies(
    start: RuleId,
    order: &[RuleId],
    parts: &IdVec<RuleId, Parts>,
    inlining: &Inlining,
) -> IdVec<RuleId, usize> {
    let mut copies = IdVec::<RuleId, usize>::filled(parts.len(), 0);
    copies[start] = 1;
    for &rule in order.iter().rev() {
        let own = if inlining.called[rule] { 1 } else { copies[rule].max(1) };
        for part in parts[rule].all() {
            if inlining.component[part] != inlining.component[rule] {
                copies[part] = copies[part].saturating_add(own);
            }
        }
    }
    copies
}

/// Calls the user's own rules where that saves edges, from the innermost outward.
fn call_named_rules(
    flat: &Flat,
    start: RuleId,
    parts: &IdVec<RuleId, Parts>,
    inlined: &[RuleId],
    inlining: &mut Inlining,
) -> Vec<OptionalCall> {
    let count = flat.rules.len();
    let order = inlined_components(flat, &inlining.called).concat();
    let most_copies = copies(start, &order, parts, inlining);
    let mut users = IdVec::<RuleId, usize>::filled(count, 0);
    for (rule, parts) in parts.entries() {
        parts.all().filter(|&part| part != rule).for_each(|part| users[part] += 1);
    }
    // Rules that are left corners of each other would all be copied into each of their procedures.
    let mut is_candidate: IdVec<RuleId, bool> =
        flat.rules.ids().map(|rule| is_named(flat, rule)).collect();
    let cycles = components(count, flat.rules.ids(), |rule| parts[rule].corners.iter().copied());
    let tangled = cycles.into_iter().filter(|cycle| cycle.len() > 1).flatten();
    tangled.chain(inlined.iter().copied()).for_each(|rule| is_candidate[rule] = false);

    // A procedure has its own copy of each procedure that it starts with, which is its `overhead`.
    let [mut sizes, mut overheads] = [(); 2].map(|()| IdVec::<RuleId, usize>::filled(count, 0));
    let mut has_calls = IdVec::<RuleId, bool>::filled(count, false);
    let mut chosen = Vec::new();
    for &rule in &order {
        let called = &inlining.called;
        let size_of = |part: RuleId| if called[part] { 0 } else { sizes[part] };
        let size = parts[rule].all().map(size_of).fold(own_size(flat, rule), usize::saturating_add);
        let overhead_of = |&corner: &RuleId| match called[corner] {
            // This corner is recursive, and comes later. It holds at least one copy of the rule.
            true if sizes[corner] == 0 => size.saturating_mul(2),
            true => sizes[corner].saturating_add(overheads[corner]),
            false => overheads[corner],
        };
        let overhead = parts[rule].corners.iter().map(overhead_of).fold(0, usize::saturating_add);
        has_calls[rule] = parts[rule].all().any(|part| called[part] || has_calls[part]);
        (sizes[rule], overheads[rule]) = (size, overhead);
        // A rule with one user is copied only along with that, which is then the better to call.
        // A token is the exception, as `number` is among the values of JSON.
        let is_copied = users[rule] > 1 || !has_calls[rule];
        let spared = most_copies[rule].saturating_sub(1);
        let saving =
            size.saturating_mul(if has_calls[rule] { spared.min(users[rule]) } else { spared });
        // Inlining a token that has few copies costs little, and is quicker.
        let least = if has_calls[rule] { SMALL } else { 3 * SMALL };
        if is_candidate[rule]
            && !called[rule]
            && is_copied
            && size > SMALL
            && saving > least.max(overhead.saturating_mul(3))
        {
            inlining.called[rule] = true;
            chosen.push(rule);
        }
    }
    let copies = copies(start, &order, parts, inlining);
    chosen.iter().for_each(|&rule| inlining.called[rule] = copies[rule] > 1);
    chosen.retain(|&rule| inlining.called[rule]);
    let call = |rule| OptionalCall { rule, saving: sizes[rule].saturating_mul(copies[rule] - 1) };
    chosen.into_iter().map(call).collect()
}

/// Whether most of the user's rules derive the empty string, as they do under edits. The size of a
/// form in which every rule reads a symbol is then quadratic in that of the automaton.
fn is_mostly_nullable(flat: &Flat) -> bool {
    let nullable = flat.productive(|alternative: &Alternative| !alternative.reads());
    let written = || {
        flat.rules.ids().filter(|&rule| !flat[rule].helper && !flat[rule].alternatives.is_empty())
    };
    2 * written().filter(|&rule| nullable[rule]).count() > written().count()
}

/// Calls the largest rules that have several users, and then smaller ones, until the automaton is
/// small enough.
fn limit_size(flat: &Flat, start: RuleId, parts: &IdVec<RuleId, Parts>, inlining: &mut Inlining) {
    let count = flat.rules.len();
    let mut is_copied = IdVec::<RuleId, bool>::filled(count, false);
    let mut users = IdVec::<RuleId, usize>::filled(count, 0);
    for alternative in flat.rules.iter().flat_map(|rule| &rule.alternatives) {
        alternative.rules().for_each(|used| users[used] += 1);
    }
    parts.iter().flat_map(|parts| &parts.later).for_each(|&used| is_copied[used] = true);
    let mut order = inlined_components(flat, &inlining.called).concat();
    order.retain(|&rule| is_copied[rule] || inlining.called[rule] || rule == start);

    let grammar_size: usize = flat.rules.ids().map(|rule| own_size(flat, rule)).sum();
    let modest = if is_mostly_nullable(flat) { 300 } else { 3000 + 4 * grammar_size };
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
            sizes[rule] = inlined_size(flat, parts, rule, &called, &sizes);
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
    parts: &IdVec<RuleId, Parts>,
    goal: RuleId,
    called: &IdVec<RuleId, bool>,
    sizes: &IdVec<RuleId, usize>,
) -> usize {
    let (mut seen, mut pending, mut size) = (Set::from_iter([goal]), vec![goal], 0_usize);
    while let Some(rule) = pending.pop() {
        let Parts { corners, later } = &parts[rule];
        pending.extend(corners.iter().filter(|&&corner| !called[corner] && seen.insert(corner)));
        let copied = later.iter().filter(|&&used| !called[used]);
        size = copied.fold(size, |size, &used| size.saturating_add(sizes[used]));
        size = size.saturating_add(own_size(flat, rule));
    }
    size
}
