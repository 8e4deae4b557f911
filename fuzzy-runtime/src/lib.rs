//! The runtime of `fuzzy-grammar`. Depend on that crate, not on this one.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod accents;
mod algebra;
mod chart;
mod degree;
mod derivation;
mod descent;
mod earley;
mod engine;
mod error;
mod explain;
mod flat;
mod forest;
mod graph;
mod label;
mod limits;
mod mark;
mod math;
mod parse;
mod program;
mod quote;
mod recognizer;
mod route;
mod rule;
mod scan;
mod source;
mod stack;
mod symbols;
mod text;
mod value;
mod vocabulary;

pub use algebra::Algebra;
pub use degree::{Degree, Verdict};
pub use error::{Error, ErrorKind};
pub use forest::semiring::{self, Semiring};
pub use forest::{Child, Choice, Count, Forest, Magnitude, SharedNode};
pub use limits::Limits;
pub use parse::{Mistake, Node, Parse, Piece, Tree};
pub use recognizer::Recognizer;
pub use rule::{Accepts, Rule};
pub use text::Text;
pub use value::Evaluate;

/// What generated code and the sibling crates use. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::algebra::{COUNT_BITS, Cost, Penalty, Weight};
    pub use crate::chart::{Branch, Chart, Leaf, NormalForm};
    pub use crate::derivation::{Derivation, Span};
    pub use crate::descent::{
        Action, Back, Cell, Event, Events, Form, Move, Need, Shortcut, State,
    };
    pub use crate::earley::{Earley, Grow, Tables};
    pub use crate::engine::{Engine, Found, Query};
    pub use crate::error::{Expected, Failure};
    pub use crate::flat::{Alternative, Class, ClassId, Flat, FlatRule, Item, LabelId, RuleId};
    pub use crate::forest::Marked;
    pub use crate::forest::graph::{Edge, Graph};
    pub use crate::graph::components;
    pub use crate::label::{Edited, Label};
    pub use crate::limits::Meter;
    pub use crate::mark::{Detail, FixPart, Mark, MarkId, Role};
    pub use crate::program::{DenseChart, Program, Second, dense_chart, earley};
    pub use crate::quote::{Quoted, is_control};
    pub use crate::rule::{Held, Input, Repairable, Spelling, TextOf};
    pub use crate::scan::Scan;
    pub use crate::source::{Source, Tokens};
    pub use crate::stack::{Pile, Stack};
    pub use crate::symbols::{END, InputKind, MOST_WORDS, Symbols, word_symbol};
    pub use crate::value::{Blocks, Extent, Reading, Step, run};
    pub use alloc::borrow::Cow;
    pub use alloc::vec::Vec;

    /// The symbols of words.
    pub mod vocabulary {
        pub use crate::vocabulary::{fold, key, symbol};
    }

    /// All that the module of a grammar's programs names, so that it needs no prelude.
    pub mod generated {
        pub use super::{Cow, DenseChart, Detail, FixPart, Form, InputKind, Mark, MarkId, Penalty};
        pub use super::{Edited, Label};
        pub use super::{Program, Role, RuleId, Scan, Second, Weight, dense_chart, earley};
        pub use crate::Algebra;
        pub use crate::descent::{Direct, FAILED, Search, Shortcut, Table, USUAL};
        pub use crate::value::{Blocks, Step};
        pub use core::ops::FnMut;
        pub use core::option::Option::{self, None, Some};
    }
}
