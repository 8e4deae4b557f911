//! What the generated functions of `fuzzy-grammar` call. Depend on that crate, not on this one.
//!
//! This is all that the degree of a deterministic grammar needs: the algebras, the limits on a
//! call, vector scans, and the direct path with its fallback for deeply nested input.
#![no_std]
#![warn(clippy::cast_possible_truncation)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod algebra;
mod degree;
mod direct;
mod ids;
mod limits;
mod log;
pub mod math;
mod scan;
mod symbols;
mod tables;
mod walk;

pub use algebra::{Algebra, COUNT_BITS, Cost, ELSE, Penalty, TIES, Weight};
pub use degree::{Degree, Verdict};
pub use direct::{Direct, DirectOutcome, DirectPath, FAILED, Guess, Start, failed, past};
pub use ids::{AsIndex, Id, IdVec, narrow, out_of_range};
pub use limits::{ErrorKind, Limits, Meter, cache_weighted};
pub use log::{Log, Note};
pub use scan::Scan;
pub use symbols::{END, InputKind, MOST_WORDS, Symbols, word_index, word_symbol};
pub use tables::{
    Action, AtomId, Cell, Move, MoveTables, Prediction, Record, Site, StateId, StateRow, Stored,
    Table,
};
pub use walk::Decision;
