//! The transition table of a lone candidate, which is filled as the input needs it.
//!
//! An entry sums up a [cell](super::moves::Cell) in 16 bytes: its one free move, and the least cost
//! of its *rivals*, the moves that make a mistake. A cell with several free moves gets a
//! [prediction](super::prediction). As with the cells, what is cached changes no result.

use alloc::vec::Vec;

use fuzzy_runtime::{IdVec, id, narrow};

use super::closure::{Action, Move};
use super::events::ListId;
use super::moves::{MoveCache, Run};
use super::prediction::{CostRank, CostRanks, Predictor, Turn, Verdict};
use crate::network::{IntervalId, Network, NodeId};

id! {
    /// Where the row of a node starts in the table.
    pub(super) struct Row;
}

/// The most intervals that have a column. They cover ASCII.
const MOST_COLUMNS: usize = 128;
/// The memory at which the table is cleared.
const MOST_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Read,
    /// Reads and stays at the node. [`Transition::other`] is an index into the runs.
    Loop,
    Skip,
    /// [`Transition::other`] is the row at which the call resumes.
    Call,
    Return,
    /// [`Transition::other`] is the state of the predictor after the symbol.
    Predict,
    /// The candidate has no free move, or several that look-ahead does not tell apart.
    Stop,
    /// The entry has not been filled yet.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub kind: Kind,
    /// The least cost of a rival.
    pub rival: CostRank,
    pub next: Row,
    pub other: u32,
    pub events: ListId,
}

impl Transition {
    const fn of(kind: Kind) -> Self {
        Self { kind, rival: CostRank::FREE, next: Row(0), other: 0, events: ListId::EMPTY }
    }
}

#[derive(Default)]
pub(super) struct Transitions {
    /// Each row has an entry for each column, after one whose `other` is its node.
    table: Vec<Transition>,
    columns: usize,
    row_of: IdVec<NodeId, Option<Row>>,
    pub ranks: CostRanks,
    /// The runs of the loops, each with the least cost of a rival anywhere in it.
    pub runs: Vec<(Run, CostRank)>,
    /// The moves that predictions choose from.
    pub ways: Vec<Transition>,
    pub predictor: Predictor,
}

impl Transitions {
    pub fn new(network: &Network) -> Self {
        let columns = network.alphabet.intervals.len().min(MOST_COLUMNS);
        Self {
            columns,
            row_of: IdVec::filled(network.graph.owners.len(), None),
            ranks: CostRanks::new(network),
            predictor: Predictor::new(columns),
            ..Self::default()
        }
    }

    /// Forgets all entries if they take too much memory.
    pub fn trim(&mut self, network: &Network) {
        let bytes = size_of_val(&*self.table) + size_of_val(&*self.ways) + size_of_val(&*self.runs);
        if bytes + self.predictor.bytes() > MOST_BYTES {
            *self = Self::new(network);
        }
    }

    #[inline]
    pub fn row(&mut self, node: NodeId) -> Row {
        self.row_of[node].unwrap_or_else(|| self.add_row(node))
    }

    #[cold]
    fn add_row(&mut self, node: NodeId) -> Row {
        self.table.push(Transition { other: node.0, ..Transition::of(Kind::Stop) });
        let row = Row::new(self.table.len());
        self.table.resize(row.index() + self.columns, Transition::of(Kind::Unknown));
        *self.row_of[node].insert(row)
    }

    #[inline]
    pub fn node(&self, row: Row) -> NodeId {
        NodeId(self.table[row.index() - 1].other)
    }

    /// The entry for `interval`. If it is unknown, [`fill`](Self::fill) gives it.
    #[inline(always)]
    pub fn get(&self, row: Row, interval: IntervalId) -> Transition {
        match interval.index() {
            column @ ..MOST_COLUMNS => self.table[row.index() + column],
            _ => Transition::of(Kind::Unknown),
        }
    }

    #[inline(never)]
    pub fn fill(
        &mut self,
        network: &Network,
        cache: &mut MoveCache,
        row: Row,
        interval: IntervalId,
    ) -> Transition {
        let (node, has_column) = (self.node(row), interval.index() < MOST_COLUMNS);
        let id = cache.cell(network, node, interval);
        let (rival, loops) = (self.ranks.of(cache.cells[id].mistake_cost), cache.cells[id].loops);
        let mut free = cache.free_moves(network, id, interval);
        let first_two = (free.next(), free.next());
        drop(free);
        let found = match first_two {
            (Some(only), None) if loops && has_column => {
                let run = cache.run(network, node, id).clone();
                let (other, rank) = (narrow(self.runs.len()), self.ranks.of(run.rival_cost));
                self.runs.push((run, rank));
                Transition { kind: Kind::Loop, rival, other, ..self.of_move(network, only) }
            }
            (Some(only), None) => Transition { rival, ..self.of_move(network, only) },
            (Some(_), Some(_)) if has_column => {
                let free = Vec::from_iter(cache.free_moves(network, id, interval));
                let found = self.of_conflict(network, cache, &free, interval);
                Transition { rival: rival.min(found.rival), ..found }
            }
            _ => Transition::of(Kind::Stop),
        };
        if has_column {
            self.table[row.index() + interval.index()] = found;
        }
        found
    }

    /// The entry for several `free` moves.
    fn of_conflict(
        &mut self,
        network: &Network,
        cache: &mut MoveCache,
        free: &[Move],
        interval: IntervalId,
    ) -> Transition {
        let first = narrow(self.ways.len());
        let Turn { verdict, rival } =
            self.predictor.start((network, cache), &self.ranks, first, free, interval);
        match verdict {
            Verdict::Way(way) => {
                Transition { rival, ..self.of_move(network, free[(way - first) as usize]) }
            }
            Verdict::ReadOn(other) => {
                for &step in free {
                    let way = self.of_move(network, step);
                    self.ways.push(way);
                }
                Transition { rival, other, ..Transition::of(Kind::Predict) }
            }
            Verdict::Open => Transition::of(Kind::Stop),
        }
    }

    #[inline(never)]
    fn of_move(&mut self, network: &Network, step: Move) -> Transition {
        let target = self.row(step.target);
        let (kind, next) = match step.action {
            Action::Read(_) => (Kind::Read, target),
            Action::Skip => (Kind::Skip, target),
            Action::Call(callee) => (Kind::Call, self.row(network.graph.procedures[callee].start)),
            Action::Return => (Kind::Return, target),
        };
        Transition { kind, rival: CostRank::NEVER, next, other: target.0, events: step.events }
    }
}
