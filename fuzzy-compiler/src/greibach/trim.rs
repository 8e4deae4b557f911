//! The part of a flat grammar that a derivation can use.

use fuzzy_runtime::__private::{Alternative, Flat, FlatRule, Item, RuleId};

/// The rules that an alternative names.
pub fn uses(alternative: &Alternative) -> impl Iterator<Item = usize> + '_ {
    alternative.items.iter().filter_map(|item| match item {
        Item::Rule(rule) => Some(rule.0 as usize),
        _ => None,
    })
}

/// Which rules can finish by alternatives that `allowed` admits.
pub(super) fn finishing(flat: &Flat, allowed: impl Fn(&Alternative) -> bool) -> Vec<bool> {
    // For each alternative its rule, and how many of its items are not yet known to finish.
    let mut waiting = Vec::new();
    let mut users = vec![Vec::new(); flat.rules.len()];
    let mut ready = Vec::new();
    for (index, rule) in flat.rules.iter().enumerate() {
        for alternative in rule.alternatives.iter().filter(|alternative| allowed(alternative)) {
            let count = uses(alternative).map(|used| users[used].push(waiting.len())).count();
            waiting.push((index, count));
            if count == 0 {
                ready.push(index);
            }
        }
    }
    let mut finishes = vec![false; flat.rules.len()];
    while let Some(rule) = ready.pop() {
        if !std::mem::replace(&mut finishes[rule], true) {
            for &user in &users[rule] {
                waiting[user].1 -= 1;
                if waiting[user].1 == 0 {
                    ready.push(waiting[user].0);
                }
            }
        }
    }
    finishes
}

/// `flat` with only the `allowed` alternatives that `start` reaches and that can finish.
///
/// Rules keep their numbers.
pub fn trim(flat: &Flat, start: RuleId, allowed: impl Fn(&Alternative) -> bool) -> Flat {
    let finishes = finishing(flat, &allowed);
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
    Flat { algebra: flat.algebra, rules, classes: flat.classes.clone() }
}
