//! Packs a table for [`fuzzy_ir::unpack`], whose module describes the format.

/// The shortest match that is worth a repeat.
const SHORTEST: usize = 3;
/// How many earlier places with the same hash are tried.
const TRIES: usize = 8;
/// The places within a longer match are not remembered, which keeps an unoptimized macro quick.
const REMEMBERED: usize = 16;
const HASH_BITS: u32 = 14;
const NOWHERE: usize = usize::MAX;

/// Packs `table`, whose records have so many `columns` of `size` bytes each.
pub(super) fn pack(table: &[u8], size: usize, columns: usize) -> Vec<u8> {
    let (differences, mut out) = (differences(table, size, columns), Vec::new());
    let mut write = |mut number: u64| {
        while number >= 0x80 {
            out.push(number.to_le_bytes()[0] | 0x80);
            number >>= 7;
        }
        out.push(number.to_le_bytes()[0]);
    };
    write(size as u64);
    write(columns as u64);
    let (all, count) = (&differences[..], differences.len());
    let hash = |at: usize| {
        let mix =
            |hash: u32, number: u32| (hash ^ number).wrapping_mul(0x9e37_79b1).rotate_left(15);
        (mix(mix(mix(0, all[at]), all[at + 1]), all[at + 2]) % (1 << HASH_BITS)) as usize
    };
    // Chains of the places that have one hash, from the latest.
    let (mut latest, mut earlier) = (vec![NOWHERE; 1 << HASH_BITS], vec![NOWHERE; count]);
    let (mut at, hashed) = (0, count.saturating_sub(SHORTEST - 1));
    while at < count {
        let (mut longest, mut distance) = (0, 0);
        let (mut from, mut tries) = (if at < hashed { latest[hash(at)] } else { NOWHERE }, TRIES);
        while from != NOWHERE && tries > 0 {
            let mut length = 0;
            while at + length < count && all[from + length] == all[at + length] {
                length += 1;
            }
            if length > longest {
                (longest, distance) = (length, at - from);
            }
            (from, tries) = (earlier[from], tries - 1);
        }
        if longest >= SHORTEST {
            write((longest as u64) << 1 | 1);
            write(distance as u64);
        } else {
            write(u64::from(all[at] << 1 ^ (all[at] >> 31).wrapping_neg()) << 1);
            longest = 1;
        }
        for place in at..hashed.min(at + longest.min(REMEMBERED)) {
            earlier[place] = std::mem::replace(&mut latest[hash(place)], place);
        }
        at += longest;
    }
    out
}

/// The numbers of `table` column by column, each less the one before it.
fn differences(table: &[u8], size: usize, columns: usize) -> Vec<u32> {
    let (mut differences, mut last) = (Vec::with_capacity(table.len() / size), 0_u32);
    for column in 0..columns {
        let mut at = column * size;
        while at < table.len() {
            let (mut number, mut byte) = (0, size);
            while byte > 0 {
                byte -= 1;
                number = number << 8 | table[at + byte] as u32;
            }
            differences.push(number.wrapping_sub(last));
            (last, at) = (number, at + size * columns);
        }
    }
    differences
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_table_comes_back_as_it_was() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..300 {
            let (size, columns, variety) = (rng.usize(1..=4), rng.usize(1..5), rng.u8(..));
            let byte =
                |_| if rng.u8(..) < variety { rng.u8(..) } else { rng.u8(..2).wrapping_neg() };
            let table = Vec::from_iter((0..size * columns * usize::from(variety % 60)).map(byte));
            assert_eq!(fuzzy_ir::unpack(&pack(&table, size, columns)), table);
        }
    }

    #[test]
    fn a_column_that_counts_takes_a_few_bytes() {
        let table =
            Vec::from_iter((0..10_000_u32).flat_map(|row| [row, 7]).flat_map(u32::to_le_bytes));
        assert!(pack(&table, 4, 2).len() < 30);
    }
}
