//! Writes the Chomsky normal form of a rule as text.

use fuzzy_compiler::chomsky::Origin;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Flat, FlatRule, Item, LabelId, NonterminalId, RuleId};
use fuzzy_runtime::IdVec;

use super::{combined, text, with_empty};
use crate::Refusal;
use crate::spans::normal_form;

/// Writes `start` in rules `A = a` and `A = B C`. Only the first rule may derive the empty string,
/// and no other rule uses it if it does.
pub fn chomsky(grammar: &Lowered, start: RuleId) -> Result<String, Refusal> {
    let chomsky = normal_form(grammar, start)?;
    let form = chomsky.form;
    let named = |&Origin { rule, is_whole }: &Origin| FlatRule {
        name: grammar.flat[rule].name.clone(),
        helper: grammar.flat[rule].helper || !is_whole,
        alternatives: Vec::new(),
    };
    let mut rules: IdVec<RuleId, _> = chomsky.origins.iter().map(named).collect();
    // Each nonterminal becomes the flat rule with the same number.
    let rule_of = |nonterminal: NonterminalId| RuleId::new(nonterminal.index());
    for branch in &form.branches {
        let items = vec![Item::Rule(rule_of(branch.left)), Item::Rule(rule_of(branch.right))];
        rules[rule_of(branch.head)].alternatives.push(combined(
            grammar,
            start,
            branch.penalty,
            items,
        )?);
    }
    for leaf in &form.leaves {
        let items = vec![Item::Symbol(leaf.class, LabelId(0))];
        rules[rule_of(leaf.head)].alternatives.push(combined(grammar, start, leaf.penalty, items)?);
    }
    let empty = form.empty.map(|penalty| combined(grammar, start, penalty, Vec::new()));
    let mut flat = Flat { algebra: form.algebra, rules, classes: form.classes };
    let first = with_empty(&mut flat, empty.transpose()?);
    text(grammar, &flat, first)
}
