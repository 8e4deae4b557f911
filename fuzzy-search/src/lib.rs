//! The recognizer of `fuzzy-grammar`: the choice of a path, the searches, and the parses that they
//! find. Depend on that crate, not on this one.
//!
//! A call starts in `recognizer`, which tries the direct path. `route` says what runs next, and
//! `general` is the search on the Greibach form. `replay` turns its path into a derivation, from
//! which `parse` reads mistakes, repairs and trees. A failure becomes an error in `explain`.
#![no_std]
#![warn(clippy::cast_possible_truncation)]

extern crate alloc;

mod accents;
mod error;
mod explain;
mod forest;
mod general;
mod input;
mod parse;
mod program;
mod recognizer;
mod replay;
mod route;
mod rule;
mod source;
mod text;
mod value;

pub use error::Error;
pub use forest::Forest;
pub use general::{Search, USUAL};
pub use input::{Accepts, Input, Repairable, Spelling};
pub use parse::{Mistake, Node, Parse, Piece, Tree};
pub use program::{DenseChart, Paths, Program, dense_chart, earley};
pub use recognizer::Recognizer;
pub use rule::{Held, Rule, TextOf};
pub use source::{Source, Tokens};
pub use text::Text;
pub use value::{Evaluate, Evaluation};
