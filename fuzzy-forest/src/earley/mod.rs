//! Earley's algorithm on the flat grammar, with weights, look-ahead and Leo's chains.

mod beam;
mod chart;
mod column;
mod costs;
mod expected;
mod grow;
mod index;
mod record;
mod sight;
mod tables;
mod unwind;
mod work;

use core::borrow::Borrow;

use fuzzy_ir::{Derivation, Engine, Failure, Flat, Found, Query, RuleId, best_derivation};
use fuzzy_runtime::{Algebra, Cost, END, ErrorKind, Penalty};

use self::beam::Beam;
use self::chart::Chart;
use self::column::{Column, Pass};
use self::costs::Costs;
pub use self::grow::ForestEngine;
use self::record::Record;
use self::sight::Sights;
pub use self::tables::EarleyTables;
use self::work::Work;
use crate::cost::{Join, NEVER, NONE, charge};

/// The engine for any grammar. `T` is its [`EarleyTables`], or a pointer that shares them.
#[derive(Debug)]
pub struct Earley<T = EarleyTables> {
    tables: T,
    search: Search,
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
        let search = Search {
            start: start.0,
            costs: Costs::new(tables.borrow(), Join::Sum, u64::MAX),
            spare: None,
            sights: Sights::default(),
            chart: Chart::default(),
            work: Work::new(tables.borrow()),
        };
        Self { tables, search }
    }

    /// The pass that finds the lowest level, under `Godel`.
    fn by_level(&mut self, query: &mut Query<'_>, goal: Goal<'_>) -> Result<Best, Failure> {
        let (tables, bound) = (self.tables.borrow(), Cost::from(query.bound.level) << 64);
        self.search.price(tables, Join::Level, u64::MAX);
        self.search.run(tables, query, bound | NEVER >> 64, goal)
    }

    /// The pass that finds the least sum within `bound`.
    fn by_sum(
        &mut self,
        query: &mut Query<'_>,
        bound: Penalty,
        goal: Goal<'_>,
    ) -> Result<Best, Failure> {
        let tables = self.tables.borrow();
        self.search.price(tables, Join::Sum, bound.level);
        self.search.run(tables, query, bound.sum, goal)
    }

    fn unwind(&mut self, query: &mut Query<'_>, best: Best) -> Result<Found<Derivation>, Failure> {
        let found = self.search.unwind(self.tables.borrow(), query, best.completion);
        let (penalty, derivation) = found.map_err(|kind| Failure::at(query.symbols.end(), kind))?;
        Ok(Found { penalty, optimal: best.optimal, derivation })
    }
}

impl<T: Borrow<EarleyTables> + Send> Engine for Earley<T> {
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        let Best { penalty, optimal, .. } = match self.tables.borrow().flat.algebra {
            Algebra::Godel => self.by_level(query, Goal::Score)?,
            _ => self.by_sum(query, query.bound, Goal::Score)?,
        };
        Ok(Found { penalty, optimal, derivation: () })
    }

    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure> {
        let (algebra, bound) = (self.tables.borrow().flat.algebra, query.bound);
        best_derivation(
            &mut (self, query),
            algebra,
            bound,
            |(this, query)| {
                let best = this.by_level(query, Goal::Derivation)?;
                // A beam may lose in the second pass what it found in the first.
                if best.penalty.level == 0 || query.beam.is_some() {
                    return Ok(this.unwind(query, best)?.map(Some));
                }
                Ok(Found { penalty: best.penalty, optimal: best.optimal, derivation: None })
            },
            |(this, query), bound| {
                let best = this.by_sum(query, bound, Goal::Derivation)?;
                this.unwind(query, best)
            },
        )
    }
}

/// What a pass is for.
enum Goal<'a> {
    Score,
    Derivation,
    Forest(&'a mut Record),
}

/// How a pass ended well.
#[derive(Clone, Copy)]
struct Best {
    /// Only the part that the pass minimized.
    penalty: Penalty,
    optimal: bool,
    completion: u32,
}

/// All that an engine keeps between calls.
#[derive(Debug)]
struct Search {
    start: u32,
    costs: Costs,
    /// The costs used before those, since `Godel` goes back and forth between two.
    spare: Option<Costs>,
    sights: Sights,
    chart: Chart,
    work: Work,
}

impl Search {
    fn price(&mut self, tables: &EarleyTables, join: Join, cap: u64) {
        let fits = |costs: &Costs| (costs.join, costs.cap) == (join, cap);
        if !fits(&self.costs) {
            let costs = self.spare.take().filter(fits);
            let costs = costs.unwrap_or_else(|| Costs::new(tables, join, cap));
            self.spare = Some(core::mem::replace(&mut self.costs, costs));
        }
    }

    /// One pass over the input, which drops what costs more than `bound`.
    fn run(
        &mut self,
        tables: &EarleyTables,
        query: &mut Query<'_>,
        bound: Cost,
        goal: Goal<'_>,
    ) -> Result<Best, Failure> {
        let Self { start, costs, sights, chart, work, .. } = self;
        chart.reset();
        work.arrivals.clear();
        let explains = !matches!(goal, Goal::Score);
        let unwinds = matches!(goal, Goal::Derivation);
        let (record, beam) = match goal {
            Goal::Forest(record) => (Some(record), None),
            _ => (None, query.beam.map(Beam::new)),
        };
        let (meter, stop) = (&mut query.meter, query.stop);
        let pass =
            &mut Pass { tables, start: *start, bound, beam, unwinds, chart, work, record, meter };
        let mut offset = 0;
        loop {
            let fail = move |kind| Failure::at(offset, kind);
            let (symbol, next) = query.symbols.at(offset);
            let index = pass.chart.offsets.len() as u32;
            pass.chart.offsets.push(offset);
            pass.meter.reach(offset);
            let sight = sights.of(tables, symbol);
            costs.prepare(tables, sight.ahead, symbol);
            let (empties, survey, whole) = (&costs.empties[sight.ahead], None, None);
            let mut column = Column {
                pass,
                costs,
                empties,
                sight,
                index,
                symbol,
                survey,
                whole,
                over_bound: false,
                steps: 0,
            };
            column.fill().map_err(fail)?;
            if column.pass.work.scans.is_empty() || stop == Some(offset) {
                return conclude(&mut column, explains).map_err(|f| Failure { offset, ..f });
            }
            column.close();
            if !unwinds {
                pass.chart.completions.clear();
            }
            offset = next;
        }
    }
}

/// The result of a pass that can read nothing after `column`.
fn conclude(column: &mut Column<'_, '_>, explains: bool) -> Result<Best, Failure> {
    let fail = |kind| Failure::at(0, kind);
    let dropped = column.pass.beam.map_or(NEVER, |beam| beam.dropped);
    match column.whole.filter(|_| column.symbol == END) {
        Some((cost, completion)) => {
            let penalty = |cost: Cost| match column.costs.join {
                Join::Sum => Penalty { level: 0, sum: cost },
                Join::Level => Penalty { level: (cost >> 64) as u64, sum: 0 },
            };
            let optimal = penalty(cost) <= penalty(dropped);
            Ok(Best { penalty: penalty(cost), optimal, completion })
        }
        None if dropped != NEVER => Err(fail(ErrorKind::Beam)),
        None if !explains => Err(fail(ErrorKind::NoMatch)),
        None => {
            column.pass.beam = None;
            let (over_bound, expected) = (column.over_bound, column.expected().map_err(fail)?);
            Err(Failure { expected, over_bound, ..fail(ErrorKind::NoMatch) })
        }
    }
}
