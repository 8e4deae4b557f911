//! Recursive descent on a grammar in Greibach 2-form.
//!
//! Where the next symbol decides every choice, one candidate runs alone: the direct path.
//! Elsewhere candidates advance together and share their stacks: the general path. Either way the
//! winning path is replayed into a derivation.

mod beam;
mod direct;
mod form;
mod index;
mod memo;
mod replay;
mod search;
mod searcher;
mod stacks;
mod trace;
mod walk;

pub use direct::{Direct, DirectFn, FAILED};
pub use form::{Action, Back, Cell, Event, Events, Form, Move, State, Table};
pub(crate) use replay::replay;
pub use search::{Search, StepFn};
pub(crate) use searcher::{Goal, Searcher};
pub(crate) use trace::Decision;
pub use trace::USUAL;
