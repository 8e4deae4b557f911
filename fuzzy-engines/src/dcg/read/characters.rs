//! The classes of characters that Prolog's names are made of, in any script.

use fuzzy_ir::is_control;
use unicode_ident::{is_xid_continue, is_xid_start};

pub(in crate::dcg) fn starts_variable(letter: char) -> bool {
    letter == '_' || letter.is_uppercase() && is_xid_start(letter)
}

/// Whether `letter` starts an atom such as `noun`. Scripts without capitals have only atoms.
pub(in crate::dcg) fn starts_atom(letter: char) -> bool {
    (letter.is_alphanumeric() || is_xid_start(letter))
        && !letter.is_ascii_digit()
        && !starts_variable(letter)
}

/// Whether `letter` continues a name, as combining marks and joiners do.
pub(in crate::dcg) fn continues_name(letter: char) -> bool {
    // Unicode allows the middle dots in identifiers, but to Prolog they are symbols.
    let is_middle_dot = matches!(letter, '\u{b7}' | '\u{30fb}' | '\u{ff65}');
    letter.is_alphanumeric() || is_xid_continue(letter) && !is_middle_dot
}

/// Whether `letter` is part of an atom such as `=..` or `→`.
pub(in crate::dcg) fn is_symbolic(letter: char) -> bool {
    if letter.is_ascii() {
        return r"+-*/\^<>=~:.?@#&$".contains(letter);
    }
    !(continues_name(letter)
        || letter.is_whitespace()
        || is_control(letter)
        || is_invisible(letter)
        || is_curly_quote(letter))
}

pub(in crate::dcg) fn is_curly_quote(letter: char) -> bool {
    matches!(letter, '‘' | '’' | '“' | '”')
}

/// Whether `letter` is one of the format characters that get into files by copying and pasting.
fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}')
}

/// Whether `atom` is read as itself without quotes.
pub(in crate::dcg) fn is_bare(atom: &str) -> bool {
    let is_word = atom.starts_with(|first: char| starts_atom(first) && is_xid_start(first));
    is_word && atom.chars().all(|letter| continues_name(letter) && is_xid_continue(letter))
        || !matches!(atom, "" | ".") && !atom.starts_with("/*") && atom.chars().all(is_symbolic)
}
