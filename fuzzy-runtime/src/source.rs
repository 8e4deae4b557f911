//! From the user's input to symbols, and from offsets in the symbols back to the user's terms.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use crate::derivation::Derivation;
use crate::error::{Error, ErrorKind, Expected, Failure, Report};
use crate::program::Program;
use crate::symbols::{InputKind, Symbols, word_symbol};
use crate::vocabulary;

/// An input of any kind.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// Characters or words.
    Text(&'a str),
    /// Bytes.
    Bytes(&'a [u8]),
    /// Tokens.
    Tokens(&'a dyn Tokens),
}

/// A slice of the user's tokens.
pub trait Tokens {
    /// Its length.
    fn count(&self) -> usize;

    /// The `word_symbol` of the token at `index`, or `'\0'` if the grammar does not name it.
    fn symbol(&self, index: usize) -> char;
}

/// The spans of the words of `text`.
fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.split_whitespace().map(|word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        start..start + word.len()
    })
}

impl<'a> Source<'a> {
    /// The symbols that the engines read. Words and tokens are encoded into `buffer`.
    #[inline]
    pub fn symbols(self, program: &Program, buffer: &'a mut String) -> Symbols<'a> {
        match self {
            Self::Text(text) if program.input != InputKind::Words => Symbols::text(text),
            Self::Bytes(bytes) => Symbols::bytes(bytes),
            _ => {
                buffer.clear();
                self.each_word(program, &mut |symbol, _| buffer.push(symbol));
                Symbols::text(buffer)
            }
        }
    }

    /// The symbols, if the input is taken as it is.
    #[inline]
    pub(crate) fn plain(self) -> Option<Symbols<'a>> {
        match self {
            Self::Text(text) => Some(Symbols::text(text)),
            Self::Bytes(bytes) => Some(Symbols::bytes(bytes)),
            Self::Tokens(_) => None,
        }
    }

    /// Visits each word or token with its span.
    fn each_word(self, program: &Program, visit: &mut dyn FnMut(char, Range<usize>)) {
        match self {
            Self::Text(text) => words(text).for_each(|span| {
                visit(vocabulary::symbol(&program.vocabulary, &text[span.clone()]), span)
            }),
            Self::Tokens(tokens) => {
                (0..tokens.count()).for_each(|i| visit(tokens.symbol(i), i..i + 1))
            }
            Self::Bytes(_) => {}
        }
    }

    /// Where the symbols lie in this input.
    pub fn layout(self, program: &Program) -> Layout {
        if matches!(program.input, InputKind::Str | InputKind::Bytes) {
            return Layout(None);
        }
        let (mut spans, mut offset) = (Vec::new(), 0);
        self.each_word(program, &mut |symbol, span| {
            spans.push((offset, span));
            offset += symbol.len_utf8();
        });
        Layout(Some(spans))
    }

    /// Puts an engine's failure in the user's terms.
    #[cold]
    pub fn error(self, program: &Program, failure: Failure, beam_helps: bool) -> Error {
        let offset = self.layout(program).start(failure.offset);
        let mut items = failure.expected;
        items.sort_unstable();
        items.dedup();
        let found = self.describe(program, offset);
        // What plainly matches the symbol found was ruled out by a look-ahead or the threshold.
        let describe = |item| match (item, &found) {
            (Expected::End, None) => None,
            (Expected::End, Some(_)) => Some("the end of the input"),
            (Expected::Label(label), found) => {
                let label = &*program.labels[label.0 as usize];
                let matches = |found: &String| label == found || label.starts_with("any ");
                (!found.as_ref().is_some_and(matches)).then_some(label)
            }
        };
        let mut error = self.bare_error(failure.kind, offset, beam_helps);
        error.0.expected = items.into_iter().filter_map(describe).map(String::from).collect();
        error.0.found = found;
        error
    }

    /// An error at an offset in the input that says nothing of the grammar.
    #[cold]
    pub(crate) fn bare_error(self, kind: ErrorKind, offset: usize, beam_helps: bool) -> Error {
        let (line, column) = match self {
            Self::Text(text) => {
                line_and_column(text.as_bytes(), offset, |byte| byte & 0xc0 != 0x80)
            }
            Self::Bytes(bytes) => line_and_column(bytes, offset, |_| true),
            Self::Tokens(_) => (1, offset + 1),
        };
        Error(Box::new(Report {
            kind,
            offset,
            line,
            column,
            expected: Vec::new(),
            found: None,
            beam_helps,
        }))
    }

    /// Names the symbol at `offset`, if there is one.
    fn describe(self, program: &Program, offset: usize) -> Option<String> {
        match self {
            Self::Text(text) if program.input == InputKind::Words => {
                let word = text[offset..].split_whitespace().next()?;
                let known = vocabulary::symbol(&program.vocabulary, word) != '\0';
                Some(format!("{}{word:?}", if known { "" } else { "the unknown word " }))
            }
            Self::Text(text) => text[offset..].chars().next().map(|symbol| format!("{symbol:?}")),
            Self::Bytes(bytes) => {
                bytes.get(offset).map(|byte| format!("b'{}'", byte.escape_ascii()))
            }
            Self::Tokens(tokens) => (offset < tokens.count()).then(|| {
                let mut names = program.vocabulary.iter().enumerate();
                let name = names.find(|(index, _)| word_symbol(*index) == tokens.symbol(offset));
                name.map_or("another token", |(_, name)| path_of(program, name)).to_string()
            }),
        }
    }
}

/// A variant as the grammar writes it, so that it reads like the ones that were expected.
fn path_of<'a>(program: &'a Program, variant: &'a str) -> &'a str {
    let mut labels = program.labels.iter();
    let path = labels.find(|label| label.rsplit("::").next() == Some(variant));
    path.map_or(variant, |path| path)
}

/// Counts from 1. Both bytes of a CRLF have the column of the LF that they stand for.
fn line_and_column(
    bytes: &[u8],
    offset: usize,
    starts_symbol: impl Fn(u8) -> bool,
) -> (usize, usize) {
    let inside_crlf = bytes[..offset].ends_with(b"\r") && bytes.get(offset) == Some(&b'\n');
    let before = &bytes[..offset - usize::from(inside_crlf)];
    let line = before.iter().rev().take_while(|&&byte| byte != b'\n');
    let column = line.filter(|&&byte| starts_symbol(byte)).count();
    (before.iter().filter(|&&byte| byte == b'\n').count() + 1, column + 1)
}

/// For words and tokens, each symbol's offset and its span in the input.
#[derive(Clone, Debug)]
pub struct Layout(Option<Vec<(usize, Range<usize>)>>);

impl Layout {
    /// Where the symbol at `offset` starts in the input; past the last, where that one ends.
    pub fn start(&self, offset: usize) -> usize {
        let Some(spans) = &self.0 else { return offset };
        let next = spans.get(spans.partition_point(|span| span.0 < offset));
        next.map_or_else(|| self.end(offset), |span| span.1.start)
    }

    /// Where the symbol before `offset` ends in the input; before the first, where that starts.
    pub fn end(&self, offset: usize) -> usize {
        let Some(spans) = &self.0 else { return offset };
        match spans.partition_point(|span| span.0 < offset).checked_sub(1) {
            Some(last) => spans[last].1.end,
            None => spans.first().map_or(0, |span| span.1.start),
        }
    }

    /// Moves a derivation from offsets in the symbols to offsets in the input.
    ///
    /// An empty span stands right after the word before it, unless its parent starts later.
    pub fn apply(&self, derivation: &mut Derivation) {
        if self.0.is_none() {
            return;
        }
        let mut around: Vec<(usize, usize)> = Vec::new();
        for (index, span) in derivation.0.iter_mut().enumerate() {
            while around.pop_if(|parent| parent.0 < index).is_some() {}
            (span.start, span.end) = if span.start == span.end {
                let at = self.end(span.end).max(around.last().map_or(0, |parent| parent.1));
                (at, at)
            } else {
                (self.start(span.start), self.end(span.end))
            };
            around.push((index + span.descendants, span.start));
        }
    }
}
