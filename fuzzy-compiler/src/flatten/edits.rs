//! Spells out a terminal under `#[edits]`.
//!
//! A string is built from left to right out of helpers that depend only on a prefix, so a list of
//! words becomes a trie. Between two symbols that are read as written, the extra and wrong ones
//! come before the missing ones: any other order costs the same.

use std::collections::BTreeMap;

use fuzzy_ir::{Edited, FixPart, Item, Label, LabelId, RuleId};
use fuzzy_runtime::{InputKind, Weight};

use super::marks::Meaning;
use super::specialize::Specializer;
use crate::check::Letter;
use crate::hash::Map;
use crate::syntax::{Edits, RuleIndex};

/// The edits in force, and the user's rule in which their mistakes are reported.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Editing {
    pub edits: Edits,
    pub owner: RuleIndex,
}

/// A helper of one [`Editing`]. The numbers are those of letters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Piece {
    Extra,
    Extras,
    Missing(u32),
    Wrong(u32),
    Swapped(u32, u32),
    /// The [`Prefix::read`] after a prefix and one more letter.
    Read(Option<Item>, u32),
    /// The [`Prefix::whole`] that goes with it.
    Whole(Option<Item>, u32),
    /// A whole terminal: a prefix and its last letter.
    Last(Option<Item>, u32),
}

/// The helpers for the start of a string, with the extra symbols that follow it.
#[derive(Clone, Copy)]
struct Prefix {
    /// The ways to match it in which its last symbol is not missing.
    read: Option<Item>,
    /// All the ways.
    whole: Option<Item>,
    /// Its last letter, and `whole` for what comes before that.
    last: Option<(u32, Option<Item>)>,
}

impl Specializer<'_> {
    /// Any number of extra symbols, if those are allowed.
    pub fn extras(&mut self, editing: Editing) -> Option<Item> {
        let extra = self.extra(editing)?;
        Some(self.piece(editing, Piece::Extras, |this, rule| {
            this.draft.push(rule, None, Vec::new());
            this.draft.push(rule, None, vec![Item::Rule(rule), extra]);
        }))
    }

    /// For `terminals` that can come at one place, maps each first letter of a longer literal to a
    /// copy whose label lists all of those literals that start with it. They share that copy.
    pub fn first_letters(&mut self, terminals: impl Iterator<Item = u32>) -> Map<u32, u32> {
        let known = &self.draft.checked.terminals;
        let mut literals = BTreeMap::<_, Vec<_>>::new();
        for terminal in terminals.map(|terminal| &known.all[terminal]) {
            if let [first, _, ..] = terminal.letters[..] {
                literals
                    .entry(first)
                    .or_default()
                    .push(known.labels[terminal.label.0].text.clone());
            }
        }
        let copy = |(first, literals): (u32, Vec<_>)| {
            (first, self.relabelled(first, Edited::First(literals.into())))
        };
        literals.into_iter().map(copy).collect()
    }

    /// A copy of `letter` whose label has this place in an edited literal.
    fn relabelled(&mut self, letter: u32, edited: Edited) -> u32 {
        let terminals = &mut self.draft.checked.terminals;
        let letter = terminals.letters[letter].clone();
        let label = Label { edited, ..terminals.labels[letter.label.0].clone() };
        terminals
            .letters
            .intern(Letter { label: LabelId(terminals.labels.intern(label)), ..letter })
    }

    /// A terminal with its edits. Extra symbols stand before its symbols, and not after the last.
    ///
    /// `firsts` comes from [`first_letters`](Self::first_letters).
    pub fn edited(&mut self, editing: Editing, terminal: u32, firsts: &Map<u32, u32>) -> Item {
        let mut letters = self.draft.checked.terminals.all[terminal].letters.clone();
        if let [first, later @ ..] = &mut letters[..]
            && !later.is_empty()
        {
            *first = firsts[first];
            later.iter_mut().for_each(|letter| *letter = self.relabelled(*letter, Edited::Later));
        }
        let extras = self.extras(editing);
        let mut prefix = Prefix { read: extras, whole: extras, last: None };
        let last = letters[letters.len() - 1];
        for &letter in &letters[..letters.len() - 1] {
            prefix = self.extend(editing, prefix, letter);
        }
        self.piece(editing, Piece::Last(prefix.read, last), |this, rule| {
            this.push_read(editing, rule, prefix, last);
            let missing = this.missing(editing, last);
            this.push_after(rule, prefix.whole, missing);
        })
    }

    fn extend(&mut self, editing: Editing, prefix: Prefix, letter: u32) -> Prefix {
        let read = self.piece(editing, Piece::Read(prefix.read, letter), |this, rule| {
            this.push_read(editing, rule, prefix, letter);
            let extra = this.extra(editing);
            this.push_after(rule, Some(Item::Rule(rule)), extra);
        });
        let whole = self.missing(editing, letter).map_or(read, |missing| {
            self.piece(editing, Piece::Whole(prefix.read, letter), |this, rule| {
                this.draft.push(rule, None, vec![read]);
                this.push_after(rule, prefix.whole, Some(missing));
            })
        });
        Prefix { read: Some(read), whole: Some(whole), last: Some((letter, prefix.whole)) }
    }

    /// Adds the alternatives in which a symbol is read for `letter`.
    fn push_read(&mut self, editing: Editing, rule: RuleId, prefix: Prefix, letter: u32) {
        let exact = self.exact(editing, letter);
        self.push_after(rule, prefix.whole, Some(exact));
        let wrong = self.wrong(editing, letter);
        self.push_after(rule, prefix.read, wrong);
        if let Some((before, shorter)) = prefix.last {
            let swapped = self.swapped(editing, before, letter);
            self.push_after(rule, shorter, swapped);
        }
    }

    /// Adds `prefix item` to `rule`, if there is such an item.
    fn push_after(&mut self, rule: RuleId, prefix: Option<Item>, item: Option<Item>) {
        if let Some(item) = item {
            self.draft.push(rule, None, prefix.into_iter().chain([item]).collect());
        }
    }

    fn letter(&self, letter: u32) -> (&Letter, &str) {
        let terminals = &self.draft.checked.terminals;
        let letter = &terminals.letters[letter];
        (letter, &terminals.labels[letter.label.0].text)
    }

    fn exact(&mut self, editing: Editing, letter: u32) -> Item {
        let &Letter { class, label, .. } = self.letter(letter).0;
        self.symbol(class, label, editing.owner)
    }

    fn any(&mut self, label: LabelId) -> Item {
        Item::Symbol(self.draft.intern(self.draft.checked.terminals.alphabet.clone()), label)
    }

    fn extra(&mut self, editing: Editing) -> Option<Item> {
        self.edit(editing, Piece::Extra, editing.edits.extra, |this| {
            let terminals = &mut this.draft.checked.terminals;
            let noun = terminals.noun();
            let label = Label::new(format!("any {noun}"), &terminals.alphabet);
            let label = LabelId(terminals.labels.intern(label));
            (vec![this.any(label)], format!("extra {noun}"), Vec::new())
        })
    }

    fn missing(&mut self, editing: Editing, letter: u32) -> Option<Item> {
        self.edit(editing, Piece::Missing(letter), editing.edits.missing, |this| {
            let (letter, label) = this.letter(letter);
            (Vec::new(), format!("missing {label}"), letter.sample.clone())
        })
    }

    fn wrong(&mut self, editing: Editing, letter: u32) -> Option<Item> {
        self.edit(editing, Piece::Wrong(letter), editing.edits.wrong, |this| {
            let any = this.any(this.letter(letter).0.label);
            let (letter, label) = this.letter(letter);
            let noun = this.draft.checked.terminals.noun();
            (vec![any], format!("wrong {noun}, expected {label}"), letter.sample.clone())
        })
    }

    fn swapped(&mut self, editing: Editing, first: u32, second: u32) -> Option<Item> {
        let differ = self.letter(first).0.class != self.letter(second).0.class;
        let weight = editing.edits.swapped.filter(|_| differ);
        self.edit(editing, Piece::Swapped(first, second), weight, |this| {
            // Even the first letter of a literal is read later here.
            let moved = this.relabelled(first, Edited::Later);
            let items = vec![this.exact(editing, second), this.exact(editing, moved)];
            let (first, second) = (this.letter(first), this.letter(second));
            let words = this.draft.checked.terminals.input == InputKind::Words;
            let gap: &[u8] = if words { b" " } else { b"" };
            let text = [&first.0.sample, gap, &second.0.sample].concat();
            (items, format!("swapped {} and {}", first.1, second.1), text)
        })
    }

    /// The helper for one edit, if it has a weight. `describe` gives its items, message and repair.
    fn edit(
        &mut self,
        editing: Editing,
        piece: Piece,
        weight: Option<Weight>,
        describe: impl FnOnce(&mut Self) -> (Vec<Item>, String, Vec<u8>),
    ) -> Option<Item> {
        let weight = weight?;
        Some(self.piece(editing, piece, |this, rule| {
            let (items, message, text) = describe(this);
            let grammar = this.draft.checked.syntax;
            let repairs = grammar.input_kind() != InputKind::Tokens;
            let fix = repairs.then(|| vec![FixPart::Text(text.into())]);
            let part = Meaning::part(&grammar.rules[editing.owner].name.text);
            let mark = this.draft.marks.add(Meaning { weight, message, fix, ..part });
            this.draft.push(rule, mark, items);
        }))
    }

    fn piece(
        &mut self,
        editing: Editing,
        piece: Piece,
        fill: impl FnOnce(&mut Self, RuleId),
    ) -> Item {
        if let Some(&known) = self.pieces.get(&(editing, piece)) {
            return known;
        }
        let rule = self.draft.add(editing.owner, true);
        self.pieces.insert((editing, piece), Item::Rule(rule));
        fill(self, rule);
        Item::Rule(rule)
    }
}
