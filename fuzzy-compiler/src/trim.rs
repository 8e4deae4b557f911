//! The part of a flat grammar that a derivation can use.

use fuzzy_ir::{Alternative, Flat, FlatRule, Item, RuleId};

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
/// Rules keep their numbers.
pub fn trim(flat: &Flat, start: RuleId, allowed: impl Fn(&Alternative) -> bool) -> Flat {
    let finishes = finishing_by(flat, &allowed);
    let mut rules = vec![FlatRule::default(); flat.rules.len()];
    let mut reached = vec![false; flat.rules.len()];
    let mut pending = vec![start.0 as usize];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut reached[index], true) {
            let FlatRule { name, helper, alternatives } = &flat.rules[index];
            let usable =
                alternatives.iter().filter(|a| allowed(a) && uses(a).all(|used| finishes[used]));
            rules[index] = FlatRule {
                name: name.clone(),
                helper: *helper,
                alternatives: usable.cloned().collect(),
            };
            pending.extend(rules[index].alternatives.iter().flat_map(uses));
        }
    }
    Flat { algebra: flat.algebra, rules: rules.into(), classes: flat.classes.clone() }
}
