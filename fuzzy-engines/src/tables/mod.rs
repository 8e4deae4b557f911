//! FIRST and FOLLOW, and the LL(1) and LR parsers with their tables, after section 5 of *Formal
//! grammars and languages* by Jiang, Li, Ravikumar and Regan.
//!
//! A grammar without conflicts has at most one derivation for an input, and the degree is that
//! derivation's. Terminals are classes, which may overlap, so a row maps ranges of symbols.

mod driver;
mod items;
mod ll1;
mod lr;
mod row;
mod sets;

pub use driver::Parser;
pub use ll1::Ll1;
pub use lr::Lr;
pub use sets::first_follow;
