//! The recognizer, which holds a rule, its options and its buffers, and starts every call.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;

use fuzzy_forest::{Earley, EarleyTables, ForestEngine};
use fuzzy_ir::{Engine, Failure, Query};
use fuzzy_runtime::{
    Algebra, Degree, Direct, DirectOutcome, ErrorKind, Limits, Meter, Penalty, Symbols,
};

use crate::error::Error;
use crate::explain::{Explainer, Settings, bare_error};
use crate::forest::Forest;
use crate::input::{Accepts, Input};
use crate::parse::{Details, Parse};
use crate::route::{self, Engines};
use crate::rule::{self, Held, Rule, TextOf};
use crate::source::Source;

/// Judges inputs by one rule of a grammar.
///
/// Making one allocates nothing, and keeping one reuses its buffers. It is `Send`: give each
/// thread its own. After an error it is as good as new.
#[must_use]
pub struct Recognizer<R> {
    rule: R,
    options: Options,
    /// The symbols of the words or tokens of the latest input.
    words: String,
    engines: Option<Box<Engines>>,
}

#[derive(Clone, Copy, Debug)]
struct Options {
    at_least: f64,
    /// What `at_least` means for penalties, if it was set.
    bound: Option<Penalty>,
    limits: Limits,
    beam: Option<usize>,
}

impl Options {
    fn query<'a>(&self, algebra: Algebra, source: Source<'a>, symbols: Symbols<'a>) -> Query<'a> {
        let mut meter = Meter::new(self.limits);
        if let Some(width) = self.beam {
            meter.widen(width);
        }
        Query {
            symbols,
            bound: self.bound.unwrap_or_else(|| algebra.bound(0.0)),
            beam: self.beam,
            stop: None,
            words: source.words(),
            meter,
        }
    }

    /// The options as an error needs them. `chosen` says that the user chose the engine.
    fn settings(&self, chosen: bool) -> Settings {
        Settings { at_least: Some(self.at_least), beam_helps: self.beam.is_none() && !chosen }
    }
}

impl<R: Rule> Recognizer<R> {
    #[doc(hidden)]
    #[inline]
    pub const fn new(rule: R) -> Self {
        let options = Options { at_least: 0.0, bound: None, limits: Limits::new(), beam: None };
        Self { rule, options, words: String::new(), engines: None }
    }

    /// Has `engine` do all the work, in place of the paths that the compiler chose.
    #[doc(hidden)]
    pub fn with_engine(mut self, engine: Box<dyn Engine>) -> Self {
        self.engines.get_or_insert_default().chosen = Some(engine);
        self
    }

    /// As [`with_engine`](Self::with_engine), but only for as long as there is no beam.
    #[doc(hidden)]
    pub fn with_exact_engine(mut self, engine: Box<dyn Engine>) -> Self {
        self.engines.get_or_insert_default().yields_to_beam = true;
        self.with_engine(engine)
    }

    /// Has `engine` build the forests, in place of Earley's algorithm on the program's grammar.
    #[doc(hidden)]
    pub fn with_forest_engine(mut self, engine: Box<dyn ForestEngine>) -> Self {
        self.engines.get_or_insert_default().forest = Some(engine);
        self
    }

    /// Counts degrees below `degree` as 0, and cuts the search by it. Degrees above it stay exact.
    ///
    /// The threshold allows a relative 1e-9, so that 0.7 · 0.7 is at least 0.49. A value above 1
    /// means 1; one below 0, or NaN, means 0.
    #[inline]
    pub fn at_least(mut self, degree: f64) -> Self {
        self.options.at_least = if degree > 0.0 { degree } else { 0.0 };
        self.options.bound = Some(self.rule.program().algebra.bound(self.options.at_least));
        self
    }

    /// Sets the steps and memory that one call may use.
    #[inline]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        self
    }

    /// Gives the search a budget: it keeps about `width` candidates, and at least one, and looks
    /// only so far back for a cheaper repair. A wide enough beam is exact.
    ///
    /// Time and memory become linear in the input, for any grammar. The result is always a real
    /// derivation with its true degree, but a better one may exist: see [`Parse::is_optimal`].
    /// 256 is a good width to start from.
    #[inline]
    pub fn beam(mut self, width: usize) -> Self {
        self.options.beam = Some(width.max(1));
        if let Some(engines) = self.engines.as_mut().filter(|engines| engines.yields_to_beam) {
            engines.chosen = None;
        }
        self
    }

    /// How nearly right `input` is: the best degree of all its derivations, or 0 if it has none.
    ///
    /// `input` is a `&str`, `&[u8]` or slice of tokens, as the grammar says, or a reference to
    /// anything that is `AsRef` of one.
    ///
    /// # Errors
    ///
    /// Only when a limit is reached or a beam dies out.
    #[inline]
    pub fn degree<'input, I: ?Sized>(&mut self, input: &'input I) -> Result<Degree, Error>
    where
        R::Input: Accepts<'input, I>,
    {
        let held = R::Input::hold(input);
        let source = R::Input::source(&held);
        let bound = self.options.bound.unwrap_or(Penalty::UNBOUNDED);
        // This branch names nothing of the program, so that the linker can leave all of it out.
        if R::DIRECT_IS_WHOLE {
            let (direct, symbols) = R::DIRECT
                .zip(source.plain())
                .expect("such a rule has functions, and reads text or bytes");
            return match direct.run(symbols, &self.options.limits, bound) {
                DirectOutcome::Correct { .. } => Ok(Degree::ONE),
                DirectOutcome::Mistaken(penalty) => Ok(direct.algebra.degree(penalty)),
                DirectOutcome::Rejected => Ok(Degree::ZERO),
                DirectOutcome::Unsure => unreachable!("such a rule never guesses"),
                DirectOutcome::Stopped(kind, offset) => Err(bare_error(source, kind, offset)),
            };
        }
        let (program, chosen) = (self.rule.program(), show_words(&mut self.engines, source));
        let symbols = rule::symbols(&self.rule, source, &mut self.words);
        let direct =
            if chosen { None } else { run_direct(&self.rule, symbols, &self.options, bound) };
        if let Some(DirectOutcome::Correct { .. }) = direct {
            return Ok(Degree::ONE);
        }
        let mut query = self.options.query(program.algebra, source, symbols);
        match route::score(program, &mut query, direct, &mut self.engines) {
            Ok(penalty) => Ok(program.algebra.degree(penalty)),
            Err(failure) if failure.kind == ErrorKind::NoMatch => Ok(Degree::ZERO),
            Err(failure) => {
                let settings = self.options.settings(chosen);
                Err(Explainer { program, source, symbols, settings }.error(failure))
            }
        }
    }

    /// The best derivation of `input`: its degree, mistakes, repaired text, tree and value.
    ///
    /// Under `Godel`, of the derivations that share the best weakest link, it is the one with the
    /// highest product of weights. Of those still equal, one with the fewest mistakes wins, then one
    /// with the fewest uses of `@ else`, then one that drops or replaces the least input, and then one
    /// whose mistakes come latest. It has no needless cycle. The manual has the whole rule, under
    /// *Ties* in the page on the language.
    ///
    /// # Errors
    ///
    /// If `input` is no member, a limit is reached, or a beam dies out.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse<'input, I: ?Sized>(&mut self, input: &'input I) -> Result<Parse<'input, R>, Error>
    where
        R::Input: Accepts<'input, I>,
    {
        self.parse_held(R::Input::hold(input))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn parse_held<'input>(
        &mut self,
        held: Held<'input, R>,
    ) -> Result<Parse<'input, R>, Error> {
        let source = R::Input::source(&held);
        let chosen = show_words(&mut self.engines, source);
        let symbols = rule::symbols(&self.rule, source, &mut self.words);
        // Correct input needs no log. So this run keeps none, and stops at the first mistake.
        let direct = if chosen {
            None
        } else {
            run_direct(&self.rule, symbols, &self.options, Penalty::NONE)
        };
        if let Some(DirectOutcome::Correct { shallow }) = direct {
            return Ok(Parse::correct(self.rule.clone(), held, shallow));
        }
        let Self { rule, options, engines, .. } = self;
        let details = derive(rule, options, engines, (held, symbols), direct, chosen)?;
        Ok(Parse::with(rule.clone(), held, details))
    }

    /// Runs `work` as one call on an input, and explains its failure.
    pub(crate) fn search<T>(
        &mut self,
        held: Held<'_, R>,
        work: impl FnOnce(&R, &mut Engines, &mut Query<'_>) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let (program, source) = (self.rule.program(), R::Input::source(&held));
        let symbols = rule::symbols(&self.rule, source, &mut self.words);
        let mut query = self.options.query(program.algebra, source, symbols);
        let explainer =
            Explainer { program, source, symbols, settings: self.options.settings(false) };
        work(&self.rule, self.engines.get_or_insert_default(), &mut query)
            .map_err(|failure| explainer.error(failure))
    }

    /// All derivations of `input`, in the rules as you wrote them.
    ///
    /// Which derivations these are does not depend on the algebra, [`at_least`](Self::at_least) or
    /// [`beam`](Self::beam). It takes cubic time at worst, and linear time on plain lists.
    ///
    /// # Errors
    ///
    /// If `input` has no derivation, or a limit is reached.
    pub fn forest<'input, I: ?Sized>(
        &mut self,
        input: &'input I,
    ) -> Result<Forest<'input, R>, Error>
    where
        R::Input: Accepts<'input, I>,
    {
        let (held, program) = (R::Input::hold(input), self.rule.program());
        let source = R::Input::source(&held);
        let engine = self.engines.get_or_insert_default().forest.get_or_insert_with(|| {
            let tables =
                EarleyTables::with_lexicon((program.decode)(&program.flat), program.lexicon());
            Box::new(Earley::with(tables, program.start))
        });
        if let Source::Text(text) = source {
            engine.read_words(text);
        }
        let symbols = rule::symbols(&self.rule, source, &mut self.words);
        let mut meter = Meter::new(self.options.limits);
        meter.allow_chart();
        let mut query = Query {
            symbols,
            bound: Penalty::NONE,
            beam: None,
            stop: None,
            words: source.words(),
            meter: meter.clone(),
        };
        let explainer = Explainer { program, source, symbols, settings: Settings::default() };
        let graph = engine.build_forest(&mut query).map_err(|failure| explainer.error(failure))?;
        meter.reach(symbols.end());
        Ok(Forest::new(self.rule.clone(), held, graph, meter))
    }
}

/// What a parse needs of an input that the direct path has not found correct.
#[cold]
#[inline(never)]
fn derive<R: Rule>(
    rule: &R,
    options: &Options,
    engines: &mut Option<Box<Engines>>,
    (held, symbols): (Held<'_, R>, Symbols<'_>),
    direct: Option<DirectOutcome>,
    chosen: bool,
) -> Result<Box<Details<TextOf<R>>>, Error> {
    let (program, source) = (rule.program(), R::Input::source(&held));
    let mut query = options.query(program.algebra, source, symbols);
    let found = route::derive::<R>(program, &mut query, direct, engines);
    let details =
        found.and_then(|found| Parse::details(rule.clone(), held, found, &mut query.meter));
    let settings = options.settings(chosen);
    details.map_err(|failure| Explainer { program, source, symbols, settings }.error(failure))
}

/// Runs the direct path, on generated functions or else on tables, if the rule has one.
#[inline]
fn run_direct<R: Rule>(
    rule: &R,
    symbols: Symbols<'_>,
    options: &Options,
    bound: Penalty,
) -> Option<DirectOutcome> {
    if let Some(direct) = R::DIRECT {
        return Some(direct.run(symbols, &options.limits, bound));
    }
    let run = Direct::new(rule.program().paths.direct()?, symbols, &options.limits, bound, ());
    Some(run.run(|run, _, _| run.on_tables(None)).0)
}

/// Gives the input's text to the engine that the user has chosen, and tells whether there is one.
#[inline]
fn show_words(engines: &mut Option<Box<Engines>>, source: Source<'_>) -> bool {
    let Some(engine) = engines.as_mut().and_then(|engines| engines.chosen.as_mut()) else {
        return false;
    };
    if let Source::Text(text) = source {
        engine.read_words(text);
    }
    true
}

impl<R> fmt::Debug for Recognizer<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Options { at_least, limits, beam, .. } = &self.options;
        let mut fields = f.debug_struct("Recognizer");
        fields.field("at_least", at_least).field("limits", limits).field("beam", beam);
        fields.finish_non_exhaustive()
    }
}
