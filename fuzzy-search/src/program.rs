//! A rule as the compiler hands it over: a static in generated code, or built at run time.
//!
//! A program names each engine that it needs by a function pointer. So a binary links the general
//! path, the search or the dense chart only if one of its grammars can get there.

use alloc::borrow::Cow;
use alloc::boxed::Box;
#[cfg(not(feature = "std"))]
use alloc::boxed::Box as Shared;
use core::ops::Range;
#[cfg(feature = "std")]
use std::sync::{Arc as Shared, OnceLock};

use fuzzy_forest::Chart;
use fuzzy_ir::{
    ChomskyForm, Evidence, Failure, Flat, Found, GreibachTables, Label, Lexicon, Mark, Query,
    RuleId,
};
use fuzzy_runtime::{Algebra, ErrorKind, InputKind, Penalty, Stored};

use crate::general::{GeneralPath, Simulation, StepFn};
use crate::lexis::Lexis;
use crate::network::Network;
use crate::search::{Job, Path, Ranking, Searcher, Speller};

/// All that is needed to recognize one `pub` rule.
#[derive(Clone, Debug)]
pub struct Program {
    /// How weights combine.
    pub algebra: Algebra,
    /// What the grammar reads.
    pub input: InputKind,
    /// What each `MarkId` means.
    pub marks: Stored<Cow<'static, [Mark]>>,
    /// What each `LabelId` says.
    pub labels: Stored<Cow<'static, [Label]>>,
    /// The words or token variants, sorted.
    pub vocabulary: Cow<'static, [Cow<'static, str>]>,
    /// Finds a word in the vocabulary. Only a grammar of words links it, and its tables of cases.
    pub lookup: Option<Lookup>,
    /// Writes a literal in the writer's case. Only a grammar whose fixes do that links it.
    pub follow_case: Option<FollowCase>,
    /// The encoded flat grammar.
    pub flat: Cow<'static, [u8]>,
    /// Decodes it. Only a grammar with edits links their expansion.
    pub decode: fn(&[u8]) -> Flat,
    /// The rule in the flat grammar.
    pub start: RuleId,
    /// What is known of its tokens, if it has any, or anything else that needs a lexicon.
    pub lexis: Option<Lexis>,
    /// Whether a correct input may be changed by a `fix` that costs nothing.
    pub rewrites: bool,
    /// The forms on which input is recognized.
    pub paths: Paths,
}

/// The type of [`fuzzy_ir::vocabulary::symbol`].
type Lookup = fn(&[Cow<'static, str>], &str) -> char;

/// The type of [`follow_case`](crate::follow_case).
type FollowCase = for<'a> fn(
    &Program,
    &[u8],
    Range<usize>,
    &'a [Cow<'static, [u8]>; 3],
    Evidence,
) -> Cow<'a, [u8]>;

impl Program {
    /// Whether the grammar skips text between its units.
    #[inline]
    pub(crate) fn skips(&self) -> bool {
        self.lexis.as_ref().is_some_and(|lexis| !lexis.separator.is_empty())
    }

    /// Its lexicon, which may be empty.
    pub(crate) fn lexicon(&self) -> Lexicon {
        self.lexis.as_ref().map(|lexis| (lexis.decode)(&lexis.lexicon)).unwrap_or_default()
    }

    /// The symbol that stands for `word`.
    pub(crate) fn symbol_of(&self, word: &str) -> char {
        self.lookup.map_or('\0', |lookup| lookup(&self.vocabulary, word))
    }
}

/// The forms that the compiler has made for a rule. Each variant is a row of the table in `route`.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a static cannot hold a box")]
pub enum Paths {
    /// The direct path runs on the whole grammar, and never has to guess.
    Direct(WholeForm),
    /// The whole grammar has a Greibach form, with conflicts that look-ahead does not settle, or
    /// with tokens, whose errors only the search explains.
    General {
        /// The alternatives of weight 1 alone, if the direct path runs on those.
        correct: Option<Stored<GreibachTables>>,
        /// The whole grammar.
        whole: WholeForm,
        /// What takes over if the general path grows too costly.
        fallback: Fallback,
    },
    /// The whole grammar has no Greibach form, since it has edits, or is too large or too broad for
    /// the general path.
    Search {
        /// The alternatives of weight 1 alone, if the direct path runs on those. Generated code
        /// leaves them out if only trees need their tables.
        correct: Option<Stored<GreibachTables>>,
        /// What takes all other input.
        fallback: Fallback,
    },
}

/// The form of a whole grammar, with the code of the general path.
#[derive(Clone, Debug)]
pub struct WholeForm {
    pub(crate) tables: Stored<GreibachTables>,
    /// The generated function of each state, or none at all.
    pub(crate) steps: &'static [StepFn],
    pub(crate) make: fn() -> Box<dyn Simulation>,
}

impl WholeForm {
    /// The form with these tables. `steps` has a function for each state, or none at all.
    pub const fn new(tables: Stored<GreibachTables>, steps: &'static [StepFn]) -> Self {
        Self { tables, steps, make: || Box::new(GeneralPath::default()) }
    }
}

impl Paths {
    /// The form on which the direct path runs: the whole grammar, or else its correct part.
    #[inline]
    pub(crate) fn direct(&self) -> Option<&GreibachTables> {
        let first: &GreibachTables = match self {
            Self::Direct(whole) => &whole.tables,
            Self::General { correct, whole, .. } => correct.as_ref().unwrap_or(&whole.tables),
            Self::Search { correct, .. } => correct.as_ref()?,
        };
        first.direct.then_some(first)
    }

    pub(crate) fn fallback(&self) -> Option<&Fallback> {
        match self {
            Self::Direct(_) => None,
            Self::General { fallback, .. } | Self::Search { fallback, .. } => Some(fallback),
        }
    }

    /// The form of the whole grammar, on which the general path runs.
    pub(crate) fn whole(&self) -> Option<&WholeForm> {
        match self {
            Self::Direct(whole) | Self::General { whole, .. } => Some(whole),
            Self::Search { .. } => None,
        }
    }
}

/// An encoded chart, and the function that links its code.
#[derive(Clone, Debug)]
pub struct DenseChart {
    /// The encoded Chomsky form.
    pub bytes: Cow<'static, [u8]>,
    /// Decodes `bytes`.
    pub make: fn(&[u8]) -> Box<dyn Dense>,
}

/// An engine whose cost is known before it runs.
pub trait Dense: Send {
    /// The steps and bytes that so many symbols need.
    fn estimate(&self, symbols: usize) -> (u64, usize);

    /// As [`Engine::score`].
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure>;
}

impl Dense for Chart {
    fn estimate(&self, symbols: usize) -> (u64, usize) {
        self.estimate(symbols)
    }

    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        self.score(query)
    }
}

/// What [`DenseChart::make`] names.
pub fn dense_chart(bytes: &[u8]) -> Box<dyn Dense> {
    Box::new(Chart::new(ChomskyForm::decode(bytes)))
}

/// The engines that take any input.
#[derive(Clone, Debug)]
pub struct Fallback {
    /// The dense chart, if the grammar is small enough to have one.
    pub chart: Option<DenseChart>,
    pub(crate) make_search: fn(&Program) -> Box<dyn Search>,
    /// The network for searches and the one for errors. The first recognizer that needs one builds
    /// it for all.
    #[cfg(feature = "std")]
    networks: [OnceLock<Shared<Network>>; 2],
}

impl Fallback {
    /// The search, and `chart` for the degree of a dense input.
    pub const fn new(chart: Option<DenseChart>) -> Self {
        Self {
            chart,
            make_search: |program| {
                Box::new(Searches { pushed: prepare(program, false), for_errors: None })
            },
            #[cfg(feature = "std")]
            networks: [const { OnceLock::new() }; 2],
        }
    }
}

/// The search of one program, with its buffers.
pub(crate) trait Search: Send {
    /// The best penalty. An exact search gives up once the meter reads `give_up_at`.
    fn score(
        &mut self,
        program: &Program,
        give_up_at: u64,
        query: &mut Query<'_>,
    ) -> Result<Penalty, Failure>;

    /// The best path, or else where the input fails and what was expected there.
    fn derive(&mut self, program: &Program, query: &mut Query<'_>) -> Result<Found<Path>, Failure>;

    /// The path that wins among those with `penalty`, which is the best, if that is quick to find.
    fn break_ties(&mut self, query: &mut Query<'_>, penalty: Penalty) -> Option<Path>;

    /// Where an input fails that has no derivation, and what was expected there.
    fn diagnose(&mut self, program: &Program, query: &mut Query<'_>) -> Failure;
}

struct Searches {
    pushed: (Searcher, Shared<Network>),
    /// The one that explains failures, if it differs and an input has failed.
    for_errors: Option<(Searcher, Shared<Network>)>,
}

impl Search for Searches {
    fn score(
        &mut self,
        program: &Program,
        give_up_at: u64,
        query: &mut Query<'_>,
    ) -> Result<Penalty, Failure> {
        let (searcher, network) = &mut self.pushed;
        searcher.score(Job { network, marks: &program.marks, give_up_at }, query)
    }

    fn derive(&mut self, program: &Program, query: &mut Query<'_>) -> Result<Found<Path>, Failure> {
        if query.stop.is_none() {
            let (searcher, network) = &mut self.pushed;
            match searcher
                .derive(Job { network, marks: &program.marks, give_up_at: u64::MAX }, query)
            {
                Err(failure) if failure.kind == ErrorKind::NoMatch => {}
                result => return result,
            }
        }
        Err(self.diagnose(program, query))
    }

    fn break_ties(&mut self, query: &mut Query<'_>, penalty: Penalty) -> Option<Path> {
        let (searcher, network) = &mut self.pushed;
        searcher.break_ties(network, query, penalty)
    }

    fn diagnose(&mut self, program: &Program, query: &mut Query<'_>) -> Failure {
        let is_alike = self.pushed.1.up_front.is_none() && self.pushed.1.lexicon.faces.is_empty();
        let (searcher, network) = match is_alike {
            true => &mut self.pushed,
            false => self.for_errors.get_or_insert_with(|| prepare(program, true)),
        };
        searcher.diagnose(network, query)
    }
}

/// The list of the repairs of one program's inputs. Only a binary that asks for one links its code.
pub(crate) trait Rank: Send {
    /// Starts on an input with its `first` repair.
    fn start(&mut self, first: Found<()>);

    /// The best path whose output has not been listed, if there is one.
    fn next(
        &mut self,
        marks: &[Mark],
        speller: &Speller<'_>,
        query: &mut Query<'_>,
    ) -> Result<Option<Found<Path>>, Failure>;
}

impl Rank for (Ranking, Shared<Network>) {
    fn start(&mut self, first: Found<()>) {
        self.0.start(first);
    }

    fn next(
        &mut self,
        marks: &[Mark],
        speller: &Speller<'_>,
        query: &mut Query<'_>,
    ) -> Result<Option<Found<Path>>, Failure> {
        self.0.next(&self.1, (marks, speller), query)
    }
}

pub(crate) fn ranker(program: &Program) -> Box<dyn Rank> {
    let network = network(program, false);
    Box::new((Ranking::new(&network), network))
}

/// A network of `program`, with a searcher for it.
fn prepare(program: &Program, for_errors: bool) -> (Searcher, Shared<Network>) {
    let network = network(program, for_errors);
    (Searcher::new(&network), network)
}

fn network(program: &Program, for_errors: bool) -> Shared<Network> {
    let Program { flat, decode, start, marks, input, lexis, .. } = program;
    let build = || {
        let lexicon = (program.lexicon(), lexis.as_ref().map(|lexis| lexis.judge));
        Shared::new(Network::new(decode(flat), lexicon, *start, marks, *input, for_errors))
    };
    #[cfg(feature = "std")]
    let build = || match program.paths.fallback() {
        Some(fallback) => fallback.networks[usize::from(for_errors)].get_or_init(build).clone(),
        None => build(),
    };
    build()
}
