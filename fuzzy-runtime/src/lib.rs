//! The runtime of `fuzzy-grammar`. Depend on that crate, not on this one.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod algebra;
mod chart;
mod degree;
mod derivation;
mod earley;
mod engine;
mod error;
mod flat;
mod forest;
mod graph;
mod limits;
mod mark;
mod math;
mod symbols;
mod vocabulary;

pub use algebra::Algebra;
pub use degree::{Degree, Verdict};
pub use error::{Error, ErrorKind};
pub use forest::semiring::{self, Semiring};
pub use forest::{Child, Choice, Count, Magnitude, SharedNode};
pub use limits::Limits;

/// What generated code and the sibling crates use. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::algebra::{Cost, Penalty, Weight};
    pub use crate::chart::{Branch, Chart, Leaf, NormalForm};
    pub use crate::derivation::{Derivation, Span};
    pub use crate::earley::{Earley, Grow, Tables};
    pub use crate::engine::{Engine, Found, Query};
    pub use crate::error::{Expected, Failure};
    pub use crate::flat::{Alternative, Class, ClassId, Flat, FlatRule, Item, LabelId, RuleId};
    pub use crate::forest::Marked;
    pub use crate::forest::graph::{Edge, Graph};
    pub use crate::graph::components;
    pub use crate::limits::Meter;
    pub use crate::mark::{Detail, FixPart, Mark, MarkId, Role};
    pub use crate::symbols::{END, InputKind, Symbols, word_symbol};
    pub use alloc::borrow::Cow;

    /// The symbols of words.
    pub mod vocabulary {
        pub use crate::vocabulary::{key, symbol};
    }
}
