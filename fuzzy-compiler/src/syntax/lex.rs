//! The lexer for grammars in text. It makes the same tokens as Rust's lexer, keeps their byte
//! ranges, and goes on after an error.

use fuzzy_ir::is_control;

use super::habits::hint_for_escape;
use super::token::{Kind, Origin, Token, Tokens};
use crate::diagnostic::{Diagnostic, Place};

const PUNCTUATION: &str = "~!@#$%^&*-=+|;:,<.>/?";
const CURLY_QUOTES: [char; 6] = ['“', '”', '„', '‘', '’', '‚'];

/// Text that is no token.
struct LexError {
    /// How many bytes the lexer skips.
    length: usize,
    message: String,
    hint: &'static str,
}

impl LexError {
    fn new(length: usize, message: impl Into<String>, hint: &'static str) -> Self {
        Self { length, message: message.into(), hint }
    }
}

impl Tokens {
    /// The tokens of a text.
    pub fn from_text(text: &str) -> Self {
        let origin = Origin::Text(text.into());
        let mut tokens =
            Self { list: Vec::new(), origin, errors: Vec::new(), is_unbalanced: false };
        let mut open = Vec::new();
        let mut rest = text.trim_start_matches('\u{feff}').trim_start();
        while let Some(first) = rest.chars().next() {
            let start = text.len() - rest.len();
            let (kind, length) = scan(rest, first).unwrap_or_else(|error| {
                let LexError { length, message, hint } = error;
                tokens.is_unbalanced |= message.ends_with("never closed");
                let shown = rest[..length].lines().next().map_or(0, str::len);
                tokens.errors.push(Diagnostic::error((start..start + shown).into(), message, hint));
                (Some(Kind::Bad), length)
            });
            if let Some(kind) = kind {
                let place = (start..start + length).into();
                tokens.push(Token { kind, text: rest[..length].into(), place }, &mut open);
            }
            rest = rest[length..].trim_start();
        }
        let end = text.trim_end().len();
        let place = (end..end).into();
        if let Some(&opener) = open.last().filter(|_| !tokens.is_unbalanced) {
            tokens.never_closed(opener);
        }
        while let Some(opener) = open.pop() {
            tokens.close(opener, place);
        }
        tokens.list.push(Token { kind: Kind::Close, text: String::new(), place });
        tokens
    }

    /// Adds a token, and keeps the brackets balanced.
    fn push(&mut self, token: Token, open: &mut Vec<usize>) {
        if token.kind != Kind::Close {
            if matches!(token.kind, Kind::Open { .. }) {
                open.push(self.list.len());
            }
            return self.list.push(token);
        }
        let matches = |&opener: &usize| partner(&self.list[opener].text) == token.text;
        let Some(unclosed) = open.iter().rev().take(8).position(matches) else {
            let message = format!("this `{}` closes nothing", token.text);
            let hint = "remove it, or put it in quotes to match it";
            self.errors.push(Diagnostic::error(token.place, message, hint));
            self.is_unbalanced = true;
            return;
        };
        for (depth, opener) in open.drain(open.len() - 1 - unclosed..).rev().enumerate() {
            if depth < unclosed {
                self.never_closed(opener);
            }
            self.close(opener, token.place);
        }
    }

    fn close(&mut self, opener: usize, place: Place) {
        self.list[opener].kind = Kind::Open { close: self.list.len() };
        let text = partner(&self.list[opener].text).into();
        self.list.push(Token { kind: Kind::Close, text, place });
    }

    fn never_closed(&mut self, opener: usize) {
        let Token { text, place, .. } = &self.list[opener];
        let hint = format!("add the `{}` that goes with it", partner(text));
        self.errors.push(Diagnostic::error(*place, format!("this `{text}` is never closed"), hint));
        self.is_unbalanced = true;
    }
}

fn partner(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

/// The kind and length of the token that `text` starts with; a plain comment has no kind.
fn scan(text: &str, first: char) -> Result<(Option<Kind>, usize), LexError> {
    let (kind, length) = match first {
        '/' if text.starts_with("//") || text.starts_with("/*") => return comment(text),
        '(' | '[' | '{' => (Kind::Open { close: 0 }, 1),
        ')' | ']' | '}' => (Kind::Close, 1),
        '"' => (Kind::Literal, string(text, 0)?),
        '\'' => quote(text, 0)?,
        '0'..='9' => (Kind::Literal, number(text)),
        _ if first == '_' || unicode_ident::is_xid_start(first) => name_or_prefixed(text)?,
        _ if PUNCTUATION.contains(first) => {
            (Kind::Punct { joint: text[1..].starts_with(|next| PUNCTUATION.contains(next)) }, 1)
        }
        _ => return Err(stray(text, first)),
    };
    Ok((Some(kind), if kind == Kind::Literal { name_end(text, length) } else { length }))
}

fn stray(text: &str, first: char) -> LexError {
    let width = first.len_utf8();
    if CURLY_QUOTES.contains(&first) {
        let line = text[width..].lines().next().unwrap_or_default();
        let mut quotes = line.match_indices(|c| CURLY_QUOTES.contains(&c) || c == '"' || c == '\'');
        let length = width + quotes.next().map_or(0, |(offset, quote)| offset + quote.len());
        let hint = "a word processor may have put it there; write straight quotes, `\"` or `'`";
        return LexError::new(length, format!("`{first}` is a curly quote"), hint);
    }
    if first == '\\' {
        let letter = text[1..].chars().next().filter(char::is_ascii_alphanumeric);
        let length = 1 + usize::from(letter.is_some());
        let message = format!("`{}` stands outside quotes", &text[..length]);
        return LexError::new(length, message, hint_for_escape(letter));
    }
    let hint = match first {
        '→' | '←' => "a rule is written `name = …;`",
        '`' => "a character is written `'a'`, and a string `\"abc\"`",
        _ => "to match a character, put it in quotes",
    };
    // The code point identifies a character that cannot be seen, or that looks like another.
    let code = u32::from(first);
    let message = match first {
        _ if is_control(first) => format!("unexpected character `{}`", first.escape_default()),
        _ if first.is_ascii() => format!("unexpected character `{first}`"),
        _ => format!("unexpected character `{first}` (U+{code:04X})"),
    };
    LexError::new(width, message, hint)
}

fn comment(text: &str) -> Result<(Option<Kind>, usize), LexError> {
    let starts = |prefix| text.starts_with(prefix);
    let documents =
        starts("///") && !starts("////") || starts("/**") && !starts("/***") && !starts("/**/");
    let kind = documents.then_some(Kind::Doc);
    if starts("//") {
        return Ok((kind, text.lines().next().map_or(0, str::len)));
    }
    let (mut depth, mut offset) = (0, 0);
    while let Some(pair) = text.as_bytes().get(offset..offset + 2) {
        match pair {
            b"/*" => (depth, offset) = (depth + 1, offset + 2),
            b"*/" if depth == 1 => return Ok((kind, offset + 2)),
            b"*/" => (depth, offset) = (depth - 1, offset + 2),
            _ => offset += 1,
        }
    }
    Err(LexError::new(text.len(), "this comment is never closed", "end it with `*/`"))
}

fn name_end(text: &str, from: usize) -> usize {
    text.len() - text[from..].trim_start_matches(unicode_ident::is_xid_continue).len()
}

fn name_or_prefixed(text: &str) -> Result<(Kind, usize), LexError> {
    let end = name_end(text, 0);
    let (name, rest) = text.split_at(end);
    let hashes = rest.len() - rest.trim_start_matches('#').len();
    Ok(match name {
        "b" if rest.starts_with('\'') => quote(text, end)?,
        "b" | "c" if rest.starts_with('"') => (Kind::Literal, string(text, end)?),
        "r" | "br" | "cr" if rest[hashes..].starts_with('"') => {
            let (body, closer) = (end + hashes + 1, format!("\"{}", &rest[..hashes]));
            let length = text[body..].find(&closer).ok_or_else(|| open_string(text))?;
            (Kind::Literal, body + length + closer.len())
        }
        "r" if hashes == 1
            && rest[1..].starts_with(|c| c == '_' || unicode_ident::is_xid_start(c)) =>
        {
            (Kind::Name, name_end(text, 2))
        }
        _ => (Kind::Name, end),
    })
}

/// The offset after the quote that closes the one at `open`.
fn closing(text: &str, open: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut offset = open + 1;
    while *bytes.get(offset)? != bytes[open] {
        offset += if bytes[offset] == b'\\' { 2 } else { 1 };
    }
    Some(offset + 1)
}

fn string(text: &str, open: usize) -> Result<usize, LexError> {
    closing(text, open).ok_or_else(|| open_string(text))
}

fn open_string(text: &str) -> LexError {
    LexError::new(text.len(), "this string is never closed", "end it with `\"`")
}

/// Scans a character literal, or just the quote if it starts a lifetime.
fn quote(text: &str, open: usize) -> Result<(Kind, usize), LexError> {
    let name = name_end(text, open + 1);
    if open == 0 && name > 1 && !text[name..].starts_with('\'') {
        return Ok((Kind::Punct { joint: true }, 1));
    }
    match closing(text, open).filter(|&end| !text[..end].contains('\n')) {
        Some(end) => Ok((Kind::Literal, end)),
        None => {
            Err(LexError::new(open + 1, "this quote is never closed", "a quote itself is `'\\''`"))
        }
    }
}

fn number(text: &str) -> usize {
    let mut end = name_end(text, 0);
    let no_fraction = |c| c == '.' || c == '_' || unicode_ident::is_xid_start(c);
    if text[end..].strip_prefix('.').is_some_and(|rest| !rest.starts_with(no_fraction)) {
        end = name_end(text, end + 1);
    }
    if text[..end].ends_with(['e', 'E']) && text[end..].starts_with(['+', '-']) {
        end += usize::from(!text.starts_with("0x"));
    }
    end
}
