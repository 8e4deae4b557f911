//! Joins a grammar's continued lines, and takes names and other tokens off them.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_ir::is_control;
use unicode_ident::is_xid_continue;

use super::{SHAPE, feature_grammar};

/// A line with its continuations.
#[derive(Default)]
pub(super) struct Line {
    text: String,
    /// Where each piece starts in `text`, and in the file.
    pieces: Vec<(usize, usize)>,
}

/// White space as Python has it.
pub(super) fn is_space(symbol: char) -> bool {
    symbol.is_whitespace() || ('\x1c'..='\x1f').contains(&symbol)
}

/// Whether `symbol` is in the `\w` of NLTK's patterns, which has combining marks and joiners.
fn is_word_character(symbol: char) -> bool {
    let is_enclosing_mark = matches!(
        symbol,
        '\u{488}'..='\u{489}' | '\u{1abe}' | '\u{20dd}'..='\u{20e4}' | '\u{a670}'..='\u{a672}'
    );
    symbol.is_alphanumeric() || is_xid_continue(symbol) || is_enclosing_mark
}

/// The lines of `text` that are neither blank nor comments.
pub(super) fn lines(text: &str) -> Vec<Line> {
    let (mut lines, mut line) = (Vec::new(), Line::default());
    for piece in text.split('\n').chain([&text[text.len()..]]) {
        let piece = piece.trim_matches(is_space);
        if line.text.is_empty() && (piece.is_empty() || piece.starts_with('#')) {
            continue;
        }
        line.pieces.push((line.text.len(), piece.as_ptr().addr() - text.as_ptr().addr()));
        if let Some(head) = piece.strip_suffix('\\') {
            line.text.extend([head.trim_end_matches(is_space), " "]);
        } else {
            line.text.push_str(piece);
            lines.push(std::mem::take(&mut line));
        }
    }
    lines
}

/// A place in a line, never at white space.
pub(super) struct LineCursor<'a> {
    line: &'a Line,
    at: usize,
}

impl<'a> LineCursor<'a> {
    pub fn new(line: &'a Line) -> Self {
        let mut cursor = Self { line, at: 0 };
        cursor.take(0);
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.line.text[self.at..]
    }

    /// Where the next `length` bytes are in the file, as far as they are on one line.
    pub fn span(&self, length: usize) -> Place {
        let pieces = &self.line.pieces;
        let next = pieces.partition_point(|piece| piece.0 <= self.at);
        let (inside, outside) = pieces[next - 1];
        let end = pieces.get(next).map_or(usize::MAX, |piece| piece.0 - 1).min(self.at + length);
        Place { start: outside + self.at - inside, end: outside + end - inside }
    }

    /// Takes `length` bytes, and the white space after them.
    pub fn take(&mut self, length: usize) -> (&'a str, Place) {
        let (taken, rest) = self.rest().split_at(length);
        let span = self.span(length);
        self.at = self.line.text.len() - rest.trim_start_matches(is_space).len();
        (taken, span)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.rest().starts_with(token) && !self.take(token.len()).0.is_empty()
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let next = self.rest().chars().next();
        let hint = match next {
            Some('#') => "a comment needs a line of its own",
            Some('[') => "a probability is written `[0.5]`, and only in a `.pcfg` file",
            Some('\'' | '"') if self.at == 0 => "dependency grammars are not supported",
            Some('‘' | '’' | '“' | '”') => "this is a curly quote; write a straight one",
            _ => SHAPE,
        };
        let found = match next {
            Some(next) if is_control(next) => format!("`{}`", next.escape_default()),
            Some(next) if next.is_ascii() => format!("`{next}`"),
            // It may be invisible, or look like a character that would do.
            Some(next) if hint == SHAPE => format!("`{next}` (U+{:04X})", u32::from(next)),
            Some(next) => format!("`{next}`"),
            None => "the end of the line".into(),
        };
        Diagnostic::error(
            self.span(next.map_or(0, char::len_utf8)),
            format!("expected {what}, found {found}"),
            hint,
        )
    }

    pub fn nonterminal(&mut self) -> Result<(&'a str, Place), Diagnostic> {
        let starts = |symbol: char| is_word_character(symbol) || symbol == '/';
        self.refuse_features()?;
        if !self.rest().starts_with(starts) {
            return Err(self.expected("a nonterminal"));
        }
        let after = self.rest().trim_start_matches(|c| starts(c) || "^<>-".contains(c));
        let name = self.take(self.rest().len() - after.len());
        self.refuse_features().map(|()| name)
    }

    /// Fails at what only a feature grammar has: `NP[NUM=sg]`, `V[+AUX]`, `NP[]` or `S/?x`.
    fn refuse_features(&self) -> Result<(), Diagnostic> {
        let (before, rest) = self.line.text.split_at(self.at);
        let is_feature = if let Some(inside) = rest.strip_prefix('[') {
            let inside = inside.split([']', '[']).next().unwrap_or_default().trim();
            let is_attached = before.ends_with(is_word_character);
            let is_number = inside.replace(',', ".").parse::<f64>().is_ok();
            let is_signed = inside.starts_with(['+', '-']);
            !is_number && (inside.contains('=') || is_signed || is_attached && inside.is_empty())
        } else {
            before.ends_with('/') && rest.starts_with('?')
        };
        if is_feature { Err(feature_grammar(self.span(1))) } else { Ok(()) }
    }

    /// The length of the probability that comes next, with its brackets.
    pub fn probability(&self) -> Option<usize> {
        let inside = self.rest().strip_prefix('[')?;
        let after = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        (after.starts_with(']') && after.len() < inside.len())
            .then(|| inside.len() - after.len() + 2)
    }
}
