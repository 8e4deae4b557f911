//! Expands a large table, which a binary stores packed.
//!
//! A table is read column by column, and each number is replaced by its difference from the one
//! before. Those differences are compressed as in LZ77. The packed bytes are numbers in LEB128: the
//! bytes of a number in the table, the numbers in a record, and then the items. An even item is twice
//! a difference in zigzag form. An odd one is twice a length plus one, and is followed by how far back
//! the differences lie that it repeats.

use alloc::vec::Vec;

use super::Reader;

/// The bytes of the table that was packed into `packed`.
///
/// # Panics
///
/// It may, if the compiler has not made `packed`.
pub fn unpack(packed: &[u8]) -> Vec<u8> {
    let (mut input, mut differences) = (Reader(packed.iter()), Vec::<u32>::new());
    let (size, columns): (usize, usize) = (input.number(), input.number());
    while input.0.len() > 0 {
        let item: u64 = input.number();
        let number = u32::try_from(item >> 1).unwrap_or_default();
        if item & 1 == 0 {
            differences.push(number >> 1 ^ (number & 1).wrapping_neg());
            continue;
        }
        let first = differences.len() - input.number::<usize>();
        (first..first + number as usize).for_each(|index| differences.push(differences[index]));
    }
    let (mut table, mut number) = (alloc::vec![0; differences.len() * size], 0_u32);
    let (mut at, mut column) = (0, 0);
    for difference in differences {
        number = number.wrapping_add(difference);
        table[at..at + size].copy_from_slice(&number.to_le_bytes()[..size]);
        at += size * columns;
        if at >= table.len() {
            column += 1;
            at = column * size;
        }
    }
    table
}
