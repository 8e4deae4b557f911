//! Where the ways of a conflict stand in a grammar's source.

use super::Choice;
use super::meetings::meetings;
use crate::diagnostic::Place;
use crate::lowered::Lowered;
use crate::syntax::{AtomKind, Grammar, RuleIndex, Tokens, parse};

/// Finds what flat rules, terminals and mistakes were made from.
///
/// A flat grammar knows them by name only, so all that one rule spells alike are found together.
#[derive(Debug)]
pub struct Places<'a> {
    text: &'a str,
    lowered: &'a Lowered,
    syntax: Grammar,
}

impl<'a> Places<'a> {
    /// For the grammar that was lowered from `text`.
    pub fn new(text: &'a str, lowered: &'a Lowered) -> Self {
        let mut grammars = parse(&Tokens::from_text(text)).0.into_iter();
        let syntax = grammars.find(|grammar| grammar.name.text == lowered.name).unwrap_or_default();
        Self { text, lowered, syntax }
    }

    /// The alternatives of the way's mistakes, else its terminals, else the name of its rule.
    pub fn of(&self, choice: &Choice) -> Vec<Place> {
        let mut places = Vec::new();
        for mark in &choice.mistakes {
            places.extend(self.mistake(mark.0 as usize));
        }
        let rule = &self.lowered.flat[choice.rule].name;
        if let (Some(label), true) = (&choice.reads, places.is_empty()) {
            let spelled = |text: &str| text.split_whitespace().collect::<String>();
            let atoms = self.syntax.atoms.iter().filter(|atom| self.is(atom.owner, rule));
            let label = spelled(label);
            let reads = |place: &Place| spelled(&self.text[place.range()]) == label;
            places.extend(atoms.map(|atom| atom.place).chain(self.arguments(rule)).filter(reads));
        }
        if places.is_empty() {
            let named = self.syntax.rules.iter().find(|known| known.name.text == *rule);
            places.extend(named.map(|rule| rule.name.place));
        }
        places
    }

    /// Whether the way makes a mistake that `#[edits]` allows, and no written alternative.
    pub fn is_edit(&self, choice: &Choice) -> bool {
        self.syntax.rules.iter().any(|rule| rule.attributes.edits.is_some())
            && choice.mistakes.iter().any(|mark| self.mistake(mark.0 as usize).next().is_none())
    }

    /// Pairs of uses of `rule`, of which the second can come right after the first.
    pub fn meetings(&self, rule: &str) -> Vec<(Place, Place)> {
        let place = |atom: usize| self.syntax.atoms[atom].place;
        meetings(&self.syntax, rule).into_iter().map(|(a, b)| (place(a), place(b))).collect()
    }

    /// The atoms that are passed to `rule`, which reads them as its own.
    fn arguments(&self, rule: &str) -> impl Iterator<Item = Place> {
        let passed = self.syntax.atoms.iter().flat_map(move |atom| match &atom.kind {
            AtomKind::Reference { name, arguments } if name.text == rule => &arguments[..],
            _ => &[],
        });
        let alternatives = passed.flat_map(|&choice| &self.syntax.choices[choice].alternatives);
        let items = alternatives.flat_map(|alternative| &alternative.items);
        items.map(|item| self.syntax.atoms[item.atom].place)
    }

    fn mistake(&self, mark: usize) -> impl Iterator<Item = Place> {
        let mark = &self.lowered.marks[mark];
        let choices = self.syntax.choices.iter().filter(|choice| self.is(choice.owner, &mark.rule));
        choices.flat_map(|choice| &choice.alternatives).filter_map(|alternative| {
            let (weight, last) = alternative.weight?;
            let says = alternative.message.as_ref().is_none_or(|message| *message == mark.message);
            (weight == mark.weight && says).then(|| alternative.place.to(last))
        })
    }

    fn is(&self, rule: RuleIndex, name: &str) -> bool {
        self.syntax.rules[rule].name.text == name
    }
}
