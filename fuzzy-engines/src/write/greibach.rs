//! The papers' strict Greibach 2-form as text.
//!
//! The compiler's form has ends, which are ε-rules. They are removed here by the textbook
//! substitution: each rule is written with and without each nonterminal that can end.

use std::collections::BTreeMap;

use fuzzy_compiler::alphabet::SetId;
use fuzzy_compiler::greibach::{self, Greibach, Nonterminal, NonterminalId, Rule};
use fuzzy_compiler::hash::Interner;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{ClassId, Flat, FlatRule, Item, LabelId, RuleId};
use fuzzy_runtime::{IdVec, Penalty};

use super::{combined, text, with_empty};
use crate::Refusal;

/// `start` in rules `A = a`, `A = a B` and `A = a B C`, with look-ahead only where the grammar has
/// some. Only the first rule, which no other then uses, may derive the empty string.
pub fn greibach(grammar: &Lowered, start: RuleId) -> Result<String, Refusal> {
    let Greibach { alphabet, nonterminals, .. } =
        greibach::convert(&grammar.flat, &grammar.marks, grammar.input, start, &[])
            .map_err(|_| Refusal::too_large("Greibach form", &grammar.flat[start].name))?;
    let (algebra, mut sets, mut rules) = (grammar.flat.algebra, Interner::default(), Vec::new());
    let bound = algebra.bound(0.0);
    for nonterminal in &nonterminals {
        let mut best = BTreeMap::new();
        for rule in &nonterminal.rules {
            for (items, penalty) in strict(rule, &nonterminals, &mut sets) {
                let known = best.entry(items).or_insert(penalty);
                *known = penalty.min(*known);
            }
        }
        let members = best.into_iter().filter(|(_, penalty)| penalty.within(bound));
        let alternatives = members.map(|(items, penalty)| combined(grammar, start, penalty, items));
        let origin = if rules.is_empty() { start } else { nonterminal.origin };
        let name = grammar.flat[origin].name.clone();
        rules.push(FlatRule {
            name,
            helper: true,
            alternatives: alternatives.collect::<Result<_, _>>()?,
        });
    }
    let classes = sets.values().iter().map(|&set| alphabet.class(set)).collect();
    let mut flat = Flat { algebra, rules: rules.into(), classes };
    let ends = nonterminals[NonterminalId::START]
        .ends
        .iter()
        .filter(|end| alphabet.holds(end.guard, alphabet.end()));
    let empty =
        ends.map(|end| end.penalty).min().map(|best| combined(grammar, start, best, Vec::new()));
    let first = with_empty(&mut flat, empty.transpose()?);
    text(grammar, &flat, first)
}

/// The right-hand sides of `rule` in which each nonterminal either has text or is left out for
/// one of its ends. Classes are numbered by `sets`.
fn strict(
    rule: &Rule,
    nonterminals: &IdVec<NonterminalId, Nonterminal>,
    sets: &mut Interner<SetId, ClassId>,
) -> Vec<(Vec<Item>, Penalty)> {
    let mut class = |set| sets.intern(set);
    let mut sides = vec![(vec![Item::Symbol(class(rule.class), LabelId(0))], rule.penalty)];
    for target in rule.targets() {
        // The flat rules of the result have the numbers of the nonterminals.
        let mut ways = vec![(Some(Item::Rule(RuleId::new(target.index()))), Penalty::NONE)];
        for end in &nonterminals[target].ends {
            ways.push((
                (end.guard != SetId::ALL).then(|| Item::Ahead(class(end.guard))),
                end.penalty,
            ));
        }
        let mut longer = Vec::new();
        for (items, penalty) in &sides {
            longer.extend(
                ways.iter()
                    .map(|(item, more)| ([items, item.as_slice()].concat(), penalty.and(*more))),
            );
        }
        sides = longer;
    }
    sides
}
