//! The path that a rule takes, and the conflicts that keep it off the direct one.

use std::collections::HashSet;
use std::ops::Range;
use std::prelude::rust_2024::*;
use std::{fmt, format, vec};

use fuzzy_compiler::lowered::Lowered;
use fuzzy_compiler::plan::{self, Choice, Places, WhiteSpace};
use fuzzy_engines::write::Notation;
use fuzzy_ir::{Class, Mark, MarkId, Quoted};
use fuzzy_runtime::{END, InputKind, word_index};

use super::Rule;
use super::error::list;

/// How [`Engine::Auto`](super::Engine::Auto) and generated code recognize a rule, from the fastest
/// to the slowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Path {
    /// Look-ahead decides every choice, mistakes included.
    Direct,
    /// It does so for correct input. Other input is searched.
    CorrectFirst,
    /// Candidates advance together until the input tells them apart.
    General,
    /// Earley's algorithm, since the grammar is in another notation.
    Earley,
    /// All input is searched, since the grammar is too large for the Greibach form.
    Search,
    /// The direct path guesses at some conflicts, and goes back if a guess fails. Input that it
    /// does not find correct in that way is searched. Its speed is that of [`Direct`](Self::Direct)
    /// for as long as the guesses hold.
    Guessing,
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Direct => "direct",
            Self::CorrectFirst => "correct first",
            Self::General => "general",
            Self::Earley => "earley",
            Self::Search => "search",
            Self::Guessing => "guessing",
        })
    }
}

/// A point in an input where look-ahead leaves several ways open. It costs time, and never
/// changes a result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// A shortest input that leads there, as a literal.
    pub after: String,
    /// A next symbol that shows it, as a literal, or `eof`.
    pub next: String,
    /// The ways. Those that a rule spells alike are listed once.
    pub ways: Vec<Way>,
    /// Where two runs of white space can meet, uses of its rule in the source: pairs, of which the
    /// second can come right after the first.
    pub meetings: Vec<(Range<usize>, Range<usize>)>,
    /// What to try, on a few lines.
    pub hint: String,
}

/// One way to go on at a [`Conflict`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Way {
    /// The rule that reads the next symbol, or ends before it.
    pub rule: String,
    /// What happens, in words.
    pub description: String,
    /// Where it may stand in [`Grammar::source`](super::Grammar::source).
    pub spans: Vec<Range<usize>>,
}

impl Rule {
    /// The path that input takes.
    pub fn path(&self) -> Path {
        match self.is_planned().then(|| self.plan().path()) {
            Some(plan::Path::Direct) => Path::Direct,
            Some(plan::Path::CorrectFirst) => Path::CorrectFirst,
            Some(plan::Path::Guessing) => Path::Guessing,
            Some(plan::Path::General) => Path::General,
            Some(plan::Path::Search) => Path::Search,
            None => Path::Earley,
        }
    }

    /// Up to `most` of the conflicts that keep it off the direct path, those that the shortest
    /// inputs show first. Under `#[edits]`, they are those of correct input. A rule without a
    /// Greibach form has none.
    pub fn conflicts(&self, most: usize) -> Vec<Conflict> {
        let whole =
            self.is_planned().then(|| self.plan().whole.as_ref().or(self.plan().correct.as_ref()));
        let Some(plan::Tabled { machine, .. }) = whole.flatten() else { return Vec::new() };
        let lowered = self.grammar.lowered();
        let places = Places::new(self.grammar.source(), lowered);
        let describer = ConflictDescriber {
            lowered,
            places,
            notation: Notation::new(lowered),
            path: self.path(),
        };
        let conflicts = machine.conflicts(lowered, most.saturating_add(SPARE));
        let mut seen = HashSet::new();
        let worded = conflicts.iter().map(|conflict| describer.conflict(conflict));
        worded.filter(|conflict| seen.insert(conflict.ways.clone())).take(most).collect()
    }
}

/// How many more conflicts are looked at than are wanted, since those that read alike are dropped.
const SPARE: usize = 1000;

/// The longest terminal that a description or a hint spells out.
const LONGEST: usize = 40;

/// Puts the conflicts of one rule into words.
struct ConflictDescriber<'a> {
    lowered: &'a Lowered,
    places: Places<'a>,
    notation: Notation,
    path: Path,
}

impl ConflictDescriber<'_> {
    fn conflict(&self, conflict: &plan::Conflict) -> Conflict {
        let mut ways: Vec<Way> = Vec::new();
        for way in conflict.choices.iter().flat_map(|choice| self.ways(conflict, choice)) {
            if !ways.contains(&way) {
                ways.push(way);
            }
        }
        let reader = conflict.choices.iter().find(|choice| choice.reads.is_some());
        let space = reader.filter(|_| self.white_space(conflict) == Some(&WhiteSpace::Runs));
        let meetings = space.into_iter().flat_map(|choice| self.places.meetings(self.rule(choice)));
        Conflict {
            after: self.text(&conflict.prefix),
            next: self.notation.symbol(conflict.symbol),
            ways,
            meetings: meetings.map(|(first, second)| (first.range(), second.range())).collect(),
            hint: self.hint(conflict),
        }
    }

    /// The ways for a choice. There is one, unless the choice ends a rule before white space; then
    /// there is one for each rule that can read that white space next.
    fn ways(&self, conflict: &plan::Conflict, choice: &Choice) -> Vec<Way> {
        let way = |choice: &Choice, description| {
            let spans = self.places.of(choice).into_iter().map(|place| place.range()).collect();
            Way { rule: self.rule(choice).into(), description, spans }
        };
        let own = self.description(choice);
        match self.white_space(conflict) {
            Some(WhiteSpace::Bounded(followers))
                if choice.reads.is_none() && !followers.is_empty() =>
            {
                let after = |next| way(next, format!("{own}, and then {}", self.description(next)));
                followers.iter().map(after).collect()
            }
            _ => vec![way(choice, own)],
        }
    }

    fn rule(&self, choice: &Choice) -> &str {
        &self.lowered.flat[choice.rule].name
    }

    /// Writes `symbols` as one literal.
    fn text(&self, symbols: &[u32]) -> String {
        match self.lowered.input {
            InputKind::Str => {
                let text: String = symbols.iter().copied().filter_map(char::from_u32).collect();
                Quoted(&*text).to_string()
            }
            InputKind::Bytes => {
                let bytes =
                    Vec::from_iter(symbols.iter().filter_map(|&byte| u8::try_from(byte).ok()));
                format!("b\"{}\"", bytes.escape_ascii())
            }
            InputKind::Words | InputKind::Tokens => {
                let word = |&symbol: &u32| {
                    let word =
                        word_index(symbol).and_then(|index| self.lowered.vocabulary.get(index));
                    word.map_or("?", |word| word.trim_start())
                };
                Quoted(&*symbols.iter().map(word).collect::<Vec<_>>().join(" ")).to_string()
            }
        }
    }

    fn description(&self, choice: &Choice) -> String {
        let rule = self.rule(choice);
        let mut action = match &choice.reads {
            Some(label) if label.chars().count() > LONGEST || label == rule => {
                format!("`{rule}` reads it")
            }
            Some(label) => format!("`{rule}` reads {label}"),
            None => format!("`{rule}` ends"),
        };
        let called = choice.calls.map(|called| &self.lowered.flat[called].name);
        if let Some(called) = called.filter(|&called| called != rule) {
            action += &format!(", to start `{called}`");
        }
        let marks: &[Mark] = &self.lowered.marks;
        let message = |&mark: &MarkId| Quoted(&*marks[mark].message).to_string();
        match &choice.mistakes.iter().map(message).collect::<Vec<_>>()[..] {
            [] => action,
            [only] => format!("{action}, with the mistake {only}"),
            several => format!("{action}, with the mistakes {}", several.join(", ")),
        }
    }

    fn hint(&self, conflict: &plan::Conflict) -> String {
        let advice = self.advice(conflict);
        match self.path {
            Path::CorrectFirst => format!("only input with mistakes pays for this;\n{advice}"),
            _ => advice,
        }
    }

    fn advice(&self, conflict: &plan::Conflict) -> String {
        let correct = conflict.choices.iter().filter(|choice| choice.mistakes.is_empty()).count();
        let ends = conflict.choices.iter().find(|choice| choice.reads.is_none());
        if self.white_space(conflict) == Some(&WhiteSpace::Runs) {
            "two runs of white space can meet, and every way to share it is tried;\n\
             skip white space once at the start, and then only after each token"
                .into()
        } else if self.white_space(conflict).is_some() && ends.is_some() {
            "only what comes after this white space tells which rule it belongs to;\n\
             read it in one place and choose after it, as in `' ' (a | b)` for `(' ' a | ' ' b)`"
                .into()
        } else if correct < conflict.choices.len().min(2) {
            "guard the mistake with `!` or `&` so that the next symbol tells it apart,\n\
             or tolerate it in fewer places"
                .into()
        } else if conflict.symbol == END {
            "the input can end here in several ways; let only one rule end it".into()
        } else if let Some(choice) = ends {
            let class = self.notation.class(&conflict.symbols.minus(&Class::new([(END, END)])));
            let class = if class.chars().count() > LONGEST { "[…]" } else { &class };
            format!(
                "`{}` can end here or go on; if it should always go on, put `!{class}` at its end;\n\
                 if not, let what follows it start with another symbol",
                self.rule(choice)
            )
        } else {
            let mut rules: Vec<_> = conflict.choices.iter().map(|c| self.rule(c)).collect();
            rules.sort_unstable();
            rules.dedup();
            format!(
                "several ways start alike in {};\n\
                 write what they share once and choose after it, as in `a (b | c)` for `a b | a c`",
                list(&rules)
            )
        }
    }

    /// How correct input reads white space here, if it can read or leave it in several ways.
    fn white_space<'c>(&self, conflict: &'c plan::Conflict) -> Option<&'c WhiteSpace> {
        let correct = conflict.choices.iter().filter(|choice| choice.mistakes.is_empty()).count();
        let applies = matches!(self.path, Path::General | Path::Guessing)
            && correct >= conflict.choices.len().min(2);
        conflict.white_space.as_ref().filter(|_| applies)
    }
}
