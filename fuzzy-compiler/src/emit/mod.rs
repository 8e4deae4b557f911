//! Code generation: turns a plan and the user's own Rust into the items that the macros expand to.
//!
//! `module` writes a grammar's API, `program` writes its tables and functions, and `value` writes
//! the code that runs the user's blocks.

pub(crate) mod locate;
pub(crate) mod module;
pub mod program;
pub(crate) mod report;
mod tokens;
mod user;
mod value;
