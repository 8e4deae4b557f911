//! The forest of an input as the user sees it: at offsets in the input, and ranked into parses.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use fuzzy_forest::semiring::CycleError;
use fuzzy_forest::{
    Count, ForestGraph, ForestView, Magnitude, Semiring, SharedNode, write_outline,
};
use fuzzy_ir::{Derivation, Found, Quoted, Role};
use fuzzy_runtime::Meter;

use crate::input::Input;
use crate::layout::Layout;
use crate::parse::Parse;
use crate::replay::Recording;
use crate::rule::{Held, Rule};
use crate::source::Source;

/// All derivations of an input, sharing what they have in common. There is at least one.
///
/// A forest counts `x*` as `r = () | r x`, `x?` as `() | x`, `x{n}` as n copies, and a class or the
/// right side of `and` once. It borrows the input, not the recognizer.
///
/// It prints as a grammar with a rule for each of its [`nodes`](Self::nodes).
pub struct Forest<'input, R: Rule> {
    pub(crate) rule: R,
    pub(crate) held: Held<'input, R>,
    pub(crate) graph: ForestGraph,
    layout: Layout,
    /// The runs of skipped text in the best derivation, in order.
    skipped: Vec<Range<usize>>,
    /// What writing out one derivation may spend.
    pub(crate) meter: Meter,
}

impl<'input, R: Rule> Forest<'input, R> {
    pub(crate) fn new(rule: R, held: Held<'input, R>, graph: ForestGraph, meter: Meter) -> Self {
        let program = rule.program();
        let best = program.skips().then(|| graph.ranked(meter.clone()).next()).flatten();
        let spans = best.iter().flat_map(|best| &best.derivation.0);
        let skipped = spans.filter(|span| program.marks[span.mark].role == Role::Skipped);
        let skipped = skipped.map(|span| span.start..span.end).collect();
        let layout = R::Input::source(&held).layout(program);
        Self { rule, held, graph, layout, skipped, meter }
    }

    fn read<'a, T>(&'a self, read: impl FnOnce(ForestView<'a, '_>) -> T) -> T {
        let place = |Range { start, mut end }| {
            let run = self.skipped.get(self.skipped.partition_point(|run| run.end < end));
            if let Some(run) = run.filter(|run| run.end == end && !run.contains(&start)) {
                end = run.start;
            }
            let start = end.min(start);
            let last = self.layout.end(end);
            if start == end { last..last } else { self.layout.start(start)..last }
        };
        read(ForestView { graph: &self.graph, marks: &self.rule.program().marks, place: &place })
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

    /// Up to `k` derivations from the best on, ranked as [`parse`](crate::Recognizer::parse) ranks
    /// them. Each is found when you ask for it, so `k` may be `usize::MAX`.
    ///
    /// Under `Lukasiewicz` the last may have degree 0. They stop short of one whose own size is
    /// beyond the recognizer's limits, which empty rules that double each other can bring about.
    pub fn best(&self, k: usize) -> impl Iterator<Item = Parse<'input, R>> + '_ {
        let ranked = self.graph.ranked(self.meter.clone()).take(k);
        let parse = |found: Found<Derivation>| {
            let found = found.map(Recording::Derivation);
            let details =
                Parse::details(self.rule.clone(), self.held, found, &mut self.meter.clone());
            Some(Parse::with(self.rule.clone(), self.held, details.ok()?))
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
        write_outline(f, &self.nodes(), |f, span| match R::Input::source(&self.held) {
            Source::Text(text) => write!(f, "{}", Quoted(&text[span])),
            Source::Bytes(bytes) => write!(f, "b\"{}\"", bytes[span].escape_ascii()),
            Source::Tokens(_) => write!(f, "<{}>", span.start),
        })
    }
}

impl<R: Rule> fmt::Debug for Forest<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("nodes", &self.graph.nodes_in_use()).finish_non_exhaustive()
    }
}
