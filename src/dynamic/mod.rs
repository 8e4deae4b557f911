//! Grammars that are read at run time.
//!
//! A [`Grammar`] goes through the same compiler as the macros' and hands out the same
//! [`Recognizer`](crate::Recognizer)s, so degrees, mistakes, repairs and trees are equal to those
//! of generated code, ties included. Only blocks are not run: there is no `value()`.
//!
//! ```
//! use fuzzy_grammar::dynamic::Grammar;
//!
//! let grammar: Grammar = r#"
//!     grammar brackets: Product {
//!         pub text = ('[' text (']' | ')' @ 0.9 "wrong closing bracket" fix "]"))*;
//!     }"#
//! .parse()?;
//!
//! let parse = grammar.recognizer("text")?.parse("[[])")?;
//! assert_eq!(parse.degree(), 0.9);
//! assert_eq!(parse.repaired(), "[[]]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Read a `.fuzzy`, `.cfg`, `.pcfg`, `.dcg` or `.pl` file | [`Grammar::load`] |
//! | Choose the notation, the algebra, or one grammar of several | [`Loader`] |
//! | Run CYK, Earley, an automaton, or an LL(1) or LR parser | [`Rule::engine`] |
//! | Learn why a rule is slow | [`Rule::path`], [`Rule::conflicts`], [`Rule::code`] |
//! | See normal forms, automata, tables and traces | [`Rule::form`], [`Rule::automaton`], [`Rule::table`], [`Rule::trace`] |
//! | Get the bindings of a definite clause grammar | [`Rule::answers`] |

mod code;
mod conflict;
mod error;
mod grammar;
mod inspect;
mod loader;
mod rule;

pub use code::Code;
pub use conflict::{Conflict, Path, Way};
pub use error::{Diagnostic, Error, ErrorKind};
pub use fuzzy_engines::Grid;
pub use fuzzy_engines::automaton::{Construction, Edge, FuzzyAutomaton, State};
pub use fuzzy_engines::dcg::Answer;
pub use grammar::{Grammar, InputKind};
pub use inspect::{Form, Table};
pub use loader::{Loader, Notation};
pub use rule::{BytesRule, Engine, Rule, TextRule};

/// What the `fuzzy` command uses. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use fuzzy_compiler::source::unmark;
}
