//! The error of a call that gave no result, and its message.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use fuzzy_runtime::ErrorKind;

/// Why a call gave no result, and how far it got.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error(pub(crate) Box<Report>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Report {
    pub kind: ErrorKind,
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    pub expected: Vec<String>,
    /// The symbol at `offset`, described; `None` at the end of the input.
    pub found: Option<String>,
    /// The cause or the remedy, which the message gives after a semicolon. It may be empty.
    pub advice: Cow<'static, str>,
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether the call gave up, so that nothing is known about the input.
    pub fn is_limit(&self) -> bool {
        self.0.kind != ErrorKind::NoMatch
    }

    /// The furthest offset reached: in bytes, or an index for tokens.
    pub fn offset(&self) -> usize {
        self.0.offset
    }

    /// The line of [`offset`](Self::offset), from 1. Tokens are all on line 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column of [`offset`](Self::offset), from 1: in characters, bytes or tokens, as the
    /// grammar reads. LF and CRLF give the same.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// What the grammar expected at [`offset`](Self::offset), as it is written there. A class that
    /// is a whole rule goes by the rule's name. Nothing in the list matches the symbol that was
    /// found, but for a literal under `#[edits]` that differs further on. The list may be empty.
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The most expected terminals that are printed, since a word list would fill the screen.
        const SHOWN: usize = 12;
        let Report { kind, line, column, expected, found, advice, .. } = &*self.0;
        let found = found.as_deref().unwrap_or("the end of the input");
        write!(f, "line {line}, column {column}: ")?;
        match kind {
            ErrorKind::Steps => f.write_str("the search reached its limit of steps")?,
            ErrorKind::Memory => f.write_str("the search reached its limit of memory")?,
            ErrorKind::Beam => f.write_str("the beam died out")?,
            _ if expected.is_empty() => write!(f, "did not expect {found}")?,
            _ => {
                for (index, label) in expected.iter().take(SHOWN).enumerate() {
                    let lead = match index {
                        0 => "expected ",
                        _ if index + 1 == expected.len() => " or ",
                        _ => ", ",
                    };
                    write!(f, "{lead}{label}")?;
                }
                if expected.len() > SHOWN {
                    write!(f, " or {} more", expected.len() - SHOWN)?;
                }
                write!(f, ", found {found}")?;
            }
        }
        if advice.is_empty() { Ok(()) } else { write!(f, "; {advice}") }
    }
}

impl core::error::Error for Error {}
