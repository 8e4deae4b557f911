//! The part of a flat grammar that takes part in derivations.

use fuzzy_runtime::__private::{Alternative, Class, Flat, FlatRule, Item, RuleId, components};

/// The rules that `alternative` uses, by index.
pub(crate) fn callees(alternative: &Alternative) -> impl Iterator<Item = usize> {
    alternative.items.iter().filter_map(|item| match item {
        Item::Rule(rule) => Some(rule.0 as usize),
        _ => None,
    })
}

/// `flat` without what cannot finish or be reached. `start` becomes rule 0, and the rest keep
/// their order. Inputs hold only the symbols in `alphabet`, and classes are cut down to it.
pub(crate) fn useful(flat: &Flat, start: RuleId, alphabet: &Class) -> Flat {
    let classes: Vec<_> = flat.classes.iter().map(|class| class.and(alphabet)).collect();
    let finishing = finishing(flat, &classes);
    let uses = |rule: usize| finishing[rule].iter().flat_map(|alternative| callees(alternative));
    let mut kept = components(flat.rules.len(), [start.0 as usize], uses).concat();
    kept.sort_unstable_by_key(|&rule| (rule != start.0 as usize, rule));
    let mut numbers = vec![RuleId(0); flat.rules.len()];
    (0..).zip(&kept).for_each(|(new, &old)| numbers[old] = RuleId(new));
    let renumber = |item: &Item| match *item {
        Item::Rule(rule) => Item::Rule(numbers[rule.0 as usize]),
        other => other,
    };
    let alternative = |old: &&Alternative| Alternative {
        items: old.items.iter().map(renumber).collect(),
        ..**old
    };
    let rule = |&old: &usize| FlatRule {
        name: flat.rules[old].name.clone(),
        helper: flat.rules[old].helper,
        alternatives: finishing[old].iter().map(alternative).collect(),
    };
    Flat { algebra: flat.algebra, rules: kept.iter().map(rule).collect(), classes }
}

/// For each rule, the alternatives that can finish.
fn finishing<'a>(flat: &'a Flat, classes: &[Class]) -> Vec<Vec<&'a Alternative>> {
    let is_possible = |item: &Item| match *item {
        Item::Symbol(class, _) | Item::Ahead(class) => {
            !classes[class.0 as usize].ranges().is_empty()
        }
        Item::Rule(_) => true,
    };
    let mut all = Vec::new();
    for (head, rule) in flat.rules.iter().enumerate() {
        let possible = rule.alternatives.iter().filter(|a| a.items.iter().all(is_possible));
        all.extend(possible.map(|alternative| (head, alternative)));
    }
    let mut waiting: Vec<_> =
        all.iter().map(|(_, alternative)| callees(alternative).count()).collect();
    let mut users = vec![Vec::new(); flat.rules.len()];
    for (index, (_, alternative)) in all.iter().enumerate() {
        callees(alternative).for_each(|rule| users[rule].push(index));
    }
    let mut ready: Vec<_> = (0..all.len()).filter(|&index| waiting[index] == 0).collect();
    while let Some(index) = ready.pop() {
        for user in std::mem::take(&mut users[all[index].0]) {
            waiting[user] -= 1;
            ready.extend((waiting[user] == 0).then_some(user));
        }
    }
    let mut finishing = vec![Vec::new(); flat.rules.len()];
    for ((head, alternative), _) in all.into_iter().zip(waiting).filter(|(_, left)| *left == 0) {
        finishing[head].push(alternative);
    }
    finishing
}
