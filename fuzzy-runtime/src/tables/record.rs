//! Tables of fixed-size records, stored as bytes. Generated code holds each as one byte string,
//! which compiles far faster than an array of structs.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::ids::{narrow, out_of_range};

/// A value of fixed size in a [`Table`].
pub trait Record: Sized {
    /// Its size in 32-bit words.
    const WORDS: usize;

    /// Reads it from its words.
    fn read(word: impl Fn(usize) -> u32) -> Self;

    /// Hands its words to `word`, in order.
    fn write(&self, word: impl FnMut(u32));
}

/// Records as little-endian words.
#[derive(Clone, Debug)]
pub struct Table<T>(Cow<'static, [u8]>, PhantomData<T>);

impl<T: Record> Table<T> {
    /// The table whose [`bytes`](Self::bytes) these are.
    pub const fn of(bytes: &'static [u8]) -> Self {
        Self(Cow::Borrowed(bytes), PhantomData)
    }

    /// The same for bytes that were made at run time.
    pub const fn owned(bytes: Vec<u8>) -> Self {
        Self(Cow::Owned(bytes), PhantomData)
    }

    /// The encoded records.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// The number of records.
    pub fn count(&self) -> u32 {
        narrow(self.0.len() / (4 * T::WORDS))
    }

    /// The record at `index`.
    #[inline(always)]
    pub fn get(&self, index: u32) -> T {
        let start = index as usize * T::WORDS;
        let Some(words) = self.0.as_chunks().0.get(start..start + T::WORDS) else { out_of_range() };
        T::read(|word| u32::from_le_bytes(words[word]))
    }
}

impl<T: Record> From<&[T]> for Table<T> {
    fn from(records: &[T]) -> Self {
        let mut words = Vec::with_capacity(records.len() * T::WORDS);
        for record in records {
            record.write(|word| words.push(word.to_le_bytes()));
        }
        Self::owned(words.into_flattened())
    }
}

/// Implements [`Record`] for a type of so many words, given how to read them and to write them.
#[macro_export]
macro_rules! record {
    ($type:ty, $words:literal, |$word:ident| $read:expr, |$value:ident| $write:expr) => {
        impl $crate::Record for $type {
            const WORDS: usize = $words;

            #[inline(always)]
            fn read($word: impl Fn(usize) -> u32) -> Self {
                $read
            }

            #[inline(always)]
            fn write(&self, mut word: impl FnMut(u32)) {
                let $value = self;
                let (words, mut index): ([u32; $words], _) = ($write, 0);
                while index < $words {
                    word(words[index]);
                    index += 1;
                }
            }
        }
    };
}
