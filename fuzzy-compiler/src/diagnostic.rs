//! Errors and warnings about a grammar, their rendering as text, and spelling suggestions.

use std::ops::Range;

/// A stretch of a grammar's source: bytes of a text, or indices of a macro's tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// Where it starts.
    pub start: usize,
    /// Where it ends, exclusively.
    pub end: usize,
}

impl Place {
    /// The stretch as a range.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The place that runs from the start of this one to the end of `last`.
    #[must_use]
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.start) }
    }

    /// The line and the column at which it starts in `text`. Both count from 1, in characters.
    pub fn line_and_column(self, text: &str) -> (usize, usize) {
        let before = &text[..self.start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

impl From<Range<usize>> for Place {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

/// Whether a diagnostic stops the grammar from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The grammar cannot be used.
    Error,
    /// The grammar can still be used.
    Warning,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    /// What is at fault.
    pub place: Place,
    /// Whether it is an error or a warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: String,
    /// Other places that are involved, each with a note.
    pub labels: Vec<(Place, String)>,
}

impl Diagnostic {
    /// An error.
    pub fn error(place: Place, message: impl Into<String>, hint: impl Into<String>) -> Self {
        let (message, hint) = (message.into(), hint.into());
        Self { place, severity: Severity::Error, message, hint, labels: Vec::new() }
    }

    /// A warning.
    pub fn warning(place: Place, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(place, message, hint) }
    }

    /// Adds a secondary label.
    #[must_use]
    pub fn label(mut self, place: Place, text: impl Into<String>) -> Self {
        self.labels.push((place, text.into()));
        self
    }

    /// Whether it is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message with `file:line:column`, the line and the hint, for a grammar read from `text`.
    pub fn render(&self, file: &str, text: &str) -> String {
        let mut rendered = format!("{}\n{}", self.message, quote(self.place, file, text));
        for (place, label) in &self.labels {
            rendered += &format!("\nnote: {label}\n{}", quote(*place, file, text));
        }
        rendered + "\nhelp: " + &self.hint
    }
}

/// Shows the position of `place` and its line, in which it is underlined.
fn quote(place: Place, file: &str, text: &str) -> String {
    /// How much of a long line is shown to either side.
    const CONTEXT: usize = 80;
    let (line, column) = place.line_and_column(text);
    let skipped = column.saturating_sub(CONTEXT + 1);
    let whole = text.lines().nth(line - 1).unwrap_or_default();
    let shown: String = whole.chars().skip(skipped).take(2 * CONTEXT).collect();
    let marked = text[place.range()].chars().take_while(|&letter| letter != '\n').take(CONTEXT);
    let (indent, marks) = (" ".repeat(column - 1 - skipped), "^".repeat(marked.count().max(1)));
    format!("--> {file}:{line}:{column}\n | {}\n | {indent}{marks}", shown.replace('\t', " "))
}

/// The candidate that `name` is most likely a misspelling of, if any is close enough.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |word: &str| word.to_lowercase().chars().take(64).collect::<Vec<_>>();
    let typed = letters(name);
    let most = typed.len().max(3) / 3;
    let near = candidates.into_iter().filter(|word| word.len().abs_diff(name.len()) <= most);
    let scored = near.map(|word| (distance(&typed, &letters(word)), word));
    let close = scored.filter(|&(distance, _)| distance <= most && distance < typed.len());
    close.min_by_key(|&(distance, _)| distance).map(|(_, word)| word)
}

/// The optimal string alignment distance: Levenshtein's, with a swap of neighbours as one edit.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![(0..=b.len()).collect::<Vec<_>>()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let mut best = (rows[i][j] + usize::from(a[i] != b[j])).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                best = best.min(rows[i - 1][j - 1] + 1);
            }
            row.push(best.min(rows[i][j + 1] + 1));
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
