//! Prolog's tokens.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};

use super::term::Name;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// An atom, number or string; and whether it is quoted, so that it is no operator.
    Name(Name, bool),
    Variable(String),
    /// One of `()[]{},|`.
    Mark(char),
    /// The full stop of a clause.
    Stop,
    End,
}

pub(super) fn is_symbolic(symbol: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(symbol)
}

pub(super) fn is_wordy(symbol: char) -> bool {
    symbol.is_alphanumeric() || symbol == '_'
}

/// The tokens of `text`, the last of which is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(Token, Place)>, Diagnostic> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let run = |test: fn(char) -> bool| &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        let atom = |text: &str| (Some(Token::Name(Name::Atom(text.into()), false)), text.len());
        let fault = |message: &str, hint: &str| {
            Diagnostic::error((at..at + first.len_utf8()).into(), message, hint)
        };
        let (token, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            '%' => (None, run(|c| c != '\n').len()),
            '/' if rest.starts_with("/*") => {
                let end = rest[2..].find("*/");
                (
                    None,
                    end.ok_or_else(|| fault("this comment is never closed", "end it with `*/`"))?
                        + 4,
                )
            }
            '.' if rest[1..].chars().next().is_none_or(|c| c.is_whitespace() || c == '%') => {
                (Some(Token::Stop), 1)
            }
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => (Some(Token::Mark(first)), 1),
            '!' | ';' => atom(&rest[..1]),
            '\'' | '"' => {
                let (content, length) =
                    quoted(rest, first).map_err(|(why, hint)| fault(why, hint))?;
                let name = if first == '"' { Name::String(content) } else { Name::Atom(content) };
                (Some(Token::Name(name, true)), length)
            }
            '0'..='9' => {
                let (name, length) = number(rest);
                (Some(Token::Name(name, false)), length)
            }
            _ if first.is_uppercase() || first == '_' => {
                (Some(Token::Variable(run(is_wordy).into())), run(is_wordy).len())
            }
            _ if is_wordy(first) => atom(run(is_wordy)),
            _ if is_symbolic(first) => atom(run(is_symbolic)),
            '‘' | '’' | '“' | '”' => {
                return Err(fault(&format!("`{first}` is a curly quote"), "write a straight one"));
            }
            _ => {
                return Err(fault(
                    &format!("did not expect `{}`", first.escape_debug()),
                    "put it in single quotes",
                ));
            }
        };
        found.extend(token.map(|token| (token, (at..at + length).into())));
        at += length;
    }
    found.push((Token::End, (at..at).into()));
    Ok(found)
}

/// The unsigned number that `text` starts with, and its length.
pub(super) fn number(text: &str) -> (Name, usize) {
    if let Some(symbol) = text.strip_prefix("0'").and_then(|rest| rest.chars().next()) {
        return (Name::Number(u32::from(symbol).to_string()), 2 + symbol.len_utf8());
    }
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let part = |from: usize, leads: &[&str]| {
        let leads = leads.iter().filter(|&lead| text[from..].starts_with(lead));
        leads.map(|lead| from + lead.len()).find(|&at| digits(at) > at).map_or(from, digits)
    };
    let whole = digits(0);
    let end = part(part(whole, &["."]), &["e", "e-", "e+", "E", "E-", "E+"]);
    let canonical = match text[..end].parse::<f64>() {
        Ok(float) if end > whole => format!("{float:?}"),
        _ => format!("{:0>1}", text[..whole].trim_start_matches('0')),
    };
    (Name::Number(canonical), end)
}

/// What stands between the quotes that `text` starts with, and the length with them.
fn quoted(text: &str, quote: char) -> Result<(String, usize), (&'static str, &'static str)> {
    let (mut content, mut rest) = (String::new(), text[1..].chars());
    loop {
        match rest
            .next()
            .filter(|&next| next != '\n')
            .ok_or(("this quote is never closed", "close it on the same line"))?
        {
            next if next == quote && !rest.as_str().starts_with(quote) => {
                return Ok((content, text.len() - rest.as_str().len()));
            }
            next if next == quote => content.extend(rest.next()),
            '\\' => content.push(match rest.next() {
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some(same @ ('\\' | '\'' | '"' | '`')) => same,
                _ => return Err(("unknown escape", r#"the escapes are \n \r \t \\ \' \" and \`"#)),
            }),
            next => content.push(next),
        }
    }
}
