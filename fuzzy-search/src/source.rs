//! Turns any kind of input into symbols.
//!
//! Text and bytes are read as they are. Each word or token is encoded as one character, so that the
//! engines need to know only two kinds of input.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_runtime::{InputKind, Symbols};

use crate::layout::Layout;
use crate::program::Program;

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

    /// The text in which a grammar of words finds those.
    #[inline]
    pub(crate) fn words(self) -> &'a str {
        if let Self::Text(text) = self { text } else { "" }
    }

    /// Visits each word or token with its span.
    fn each_word(self, program: &Program, visit: &mut dyn FnMut(char, Range<usize>)) {
        match self {
            Self::Text(text) => {
                words(text).for_each(|span| visit(program.symbol_of(&text[span.clone()]), span))
            }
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
}
