//! Unicode properties, as classes.

use fuzzy_ir::Class;
use regex_syntax::hir::{self, ClassUnicode, HirKind};

/// The properties that are suggested for a misspelled name.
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

fn convert(class: &ClassUnicode) -> Class {
    Class::new(class.iter().map(|range| (range.start().into(), range.end().into())))
}
