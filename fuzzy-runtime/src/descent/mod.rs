//! Recursive descent on a grammar in Greibach 2-form.
//!
//! Where the next symbol decides every choice, one candidate runs alone: the direct path.
//! Elsewhere candidates advance together and share their stacks: the general path. Either way the
//! winning path is replayed into a derivation.

mod beam;
mod direct;
mod event;
mod form;
mod gather;
mod index;
mod memo;
mod replay;
mod returns;
mod search;
mod searcher;
mod stacks;
mod table;
mod trace;
mod walk;

pub use direct::{Direct, FAILED, Shortcut};
pub use event::{Event, Events, Need};
pub use form::{Action, Back, Cell, Form, Move, State};
pub(crate) use replay::replay;
pub use search::{Search, StepFn};
pub(crate) use searcher::{Goal, Searcher};
pub use table::Table;
pub(crate) use trace::Decision;
pub use trace::USUAL;
