//! A rule as the compiler hands it to the runtime: a static in generated code, or built at run time.

use alloc::borrow::Cow;
use alloc::boxed::Box;

use crate::algebra::Algebra;
use crate::chart::Chart;
use crate::descent::{Form, StepFn};
use crate::earley::Earley;
use crate::engine::{Engine, Found, Query};
use crate::error::Failure;
use crate::flat::{Flat, RuleId};
use crate::label::Label;
use crate::mark::Mark;
use crate::symbols::InputKind;

/// Makes an engine. Named by a function, an engine is linked only into programs that need it.
pub type MakeEngine = fn(&Program) -> Box<dyn Engine>;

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
    /// What is tried first: the whole grammar if there is no `second`, else its correct part.
    pub first: Option<Form>,
    /// What settles the inputs that `first` does not.
    pub second: Second,
    /// The dense chart, if the grammar has one.
    pub chart: Option<DenseChart>,
}

/// How the whole grammar is searched.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a static cannot hold a box")]
pub enum Second {
    /// The first form is the whole grammar, and is deterministic.
    Nothing,
    /// The general path, with a generated function for each nonterminal, or with none.
    General(Form, &'static [StepFn]),
    /// The grammar is too large for the Greibach form to pay.
    Engine(MakeEngine),
}

/// An encoded chart, and the function that links its code.
#[derive(Clone, Debug)]
pub struct DenseChart {
    /// The Chomsky form.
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
    Box::new(Chart::decode(bytes))
}

/// What [`Second::Engine`] names.
pub fn earley(program: &Program) -> Box<dyn Engine> {
    Box::new(Earley::new(&Flat::decode(&program.flat), program.start))
}
