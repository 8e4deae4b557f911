//! Finishes the flat grammar. It removes unproductive and unreachable rules, and inlines the helper
//! rules that are only a sequence. Last, it expands the edits.

use fuzzy_ir::{
    Alternative, ClassId, EditedLetter, EditedLetterId, Edits, Face, Flat, FlatRule, Item, LabelId,
    Lexicon, Prefix, PrefixId, RuleId, components, productive,
};
use fuzzy_runtime::IdVec;

use super::draft::{Draft, DraftRule};
use super::values::{Action, Values};
use crate::hash::{Interner, Map};
use crate::lowered::{Entry, Lowered};
use crate::syntax::SyntaxRuleId;

/// The finished grammar. Its rules, classes and labels are numbered in the order in which a
/// breadth-first search from the entries reaches them.
pub fn tidy(mut draft: Draft) -> (Lowered, Values) {
    drop_unproductive(&mut draft.rules);
    let edited = Map::from_iter(draft.edits.terminals.iter().copied());
    let inlined = inlined(&draft, &edited);
    let (grammar, terminals) = (draft.checked.syntax, &draft.checked.terminals);
    let name = |rule: SyntaxRuleId| grammar.rules[rule].name.text.clone();
    let mut kept = Renumbering::default();
    let entry = |&(written, rule)| Entry {
        name: name(written),
        rule: kept.rules.intern(rule),
        is_typed: grammar.rules[written].value_type.is_some(),
    };
    let entries = draft.entries.iter().map(entry).collect();
    let (mut rules, mut edited_terminals, mut faces) = (IdVec::new(), Vec::new(), Vec::new());
    while let Some(&rule) = kept.rules.values().get(rules.len()) {
        let DraftRule { owner, helper, face, ref alternatives } = draft[rule];
        faces.extend(face.map(|face| (rules.next_id(), kept.face(face))));
        let alternatives = alternatives.iter().map(|alternative| Alternative {
            items: kept.items(&alternative.items, &draft, &inlined),
            mark: alternative.mark.filter(|&mark| !draft.marks.only_ties(mark)),
            ..*alternative
        });
        let id = rules.push(FlatRule {
            name: name(owner),
            helper,
            alternatives: alternatives.collect(),
        });
        edited_terminals
            .extend(edited.get(&rule).map(|&terminal| (id, kept.prefix(terminal, &draft.edits))));
    }
    let classes = kept.classes.values().iter().map(|&class| draft[class].clone()).collect();
    let labels =
        kept.labels.values().iter().map(|&label| terminals.labels[label].clone()).collect();
    let (marks, of_marks) = draft.marks.into_parts();
    let is_text = |action| matches!(draft.values.actions[action], Action::Text { .. });
    let texts = of_marks.ids().filter(|&mark| of_marks[mark].is_some_and(is_text)).collect();
    let (letters, prefixes) =
        (kept.letters.into_values().into(), kept.prefixes.into_values().into());
    let edits = Edits { letters, prefixes, terminals: edited_terminals, strict_rules: rules.len() };
    let mut flat = Flat { algebra: draft.checked.algebra, rules, classes };
    edits.expand(&edits.terminals, &mut flat);
    let lowered = Lowered {
        name: grammar.name.text.clone(),
        input: grammar.input_kind(),
        flat,
        edits,
        lexicon: Lexicon { faces, ..draft.lexicon },
        spacing: draft.spacing,
        marks,
        texts,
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
    /// These two hold their values with the new ids in them.
    letters: Interner<EditedLetter, EditedLetterId>,
    prefixes: Interner<Prefix, PrefixId>,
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
                Some(item) => result.push(self.item(item)),
            }
        }
        result
    }

    fn item(&mut self, item: Item) -> Item {
        match item {
            Item::Rule(rule) => Item::Rule(self.rules.intern(rule)),
            Item::Ahead(class) => Item::Ahead(self.classes.intern(class)),
            Item::Symbol(class, label) => {
                let label =
                    if label.condition().is_some() { label } else { self.labels.intern(label) };
                Item::Symbol(self.classes.intern(class), label)
            }
        }
    }

    fn face(&mut self, face: Face) -> Face {
        if let Face::Named(label) = face { Face::Named(self.labels.intern(label)) } else { face }
    }

    /// Keeps an edited terminal with all the rules of its edits, and gives its new id.
    fn prefix(&mut self, terminal: PrefixId, edits: &Edits) -> PrefixId {
        let mut shorter = None;
        for prefix in Vec::from_iter(edits.prefixes_of(terminal)).into_iter().rev() {
            let EditedLetter { exact, missing, wrong, swapped, extra, extras, is_uneven } =
                edits.letters[edits.prefixes[prefix].last];
            let exact = self.item(exact);
            let [missing, wrong, swapped, extra, extras] =
                [missing, wrong, swapped, extra, extras].map(|edit| Some(self.rules.intern(edit?)));
            let last = self.letters.intern(EditedLetter {
                exact,
                missing,
                wrong,
                swapped,
                extra,
                extras,
                is_uneven,
            });
            shorter = Some(self.prefixes.intern(Prefix { shorter, last }));
        }
        shorter.expect("a terminal has a letter")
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
/// that have at most one item. The `edited` terminals stay, since they get more alternatives.
fn inlined(draft: &Draft, edited: &Map<RuleId, PrefixId>) -> IdVec<RuleId, bool> {
    let rules = &draft.rules;
    let used = |rule: RuleId| rules[rule].alternatives.iter().flat_map(Alternative::rules);
    let entries = draft.entries.iter().map(|&(_, rule)| rule);
    let reached = components(rules.len(), entries, used).concat();
    let mut counts = IdVec::filled(rules.len(), 0);
    reached.iter().flat_map(|&rule| used(rule)).for_each(|rule| counts[rule] += 1);
    let is_sequence = |&rule: &RuleId| {
        rules[rule].helper
            && rules[rule].face.is_none()
            && !edited.contains_key(&rule)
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
