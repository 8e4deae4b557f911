//! All derivations of an input as a shared packed parse forest, and what is read off it.
//!
//! [`graph`] is the forest itself, and [`order`] sorts it. [`decorate`] sums it in a [`semiring`],
//! with the help of [`cycle`]. [`ranking`] lists its derivations from the best on, and [`outline`]
//! lays it out in the user's rules.

mod count;
mod cycle;
mod decorate;
pub(crate) mod graph;
mod magnitude;
mod order;
mod outline;
mod ranking;
pub mod semiring;

pub use self::count::Count;
pub use self::decorate::ForestView;
pub use self::graph::{Edge, ForestGraph, NodeId, UsedAlternative, UsedId};
pub use self::magnitude::Magnitude;
pub use self::outline::{Child, Choice, SharedNode, write_outline};
