//! The moves of each node, which are worked out when a search first needs them, as in a lazy DFA.
//!
//! A *cell* holds those moves of a node that can get past one symbol for less than a quantum, so
//! that a candidate which cannot afford a mistake never looks at one.
//!
//! The cache changes neither what a search finds nor the steps that it counts.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_runtime::{Cost, IdVec, Scan, Symbols, id, narrow};

use super::closure::{Closures, Move};
use crate::hash_index::{HashIndex, mix};
use crate::network::{Interval, IntervalId, Network, NodeId};

id! {
    /// A cell of a [`MoveCache`].
    pub(super) struct CellId;
}

const NO_CELL: CellId = CellId(u32::MAX);
/// The cells of so many intervals, which cover ASCII, are found in a table, and the others by hash.
const ROW: usize = 128;
/// The memory at which the cache is cleared.
const MOST_BYTES: usize = 64 << 20;
/// Runs include the symbols beyond ASCII only if those have at most this many intervals.
const MOST_WIDE: usize = 8;

/// The moves of one node on one interval.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    key: u64,
    /// The moves that need less than a quantum, by rising penalty.
    pub likely: Range<u32>,
    /// How many of those, which come first, are free and read the symbol.
    pub free_reads: u32,
    /// The node's closure without its free reads, by rising penalty.
    pub others: Range<u32>,
    /// The least that any move but the likely ones needs.
    pub unlikely_cost: Cost,
    /// The least that any move needs which is not free.
    pub mistake_cost: Cost,
    /// The least that any move but the free reads needs.
    pub others_cost: Cost,
    /// If the first move is free and the only free one, the least that any other needs; else 0.
    pub rival_cost: Cost,
    /// Whether the first move is free, reads the symbol and stays at the node.
    pub loops: bool,
    /// An index into the runs, once the first move has been seen to loop.
    run: Option<u32>,
}

/// The bytes on which a node loops by one and the same free move.
#[derive(Clone)]
pub(super) struct Run {
    bytes: Scan,
    /// The offsets of the latest run that was scanned in the current input.
    latest: Range<usize>,
    /// The least [`Cell::rival_cost`] on any of them.
    pub rival_cost: Cost,
}

impl Run {
    /// The offset at which the run from `offset` ends, or the first symbol at or after `until`
    /// starts.
    #[inline(always)]
    pub fn end(&self, symbols: Symbols<'_>, offset: usize, until: usize) -> usize {
        if offset >= until {
            return offset;
        }
        match self.bytes.skip_by_table(&symbols.bytes[..until], offset) {
            end if end < until => end,
            _ => symbols.at(symbols.before(until)).1,
        }
    }

    /// As [`end`](Self::end), but it never scans one run twice for two candidates.
    #[inline]
    pub fn shared_end(&mut self, symbols: Symbols<'_>, offset: usize, until: usize) -> usize {
        if !self.latest.contains(&offset) || self.latest.end > until {
            self.latest = offset..offset;
        }
        self.latest.end = self.end(symbols, self.latest.end, until);
        self.latest.end
    }
}

/// The moves that searches on one network have needed so far.
#[derive(Default)]
pub(super) struct MoveCache {
    pub moves: Vec<Move>,
    pub cells: IdVec<CellId, Cell>,
    pub maker: Closures,
    /// Where the row of each node starts in `rows`. The nodes that have none share the first.
    row_of: IdVec<NodeId, u32>,
    /// The id of each cell, or one that no cell has.
    rows: Vec<CellId>,
    cell_index: HashIndex,
    closures: Vec<(u64, Range<u32>)>,
    closure_index: HashIndex,
    runs: Vec<Run>,
}

#[inline(always)]
fn key(node: NodeId, other: u32) -> u64 {
    u64::from(node.0) << 32 | u64::from(other)
}

impl MoveCache {
    pub fn new(network: &Network) -> Self {
        Self::empty(Closures::new(network), network.graph.owners.len())
    }

    /// A cache whose moves spell every repaired text, and not only the cheapest.
    pub fn exhaustive(network: &Network) -> Self {
        Self::empty(Closures::exhaustive(network), network.graph.owners.len())
    }

    fn empty(maker: Closures, nodes: usize) -> Self {
        let (row_of, rows) = (IdVec::filled(nodes, 0), alloc::vec![NO_CELL; ROW]);
        Self { maker, row_of, rows, ..Self::default() }
    }

    /// Forgets what it knows of the latest input.
    pub fn start_input(&mut self) {
        self.runs.iter_mut().for_each(|run| run.latest = 0..0);
    }

    /// Forgets all moves if they take too much memory. The lists of events stay.
    pub fn trim(&mut self) {
        let bytes = size_of_val(&*self.moves)
            + size_of_val(&*self.cells)
            + size_of_val(&*self.runs)
            + size_of_val(&*self.rows);
        if bytes > MOST_BYTES {
            *self = Self::empty(core::mem::take(&mut self.maker), self.row_of.len());
        }
    }

    #[inline(always)]
    pub fn cell(&mut self, network: &Network, node: NodeId, interval: IntervalId) -> CellId {
        let known = match interval.index() {
            column @ ..ROW => self.rows[self.row_of[node] as usize + column],
            _ => {
                let key = key(node, interval.0);
                let is_it = |known| self.cells[CellId(known)].key == key;
                self.cell_index.find(mix(0, key), is_it).map_or(NO_CELL, CellId)
            }
        };
        if known == NO_CELL { self.add_cell(network, node, interval) } else { known }
    }

    #[cold]
    fn add_cell(&mut self, network: &Network, node: NodeId, id: IntervalId) -> CellId {
        let interval = network.alphabet.intervals[id];
        let all = self.closure(network, node, interval);
        let first = narrow(self.moves.len());
        let (mut unlikely_cost, mut mild_cost, mut free) = (Cost::MAX, Cost::MAX, 0);
        for index in all.clone() {
            let step = self.moves[index as usize];
            match step.least_cost(network, interval) {
                None => continue,
                Some(0) if step.is_plain() => free += 1,
                Some(cost) if cost < network.quantum => mild_cost = mild_cost.min(cost),
                Some(cost) => {
                    unlikely_cost = unlikely_cost.min(cost);
                    continue;
                }
            }
            self.moves.push(step);
        }
        let mistake_cost = mild_cost.min(unlikely_cost);
        let rival_cost = if free == 1 { mistake_cost } else { 0 };
        let (key, likely) = (key(node, id.0), first..narrow(self.moves.len()));
        let count_free_reads = |range: &Range<u32>| {
            narrow(
                self.moves[range.start as usize..range.end as usize]
                    .partition_point(Move::is_free_read),
            )
        };
        let (free_reads, others) =
            (count_free_reads(&likely), all.start + count_free_reads(&all)..all.end);
        let others_cost = if free == free_reads { mistake_cost } else { 0 };
        let loops = free_reads > 0 && self.moves[first as usize].target == node;
        let cell = Cell {
            key,
            likely,
            free_reads,
            others,
            unlikely_cost,
            mistake_cost,
            others_cost,
            rival_cost,
            loops,
            run: None,
        };
        let cell = self.cells.push(cell);
        if id.index() >= ROW {
            self.cell_index.find_or(mix(0, key), cell.0, |_| false);
            return cell;
        }
        if self.row_of[node] == 0 {
            self.row_of[node] = narrow(self.rows.len());
            self.rows.resize(self.rows.len() + network.alphabet.intervals.len().min(ROW), NO_CELL);
        }
        self.rows[self.row_of[node] as usize + id.index()] = cell;
        cell
    }

    /// The moves of `cell`, which is one for `interval`, that need nothing.
    pub fn free_moves(
        &self,
        network: &Network,
        cell: CellId,
        interval: IntervalId,
    ) -> impl Iterator<Item = Move> {
        let (Range { start, end }, interval) =
            (self.cells[cell].likely.clone(), network.alphabet.intervals[interval]);
        let likely = self.moves[start as usize..end as usize].iter().copied();
        likely.take_while(move |step| step.least_cost(network, interval) == Some(0))
    }

    /// Where the moves of `node` lie, as far as the guards allow them before `interval`.
    fn closure(&mut self, network: &Network, node: NodeId, interval: Interval) -> Range<u32> {
        let (key, new) = (key(node, interval.kind), narrow(self.closures.len()));
        let is_it = |known: u32| self.closures[known as usize].0 == key;
        let found = self.closure_index.find_or(mix(0, key), new, is_it);
        if found == new {
            let first = self.moves.len();
            self.maker.add_moves(network, node, interval, &mut self.moves);
            fuzzy_ir::sort_by_key(&mut self.moves[first..], |step| {
                (step.penalty, !step.is_free_read())
            });
            self.closures.push((key, narrow(first)..narrow(self.moves.len())));
        }
        self.closures[found as usize].1.clone()
    }

    /// The run of `node`, whose only free move in `cell` reads a symbol and stays there.
    #[inline(always)]
    pub fn run(&mut self, network: &Network, node: NodeId, cell: CellId) -> &mut Run {
        let index = match self.cells[cell].run {
            Some(index) => index,
            None => self.add_run(network, node, cell),
        };
        &mut self.runs[index as usize]
    }

    #[cold]
    fn add_run(&mut self, network: &Network, node: NodeId, cell: CellId) -> u32 {
        let (alphabet, index) = (&network.alphabet, narrow(self.runs.len()));
        let events = self.moves[self.cells[cell].likely.start as usize].events;
        let mut rival_cost = Cost::MAX;
        let mut loops = |interval| {
            let id = self.cell(network, node, interval);
            let cell = &mut self.cells[id];
            let loops = cell.loops
                && cell.rival_cost > 0
                && self.moves[cell.likely.start as usize].events == events;
            if loops {
                (cell.run, rival_cost) = (Some(index), rival_cost.min(cell.rival_cost));
            }
            loops
        };
        // The bytes of longer characters belong to the run only if all of those characters do.
        let surrogates = 0xd800..0xe000;
        let wide = alphabet.narrow[128].0..narrow(alphabet.intervals.len() - 1);
        let all_wide = !alphabet.is_bytes
            && wide.len() <= MOST_WIDE
            && wide.map(IntervalId).all(|id| {
                let next = alphabet.intervals[IntervalId(id.0 + 1)].first;
                surrogates == (alphabet.intervals[id].first..next) || loops(id)
            });
        let mut ranges = Vec::new();
        for (byte, &interval) in (0..=u8::MAX).zip(&alphabet.narrow) {
            let is_symbol = byte < 128 || alphabet.is_bytes;
            if is_symbol && loops(interval) || !is_symbol && all_wide {
                ranges.push((byte, byte));
            }
        }
        let bytes = Scan::new(&ranges);
        self.runs.push(Run { bytes, latest: 0..0, rival_cost });
        self.cells[cell].run = Some(index);
        index
    }
}
