//! Quotes users' text for messages, trees and written grammars.
//!
//! Rust's `{:?}` escapes combining marks and joiners, which garbles most scripts of South Asia and
//! every decomposed accent. Here only control characters are escaped, and the result is still a
//! literal of Rust.

use core::fmt::{self, Write};

/// Whether `letter` would act on a terminal or a document instead of showing in it.
///
/// Those are the C0 and C1 controls, the line and paragraph separators, the controls that embed,
/// override or isolate a direction of writing, and the two characters that XML forbids.
pub fn is_control(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(letter, '\u{fffe}' | '\u{ffff}')
}

/// Displays a `&str` in double quotes, or a `char` in single ones.
#[derive(Clone, Copy, Debug)]
pub struct Quoted<T>(pub T);

impl fmt::Display for Quoted<&str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_quoted(f, self.0, '"')
    }
}

impl fmt::Display for Quoted<char> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_quoted(f, self.0.encode_utf8(&mut [0; 4]), '\'')
    }
}

#[inline(never)]
fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str, quote: char) -> fmt::Result {
    f.write_char(quote)?;
    for letter in text.chars() {
        match letter {
            '\0' => f.write_str("\\0")?,
            _ if letter == quote || letter == '\\' || is_control(letter) => {
                letter.escape_default().try_for_each(|part| f.write_char(part))?;
            }
            _ => f.write_char(letter)?,
        }
    }
    f.write_char(quote)
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::format;
    use alloc::string::ToString;

    #[test]
    fn marks_and_joiners_print_as_typed() {
        for text in ["नमस्ते", "cafe\u{301}", "می\u{200c}خواهم", "👩\u{200d}🔬", "\u{a7cf}", "น้ำ"]
        {
            assert_eq!(Quoted(text).to_string(), format!("\"{text}\""));
        }
        assert_eq!(Quoted('\u{94d}').to_string(), "'\u{94d}'");
    }

    #[test]
    fn ascii_and_controls_print_as_rust_prints_them() {
        for letter in ('\0'..='\u{9f}').chain(['\u{2028}', '\u{202e}', '\u{2066}', '\u{ffff}']) {
            let text = letter.to_string();
            assert_eq!(Quoted(letter).to_string(), format!("{letter:?}"));
            assert_eq!(Quoted(&*text).to_string(), format!("{text:?}"));
        }
    }
}
