//! Finds the places in a grammar's source that the choices of a conflict come from.
//!
//! The flat grammar keeps no places, so the source is parsed again and searched by name.

use fuzzy_ir::MarkId;

use super::Choice;
use super::meetings::meetings;
use crate::diagnostic::Place;
use crate::lowered::Lowered;
use crate::syntax::{Grammar, PrimaryId, PrimaryKind, SyntaxRuleId, Tokens, parse};

/// Finds what flat rules, terminals and mistakes were made from.
///
/// A flat grammar knows them only by name, so equal terminals in one rule are all found together.
#[derive(Debug)]
pub struct Places<'a> {
    text: &'a str,
    lowered: &'a Lowered,
    syntax: Grammar,
}

impl<'a> Places<'a> {
    /// Prepares to search the grammar that was lowered from `text`.
    pub fn new(text: &'a str, lowered: &'a Lowered) -> Self {
        let mut grammars = parse(&Tokens::from_text(text)).0.into_iter();
        let syntax = grammars.find(|grammar| grammar.name.text == lowered.name).unwrap_or_default();
        Self { text, lowered, syntax }
    }

    /// The places of `choice`. These are the alternatives of its mistakes if it has any, otherwise
    /// the terminals that it reads, and as a last resort the name of its rule.
    pub fn of(&self, choice: &Choice) -> Vec<Place> {
        let mut places = Vec::new();
        for &mark in &choice.mistakes {
            places.extend(self.mistake(mark));
        }
        let rule = &self.lowered.flat[choice.rule].name;
        if let (Some(label), true) = (&choice.reads, places.is_empty()) {
            let spelled = |text: &str| text.split_whitespace().collect::<String>();
            let primaries =
                self.syntax.primaries.iter().filter(|primary| self.is(primary.owner, rule));
            let label = spelled(label);
            let reads = |place: &Place| spelled(&self.text[place.range()]) == label;
            places.extend(
                primaries.map(|primary| primary.place).chain(self.arguments(rule)).filter(reads),
            );
        }
        if places.is_empty() {
            let named = self.syntax.rules.iter().find(|known| known.name.text == *rule);
            places.extend(named.map(|rule| rule.name.place));
        }
        places
    }

    /// Pairs of uses of `rule`, of which the second can come right after the first.
    pub fn meetings(&self, rule: &str) -> Vec<(Place, Place)> {
        let place = |primary: PrimaryId| self.syntax.primaries[primary].place;
        meetings(&self.syntax, rule).into_iter().map(|(a, b)| (place(a), place(b))).collect()
    }

    /// The primaries that are passed to `rule`, which reads them as its own.
    fn arguments(&self, rule: &str) -> impl Iterator<Item = Place> {
        let passed = self.syntax.primaries.iter().flat_map(move |primary| match &primary.kind {
            PrimaryKind::Reference { name, arguments } if name.text == rule => &arguments[..],
            _ => &[],
        });
        let alternatives = passed.flat_map(|&choice| &self.syntax.choices[choice].alternatives);
        let items = alternatives.flat_map(|alternative| &alternative.items);
        items.map(|item| self.syntax.primaries[item.primary].place)
    }

    /// The written alternatives that have the rule, weight and message of `mark`.
    fn mistake(&self, mark: MarkId) -> impl Iterator<Item = Place> {
        let mark = &self.lowered.marks[mark];
        let choices = self.syntax.choices.iter().filter(|choice| self.is(choice.owner, &mark.rule));
        choices.flat_map(|choice| &choice.alternatives).filter_map(|alternative| {
            let (weight, last) = alternative.weight?;
            let says = alternative.message.as_ref().is_none_or(|message| *message == mark.message);
            (weight == mark.weight && says).then(|| alternative.place.to(last))
        })
    }

    fn is(&self, rule: SyntaxRuleId, name: &str) -> bool {
        self.syntax.rules[rule].name.text == name
    }
}
