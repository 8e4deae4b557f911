//! What can go wrong with a grammar that is read at run time.

use std::format;
use std::ops::Range;
use std::prelude::rust_2024::*;
use std::sync::Arc;
use std::{fmt, io};

use fuzzy_compiler::diagnostic::closest;
use fuzzy_engines::Refusal;

/// The text of a grammar, and the name by which messages refer to it.
pub(super) struct File {
    pub name: String,
    pub text: String,
}

/// An error or a warning about a place in a grammar.
///
/// `Display` gives the message, `file:line:column`, the line itself and a hint.
#[derive(Clone)]
pub struct Diagnostic {
    file: Arc<File>,
    inner: fuzzy_compiler::Diagnostic,
}

impl Diagnostic {
    pub(super) fn all(file: &Arc<File>, found: Vec<fuzzy_compiler::Diagnostic>) -> Vec<Self> {
        found.into_iter().map(|inner| Self { file: file.clone(), inner }).collect()
    }

    /// Whether it keeps the grammar from loading. If not, it is a warning.
    pub fn is_error(&self) -> bool {
        self.inner.is_error()
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// What to do about it.
    pub fn hint(&self) -> &str {
        &self.inner.hint
    }

    /// The path of the file, or `<grammar>` for a text.
    pub fn file(&self) -> &str {
        &self.file.name
    }

    /// The whole text of the file, decoded and with LF for CRLF.
    pub fn source(&self) -> &str {
        &self.file.text
    }

    /// The bytes of [`source`](Self::source) that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.inner.place.range()
    }

    /// The line on which the span starts, from 1.
    pub fn line(&self) -> usize {
        self.inner.place.line_and_column(self.source()).0
    }

    /// The column at which the span starts, in characters and from 1.
    pub fn column(&self) -> usize {
        self.inner.place.line_and_column(self.source()).1
    }

    /// Other spans that have a part in it, each with a remark.
    pub fn labels(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.inner.labels.iter().map(|(place, text)| (place.range(), &text[..]))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.is_error() { "error" } else { "warning" };
        write!(f, "{severity}: {}", self.inner.render(self.file(), self.source()))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be read.
    Io(io::ErrorKind),
    /// The grammar has errors: see [`Error::diagnostics`].
    Invalid,
    /// No grammar or rule has the name given, or a file has several grammars and none was named.
    Name,
    /// The engine, form or kind of input does not apply to this grammar.
    Unsupported,
    /// A trace or a search for answers reached a limit.
    Limit,
}

/// Why a grammar did not load, or cannot do what was asked of it.
///
/// For a grammar with errors, `Display` gives all of them, each with `file:line:column`. So does
/// `Debug`, which is what `unwrap` and a `main` that fails print.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), diagnostics: Vec::new() }
    }

    pub(super) fn invalid(diagnostics: Vec<Diagnostic>) -> Self {
        Self { kind: ErrorKind::Invalid, message: String::new(), diagnostics }
    }

    pub(super) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(super) fn refused(refusal: Refusal) -> Self {
        Self::unsupported(refusal.to_string())
    }

    pub(super) fn limit(kind: crate::ErrorKind) -> Self {
        let what = if kind == crate::ErrorKind::Memory { "memory" } else { "steps" };
        Self::new(ErrorKind::Limit, format!("the search reached its limit of {what}"))
    }

    /// `owner` has no `what` called `name`, only the `known` ones.
    pub(super) fn unknown(owner: &str, what: &str, name: &str, known: &[&str]) -> Self {
        let hint = match closest(name, known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("it has {}", list(known)),
        };
        Self::new(ErrorKind::Name, format!("{owner} has no {what} `{name}`; {hint}"))
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The errors and warnings of an [invalid](ErrorKind::Invalid) grammar.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// The first few names, quoted.
pub(super) fn list(names: &[&str]) -> String {
    const SHOWN: usize = 8;
    let mut quoted: Vec<_> = names.iter().take(SHOWN).map(|name| format!("`{name}`")).collect();
    if names.len() > SHOWN {
        quoted.push(format!("{} more", names.len() - SHOWN));
    }
    match quoted.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => quoted.concat(),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        for (index, error) in self.diagnostics.iter().filter(|d| d.is_error()).enumerate() {
            write!(f, "{}{error}", if index == 0 { "" } else { "\n\n" })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
