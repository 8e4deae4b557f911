//! The chart parsers of `fuzzy-grammar`: Earley's algorithm, the forests that it builds, semirings
//! over those, and the dense CYK chart. Depend on that crate, not on this one.
#![no_std]
#![warn(clippy::cast_possible_truncation)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod chart;
mod cost;
mod earley;
mod forest;
mod ids;
mod sort;

pub use chart::Chart;
pub use earley::{Earley, EarleyTables, ForestEngine};
pub use forest::semiring::{self, Semiring};
pub use forest::{
    Child, Choice, Count, Edge, ForestGraph, ForestView, Magnitude, NodeId, SharedNode,
    UsedAlternative, UsedId, write_outline,
};
