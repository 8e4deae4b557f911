//! The CYK table under `Product` and `Lukasiewicz`, with the least sum of costs for each
//! nonterminal and span. This is the Viterbi form of the algorithm.
//!
//! The table holds floats, and a backtrace of the best derivation then adds its exact penalties.
//! Under `Lukasiewicz` the floats are whole numbers and nothing is rounded. Under `Product` they
//! are logarithms, which cannot underflow; rounding can only confuse two derivations whose
//! logarithms agree in all but the last few of their 16 digits.
//!
//! The table is filled in strips, each of which has the spans that end within one [`Tile`]. Only
//! the current strip is stored densely, so that it stays in the cache. The spans that were derived
//! are also kept in sparse lists, and serve as left halves in later strips.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_ir::{Branch, ChomskyForm, NonterminalId, Query};
use fuzzy_runtime::{COUNT_BITS, Cost, ErrorKind, IdVec, Meter, Penalty};

use super::kernel::{self, Kernel, Term, Tile, WIDTH};

/// Looking at so many cells counts as one step.
const CELLS_PER_STEP: usize = 4;

/// A right-hand side, with all the rules that have it. They share the work on it.
#[derive(Clone, Debug)]
struct Body {
    left: NonterminalId,
    right: NonterminalId,
    /// The head and the cost of each rule.
    heads: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(super) struct SumTable {
    kernel: Kernel,
    /// The cost that counts as the float 1.
    unit: u128,
    leaf_costs: Vec<f64>,
    /// These are sorted by their right halves, so that a tile is used again while it is cached.
    bodies: Vec<Body>,
    by_left: IdVec<NonterminalId, Vec<Body>>,
    by_head: IdVec<NonterminalId, Vec<(Branch, f64)>>,
    /// For each start and then each nonterminal, this has the ends of the derived spans in order,
    /// with their costs.
    spans: Vec<Vec<Term>>,
    /// For each nonterminal and then each start, this has the cells of the current strip.
    strip: Vec<Tile>,
    /// The cells of the current strip that have the current start.
    row: IdVec<NonterminalId, Tile>,
}

/// One strip of one input.
struct Strip<'a> {
    symbols: &'a [u32],
    /// The last symbols of its spans.
    lasts: core::ops::Range<usize>,
    /// The highest cost worth keeping.
    limit: f64,
}

impl SumTable {
    /// The branches of `form` must be sorted by their right-hand sides.
    pub fn new(form: &ChomskyForm) -> Self {
        let unit = form.float_unit().unwrap_or(1);
        let term =
            |rule: &Branch| Term { index: rule.head.index(), cost: cost(rule.penalty, unit) };
        let mut bodies = Vec::new();
        let mut by_left = IdVec::filled(form.nonterminals, Vec::new());
        for rules in form.branches.chunk_by(|a, b| (a.left, a.right) == (b.left, b.right)) {
            let Branch { left, right, .. } = rules[0];
            let body = Body { left, right, heads: rules.iter().map(term).collect() };
            by_left[left].push(body.clone());
            bodies.push(body);
        }
        let mut by_head = IdVec::filled(form.nonterminals, Vec::new());
        for rule in &form.branches {
            by_head[rule.head].push((*rule, term(rule).cost));
        }
        Self {
            kernel: kernel::available().next().unwrap_or(kernel::portable),
            unit,
            leaf_costs: form.leaves.iter().map(|leaf| cost(leaf.penalty, unit)).collect(),
            bodies,
            by_left,
            by_head,
            spans: Vec::new(),
            strip: Vec::new(),
            row: IdVec::filled(form.nonterminals, Tile::EMPTY),
        }
    }

    /// Roughly the most steps and bytes that an input of this length can take.
    pub fn estimate(&self, form: &ChomskyForm, length: f64) -> (f64, f64) {
        let bodies = self.bodies.len() as f64;
        let (nonterminals, spans) = (form.nonterminals as f64, length * length / 2.0);
        let span = bodies * length / (3 * WIDTH) as f64
            + form.branches.len() as f64
            + nonterminals / CELLS_PER_STEP as f64;
        let bytes = length * Self::BYTES_PER_START as f64 + spans * size_of::<Term>() as f64;
        (spans * span + length * form.leaves.len() as f64, nonterminals * bytes)
    }

    /// The memory that each nonterminal needs at each start, before it derives anything.
    const BYTES_PER_START: usize = size_of::<Tile>() + size_of::<Vec<Term>>();

    /// Fills the table, and gives the penalty of the best derivation of `symbols`.
    pub fn best(
        &mut self,
        form: &ChomskyForm,
        symbols: &[u32],
        query: &mut Query<'_>,
    ) -> Result<Option<Penalty>, ErrorKind> {
        let cells = symbols.len().saturating_mul(form.nonterminals);
        let mut bytes = cells.saturating_mul(Self::BYTES_PER_START);
        query.meter.hold(bytes)?;
        query.meter.spend(cells as u64)?;
        self.spans.iter_mut().for_each(Vec::clear);
        self.spans.resize(cells, Vec::new());
        self.strip.resize(cells, Tile::EMPTY);
        // The slack allows for rounding. The caller compares the exact penalty with the bound.
        let limit = match query.bound.sum {
            Cost::MAX => f64::MAX,
            _ => cost(query.bound, self.unit) * (1.0 + 1e-9),
        };
        for first in (0..symbols.len()).step_by(WIDTH) {
            let strip = Strip { symbols, lasts: first..symbols.len().min(first + WIDTH), limit };
            for start in (0..strip.lasts.end).rev() {
                let earlier_steps = self.begin_row(form, &strip, start);
                let (steps, found) = self.finish_row(&strip, start);
                bytes += found * size_of::<Term>();
                query.meter.spend((earlier_steps + steps) as u64)?;
                query.meter.hold(bytes)?;
            }
        }
        self.backtrace(form, symbols, &mut query.meter)
    }

    /// Begins the row of `start` with its leaves, or with the splits that lie before the strip.
    /// Returns the number of steps taken.
    fn begin_row(&mut self, form: &ChomskyForm, strip: &Strip<'_>, start: usize) -> usize {
        self.row.fill(Tile::EMPTY);
        if let Some(column) = start.checked_sub(strip.lasts.start) {
            for (index, leaf) in form.reading(strip.symbols[start]) {
                let cell = &mut self.row[leaf.head].0[column];
                *cell = cell.min(self.leaf_costs[index]);
            }
            return form.leaves.len();
        }
        let mut steps = self.bodies.len() / CELLS_PER_STEP;
        let spans = &self.spans[start * form.nonterminals..];
        for body in &self.bodies {
            let lefts = &spans[body.left.index()];
            if !lefts.is_empty() {
                let rights = &self.strip[body.right.index() * strip.symbols.len()..];
                (self.kernel)(rights, lefts, &mut self.row, &body.heads);
                steps += lefts.len() + body.heads.len();
            }
        }
        steps
    }

    /// Finishes the row's cells from left to right. Each finished cell is a left half for the cells
    /// after it. Returns the numbers of steps taken and of spans found.
    fn finish_row(&mut self, strip: &Strip<'_>, start: usize) -> (usize, usize) {
        let (count, length) = (self.row.len(), strip.symbols.len());
        let (mut steps, mut found) = (count * WIDTH / CELLS_PER_STEP, 0);
        let spans = &mut self.spans[start * count..][..count];
        for last in start.max(strip.lasts.start)..strip.lasts.end {
            for ((left, bodies), spans) in self.by_left.entries().zip(&mut *spans) {
                let span = Term { index: last + 1, cost: self.row[left].0[last % WIDTH] };
                if span.cost > strip.limit {
                    continue;
                }
                spans.push(span);
                found += 1;
                for body in if span.index < strip.lasts.end { &bodies[..] } else { &[] } {
                    let rights = &self.strip[body.right.index() * length..];
                    (self.kernel)(rights, &[span], &mut self.row, &body.heads);
                    steps += body.heads.len();
                }
            }
        }
        for (nonterminal, tile) in self.row.iter().enumerate() {
            self.strip[nonterminal * length + start] = *tile;
        }
        (steps, found)
    }

    fn spans(&self, nonterminal: NonterminalId, start: usize) -> &[Term] {
        &self.spans[start * self.row.len() + nonterminal.index()]
    }

    fn cell(&self, nonterminal: NonterminalId, start: usize, end: usize) -> Option<f64> {
        let spans = self.spans(nonterminal, start);
        spans.binary_search_by_key(&end, |span| span.index).ok().map(|at| spans[at].cost)
    }

    /// The exact penalty of the best derivation in the filled table.
    fn backtrace(
        &self,
        form: &ChomskyForm,
        symbols: &[u32],
        meter: &mut Meter,
    ) -> Result<Option<Penalty>, ErrorKind> {
        let mut total = Penalty::NONE;
        let mut stack = vec![(NonterminalId::START, 0, symbols.len())];
        while let Some((head, start, end)) = stack.pop() {
            let Some(cost) = self.cell(head, start, end) else { return Ok(None) };
            let penalty = if cost == 0.0 {
                Some(Penalty::NONE)
            } else if end == start + 1 {
                let leaves = form.reading(symbols[start]).filter(|(_, leaf)| leaf.head == head);
                leaves.map(|(_, leaf)| leaf.penalty).min()
            } else {
                self.split(head, start..end, cost, meter)?.map(|(rule, middle)| {
                    stack.extend([(rule.left, start, middle), (rule.right, middle, end)]);
                    rule.penalty
                })
            };
            total = total.and(penalty.expect("a cell holds the cost of one of its derivations"));
        }
        Ok(Some(total))
    }

    /// The rule and the split that gave a cell its `cost`, found by repeating the kernel's
    /// additions, which give the very same float.
    fn split(
        &self,
        head: NonterminalId,
        span: core::ops::Range<usize>,
        cost: f64,
        meter: &mut Meter,
    ) -> Result<Option<(Branch, usize)>, ErrorKind> {
        for &(rule, own) in &self.by_head[head] {
            let lefts = self.spans(rule.left, span.start).iter();
            for left in lefts.take_while(|left| left.index < span.end) {
                meter.spend(1)?;
                let sum = |right| left.cost + right + own;
                if sum(0.0) <= cost
                    && self.cell(rule.right, left.index, span.end).map(sum) == Some(cost)
                {
                    return Ok(Some((rule, left.index)));
                }
            }
        }
        Ok(None)
    }
}

/// The sum of `penalty` as a float, without its count of mistakes.
fn cost(penalty: Penalty, unit: u128) -> f64 {
    ((penalty.sum >> COUNT_BITS) / unit) as f64
}
