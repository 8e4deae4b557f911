//! Which path runs when.
//!
//! The recognizer has run the direct path first, if the program has one. If that was on the whole
//! grammar and without a guess, it has settled the degree, and a replay gives the derivation.
//! Otherwise, and to find what was expected, this runs next:
//!
//! | [`Paths`] | First | If that does not settle the input |
//! |---|---|---|
//! | `Direct` | The general path. | |
//! | `General` | The general path without mistakes. Then with them, if the form is narrow, for as long as that is quick. | The search. |
//! | `Search` | The search. | |
//!
//! The pass without mistakes is left out if the direct path has shown that the input is not correct.
//!
//! For a degree without a beam, the dense chart takes over from any of these that grows too costly.
//! With a beam, the general path too gets only a linear number of steps. An engine that the user
//! has chosen replaces all of that, and the direct path too.

use alloc::boxed::Box;

use fuzzy_forest::ForestEngine;
use fuzzy_ir::{Detail, Edited, Engine, Expected, Failure, Found, GreibachTables, Query};
use fuzzy_runtime::{DirectOutcome, ErrorKind, Penalty, TIES};

use crate::general::{Budget, Simulation, Task};
use crate::program::{Dense, Fallback, Paths, Program, Rank, Search, WholeForm};
use crate::replay::{Guide, Recording, replay};
use crate::rule::Rule;
use crate::search::may_break_ties;

/// About what the search takes, so what the general path may take in its place.
const QUICK: Budget = Budget { steps: 1 << 14, per_byte: 64 };

/// The engines of a recognizer, with their buffers. Each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Engines {
    /// The engine that the user has chosen.
    pub chosen: Option<Box<dyn Engine>>,
    /// Whether a beam, which only the search has, takes the place of that engine.
    pub yields_to_beam: bool,
    pub forest: Option<Box<dyn ForestEngine>>,
    pub ranking: Option<Box<dyn Rank>>,
    general: Option<Box<dyn Simulation>>,
    search: Option<Box<dyn Search>>,
    chart: Option<Box<dyn Dense>>,
}

/// The best penalty of an input, given what the direct path made of it, if that ran.
pub(crate) fn score(
    program: &Program,
    query: &mut Query<'_>,
    direct: Option<DirectOutcome>,
    engines: &mut Option<Box<Engines>>,
) -> Result<Penalty, Failure> {
    match direct {
        Some(DirectOutcome::Mistaken(penalty)) if penalty.within(query.bound) => Ok(penalty),
        Some(DirectOutcome::Stopped(kind, offset)) => Err(Failure::at(offset, kind)),
        _ if is_incorrect(direct) && direct_whole(program).is_some() => {
            Err(Failure::at(0, ErrorKind::NoMatch))
        }
        _ => engines.get_or_insert_default().score(program, query, is_incorrect(direct)),
    }
}

/// The best derivation of an input, given what the direct path made of it without any mistake, if
/// that ran.
pub(crate) fn derive<R: Rule>(
    program: &Program,
    query: &mut Query<'_>,
    direct: Option<DirectOutcome>,
    engines: &mut Option<Box<Engines>>,
) -> Result<Found<Recording>, Failure> {
    if let Some(DirectOutcome::Stopped(kind, offset)) = direct {
        return Err(Failure::at(offset, kind));
    }
    if R::REPLAYS_REPAIRS
        && let Some(whole) = direct_whole(program).filter(|_| is_incorrect(direct))
    {
        let guide = Guide::Direct(R::DIRECT_FOR_REPAIRS, query.bound);
        let replayed = replay(whole, query.symbols, guide, Detail::Repair, &mut query.meter)?;
        if let (DirectOutcome::Mistaken(penalty), repairs) = replayed {
            return Ok(Found::exact(penalty, Recording::Repairs(repairs)));
        }
    }
    let engines = engines.get_or_insert_default();
    let found = engines.derive(program, query, is_incorrect(direct));
    found.map_err(|failure| engines.at_literal_start(program, query, &failure).unwrap_or(failure))
}

/// Whether the direct path has shown that the input is not correct.
fn is_incorrect(direct: Option<DirectOutcome>) -> bool {
    matches!(direct, Some(DirectOutcome::Mistaken(_) | DirectOutcome::Rejected))
}

/// The form of the whole grammar, if the direct path runs on that.
fn direct_whole(program: &Program) -> Option<&GreibachTables> {
    program.paths.whole().map(|whole| &*whole.tables).filter(|whole| whole.direct)
}

impl Engines {
    fn score(
        &mut self,
        program: &Program,
        query: &mut Query<'_>,
        is_incorrect: bool,
    ) -> Result<Penalty, Failure> {
        if let Some(chosen) = &mut self.chosen {
            query.meter.allow_chart();
            return Ok(chosen.score(query)?.penalty);
        }
        let chart = program.paths.fallback().and_then(|fallback| fallback.chart.as_ref());
        let chart = chart.filter(|_| query.beam.is_none());
        let chart = chart.map(|chart| self.chart.get_or_insert_with(|| (chart.make)(&chart.bytes)));
        let steps = chart.and_then(|chart| steps_before_chart(&**chart, query));
        let give_up_at = steps.unwrap_or(u64::MAX);
        let first = general_task(program, query, is_incorrect, give_up_at)
            .map(|(task, whole)| self.general.get_or_insert_with(whole.make).score(task, query));
        let result = match (first, program.paths.fallback()) {
            (Some(result), _) if is_final(program, query, &result) => result,
            (_, None) => unreachable!("the general path settles a grammar without a search"),
            (Some(Err(failure)), _) if query.meter.spent() > give_up_at => {
                Err(Failure { kind: ErrorKind::Steps, ..failure })
            }
            (_, Some(fallback)) => self.search(program, fallback).score(program, give_up_at, query),
        };
        match (result, &mut self.chart) {
            (Err(failure), Some(chart))
                if failure.kind != ErrorKind::NoMatch && steps.is_some() =>
            {
                Ok(chart.score(query)?.penalty)
            }
            (result, _) => result,
        }
    }

    fn derive(
        &mut self,
        program: &Program,
        query: &mut Query<'_>,
        is_incorrect: bool,
    ) -> Result<Found<Recording>, Failure> {
        if let Some(chosen) = &mut self.chosen {
            query.meter.allow_chart();
            return Ok(chosen.derive(query)?.map(Recording::Derivation));
        }
        let first = general_task(program, query, is_incorrect, u64::MAX)
            .map(|(task, whole)| self.general.get_or_insert_with(whole.make).derive(task, query));
        match (first, program.paths.fallback()) {
            (Some(Err(Failure { kind: ErrorKind::NoMatch, .. })), Some(fallback))
                if program.lexis.is_some() =>
            {
                Err(self.search(program, fallback).diagnose(program, query))
            }
            (Some(Ok(found)), Some(fallback)) if self.may_be_outdone(&found, query) => {
                let path = self.search(program, fallback).break_ties(query, found.penalty);
                Ok(found
                    .map(|decisions| path.map_or(Recording::Decisions(decisions), Recording::Path)))
            }
            (Some(result), _) if is_final(program, query, &result) => {
                Ok(result?.map(Recording::Decisions))
            }
            (_, None) => unreachable!("the general path settles a grammar without a search"),
            (_, Some(fallback)) => {
                let found = self.search(program, fallback).derive(program, query)?;
                Ok(found.map(Recording::Path))
            }
        }
    }

    /// Whether the general path, which does not know where mistakes are, may have passed over a
    /// derivation whose mistakes come later, and the search can find that soon.
    fn may_be_outdone<T>(&self, found: &Found<T>, query: &Query<'_>) -> bool {
        found.penalty.sum > TIES
            && may_break_ties(found.penalty, query.symbols.end())
            && self.general.as_ref().is_some_and(|general| general.has_tied())
    }

    fn search(&mut self, program: &Program, fallback: &Fallback) -> &mut dyn Search {
        &mut **self.search.get_or_insert_with(|| (fallback.make_search)(program))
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
            earlier = self.derive(program, query, true).err()?;
            if (earlier.kind, earlier.offset) != (ErrorKind::NoMatch, stop) {
                return None;
            }
        }
        Some(Failure { over_bound: failure.over_bound, found_at: Some(failure.offset), ..earlier })
    }
}

/// What the general path is to try, if anything. It gives up once the meter reads `give_up_at`.
fn general_task<'a>(
    program: &'a Program,
    query: &Query<'_>,
    is_incorrect: bool,
    give_up_at: u64,
) -> Option<(Task<'a>, &'a WholeForm)> {
    let correctly = match query.beam {
        Some(width) => Budget { per_byte: QUICK.per_byte.saturating_add(width as u64), ..QUICK },
        None => Budget { steps: give_up_at, per_byte: 0 },
    };
    let (whole, budgets) = match &program.paths {
        Paths::Direct(whole) => (whole, [Budget::UNLIMITED; 2]),
        Paths::General { whole, .. } => {
            let first = if is_incorrect { Budget::NONE } else { correctly };
            (whole, [first, if whole.tables.is_broad() { Budget::NONE } else { QUICK }])
        }
        Paths::Search { .. } => return None,
    };
    let WholeForm { tables, steps, .. } = whole;
    Some((Task { algebra: program.algebra, tables, steps, budgets }, whole))
}

/// Whether a result of the general path leaves nothing for the search to do.
fn is_final<T>(program: &Program, query: &Query<'_>, result: &Result<T, Failure>) -> bool {
    match (result.as_ref().map_err(|failure| failure.kind), &program.paths) {
        (Ok(_), _) | (_, Paths::Direct(_)) => true,
        (Err(ErrorKind::Steps), _) => query.meter.clone().spend(0).is_err(),
        (Err(_), _) => true,
    }
}

/// The steps after which the general path should hand over to the chart, if the limits allow that.
fn steps_before_chart(chart: &dyn Dense, query: &Query<'_>) -> Option<u64> {
    let length = query.symbols.count();
    let (steps, bytes) = chart.estimate(length);
    let budget = steps / 64 + 128 * length as u64;
    let fits = query.meter.clone().spend(steps.saturating_add(budget)).and(query.meter.hold(bytes));
    fits.is_ok().then_some(budget)
}
