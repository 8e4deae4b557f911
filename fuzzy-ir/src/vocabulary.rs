//! Looks up the symbol that stands for a word.
//!
//! A vocabulary is sorted. Beside the words as written it has a key for each word that ignores
//! case: a space, which no word holds, and then the word with its case folded.

use alloc::borrow::Cow;

use fuzzy_runtime::word_symbol;

/// The symbol of `word`: its own, else that of its key, else 0.
pub fn symbol(vocabulary: &[Cow<'static, str>], word: &str) -> char {
    let found = vocabulary.binary_search_by(|known| (**known).cmp(word)).or_else(|_| {
        let keys = vocabulary.partition_point(|known| **known < *"!");
        vocabulary[..keys].binary_search_by(|known| known.chars().cmp(key(word)))
    });
    found.map_or('\0', word_symbol)
}

/// What all spellings of `word` that differ only in case have in common.
pub fn key(word: &str) -> impl Iterator<Item = char> + '_ {
    core::iter::once(' ').chain(word.chars().map(fold))
}

/// One representative of the characters that Unicode's simple case folding makes equal.
pub fn fold(letter: char) -> char {
    fn only(mut letters: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if letters.len() == 1 { letters.next() } else { None }
    }
    match letter {
        '\0'..='\x7f' => letter.to_ascii_lowercase(),
        // Here folding does not follow from the case mappings.
        '\u{131}' => letter,
        '\u{1fd3}' => '\u{390}',
        '\u{1fe3}' => '\u{3b0}',
        '\u{fb05}' => '\u{fb06}',
        _ => {
            let upper = only(letter.to_uppercase()).unwrap_or(letter);
            only(upper.to_lowercase()).unwrap_or(upper)
        }
    }
}
