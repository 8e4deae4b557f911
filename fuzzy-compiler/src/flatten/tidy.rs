//! Finishes the flat grammar: drops what no derivation uses, and helpers that only add a level.

use fuzzy_ir::{Alternative, ClassId, Flat, FlatRule, Item, LabelId, RuleId, components};

use super::draft::{Draft, DraftRule};
use super::values::Values;
use crate::hash::Interner;
use crate::lowered::{Entry, Lowered};
use crate::trim::{finishing, uses};

/// The rules, classes and labels are numbered in the order in which the entries reach them.
pub fn tidy(mut draft: Draft) -> (Lowered, Values) {
    drop_endless(&mut draft.rules);
    let inlined = inlined(&draft);
    let (grammar, terminals) = (draft.checked.syntax, &draft.checked.terminals);
    let name = |rule: usize| grammar.rules[rule].name.text.clone();
    let (mut kept, mut classes, mut labels) = (Interner::new(), Interner::new(), Interner::new());
    let entry = |&(written, rule)| Entry { name: name(written), rule: RuleId(kept.intern(rule)) };
    let entries = draft.entries.iter().map(entry).collect();
    let mut rules = Vec::new();
    while let Some(&rule) = kept.values().get(rules.len()) {
        let mut alternatives = Vec::new();
        for alternative in &draft[rule].alternatives {
            let (mut items, mut open) = (Vec::new(), vec![alternative.items.iter()]);
            while let Some(rest) = open.last_mut() {
                match rest.next().copied() {
                    None => drop(open.pop()),
                    Some(Item::Rule(rule)) if inlined[rule.0 as usize] => {
                        open.push(draft[rule].alternatives[0].items.iter());
                    }
                    Some(Item::Rule(rule)) => items.push(Item::Rule(RuleId(kept.intern(rule)))),
                    Some(Item::Ahead(class)) => {
                        items.push(Item::Ahead(ClassId(classes.intern(class))))
                    }
                    Some(Item::Symbol(class, label)) => {
                        items.push(Item::Symbol(
                            ClassId(classes.intern(class)),
                            LabelId(labels.intern(label)),
                        ));
                    }
                }
            }
            alternatives.push(Alternative { items, ..*alternative });
        }
        rules.push(FlatRule {
            name: name(draft[rule].owner),
            helper: draft[rule].helper,
            alternatives,
        });
    }
    let classes = classes.values().iter().map(|&class| draft[class].clone()).collect();
    let labels = labels.values().iter().map(|label| terminals.labels[label.0].clone()).collect();
    let (marks, of_marks) = draft.marks.into_parts();
    let lowered = Lowered {
        name: grammar.name.text.clone(),
        input: grammar.input_kind(),
        flat: Flat { algebra: draft.checked.algebra, rules: rules.into(), classes },
        marks,
        labels,
        vocabulary: draft.checked.terminals.vocabulary,
        entries,
    };
    (lowered, Values { of_marks, ..draft.values })
}

/// Drops the alternatives that cannot finish, which a product leaves behind.
fn drop_endless(rules: &mut [DraftRule]) {
    let alternatives = rules.iter().enumerate().flat_map(|(index, rule)| {
        rule.alternatives.iter().map(move |alternative| (index, uses(alternative)))
    });
    let finishes = finishing(rules.len(), alternatives);
    for rule in rules {
        rule.alternatives.retain(|alternative| uses(alternative).all(|used| finishes[used]));
    }
}

/// For each rule, whether it is an unmarked sequence that is used once or is one item.
fn inlined(draft: &Draft) -> Vec<bool> {
    let rules = &draft.rules;
    let used = |rule: usize| rules[rule].alternatives.iter().flat_map(uses);
    let entries = draft.entries.iter().map(|entry| entry.1.0 as usize);
    let (mut counts, mut inlined) = (vec![0; rules.len()], vec![false; rules.len()]);
    let reached = components(rules.len(), entries, used).concat();
    reached.iter().flat_map(|&rule| used(rule)).for_each(|rule| counts[rule] += 1);
    let is_sequence =
        |rule: &DraftRule| matches!(rule.alternatives[..], [Alternative { mark: None, .. }]);
    let sequence = |rule: usize| rules[rule].helper && is_sequence(&rules[rule]);
    // Sequences form no cycle, since each can finish; those within one are settled before it.
    let inner = |rule: usize| used(rule).filter(|&inner| sequence(inner));
    let mut lengths = vec![1; rules.len()];
    for rule in
        components(rules.len(), reached.into_iter().filter(|&rule| sequence(rule)), inner).concat()
    {
        let length =
            |item: &Item| if let Item::Rule(inner) = item { lengths[inner.0 as usize] } else { 1 };
        let length: usize = rules[rule].alternatives[0].items.iter().map(length).sum();
        if counts[rule] == 1 || length <= 1 {
            (inlined[rule], lengths[rule]) = (true, length);
        }
    }
    inlined
}
