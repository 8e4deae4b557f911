//! All derivations of an input, shared, and what is read off them.

mod count;
mod cycle;
mod decorate;
pub(crate) mod graph;
mod magnitude;
mod outline;
mod ranking;
pub mod semiring;

pub use self::count::Count;
pub use self::decorate::Marked;
pub use self::magnitude::Magnitude;
pub use self::outline::{Child, Choice, SharedNode};
