//! The macros of `fuzzy-grammar`. Depend on that crate, not on this one.
