//! The text that a label gives to a block, when its item has no type.

use alloc::borrow::Cow;
use core::fmt;
use core::ops::{Deref, Range};

use crate::input::Spelling;

/// A labelled piece of the input. It derefs to the *repaired* text, so that `digits.parse()` sees
/// `10` where `1O` was typed. `T` is `[u8]` for a grammar over bytes.
pub struct Text<'input, T: Spelling + ?Sized = str> {
    pub(crate) repaired: Cow<'input, T>,
    pub(crate) raw: &'input T,
    pub(crate) start: usize,
}

impl<'input, T: Spelling + ?Sized> Text<'input, T> {
    /// The text as it stands in the input.
    #[inline]
    pub fn raw(&self) -> &'input T {
        self.raw
    }

    /// Where [`raw`](Self::raw) stands, in bytes.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.raw.as_ref().len()
    }

    /// The repaired text, which is borrowed from the input if it needed no change.
    #[inline]
    pub fn into_cow(self) -> Cow<'input, T> {
        self.repaired
    }
}

impl<T: Spelling + ?Sized> Deref for Text<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.repaired
    }
}

impl<T: Spelling + ?Sized> AsRef<T> for Text<'_, T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T: Spelling + ?Sized> Clone for Text<'_, T> {
    fn clone(&self) -> Self {
        Self { repaired: self.repaired.clone(), ..*self }
    }
}

/// Compares the repaired texts.
impl<T: Spelling + ?Sized> PartialEq for Text<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Spelling + ?Sized> Eq for Text<'_, T> {}

impl<T: Spelling + ?Sized> PartialEq<&T> for Text<'_, T> {
    fn eq(&self, other: &&T) -> bool {
        **self == **other
    }
}

impl From<Text<'_>> for alloc::string::String {
    fn from(text: Text<'_>) -> Self {
        text.repaired.into_owned()
    }
}

impl<T: Spelling + ?Sized> fmt::Debug for Text<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&**self, f)
    }
}
