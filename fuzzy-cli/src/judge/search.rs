//! Runs a search on an input, with or without its last line end, whichever does better.
//!
//! `echo` and editors end a text with a line end, which some grammars need and others do not
//! expect. The reading that the grammar can find correct goes first, so a correct file is searched
//! once. The other is then searched only for a degree that is at least as good.

use annotate_snippets::Level;
use fuzzy_grammar::dynamic::{self, InputKind, Rule};
use fuzzy_grammar::{Degree, Error, Forest, Parse, Recognizer};

use super::{Judge, Reads, Trouble, sorted};
use crate::args::Search;
use crate::input::Origin;
use crate::lines::without_last_line_end;
use crate::report;

/// A recognizer whose threshold can be changed in place. It is absent only during that change.
pub struct Searcher<R>(Option<Recognizer<R>>);

impl<R: Reads> Searcher<R> {
    pub fn new(rule: &Rule, search: &Search) -> Result<Self, dynamic::Error> {
        let recognizer = R::recognizer(rule)?.at_least(search.at_least).limits(search.limits());
        Ok(Self(Some(search.beam.iter().fold(recognizer, |r, width| r.beam(width.get())))))
    }

    pub fn recognizer(&mut self) -> &mut Recognizer<R> {
        self.0.as_mut().expect("it is put back at once")
    }

    fn set_at_least(&mut self, degree: f64) {
        self.0 = self.0.take().map(|recognizer| recognizer.at_least(degree));
    }
}

/// What a search finds for an input that has a derivation.
pub trait Graded {
    fn best_degree(&self) -> Degree;

    /// Whether a mistake lies wholly in the input from `offset` on, as far as is known.
    fn blames_past(&self, _offset: usize) -> bool {
        false
    }
}

impl Graded for Degree {
    fn best_degree(&self) -> Degree {
        *self
    }
}

impl<R: Reads> Graded for Parse<'_, R> {
    fn best_degree(&self) -> Degree {
        self.degree()
    }

    fn blames_past(&self, offset: usize) -> bool {
        self.mistakes()
            .iter()
            .map(|m| m.span())
            .any(|span| !span.is_empty() && span.start >= offset)
    }
}

impl<R: Reads> Graded for Forest<'_, R> {
    fn best_degree(&self) -> Degree {
        self.best(1).next().map_or(Degree::ZERO, |parse| parse.degree())
    }
}

/// An input with or without its last line end, and what the search made of it.
struct Reading<'a, T> {
    bytes: &'a [u8],
    result: Result<T, Error>,
    /// Nothing after an error.
    degree: Option<Degree>,
}

impl<'a, T: Graded> Reading<'a, T> {
    fn new(bytes: &'a [u8], result: Result<T, Error>) -> Self {
        Self { bytes, degree: result.as_ref().ok().map(T::best_degree), result }
    }

    fn gave_up(&self) -> bool {
        self.result.as_ref().is_err_and(Error::is_limit)
    }

    /// A member beats a search that gave up, which beats a non-member, since it may hide a member.
    /// Of two equals, the one with the line end wins, unless it takes that for a mistake. The line
    /// end starts at `line_end`.
    fn rank(&self, line_end: usize) -> impl Ord {
        let blames = self.result.as_ref().is_ok_and(|found| found.blames_past(line_end));
        let member = self.degree.filter(|degree| degree.is_member());
        (member, self.gave_up(), self.degree, !blames, self.bytes.len())
    }
}

impl<'a, R: Reads> Judge<'a, R> {
    /// What `run` finds for the better reading, which `self.bytes` is from then on.
    pub(super) fn search<T: Graded>(
        &mut self,
        run: impl Fn(&mut Recognizer<R>, &'a [u8]) -> Result<T, Error>,
    ) -> Result<Result<T, Error>, Trouble> {
        let Some([first, second]) = self.readings() else {
            return sorted(run(self.searcher.recognizer(), self.bytes));
        };
        let mut best = Reading::new(first, run(self.searcher.recognizer(), first));
        if best.degree != Some(Degree::ONE) {
            self.searcher.set_at_least(self.threshold(best.degree));
            let mut other = Reading::new(second, run(self.searcher.recognizer(), second));
            self.searcher.set_at_least(self.setting.search.at_least);
            let line_end = first.len().min(second.len());
            if other.rank(line_end) > best.rank(line_end) {
                std::mem::swap(&mut best, &mut other);
            }
            let can_be_beaten = |degree: Degree| degree.is_member() && degree < Degree::ONE;
            if other.gave_up() && best.degree.is_some_and(can_be_beaten) {
                self.warn_of_limit(other.bytes.len() > best.bytes.len());
            }
        }
        (self.bytes, self.line_end) = self.bytes.split_at(best.bytes.len());
        sorted(best.result)
    }

    /// The input with and without its last line end, in the order in which to try them.
    ///
    /// Words do not see a line end, and to a grammar of bytes it is data.
    fn readings(&self) -> Option<[&'a [u8]; 2]> {
        let rule = &self.setting.rule;
        let applies = self.input.origin == Origin::File && rule.grammar().input() == InputKind::Str;
        let (whole, trimmed) = (self.bytes, applies.then(|| without_last_line_end(self.bytes))??);
        let last_symbols = self.setting.last_symbols.get_or_init(|| rule.last_symbols());
        let can_be_correct = last_symbols.contains(u32::from(*whole.last()?));
        Some(if can_be_correct { [whole, trimmed] } else { [trimmed, whole] })
    }

    /// The least degree that is of interest once `found` is known.
    fn threshold(&self, found: Option<Degree>) -> f64 {
        let Search { at_least, beam, .. } = self.setting.search;
        // A float overstates the smallest degrees, and a threshold can make a beam die out.
        let usable = |degree: &f64| *degree > f64::MIN_POSITIVE && beam.is_none();
        found.map(Degree::get).filter(usable).map_or(at_least, |degree| degree.max(at_least))
    }

    fn warn_of_limit(&mut self, with_line_end: bool) {
        let (name, how) = (&self.input.name, if with_line_end { "with" } else { "without" });
        let warning = format!(
            "{name}: the degree may be too low, since the search {how} the last line end reached a limit"
        );
        self.output.stderr += &report::line(Level::WARNING, &warning, self.setting.terminal.stderr);
        self.may_be_too_low = true;
    }

    /// A grammar of bytes gets its line end, which the user may not have meant to send.
    pub(super) fn mention_line_end(&mut self) {
        let applies = self.setting.raw && self.input.origin == Origin::File;
        let Some(line) = without_last_line_end(self.bytes).filter(|_| applies) else { return };
        if self.input.origin.line_ends(self.bytes).count(line) == 0
            && R::degree(self.searcher.recognizer(), line).is_ok_and(Degree::is_member)
        {
            let name = &self.input.name;
            let note =
                format!("{name} would be a member without its line end, which --lines drops");
            self.output.stderr += &report::line(Level::NOTE, &note, self.setting.terminal.stderr);
        }
    }
}
