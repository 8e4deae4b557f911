//! A rule as the compiler hands it over: a static in generated code, or built at run time.
//!
//! A program names each engine that it needs by a function pointer. So a binary links Earley's
//! algorithm or the dense chart only if one of its grammars can get there.

use alloc::borrow::Cow;
use alloc::boxed::Box;

use fuzzy_forest::{Chart, Earley};
use fuzzy_ir::{
    ChomskyForm, Engine, Failure, Flat, Found, GreibachTables, Label, Mark, Query, RuleId,
};
use fuzzy_runtime::{Algebra, InputKind};

use crate::general::StepFn;

/// All that is needed to recognize one `pub` rule.
#[derive(Clone, Debug)]
pub struct Program {
    /// How weights combine.
    pub algebra: Algebra,
    /// What the grammar reads.
    pub input: InputKind,
    /// What each `MarkId` means.
    pub marks: Cow<'static, [Mark]>,
    /// What each `LabelId` says.
    pub labels: Cow<'static, [Label]>,
    /// The words or token variants, sorted.
    pub vocabulary: Cow<'static, [Cow<'static, str>]>,
    /// The encoded flat grammar.
    pub flat: Cow<'static, [u8]>,
    /// The rule in the flat grammar.
    pub start: RuleId,
    /// Whether a correct input may be changed by a `fix` that costs nothing.
    pub rewrites: bool,
    /// The forms on which input is recognized.
    pub paths: Paths,
}

/// The forms that the compiler has made for a rule. Each variant is a row of the table in `route`.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a static cannot hold a box")]
pub enum Paths {
    /// The whole grammar is deterministic.
    Direct(GreibachTables),
    /// The whole grammar has a Greibach form, with conflicts.
    General {
        /// The alternatives of weight 1 alone, if those are deterministic.
        correct: Option<GreibachTables>,
        /// The whole grammar.
        whole: GreibachTables,
        /// The generated function of each state of `whole`, or none at all.
        steps: &'static [StepFn],
        /// The dense chart, if the grammar is small enough to have one.
        chart: Option<DenseChart>,
    },
    /// The whole grammar is too large for a Greibach form.
    Earley {
        /// The alternatives of weight 1 alone, if those have such a form.
        correct: Option<GreibachTables>,
        /// Makes the engine for the whole grammar.
        make: fn(&Program) -> Box<dyn Engine>,
    },
}

impl Paths {
    /// The form that is tried first: the whole grammar if that is deterministic, and else its
    /// correct part.
    #[inline]
    pub(crate) fn first(&self) -> Option<&GreibachTables> {
        match self {
            Self::Direct(whole) => Some(whole),
            Self::General { correct, .. } | Self::Earley { correct, .. } => correct.as_ref(),
        }
    }

    /// The form of the whole grammar.
    pub(crate) fn whole(&self) -> Option<&GreibachTables> {
        match self {
            Self::Direct(whole) | Self::General { whole, .. } => Some(whole),
            Self::Earley { .. } => None,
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

/// What [`Paths::Earley`] names.
pub fn earley(program: &Program) -> Box<dyn Engine> {
    Box::new(Earley::new(&Flat::decode(&program.flat), program.start))
}
