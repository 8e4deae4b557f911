//! Engines and notations for the run-time grammars of `fuzzy-grammar`. Depend on that crate, not on this one.
