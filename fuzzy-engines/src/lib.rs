//! Engines and notations for the run-time grammars of `fuzzy-grammar`. Depend on that crate, not on this one.

pub mod chomsky_descent;
pub mod cyk;
mod grid;
mod kind;
mod pass;
mod refusal;
mod spans;
pub mod tables;
mod useful;
pub mod write;

pub use grid::Grid;
pub use kind::EngineKind;
pub use refusal::Refusal;
