//! Removes the useless alternatives of a flat grammar: those that are unproductive or unreachable.

use fuzzy_ir::{Alternative, Flat, FlatRule, RuleId};
use fuzzy_runtime::IdVec;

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
