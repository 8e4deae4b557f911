//! Puts an engine's failure in the user's terms: the place, what was expected, and the cause.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use fuzzy_ir::{Edited, Expected, Failure, Label, Quoted, is_control};
use fuzzy_runtime::{Algebra, END, ErrorKind, InputKind, Symbols, Weight, word_index};

use crate::accents;
use crate::error::{Error, Report};
use crate::program::Program;
use crate::source::Source;

/// The options of a call that bear on the advice of its error.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    /// The threshold, which may be 0, or `None` if the call takes none.
    pub at_least: Option<f64>,
    /// Whether the call has no beam and could use one.
    pub beam_helps: bool,
}

/// Explains the failures of one input.
#[derive(Clone, Copy)]
pub(crate) struct Explainer<'a> {
    pub program: &'a Program,
    pub source: Source<'a>,
    pub symbols: Symbols<'a>,
    pub settings: Settings,
}

impl Explainer<'_> {
    /// The error that `failure` stands for.
    #[cold]
    pub fn error(self, mut failure: Failure) -> Error {
        let layout = self.source.layout(self.program);
        let offset = layout.start(failure.offset);
        let mut error = bare_error(self.source, failure.kind, offset);
        if matches!(failure.kind, ErrorKind::Steps | ErrorKind::Memory) {
            error.0.advice = self.remedies().into();
        }
        if failure.kind != ErrorKind::NoMatch {
            return error;
        }
        let symbol = self.symbols.at(failure.offset).0;
        fuzzy_ir::sort(&mut failure.expected);
        let (mut labels, mut ruled_out, mut names) = (Vec::new(), None, Vec::new());
        for expected in &failure.expected {
            let Expected::Label(label) = expected else { continue };
            match &self.program.labels[*label] {
                label if label.text.is_empty() => {}
                // A label that matches the symbol found is not what the input lacks.
                label if failure.found_at.is_none() && label.meets(symbol, symbol) => {
                    ruled_out = ruled_out.or(Some(label));
                }
                label => labels.push(label),
            }
        }
        labels.iter().for_each(|label| label.literals().for_each(|literal| names.push(literal)));
        fuzzy_ir::sort(&mut names);
        for label in labels.iter().filter(|label| !matches!(label.edited, Edited::First(_))) {
            names.push(&label.text);
        }
        if symbol != END && failure.expected.contains(&Expected::End) {
            names.push("the end of the input");
        }
        error.0.expected = distinct(&names);
        error.0.found =
            self.found(offset, failure.found_at.map(|last| layout.end(self.symbols.at(last).1)));
        let found =
            offset..layout.end(self.symbols.at(failure.found_at.unwrap_or(failure.offset)).1);
        let accents = match self.source {
            Source::Text(text) => accents::mismatch(self.program, &labels, text, found),
            Source::Bytes(_) | Source::Tokens(_) => None,
        };
        // A word that reaches the end may be complete, and still be a keyword or ruled out.
        let is_unclosed = self.program.skips()
            && failure.found_at == Some(self.symbols.end())
            && u8::try_from(symbol).is_ok_and(|byte| byte.is_ascii_punctuation() && byte != b'_');
        error.0.advice = match (accents, ruled_out) {
            (Some(cause), _) => cause.into(),
            _ if failure.over_bound && self.settings.at_least.is_some_and(|least| least > 0.0) => {
                "forgiving a mistake here would take the degree below `at_least`".into()
            }
            _ if failure.over_bound => "forgiving a mistake here would take the degree to 0".into(),
            _ if is_unclosed => "the input ends before that is complete".into(),
            (_, Some(Label { text, .. })) => {
                format!("it matches {text}, but a look-ahead, `and` or `except` rules it out here")
                    .into()
            }
            _ => Cow::Borrowed(""),
        };
        error
    }

    /// What to do about a limit. A threshold comes first, since it keeps the result exact.
    fn remedies(self) -> String {
        let Program { algebra, marks, .. } = self.program;
        let weighted =
            *algebra != Algebra::Boolean && marks.iter().any(|mark| mark.weight != Weight::ONE);
        let threshold = match self.settings.at_least.filter(|&least| weighted && least < 1.0) {
            None => "",
            Some(0.0) => "set `at_least` to the lowest degree that you accept, or ",
            Some(_) => "raise `at_least`, or ",
        };
        let beam =
            if self.settings.beam_helps { ", or set a beam to search in linear time" } else { "" };
        format!("{threshold}{RAISE}{beam}")
    }

    /// Names what stands at `offset` in the input: the text up to `end`, or else one symbol. In a
    /// grammar with tokens, that text is taken on to the end of a word, and cut short if it is long.
    #[inline(never)]
    fn found(self, offset: usize, end: Option<usize>) -> Option<String> {
        const LONGEST: usize = 24;
        let has_units = self.program.lexis.is_some() && self.program.input != InputKind::Words;
        let is_word = |byte: &&u8| has_units && (byte.is_ascii_alphanumeric() || **byte == b'_');
        let extend = |bytes: &[u8]| {
            let last = end.map_or(offset, |end| end - 1).max(offset);
            let word = bytes[last..].iter().take_while(is_word).count();
            let end = if word > usize::from(end.is_none()) { Some(last + word) } else { end }?;
            let text = &bytes[offset..end];
            Some(offset + if has_units { text.trim_ascii_end().len().max(1) } else { text.len() })
        };
        let text = match self.source {
            Source::Text(text) => extend(text.as_bytes()).map(|end| {
                let whole = &text[offset..end];
                match whole.char_indices().nth(LONGEST).filter(|_| has_units) {
                    Some((cut, _)) => format!("{}…", Quoted(&whole[..cut])),
                    None => Quoted(whole).to_string(),
                }
            }),
            Source::Bytes(bytes) => {
                extend(bytes).map(|end| format!("b\"{}\"", bytes[offset..end].escape_ascii()))
            }
            Source::Tokens(_) => None,
        };
        text.or_else(|| self.symbol_at(offset))
    }

    /// Names the symbol at `offset` in the input, if there is one.
    fn symbol_at(self, offset: usize) -> Option<String> {
        let program = self.program;
        match self.source {
            Source::Text(text) if program.input == InputKind::Words => {
                let word = text[offset..].split_whitespace().next()?;
                let known = program.symbol_of(word) != '\0';
                Some(format!("{}{}", if known { "" } else { "the unknown word " }, Quoted(word)))
            }
            Source::Text(text) => text[offset..].chars().next().map(|letter| {
                let code = is_invisible(letter).then(|| format!(" (U+{:04X})", u32::from(letter)));
                format!("{}{}", Quoted(letter), code.unwrap_or_default())
            }),
            Source::Bytes(bytes) => {
                bytes.get(offset).map(|byte| format!("b'{}'", byte.escape_ascii()))
            }
            Source::Tokens(tokens) => (offset < tokens.count()).then(|| {
                let index = word_index(tokens.symbol(offset).into());
                let name = index.and_then(|index| program.vocabulary.get(index));
                name.map_or("another token", |name| path_of(program, name)).to_string()
            }),
        }
    }
}

/// The first use of each of `names`, in order.
fn distinct(names: &[&str]) -> Vec<String> {
    let (mut sorted, mut listed) = (names.to_vec(), Vec::new());
    fuzzy_ir::sort(&mut sorted);
    let mut is_listed = alloc::vec![false; names.len()];
    for name in names {
        if !core::mem::replace(&mut is_listed[sorted.partition_point(|other| other < name)], true) {
            listed.push(String::from(*name));
        }
    }
    listed
}

const RAISE: &str = "raise the limits";

/// Whether `letter` shows as a blank or not at all, so that a message should give its code too.
fn is_invisible(letter: char) -> bool {
    let is_format = matches!(
        letter,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
    );
    is_format || letter.is_whitespace() && !letter.is_ascii() && !is_control(letter)
}

/// An error at an offset in the input that says nothing of the grammar.
///
/// It is inline so that the `degree` of a deterministic grammar names no object file of this crate.
/// A linker keeps the unwinding tables of all the code in such a file, even if that is unused.
#[cold]
#[inline]
pub(crate) fn bare_error(source: Source<'_>, kind: ErrorKind, offset: usize) -> Error {
    let (line, column) = match source {
        Source::Text(text) => line_and_column(text.as_bytes(), offset, |byte| byte & 0xc0 != 0x80),
        Source::Bytes(bytes) => line_and_column(bytes, offset, |_| true),
        Source::Tokens(_) => (1, offset + 1),
    };
    let advice = Cow::Borrowed(match kind {
        ErrorKind::Steps | ErrorKind::Memory => RAISE,
        ErrorKind::Beam => "try a wider one",
        _ => "",
    });
    let (expected, found) = (Vec::new(), None);
    Error(Box::new(Report { kind, offset, line, column, expected, found, advice }))
}

/// A variant as the grammar writes it, so that it reads like the ones that were expected.
fn path_of<'a>(program: &'a Program, variant: &'a str) -> &'a str {
    let mut paths = program.labels.iter().map(|label| &*label.text);
    let is_qualified =
        |path: &&str| path.strip_suffix(variant).is_some_and(|own| own.ends_with("::"));
    paths.find(is_qualified).unwrap_or(variant)
}

/// Counts from 1. Both bytes of a CRLF have the column of the LF that they stand for.
fn line_and_column(
    bytes: &[u8],
    offset: usize,
    starts_symbol: impl Fn(u8) -> bool,
) -> (usize, usize) {
    let inside_crlf = bytes[..offset].ends_with(b"\r") && bytes.get(offset) == Some(&b'\n');
    let before = &bytes[..offset - usize::from(inside_crlf)];
    let line = before.iter().rev().take_while(|&&byte| byte != b'\n');
    let column = line.filter(|&&byte| starts_symbol(byte)).count();
    (before.iter().filter(|&&byte| byte == b'\n').count() + 1, column + 1)
}
