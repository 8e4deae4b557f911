//! From a plan to Rust.

pub(crate) mod locate;
pub(crate) mod module;
pub mod program;
pub(crate) mod report;
mod tokens;
mod user;
mod value;
