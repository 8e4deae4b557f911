//! Splits Prolog text into tokens, one clause at a time.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_ir::Quoted;

use super::characters::{
    continues_name, is_curly_quote, is_symbolic, starts_atom, starts_variable,
};
use super::number::{self, Numeral};
use super::quoted;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum TokenKind {
    /// An atom without quotes, which may be an operator.
    Atom(String),
    /// A quote, and the text between it and its partner.
    Quoted(char, String),
    Number(Numeral),
    Variable(String),
    /// One of `()[]{},|`.
    Punctuation(char),
    /// The full stop of a clause.
    Stop,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub place: Place,
}

impl Token {
    pub fn bare_atom(&self) -> Option<&str> {
        match &self.kind {
            TokenKind::Atom(name) => Some(name),
            _ => None,
        }
    }

    pub fn atom(&self) -> Option<&str> {
        match &self.kind {
            TokenKind::Atom(name) | TokenKind::Quoted('\'', name) => Some(name),
            _ => None,
        }
    }
}

/// A token, or `None` for layout and comments; and the number of bytes to go on by.
type Lexed = (Result<Option<TokenKind>, Diagnostic>, usize);

pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Comments nest until one proves that the file does not mean them to.
    nests_comments: bool,
}

impl<'a> Lexer<'a> {
    /// Skips the `#!` line of a script.
    pub fn new(text: &'a str) -> Self {
        let at = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        Self { text, at, nests_comments: true }
    }

    /// The tokens of the next clause, the last of which is its `Stop` or `End`, and its first
    /// fault.
    pub fn clause(&mut self) -> (Vec<Token>, Option<Diagnostic>) {
        let (mut tokens, mut fault) = (Vec::new(), None);
        loop {
            let (found, length) = self.token();
            let place = (self.at..self.at + length).into();
            self.at += length;
            match found {
                Ok(Some(kind @ (TokenKind::Stop | TokenKind::End))) => {
                    tokens.push(Token { kind, place });
                    return (tokens, fault);
                }
                Ok(kind) => tokens.extend(kind.map(|kind| Token { kind, place })),
                Err(error) => fault = fault.or(Some(error)),
            }
        }
    }

    fn token(&mut self) -> Lexed {
        let rest = &self.text[self.at..];
        let Some(first) = rest.chars().next() else { return (Ok(Some(TokenKind::End)), 0) };
        let run = |test: fn(char) -> bool| {
            let after = rest[first.len_utf8()..].trim_start_matches(test);
            &rest[..rest.len() - after.len()]
        };
        let atom = |name: &str| (Ok(Some(TokenKind::Atom(name.into()))), name.len());
        match first {
            _ if first.is_whitespace() => (Ok(None), first.len_utf8()),
            '%' => (Ok(None), run(|letter| letter != '\n').len()),
            '/' if rest.starts_with("/*") => self.block_comment(),
            '.' if rest[1..].chars().next().is_none_or(|c| c.is_whitespace() || c == '%') => {
                (Ok(Some(TokenKind::Stop)), 1)
            }
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => {
                (Ok(Some(TokenKind::Punctuation(first))), 1)
            }
            '!' | ';' => atom(&rest[..1]),
            '\'' | '"' | '`' => {
                let (content, length) = quoted::read(self.text, self.at, first);
                (content.map(|content| Some(TokenKind::Quoted(first, content))), length)
            }
            '0'..='9' => match number::read(rest) {
                Some((numeral, length)) => (Ok(Some(TokenKind::Number(numeral))), length),
                None => self.fault(2, "expected a character after `0'`", quoted::ESCAPES),
            },
            _ if starts_variable(first) => {
                let name = run(continues_name);
                (Ok(Some(TokenKind::Variable(name.into()))), name.len())
            }
            _ if starts_atom(first) => atom(run(continues_name)),
            _ if is_symbolic(first) => atom(run(is_symbolic)),
            _ if is_curly_quote(first) => {
                let message = format!("`{first}` is a curly quote");
                self.fault(first.len_utf8(), &message, "write a straight one")
            }
            _ => {
                let message =
                    format!("did not expect {} (U+{:04X})", Quoted(first), u32::from(first));
                self.fault(first.len_utf8(), &message, "remove it, or put it in single quotes")
            }
        }
    }

    fn fault(&self, length: usize, message: &str, hint: &str) -> Lexed {
        (Err(Diagnostic::error((self.at..self.at + length).into(), message, hint)), length)
    }

    /// SWI-Prolog nests comments and ISO Prolog does not, so one that never closes when nested ends
    /// at the first `*/`.
    fn block_comment(&mut self) -> Lexed {
        let rest = &self.text[self.at..];
        let nested = self.nests_comments.then(|| nested_comment(rest)).flatten();
        self.nests_comments = nested.is_some();
        match nested.or_else(|| rest[2..].find("*/").map(|inside| inside + 4)) {
            Some(length) => (Ok(None), length),
            None => {
                (self.fault(2, "this comment is never closed", "end it with `*/`").0, rest.len())
            }
        }
    }
}

/// The length of the comment that `text` starts with, if each `/*` in it has its own `*/`.
fn nested_comment(text: &str) -> Option<usize> {
    let mut depth = 1_usize;
    for (at, pair) in text.as_bytes().windows(2).enumerate().skip(2) {
        match pair {
            b"/*" => depth += 1,
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => depth -= 1,
            _ => {}
        }
    }
    None
}
