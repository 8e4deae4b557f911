//! Reduces a flat grammar to its productive and reachable rules, and renumbers them.

use fuzzy_compiler::trim::trim;
use fuzzy_ir::{Class, ClassId, Flat, Item, RuleId};
use fuzzy_runtime::IdVec;

/// The start rule of a grammar that [`useful`] has made.
pub(crate) const START: RuleId = RuleId(0);

/// The useful part of `flat`, in which `start` becomes [`START`] and the other rules keep their
/// order.
///
/// Inputs hold only the symbols in `alphabet`, so the classes are restricted to it.
pub(crate) fn useful(flat: &Flat, start: RuleId, alphabet: &Class) -> Flat {
    let classes: IdVec<ClassId, _> = flat.classes.iter().map(|class| class.and(alphabet)).collect();
    let is_possible = |item: &Item| match *item {
        Item::Symbol(class, _) | Item::Ahead(class) => !classes[class].ranges().is_empty(),
        Item::Rule(_) => true,
    };
    let mut trimmed = trim(flat, start, |alternative| alternative.items.iter().all(is_possible));
    let mut new_ids = IdVec::filled(flat.rules.len(), START);
    let mut rules = IdVec::from(vec![std::mem::take(&mut trimmed.rules[start])]);
    for (old, rule) in flat.rules.ids().zip(trimmed.rules) {
        if !rule.alternatives.is_empty() {
            new_ids[old] = rules.push(rule);
        }
    }
    let alternatives = rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    for item in alternatives.flat_map(|alternative| &mut alternative.items) {
        if let Item::Rule(rule) = item {
            *rule = new_ids[*rule];
        }
    }
    Flat { algebra: flat.algebra, rules, classes }
}
