//! Reads quoted text and its escape sequences.

use fuzzy_compiler::diagnostic::Diagnostic;

pub(super) const ESCAPES: &str = r#"the escapes are \a \b \c \e \f \n \r \s \t \v \\ \' \" \` \101\ \x41\ \u0041 and \U00000041"#;

pub(super) fn unclosed(at: usize) -> Diagnostic {
    Diagnostic::error(
        (at..at + 1).into(),
        "this quote is never closed",
        "close it on the same line",
    )
}

/// What stands between the `quote` at `start` and its partner, and the length with both.
pub(super) fn read(text: &str, start: usize, quote: char) -> (Result<String, Diagnostic>, usize) {
    let (mut content, mut fault, mut rest) = (String::new(), None, &text[start + 1..]);
    while let Some(next) = rest.chars().next() {
        rest = &rest[next.len_utf8()..];
        let end = text.len() - rest.len();
        if next == quote {
            let Some(after) = rest.strip_prefix(quote) else {
                return (fault.map_or(Ok(content), Err), end - start);
            };
            content.push(quote);
            rest = after;
        } else if next != '\\' {
            content.push(next);
        } else if let Some(after) = rest.strip_prefix('c') {
            rest = after.trim_start();
        } else if let Some(after) = rest.strip_prefix('\n') {
            rest = after.trim_start_matches(|blank: char| blank.is_whitespace() && blank != '\n');
        } else if let Some((letter, length)) = escape(rest) {
            content.push(letter);
            rest = &rest[length..];
        } else {
            let place = end - 1..end + rest.chars().next().map_or(0, char::len_utf8);
            let message = "this escape is no character";
            fault.get_or_insert_with(|| Diagnostic::error(place.into(), message, ESCAPES));
            // The backslash that ends a bad code must not escape the closing quote.
            let after =
                rest.trim_start_matches(|digit: char| digit == 'x' || digit.is_ascii_hexdigit());
            rest = after.strip_prefix('\\').unwrap_or(after);
        }
    }
    (Err(unclosed(start)), text.len() - start)
}

/// The character of the escape sequence whose backslash is just before `text`, and its length
/// there.
pub(super) fn escape(text: &str) -> Option<(char, usize)> {
    let letter = match text.chars().next()? {
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0b',
        same @ ('\\' | '\'' | '"' | '`') => same,
        'u' => return Some((code(text.get(1..5)?, 16)?, 5)),
        'U' => return Some((code(text.get(1..9)?, 16)?, 9)),
        'x' => return delimited(&text[1..], 16).map(|(letter, length)| (letter, length + 1)),
        _ => return delimited(text, 8),
    };
    Some((letter, 1))
}

/// A code of any number of digits, which a backslash may end.
fn delimited(text: &str, radix: u32) -> Option<(char, usize)> {
    let after = text.trim_start_matches(|digit: char| digit.is_digit(radix));
    let length = text.len() - after.len();
    Some((code(&text[..length], radix)?, length + usize::from(after.starts_with('\\'))))
}

fn code(digits: &str, radix: u32) -> Option<char> {
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code)
}
