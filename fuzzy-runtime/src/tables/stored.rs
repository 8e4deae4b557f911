//! Tables as a binary stores them: ready, or packed until they are first read.

use core::ops::Deref;

/// Tables that may have to be expanded first. It derefs to them.
#[derive(Clone, Debug)]
pub enum Stored<T: 'static> {
    /// They are ready.
    Plain(T),
    /// The function expands them once, for all threads. It holds the lock itself, since a constant
    /// may not refer to one in Rust 1.89.
    Packed(fn() -> &'static T),
}

impl<T> Deref for Stored<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match self {
            Self::Plain(tables) => tables,
            Self::Packed(expand) => expand(),
        }
    }
}
