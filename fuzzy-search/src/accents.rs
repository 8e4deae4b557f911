//! Notices that an input and its grammar may spell an accent in different normal forms: one as a
//! single character, and the other as a letter and a combining mark.
//!
//! The two look alike on a screen, so an error has to point this out. Unicode's tables of
//! decompositions are too large to link for a hint, so this goes by the blocks of the scripts in
//! which it happens most, and its message is worded as a possibility.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use fuzzy_ir::{Edited, Label};
use fuzzy_runtime::InputKind;

use crate::program::Program;

/// Ranges of Latin, Greek, Cyrillic, kana and Hangul in which most characters are composed.
const COMPOSED: &[(char, char)] = &[
    ('\u{c0}', '\u{17e}'),
    ('\u{1cd}', '\u{233}'),
    ('\u{386}', '\u{390}'),
    ('\u{3aa}', '\u{3b0}'),
    ('\u{3ca}', '\u{3ce}'),
    ('\u{400}', '\u{40e}'),
    ('\u{419}', '\u{419}'),
    ('\u{439}', '\u{439}'),
    ('\u{450}', '\u{45e}'),
    ('\u{1e00}', '\u{1fff}'),
    ('\u{304c}', '\u{307d}'),
    ('\u{30ac}', '\u{30dd}'),
    ('\u{ac00}', '\u{d7a3}'),
];

#[inline(never)]
fn is_composed(letter: char) -> bool {
    COMPOSED.iter().any(|range| (range.0..=range.1).contains(&letter))
}

/// Whether decomposing one of [`COMPOSED`] can leave `letter` behind its base.
fn is_combining(letter: char) -> bool {
    matches!(letter, '\u{300}'..='\u{36f}' | '\u{1161}'..='\u{11c2}' | '\u{3099}' | '\u{309a}')
}

/// The advice, if the part `found` of `text` may differ from `expected` by its normal form.
pub(crate) fn mismatch(
    program: &Program,
    expected: &[&Label],
    text: &str,
    found: Range<usize>,
) -> Option<String> {
    let here = text.get(found.clone())?;
    let start = text[..found.start].char_indices().next_back().map_or(0, |(start, _)| start);
    let end = found.end + text[found.end..].chars().next().map_or(0, char::len_utf8);
    let takes_composed = |label: &&Label| takes_composed(label, program.input);
    let (side, mark) = match mark_on_letter(&text[start..end]) {
        Some(mark) if expected.iter().any(takes_composed) => ("input", mark),
        None if find(here, is_composed).is_some() => {
            ("grammar", program.labels.iter().find_map(|label| find(&label.text, is_combining))?)
        }
        _ => return None,
    };
    Some(format!(
        "the {side} has the combining character U+{:04X}, so its accents may be decomposed: \
         normalize the grammar and the input alike, for example to NFC",
        u32::from(mark)
    ))
}

/// The first character of `text` that is `wanted`.
#[inline(never)]
fn find(text: &str, wanted: fn(char) -> bool) -> Option<char> {
    text.chars().find(|&letter| wanted(letter))
}

/// The first combining character of `text` that follows what may be a letter. The exact test would
/// link 4 KB of tables.
fn mark_on_letter(text: &str) -> Option<char> {
    let mut last = ' ';
    text.chars().find(|&mark| {
        let base = core::mem::replace(&mut last, mark);
        is_combining(mark) && (base.is_ascii_alphabetic() || base >= '\u{c0}')
    })
}

/// Whether the terminal of `label` has a composed character.
fn takes_composed(label: &Label, input: InputKind) -> bool {
    let literals = if let Edited::First(literals) = &label.edited { literals } else { "" };
    let meets = |&(low, high): &(char, char)| label.meets(low.into(), high.into());
    find(literals, is_composed).or_else(|| find(&label.text, is_composed)).is_some()
        || input == InputKind::Str && COMPOSED.iter().any(meets)
}
