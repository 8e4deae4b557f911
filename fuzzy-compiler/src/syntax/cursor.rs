//! The parser's cursor in the list of tokens, and its error for a token that it did not expect.

use super::habits::{HABITS, Habit, Site};
use super::token::{Kind, Token, Tokens};
use super::{Grammar, Name, SyntaxRuleId};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits::NESTING;

const RESERVED: [&str; 8] = ["and", "any", "eof", "except", "fix", "pub", "use", "where"];

/// A sign that a syntax error has been added to the diagnostics, so that the caller must recover.
pub struct SyntaxError;

pub type Parsed<T> = Result<T, SyntaxError>;

/// The state of the recursive-descent parser. The other files of `syntax` add its methods.
pub struct Parser<'a> {
    pub tokens: &'a Tokens,
    /// The index of the next token.
    pub at: usize,
    /// How many groups, argument lists and `where` clauses are open.
    pub depth: usize,
    /// The part of the grammar that is being read, which selects the hints for errors.
    pub site: Site,
    /// The grammar being read.
    pub grammar: Grammar,
    /// The rule being read.
    pub owner: SyntaxRuleId,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    pub fn token(&self, index: usize) -> &'a Token {
        let list = &self.tokens.list;
        &list[index.min(list.len() - 1)]
    }

    pub fn peek(&self) -> &'a Token {
        self.token(self.at)
    }

    /// Steps over one token, or into a group.
    pub fn bump(&mut self) -> &'a Token {
        self.at += 1;
        self.token(self.at - 1)
    }

    /// Steps over one token or one whole group.
    pub fn skip(&mut self) {
        self.at = self.tokens.after(self.at);
    }

    pub fn at_close(&self) -> bool {
        self.peek().kind == Kind::Close
    }

    /// How many tokens the word, bracket or operator `text` takes, if it stands at `index`.
    fn spelled(&self, index: usize, text: &str) -> Option<usize> {
        let first = self.token(index);
        if text.len() == 1 || !matches!(first.kind, Kind::Punct { .. }) {
            return (first.text == text).then_some(1);
        }
        let fits = |offset: usize| {
            let token = self.token(index + offset);
            token.text == text[offset..=offset]
                && (offset + 1 == text.len() || token.kind == Kind::Punct { joint: true })
        };
        (0..text.len()).all(fits).then_some(text.len())
    }

    pub fn is_at(&self, index: usize, text: &str) -> bool {
        self.spelled(index, text).is_some()
    }

    pub fn is(&self, text: &str) -> bool {
        self.is_at(self.at, text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.spelled(self.at, text).map(|length| self.at += length).is_some()
    }

    pub fn expect(&mut self, text: &str, hint: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"), hint)) }
    }

    /// The place that runs from the token at `start` to the last token read.
    pub fn since(&self, start: usize) -> Place {
        self.token(start).place.to(self.token(self.at.saturating_sub(1).max(start)).place)
    }

    pub fn at_name(&self) -> bool {
        self.peek().kind == Kind::Name && !RESERVED.contains(&&*self.peek().text)
    }

    pub fn name(&mut self, what: &str, hint: &str) -> Parsed<Name> {
        let Token { kind, text, place } = self.peek();
        if *kind != Kind::Name {
            return Err(self.unexpected(what, hint));
        }
        if !self.at_name() {
            let hint = format!("write `r#{text}` to use it as a name");
            self.report(*place, format!("`{text}` is reserved"), hint);
        }
        self.bump();
        Ok(Name { text: text.trim_start_matches("r#").into(), place: *place })
    }

    /// Enters one more level of nesting, or reports at the next token that there are too many.
    pub fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= NESTING {
            return Ok(());
        }
        let message = format!("this is nested more than {NESTING} deep");
        Err(self.fail(self.peek().place, message, "move the inner part into a rule of its own"))
    }

    /// Reports an error after which parsing goes on.
    pub fn report(&mut self, place: Place, message: impl Into<String>, hint: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(place, message, hint));
    }

    pub fn fail(&mut self, place: Place, message: impl Into<String>, hint: &str) -> SyntaxError {
        self.report(place, message, hint);
        SyntaxError
    }

    /// Reports that the next token is not `what`.
    pub fn unexpected(&mut self, what: &str, hint: &str) -> SyntaxError {
        let token = self.peek();
        let habit = self.habit(self.at);
        let operator = habit.and_then(|habit| habit.from.split(' ').next());
        let operator = operator.filter(|_| matches!(token.kind, Kind::Punct { .. }));
        let found = match (token.kind, operator.unwrap_or(&token.text)) {
            (Kind::Bad, _) => return SyntaxError,
            (Kind::Doc, _) => "a doc comment".into(),
            (_, "") => "the end".into(),
            (_, found) => format!("`{found}`"),
        };
        let last = self.token(self.at + operator.map_or(0, |operator| operator.len() - 1));
        let message = format!("expected {what}, found {found}");
        self.fail(token.place.to(last.place), message, self.hint_at(self.at, hint))
    }

    /// The hint of the [`Habit`] that matches at `index`, or `otherwise` if none does.
    pub fn hint_at<'h>(&self, index: usize, otherwise: &'h str) -> &'h str {
        self.habit(index).map_or(otherwise, |habit| habit.hint)
    }

    fn habit(&self, index: usize) -> Option<&'static Habit> {
        HABITS.iter().find(|habit| {
            let start = index.checked_sub(habit.before.split_whitespace().count());
            habit.site == self.site
                && start.is_some_and(|start| self.fits(start, habit.before))
                && self.fits(index, habit.from)
        })
    }

    /// Whether the tokens from `index` on fit the pattern of a [`Habit`].
    fn fits(&self, index: usize, pattern: &str) -> bool {
        let step = |index: usize, word: &str| {
            let Token { kind, text, .. } = self.token(index);
            let fits = match (word, word.strip_suffix('…')) {
                ("NAME", _) => *kind == Kind::Name,
                ("NUMBER", _) => self.is_number(index),
                (_, Some(start)) => *kind == Kind::Name && text.starts_with(start),
                _ => return self.spelled(index, word).map(|length| index + length),
            };
            fits.then_some(index + 1)
        };
        pattern.split_whitespace().try_fold(index, step).is_some()
    }

    pub fn is_number(&self, index: usize) -> bool {
        self.token(index).text.starts_with(|first: char| first.is_ascii_digit())
    }
}
