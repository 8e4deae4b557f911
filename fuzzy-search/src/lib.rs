//! The recognizer of `fuzzy-grammar`: the choice of a path, the searches, and the parses that they
//! find. Depend on that crate, not on this one.
//!
//! A call starts in `recognizer`, which tries the direct path. `route` says what runs next:
//! `general` simulates the Greibach form, and `search` finds the cheapest mistakes in a `network`.
//! Their paths become derivations, from which `parse` reads mistakes, repairs and trees. A failure
//! becomes an error in `explain`.
#![no_std]
#![warn(clippy::cast_possible_truncation)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod accents;
mod blocks;
mod error;
mod explain;
mod forest;
mod general;
mod hash_index;
mod input;
mod layout;
mod lexis;
mod network;
mod parse;
mod program;
mod recognizer;
mod repairs;
mod replay;
mod route;
mod rule;
mod search;
mod source;
mod stack;
mod text;
mod value;

pub use blocks::{Blocks, Extent, Step, discard_block};
pub use error::Error;
pub use forest::Forest;
pub use general::{Search, USUAL};
pub use input::{Accepts, Input, Repairable, Spelling};
pub use lexis::{Lexis, Seam};
pub use parse::{Mistake, Node, Parse, Piece, Tree, follow_case};
pub use program::{DenseChart, Fallback, Paths, Program, WholeForm, dense_chart};
pub use recognizer::Recognizer;
pub use repairs::Repairs;
pub use replay::MoveLog;
pub use rule::{Held, Rule, TextOf};
pub use source::{Source, Tokens};
pub use stack::{ValueStack, slots};
pub use text::Text;
pub use value::{Evaluate, Evaluation};
