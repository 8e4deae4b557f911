//! Large tables as a binary stores them: packed, and expanded when they are first read.
//!
//! A table is read column by column, and each number is replaced by its difference from the one
//! before. Those differences are compressed as in LZ77. The packed bytes are numbers in LEB128: the
//! bytes of a number in the table, the numbers in a record, and then the items. An even item is twice
//! a difference in zigzag form. An odd one is twice a length plus one, and is followed by how far back
//! the differences lie that it repeats.

use alloc::vec::Vec;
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

impl<T> Stored<T> {
    /// The tables that `expand` makes.
    #[cfg(feature = "std")]
    pub const fn packed(expand: fn() -> T) -> Self {
        Self::Packed(std::sync::OnceLock::new(), expand)
    }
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

/// A [`Stored`] from two expressions for the same tables: one that unpacks them, and a constant.
#[cfg(feature = "std")]
#[macro_export]
macro_rules! stored {
    (packed: $packed:expr, plain: $plain:expr $(,)?) => {
        $crate::Stored::packed(|| $packed)
    };
}

/// Without `std` there is no lock, and tables that stay in read-only memory are worth more.
#[cfg(not(feature = "std"))]
#[macro_export]
macro_rules! stored {
    (packed: $packed:expr, plain: $plain:expr $(,)?) => {
        $crate::Stored::Plain($plain)
    };
}

/// The bytes of the table that was packed into `packed`.
///
/// # Panics
///
/// It may, if the compiler has not made `packed`.
pub fn unpack(packed: &[u8]) -> Vec<u8> {
    let mut bytes = packed.iter();
    let mut next = || {
        let mut number = 0;
        for (place, &byte) in bytes.by_ref().enumerate() {
            number |= u64::from(byte & 0x7f) << (7 * place);
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    };
    #[expect(clippy::cast_possible_truncation, reason = "all but the flag fits into 32 bits")]
    let short = |number: u64| number as u32;
    let [size, columns] = [next(), next()].map(|number| number.map_or(1, short) as usize);
    let mut differences = Vec::new();
    while let Some(item) = next() {
        let number = short(item >> 1);
        if item & 1 == 0 {
            differences.push(number >> 1 ^ (number & 1).wrapping_neg());
            continue;
        }
        let first = differences.len() - next().map_or(0, short) as usize;
        (first..first + number as usize).for_each(|index| differences.push(differences[index]));
    }
    let (mut table, mut number) = (alloc::vec![0; differences.len() * size], 0_u32);
    for (column, differences) in
        differences.chunks((differences.len() / columns).max(1)).enumerate()
    {
        for (record, &difference) in table.chunks_exact_mut(size * columns).zip(differences) {
            number = number.wrapping_add(difference);
            record[column * size..][..size]
                .iter_mut()
                .zip(number.to_le_bytes())
                .for_each(|(slot, byte)| *slot = byte);
        }
    }
    table
}
