//! Reads Prolog text into syntax trees, as SWI-Prolog 9 does.
//!
//! The lexer and the parser go one clause at a time, since a directive may change the [`Syntax`]
//! of the clauses after it.

pub(super) mod characters;
mod lexer;
pub(super) mod number;
pub(super) mod operators;
mod parser;
mod precedence;
mod quoted;
pub(super) mod tree;

use fuzzy_compiler::diagnostic::Diagnostic;

use self::lexer::{Lexer, Token, TokenKind};
use self::operators::Operators;
use self::tree::{TermId, Terms};

/// The hint of a syntax error that has no better one.
pub(super) const SHAPE: &str = "a rule is written `np(N) --> [the], noun(N).`";

/// What quoted text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TextKind {
    Atom,
    String,
    /// A list of character codes.
    Codes,
    /// A list of atoms of one character.
    Chars,
}

/// The part of Prolog's syntax that directives can change.
#[derive(Clone, Debug)]
pub(super) struct Syntax {
    pub operators: Operators,
    pub double_quotes: TextKind,
    pub back_quotes: TextKind,
}

impl Default for Syntax {
    fn default() -> Self {
        let operators = Operators::standard();
        Self { operators, double_quotes: TextKind::String, back_quotes: TextKind::Codes }
    }
}

/// A clause with a syntax error.
pub(super) struct BadClause {
    pub error: Diagnostic,
    /// Whether it has `:-` and no `-->`, so that no grammar rule is lost with it.
    pub is_ordinary: bool,
    /// The atom that it starts with, if any.
    pub name: Option<String>,
}

/// Reads the clauses of a file in order.
pub(super) struct ClauseReader<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
}

impl<'a> ClauseReader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, lexer: Lexer::new(text) }
    }

    /// Adds the next clause to `terms`. After an error it goes on behind the next full stop.
    pub fn next(
        &mut self,
        syntax: &Syntax,
        terms: &mut Terms,
    ) -> Option<Result<TermId, BadClause>> {
        let (tokens, fault) = self.lexer.clause();
        let (error, is_lexed) = match (fault, &tokens[0].kind) {
            (None, TokenKind::End) => return None,
            (None, _) => match parser::clause(&tokens, syntax, terms) {
                Ok(clause) => return Some(Ok(clause)),
                Err(error) => (error, true),
            },
            (Some(fault), _) => (fault, false),
        };
        // A stray quote turns the text after it inside out, so it is the likelier cause.
        let stray = tokens.iter().find(|token| self.is_quote_across_lines(token));
        let stray = stray.filter(|token| token.place.start < error.place.start);
        let has = |name| tokens.iter().any(|token| token.bare_atom() == Some(name));
        Some(Err(BadClause {
            is_ordinary: is_lexed && stray.is_none() && has(":-") && !has("-->"),
            name: tokens[0].atom().map(String::from),
            error: stray.map_or(error, |token| quoted::unclosed(token.place.start)),
        }))
    }

    fn is_quote_across_lines(&self, token: &Token) -> bool {
        let written = &self.text[token.place.range()];
        matches!(token.kind, TokenKind::Quoted(..))
            && written.contains('\n')
            && !written.contains("\\\n")
            && !written.contains("\\c")
    }
}

/// The one term that is all of `text`, with or without a full stop.
pub(super) fn goal(text: &str, syntax: &Syntax, terms: &mut Terms) -> Result<TermId, Diagnostic> {
    let mut lexer = Lexer::new(text);
    let ((mut tokens, fault), (more, later_fault)) = (lexer.clause(), lexer.clause());
    if let Some(fault) = fault.or(later_fault) {
        return Err(fault);
    }
    if more[0].kind != TokenKind::End {
        return Err(Diagnostic::error(more[0].place, "expected the end of the goal", SHAPE));
    }
    if let Some(last) = tokens.last_mut() {
        last.kind = TokenKind::End;
    }
    parser::goal(&tokens, syntax, terms)
}
