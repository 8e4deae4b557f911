//! From a plan to Rust.

pub mod program;
