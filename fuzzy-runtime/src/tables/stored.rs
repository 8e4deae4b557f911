//! Tables as a binary stores them: ready, or packed until they are first read.

use core::ops::Deref;

/// Tables that may have to be expanded first. It derefs to them.
#[derive(Clone, Debug)]
pub enum Stored<T> {
    /// They are ready.
    Plain(T),
    /// The function makes them, once for all threads.
    #[cfg(feature = "std")]
    Packed(std::sync::OnceLock<T>, fn() -> T),
}

impl<T> Deref for Stored<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match self {
            Self::Plain(tables) => tables,
            #[cfg(feature = "std")]
            Self::Packed(cell, expand) => cell.get_or_init(expand),
        }
    }
}
