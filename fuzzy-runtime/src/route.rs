//! The choice among the paths: direct, general, beam, dense chart, or another engine.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::ErrorKind;
use crate::algebra::Penalty;
use crate::derivation::Derivation;
use crate::descent::{self, Decision, Form, Goal, Searcher};
use crate::engine::{Engine, Found, Query};
use crate::error::{Expected, Failure};
use crate::label::Edited;
use crate::limits::Meter;
use crate::mark::Detail;
use crate::program::{Dense, Program, Second};
use crate::source::Source;
use crate::symbols::Symbols;

/// What a recognizer keeps between calls.
#[derive(Default)]
pub(crate) struct Buffers {
    searcher: Searcher,
    engine: Option<Box<dyn Engine>>,
    /// Whether `engine` was chosen by the user.
    forced: bool,
    chart: Option<Box<dyn Dense>>,
    pub grower: Option<Box<dyn crate::earley::Grow>>,
}

impl Buffers {
    pub fn with_engine(engine: Box<dyn Engine>) -> Self {
        Self { engine: Some(engine), forced: true, ..Self::default() }
    }

    /// Shows the input's words to an engine that the user chose.
    pub fn show_words(&mut self, source: Source<'_>) {
        if let (Some(engine), true, Source::Text(text)) = (&mut self.engine, self.forced, source) {
            engine.read_words(text);
        }
    }

    #[inline]
    pub fn is_forced(&self) -> bool {
        self.forced
    }
}

/// What the direct path made of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tried {
    /// If `shallow`, its calls did not nest deep.
    Correct {
        shallow: bool,
    },
    Mistaken(Penalty),
    /// It does not fit, or costs more than the cut allows.
    Rejected,
    Stopped(ErrorKind, usize),
    /// The program has no direct path.
    Not,
}

/// All that is needed to rebuild a derivation from its input.
#[derive(Clone, Debug)]
pub(crate) enum Route {
    /// The choices made in the program's first form; none if it is deterministic.
    First(Vec<Decision>),
    /// The first form is deterministic, and this is its derivation at [`Detail::Repair`].
    Walked(Derivation),
    /// The choices made in its second form.
    Second(Vec<Decision>),
    /// The derivation itself.
    Whole(Derivation),
}

impl Route {
    /// The derivation, with at least the marks of `detail`.
    pub fn derivation(
        &self,
        program: &Program,
        symbols: Symbols<'_>,
        detail: Detail,
        meter: &mut Meter,
    ) -> Result<Derivation, Failure> {
        match (self, &program.first, &program.second) {
            (Self::First(decisions), Some(form), _)
            | (Self::Second(decisions), _, Second::General(form, _)) => {
                Ok(descent::replay(form, symbols, decisions, detail, meter)?.0)
            }
            (Self::Walked(_), Some(form), _) if detail > Detail::Repair => {
                Ok(descent::replay(form, symbols, &[], detail, meter)?.0)
            }
            (Self::Walked(derivation) | Self::Whole(derivation), ..) => Ok(derivation.clone()),
            _ => unreachable!("a route names a form of its own program"),
        }
    }
}

/// The best penalty of an input that the direct path did not find correct.
pub(crate) fn score(
    program: &Program,
    query: &mut Query<'_>,
    tried: Tried,
    buffers: &mut Option<Box<Buffers>>,
) -> Result<Penalty, Failure> {
    match (tried, &program.second) {
        (Tried::Mistaken(penalty), _) if penalty.within(query.bound) => Ok(penalty),
        (Tried::Stopped(kind, offset), _) => Err(Failure::at(offset, kind)),
        (Tried::Mistaken(_) | Tried::Rejected, Second::Nothing) => {
            Err(Failure::at(0, ErrorKind::NoMatch))
        }
        _ => search(program, query, Goal::Degree, buffers.get_or_insert_default())
            .map(|found| found.penalty),
    }
}

/// The best derivation of an input that the direct path did not find correct.
pub(crate) fn derive(
    program: &Program,
    query: &mut Query<'_>,
    tried: Tried,
    buffers: &mut Option<Box<Buffers>>,
) -> Result<Found<Route>, Failure> {
    match (tried, &program.first, &program.second) {
        (Tried::Stopped(kind, offset), ..) => return Err(Failure::at(offset, kind)),
        (Tried::Rejected, Some(form), Second::Nothing) => {
            match descent::replay(form, query.symbols, &[], Detail::Repair, &mut query.meter) {
                Ok((repairs, penalty)) if penalty.within(query.bound) => {
                    return Ok(Found {
                        penalty,
                        optimal: true,
                        derivation: Route::Walked(repairs),
                    });
                }
                Err(failure) if failure.kind != ErrorKind::NoMatch => return Err(failure),
                _ => {}
            }
        }
        _ => {}
    }
    let buffers = buffers.get_or_insert_default();
    search(program, query, Goal::Derivation, buffers)
        .map_err(|failure| at_literal_start(program, query, buffers, &failure).unwrap_or(failure))
}

/// The failure moved back to the start of the edited literal that it lies in, if there is one.
///
/// The search is run up to each earlier symbol in turn. That is given up once it has taken many
/// times the work of the first search.
#[cold]
fn at_literal_start(
    program: &Program,
    query: &mut Query<'_>,
    buffers: &mut Buffers,
    failure: &Failure,
) -> Option<Failure> {
    let is_later = |expected: &Expected| match expected {
        Expected::Label(label) => program.labels[label.0 as usize].edited == Edited::Later,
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
        earlier = search(program, query, Goal::Derivation, buffers).err()?;
        if (earlier.kind, earlier.offset) != (ErrorKind::NoMatch, stop) {
            return None;
        }
    }
    Some(Failure { over_bound: failure.over_bound, found_at: Some(failure.offset), ..earlier })
}

fn search(
    program: &Program,
    query: &mut Query<'_>,
    goal: Goal,
    buffers: &mut Buffers,
) -> Result<Found<Route>, Failure> {
    let Buffers { searcher, engine, forced, chart, .. } = buffers;
    if let (Some(engine), true) = (engine.as_mut(), *forced) {
        return run(engine.as_mut(), query, goal);
    }
    let mut on_first = |form: &Form, query: &mut Query<'_>| {
        let found = searcher.search(program.algebra, form, &[], query, goal, u64::MAX);
        found.map(|found| with_route(found, Route::First))
    };
    match (&program.second, &program.first) {
        // The direct path keeps no record of where it failed, so this search does.
        (Second::Nothing, Some(form)) => {
            query.beam = None;
            on_first(form, query)
        }
        (Second::Nothing, None) => unreachable!("a program has a form or an engine"),
        (Second::Engine(make), first) => {
            if let Some(form) = first.as_ref().filter(|form| !form.deterministic) {
                match on_first(form, query) {
                    Err(failure)
                        if matches!(failure.kind, ErrorKind::NoMatch | ErrorKind::Beam) => {}
                    settled => return settled,
                }
            }
            run(engine.get_or_insert_with(|| make(program)).as_mut(), query, goal)
        }
        (Second::General(form, steps), _) => {
            let dense =
                program.chart.as_ref().filter(|_| goal == Goal::Degree && query.beam.is_none());
            let chart = dense.map(|dense| chart.get_or_insert_with(|| (dense.make)(&dense.bytes)));
            let patience = chart.as_ref().map_or(u64::MAX, |chart| patience(chart.as_ref(), query));
            match (searcher.search(program.algebra, form, steps, query, goal, patience), chart) {
                (Err(failure), Some(chart))
                    if failure.kind != ErrorKind::NoMatch && patience < u64::MAX =>
                {
                    chart
                        .score(query)
                        .map(|found| with_route(found, |()| Route::Second(Vec::new())))
                }
                (result, _) => result.map(|found| with_route(found, Route::Second)),
            }
        }
    }
}

/// The steps after which the search counts as dense; all of them if the chart is out of reach.
fn patience(chart: &dyn Dense, query: &Query<'_>) -> u64 {
    let length = query.symbols.end();
    let (steps, bytes) = chart.estimate(length);
    let patience = steps / 64 + 128 * length as u64;
    let fits =
        query.meter.clone().spend(steps.saturating_add(patience)).and(query.meter.hold(bytes));
    if fits.is_ok() { patience } else { u64::MAX }
}

fn run(
    engine: &mut dyn Engine,
    query: &mut Query<'_>,
    goal: Goal,
) -> Result<Found<Route>, Failure> {
    query.meter.allow_chart();
    Ok(match goal {
        Goal::Degree => with_route(engine.score(query)?, |()| Route::Whole(Derivation::default())),
        Goal::Derivation => with_route(engine.derive(query)?, Route::Whole),
    })
}

fn with_route<T>(found: Found<T>, route: impl FnOnce(T) -> Route) -> Found<Route> {
    Found { penalty: found.penalty, optimal: found.optimal, derivation: route(found.derivation) }
}
