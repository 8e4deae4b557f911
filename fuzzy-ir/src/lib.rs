//! The forms of a grammar and of a derivation that the compiler and the searches of
//! `fuzzy-grammar` share. Depend on that crate, not on this one: nothing here is stable.
#![no_std]
#![warn(clippy::cast_possible_truncation)]

extern crate alloc;
#[cfg(test)]
extern crate std;

mod chomsky;
mod class;
mod codec;
mod derivation;
mod edits;
mod engine;
mod event;
mod flat;
mod graph;
mod label;
mod lexicon;
mod mark;
mod partition;
mod passes;
mod quote;
mod sort;
mod tables;
pub mod vocabulary;

pub use chomsky::{Branch, ChomskyForm, Leaf, NonterminalId};
pub use class::{Class, ClassId};
pub use codec::unpack;
pub use derivation::{Derivation, Span};
pub use edits::{EditedLetter, EditedLetterId, Edits, Prefix, PrefixId, Productions};
pub use engine::{Engine, Expected, Failure, Found, Query};
pub use event::{Audience, Event, Events};
pub use flat::{Alternative, Flat, FlatRule, Item, RuleId};
pub use graph::{components, productive};
pub use label::{ConditionId, Edited, Label, LabelId};
pub use lexicon::{Condition, Dfa, DfaId, Face, Judge, Keyword, KeywordId, Lexicon};
pub use mark::{Detail, Evidence, FixPart, Mark, MarkId, Role};
pub use partition::{Part, refine};
pub use passes::best_derivation;
pub use quote::{Quoted, is_control};
pub use sort::{sort, sort_by_key};
pub use tables::{Backpointer, GreibachTables, StateDetails};
