//! Colour, and the spelling of users' text so that it stays text.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};

use annotate_snippets::{Group, Renderer};
use anstream::AutoStream;
use clap::ColorChoice;
use unicode_width::UnicodeWidthChar;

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
    /// A report in the manner of rustc, and an empty line.
    pub fn render(self, groups: &[Group<'_>]) -> String {
        let renderer = if self.0 { Renderer::styled() } else { Renderer::plain() };
        // The renderer gives pictures to the controls of ASCII only.
        let is_control = |letter| ('\u{80}'..'\u{a0}').contains(&letter);
        renderer.render(groups).replace(is_control, "\u{fffd}") + "\n\n"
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
            let reorders = matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            let is_text =
                !letter.is_control() && !reorders && !matches!(letter, '\u{fffe}' | '\u{ffff}');
            if is_text || kept.contains(letter) {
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
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", bytes.escape_ascii()),
    }
}

/// As much of `text` as fits in about so many columns, with `…` for the rest.
pub fn shortened(text: &str, columns: usize) -> String {
    let mut width = 0;
    let cut = text.char_indices().find(|(_, letter)| {
        width += letter.width().unwrap_or(1).max(1);
        width > columns
    });
    cut.map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// A number with its noun.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
