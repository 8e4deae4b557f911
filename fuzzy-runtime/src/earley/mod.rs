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

use self::beam::Beam;
use self::chart::Chart;
use self::column::{Column, Pass};
use self::costs::Costs;
pub(crate) use self::costs::Join;
pub use self::grow::Grow;
use self::record::Record;
use self::sight::Sights;
pub use self::tables::Tables;
use self::work::Work;
use crate::algebra::{Cost, Penalty};
use crate::derivation::Derivation;
use crate::engine::{Engine, Found, Query};
use crate::error::Failure;
use crate::flat::{Flat, RuleId};
use crate::limits::Meter;
use crate::symbols::END;
use crate::{Algebra, ErrorKind};

/// No index.
pub(crate) const NONE: u32 = u32::MAX;
/// The cost of what cannot be derived.
pub(crate) const NEVER: Cost = Cost::MAX;

/// Counts `steps`, and fails if they or the `bytes` now held are too many.
#[inline]
pub(crate) fn charge(meter: &mut Meter, steps: usize, bytes: usize) -> Result<(), ErrorKind> {
    meter.spend(steps as u64)?;
    meter.hold_indexed(bytes)
}

/// The engine for any grammar. `T` is its [`Tables`], or a pointer that shares them.
#[derive(Debug)]
pub struct Earley<T = Tables> {
    tables: T,
    search: Search,
}

impl Earley {
    /// Prepares `flat`, and recognizes from `start`.
    pub fn new(flat: &Flat, start: RuleId) -> Self {
        Self::with(Tables::new(flat.clone()), start)
    }
}

impl<T: Borrow<Tables>> Earley<T> {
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

    /// The pass that finds the degree.
    fn first_pass(&mut self, query: &mut Query<'_>, goal: Goal<'_>) -> Result<Best, Failure> {
        let tables = self.tables.borrow();
        let (join, bound) = match tables.flat.algebra {
            Algebra::Godel => (Join::Level, Cost::from(query.bound.level) << 64 | NEVER >> 64),
            _ => (Join::Sum, query.bound.sum),
        };
        self.search.price(tables, join, u64::MAX);
        self.search.run(tables, query, bound, goal)
    }

    fn unwind(&mut self, query: &mut Query<'_>, best: Best) -> Result<Found<Derivation>, Failure> {
        let found = self.search.unwind(self.tables.borrow(), query, best.completion);
        let (penalty, derivation) = found.map_err(|kind| Failure::at(query.symbols.end(), kind))?;
        Ok(Found { penalty, optimal: best.optimal, derivation })
    }
}

impl<T: Borrow<Tables> + Send> Engine for Earley<T> {
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        let Best { penalty, optimal, .. } = self.first_pass(query, Goal::Score)?;
        Ok(Found { penalty, optimal, derivation: () })
    }

    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure> {
        let first = self.first_pass(query, Goal::Derivation)?;
        if first.penalty.level == 0 {
            return self.unwind(query, first);
        }
        // A beam may lose in the second pass what it found in the first.
        let fallback = query.beam.map(|_| self.unwind(query, first)).transpose()?;
        let tables = self.tables.borrow();
        self.search.price(tables, Join::Sum, first.penalty.level);
        match (self.search.run(tables, query, query.bound.sum, Goal::Derivation), fallback) {
            (Ok(second), _) => {
                self.unwind(query, Best { optimal: first.optimal && second.optimal, ..second })
            }
            (Err(Failure { kind: ErrorKind::Beam, .. }), Some(found)) => {
                Ok(Found { optimal: false, ..found })
            }
            (Err(failure), _) => Err(failure),
        }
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
    fn price(&mut self, tables: &Tables, join: Join, cap: u64) {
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
        tables: &Tables,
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
