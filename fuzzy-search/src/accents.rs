//! Notices that an input and its grammar may spell an accent in different normal forms: one as a
//! single character, and the other as a letter and a combining mark.
//!
//! The two look alike on a screen, so an error has to point this out. Unicode's tables of
//! decompositions are too large to link for a hint, so this goes by the blocks of the scripts in
//! which it happens most, and its message is worded as a possibility.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use fuzzy_ir::Label;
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
    let (before, after) =
        (text[..found.start].chars().next_back(), text[found.end..].chars().next());
    let around = || before.into_iter().chain(here.chars()).chain(after);
    let mut pairs = around().zip(around().skip(1));
    let (side, mark) = match pairs.find(|&(base, mark)| base.is_alphabetic() && is_combining(mark))
    {
        Some((_, mark)) if expected.iter().any(|label| takes_composed(label, program.input)) => {
            ("input", mark)
        }
        None if here.contains(is_composed) => {
            let mut letters = program.labels.iter().flat_map(|label| label.text.chars());
            ("grammar", letters.find(|&letter| is_combining(letter))?)
        }
        _ => return None,
    };
    Some(format!(
        "the {side} has the combining character U+{:04X}, so its accents may be decomposed: \
         normalize the grammar and the input alike, for example to NFC",
        u32::from(mark)
    ))
}

/// Whether the terminal of `label` has a composed character.
fn takes_composed(label: &Label, input: InputKind) -> bool {
    let mut ranges = COMPOSED.iter().filter(|_| input == InputKind::Str);
    label.literals().chain([&*label.text]).any(|text| text.contains(is_composed))
        || ranges.any(|&(low, high)| label.meets(low.into(), high.into()))
}
