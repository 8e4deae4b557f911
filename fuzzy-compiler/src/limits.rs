//! The limits on a grammar, which keep every pass quick and its recursion shallow.

/// How deep groups, arguments and `where` may nest.
pub const NESTING: usize = 48;
/// The highest count in `x{n,m}`.
pub const COUNT: u32 = 10_000;
/// How many times an argument may be wrapped in another.
pub const ARGUMENT_DEPTH: usize = 32;
/// How many rules, alternatives and items a flat grammar may have together.
pub const SIZE: usize = 1_000_000;
/// How many steps may go into the automaton for one right side of `and` or `except`.
pub const AUTOMATON_STEPS: usize = 500_000;
/// How many right sides of `and` and `except` may apply to one symbol at the same time.
pub const FILTER_DEPTH: usize = 16;
