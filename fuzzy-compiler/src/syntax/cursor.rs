//! The parser's position in the tokens, and what it says of a token that it did not expect.

use super::habits::{HABITS, Habit, Site};
use super::token::{Kind, Token, Tokens};
use super::{Grammar, Name, RuleIndex};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits::NESTING;

const RESERVED: [&str; 8] = ["and", "any", "eof", "except", "fix", "pub", "use", "where"];

/// A syntax error, which has been reported.
pub struct Stop;

pub type Parsed<T> = Result<T, Stop>;

pub struct Parser<'a> {
    pub tokens: &'a Tokens,
    pub at: usize,
    pub depth: usize,
    pub site: Site,
    /// The grammar being read.
    pub grammar: Grammar,
    /// The rule being read.
    pub owner: RuleIndex,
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

    /// How many tokens spell `text` at `index`: a word, a bracket or an operator.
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

    /// From the token at `start` to the last one read.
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

    /// Goes one level deeper, into what starts at the next token.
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

    pub fn fail(&mut self, place: Place, message: impl Into<String>, hint: &str) -> Stop {
        self.report(place, message, hint);
        Stop
    }

    /// Reports that the next token is not `what`.
    pub fn unexpected(&mut self, what: &str, hint: &str) -> Stop {
        let token = self.peek();
        let habit = self.habit(self.at);
        let operator = habit.and_then(|(_, _, from, _)| from.split(' ').next());
        let operator = operator.filter(|_| matches!(token.kind, Kind::Punct { .. }));
        let found = match (token.kind, operator.unwrap_or(&token.text)) {
            (Kind::Bad, _) => return Stop,
            (Kind::Doc, _) => "a doc comment".into(),
            (_, "") => "the end".into(),
            (_, found) => format!("`{found}`"),
        };
        let last = self.token(self.at + operator.map_or(0, |operator| operator.len() - 1));
        let message = format!("expected {what}, found {found}");
        self.fail(token.place.to(last.place), message, self.hint_at(self.at, hint))
    }

    /// The hint for the habit that the token at `index` shows, or else `otherwise`.
    pub fn hint_at<'h>(&self, index: usize, otherwise: &'h str) -> &'h str {
        self.habit(index).map_or(otherwise, |(.., hint)| hint)
    }

    fn habit(&self, index: usize) -> Option<Habit> {
        HABITS.iter().copied().find(|&(site, before, from, _)| {
            let start = index.checked_sub(before.split_whitespace().count());
            site == self.site
                && start.is_some_and(|start| self.fits(start, before))
                && self.fits(index, from)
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
