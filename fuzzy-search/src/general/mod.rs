//! The general path: a breadth-first simulation of the Greibach form, as in a GLL parser.
//!
//! All candidates read the next symbol together. Those that are in one state form one *thread*, and
//! share their calls in a graph-structured stack, which makes the worst case cubic. Each keeps only
//! the cost of its best way, as in the Viterbi algorithm.
//!
//! | Module | Job |
//! |---|---|
//! | `passes` | Runs it over a whole input: once without mistakes, and once with all of them. |
//! | `step`, `returns`, `merge` | Move every thread over one symbol. |
//! | `graph_stack`, `trace` | Hold the calls and the decisions of all threads. |
//! | `lazy_dfa` | Caches the steps between sets of threads, for the degree of a long input. |

mod graph_stack;
mod lazy_dfa;
mod merge;
mod passes;
mod returns;
mod step;
mod trace;

pub(crate) use passes::{Budget, GeneralPath, Simulation, Task};
pub use step::{Search, StepFn};
pub use trace::USUAL;
