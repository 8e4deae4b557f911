//! Colour, and the spelling of users' text so that it stays text.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use annotate_snippets::{Group, Renderer};
use anstream::AutoStream;
use clap::ColorChoice;
use fuzzy_ir::{Quoted, is_control};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// What the two output streams can show.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub stdout: Paint,
    pub stderr: Paint,
    /// Whether a person reads standard output, so that raw input must not reach it.
    pub is_watched: bool,
}

impl Terminal {
    pub fn new(choice: ColorChoice) -> Self {
        let paint = |detected| match choice {
            ColorChoice::Auto => Paint(detected != anstream::ColorChoice::Never),
            _ => Paint(choice == ColorChoice::Always),
        };
        Self {
            stdout: paint(AutoStream::choice(&io::stdout())),
            stderr: paint(AutoStream::choice(&io::stderr())),
            is_watched: io::stdout().is_terminal(),
        }
    }
}

/// Whether a stream takes colour.
#[derive(Clone, Copy, Debug)]
pub struct Paint(bool);

impl Paint {
    /// A report in the manner of rustc, and an empty line. Its texts come from [`for_report`].
    pub fn render(self, groups: &[Group<'_>]) -> String {
        let renderer = if self.0 { Renderer::styled() } else { Renderer::plain() };
        // The renderer gives pictures to the controls of ASCII only.
        let is_left = |letter: char| !letter.is_ascii() && is_control(letter);
        renderer.render(groups).replace(is_left, "\u{fffd}").replace(STAND_IN, JOINER) + "\n\n"
    }

    pub fn bold(self, text: &str) -> String {
        self.styled("1", text)
    }

    pub fn red(self, text: &str) -> String {
        self.styled("31", text)
    }

    fn styled(self, style: &str, text: &str) -> String {
        if self.0 { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() }
    }
}

/// The zero-width joiner, which is part of the spelling of Sinhala, Malayalam and many emoji.
const JOINER: &str = "\u{200d}";
/// A deprecated character that has the joiner's length and width.
const STAND_IN: &str = "\u{206f}";

/// `text` with a stand-in for each joiner, which the renderer would drop. Offsets stay the same,
/// and [`Paint::render`] puts the joiners back.
pub fn for_report(text: &str) -> String {
    text.replace(JOINER, STAND_IN)
}

/// A title or a label of a report.
pub fn caption(text: &str) -> String {
    for_report(&visible(text))
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn warn(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// `bytes` on one line, with an escape for all that a terminal or XML would not take as text.
pub fn visible(bytes: impl AsRef<[u8]>) -> String {
    escaped(bytes.as_ref(), "")
}

/// As [`visible`], but the characters in `kept` stay as they are.
pub fn escaped(bytes: &[u8], kept: &str) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            if !is_control(letter) || kept.contains(letter) {
                text.push(letter);
            } else {
                text.extend(letter.escape_default());
            }
        }
        let _ = write!(text, "{}", chunk.invalid().escape_ascii());
    }
    text
}

/// `bytes` as a literal of Rust.
pub fn quoted(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => Quoted(text).to_string(),
        Err(_) => format!("b\"{}\"", bytes.escape_ascii()),
    }
}

/// The most bytes that count as one column, so that a heap of combining marks is shortened too.
const BYTES_PER_COLUMN: usize = 16;

/// As much of `text` as fits in about so many columns, with `…` for the rest.
///
/// It cuts between grapheme clusters, so a combining mark stays with its base.
pub fn shortened(text: &str, columns: usize) -> String {
    let mut width = 0;
    let cut = text.grapheme_indices(true).find(|(_, cluster)| {
        width += cluster.width().max(cluster.len().div_ceil(BYTES_PER_COLUMN));
        width > columns
    });
    cut.map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// The start of `bytes` as a [`shortened`] literal, in time that does not depend on the rest.
pub fn quoted_start(bytes: &[u8], columns: usize) -> String {
    let head = &bytes[..bytes.len().min((columns + 1) * BYTES_PER_COLUMN)];
    let head = match str::from_utf8(head) {
        Err(cut) if cut.error_len().is_none() && head.len() < bytes.len() => {
            &head[..cut.valid_up_to()]
        }
        _ => head,
    };
    shortened(&quoted(head), columns)
}

/// The grapheme cluster that the byte at `offset` is part of. A byte that is not UTF-8 stands
/// alone, and the end of `bytes` gives an empty range.
pub fn cluster_at(bytes: &[u8], offset: usize) -> Range<usize> {
    /// How far to look to either side. No script has longer clusters.
    const REACH: usize = 64;
    let mut start = offset.saturating_sub(REACH);
    for chunk in bytes[start..bytes.len().min(offset + REACH)].utf8_chunks() {
        let clusters = chunk.valid().graphemes(true).map(str::len);
        for length in clusters.chain(chunk.invalid().iter().map(|_| 1)) {
            if offset < start + length {
                return start..start + length;
            }
            start += length;
        }
    }
    offset..offset
}

/// A number with its noun.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortening_keeps_a_mark_with_its_base() {
        assert_eq!(shortened("e\u{301}e\u{301}e\u{301}", 3), "e\u{301}e\u{301}e\u{301}");
        assert_eq!(shortened("e\u{301}e\u{301}e\u{301}", 2), "e\u{301}e\u{301}…");
        assert_eq!(shortened("काका", 3), "का…");
        assert_eq!(shortened("a👩\u{200d}🔬b", 3), "a👩\u{200d}🔬…");
        assert_eq!(shortened(&format!("ab{}", "\u{301}".repeat(1000)), 40), "a…");
    }

    #[test]
    fn the_start_of_a_long_text_shows_that_it_is_cut() {
        let text = "น้ำ".repeat(1000);
        assert_eq!(quoted_start(text.as_bytes(), 60), shortened(&quoted(text.as_bytes()), 60));
    }
}
