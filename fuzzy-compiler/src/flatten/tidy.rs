//! Finishes the flat grammar. It removes unproductive and unreachable rules, and inlines the helper
//! rules that are only a sequence.

use fuzzy_ir::{
    Alternative, ClassId, Flat, FlatRule, Item, LabelId, RuleId, components, productive,
};
use fuzzy_runtime::IdVec;

use super::draft::{Draft, DraftRule};
use super::values::Values;
use crate::hash::Interner;
use crate::lowered::{Entry, Lowered};
use crate::syntax::SyntaxRuleId;

/// The finished grammar. Its rules, classes and labels are numbered in the order in which a
/// breadth-first search from the entries reaches them.
pub fn tidy(mut draft: Draft) -> (Lowered, Values) {
    drop_unproductive(&mut draft.rules);
    let inlined = inlined(&draft);
    let (grammar, terminals) = (draft.checked.syntax, &draft.checked.terminals);
    let name = |rule: SyntaxRuleId| grammar.rules[rule].name.text.clone();
    let mut kept = Renumbering::default();
    let entry = |&(written, rule)| Entry { name: name(written), rule: kept.rules.intern(rule) };
    let entries = draft.entries.iter().map(entry).collect();
    let mut rules = IdVec::new();
    while let Some(&rule) = kept.rules.values().get(rules.len()) {
        let DraftRule { owner, helper, ref alternatives } = draft[rule];
        let alternatives = alternatives.iter().map(|alternative| Alternative {
            items: kept.items(&alternative.items, &draft, &inlined),
            ..*alternative
        });
        rules.push(FlatRule { name: name(owner), helper, alternatives: alternatives.collect() });
    }
    let classes = kept.classes.values().iter().map(|&class| draft[class].clone()).collect();
    let labels =
        kept.labels.values().iter().map(|&label| terminals.labels[label].clone()).collect();
    let (marks, of_marks) = draft.marks.into_parts();
    let lowered = Lowered {
        name: grammar.name.text.clone(),
        input: grammar.input_kind(),
        flat: Flat { algebra: draft.checked.algebra, rules, classes },
        marks,
        labels,
        vocabulary: draft.checked.terminals.vocabulary,
        entries,
    };
    (lowered, Values { of_marks, ..draft.values })
}

/// Maps the ids of the draft to those of the finished grammar.
#[derive(Default)]
struct Renumbering {
    rules: Interner<RuleId, RuleId>,
    classes: Interner<ClassId, ClassId>,
    labels: Interner<LabelId, LabelId>,
}

impl Renumbering {
    /// `items` with their new ids, and with each inlined rule replaced by its own items.
    fn items(&mut self, items: &[Item], draft: &Draft, inlined: &IdVec<RuleId, bool>) -> Vec<Item> {
        let (mut result, mut open) = (Vec::new(), vec![items.iter()]);
        while let Some(rest) = open.last_mut() {
            match rest.next().copied() {
                None => drop(open.pop()),
                Some(Item::Rule(rule)) if inlined[rule] => {
                    open.push(draft[rule].alternatives[0].items.iter());
                }
                Some(Item::Rule(rule)) => result.push(Item::Rule(self.rules.intern(rule))),
                Some(Item::Ahead(class)) => result.push(Item::Ahead(self.classes.intern(class))),
                Some(Item::Symbol(class, label)) => {
                    result
                        .push(Item::Symbol(self.classes.intern(class), self.labels.intern(label)));
                }
            }
        }
        result
    }
}

/// Drops the alternatives that cannot finish, which the product with an automaton leaves behind.
fn drop_unproductive(rules: &mut IdVec<RuleId, DraftRule>) {
    let alternatives = rules.entries().flat_map(|(id, rule)| {
        rule.alternatives.iter().map(move |alternative| (id, alternative.rules()))
    });
    let finishes = IdVec::<RuleId, _>::from(productive(rules.len(), alternatives));
    for rule in rules {
        rule.alternatives.retain(|alternative| alternative.rules().all(|used| finishes[used]));
    }
}

/// Which rules to inline: the helpers with one unmarked alternative that are used only once, or
/// that have at most one item.
fn inlined(draft: &Draft) -> IdVec<RuleId, bool> {
    let rules = &draft.rules;
    let used = |rule: RuleId| rules[rule].alternatives.iter().flat_map(Alternative::rules);
    let entries = draft.entries.iter().map(|&(_, rule)| rule);
    let reached = components(rules.len(), entries, used).concat();
    let mut counts = IdVec::filled(rules.len(), 0);
    reached.iter().flat_map(|&rule| used(rule)).for_each(|rule| counts[rule] += 1);
    let is_sequence = |&rule: &RuleId| {
        rules[rule].helper
            && matches!(rules[rule].alternatives[..], [Alternative { mark: None, .. }])
    };
    // Sequences form no cycle, since each can finish. So each comes after those that it uses.
    let sequences = reached.into_iter().filter(is_sequence);
    let order = components(rules.len(), sequences, |rule| used(rule).filter(is_sequence));
    let mut inlined = IdVec::filled(rules.len(), false);
    let mut lengths = IdVec::filled(rules.len(), 1);
    for rule in order.concat() {
        let length = |item: &Item| if let Item::Rule(inner) = *item { lengths[inner] } else { 1 };
        let length: usize = rules[rule].alternatives[0].items.iter().map(length).sum();
        if counts[rule] == 1 || length <= 1 {
            (inlined[rule], lengths[rule]) = (true, length);
        }
    }
    inlined
}
