//! Which path runs when.
//!
//! The recognizer has run the direct path first, if the program has one. What runs next is this:
//!
//! | [`Paths`] | For a degree | For a derivation |
//! |---|---|---|
//! | `Direct` | Nothing: the direct path has decided. | A replay. If that fails, the general path finds what was expected. |
//! | `General` | The general path, and the dense chart if that grows too costly. | The general path. |
//! | `Earley` | The general path on the correct part, and then Earley's algorithm. | The same. |
//!
//! An engine that the user has chosen replaces all of that, and the direct path too.

use alloc::boxed::Box;

use fuzzy_forest::ForestEngine;
use fuzzy_ir::{Detail, Edited, Engine, Expected, Failure, Found, GreibachTables, Query};
use fuzzy_runtime::{DirectOutcome, ErrorKind, Penalty};

use crate::general::{GeneralPath, Task};
use crate::program::{Dense, Paths, Program};
use crate::replay::{Recording, replay};

/// The engines of a recognizer, with their buffers. Each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Engines {
    /// The engine that the user has chosen.
    pub chosen: Option<Box<dyn Engine>>,
    pub forest: Option<Box<dyn ForestEngine>>,
    general: GeneralPath,
    earley: Option<Box<dyn Engine>>,
    chart: Option<Box<dyn Dense>>,
}

/// The best penalty of an input, given what the direct path made of it, if that ran.
pub(crate) fn score(
    program: &Program,
    query: &mut Query<'_>,
    direct: Option<DirectOutcome>,
    engines: &mut Option<Box<Engines>>,
) -> Result<Penalty, Failure> {
    match (direct, &program.paths) {
        (Some(DirectOutcome::Mistaken(penalty)), _) if penalty.within(query.bound) => Ok(penalty),
        (Some(DirectOutcome::Stopped(kind, offset)), _) => Err(Failure::at(offset, kind)),
        (Some(DirectOutcome::Mistaken(_) | DirectOutcome::Rejected), Paths::Direct(_)) => {
            Err(Failure::at(0, ErrorKind::NoMatch))
        }
        _ => engines.get_or_insert_default().score(program, query),
    }
}

/// The best derivation of an input, given what the direct path made of it, if that ran.
pub(crate) fn derive(
    program: &Program,
    query: &mut Query<'_>,
    direct: Option<DirectOutcome>,
    engines: &mut Option<Box<Engines>>,
) -> Result<Found<Recording>, Failure> {
    match (direct, &program.paths) {
        (Some(DirectOutcome::Stopped(kind, offset)), _) => return Err(Failure::at(offset, kind)),
        (Some(_), Paths::Direct(whole)) => {
            match replay(whole, query.symbols, &[], Detail::Repair, &mut query.meter) {
                Ok((repairs, penalty)) if penalty.within(query.bound) => {
                    return Ok(Found::exact(penalty, Recording::Repairs(repairs)));
                }
                Err(failure) if failure.kind != ErrorKind::NoMatch => return Err(failure),
                _ => {}
            }
        }
        _ => {}
    }
    let engines = engines.get_or_insert_default();
    let found = engines.derive(program, query);
    found.map_err(|failure| engines.at_literal_start(program, query, &failure).unwrap_or(failure))
}

impl Engines {
    fn score(&mut self, program: &Program, query: &mut Query<'_>) -> Result<Penalty, Failure> {
        let task = |tables| Task::new(program.algebra, tables);
        let engine = match (&mut self.chosen, &program.paths) {
            (Some(chosen), _) => chosen,
            (None, Paths::Direct(whole)) => return self.general.score(task(whole), query),
            (None, Paths::General { whole, steps, chart, .. }) => {
                let task = Task { steps, ..task(whole) };
                let chart = chart.as_ref().filter(|_| query.beam.is_none());
                let chart = chart.map(|c| self.chart.get_or_insert_with(|| (c.make)(&c.bytes)));
                let budget = chart.as_ref().and_then(|chart| steps_before_chart(&***chart, query));
                return match (self.general.score(Task { budget, ..task }, query), chart) {
                    (Err(failure), Some(chart))
                        if failure.kind != ErrorKind::NoMatch && budget.is_some() =>
                    {
                        Ok(chart.score(query)?.penalty)
                    }
                    (result, _) => result,
                };
            }
            (None, Paths::Earley { correct, make }) => {
                let first = with_conflicts(correct).map(|c| self.general.score(task(c), query));
                if let Some(result) = first.filter(is_final) {
                    return result;
                }
                self.earley.get_or_insert_with(|| make(program))
            }
        };
        query.meter.allow_chart();
        Ok(engine.score(query)?.penalty)
    }

    fn derive(
        &mut self,
        program: &Program,
        query: &mut Query<'_>,
    ) -> Result<Found<Recording>, Failure> {
        let task = |tables| Task::new(program.algebra, tables);
        let engine = match (&mut self.chosen, &program.paths) {
            (Some(chosen), _) => chosen,
            (None, Paths::Direct(whole)) => {
                query.beam = None;
                return Ok(self.general.derive(task(whole), query)?.map(Recording::OnWhole));
            }
            (None, Paths::General { whole, steps, .. }) => {
                let found = self.general.derive(Task { steps, ..task(whole) }, query)?;
                return Ok(found.map(Recording::OnWhole));
            }
            (None, Paths::Earley { correct, make }) => {
                let first = with_conflicts(correct).map(|c| self.general.derive(task(c), query));
                if let Some(result) = first.filter(is_final) {
                    return Ok(result?.map(Recording::OnFirst));
                }
                self.earley.get_or_insert_with(|| make(program))
            }
        };
        query.meter.allow_chart();
        Ok(engine.derive(query)?.map(Recording::Derivation))
    }

    /// The failure moved back to the start of the edited literal that it lies in, if there is one.
    ///
    /// The search is run up to each earlier symbol in turn. That is given up once it has taken many
    /// times the work of the first search.
    #[cold]
    fn at_literal_start(
        &mut self,
        program: &Program,
        query: &mut Query<'_>,
        failure: &Failure,
    ) -> Option<Failure> {
        let is_later = |expected: &Expected| match *expected {
            Expected::Label(label) => program.labels[label].edited == Edited::Later,
            Expected::End => false,
        };
        let is_inside = |at: &Failure| !at.expected.is_empty() && at.expected.iter().all(is_later);
        let most_steps = query.meter.spent().saturating_mul(32).saturating_add(1 << 20);
        let mut earlier = is_inside(failure).then(|| failure.clone())?;
        query.beam = None;
        while is_inside(&earlier) {
            if earlier.offset == 0 || query.meter.spent() > most_steps {
                return None;
            }
            let stop = query.symbols.before(earlier.offset);
            query.stop = Some(stop);
            earlier = self.derive(program, query).err()?;
            if (earlier.kind, earlier.offset) != (ErrorKind::NoMatch, stop) {
                return None;
            }
        }
        Some(Failure { over_bound: failure.over_bound, found_at: Some(failure.offset), ..earlier })
    }
}

/// The correct part, unless the direct path has already run it.
fn with_conflicts(correct: &Option<GreibachTables>) -> Option<&GreibachTables> {
    correct.as_ref().filter(|tables| !tables.deterministic)
}

/// Whether a result on the correct part holds for the whole grammar too.
fn is_final<T>(result: &Result<T, Failure>) -> bool {
    !matches!(result, Err(Failure { kind: ErrorKind::NoMatch | ErrorKind::Beam, .. }))
}

/// The steps after which the general path should hand over to the chart, if the limits allow that.
fn steps_before_chart(chart: &dyn Dense, query: &Query<'_>) -> Option<u64> {
    let length = query.symbols.end();
    let (steps, bytes) = chart.estimate(length);
    let budget = steps / 64 + 128 * length as u64;
    let fits = query.meter.clone().spend(steps.saturating_add(budget)).and(query.meter.hold(bytes));
    fits.is_ok().then_some(budget)
}
