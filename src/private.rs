//! What generated code names. It changes without notice.

/// A `Stored` of a type, from two expressions for it: one that unpacks it, and a constant.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __stored {
    ($type:ty, packed: $packed:expr, plain: $plain:expr) => {
        Stored::Packed(|| {
            static EXPANDED: LazyLock<$type> = LazyLock::new(|| $packed);
            &EXPANDED
        })
    };
}

/// Without `std` there is no lock, and tables that stay in read-only memory are worth more.
#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __stored {
    ($type:ty, packed: $packed:expr, plain: $plain:expr) => {
        Stored::Plain($plain)
    };
}

/// All that the module of a grammar's functions and tables names, so that it needs no prelude.
pub mod program {
    pub use alloc::borrow::Cow;
    pub use core::ops::FnMut;
    pub use core::option::Option::{self, None, Some};

    #[cfg(feature = "std")]
    pub use std::sync::LazyLock;

    pub use __stored as stored;
    pub use fuzzy_ir::{
        Detail, Edited, Evidence, FixPart, Flat, GreibachTables, Label, Mark, MarkId, Role, RuleId,
        unpack, vocabulary,
    };
    pub use fuzzy_runtime::{
        Algebra, Direct, DirectPath, FAILED, InputKind, Log, MoveTables, Penalty, Scan, Site,
        Start, Stored, Table, Weight, failed, past,
    };
    pub use fuzzy_search::{
        Blocks, DenseChart, Fallback, Lexis, MoveLog, Paths, Program, Search, Step, USUAL,
        WholeForm, dense_chart, follow_case,
    };
}

/// What the code around a grammar's blocks names.
pub mod value {
    pub use alloc::vec::Vec;

    pub use fuzzy_search::{Blocks, Evaluation, Extent, Step, ValueStack, discard_block, slots};
}

/// What a grammar over tokens implements for its input.
pub mod tokens {
    pub use fuzzy_search::{Input, Source, Tokens};
}
