//! Earley's algorithm on the flat grammar, with weights, look-ahead and Leo's transitive items.
//!
//! A *column* is an Earley set. An *item* in it is a state of a rule's [`trie`], which stands for
//! all the dotted rules with one prefix, together with an *origin*, the column where the rule
//! began. The items of a column that share an origin form a *cell*, as in a CYK table. An item that
//! needs a rule next is a *waiter* for that rule.
//!
//! Weights follow the Viterbi parse of Stolcke, *An efficient probabilistic context-free parsing
//! algorithm that computes prefix probabilities*, with costs in place of probabilities:
//!
//! - The *inside cost* of an item is that of the best derivation of its prefix from its origin on.
//!   It decides which derivation wins. An alternative's own cost is added when it is completed.
//! - The *forward cost* is that of the best derivation from the start rule up to the item, with the
//!   cheapest alternative that the item can still become. No derivation through the item costs
//!   less, so the bound prunes by it.
//!
//! [`tables`] prepares the grammar, and [`pass`] reads the input, one [`column`](mod@column) at a
//! time, into a [`chart`]. Then [`backtrace`] reads off the best derivation, or [`builder`] builds
//! the forest of all of them.

mod backtrace;
mod builder;
mod chart;
mod column;
mod complete;
mod costs;
mod expected;
mod filter;
mod pass;
mod record;
mod scratch;
mod tables;
mod trie;

use core::borrow::Borrow;

use fuzzy_ir::{Derivation, Engine, Failure, Flat, Found, Query, RuleId, best_derivation};
use fuzzy_runtime::{Algebra, Cost, Penalty};

use self::builder::ForestBuilder;
use self::pass::{Accepted, Goal, Parser};
use self::record::ForestRecord;
pub use self::tables::EarleyTables;
use crate::cost::{INFINITE, Objective};
use crate::forest::ForestGraph;

/// The engine for any grammar. `T` is its [`EarleyTables`], or a pointer that shares them.
#[derive(Debug)]
pub struct Earley<T = EarleyTables> {
    tables: T,
    parser: Parser,
}

impl Earley {
    /// Prepares `flat`, and recognizes from `start`.
    pub fn new(flat: &Flat, start: RuleId) -> Self {
        Self::with(EarleyTables::new(flat.clone()), start)
    }
}

impl<T: Borrow<EarleyTables>> Earley<T> {
    /// Recognizes from `start` with a grammar that is already prepared.
    pub fn with(tables: T, start: RuleId) -> Self {
        let parser = Parser::new(tables.borrow(), start);
        Self { tables, parser }
    }

    /// Makes the pass that finds the lowest level, under `Godel`.
    fn lowest_level(&mut self, query: &mut Query<'_>, goal: Goal<'_>) -> Result<Accepted, Failure> {
        let tables = self.tables.borrow();
        // The high half bounds the level, and the low half admits any sum.
        let bound = Cost::from(query.bound.level) << 64 | INFINITE >> 64;
        self.parser.select_costs(tables, Objective::Level, u64::MAX);
        self.parser.run_pass(tables, query, bound, goal)
    }

    /// Makes the pass that finds the least sum within `bound`.
    fn least_sum(
        &mut self,
        query: &mut Query<'_>,
        bound: Penalty,
        goal: Goal<'_>,
    ) -> Result<Accepted, Failure> {
        let tables = self.tables.borrow();
        self.parser.select_costs(tables, Objective::Sum, bound.level);
        self.parser.run_pass(tables, query, bound.sum, goal)
    }

    /// The derivation that the last pass accepted.
    fn derivation(
        &mut self,
        query: &mut Query<'_>,
        accepted: Accepted,
    ) -> Result<Found<Derivation>, Failure> {
        let found = self.parser.backtrace(self.tables.borrow(), query, accepted.completion);
        let (penalty, derivation) = found.map_err(|kind| Failure::at(query.symbols.end(), kind))?;
        Ok(Found::exact(penalty, derivation))
    }
}

impl<T: Borrow<EarleyTables> + Send> Engine for Earley<T> {
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        let Accepted { penalty, .. } = match self.tables.borrow().flat.algebra {
            Algebra::Godel => self.lowest_level(query, Goal::Score)?,
            _ => self.least_sum(query, query.bound, Goal::Score)?,
        };
        Ok(Found::exact(penalty, ()))
    }

    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure> {
        let (algebra, bound) = (self.tables.borrow().flat.algebra, query.bound);
        best_derivation(
            &mut (self, query),
            algebra,
            bound,
            |(this, query)| {
                let accepted = this.lowest_level(query, Goal::Derivation)?;
                if accepted.penalty.level == 0 && !this.tables.borrow().has_ties {
                    return Ok(this.derivation(query, accepted)?.map(Some));
                }
                Ok(Found::exact(accepted.penalty, None))
            },
            |(this, query), bound| {
                let accepted = this.least_sum(query, bound, Goal::Derivation)?;
                this.derivation(query, accepted)
            },
        )
    }
}

/// An engine that finds all the derivations of an input.
pub trait ForestEngine: Send {
    /// The shared forest, whatever the bound and the beam. It fails as `Engine::derive` does.
    fn build_forest(&mut self, query: &mut Query<'_>) -> Result<ForestGraph, Failure>;

    /// Gives the engine the text of the next query, as `Engine::read_words` does.
    fn read_words(&mut self, _text: &str) {}
}

impl<T: Borrow<EarleyTables> + Send> ForestEngine for Earley<T> {
    fn build_forest(&mut self, query: &mut Query<'_>) -> Result<ForestGraph, Failure> {
        let mut record = ForestRecord::new(self.tables.borrow());
        self.least_sum(query, Penalty::UNBOUNDED, Goal::Forest(&mut record))?;
        self.parser.chart.free_waiters();
        let builder =
            ForestBuilder::new(self.tables.borrow(), &mut self.parser, record, query.symbols);
        builder.build(&mut query.meter).map_err(|kind| Failure::at(query.symbols.end(), kind))
    }
}
