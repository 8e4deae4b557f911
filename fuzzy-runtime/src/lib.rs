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
mod blocks;
mod degree;
mod direct;
mod ids;
mod limits;
pub mod math;
mod scan;
mod stack;
mod symbols;
mod tables;
mod walk;

pub use algebra::{Algebra, COUNT_BITS, Cost, Penalty, Weight};
pub use blocks::{Blocks, Extent, Step, discard_block};
pub use degree::{Degree, Verdict};
pub use direct::{Direct, DirectOutcome, DirectPath, FAILED};
pub use ids::{AsIndex, Id, IdVec, narrow};
pub use limits::{ErrorKind, Limits, Meter, cache_weighted};
pub use scan::Scan;
pub use stack::{SmallStack, ValueStack};
pub use symbols::{END, InputKind, MOST_WORDS, Symbols, word_symbol};
pub use tables::{Action, AtomId, Cell, Move, MoveTables, Record, StateId, StateRow, Table};
pub use walk::{Decision, Log, Stop, walk};
