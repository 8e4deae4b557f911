//! Faults of grammars and mistakes of inputs, laid out as rustc lays out its own.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Snippet};
use fuzzy_grammar::dynamic::{Diagnostic, ErrorKind};

use crate::input::Input;
use crate::lines::LineEnds;
use crate::outcome::Fault;
use crate::terminal::{Paint, caption, cluster_at, counted, escaped, for_report};

/// Why a run ended early.
pub fn fault(fault: &Fault, paint: Paint) -> String {
    match fault {
        Fault::Grammar(error) if error.kind() == ErrorKind::Invalid => {
            let errors = error.diagnostics().iter().filter(|found| found.is_error()).count();
            let summary = format!("the grammar has {}", counted(errors, "error"));
            diagnostics(error.diagnostics(), paint) + &line(Level::ERROR, &summary, paint)
        }
        Fault::Grammar(error) => {
            let message =
                error.to_string().replace("choose one by name", "choose one with --grammar");
            line(Level::ERROR, &message, paint)
        }
        Fault::Call(message) => line(Level::ERROR, message, paint),
        Fault::Output(error) => {
            line(Level::ERROR, &format!("cannot write the output: {error}"), paint)
        }
    }
}

/// A message that quotes nothing.
pub fn line(level: Level<'_>, message: &str, paint: Paint) -> String {
    let title = level.primary_title(for_report(&escaped(message.as_bytes(), "\n")));
    let mut text = paint.render(&[Group::with_title(title)]);
    text.pop();
    text
}

/// Errors and warnings, each with the lines at fault.
pub fn diagnostics(all: &[Diagnostic], paint: Paint) -> String {
    /// Each costs a pass over the file, and nobody reads more.
    const MOST: usize = 200;
    let mut shown: Vec<_> = all.iter().collect();
    if shown.len() > MOST {
        shown.sort_by_key(|found| !found.is_error());
    }
    let mut text: String = shown.iter().take(MOST).map(|found| diagnostic(found, paint)).collect();
    if all.len() > MOST {
        text += &line(Level::NOTE, &format!("{} more are not shown", all.len() - MOST), paint);
    }
    text
}

fn diagnostic(found: &Diagnostic, paint: Paint) -> String {
    let labels =
        found.labels().map(|(span, text)| AnnotationKind::Context.span(span).label(caption(text)));
    let snippet = Snippet::source(for_report(found.source()))
        .path(caption(found.file()))
        .annotation(AnnotationKind::Primary.span(found.span()))
        .annotations(labels);
    let level = if found.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(caption(found.message()));
    paint.render(&[title.element(snippet).element(Level::HELP.message(caption(found.hint())))])
}

/// The first few warnings, on a line each, for the commands whose subject is the input.
pub fn warnings(all: &[Diagnostic], paint: Paint) -> String {
    const MOST: usize = 3;
    let brief = |found: &Diagnostic| {
        format!("{}:{}:{}: {}", found.file(), found.line(), found.column(), found.message())
    };
    let rest = (all.len() > MOST).then(|| format!("`fuzzy check` shows {} more", all.len() - MOST));
    let lines = all.iter().take(MOST).map(brief).chain(rest);
    lines.map(|text| line(Level::WARNING, &text, paint)).collect()
}

/// Quotes an input at rising offsets, in time that is linear in the input and the quotations.
pub struct Quoter<'a> {
    name: &'a str,
    bytes: &'a [u8],
    /// Whether a column is a byte, and not a character.
    raw: bool,
    ends: LineEnds,
    offset: usize,
    line: usize,
    column: usize,
    line_start: usize,
}

impl<'a> Quoter<'a> {
    pub fn new(input: &'a Input, bytes: &'a [u8], raw: bool) -> Self {
        Self {
            name: &input.name,
            bytes,
            raw,
            ends: input.origin.line_ends(bytes),
            offset: 0,
            line: input.line,
            column: 1,
            line_start: 0,
        }
    }

    fn advance(&mut self, offset: usize) {
        for at in self.offset..offset {
            let rest = &self.bytes[at..];
            if self.ends.breaks(rest) {
                (self.line, self.column, self.line_start) = (self.line + 1, 1, at + 1);
            } else if !self.ends.starts(rest) {
                self.column += usize::from(self.raw || !is_continuation(rest[0]));
            }
        }
        self.offset = self.offset.max(offset);
    }

    /// The line and the column of an offset, both from 1.
    pub fn line_and_column(&mut self, offset: usize) -> (usize, usize) {
        self.advance(offset);
        (self.line, self.column)
    }

    /// `file:line:column` of an offset.
    pub fn position(&mut self, offset: usize) -> String {
        let (line, column) = self.line_and_column(offset);
        format!("{}:{line}:{column}", self.name)
    }

    /// The line of `span`, or the part of a long one around it, with the span underlined.
    pub fn quote(
        &mut self,
        level: Level<'a>,
        title: &str,
        span: Range<usize>,
        label: &str,
        paint: Paint,
    ) -> String {
        /// About how many bytes are shown before the span, of it, and after it.
        const SHOWN: usize = 50;
        self.advance(span.start);
        // Whole clusters are underlined, since a combining mark has no column of its own.
        let start = self.boundary(span.start).max(self.line_start);
        let reach = self.boundary(span.end.min(span.start + SHOWN) + SHOWN).max(start);
        let line_end = (start..=reach).find(|&at| self.ends.starts(&self.bytes[at..]));
        let last = line_end.unwrap_or(reach);
        let is_cut = line_end.is_none() && last < self.bytes.len();
        let first = self.boundary(start.saturating_sub(SHOWN)).max(self.line_start);
        let end = if span.is_empty() {
            start
        } else {
            cluster_at(self.bytes, span.end - 1).end.min(last)
        };

        let piece = |range: Range<usize>| escaped(&self.bytes[range], "\t");
        let mut source = String::from(if first > self.line_start { "…" } else { "" });
        source += &piece(first..start);
        let from = source.len();
        source += &piece(start..end);
        let marked = from..source.len();
        source += &piece(end..last);
        source += if is_cut { "…" } else { "" };

        let annotation = AnnotationKind::Primary.span(marked).label(caption(label));
        let snippet =
            Snippet::source(for_report(&source)).path(for_report(self.name)).line_start(self.line);
        let title = level.primary_title(caption(title));
        let text = paint.render(&[title.element(snippet.annotation(annotation))]);
        // The second line ends in a column of the excerpt, which may not be that of the input.
        let end = text.match_indices('\n').nth(1).map_or(0, |(end, _)| end);
        let head = text[..end].trim_end_matches(|letter: char| letter.is_ascii_digit());
        format!("{head}{}{}", self.column, &text[end..])
    }

    /// The start of the grapheme cluster at `offset`, or the end of the input.
    fn boundary(&self, offset: usize) -> usize {
        cluster_at(self.bytes, offset.min(self.bytes.len())).start
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}
