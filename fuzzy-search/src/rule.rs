//! The trait that ties a recognizer to the program and the generated functions of its rule.

use alloc::string::String;

use fuzzy_ir::GreibachTables;
use fuzzy_runtime::{DirectPath, Start, Stored, Symbols};

use crate::blocks::{Blocks, Step};
use crate::input::Input;
use crate::program::Program;
use crate::replay::MoveLog;
use crate::source::Source;

/// A `pub` rule of a grammar: the `R` of [`Recognizer<R>`](crate::Recognizer).
///
/// The macros implement it for each marker type; you cannot. Use it to be generic over rules:
///
/// | A function that calls | Needs |
/// |---|---|
/// | `degree`, `parse`, `forest` or `repaired` on text | `R: Rule<Input = str>`, or `[u8]` for bytes |
/// | the first three on any input `I`, tokens too | `R: Rule<Input: Accepts<'input, I>>`: see [`Accepts`](crate::Accepts) |
/// | `value` | also `R: Evaluate<'input, T>`: see [`Evaluate`](crate::Evaluate) |
pub trait Rule: Clone {
    /// What it reads: `str` for characters and words, `[u8]` for bytes, and for tokens a type
    /// that has no public name.
    type Input: Input + ?Sized;

    #[doc(hidden)]
    fn program(&self) -> &Program;

    /// The generated functions of the direct path.
    #[doc(hidden)]
    const DIRECT: Option<&'static DirectPath> = None;

    /// The same functions with a log for repairs, if there can be any.
    #[doc(hidden)]
    const DIRECT_FOR_REPAIRS: Option<Start<MoveLog<false>>> = None;

    /// The same with a log for trees. A binary links each kind only if it asks for that.
    #[doc(hidden)]
    const DIRECT_FOR_TREES: Option<Start<MoveLog<true>>> = None;

    /// The tables of those functions, if only trees and values need them. The program then lacks
    /// them, and no repair is replayed.
    #[doc(hidden)]
    const TABLES_FOR_TREES: Option<&'static Stored<GreibachTables>> = None;

    /// Whether a repair may need a replay. Testing this lets the linker leave that code out.
    #[doc(hidden)]
    const REPLAYS_REPAIRS: bool = Self::TABLES_FOR_TREES.is_none();

    /// Whether those functions settle every input, and read it as it is, so that `degree` needs
    /// nothing of the program.
    #[doc(hidden)]
    const DIRECT_IS_WHOLE: bool = false;

    /// Whether it is known to read text or bytes as they are, and not words or tokens.
    #[doc(hidden)]
    const READS_PLAINLY: bool = false;

    /// Whether [`run_blocks`](Self::run_blocks) has been generated.
    #[doc(hidden)]
    const RUNS_BLOCKS: bool = false;

    /// Reads a correct input again, and runs the blocks on the way.
    #[doc(hidden)]
    fn run_blocks<F: FnMut(Step)>(_blocks: &mut Blocks<'_, F>, _input: &[u8]) {}
}

/// The symbols that the engines read for `rule`. Words and tokens are encoded into `buffer`.
#[inline]
pub(crate) fn symbols<'a, R: Rule>(
    rule: &R,
    source: Source<'a>,
    buffer: &'a mut String,
) -> Symbols<'a> {
    match source.plain() {
        Some(symbols) if R::READS_PLAINLY => symbols,
        _ => source.symbols(rule.program(), buffer),
    }
}

/// The input of rule `R` as a parse keeps it.
pub type Held<'input, R> = <<R as Rule>::Input as Input>::Held<'input>;
/// `str` or `[u8]`, whichever rule `R` reads.
pub type TextOf<R> = <<R as Rule>::Input as Input>::Text;
