//! The characters that a literal matches when it ignores case.
//!
//! Words are folded at run time, by the standard library's tables. Classes of characters come from
//! that same folding, so that the two kinds of input agree in every version of Unicode.

use std::sync::LazyLock;

use fuzzy_ir::Class;
use fuzzy_ir::vocabulary::fold;

/// No character beyond the first two planes has a case.
const LAST_CASED: char = '\u{1ffff}';

/// Pairs of a character and its folding, for all that differ from theirs.
static FOLDINGS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| foldings('\0'..=LAST_CASED));

/// The pairs whose folding is ASCII. They spare most grammars the work of making the whole table.
static ASCII_FOLDINGS: LazyLock<Vec<(char, char)>> =
    LazyLock::new(|| foldings(('A'..='Z').chain(['\u{17f}', '\u{212a}'])));

fn foldings(letters: impl Iterator<Item = char>) -> Vec<(char, char)> {
    letters.map(|letter| (letter, fold(letter))).filter(|pair| pair.0 != pair.1).collect()
}

/// The characters from `low` to `high`, in every case.
pub fn folded(low: char, high: char) -> Class {
    closure(low, high, if high.is_ascii() { &ASCII_FOLDINGS } else { &FOLDINGS })
}

fn closure(low: char, high: char, foldings: &[(char, char)]) -> Class {
    let single = |letter: char| (letter.into(), letter.into());
    let inside = foldings.iter().filter(|pair| (low..=high).contains(&pair.0));
    let folds = Class::new(inside.map(|pair| single(pair.1)).chain([(low.into(), high.into())]));
    let others = foldings.iter().filter(|pair| folds.contains(pair.1.into()));
    Class::new(others.map(|pair| single(pair.0)).chain(folds.ranges().iter().copied()))
}

#[cfg(test)]
mod tests {
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

    use super::*;

    #[test]
    fn the_tables_miss_no_character() {
        assert_eq!(foldings('\0'..=char::MAX), *FOLDINGS);
        assert!(FOLDINGS.iter().all(|pair| fold(pair.1) == pair.1));
        for letter in '\0'..='\x7f' {
            assert_eq!(folded(letter, letter), closure(letter, letter, &FOLDINGS));
        }
    }

    /// The standard library may know newer characters than the tables of `regex-syntax` do.
    #[test]
    fn folding_is_unicodes_simple_folding() {
        let cased = crate::check::unicode::property("Cased").unwrap();
        let letters = cased.ranges().iter().flat_map(|range| range.0..=range.1);
        for letter in letters.flat_map(char::from_u32) {
            let mut same = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
            same.case_fold_simple();
            let same = same.iter().map(|range| (range.start().into(), range.end().into()));
            assert_eq!(folded(letter, letter).and(&cased), Class::new(same), "{letter}");
        }
    }
}
