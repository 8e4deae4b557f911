//! The repairs of one input, as an iterator.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use core::fmt;
use core::iter::FusedIterator;

use fuzzy_ir::{Found, Mark, Role};
use fuzzy_runtime::{InputKind, Weight};

use crate::error::Error;
use crate::input::{Accepts, Input};
use crate::parse::Parse;
use crate::program::{Program, ranker};
use crate::recognizer::Recognizer;
use crate::replay::Recording;
use crate::rule::{Held, Rule};
use crate::search::{Fingerprint, Speller};

/// The parses of an input that have different repaired texts, from the best on.
///
/// [`Recognizer::repairs`] makes it. It ends after an error.
#[must_use = "iterators are lazy"]
pub struct Repairs<'recognizer, 'input, R: Rule> {
    recognizer: &'recognizer mut Recognizer<R>,
    held: Held<'input, R>,
    stage: Stage,
    /// The repaired texts that have been given.
    given: BTreeSet<Fingerprint>,
}

enum Stage {
    First,
    /// Only the first repair has been given.
    Second(Found<()>),
    Later,
    Done,
}

impl<R: Rule> Recognizer<R> {
    /// The parses of `input` whose repaired texts differ in more than white space, from the best on.
    ///
    /// The first is that of [`parse`](Self::parse), and each further one is found when you ask for it.
    /// Each has the best derivation of its text. Under `#[edits]` the list may have no end, so take
    /// what you need. Tokens have no repaired text, so their parses differ in their mistakes.
    ///
    /// With a [`beam`](Self::beam) the order still holds, but repairs may be left out. The ones
    /// after such a gap are not [optimal](Parse::is_optimal).
    ///
    /// # Errors
    ///
    /// The first item is an error if `parse` gives one. A later one is if it reaches one of the
    /// [`limits`](Self::limits), which apply to each item separately.
    pub fn repairs<'input, I: ?Sized>(&mut self, input: &'input I) -> Repairs<'_, 'input, R>
    where
        R::Input: Accepts<'input, I>,
    {
        let held = R::Input::hold(input);
        Repairs { recognizer: self, held, stage: Stage::First, given: BTreeSet::new() }
    }
}

impl<'input, R: Rule> Repairs<'_, 'input, R> {
    /// The next parse after the first, which is given if no other has been looked for.
    fn later(&mut self, first: Option<Found<()>>) -> Result<Option<Parse<'input, R>>, Error> {
        let (held, given) = (self.held, &mut self.given);
        self.recognizer.search(held, |rule, engines, query| {
            let program = rule.program();
            let has_text = has_text(program);
            let varies = |mark: &Mark| {
                if has_text { mark.fix.is_some() } else { mark.weight != Weight::ONE }
            };
            if !program.marks.iter().any(varies) {
                return Ok(None);
            }
            let ranking = engines.ranking.get_or_insert_with(|| ranker(program));
            if let Some(first) = first {
                ranking.start(first);
            }
            let layout = R::Input::source(&held).layout(program);
            let text = has_text.then(|| (R::Input::text(held).as_ref(), &layout));
            let speller = Speller { symbols: query.symbols, text };
            while let Some(found) = ranking.next(&program.marks, &speller, query)? {
                let found = found.map(Recording::Path);
                let details = Parse::details(rule.clone(), held, found, &mut query.meter)?;
                let parse = Parse::with(rule.clone(), held, details);
                // A separator or the writer's case can make two outputs one text.
                if given.insert(fingerprint(&parse)) {
                    return Ok(Some(parse));
                }
            }
            Ok(None)
        })
    }
}

/// Whether repairs have a text. Tokens that `dynamic` reads as words show by their edits that they
/// have none.
fn has_text(program: &Program) -> bool {
    let is_mute = |mark: &Mark| mark.role == Role::Edit && mark.fix.is_none();
    program.input != InputKind::Tokens && !program.marks.iter().any(is_mute)
}

/// What tells one repair from another.
fn fingerprint<R: Rule>(parse: &Parse<'_, R>) -> Fingerprint {
    match has_text(parse.rule.program()) {
        false => {
            let each = parse.mistakes().iter().map(|mistake| format!("{mistake};"));
            Fingerprint::of(each.collect::<String>().as_bytes())
        }
        true => Fingerprint::of((*parse.repaired_text()).as_ref()),
    }
}

impl<'input, R: Rule> Iterator for Repairs<'_, 'input, R> {
    type Item = Result<Parse<'input, R>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = match core::mem::replace(&mut self.stage, Stage::Done) {
            Stage::First => {
                return Some(self.recognizer.parse_held(self.held).inspect(|parse| {
                    self.given.insert(fingerprint(parse));
                    self.stage = Stage::Second(parse.found());
                }));
            }
            Stage::Second(first) => self.later(Some(first)),
            Stage::Later => self.later(None),
            Stage::Done => return None,
        };
        if matches!(found, Ok(Some(_))) {
            self.stage = Stage::Later;
        }
        found.transpose()
    }
}

impl<R: Rule> FusedIterator for Repairs<'_, '_, R> {}

impl<R: Rule> fmt::Debug for Repairs<'_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repairs").field("given", &self.given.len()).finish_non_exhaustive()
    }
}
