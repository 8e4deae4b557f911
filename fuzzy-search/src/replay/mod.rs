//! Turns a winning path into a derivation in the user's grammar.
//!
//! The direct path runs again with a `log`: on its generated functions if it has them, and on
//! tables if it follows the decisions of a search. The log is read `backward`, and the events on
//! the way open and close the `spans`.

mod backward;
mod log;
mod scripts;
mod spans;

use alloc::vec::Vec;

use fuzzy_ir::{Derivation, Detail, Failure, GreibachTables};
use fuzzy_runtime::{Decision, Direct, DirectOutcome, ErrorKind, Meter, Penalty, Start, Symbols};

use self::log::Entry;
pub use self::log::MoveLog;
use crate::search::Path;

/// What a parse keeps in order to rebuild its derivation from the input.
#[derive(Clone, Debug)]
pub(crate) enum Recording {
    /// The direct path found the input correct.
    Correct,
    /// It found the mistakes, and this is its derivation at [`Detail::Repair`].
    Repairs(Derivation),
    /// The decisions of a path through the form of the whole grammar.
    Decisions(Vec<Decision>),
    /// The path that the search found.
    Path(Path),
    /// The derivation itself, with all its marks.
    Derivation(Derivation),
}

/// How a replay finds its way.
pub(crate) enum Guide<'a, const ALL: bool> {
    /// As the direct path does within this bound, on the generated functions if there are any.
    Direct(Option<Start<MoveLog<ALL>>>, Penalty),
    /// By the decisions of a search.
    Decisions(&'a [Decision]),
}

/// The outcome of a run, and its derivation with the marks of `detail` if it has found one.
///
/// Any detail beyond repairs needs `ALL` moves.
pub(crate) fn replay<const ALL: bool>(
    tables: &GreibachTables,
    symbols: Symbols<'_>,
    guide: Guide<'_, ALL>,
    detail: Detail,
    meter: &mut Meter,
) -> Result<(DirectOutcome, Derivation), Failure> {
    if symbols.end() as u64 >= Entry::MOST_OFFSET {
        return Err(Failure::at(0, ErrorKind::Memory));
    }
    let limits = meter.memory_limits();
    let run = |bound| {
        let log = MoveLog::<ALL>::new(symbols.end(), meter.clone());
        Direct::new(tables, symbols, &limits, bound, log)
    };
    let (outcome, log) = match guide {
        Guide::Direct(Some(start), bound) => run(bound).run(start),
        Guide::Direct(None, bound) => run(bound).run(|run, _, _| run.on_tables(None)),
        Guide::Decisions(decisions) => {
            run(Penalty::UNBOUNDED).run(|run, _, _| run.on_tables(Some(decisions)))
        }
    };
    match (outcome, log.overflow) {
        (DirectOutcome::Stopped(kind, offset), _) => Err(Failure::at(offset, kind)),
        (DirectOutcome::Rejected | DirectOutcome::Unsure, _) => {
            Ok((outcome, Derivation::default()))
        }
        (_, Some(offset)) => Err(Failure::at(offset, ErrorKind::Memory)),
        _ => Ok((outcome, backward::derivation(tables, symbols, &log.entries, detail, meter)?)),
    }
}
