//! The compiler of `fuzzy-grammar`. Depend on that crate, not on this one: nothing here is stable.

pub mod chomsky;
pub mod hash;
pub mod lowered;
pub mod reduce;
