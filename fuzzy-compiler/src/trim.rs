//! Removes the useless alternatives of a flat grammar: those that are unproductive or unreachable.

use fuzzy_ir::{Alternative, Flat, FlatRule, Item, RuleId};
use fuzzy_runtime::IdVec;

/// The rules that an alternative names.
pub fn uses(alternative: &Alternative) -> impl Iterator<Item = usize> + '_ {
    alternative.items.iter().filter_map(|item| match item {
        Item::Rule(rule) => Some(rule.0 as usize),
        _ => None,
    })
}

/// Which of `count` rules can finish, given each alternative's rule and the rules that it names.
pub(crate) fn finishing<I: Iterator<Item = usize>>(
    count: usize,
    alternatives: impl Iterator<Item = (usize, I)>,
) -> Vec<bool> {
    let mut users = vec![Vec::new(); count];
    let (mut open, mut ready) = (Vec::new(), Vec::new());
    for (rule, uses) in alternatives {
        let waits = uses.map(|used| users[used].push(open.len())).count();
        open.push((rule, waits));
        ready.extend((waits == 0).then_some(rule));
    }
    let mut finishes = vec![false; count];
    while let Some(rule) = ready.pop() {
        if !std::mem::replace(&mut finishes[rule], true) {
            for &alternative in &users[rule] {
                let (user, waits) = &mut open[alternative];
                *waits -= 1;
                ready.extend((*waits == 0).then_some(*user));
            }
        }
    }
    finishes
}

/// Which rules can finish by alternatives that `allowed` admits.
pub(crate) fn finishing_by(flat: &Flat, allowed: impl Fn(&Alternative) -> bool) -> Vec<bool> {
    let alternatives = flat.rules.iter().enumerate().flat_map(|(index, rule)| {
        rule.alternatives.iter().filter(|a| allowed(a)).map(move |a| (index, uses(a)))
    });
    finishing(flat.rules.len(), alternatives)
}

/// `flat` with only the `allowed` alternatives that `start` reaches and that can finish.
///
/// The rules keep their ids, so a useless rule stays, without alternatives.
pub fn trim(flat: &Flat, start: RuleId, allowed: impl Fn(&Alternative) -> bool) -> Flat {
    let finishes = flat.productive(&allowed);
    let is_usable = |alternative: &&Alternative| {
        allowed(alternative) && alternative.rules().all(|used| finishes[used])
    };
    let mut rules = IdVec::filled(flat.rules.len(), FlatRule::default());
    let mut reached = IdVec::filled(flat.rules.len(), false);
    let mut pending = vec![start];
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule], true) {
            let FlatRule { name, helper, alternatives } = &flat[rule];
            let alternatives: Vec<_> = alternatives.iter().filter(is_usable).cloned().collect();
            pending.extend(alternatives.iter().flat_map(Alternative::rules));
            rules[rule] = FlatRule { name: name.clone(), helper: *helper, alternatives };
        }
    }
    Flat { algebra: flat.algebra, rules, classes: flat.classes.clone() }
}
