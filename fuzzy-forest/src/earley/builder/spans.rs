//! An index that finds the nodes of a forest by their spans, and the intersection of its lists.
//!
//! It is laid out in compressed sparse rows, on two levels: by one end of the span, and then by a
//! state or a rule. That leads to a sorted list of the other ends.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use fuzzy_runtime::{AsIndex, narrow};

use crate::forest::NodeId;
use crate::ids::ColumnId;

/// Finds consecutive nodes, each of which has one end, a key of type `K`, and another end.
#[derive(Debug)]
pub(super) struct SpanIndex<K> {
    first_node: NodeId,
    /// Where the keys of each column begin, and where the last column's end.
    column_starts: Vec<u32>,
    keys: Vec<K>,
    /// Where the other ends of each key begin, and where the last key's end.
    key_starts: Vec<u32>,
    other_ends: Vec<ColumnId>,
}

/// The consecutive nodes that share one end and a key.
#[derive(Clone, Copy)]
pub(super) struct SpanList<'a> {
    first_node: usize,
    /// The other end of each node, in ascending order.
    other_ends: &'a [ColumnId],
}

impl<K: Copy + Ord> SpanIndex<K> {
    /// Indexes the nodes from `first_node` on. Their `spans` must be sorted and distinct, and lie
    /// within so many `columns`.
    pub fn new(
        first_node: NodeId,
        columns: usize,
        spans: impl Iterator<Item = (ColumnId, K, ColumnId)>,
    ) -> Self {
        let (mut column_starts, mut keys) = (Vec::new(), Vec::new());
        let (mut key_starts, mut other_ends) = (Vec::new(), Vec::new());
        let mut last = None;
        for (column, key, other_end) in spans {
            if last.replace((column, key)) != Some((column, key)) {
                column_starts.resize(column.index() + 1, narrow(keys.len()));
                keys.push(key);
                key_starts.push(narrow(other_ends.len()));
            }
            other_ends.push(other_end);
        }
        column_starts.resize(columns + 1, narrow(keys.len()));
        key_starts.push(narrow(other_ends.len()));
        Self { first_node, column_starts, keys, key_starts, other_ends }
    }

    /// The nodes that have this end and this key.
    #[inline]
    pub fn list(&self, column: ColumnId, key: K) -> SpanList<'_> {
        let keys = row(&self.column_starts, column.index());
        let nodes = match self.keys[keys.clone()].binary_search(&key) {
            Ok(at) => row(&self.key_starts, keys.start + at),
            Err(_) => 0..0,
        };
        let first_node = self.first_node.index() + nodes.start;
        SpanList { first_node, other_ends: &self.other_ends[nodes] }
    }
}

#[inline]
fn row(starts: &[u32], at: usize) -> Range<usize> {
    starts[at].index()..starts[at + 1].index()
}

impl SpanList<'_> {
    #[inline]
    fn node(self, at: usize) -> NodeId {
        NodeId::new(self.first_node + at)
    }

    /// The node that has this other end.
    #[inline]
    pub fn find(self, other_end: ColumnId) -> Option<NodeId> {
        self.other_ends.binary_search(&other_end).ok().map(|at| self.node(at))
    }

    /// Visits each longest stretch over which both lists have the same other ends. `visit` gets the
    /// first node of the stretch in each list, and its length.
    #[inline]
    pub fn intersect(self, other: Self, mut visit: impl FnMut(NodeId, NodeId, u32)) {
        let (a, b) = (self.other_ends, other.other_ends);
        let (mut x, mut y) = (0, 0);
        while x < a.len() && y < b.len() {
            match a[x].cmp(&b[y]) {
                Ordering::Less => x += a[x..].partition_point(|&end| end < b[y]),
                Ordering::Greater => y += b[y..].partition_point(|&end| end < a[x]),
                Ordering::Equal => {
                    // If neither list skips a column, they agree without being compared.
                    let mut length = (a.len() - x).min(b.len() - y);
                    let last = a[x].index() + length - 1;
                    if a[x + length - 1].index() != last || b[y + length - 1].index() != last {
                        length = a[x..].iter().zip(&b[y..]).take_while(|(a, b)| a == b).count();
                    }
                    visit(self.node(x), other.node(y), narrow(length));
                    (x, y) = (x + length, y + length);
                }
            }
        }
    }
}
