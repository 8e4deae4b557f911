//! Index newtypes, and vectors that only their own kind of index can look into.

use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::hash::Hash;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut, Index, IndexMut};

/// `index` in 32 bits.
///
/// # Panics
///
/// If it does not fit. Whatever numbers things has a budget that stops it long before.
#[inline(always)]
pub const fn narrow(index: usize) -> u32 {
    #[expect(clippy::cast_possible_truncation, reason = "it is checked first")]
    return if index as u64 <= u32::MAX as u64 { index as u32 } else { out_of_range() };
}

/// A position in a list: an [`Id`], or a plain number where the list is local to one function.
pub trait AsIndex: Copy + Debug + Ord + Hash {
    /// The value for this position.
    fn new(index: usize) -> Self;

    /// The position.
    fn index(self) -> usize;
}

impl AsIndex for usize {
    #[inline(always)]
    fn new(index: usize) -> Self {
        index
    }

    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

impl AsIndex for u32 {
    #[inline(always)]
    fn new(index: usize) -> Self {
        narrow(index)
    }

    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }
}

/// An index newtype, as [`id!`](crate::id) defines one.
pub trait Id: AsIndex {}

/// Defines index newtypes around a `u32`.
#[macro_export]
macro_rules! id {
    ($($(#[$attribute:meta])* $visibility:vis struct $name:ident;)*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub u32);

        impl $name {
            /// The id for this position, which must fit into 32 bits.
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self($crate::narrow(index))
            }

            /// The position.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::AsIndex for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self::new(index)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::Id for $name {}
    )*};
}

/// A vector whose indices are of type `I`. It derefs to a slice, for all that needs no index.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct IdVec<I, T>(Vec<T>, PhantomData<fn(I)>);

impl<I: Id, T> IdVec<I, T> {
    /// An empty vector.
    pub const fn new() -> Self {
        Self(Vec::new(), PhantomData)
    }

    /// `count` copies of `value`.
    pub fn filled(count: usize, value: T) -> Self
    where
        T: Clone,
    {
        alloc::vec![value; count].into()
    }

    /// The id that the next value will get.
    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    /// Adds a value, and gives its id.
    #[inline]
    pub fn push(&mut self, value: T) -> I {
        let id = self.next_id();
        self.0.push(value);
        id
    }

    /// The value with this id, if there is one.
    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.0.get(id.index())
    }

    /// As [`get`](Self::get), to change the value.
    #[inline]
    pub fn get_mut(&mut self, id: I) -> Option<&mut T> {
        self.0.get_mut(id.index())
    }

    /// All the ids, in order.
    pub fn ids(
        &self,
    ) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    /// Each value with its id, in order.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.ids().zip(&self.0)
    }

    /// The plain vector, for changes of length such as `clear`, `resize` and `truncate`.
    #[inline]
    pub fn as_mut_vec(&mut self) -> &mut Vec<T> {
        &mut self.0
    }

    /// The plain vector.
    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

/// One panic serves all indexing, since each place that a panic names adds 70 bytes to a binary.
#[cold]
#[inline(never)]
pub const fn out_of_range() -> ! {
    panic!("an index lies beyond its vector, or has outgrown its 32 bits")
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        self.0.get(id.index()).unwrap_or_else(|| out_of_range())
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        self.0.get_mut(id.index()).unwrap_or_else(|| out_of_range())
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<I: Id, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I, T: Debug> Debug for IdVec<I, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<I, T> IntoIterator for IdVec<I, T> {
    type Item = T;
    type IntoIter = alloc::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, I, T> IntoIterator for &'a IdVec<I, T> {
    type Item = &'a T;
    type IntoIter = core::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, I, T> IntoIterator for &'a mut IdVec<I, T> {
    type Item = &'a mut T;
    type IntoIter = core::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    #[cfg(target_pointer_width = "64")]
    #[should_panic = "outgrown"]
    fn an_index_never_wraps() {
        assert_eq!(super::narrow(u32::MAX as usize), u32::MAX);
        super::narrow(1 << 32);
    }
}
