//! The compiler of `fuzzy-grammar`. Depend on that crate, not on this one: nothing here is stable.

mod check;
pub mod chomsky;
pub mod diagnostic;
mod flatten;
pub mod hash;
mod limits;
mod load;
pub mod lowered;
pub mod reduce;
pub mod source;
mod syntax;

pub use diagnostic::{Diagnostic, Place, Severity};
pub use load::{Options, load, rule_places};
