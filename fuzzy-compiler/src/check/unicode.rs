//! Unicode properties and case folding, as classes.

use fuzzy_runtime::__private::Class;
use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};

/// The names that a slip is compared with.
pub const COMMON_PROPERTIES: [&str; 12] = [
    "Alphabetic",
    "Lowercase",
    "Uppercase",
    "White_Space",
    "XID_Start",
    "XID_Continue",
    "Letter",
    "Number",
    "Punctuation",
    "Symbol",
    "Decimal_Number",
    "Hex_Digit",
];

/// The characters that have a binary property, a general category or a script.
pub fn property(name: &str) -> Option<Class> {
    match regex_syntax::parse(&format!("\\p{{{name}}}")).ok()?.into_kind() {
        HirKind::Class(hir::Class::Unicode(class)) => Some(convert(&class)),
        HirKind::Literal(only) => {
            let letters = str::from_utf8(&only.0).ok()?.chars();
            Some(Class::new(letters.map(|letter| (letter.into(), letter.into()))))
        }
        _ => None,
    }
}

/// The characters from `low` to `high`, in every case.
pub fn folded(low: char, high: char) -> Class {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(low, high)]);
    class.case_fold_simple();
    convert(&class)
}

fn convert(class: &ClassUnicode) -> Class {
    Class::new(class.iter().map(|range| (range.start().into(), range.end().into())))
}

#[cfg(test)]
mod tests {
    use fuzzy_runtime::__private::vocabulary::key;

    #[test]
    fn words_and_characters_ignore_case_alike() {
        let cased = super::property("Cased").unwrap();
        let letters = |class: &super::Class| -> Vec<char> {
            class
                .ranges()
                .iter()
                .flat_map(|&(low, high)| low..=high)
                .flat_map(char::from_u32)
                .collect()
        };
        for letter in letters(&cased) {
            let key_of = |letter: char| key(&letter.to_string()).last().unwrap();
            let same = super::folded(letter, letter);
            assert!(
                letters(&same).iter().all(|&other| key_of(other) == key_of(letter)),
                "{letter}"
            );
            // The standard library may know characters that are newer than the tables.
            let folded = key_of(letter).into();
            assert!(same.contains(folded) || !cased.contains(folded), "{letter}");
        }
    }
}
