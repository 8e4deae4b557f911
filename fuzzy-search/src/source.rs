//! Turns any kind of input into symbols, and maps offsets in the symbols back to the input.
//!
//! Text and bytes are read as they are. Each word or token is encoded as one character, so that the
//! engines need to know only two kinds of input.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::Derivation;
use fuzzy_runtime::{InputKind, Symbols};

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
            around.push((index + span.descendants as usize, span.start));
        }
    }
}
