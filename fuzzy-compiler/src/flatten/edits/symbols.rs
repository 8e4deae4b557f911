//! The edits of single symbols: missing, extra, wrong and swapped ones.

use std::collections::BTreeMap;

use fuzzy_ir::{Edited, EditedLetter, Evidence, FixPart, Item, Label, LabelId, RuleId};
use fuzzy_runtime::{InputKind, Weight};

use super::{Edit, EditRule, EditScope};
use crate::check::{Letter, LetterId, TerminalId};
use crate::flatten::specialize::Specializer;
use crate::hash::Map;
use crate::syntax::EditKind;

impl Specializer<'_> {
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
        let mut literals = BTreeMap::<_, String>::new();
        for terminal in terminals.map(|terminal| &known.all[terminal]) {
            if let [first, _, ..] = terminal.letters[..] {
                let text = known.labels[terminal.label].text.replace(Edited::END, "\\0");
                literals.entry(first).or_default().extend(text.chars().chain([Edited::END]));
            }
        }
        let copy = |(first, literals): (LetterId, String)| {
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

    /// The item for a terminal with its edits. Errors call its symbols `label`, if that is given.
    ///
    /// `firsts` comes from [`first_letters`](Self::first_letters).
    pub fn edited(
        &mut self,
        scope: EditScope,
        terminal: TerminalId,
        label: Option<LabelId>,
        firsts: &Map<LetterId, LetterId>,
    ) -> Item {
        let mut letters = self.draft.checked.terminals.all[terminal].letters.clone();
        if let [first, later @ ..] = &mut letters[..]
            && !later.is_empty()
        {
            *first = firsts[first];
            later.iter_mut().for_each(|letter| *letter = self.relabelled(*letter, Edited::Later));
        }
        let (extras, extra) = (self.extras(scope), self.extra(scope));
        let edited = |(position, &letter): (usize, &LetterId)| EditedLetter {
            exact: self.exact(scope, letter, label),
            wrong: self.wrong(scope, letter),
            swapped: letters[..position]
                .last()
                .and_then(|&before| self.swapped(scope, before, letter)),
            missing: self.missing(scope, letter),
            extra,
            extras,
            is_uneven: letters[..position]
                .last()
                .is_some_and(|&before| self.is_uneven(scope, before, letter)),
        };
        let edited = Vec::from_iter(letters.iter().enumerate().map(edited));
        Item::Rule(self.edited_rule(scope, &edited))
    }

    /// Whether it matters which of two letters is the missing one, and which is the wrong one.
    fn is_uneven(&self, scope: EditScope, first: LetterId, second: LetterId) -> bool {
        let weight = |kind, letter| self.best_sample(scope, kind, letter).map(|found| found.0);
        let differs = |kind| weight(kind, first) != weight(kind, second);
        let edits = self.edits(scope);
        edits.spelling.is_some()
            || !edits.exceptions.is_empty()
                && (differs(EditKind::Missing) || differs(EditKind::Wrong))
    }

    fn letter(&self, letter: LetterId) -> (&Letter, &str) {
        let terminals = &self.draft.checked.terminals;
        let letter = &terminals.letters[letter];
        (letter, &terminals.labels[letter.label].text)
    }

    fn exact(&mut self, scope: EditScope, letter: LetterId, label: Option<LabelId>) -> Item {
        let &Letter { class, label: own, .. } = self.letter(letter).0;
        self.symbol(class, label.unwrap_or(own), scope.owner)
    }

    pub(super) fn extra_symbols(&mut self, scope: EditScope) -> Vec<Edit> {
        let parts =
            self.weighted_parts(scope, EditKind::Extra, &self.draft.checked.terminals.alphabet);
        let edit = |(weight, class)| {
            let terminals = &mut self.draft.checked.terminals;
            let noun = terminals.noun();
            let label =
                terminals.labels.intern(Label::new(format!("any {noun}"), &terminals.alphabet));
            let (items, repair) = (
                vec![Item::Symbol(self.draft.intern(class), label)],
                FixPart::Text(Vec::new().into()),
            );
            Edit { weight, dropped: 1, items, message: format!("extra {noun}"), repair }
        };
        parts.into_iter().map(edit).collect()
    }

    /// The best weight with which `letter` may be missing or wrong, and the text that is then written.
    pub(super) fn best_sample(
        &self,
        scope: EditScope,
        kind: EditKind,
        letter: LetterId,
    ) -> Option<(Weight, Vec<u8>)> {
        let (terminals, letter) = (&self.draft.checked.terminals, self.letter(letter).0);
        let whole = &terminals.classes[letter.class];
        let (weight, part) = self.weighted_parts(scope, kind, whole).into_iter().next()?;
        let set = crate::check::SymbolSet { class: whole.clone(), sample: letter.sample.clone() };
        Some((
            weight,
            if part == *whole { set.sample } else { terminals.narrowed(set, part).sample },
        ))
    }

    /// Where the case of a symbol shows, if it is missing or else wrong.
    fn evidence(&self, is_missing: bool) -> Evidence {
        match self.draft.checked.terminals.input {
            InputKind::Words if is_missing => Evidence::Keywords,
            InputKind::Words => Evidence::Word,
            _ => Evidence::Letters,
        }
    }

    fn missing(&mut self, scope: EditScope, letter: LetterId) -> Option<RuleId> {
        self.edit_rule(scope, EditRule::Missing(letter), |this| {
            let edit =
                this.best_sample(scope, EditKind::Missing, letter).map(|(weight, sample)| {
                    let (letter, label) = this.letter(letter);
                    let repair = this.repair(sample, letter.ignores_case, this.evidence(true));
                    Edit {
                        weight,
                        dropped: 0,
                        items: Vec::new(),
                        message: format!("missing {label}"),
                        repair,
                    }
                });
            edit.into_iter().collect()
        })
    }

    fn wrong(&mut self, scope: EditScope, letter: LetterId) -> Option<RuleId> {
        self.edit_rule(scope, EditRule::Wrong(letter), |this| {
            let edit = this.best_sample(scope, EditKind::Wrong, letter).map(|(weight, sample)| {
                let any = this.draft.intern(this.draft.checked.terminals.alphabet.clone());
                let ((letter, label), noun) =
                    (this.letter(letter), this.draft.checked.terminals.noun());
                let repair = this.repair(sample, letter.ignores_case, this.evidence(false));
                let message = format!("wrong {noun}, expected {label}");
                Edit {
                    weight,
                    dropped: 1,
                    items: vec![Item::Symbol(any, letter.label)],
                    message,
                    repair,
                }
            });
            edit.into_iter().chain(this.misspelt_words(scope, letter)).collect()
        })
    }

    fn swapped(&mut self, scope: EditScope, first: LetterId, second: LetterId) -> Option<RuleId> {
        let differ = self.letter(first).0.class != self.letter(second).0.class;
        let weight = self.edits(scope).swapped.filter(|_| differ)?;
        self.edit_rule(scope, EditRule::Swapped(first, second), |this| {
            // Even the first letter of a literal is read later here.
            let moved = this.relabelled(first, Edited::Later);
            let items = vec![this.exact(scope, second, None), this.exact(scope, moved, None)];
            let ((first, first_label), (second, second_label)) =
                (this.letter(first), this.letter(second));
            let gap: &[u8] =
                if this.draft.checked.terminals.input == InputKind::Words { b" " } else { b"" };
            let repair = this.repair(
                [&first.sample, gap, &second.sample].concat(),
                first.ignores_case,
                this.evidence(false),
            );
            let message = format!("swapped {first_label} and {second_label}");
            vec![Edit { weight, dropped: 2, items, message, repair }]
        })
    }
}
