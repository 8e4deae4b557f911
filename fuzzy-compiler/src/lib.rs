//! The compiler of `fuzzy-grammar`. Depend on that crate, not on this one: nothing here is stable.
//!
//! A grammar passes through these modules in order:
//!
//! 1. `syntax` parses text or a macro's tokens into a syntax tree.
//! 2. `check` resolves its names and terminals.
//! 3. `flatten` turns it into plain productions, a [`lowered::Lowered`]. [`load()`] stops here.
//! 4. [`greibach`] and [`chomsky`] convert those to normal forms.
//! 5. [`plan`] determinizes the Greibach form, and chooses the paths of each `pub` rule.
//! 6. [`emit`] writes the Rust that [`expand()`] returns.
#![warn(clippy::cast_possible_truncation)]

pub mod alphabet;
pub mod automaton;
mod budget;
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
pub mod subset_construction;
mod syntax;
pub mod trim;

pub use diagnostic::{Diagnostic, Place, Severity};
#[cfg(feature = "pretty")]
pub use expand::rust;
pub use expand::{expand, expand_file};
pub use load::{Options, load};
