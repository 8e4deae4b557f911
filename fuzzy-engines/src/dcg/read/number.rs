//! Reads Prolog's numbers into one spelling for each value, so that equal numbers have equal names.

use std::fmt::Write;

use super::quoted::escape;
use super::tree::Unsupported;

/// Conversion to decimal takes quadratic time, so other radixes have at most this many digits.
const MOST_DIGITS: usize = 4096;

/// A number as written.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Numeral {
    /// An integer of any size in decimal, or a float in its shortest spelling.
    Plain(String),
    /// A character code, such as `0'a`.
    Code(char),
    Unsupported(Unsupported),
}

impl Numeral {
    pub fn negated(self) -> Self {
        match self {
            Self::Plain(digits) if digits == "0" => Self::Plain(digits),
            Self::Plain(digits) => Self::Plain(format!("-{digits}")),
            Self::Code(letter) => Self::Plain((-i64::from(u32::from(letter))).to_string()),
            unsupported => unsupported,
        }
    }
}

/// Whether `word` is a number in the spelling that its name has.
pub(in crate::dcg) fn is_canonical(word: &str) -> bool {
    let digits = word.strip_prefix('-').unwrap_or(word);
    word != "-0"
        && digits.starts_with(|first: char| first.is_ascii_digit())
        && matches!(decimal(digits).0, Numeral::Plain(spelled) if spelled == digits)
}

/// The number that `text` starts with, and its length; or `None` if `0'` has no character after it.
/// `text` starts with a digit.
pub(super) fn read(text: &str) -> Option<(Numeral, usize)> {
    let Some(rest) = text.strip_prefix("0'") else {
        return Some(with_radix(text).unwrap_or_else(|| decimal(text)));
    };
    let (letter, length) = match rest.chars().next()? {
        '\\' => escape(&rest[1..]).map(|(letter, length)| (letter, length + 1))?,
        '\'' if rest.starts_with("''") => ('\'', 2),
        letter => (letter, letter.len_utf8()),
    };
    Some((Numeral::Code(letter), 2 + length))
}

/// Reads `0xff`, `0o7`, `0b1` or `16'ff`.
fn with_radix(text: &str) -> Option<(Numeral, usize)> {
    let (radix, start) = match text.as_bytes() {
        [b'0', b'x', ..] => (16, 2),
        [b'0', b'o', ..] => (8, 2),
        [b'0', b'b', ..] => (2, 2),
        _ => {
            let end = digits_end(text, 0, 10);
            let radix = text[..end].parse().ok().filter(|radix| (2..=36).contains(radix))?;
            text[end..].starts_with('\'').then_some((radix, end + 1))?
        }
    };
    let (digits, end) = grouped(text, start, radix);
    let numeral = match digits {
        Ok(digits) if digits.is_empty() => return None,
        Ok(digits) if digits.len() > MOST_DIGITS => Numeral::Unsupported(Unsupported::LongRadix),
        Ok(digits) => Numeral::Plain(to_decimal(&digits, radix)),
        Err(unsupported) => Numeral::Unsupported(unsupported),
    };
    Some((numeral, end))
}

fn decimal(text: &str) -> (Numeral, usize) {
    let (digits, whole) = grouped(text, 0, 10);
    let digits = match digits {
        Ok(digits) => digits,
        Err(unsupported) => return (Numeral::Unsupported(unsupported), whole),
    };
    // The end of the digits that follow one of `leads` at `from`, or else `from`.
    let part = |from: usize, leads: &[&str]| {
        let leads = leads.iter().filter(|&lead| text[from..].starts_with(lead));
        let mut parts = leads.map(|lead| from + lead.len()).map(|at| at..digits_end(text, at, 10));
        parts.find(|part| !part.is_empty()).map_or(from, |part| part.end)
    };
    let denominator = part(whole, &["r"]);
    if denominator > whole {
        return (Numeral::Unsupported(Unsupported::Rational), denominator);
    }
    let fraction = part(whole, &["."]);
    if fraction > whole && ["Inf", "NaN"].iter().any(|name| text[fraction..].starts_with(name)) {
        return (Numeral::Unsupported(Unsupported::NotFinite), fraction + 3);
    }
    let end = part(fraction, &["e", "e-", "e+", "E", "E-", "E+"]);
    match (end > whole).then(|| text[..end].parse::<f64>()) {
        Some(Ok(float)) if float.is_finite() => (Numeral::Plain(format!("{float:?}")), end),
        Some(Ok(_)) => (Numeral::Unsupported(Unsupported::NotFinite), end),
        // A float has no digit groups, so `1_000.5` ends before its point.
        _ => (Numeral::Plain(format!("{:0>1}", digits.trim_start_matches('0'))), whole),
    }
}

fn digits_end(text: &str, start: usize, radix: u32) -> usize {
    text.len() - text[start..].trim_start_matches(|digit: char| digit.is_digit(radix)).len()
}

/// The digits from `start` on, without the `_` between their groups, and where they end.
fn grouped(text: &str, start: usize, radix: u32) -> (Result<String, Unsupported>, usize) {
    let mut end = digits_end(text, start, radix);
    let (mut digits, mut has_space) = (text[start..end].to_owned(), false);
    while end > start {
        let rest = &text[end..];
        let spaced = rest.strip_prefix(' ').filter(|_| radix <= 10);
        let Some(group) = rest.strip_prefix('_').map(str::trim_start).or(spaced) else { break };
        let from = text.len() - group.len();
        if !group.starts_with(|digit: char| digit.is_digit(radix)) {
            break;
        }
        end = digits_end(text, from, radix);
        digits += &text[from..end];
        has_space |= spaced.is_some();
    }
    (if has_space { Err(Unsupported::SpacedDigits) } else { Ok(digits) }, end)
}

fn to_decimal(digits: &str, radix: u32) -> String {
    const BASE: u64 = 1_000_000_000;
    // Each limb holds nine decimal digits, and the lowest comes first.
    let mut limbs = vec![0];
    for digit in digits.chars().filter_map(|digit| digit.to_digit(radix)) {
        let mut carry = u64::from(digit);
        for limb in &mut limbs {
            let value = *limb * u64::from(radix) + carry;
            (*limb, carry) = (value % BASE, value / BASE);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let mut decimal = limbs.pop().unwrap_or_default().to_string();
    for limb in limbs.iter().rev() {
        let _ = write!(decimal, "{limb:09}");
    }
    decimal
}
