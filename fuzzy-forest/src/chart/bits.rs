//! The CYK table under `Godel` and `Boolean`, with a bit for each nonterminal and span.
//!
//! The degree is at least `w` if the rules of at least that weight derive the input, so a binary
//! search among the weights needs only ordinary recognition.

use alloc::vec::Vec;

use fuzzy_ir::{ChomskyForm, NonterminalId, Query};
use fuzzy_runtime::{ErrorKind, IdVec, Meter, Penalty};

/// A part of a bit vector. Each start and nonterminal has one such vector, whose bit `j` says that
/// the nonterminal derives the symbols from that start through symbol `j`.
type Block = [u64; 4];
const BLOCK_BITS: usize = 256;

/// How many unions of blocks, or tests of bits, count as one step.
const PER_STEP: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct BitTable {
    /// The distinct levels of the rules, in ascending order.
    levels: Vec<u64>,
    /// The bit vectors, ordered by start from the last to the first, and then by nonterminal.
    rows: Vec<Block>,
}

impl BitTable {
    pub fn new(form: &ChomskyForm) -> Self {
        let mut levels: Vec<_> = form.penalties().map(|penalty| penalty.level).collect();
        fuzzy_ir::sort(&mut levels);
        levels.dedup();
        Self { levels, rows: Vec::new() }
    }

    /// Roughly the most steps and bytes that an input of this length can take.
    pub fn estimate(&self, form: &ChomskyForm, length: f64) -> (f64, f64) {
        let passes = f64::from(usize::BITS - self.levels.len().leading_zeros());
        let (nonterminals, blocks) = (form.nonterminals as f64, length / BLOCK_BITS as f64 + 1.0);
        let span = nonterminals + form.branches.len() as f64 * (blocks / 3.0 + 1.0);
        let row = length / 2.0 * span / PER_STEP as f64 + form.leaves.len() as f64;
        (passes * length * row, length * nonterminals * blocks * size_of::<Block>() as f64)
    }

    /// The lowest level within the bound at which `symbols` are derived.
    #[expect(clippy::cast_possible_truncation, reason = "an estimate may round and saturate")]
    pub fn best(
        &mut self,
        form: &ChomskyForm,
        symbols: &[u32],
        query: &mut Query<'_>,
    ) -> Result<Option<Penalty>, ErrorKind> {
        query.meter.hold(self.estimate(form, symbols.len() as f64).1 as usize)?;
        let mut untried = 0..self.levels.partition_point(|&level| level <= query.bound.level);
        let mut best = None;
        while !untried.is_empty() {
            let middle = untried.start.midpoint(untried.end);
            let level = self.levels[middle];
            if self.derives(form, symbols, level, &mut query.meter)? {
                (untried.end, best) = (middle, Some(Penalty { level, sum: 0 }));
            } else {
                untried.start = middle + 1;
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
        // For each `B`, this has the offsets within a row of `A` and `C` of each rule `A → B C`.
        let mut by_left = IdVec::<NonterminalId, _>::filled(form.nonterminals, Vec::new());
        for rule in form.branches.iter().filter(|rule| rule.penalty.level <= level) {
            let offsets = (rule.head.index() * blocks, rule.right.index() * blocks);
            by_left[rule.left].push(offsets);
        }
        self.rows.clear();
        for (start, &symbol) in symbols.iter().enumerate().rev() {
            // Rows are added one by one, so that no memory is touched before the meter allows it.
            let done = self.rows.len();
            self.rows.resize(done + stride, Block::default());
            let (later, row) = self.rows.split_at_mut(done);
            for (_, leaf) in form.reading(symbol).filter(|(_, leaf)| leaf.penalty.level <= level) {
                let (block, word, bit) = locate(start);
                row[leaf.head.index() * blocks + block][word] |= bit;
            }
            let mut work = stride + (symbols.len() - start) * form.nonterminals;
            for (last, rest) in (start..).zip(later.chunks_exact(stride).rev()) {
                let (block, word, bit) = locate(last);
                for (left, rules) in by_left.iter().enumerate() {
                    if row[left * blocks + block][word] & bit == 0 {
                        continue;
                    }
                    for &(head, right) in rules {
                        union_with(&mut row[head + block..head + blocks], &rest[right + block..]);
                    }
                    work += rules.len() * (blocks - block + 1);
                }
            }
            meter.spend((work / PER_STEP + form.leaves.len() + 1) as u64)?;
        }
        let (block, word, bit) = locate(symbols.len() - 1);
        Ok(self.rows[self.rows.len() - stride + block][word] & bit != 0)
    }
}

/// The block, the word and the mask of the bit with this index.
#[inline]
fn locate(index: usize) -> (usize, usize, u64) {
    (index / BLOCK_BITS, index % BLOCK_BITS / 64, 1 << (index % 64))
}

#[inline]
fn union_with(row: &mut [Block], other: &[Block]) {
    for (block, other) in row.iter_mut().zip(other) {
        *block = core::array::from_fn(|word| block[word] | other[word]);
    }
}
