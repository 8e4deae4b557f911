//! All derivations of an input as a shared packed parse forest, and what is read off it.

mod count;
mod cycle;
mod decorate;
pub(crate) mod graph;
mod magnitude;
mod outline;
mod ranking;
pub mod semiring;

pub use self::count::Count;
pub use self::decorate::ForestView;
pub use self::graph::{Edge, ForestGraph};
pub use self::magnitude::Magnitude;
pub use self::outline::{Child, Choice, SharedNode, write_outline};
