//! The compiler of `fuzzy-grammar`. Depend on that crate, not on this one: nothing here is stable.
#![warn(clippy::cast_possible_truncation)]

pub mod alphabet;
pub mod automaton;
mod check;
pub mod chomsky;
pub mod diagnostic;
pub mod emit;
mod expand;
mod flatten;
pub mod greibach;
pub mod hash;
pub mod last;
mod limits;
mod load;
pub mod lowered;
pub mod plan;
pub mod reduce;
pub mod source;
mod syntax;
pub mod trim;

pub use diagnostic::{Diagnostic, Place, Severity};
#[cfg(feature = "pretty")]
pub use expand::rust;
pub use expand::{expand, expand_file};
pub use load::{Options, load};
