//! The recognizer: a rule, its options, and its buffers.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;

use crate::algebra::{Cost, Penalty};
use crate::descent::Direct;
use crate::engine::{Engine, Query};
use crate::explain::{Explainer, Settings, bare_error};
use crate::limits::Meter;
use crate::parse::Parse;
use crate::route::{Buffers, Route, Tried};
use crate::rule::{Accepts, Input, Rule};
use crate::symbols::Symbols;
use crate::{Degree, Error, ErrorKind, Limits};

/// Judges inputs by one rule of a grammar.
///
/// Making one allocates nothing, and keeping one reuses its buffers. It is `Send`: give each
/// thread its own. After an error it is as good as new.
#[must_use]
pub struct Recognizer<R> {
    pub(crate) rule: R,
    pub(crate) options: Options,
    /// Words or tokens, encoded.
    pub(crate) words: String,
    pub(crate) buffers: Option<Box<Buffers>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub at_least: f64,
    /// What `at_least` means for penalties, if it was set.
    bound: Option<Penalty>,
    pub limits: Limits,
    pub beam: Option<usize>,
}

impl Options {
    fn query<'a>(&self, algebra: crate::Algebra, symbols: Symbols<'a>) -> Query<'a> {
        let mut meter = Meter::new(self.limits);
        if let Some(width) = self.beam {
            meter.widen(width);
        }
        Query {
            symbols,
            bound: self.bound.unwrap_or_else(|| algebra.bound(0.0)),
            beam: self.beam,
            stop: None,
            meter,
        }
    }

    /// The options as an error needs them. `forced` says that the user chose the engine.
    fn settings(&self, forced: bool) -> Settings {
        Settings { at_least: Some(self.at_least), beam_helps: self.beam.is_none() && !forced }
    }
}

impl<R: Rule> Recognizer<R> {
    #[doc(hidden)]
    #[inline]
    pub const fn new(rule: R) -> Self {
        let options = Options { at_least: 0.0, bound: None, limits: Limits::new(), beam: None };
        Self { rule, options, words: String::new(), buffers: None }
    }

    /// Has `engine` do all the work, in place of the paths that the compiler chose.
    #[doc(hidden)]
    pub fn with_engine(mut self, engine: Box<dyn Engine>) -> Self {
        self.buffers = Some(Box::new(Buffers::with_engine(engine)));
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

    /// Keeps only about `width` of the most promising candidates, and at least one.
    ///
    /// Time and memory become linear in the input, for any grammar. The result is always a real
    /// derivation with its true degree, but a better one may exist: see [`Parse::is_optimal`].
    /// 256 is a good width to start from.
    #[inline]
    pub fn beam(mut self, width: usize) -> Self {
        self.options.beam = Some(width.max(1));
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
        let (held, forced) = (R::Input::hold(input), self.is_forced());
        let source = R::Input::source(&held);
        let cut = self.options.bound.unwrap_or(Penalty { level: u64::MAX, sum: Cost::MAX });
        if R::SETTLES {
            let (shortcut, symbols) =
                R::SHORTCUT.zip(source.plain()).expect("a rule that settles has both");
            return match Direct::attempt(&self.rule, symbols, &self.options.limits, cut, false) {
                Tried::Correct { .. } => Ok(Degree::ONE),
                Tried::Mistaken(penalty) => Ok(shortcut.algebra.degree(penalty)),
                Tried::Stopped(kind, offset) => Err(bare_error(source, kind, offset)),
                Tried::Rejected | Tried::Not => Ok(Degree::ZERO),
            };
        }
        let program = self.rule.program();
        let symbols = source.symbols(program, &mut self.words);
        let tried = Direct::attempt(&self.rule, symbols, &self.options.limits, cut, forced);
        if let Tried::Correct { .. } = tried {
            return Ok(Degree::ONE);
        }
        self.buffers.iter_mut().for_each(|buffers| buffers.show_words(source));
        let mut query = self.options.query(program.algebra, symbols);
        match crate::route::score(program, &mut query, tried, &mut self.buffers) {
            Ok(penalty) => Ok(program.algebra.degree(penalty)),
            Err(failure) if failure.kind == ErrorKind::NoMatch => Ok(Degree::ZERO),
            Err(failure) => {
                let settings = self.options.settings(forced);
                Err(Explainer { program, source, symbols, settings }.error(failure))
            }
        }
    }

    /// The best derivation of `input`: its degree, mistakes, repaired text, tree and value.
    ///
    /// Under `Godel`, of the derivations that share the best weakest link, it is the one with the
    /// highest product of weights. Of those still equal, one with the fewest mistakes wins, and it
    /// has no needless cycle. The choice is the same in every run and build, and otherwise
    /// unspecified: where the value matters, the grammar should settle it.
    ///
    /// # Errors
    ///
    /// If `input` is no member, a limit is reached, or a beam dies out.
    #[inline]
    pub fn parse<'input, I: ?Sized>(&mut self, input: &'input I) -> Result<Parse<'input, R>, Error>
    where
        R::Input: Accepts<'input, I>,
    {
        let (held, program, forced) =
            (R::Input::hold(input), self.rule.program(), self.is_forced());
        let source = R::Input::source(&held);
        let symbols = source.symbols(program, &mut self.words);
        // Mistakes need a replay anyway, so the direct path stops at the first.
        let tried =
            Direct::attempt(&self.rule, symbols, &self.options.limits, Penalty::NONE, forced);
        if let Tried::Correct { shallow } = tried {
            return Ok(Parse::correct(self.rule.clone(), held, shallow));
        }
        self.buffers.iter_mut().for_each(|buffers| buffers.show_words(source));
        let mut query = self.options.query(program.algebra, symbols);
        let found = crate::route::derive(program, &mut query, tried, &mut self.buffers);
        let parse = found.and_then(|found: crate::engine::Found<Route>| {
            Parse::new(self.rule.clone(), held, found, &mut query.meter)
        });
        let settings = self.options.settings(forced);
        parse.map_err(|failure| Explainer { program, source, symbols, settings }.error(failure))
    }

    #[inline]
    fn is_forced(&self) -> bool {
        self.buffers.as_ref().is_some_and(|buffers| buffers.is_forced())
    }
}

impl<R> fmt::Debug for Recognizer<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Options { at_least, limits, beam, .. } = &self.options;
        let mut fields = f.debug_struct("Recognizer");
        fields.field("at_least", at_least).field("limits", limits).field("beam", beam);
        fields.finish_non_exhaustive()
    }
}
