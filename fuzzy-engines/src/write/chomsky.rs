//! Chomsky normal form as text.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Flat, FlatRule, Item, LabelId, RuleId};

use super::{combined, text, with_empty};
use crate::Refusal;
use crate::spans::normal_form;

/// `start` in rules `A = a` and `A = B C`. Only the first rule, which no other then uses, may
/// derive the empty string.
pub fn chomsky(grammar: &Lowered, start: RuleId) -> Result<String, Refusal> {
    let chomsky = normal_form(grammar, start)?;
    let form = chomsky.form;
    let named = |&(origin, is_whole): &(RuleId, bool)| FlatRule {
        name: grammar.flat[origin].name.clone(),
        helper: grammar.flat[origin].helper || !is_whole,
        alternatives: Vec::new(),
    };
    let mut rules: Vec<_> = chomsky.origins.iter().map(named).collect();
    let branches = form.branches.iter().map(|rule| {
        (
            rule.head,
            rule.penalty,
            [rule.left, rule.right].map(|half| Item::Rule(RuleId(half.0))).into(),
        )
    });
    let leaves = (form.leaves.iter())
        .map(|rule| (rule.head, rule.penalty, vec![Item::Symbol(rule.class, LabelId(0))]));
    for (head, penalty, items) in branches.chain(leaves) {
        rules[head.index()].alternatives.push(combined(grammar, start, penalty, items)?);
    }
    let empty = form.empty.map(|penalty| combined(grammar, start, penalty, Vec::new()));
    let mut flat = Flat { algebra: form.algebra, rules: rules.into(), classes: form.classes };
    let first = with_empty(&mut flat, empty.transpose()?);
    text(grammar, &flat, first)
}
