//! Sorted lists of positions under pairs of keys, and their intersection.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

/// Numbers triples of a column, a key and a position in their sorted order.
#[derive(Debug, Default)]
pub(super) struct Index {
    /// Where each column's keys begin.
    columns: Vec<u32>,
    keys: Vec<u32>,
    /// Where each key's positions begin.
    starts: Vec<u32>,
    pub positions: Vec<u32>,
}

impl Index {
    /// `triples` are sorted and distinct, and their columns are below `columns`.
    pub fn new(columns: usize, triples: impl Iterator<Item = [u32; 3]>) -> Self {
        let (mut index, mut last) = (Self::default(), None);
        for [column, key, position] in triples {
            if last.replace((column, key)) != Some((column, key)) {
                index.columns.resize(column as usize + 1, index.keys.len() as u32);
                index.keys.push(key);
                index.starts.push(index.positions.len() as u32);
            }
            index.positions.push(position);
        }
        index.columns.resize(columns + 1, index.keys.len() as u32);
        index.starts.push(index.positions.len() as u32);
        index
    }

    /// The numbers of the triples that begin with `column` and `key`.
    #[inline]
    pub fn list(&self, column: u32, key: u32) -> Range<usize> {
        let [first, end] = [0, 1].map(|next| self.columns[column as usize + next] as usize);
        match self.keys[first..end].binary_search(&key) {
            Ok(at) => self.starts[first + at] as usize..self.starts[first + at + 1] as usize,
            Err(_) => 0..0,
        }
    }

    /// The number of the triple in `list` that has `position`.
    #[inline]
    pub fn find(&self, list: Range<usize>, position: u32) -> Option<u32> {
        let found = self.positions[list.clone()].binary_search(&position);
        found.ok().map(|at| (list.start + at) as u32)
    }
}

/// Visits each longest stretch that two ascending lists share: its place in each, and its length.
#[inline]
pub(super) fn shared(a: &[u32], b: &[u32], mut visit: impl FnMut(usize, usize, usize)) {
    let (mut x, mut y) = (0, 0);
    while x < a.len() && y < b.len() {
        match a[x].cmp(&b[y]) {
            Ordering::Less => x += a[x..].partition_point(|&other| other < b[y]),
            Ordering::Greater => y += b[y..].partition_point(|&other| other < a[x]),
            Ordering::Equal => {
                let mut length = (a.len() - x).min(b.len() - y);
                let gapless = a[x] + length as u32 - 1;
                if a[x + length - 1] != gapless || b[y + length - 1] != gapless {
                    length = a[x..].iter().zip(&b[y..]).take_while(|(a, b)| a == b).count();
                }
                visit(x, y, length);
                (x, y) = (x + length, y + length);
            }
        }
    }
}
