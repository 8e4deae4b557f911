//! The naive reference and the random grammars that every engine is tested against.

pub mod conformance;
pub mod flat;
pub mod json;
pub mod language;

pub use fastrand::Rng;

/// Whether two degrees agree: within a relative 1e-9, and zeros exactly.
pub fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.min(b)
}
