//! NLTK's notation for context-free grammars, with or without probabilities.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_compiler::hash::Set;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_runtime::__private::{InputKind, Item, RuleId, Weight};
use fuzzy_runtime::Algebra;

use crate::backbone::{Backbone, Terminal, is_word};

const SHAPE: &str = "a production is written `NP -> Det N | 'she'`";

/// Which of NLTK's two readers to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `CFG.fromstring`. A production that is written twice counts once.
    Cfg,
    /// `PCFG.fromstring`, except that probabilities need not add up to 1.
    Pcfg,
}

/// The grammar in `text`, to be called `name`, and its warnings.
///
/// # Errors
///
/// The first fault of each line that has one, along with the warnings.
pub fn load(
    name: &str,
    text: &str,
    notation: Notation,
) -> Result<(Lowered, Vec<Diagnostic>), Vec<Diagnostic>> {
    let lines = lines(text);
    let mut reader = Reader { has_weights: notation == Notation::Pcfg, ..Reader::default() };
    let read = |line| reader.line(&mut Cursor { line, at: 0 }).err();
    let mut errors: Vec<_> = lines.iter().filter_map(read).collect();
    let Reader { backbone, start, defined, mut warnings, .. } = reader;
    let Some(&first) = defined.first().filter(|_| errors.is_empty()) else {
        if errors.is_empty() {
            errors.push(Diagnostic::error(
                Place::default(),
                "the grammar has no productions",
                SHAPE,
            ));
        }
        errors.append(&mut warnings);
        return Err(errors);
    };
    let defined: Set<_> = defined.into_iter().collect();
    for (_, (name, _), span) in backbone.undefined().filter(|rule| !defined.contains(&rule.0)) {
        let hint = format!("it derives nothing; a word is written '{name}'");
        warnings.push(Diagnostic::warning(span, format!("`{name}` has no productions"), hint));
    }
    let lowered = backbone.finish(name, Algebra::Product, InputKind::Words, start.unwrap_or(first));
    Ok((lowered.map_err(|error| vec![error])?, warnings))
}

/// A line with its continuations.
#[derive(Default)]
struct Line {
    text: String,
    /// Where each piece starts in `text`, and in the file.
    pieces: Vec<(usize, usize)>,
}

/// White space as Python has it.
fn is_space(symbol: char) -> bool {
    symbol.is_whitespace() || ('\x1c'..='\x1f').contains(&symbol)
}

fn lines(text: &str) -> Vec<Line> {
    let (mut lines, mut line) = (Vec::new(), Line::default());
    for piece in text.split('\n').chain([&text[text.len()..]]) {
        let piece = piece.trim_matches(is_space);
        if line.text.is_empty() && (piece.is_empty() || piece.starts_with('#')) {
            continue;
        }
        line.pieces.push((line.text.len(), piece.as_ptr().addr() - text.as_ptr().addr()));
        if let Some(head) = piece.strip_suffix('\\') {
            line.text.extend([head.trim_end_matches(is_space), " "]);
        } else {
            line.text.push_str(piece);
            lines.push(std::mem::take(&mut line));
        }
    }
    lines
}

struct Cursor<'a> {
    line: &'a Line,
    at: usize,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a str {
        &self.line.text[self.at..]
    }

    /// Where the next `length` bytes are in the file, as far as they are on one line.
    fn span(&self, length: usize) -> Place {
        let pieces = &self.line.pieces;
        let next = pieces.partition_point(|piece| piece.0 <= self.at);
        let (inside, outside) = pieces[next - 1];
        let end = pieces.get(next).map_or(usize::MAX, |piece| piece.0 - 1).min(self.at + length);
        Place { start: outside + self.at - inside, end: outside + end - inside }
    }

    /// Takes `length` bytes, and the white space after them.
    fn take(&mut self, length: usize) -> (&'a str, Place) {
        let (taken, rest) = self.rest().split_at(length);
        let span = self.span(length);
        self.at = self.line.text.len() - rest.trim_start_matches(is_space).len();
        (taken, span)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest().starts_with(token) && !self.take(token.len()).0.is_empty()
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let next = self.rest().chars().next();
        let hint = match next {
            Some('#') => "a comment needs a line of its own",
            Some('[') => "a probability is written `[0.5]`, and only in a `.pcfg` file",
            Some('‘' | '’' | '“' | '”') => "this is a curly quote; write a straight one",
            _ => SHAPE,
        };
        let found =
            next.map_or("the end of the line".into(), |next| format!("`{}`", next.escape_debug()));
        Diagnostic::error(
            self.span(next.map_or(0, char::len_utf8)),
            format!("expected {what}, found {found}"),
            hint,
        )
    }

    fn nonterminal(&mut self) -> Result<(&'a str, Place), Diagnostic> {
        let starts = |symbol: char| symbol.is_alphanumeric() || "_/".contains(symbol);
        if !self.rest().starts_with(starts) {
            return Err(self.expected("a nonterminal"));
        }
        let after = self.rest().trim_start_matches(|c| starts(c) || "^<>-".contains(c));
        Ok(self.take(self.rest().len() - after.len()))
    }

    /// The length of the probability that comes next, with its brackets.
    fn probability(&self) -> Option<usize> {
        let inside = self.rest().strip_prefix('[')?;
        let after = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        (after.starts_with(']') && after.len() < inside.len())
            .then(|| inside.len() - after.len() + 2)
    }
}

#[derive(Default)]
struct Reader<'a> {
    has_weights: bool,
    backbone: Backbone<'a>,
    start: Option<RuleId>,
    /// The left side of each line.
    defined: Vec<RuleId>,
    seen: Set<(RuleId, Vec<Item>)>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn line(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Diagnostic> {
        cursor.take(0);
        if cursor.eat("%") {
            return self.directive(cursor);
        }
        let (name, span) = cursor.nonterminal()?;
        if !cursor.eat("->") {
            let hint = "`-` and `>` can be part of a name, so put a space before `->`";
            return Err(match name.contains("->") {
                true => Diagnostic::error(span, format!("expected `->` after `{name}`"), hint),
                false => cursor.expected("`->`"),
            });
        }
        let rule = self.backbone.rule(name, 0, span);
        self.defined.push(rule);
        self.alternative(cursor, name, rule)?;
        while cursor.eat("|") {
            self.alternative(cursor, name, rule)?;
        }
        Ok(())
    }

    fn directive(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Diagnostic> {
        let (directive, span) =
            cursor.take(cursor.rest().find(is_space).unwrap_or(cursor.rest().len()));
        if directive != "start" {
            return Err(Diagnostic::error(span, "unknown directive", "the only one is `%start`"));
        }
        let (name, span) = cursor.nonterminal()?;
        self.start = Some(self.backbone.rule(name, 0, span));
        if cursor.rest().is_empty() { Ok(()) } else { Err(cursor.expected("the end of the line")) }
    }

    fn alternative(
        &mut self,
        cursor: &mut Cursor<'a>,
        name: &str,
        rule: RuleId,
    ) -> Result<(), Diagnostic> {
        let (mut items, mut written) = (Vec::new(), vec![name, "->"]);
        let (start, mut probability) = (cursor.span(0), None);
        while let Some(next) = cursor.rest().chars().next().filter(|&next| next != '|') {
            if let Some(length) = cursor.probability().filter(|_| self.has_weights) {
                let (text, span) = cursor.take(length);
                let value = text[1..length - 1].parse().ok().filter(|&value: &f64| value <= 1.0);
                let fault = || {
                    Diagnostic::error(span, "this is no probability", "write a decimal from 0 to 1")
                };
                probability = Some(value.ok_or_else(fault)?);
            } else if next == '\'' || next == '"' {
                let fault = || {
                    Diagnostic::error(
                        cursor.span(1),
                        "this quote is never closed",
                        "close it on the same line",
                    )
                };
                let length = cursor.rest()[1..].find(next).ok_or_else(fault)?;
                let (quoted, span) = cursor.take(length + 2);
                items.push(self.word(&quoted[1..=length], span));
                written.push(quoted);
            } else {
                let (name, span) = cursor.nonterminal()?;
                items.push(Item::Rule(self.backbone.rule(name, 0, span)));
                written.push(name);
            }
        }
        let weight = match probability {
            _ if !self.has_weights => {
                self.seen.insert((rule, items.clone())).then_some(Weight::ONE)
            }
            Some(0.0) => None,
            Some(value) => Weight::new(value.max(f64::MIN_POSITIVE)),
            None => {
                let hint = "as in NLTK it has 0, and is never used";
                self.warnings.push(Diagnostic::warning(
                    start,
                    "this alternative has no probability",
                    hint,
                ));
                None
            }
        };
        if let Some(weight) = weight {
            let written = if weight == Weight::ONE { String::new() } else { written.join(" ") };
            self.backbone.add(rule, items, weight, written);
        }
        Ok(())
    }

    fn word(&mut self, word: &'a str, span: Place) -> Item {
        if !is_word(word) {
            let hint = "input is split at white space: quote each word by itself, or write nothing";
            self.warnings.push(Diagnostic::warning(span, "no word can match this terminal", hint));
        }
        self.backbone.terminal(Terminal::Text(word.into()))
    }
}
