//! The part of a flat grammar that takes part in derivations, with its rules numbered anew.

use fuzzy_compiler::trim::trim;
use fuzzy_ir::{Class, Flat, Item, RuleId};

/// `flat` without what cannot finish or be reached. `start` becomes rule 0, and the rest keep
/// their order. Inputs hold only the symbols in `alphabet`, and classes are cut down to it.
pub(crate) fn useful(flat: &Flat, start: RuleId, alphabet: &Class) -> Flat {
    let classes: Vec<_> = flat.classes.iter().map(|class| class.and(alphabet)).collect();
    let is_possible = |item: &Item| match *item {
        Item::Symbol(class, _) | Item::Ahead(class) => {
            !classes[class.0 as usize].ranges().is_empty()
        }
        Item::Rule(_) => true,
    };
    let trimmed = trim(flat, start, |alternative| alternative.items.iter().all(is_possible));
    let mut kept: Vec<_> = (0..).map(RuleId).zip(trimmed.rules).collect();
    kept.retain(|(id, rule)| *id == start || !rule.alternatives.is_empty());
    kept.sort_by_key(|(id, _)| *id != start);
    let mut numbers = vec![RuleId(0); flat.rules.len()];
    (0..).zip(&kept).for_each(|(new, (old, _))| numbers[old.0 as usize] = RuleId(new));
    let mut rules: Vec<_> = kept.into_iter().map(|(_, rule)| rule).collect();
    for item in rules.iter_mut().flat_map(|rule| &mut rule.alternatives).flat_map(|a| &mut a.items)
    {
        if let Item::Rule(rule) = item {
            *rule = numbers[rule.0 as usize];
        }
    }
    Flat { algebra: flat.algebra, rules: rules.into(), classes: classes.into() }
}
