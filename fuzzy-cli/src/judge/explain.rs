//! `fuzzy explain`: each mistake underlined, or the place where a non-member goes wrong.

use annotate_snippets::Level;
use fuzzy_grammar::dynamic::InputKind;
use fuzzy_grammar::{Error, Parse};

use super::{Judge, Reads, Trouble, as_text};
use crate::args::Verdicts;
use crate::input::Origin;
use crate::json::{self, Object};
use crate::terminal::{Paint, counted, quoted_start};
use crate::terms::Terms;

impl<'a, R: Reads> Judge<'a, R> {
    pub(super) fn explain(&mut self, verdicts: Verdicts) -> Result<bool, Trouble> {
        let terms = self.setting.terms;
        let parse = self.search(R::parse)?;
        let answers = self.answers()?;
        let degree = parse.as_ref().map_or(fuzzy_grammar::Degree::ZERO, Parse::degree);
        let verdict = terms.verdict(degree, verdicts);
        if self.setting.json {
            let has_text = self.setting.rule.grammar().input() != InputKind::Tokens;
            let repaired =
                parse.as_ref().ok().filter(|_| has_text).map(|parse| self.repaired(parse));
            let object = self.outcome(&parse).with("verdict", verdict);
            let object = self.with_mistakes(object, parse.as_ref().ok());
            let object = object.with("repaired", repaired.as_deref().map(json::text));
            self.print_json(object, answers);
            return Ok(parse.is_ok());
        }
        let paint = self.setting.terminal.stdout;
        let mut summary = match self.input.origin {
            Origin::Line => format!("{}:{}: ", self.input.name, self.input.line),
            _ => format!("{}: ", self.input.name),
        };
        summary += &format!("{} {degree} ({verdict})", terms.degree());
        match &parse {
            Ok(parse) => {
                self.underline(parse, paint);
                if terms == Terms::Probabilities {
                    summary += ", for the most likely parse";
                } else if terms.has_mistakes() && !parse.mistakes().is_empty() {
                    summary += &format!(", {}", counted(parse.mistakes().len(), "mistake"));
                }
                if !parse.is_optimal() {
                    summary += "; a wider beam may find a better derivation";
                }
            }
            Err(error) => self.output.print(&self.rejection(error, paint)),
        }
        self.output.print(&(paint.bold(&summary) + "\n"));
        self.print_answers(answers);
        Ok(parse.is_ok())
    }

    fn underline(&mut self, parse: &Parse<'a, R>, paint: Paint) {
        const LONGEST: usize = 60;
        let (mut quoter, terms) = (self.quoter(), self.setting.terms);
        let level = match terms.has_mistakes() {
            true => Level::WARNING.with_name("mistake"),
            false => Level::NOTE.with_name("production"),
        };
        for mistake in parse.mistakes() {
            // Nested repairs hold each other's text, so only the start of each is looked at.
            let start = |text| quoted_start(text, LONGEST);
            let repair = match mistake.replacement().map(AsRef::<[u8]>::as_ref) {
                None => String::new(),
                Some([]) if mistake.span().is_empty() => String::new(),
                Some([]) => "; remove it".into(),
                Some(text) if mistake.span().is_empty() => format!("; insert {}", start(text)),
                Some(text) => format!("; replace with {}", start(text)),
            };
            let (weight, rule) = (mistake.weight(), mistake.rule());
            let label = format!("{} {weight} in `{rule}`{repair}", terms.weight());
            self.output.print(&quoter.quote(
                level.clone(),
                mistake.message(),
                mistake.span(),
                &label,
                paint,
            ));
        }
    }

    /// Adds the alternatives of a weight below 1, which are no mistakes in a probabilistic grammar.
    pub(super) fn with_mistakes(&self, object: Object, parse: Option<&Parse<'a, R>>) -> Object {
        let weighted = parse.into_iter().flat_map(mistakes_json);
        match self.setting.terms.has_mistakes() {
            true => object.with_all("mistakes", weighted),
            false => object.with_written("mistakes", "[]").with_all("productions", weighted),
        }
    }

    /// Why the input is no member, with the symbol at fault underlined.
    pub(super) fn rejection(&self, error: &Error, paint: Paint) -> String {
        let rest = &self.bytes[error.offset()..];
        let length = match self.setting.rule.grammar().input() {
            InputKind::Bytes => rest.len().min(1),
            InputKind::Str => as_text(rest).chars().next().map_or(0, char::len_utf8),
            _ => as_text(rest).split(char::is_whitespace).next().map_or(0, str::len),
        };
        let (span, least) = (error.offset()..error.offset() + length, self.setting.search.at_least);
        let label = match least > 0.0 {
            true => format!("no derivation of at least {least} gets past this"),
            false => "no derivation gets past this".into(),
        };
        self.quoter().quote(Level::ERROR, &self.reason(error), span, &label, paint)
    }
}

fn mistakes_json<R: Reads>(parse: &Parse<'_, R>) -> Vec<Object> {
    let objects = parse.mistakes().iter().map(|mistake| {
        Object::new()
            .with_span(mistake.span())
            .with("message", mistake.message())
            .with("weight", mistake.weight())
            .with("replacement", mistake.replacement().map(|text| json::text(text.as_ref())))
            .with("rule", mistake.rule())
    });
    objects.collect()
}
