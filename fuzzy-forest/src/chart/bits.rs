//! The chart under `Godel` and `Boolean`: a bit for each span.
//!
//! The degree is at least `w` if the rules of at least that weight derive the input, so a binary
//! search among the weights needs only ordinary recognition.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_ir::{ChomskyForm, Query};
use fuzzy_runtime::{ErrorKind, Meter, Penalty};

/// Bit `j` of a row says that the row's nonterminal derives from its start through symbol `j`.
type Block = [u64; 4];
const BLOCK_BITS: usize = 256;

/// How many blocks are joined, or bits tested, in a step.
const PER_STEP: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Bits {
    /// The levels of the rules, distinct and from the best.
    levels: Vec<u64>,
    /// By start, then by nonterminal.
    rows: Vec<Block>,
}

impl Bits {
    pub fn new(form: &ChomskyForm) -> Self {
        let mut levels: Vec<_> = form.penalties().map(|penalty| penalty.level).collect();
        levels.sort_unstable();
        levels.dedup();
        Self { levels, rows: Vec::new() }
    }

    pub fn estimate(&self, form: &ChomskyForm, length: f64) -> (f64, f64) {
        let passes = f64::from(usize::BITS - self.levels.len().leading_zeros());
        let (nonterminals, blocks) = (form.nonterminals as f64, length / BLOCK_BITS as f64 + 1.0);
        let span = nonterminals + form.branches.len() as f64 * (blocks / 3.0 + 1.0);
        let row = length / 2.0 * span / PER_STEP as f64 + form.leaves.len() as f64;
        (passes * length * row, length * nonterminals * blocks * size_of::<Block>() as f64)
    }

    pub fn best(
        &mut self,
        form: &ChomskyForm,
        symbols: &[u32],
        query: &mut Query<'_>,
    ) -> Result<Option<Penalty>, ErrorKind> {
        query.meter.hold(self.estimate(form, symbols.len() as f64).1 as usize)?;
        let mut open = 0..self.levels.partition_point(|&level| level <= query.bound.level);
        let mut best = None;
        while !open.is_empty() {
            let middle = open.start.midpoint(open.end);
            let level = self.levels[middle];
            if self.derives(form, symbols, level, &mut query.meter)? {
                (open.end, best) = (middle, Some(Penalty { level, sum: 0 }));
            } else {
                open.start = middle + 1;
            }
        }
        Ok(best)
    }

    /// Whether the rules within `level` derive `symbols`.
    fn derives(
        &mut self,
        form: &ChomskyForm,
        symbols: &[u32],
        level: u64,
        meter: &mut Meter,
    ) -> Result<bool, ErrorKind> {
        let blocks = symbols.len().div_ceil(BLOCK_BITS);
        let stride = blocks * form.nonterminals;
        let mut by_left = vec![Vec::new(); form.nonterminals];
        for rule in form.branches.iter().filter(|rule| rule.penalty.level <= level) {
            let offsets = (rule.head.index() * blocks, rule.right.index() * blocks);
            by_left[rule.left.index()].push(offsets);
        }
        self.rows.clear();
        for (start, &symbol) in symbols.iter().enumerate().rev() {
            // Rows are added from the last start, so that memory is touched only as it is paid for.
            let done = self.rows.len();
            self.rows.resize(done + stride, Block::default());
            let (later, row) = self.rows.split_at_mut(done);
            for (_, leaf) in form.reading(symbol).filter(|(_, leaf)| leaf.penalty.level <= level) {
                let (block, word, bit) = place(start);
                row[leaf.head.index() * blocks + block][word] |= bit;
            }
            let mut work = stride + (symbols.len() - start) * form.nonterminals;
            for (last, rest) in (start..).zip(later.chunks_exact(stride).rev()) {
                let (block, word, bit) = place(last);
                for (left, rules) in by_left.iter().enumerate() {
                    if row[left * blocks + block][word] & bit == 0 {
                        continue;
                    }
                    for &(head, right) in rules {
                        join(&mut row[head + block..head + blocks], &rest[right + block..]);
                    }
                    work += rules.len() * (blocks - block + 1);
                }
            }
            meter.spend((work / PER_STEP + form.leaves.len() + 1) as u64)?;
        }
        let (block, word, bit) = place(symbols.len() - 1);
        Ok(self.rows[self.rows.len() - stride + block][word] & bit != 0)
    }
}

#[inline]
fn place(index: usize) -> (usize, usize, u64) {
    (index / BLOCK_BITS, index % BLOCK_BITS / 64, 1 << (index % 64))
}

#[inline]
fn join(row: &mut [Block], other: &[Block]) {
    for (block, other) in row.iter_mut().zip(other) {
        *block = core::array::from_fn(|word| block[word] | other[word]);
    }
}
