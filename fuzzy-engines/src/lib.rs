//! Engines and notations for the run-time grammars of `fuzzy-grammar`. Depend on that crate, not on
//! this one.
#![warn(clippy::cast_possible_truncation)]

pub mod automaton;
mod backbone;
pub mod chomsky_descent;
pub mod cyk;
pub mod dcg;
mod grid;
mod kind;
pub mod nltk;
mod pass;
mod program;
mod refusal;
mod spans;
pub mod tables;
mod useful;
pub mod write;

pub use grid::Grid;
pub use kind::EngineKind;
pub use program::program;
pub use refusal::Refusal;
