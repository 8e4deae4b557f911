//! Reads NLTK's notation for context-free grammars, with or without probabilities.

mod line;

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_compiler::hash::Set;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Item, RuleId};
use fuzzy_runtime::{Algebra, InputKind, Weight};

use self::line::{LineCursor, is_space, lines};
use crate::backbone::{Backbone, Terminal, check_length, is_word};

const SHAPE: &str = "a production is written `NP -> Det N | 'she'`";
const FEATURES: &str = "NLTK's feature grammars are not supported";

/// The error for a grammar that has features, the first of them at `place`.
pub fn feature_grammar(place: Place) -> Diagnostic {
    let hint = "write the features as arguments in a `.dcg` file: `s --> np(Number), vp(Number).`";
    Diagnostic::error(place, FEATURES, hint)
}

/// Which of NLTK's two readers to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `CFG.fromstring`. A production that is written twice counts once.
    Cfg,
    /// `PCFG.fromstring`, except that probabilities need not add up to 1.
    Pcfg,
}

/// The grammar in `text`, to be called `name`, and its warnings.
///
/// # Errors
///
/// The first fault of each line that has one, along with the warnings.
pub fn load(
    name: &str,
    text: &str,
    notation: Notation,
) -> Result<(Lowered, Vec<Diagnostic>), Vec<Diagnostic>> {
    check_length(text.len()).map_err(|error| vec![error])?;
    let lines = lines(text);
    let mut reader =
        ProductionReader { has_weights: notation == Notation::Pcfg, ..ProductionReader::default() };
    let read = |line| reader.line(&mut LineCursor::new(line)).err();
    let mut errors: Vec<_> = lines.iter().filter_map(read).collect();
    if let Some(error) = errors.iter().find(|error| error.message == FEATURES) {
        // The other lines are in that notation too, so their errors would only mislead.
        return Err(vec![error.clone()]);
    }
    let ProductionReader { backbone, start, defined, mut warnings, .. } = reader;
    let Some(&first) = defined.first().filter(|_| errors.is_empty()) else {
        if errors.is_empty() {
            errors.push(Diagnostic::error(
                Place::default(),
                "the grammar has no productions",
                SHAPE,
            ));
        }
        errors.append(&mut warnings);
        return Err(errors);
    };
    let defined: Set<_> = defined.into_iter().collect();
    for (_, (name, _), span) in backbone.undefined().filter(|rule| !defined.contains(&rule.0)) {
        let hint = format!("it derives nothing; a word is written '{name}'");
        warnings.push(Diagnostic::warning(span, format!("`{name}` has no productions"), hint));
    }
    let lowered = backbone.finish(name, Algebra::Product, InputKind::Words, start.unwrap_or(first));
    Ok((lowered.map_err(|error| vec![error])?, warnings))
}

#[derive(Default)]
struct ProductionReader<'a> {
    has_weights: bool,
    backbone: Backbone<'a>,
    start: Option<RuleId>,
    /// The left side of each line.
    defined: Vec<RuleId>,
    seen: Set<(RuleId, Vec<Item>)>,
    warnings: Vec<Diagnostic>,
}

impl<'a> ProductionReader<'a> {
    fn line(&mut self, cursor: &mut LineCursor<'a>) -> Result<(), Diagnostic> {
        if cursor.eat("%") {
            return self.directive(cursor);
        }
        let (name, span) = cursor.nonterminal()?;
        if !cursor.eat("->") {
            let hint = "`-` and `>` can be part of a name, so put a space before `->`";
            return Err(match name.contains("->") {
                true => Diagnostic::error(span, format!("expected `->` after `{name}`"), hint),
                false => cursor.expected("`->`"),
            });
        }
        let rule = self.backbone.rule(name, 0, span);
        self.defined.push(rule);
        self.alternative(cursor, name, rule)?;
        while cursor.eat("|") {
            self.alternative(cursor, name, rule)?;
        }
        Ok(())
    }

    fn directive(&mut self, cursor: &mut LineCursor<'a>) -> Result<(), Diagnostic> {
        let (directive, span) =
            cursor.take(cursor.rest().find(is_space).unwrap_or(cursor.rest().len()));
        if directive != "start" {
            return Err(Diagnostic::error(span, "unknown directive", "the only one is `%start`"));
        }
        let (name, span) = cursor.nonterminal()?;
        self.start = Some(self.backbone.rule(name, 0, span));
        if cursor.rest().is_empty() { Ok(()) } else { Err(cursor.expected("the end of the line")) }
    }

    fn alternative(
        &mut self,
        cursor: &mut LineCursor<'a>,
        name: &str,
        rule: RuleId,
    ) -> Result<(), Diagnostic> {
        let (mut items, mut written) = (Vec::new(), vec![name, "->"]);
        let (start, mut probability) = (cursor.span(0), None);
        while let Some(next) = cursor.rest().chars().next().filter(|&next| next != '|') {
            if let Some(length) = cursor.probability().filter(|_| self.has_weights) {
                let (text, span) = cursor.take(length);
                let value = text[1..length - 1].parse().ok().filter(|&value: &f64| value <= 1.0);
                let fault = || {
                    Diagnostic::error(span, "this is no probability", "write a decimal from 0 to 1")
                };
                probability = Some(value.ok_or_else(fault)?);
            } else if next == '\'' || next == '"' {
                let fault = || {
                    Diagnostic::error(
                        cursor.span(1),
                        "this quote is never closed",
                        "close it on the same line",
                    )
                };
                let length = cursor.rest()[1..].find(next).ok_or_else(fault)?;
                let (quoted, span) = cursor.take(length + 2);
                items.push(self.word(&quoted[1..=length], span));
                written.push(quoted);
            } else {
                let (name, span) = cursor.nonterminal()?;
                items.push(Item::Rule(self.backbone.rule(name, 0, span)));
                written.push(name);
            }
        }
        let weight = match probability {
            _ if !self.has_weights => {
                self.seen.insert((rule, items.clone())).then_some(Weight::ONE)
            }
            Some(0.0) => None,
            Some(value) => Weight::new(value.max(f64::MIN_POSITIVE)),
            None => {
                let hint = "as in NLTK it has 0, and is never used";
                self.warnings.push(Diagnostic::warning(
                    start,
                    "this alternative has no probability",
                    hint,
                ));
                None
            }
        };
        if let Some(weight) = weight {
            let written = if weight == Weight::ONE { String::new() } else { written.join(" ") };
            self.backbone.add(rule, items, weight, written);
        }
        Ok(())
    }

    fn word(&mut self, word: &'a str, span: Place) -> Item {
        if !is_word(word) {
            let hint = "input is split at white space: quote each word by itself, or write nothing";
            self.warnings.push(Diagnostic::warning(span, "no word can match this terminal", hint));
        }
        self.backbone.terminal(Terminal::Text(word.into()))
    }
}
