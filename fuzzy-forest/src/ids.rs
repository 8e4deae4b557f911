//! What Earley's algorithm and the forests share about ids: columns, sentinels and ranges.

use core::ops::Range;

use fuzzy_runtime::{Id, id};

/// Gives each of these id types a sentinel, `NONE`, where an `Option` would double its size.
macro_rules! sentinel {
    ($($name:ident),*) => {$(
        impl $name {
            /// The id of nothing. No vector is long enough to have it, so `get` gives `None`.
            pub const NONE: Self = Self(u32::MAX);
        }
    )*};
}
pub(crate) use sentinel;

id! {
    /// A position between symbols of the input. Column `n` lies after `n` symbols.
    pub(crate) struct ColumnId;
}

impl ColumnId {
    /// The column before the first symbol.
    pub const FIRST: Self = Self(0);

    #[inline]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    #[inline]
    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}

/// A range of consecutive ids, which `Range` itself can neither iterate nor slice with.
pub(crate) trait IdRange<I: Id>: Sized {
    /// The positions of the ids.
    fn indices(self) -> Range<usize>;

    /// The ids, in order.
    #[inline(always)]
    fn ids(self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator {
        self.indices().map(I::new)
    }

    /// The part of `values` that has these ids.
    #[inline(always)]
    fn of<T>(self, values: &[T]) -> &[T] {
        &values[self.indices()]
    }
}

impl<I: Id> IdRange<I> for Range<I> {
    #[inline(always)]
    fn indices(self) -> Range<usize> {
        self.start.index()..self.end.index()
    }
}
