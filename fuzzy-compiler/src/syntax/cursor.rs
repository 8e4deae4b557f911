//! The parser's position in the tokens, and what it says of a token that it did not expect.

use super::token::{Kind, Token, Tokens};
use super::{Grammar, Name, RuleIndex};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits::NESTING;

const RESERVED: [&str; 8] = ["and", "any", "eof", "except", "fix", "pub", "use", "where"];

/// What other notations have, longest first, and what to write here.
const HABITS: [(&str, &str); 15] = [
    ("::=", "a rule is written `name = …;`"),
    (":=", "a rule is written `name = …;`"),
    ("<-", "a rule is written `name = …;`"),
    ("-->", "a rule is written `name = …;`"),
    ("->", "a rule is written `name = …;`, or `name -> Type = …;` if it has a value"),
    ("..", "a range stands in a class and includes its end: `['a'..='z']`"),
    ("/", "alternatives are separated by `|`, and have no order"),
    ("~", "items follow each other with only space between them; `[^…]` negates a class"),
    (",", "items follow each other with only space between them"),
    (".", "`any` matches any one symbol, and a rule ends with `;`"),
    ("-", "a range is written `['a'..='z']`, and a difference `x except y`"),
    ("$", "`eof` matches at the end of the input, and `name:x` binds the text of `x`"),
    ("^", "`\"abc\"i` ignores case, and `[^…]` negates a class"),
    ("<", "a rule is named without angle brackets"),
    ("'", "a character is written `'a'`, and a string `\"abc\"`"),
];

/// A syntax error, which has been reported.
pub struct Stop;

pub type Parsed<T> = Result<T, Stop>;

pub struct Parser<'a> {
    pub tokens: &'a Tokens,
    pub at: usize,
    pub depth: usize,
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
        let habit = HABITS.iter().find(|(habit, _)| self.is(habit));
        let (found, hint) = habit.copied().unwrap_or((&token.text, hint));
        let found = match token.kind {
            Kind::Bad => return Stop,
            Kind::Doc => "a doc comment".into(),
            _ if found.is_empty() => "the end".into(),
            _ => format!("`{found}`"),
        };
        let last = self.token(self.at + habit.map_or(0, |(habit, _)| habit.len() - 1));
        self.fail(token.place.to(last.place), format!("expected {what}, found {found}"), hint)
    }
}
