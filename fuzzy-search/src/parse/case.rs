//! Writes a literal that ignores case in the case that the writer uses.

use alloc::borrow::Cow;
use core::ops::Range;

use fuzzy_ir::{Evidence, FixPart};
use fuzzy_runtime::InputKind;

use crate::program::Program;

/// How far from a mistake the writer's case is looked for, in bytes.
const REACH: usize = 256;

/// How many bytes the symbol has that starts with `lead`.
fn width(lead: u8, is_text: bool) -> usize {
    if is_text && lead >= 0x80 { lead.leading_ones() as usize } else { 1 }
}

/// The first symbol of `bytes`, which are UTF-8 if `is_text`.
pub(super) fn first_symbol(bytes: &[u8], is_text: bool) -> Option<u32> {
    let (&lead, rest) = bytes.split_first()?;
    let width = width(lead, is_text);
    let first = if width == 1 { lead } else { lead & 0x7f >> width };
    Some(
        rest.iter()
            .take(width - 1)
            .fold(first.into(), |code, &byte| code << 6 | u32::from(byte & 0x3f)),
    )
}

/// The same for the last.
pub(super) fn last_symbol(bytes: &[u8], is_text: bool) -> Option<u32> {
    let start = bytes.iter().rposition(|&byte| !is_text || byte & 0xc0 != 0x80)?;
    first_symbol(&bytes[start..], is_text)
}

/// Whether the first letter of a text is in upper case, and whether any is in lower case.
#[derive(Clone, Copy)]
struct Style {
    starts_upper: bool,
    has_lower: bool,
}

/// The style of `parts` in a row, unless none of their symbols has a case.
fn style(parts: &[&[u8]], is_text: bool) -> Option<Style> {
    let mut found = None;
    for mut rest in parts.iter().copied() {
        while let Some(symbol) = first_symbol(rest, is_text) {
            rest = rest.get(width(rest[0], is_text)..).unwrap_or_default();
            let letter = char::from_u32(symbol).filter(|letter| is_text || letter.is_ascii());
            let (is_upper, is_lower) =
                letter.map_or((false, false), |it| (it.is_uppercase(), it.is_lowercase()));
            if is_upper || is_lower {
                found
                    .get_or_insert(Style { starts_upper: is_upper, has_lower: false })
                    .has_lower |= is_lower;
            }
        }
    }
    found
}

/// Whether `byte` may belong to a letter.
fn is_letter(byte: &&u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}

/// The nearest word around `span` that spells a literal which ignores case. Those before it come
/// first.
fn nearest_keyword<'a>(program: &Program, input: &'a [u8], span: Range<usize>) -> Option<&'a [u8]> {
    let is_keyword = |word: &&[u8]| {
        let mut parts =
            program.marks.iter().flat_map(|mark| mark.fix.as_deref().unwrap_or_default());
        let spells = |text: &Cow<'_, [u8]>| text.eq_ignore_ascii_case(word);
        word.len() > 1
            && parts
                .any(|part| matches!(part, FixPart::Cased(texts, _) if texts.iter().any(spells)))
    };
    let ends_word = |byte: &u8| !is_letter(&byte) && !byte.is_ascii_digit() && *byte != b'_';
    let before = input[span.start.saturating_sub(REACH)..span.start].rsplit(ends_word);
    let after = input[span.end..input.len().min(span.end + REACH)].split(ends_word);
    before.chain(after).find(is_keyword)
}

/// The one of `spellings` that suits the input around `span`, or a capitalized one.
pub fn follow_case<'a>(
    program: &Program,
    input: &[u8],
    span: Range<usize>,
    [written, lower, upper]: &'a [Cow<'static, [u8]>; 3],
    evidence: Evidence,
) -> Cow<'a, [u8]> {
    let is_text = program.input != InputKind::Bytes;
    let typed = match evidence {
        Evidence::Letters => {
            let before = input[..span.start].iter().rev().take(REACH).take_while(is_letter).count();
            let after = input[span.end..].iter().take(REACH).take_while(is_letter).count();
            let around =
                [&input[span.start - before..span.start], &input[span.end..span.end + after]];
            let typed = style(&around, is_text).or_else(|| style(&[&input[span.clone()]], is_text));
            // A letter within a word is never its capital.
            typed.map(|style| Style { starts_upper: !style.has_lower, ..style })
        }
        Evidence::Word => style(&[&input[span.clone()]], is_text),
        Evidence::Keywords => None,
    };
    let typed = typed.or_else(|| style(&[nearest_keyword(program, input, span)?], is_text));
    match typed.map(|style| (style.starts_upper, style.has_lower)) {
        Some((true, false)) => Cow::Borrowed(upper),
        Some((false, _)) => Cow::Borrowed(lower),
        Some((true, true)) if written == lower || written == upper => {
            let first = |text: &[u8]| text.first().map_or(0, |&lead| width(lead, is_text));
            Cow::Owned([&upper[..first(upper)], &lower[first(lower)..]].concat())
        }
        _ => Cow::Borrowed(written),
    }
}
