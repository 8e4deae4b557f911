//! All derivations of an input, shared, and what is read off them.

mod count;
mod cycle;
mod decorate;
pub(crate) mod graph;
mod magnitude;
mod outline;
mod ranking;
pub mod semiring;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub use self::count::Count;
pub use self::decorate::Marked;
use self::graph::Graph;
pub use self::magnitude::Magnitude;
pub use self::outline::{Child, Choice, SharedNode};
use self::semiring::{CycleError, Semiring};
use crate::algebra::Penalty;
use crate::earley::{Earley, Grow, Tables};
use crate::engine::Query;
use crate::explain::{Explainer, Settings};
use crate::flat::Flat;
use crate::limits::Meter;
use crate::quote::Quoted;
use crate::rule::{Accepts, Held, Input, Rule};
use crate::source::{Layout, Source};
use crate::{Error, Parse, Recognizer};

impl<R: Rule> Recognizer<R> {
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
        let grower = self.buffers.get_or_insert_default().grower.get_or_insert_with(|| {
            Box::new(Earley::with(Tables::new(Flat::decode(&program.flat)), program.start))
        });
        if let Source::Text(text) = source {
            grower.read_words(text);
        }
        let symbols = source.symbols(program, &mut self.words);
        let mut meter = Meter::new(self.options.limits);
        meter.allow_chart();
        let mut query =
            Query { symbols, bound: Penalty::NONE, beam: None, stop: None, meter: meter.clone() };
        let explainer = Explainer { program, source, symbols, settings: Settings::default() };
        let graph = grower.grow(&mut query).map_err(|failure| explainer.error(failure))?;
        meter.reach(symbols.end());
        Ok(Forest { rule: self.rule.clone(), held, graph, layout: source.layout(program), meter })
    }

    /// Has `grower` make the forests. Call it after `with_engine`, which starts afresh.
    #[doc(hidden)]
    pub fn with_grower(mut self, grower: Box<dyn Grow>) -> Self {
        self.buffers.get_or_insert_default().grower = Some(grower);
        self
    }
}

/// All derivations of an input, sharing what they have in common. There is at least one.
///
/// A forest counts `x*` as `r = () | r x`, `x?` as `() | x`, `x{n}` as n copies, and a class or the
/// right side of `and` once. It borrows the input, not the recognizer.
///
/// It prints as a grammar with a rule for each of its [`nodes`](Self::nodes).
pub struct Forest<'input, R: Rule> {
    rule: R,
    held: Held<'input, R>,
    graph: Graph,
    layout: Layout,
    /// What writing out one derivation may spend.
    meter: Meter,
}

impl<'input, R: Rule> Forest<'input, R> {
    fn read<'a, T>(&'a self, read: impl FnOnce(Marked<'a, '_>) -> T) -> T {
        let place = |Range { start, end }| {
            let last = self.layout.end(end);
            if start == end { last..last } else { self.layout.start(start)..last }
        };
        read(Marked { graph: &self.graph, marks: &self.rule.program().marks, place: &place })
    }

    /// The number of derivations, which is infinite if a rule derives itself over one span.
    pub fn count(&self) -> Count {
        self.read(|forest| forest.count())
    }

    /// The sum, over all derivations, of the product of their weights. If the weights are
    /// probabilities, this is the input's. Otherwise it may exceed 1, and on a cycle diverge.
    pub fn inside(&self) -> Magnitude {
        self.read(|forest| forest.inside())
    }

    /// Up to `k` derivations from the best on, ranked as [`Recognizer::parse`] ranks them. Each is
    /// found when you ask for it, so `k` may be `usize::MAX`.
    ///
    /// Under `Lukasiewicz` the last may have degree 0. They stop short of one whose own size is
    /// beyond the recognizer's limits, which empty rules that double each other can bring about.
    pub fn best(&self, k: usize) -> impl Iterator<Item = Parse<'input, R>> + '_ {
        let ranked = self.graph.ranked(self.meter.clone()).take(k);
        let parse = |found| {
            Parse::from_derivation(self.rule.clone(), self.held, found, &mut self.meter.clone())
                .ok()
        };
        ranked.map_while(parse).fuse()
    }

    /// The sum in `semiring` of the values of all derivations.
    ///
    /// # Errors
    ///
    /// If the forest has a cycle that the semiring's [`star`](Semiring::star) does not solve.
    pub fn decorate<S: Semiring + ?Sized>(&self, semiring: &S) -> Result<S::Value, CycleError> {
        self.read(|forest| forest.decorate(semiring))
    }

    /// Lays the forest out as a graph, whose root is the first node. On a cycle, a node is among
    /// its own descendants. An input of n symbols can have some n³ choices in all.
    pub fn nodes(&self) -> Vec<SharedNode<'_>> {
        self.read(|forest| forest.outline())
    }
}

impl<R: Rule> fmt::Display for Forest<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        outline::write(f, &self.nodes(), |f, span| match R::Input::source(&self.held) {
            Source::Text(text) => write!(f, "{}", Quoted(&text[span])),
            Source::Bytes(bytes) => write!(f, "b\"{}\"", bytes[span].escape_ascii()),
            Source::Tokens(_) => write!(f, "<{}>", span.start),
        })
    }
}

impl<R: Rule> fmt::Debug for Forest<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("nodes", &self.graph.order.len()).finish_non_exhaustive()
    }
}
