//! Which rules are called, and which are inlined into their users.
//!
//! Inlining lets determinization see through a rule, and spares the stack. Recursion at the left
//! end or at the right end of rules becomes a loop; all other recursion needs a call.

use std::cmp::Reverse;

use fuzzy_ir::{Alternative, Flat, Item, RuleId, components};
use fuzzy_runtime::Weight;

use crate::hash::Set;
use crate::trim::{finishing_by, uses};

/// How each rule is built.
pub(super) struct Shapes {
    /// Whether it is a procedure.
    pub called: Vec<bool>,
    /// Whether it is its own left corner, so that its last items are not the last that it does.
    pub left_recursive: Vec<bool>,
    /// A number that inlined rules share if they lead to each other.
    pub loops: Vec<usize>,
}

/// The rule that an alternative starts with.
pub(super) fn first(alternative: &Alternative) -> Option<usize> {
    match alternative.items.first() {
        Some(Item::Rule(rule)) => Some(rule.0 as usize),
        _ => None,
    }
}

/// The rule that an alternative ends with.
pub(super) fn last(alternative: &Alternative) -> Option<usize> {
    match alternative.items.last() {
        Some(Item::Rule(rule)) => Some(rule.0 as usize),
        _ => None,
    }
}

/// Whether most rules can be skipped, as under edits. A form in which every rule reads is then
/// quadratic in the automata.
pub(super) fn is_skippable(flat: &Flat) -> bool {
    let count = flat.rules.len();
    let silent = |alternative: &Alternative| {
        !alternative.items.iter().any(|item| matches!(item, Item::Symbol(..)))
    };
    let skippable = finishing_by(flat, silent);
    let own =
        |rule: &usize| !flat.rules[*rule].helper && !flat.rules[*rule].alternatives.is_empty();
    2 * (0..count).filter(own).filter(|&rule| skippable[rule]).count()
        > (0..count).filter(own).count()
}

/// The shapes. If `sparing`, as little as possible is inlined.
pub(super) fn choose(flat: &Flat, start: RuleId, sparing: bool) -> Shapes {
    let count = flat.rules.len();
    let corners = |rule: usize| flat.rules[rule].alternatives.iter().filter_map(first);
    let mut left_recursive = vec![false; count];
    for component in components(count, 0..count, corners) {
        let cyclic =
            component.len() > 1 || corners(component[0]).any(|corner| corner == component[0]);
        component.iter().for_each(|&rule| left_recursive[rule] = cyclic);
    }
    let mut shapes = Shapes { called: free_cycles(flat), left_recursive, loops: vec![0; count] };
    break_recursion(flat, &mut shapes);
    limit_size(flat, start, sparing, &mut shapes);
    let called = &shapes.called;
    let inlined = |rule: usize| {
        flat.rules[rule].alternatives.iter().flat_map(uses).filter(|&used| !called[used])
    };
    for (number, component) in components(count, 0..count, inlined).into_iter().enumerate() {
        component.into_iter().for_each(|rule| shapes.loops[rule] = number);
    }
    shapes
}

/// The rules that can derive themselves, through others, at no cost. Once they are all called,
/// such a cycle lies within one search along empty edges, which never takes it.
fn free_cycles(flat: &Flat) -> Vec<bool> {
    let free = |alternative: &Alternative| alternative.weight == Weight::ONE;
    let silent =
        |a: &Alternative| free(a) && !a.items.iter().any(|item| matches!(item, Item::Symbol(..)));
    let empty = finishing_by(flat, silent);
    let spanning = |rule: usize| {
        let alternatives =
            flat.rules[rule].alternatives.iter().filter(|alternative| silent(alternative));
        let empty = &empty;
        alternatives.flat_map(move |alternative| {
            let solid = uses(alternative).filter(|&used| !empty[used]).count();
            uses(alternative).filter(move |&used| solid == usize::from(!empty[used]))
        })
    };
    let mut called = vec![false; flat.rules.len()];
    for component in components(called.len(), 0..called.len(), spanning) {
        component.iter().for_each(|&rule| called[rule] = component.len() > 1);
    }
    called
}

/// Calls rules until every cycle among the rest is at the left ends only, or at the right ends.
fn break_recursion(flat: &Flat, shapes: &mut Shapes) {
    /// Past this many, rules are picked in bulk: each pick costs a pass over the grammar.
    const CAREFUL_PICKS: usize = 24;
    let count = flat.rules.len();
    for round in 0.. {
        let called = &shapes.called;
        let inlined = |rule: usize| {
            flat.rules[rule].alternatives.iter().flat_map(uses).filter(|&used| !called[used])
        };
        let mut picks = Vec::new();
        for component in components(count, (0..count).filter(|&rule| !called[rule]), inlined) {
            if component.len() == 1 && !inlined(component[0]).any(|used| used == component[0]) {
                continue;
            }
            let members: Set<usize> = component.iter().copied().collect();
            let mut places: Vec<_> = component
                .iter()
                .map(|&rule| (Places::of(flat, shapes, rule, &members), rule))
                .collect();
            if places.iter().all(|(places, _)| places.first)
                || places.iter().all(|(places, _)| places.last)
            {
                continue;
            }
            places.sort_by_key(|&(places, rule)| {
                (
                    !places.enclosed,
                    flat.rules[rule].helper,
                    places.first,
                    Reverse(places.count),
                    rule,
                )
            });
            let wanted = if round < CAREFUL_PICKS { 1 } else { places.len().div_ceil(4) };
            picks.extend(places[..wanted].iter().map(|pick| pick.1));
        }
        if picks.is_empty() {
            break;
        }
        picks.into_iter().for_each(|rule| shapes.called[rule] = true);
    }
}

/// Where a rule uses the members of its cycle.
#[derive(Clone, Copy)]
struct Places {
    /// Always as a first item.
    first: bool,
    /// Always as the last thing that it does.
    last: bool,
    /// Never as a first item. Such a rule, like one for brackets, is the best to call, since its
    /// first symbol decides the call.
    enclosed: bool,
    count: usize,
}

impl Places {
    fn of(flat: &Flat, shapes: &Shapes, rule: usize, members: &Set<usize>) -> Self {
        let mut places =
            Self { first: true, last: !shapes.left_recursive[rule], enclosed: true, count: 0 };
        for alternative in &flat.rules[rule].alternatives {
            for (index, item) in alternative.items.iter().enumerate() {
                if matches!(item, Item::Rule(used) if members.contains(&(used.0 as usize))) {
                    let last = index + 1 == alternative.items.len();
                    places.first &= index == 0;
                    places.last &= last;
                    places.enclosed &= index > 0 && (!last || index > 1 && opens(alternative));
                    places.count += 1;
                }
            }
        }
        places
    }
}

/// Whether an alternative starts with a terminal.
fn opens(alternative: &Alternative) -> bool {
    matches!(alternative.items.first(), Some(Item::Symbol(..)))
}

/// Calls large rules that have several users, the smaller ones too until the whole is modest.
fn limit_size(flat: &Flat, start: RuleId, sparing: bool, shapes: &mut Shapes) {
    let count = flat.rules.len();
    let alternatives = || flat.rules.iter().flat_map(|rule| &rule.alternatives);
    let written: usize = alternatives().map(|alternative| alternative.items.len() + 1).sum();
    // A rule in first place is shared by all its users there, so only other places copy it.
    let (mut copies, mut users) = (vec![0_usize; count], vec![0_usize; count]);
    for alternative in alternatives() {
        uses(alternative).for_each(|used| users[used] += 1);
        uses(alternative)
            .skip(usize::from(first(alternative).is_some()))
            .for_each(|used| copies[used] += 1);
    }
    let called = &shapes.called;
    let inlined = |rule: usize| {
        flat.rules[rule].alternatives.iter().flat_map(uses).filter(|&used| !called[used])
    };
    let order = components(count, 0..count, inlined).concat();

    let modest = if sparing { 300 } else { 3000 + 4 * written };

    for (largest, most) in [
        (4000, modest),
        (1000, modest),
        (250, modest),
        (60, modest),
        (15, super::MOST_NODES),
        (0, usize::MAX),
    ] {
        let mut called = shapes.called.clone();
        let mut sizes = vec![1; count];
        for &rule in order
            .iter()
            .filter(|&&rule| copies[rule] > 0 || shapes.called[rule] || rule == start.0 as usize)
        {
            sizes[rule] = inlined_size(flat, rule, &called, &sizes);
            called[rule] |= sizes[rule] > largest && copies[rule] > 0 && users[rule] > 1;
        }
        let built = (0..count).filter(|&rule| called[rule] || rule == start.0 as usize);
        if built.fold(0, |sum: usize, rule| sum.saturating_add(sizes[rule])) <= most {
            shapes.called = called;
            break;
        }
    }
}

/// About how many edges one copy of `rule` has, given the `sizes` of those that it copies.
fn inlined_size(flat: &Flat, rule: usize, called: &[bool], sizes: &[usize]) -> usize {
    let (mut family, mut pending, mut size) = (Set::from_iter([rule]), vec![rule], 0_usize);
    while let Some(member) = pending.pop() {
        for alternative in &flat.rules[member].alternatives {
            let corner = first(alternative);
            pending.extend(corner.filter(|&corner| !called[corner] && family.insert(corner)));
            let copied =
                uses(alternative).skip(usize::from(corner.is_some())).filter(|&used| !called[used]);
            size = copied.fold(size, |size, used| size.saturating_add(sizes[used]));
            size = size.saturating_add(alternative.items.len() + 1);
        }
    }
    size
}
