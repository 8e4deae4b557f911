//! A lexer for Lua 5.4, which finds the tokens to delete and feeds the LR parser.

use std::ops::Range;

const KEYWORDS: [&str; 22] = [
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in",
    "local", "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
];

/// Each symbol stands before its prefixes, so the first that matches is the longest.
const SYMBOLS: [&str; 33] = [
    "(", ")", ",", "...", "..", ".", "==", "=", "{", "}", "[", "]", "::", ":", ";", "~=", "~",
    "<=", "<<", "<", ">=", ">>", ">", "//", "/", "+", "-", "*", "%", "^", "#", "&", "|",
];

pub struct Token {
    /// `NAME`, `NUMBER` or `STRING`, and for any other token its own text.
    pub kind: &'static str,
    pub span: Range<usize>,
}

/// The tokens of `text`, unless it has a stray character or an unclosed string or comment.
pub fn tokens(text: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut at = if text.starts_with("#!") { line(text) } else { 0 };
    loop {
        let rest = text[at..].trim_ascii_start();
        at = text.len() - rest.len();
        if rest.is_empty() {
            return Some(tokens);
        } else if let Some(comment) = rest.strip_prefix("--") {
            at += 2 + if opens_long(comment) { long(comment)? } else { line(comment) };
        } else {
            let (kind, length) = token(rest)?;
            tokens.push(Token { kind, span: at..at + length });
            at += length;
        }
    }
}

/// The text of each token.
pub fn spellings(text: &str) -> Option<Vec<&str>> {
    Some(tokens(text)?.into_iter().map(|token| &text[token.span]).collect())
}

/// Whether `byte` can be part of a name, a keyword or a number.
pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The kind and the length of the token that `text` starts with.
fn token(text: &str) -> Option<(&'static str, usize)> {
    Some(match text.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => ("NUMBER", number(text.as_bytes())),
        [b'"' | b'\'', ..] => ("STRING", quoted(text)?),
        [b'[', ..] if opens_long(text) => ("STRING", long(text)?),
        [first, ..] if is_word(*first) => {
            let word = &text[..text.bytes().take_while(|&byte| is_word(byte)).count()];
            (KEYWORDS.into_iter().find(|&keyword| keyword == word).unwrap_or("NAME"), word.len())
        }
        _ => {
            let symbol = SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol))?;
            (symbol, symbol.len())
        }
    })
}

fn line(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The length of a number. Its digits are not checked, since no deletion touches them.
fn number(text: &[u8]) -> usize {
    let exponent = if matches!(text, [b'0', b'x' | b'X', ..]) { b'p' } else { b'e' };
    let continues = |pair: &&[u8]| match pair[1] {
        b'+' | b'-' => pair[0].eq_ignore_ascii_case(&exponent),
        byte => byte == b'.' || is_word(byte),
    };
    1 + text.windows(2).take_while(continues).count()
}

/// The length of a string in quotes.
fn quoted(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        at = match bytes.get(at..)? {
            [] | [b'\n', ..] => return None,
            [b'\\', b'z', rest @ ..] => bytes.len() - rest.trim_ascii_start().len(),
            [b'\\', b'\r', b'\n', ..] => at + 3,
            [b'\\', ..] => at + 2,
            [byte, ..] if *byte == bytes[0] => return Some(at + 1),
            _ => at + 1,
        };
    }
}

fn opens_long(text: &str) -> bool {
    text.strip_prefix('[').is_some_and(|rest| rest.trim_start_matches('=').starts_with('['))
}

/// The length of a string in long brackets, such as `[==[` and `]==]`.
fn long(text: &str) -> Option<usize> {
    let level = text[1..].find('[')?;
    let close = format!("]{}]", "=".repeat(level));
    Some(text.find(&close)? + close.len())
}
