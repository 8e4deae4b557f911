//! Input as the engines see it: a sequence of numbered symbols, whatever its kind.

/// The pseudo-symbol that look-ahead sees at the end of the input.
pub const END: u32 = 0x11_0000;

/// What a grammar reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum InputKind {
    /// A symbol is a character.
    Str,
    /// A symbol is a byte.
    Bytes,
    /// A symbol is the [`word_symbol`] of a word's index in the vocabulary, or 0 if it has none.
    Words,
    /// As for words; the vocabulary holds the names of the variants.
    Tokens,
}

/// The most words or token variants that a grammar may name, since each needs a character.
pub const MOST_WORDS: usize = 1_111_000;

/// The symbol of the word or token at `index` in a vocabulary.
///
/// It is a character, so that engines read words and tokens as they read text. Beyond
/// [`MOST_WORDS`], which the readers of grammars report, it may be that of an unknown word.
pub fn word_symbol(index: usize) -> char {
    let code = u32::try_from(index + 1).unwrap_or(END).min(END);
    char::from_u32(if code < 0xd800 { code } else { code + 0x800 }).unwrap_or('\0')
}

/// The inverse of [`word_symbol`]. An unknown word has no index.
pub fn word_index(symbol: u32) -> Option<usize> {
    Some(symbol.checked_sub(if symbol < 0xd800 { 1 } else { 0x801 })? as usize)
}

/// Encoded symbols. Every position in an engine is a byte offset into them.
#[derive(Clone, Copy, Debug)]
pub struct Symbols<'a> {
    /// The encoded input.
    pub bytes: &'a [u8],
    /// Whether `bytes` is valid UTF-8 with a symbol for each character.
    utf8: bool,
}

impl<'a> Symbols<'a> {
    /// A symbol for each character.
    #[inline]
    pub fn text(text: &'a str) -> Self {
        Self { bytes: text.as_bytes(), utf8: true }
    }

    /// A symbol for each byte.
    #[inline]
    pub fn bytes(bytes: &'a [u8]) -> Self {
        Self { bytes, utf8: false }
    }

    /// The offset of the end.
    #[inline]
    pub fn end(self) -> usize {
        self.bytes.len()
    }

    /// How many symbols there are.
    pub fn count(self) -> usize {
        self.bytes.iter().filter(|&&byte| !self.utf8 || byte & 0xc0 != 0x80).count()
    }

    /// The symbol at `offset` and the offset of the next; at the end, [`END`] and `offset`.
    #[inline]
    pub fn at(self, offset: usize) -> (u32, usize) {
        match self.bytes.get(offset) {
            None => (END, offset),
            Some(&byte) if byte < 0x80 || !self.utf8 => (byte.into(), offset + 1),
            Some(&lead) => {
                let width = lead.leading_ones() as usize;
                let tail = self.bytes[offset + 1..offset + width].iter();
                let first = u32::from(lead) & (0x7f >> width);
                (tail.fold(first, |code, &byte| code << 6 | u32::from(byte & 0x3f)), offset + width)
            }
        }
    }

    /// The offset of the symbol that ends at `offset`, which is above 0.
    #[inline]
    pub fn before(self, offset: usize) -> usize {
        let mut start = offset - 1;
        while self.utf8 && self.bytes[start] & 0xc0 == 0x80 {
            start -= 1;
        }
        start
    }

    /// Each symbol with its offset.
    pub fn iter(self) -> impl Iterator<Item = (usize, u32)> + 'a {
        let mut next = 0;
        core::iter::from_fn(move || {
            let offset = next;
            let symbol;
            (symbol, next) = self.at(offset);
            (symbol != END).then_some((offset, symbol))
        })
    }
}
