//! Expands a terminal under `#[edits]` into error productions, after Aho and Peterson.
//!
//! A string is built from left to right out of helper rules that depend only on a prefix, so a list
//! of words becomes a trie. Between two symbols that are read as written, the extra and wrong ones
//! come before the missing ones. That loses nothing, since any other order costs the same.
//!
//! With all four edits, the prefix `ab` gets these two rules:
//!
//! ```text
//! read(ab)  = whole(a) 'b' | read(a) wrong(b) | whole() swapped(a, b) | read(ab) extra
//! whole(ab) = read(ab) | whole(a) missing(b)
//! ```

use std::collections::BTreeMap;

use fuzzy_ir::{Edited, FixPart, Item, Label, LabelId, RuleId};
use fuzzy_runtime::{InputKind, Weight};

use super::marks::MarkSpec;
use super::specialize::Specializer;
use crate::check::{Letter, LetterId, TerminalId};
use crate::hash::Map;
use crate::syntax::{Edits, SyntaxRuleId};

/// The edits in force, and the user's rule in which their mistakes are reported.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EditScope {
    pub edits: Edits,
    pub owner: SyntaxRuleId,
}

/// Identifies a helper rule among those of one [`EditScope`].
///
/// A prefix is identified by its [`Prefix::read`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EditRule {
    Extra,
    /// Any number of extra symbols.
    Extras,
    Missing(LetterId),
    Wrong(LetterId),
    Swapped(LetterId, LetterId),
    /// The [`Prefix::read`] of a prefix that is extended by one letter.
    Read(Option<Item>, LetterId),
    /// The [`Prefix::whole`] of a prefix that is extended by one letter.
    Whole(Option<Item>, LetterId),
    /// A whole terminal, which is a prefix and its last letter.
    Last(Option<Item>, LetterId),
}

/// The helper rules that match a prefix of a string and the extra symbols after it.
///
/// The empty prefix has no rules if extra symbols are not allowed.
#[derive(Clone, Copy)]
struct Prefix {
    /// Matches the prefix in those ways in which its last symbol is not missing.
    read: Option<Item>,
    /// Matches the prefix in every way.
    whole: Option<Item>,
    /// Its last letter, and the `whole` of the prefix before that letter.
    last: Option<(LetterId, Option<Item>)>,
}

/// What one edit reads, reports and repairs.
struct Edit {
    items: Vec<Item>,
    message: String,
    repair: Vec<u8>,
}

impl Specializer<'_> {
    /// The item that reads any number of extra symbols, if those are allowed.
    pub fn extras(&mut self, scope: EditScope) -> Option<Item> {
        let extra = self.extra(scope)?;
        Some(self.edit_rule(scope, EditRule::Extras, |this, rule| {
            this.draft.push(rule, None, Vec::new());
            this.draft.push(rule, None, vec![Item::Rule(rule), extra]);
        }))
    }

    /// Maps each letter that starts a literal of several letters among `terminals` to a copy, whose
    /// label lists all the literals that start with it.
    ///
    /// The terminals are those that can come at one place. Literals with the same first letter
    /// share the copy, so that they still share their prefixes.
    pub fn first_letters(
        &mut self,
        terminals: impl Iterator<Item = TerminalId>,
    ) -> Map<LetterId, LetterId> {
        let known = &self.draft.checked.terminals;
        let mut literals = BTreeMap::<_, Vec<_>>::new();
        for terminal in terminals.map(|terminal| &known.all[terminal]) {
            if let [first, _, ..] = terminal.letters[..] {
                let text = known.labels[terminal.label].text.clone();
                literals.entry(first).or_default().push(text);
            }
        }
        let copy = |(first, literals): (LetterId, Vec<_>)| {
            (first, self.relabelled(first, Edited::First(literals.into())))
        };
        literals.into_iter().map(copy).collect()
    }

    /// A copy of `letter` whose label says where it stands in an edited literal.
    fn relabelled(&mut self, letter: LetterId, edited: Edited) -> LetterId {
        let terminals = &mut self.draft.checked.terminals;
        let letter = terminals.letters[letter].clone();
        let label = Label { edited, ..terminals.labels[letter.label].clone() };
        terminals.letters.intern(Letter { label: terminals.labels.intern(label), ..letter })
    }

    /// The item for a terminal with its edits. Extra symbols may come before each of its symbols,
    /// but not after the last.
    ///
    /// `firsts` comes from [`first_letters`](Self::first_letters).
    pub fn edited(
        &mut self,
        scope: EditScope,
        terminal: TerminalId,
        firsts: &Map<LetterId, LetterId>,
    ) -> Item {
        let mut letters = self.draft.checked.terminals.all[terminal].letters.clone();
        if let [first, later @ ..] = &mut letters[..]
            && !later.is_empty()
        {
            *first = firsts[first];
            later.iter_mut().for_each(|letter| *letter = self.relabelled(*letter, Edited::Later));
        }
        let extras = self.extras(scope);
        let mut prefix = Prefix { read: extras, whole: extras, last: None };
        let last = letters[letters.len() - 1];
        for &letter in &letters[..letters.len() - 1] {
            prefix = self.extend(scope, prefix, letter);
        }
        self.edit_rule(scope, EditRule::Last(prefix.read, last), |this, rule| {
            this.push_read(scope, rule, prefix, last);
            let missing = this.missing(scope, last);
            this.push_after(rule, prefix.whole, missing);
        })
    }

    fn extend(&mut self, scope: EditScope, prefix: Prefix, letter: LetterId) -> Prefix {
        let read = self.edit_rule(scope, EditRule::Read(prefix.read, letter), |this, rule| {
            this.push_read(scope, rule, prefix, letter);
            let extra = this.extra(scope);
            this.push_after(rule, Some(Item::Rule(rule)), extra);
        });
        let whole = self.missing(scope, letter).map_or(read, |missing| {
            self.edit_rule(scope, EditRule::Whole(prefix.read, letter), |this, rule| {
                this.draft.push(rule, None, vec![read]);
                this.push_after(rule, prefix.whole, Some(missing));
            })
        });
        Prefix { read: Some(read), whole: Some(whole), last: Some((letter, prefix.whole)) }
    }

    /// Adds the alternatives in which a symbol is read for `letter`.
    fn push_read(&mut self, scope: EditScope, rule: RuleId, prefix: Prefix, letter: LetterId) {
        let exact = self.exact(scope, letter);
        self.push_after(rule, prefix.whole, Some(exact));
        let wrong = self.wrong(scope, letter);
        self.push_after(rule, prefix.read, wrong);
        if let Some((before, shorter)) = prefix.last {
            let swapped = self.swapped(scope, before, letter);
            self.push_after(rule, shorter, swapped);
        }
    }

    /// Adds `prefix item` to `rule`, if there is such an item.
    fn push_after(&mut self, rule: RuleId, prefix: Option<Item>, item: Option<Item>) {
        if let Some(item) = item {
            self.draft.push(rule, None, prefix.into_iter().chain([item]).collect());
        }
    }

    fn letter(&self, letter: LetterId) -> (&Letter, &str) {
        let terminals = &self.draft.checked.terminals;
        let letter = &terminals.letters[letter];
        (letter, &terminals.labels[letter.label].text)
    }

    fn exact(&mut self, scope: EditScope, letter: LetterId) -> Item {
        let &Letter { class, label, .. } = self.letter(letter).0;
        self.symbol(class, label, scope.owner)
    }

    fn any(&mut self, label: LabelId) -> Item {
        Item::Symbol(self.draft.intern(self.draft.checked.terminals.alphabet.clone()), label)
    }

    fn extra(&mut self, scope: EditScope) -> Option<Item> {
        self.edit(scope, EditRule::Extra, scope.edits.extra, |this| {
            let terminals = &mut this.draft.checked.terminals;
            let noun = terminals.noun();
            let label = Label::new(format!("any {noun}"), &terminals.alphabet);
            let label = terminals.labels.intern(label);
            Edit {
                items: vec![this.any(label)],
                message: format!("extra {noun}"),
                repair: Vec::new(),
            }
        })
    }

    fn missing(&mut self, scope: EditScope, letter: LetterId) -> Option<Item> {
        self.edit(scope, EditRule::Missing(letter), scope.edits.missing, |this| {
            let (letter, label) = this.letter(letter);
            Edit {
                items: Vec::new(),
                message: format!("missing {label}"),
                repair: letter.sample.clone(),
            }
        })
    }

    fn wrong(&mut self, scope: EditScope, letter: LetterId) -> Option<Item> {
        self.edit(scope, EditRule::Wrong(letter), scope.edits.wrong, |this| {
            let any = this.any(this.letter(letter).0.label);
            let (letter, label) = this.letter(letter);
            let noun = this.draft.checked.terminals.noun();
            let message = format!("wrong {noun}, expected {label}");
            Edit { items: vec![any], message, repair: letter.sample.clone() }
        })
    }

    fn swapped(&mut self, scope: EditScope, first: LetterId, second: LetterId) -> Option<Item> {
        let differ = self.letter(first).0.class != self.letter(second).0.class;
        let weight = scope.edits.swapped.filter(|_| differ);
        self.edit(scope, EditRule::Swapped(first, second), weight, |this| {
            // Even the first letter of a literal is read later here.
            let moved = this.relabelled(first, Edited::Later);
            let items = vec![this.exact(scope, second), this.exact(scope, moved)];
            let (first, first_label) = this.letter(first);
            let (second, second_label) = this.letter(second);
            let words = this.draft.checked.terminals.input == InputKind::Words;
            let gap: &[u8] = if words { b" " } else { b"" };
            let repair = [&first.sample, gap, &second.sample].concat();
            Edit { items, message: format!("swapped {first_label} and {second_label}"), repair }
        })
    }

    /// The helper rule for one edit, or `None` if the edit has no weight and so is not allowed.
    fn edit(
        &mut self,
        scope: EditScope,
        key: EditRule,
        weight: Option<Weight>,
        describe: impl FnOnce(&mut Self) -> Edit,
    ) -> Option<Item> {
        let weight = weight?;
        Some(self.edit_rule(scope, key, |this, rule| {
            let Edit { items, message, repair } = describe(this);
            let grammar = this.draft.checked.syntax;
            let repairs = grammar.input_kind() != InputKind::Tokens;
            let fix = repairs.then(|| vec![FixPart::Text(repair.into())]);
            let part = MarkSpec::part(&grammar.rules[scope.owner].name.text);
            let mark = this.draft.marks.add(MarkSpec { weight, message, fix, ..part });
            this.draft.push(rule, mark, items);
        }))
    }

    /// The helper rule for `key`. If it is new, `fill` gives it its alternatives.
    fn edit_rule(
        &mut self,
        scope: EditScope,
        key: EditRule,
        fill: impl FnOnce(&mut Self, RuleId),
    ) -> Item {
        if let Some(&known) = self.edit_rules.get(&(scope, key)) {
            return known;
        }
        let rule = self.draft.add(scope.owner, true);
        self.edit_rules.insert((scope, key), Item::Rule(rule));
        fill(self, rule);
        Item::Rule(rule)
    }
}
