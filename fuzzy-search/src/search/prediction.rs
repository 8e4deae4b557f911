//! Chooses among the free moves of a lone candidate by reading ahead, with a lazy DFA.
//!
//! This is SLL prediction, from Parr, Harwell and Fisher, *Adaptive LL(\*) parsing*. A state is the
//! set of configurations to which the moves, its *ways*, can get without a mistake. It knows only the latest
//! few calls, and lets any other return go to every caller. So a way that it drops cannot go on
//! without a mistake, and the automaton notes the least that such a mistake costs.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_runtime::{Cost, IdVec, Symbols, narrow};

use super::closure::{Action, Move};
use super::moves::MoveCache;
use crate::hash_index::{HashIndex, mix};
use crate::network::{EdgeKind, IntervalId, Network, NodeId, ProcedureId};

/// The most bytes that are read ahead.
const LONGEST: usize = 256;
/// The most configurations that are visited for one symbol.
const MOST_CONFIGURATIONS: usize = 128;
/// Stands for a call that is not known.
const UNKNOWN: NodeId = NodeId(u32::MAX);

/// A cost, as its position among those that a move can need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CostRank(u16);

impl CostRank {
    pub const FREE: Self = Self(0);
    /// The rank of what is impossible.
    pub const NEVER: Self = Self(u16::MAX);
}

/// The costs that a move can need, from 0 up.
#[derive(Default)]
pub(super) struct CostRanks(Vec<Cost>);

impl CostRanks {
    pub fn new(network: &Network) -> Self {
        let sums = network.penalties.iter().map(|penalty| penalty.sum);
        let mut costs =
            Vec::from_iter(sums.flat_map(|sum| [sum, sum.saturating_add(network.quantum)]));
        fuzzy_ir::sort(&mut costs);
        costs.dedup();
        costs.retain(|&cost| cost < Cost::MAX);
        costs.truncate(usize::from(u16::MAX));
        Self(costs)
    }

    /// The highest rank whose cost is at most `cost`.
    pub fn of(&self, cost: Cost) -> CostRank {
        let below = || u16::try_from(self.0.partition_point(|&known| known <= cost) - 1);
        if cost == Cost::MAX { CostRank::NEVER } else { CostRank(below().unwrap_or(0)) }
    }

    pub fn cost(&self, rank: CostRank) -> Cost {
        self.0.get(usize::from(rank.0)).copied().unwrap_or(Cost::MAX)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// Only the way with this number is left.
    Way(u32),
    /// The state whose row starts here decides, by the next symbol.
    ReadOn(u32),
    /// Look-ahead does not decide.
    Open,
}

/// What a state makes of a symbol.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub verdict: Verdict,
    /// The least cost of a mistake there.
    pub rival: CostRank,
}

const OPEN: Turn = Turn { verdict: Verdict::Open, rival: CostRank::FREE };

/// Where one way can be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    node: NodeId,
    /// Where its latest calls resume, the innermost first.
    resumes: [NodeId; 3],
    way: u32,
}

/// The network, and the cache of its moves.
type Moves<'a> = (&'a Network, &'a mut MoveCache);

#[derive(Default)]
pub(super) struct Predictor {
    columns: usize,
    /// A row for each state.
    turns: Vec<Option<Turn>>,
    /// Where the configurations of each state lie.
    states: Vec<Range<usize>>,
    configurations: Vec<Configuration>,
    index: HashIndex,
    /// Where the calls of each procedure resume. It is empty until it is needed.
    resumes: IdVec<ProcedureId, Vec<NodeId>>,
}

/// The configurations that one symbol leads to, while they are collected.
#[derive(Default)]
struct Frontier {
    before: Vec<Configuration>,
    after: Vec<Configuration>,
}

impl Predictor {
    pub fn new(columns: usize) -> Self {
        Self { columns, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.turns)
            + size_of_val(&*self.configurations)
            + size_of_val(&*self.states)
            + self.index.bytes()
    }

    /// What becomes of `moves` on `interval`. Their ways are numbered from `first`.
    pub fn start(
        &mut self,
        (network, cache): Moves<'_>,
        ranks: &CostRanks,
        first: u32,
        moves: &[Move],
        interval: IntervalId,
    ) -> Turn {
        if moves.len() > MOST_CONFIGURATIONS {
            return OPEN;
        }
        let mut frontier = Frontier::default();
        for (way, step) in (first..).zip(moves) {
            self.take(
                network,
                Configuration { node: UNKNOWN, resumes: [UNKNOWN; 3], way },
                step,
                &mut frontier,
            );
        }
        self.turn((network, cache), ranks, frontier, interval)
    }

    /// Reads from `offset` toward `until`, starting in `state`. Gives the way if that decides, the
    /// least cost of a mistake, and how many bytes were read.
    #[inline]
    pub fn predict(
        &mut self,
        (network, cache): Moves<'_>,
        ranks: &CostRanks,
        mut state: u32,
        symbols: Symbols<'_>,
        Range { start, end }: Range<usize>,
    ) -> (Option<u32>, CostRank, usize) {
        let (mut offset, mut least) = (start, CostRank::NEVER);
        while offset < end.min(start + LONGEST) {
            let (interval, next) = network.alphabet.at(symbols, offset);
            if interval.index() >= self.columns {
                break;
            }
            let turn = self.turns[state as usize + interval.index()];
            let turn =
                turn.unwrap_or_else(|| self.add_turn((network, cache), ranks, state, interval));
            (offset, least) = (next, least.min(turn.rival));
            match turn.verdict {
                Verdict::Way(way) => return (Some(way), least, offset - start),
                Verdict::ReadOn(next) => state = next,
                Verdict::Open => break,
            }
        }
        (None, least, offset - start)
    }

    #[cold]
    fn add_turn(
        &mut self,
        moves: Moves<'_>,
        ranks: &CostRanks,
        state: u32,
        interval: IntervalId,
    ) -> Turn {
        let before =
            self.configurations[self.states[state as usize / self.columns].clone()].to_vec();
        let turn = self.turn(moves, ranks, Frontier { before, after: Vec::new() }, interval);
        *self.turns[state as usize + interval.index()].insert(turn)
    }

    /// Gets the configurations of `frontier` past `interval`.
    fn turn(
        &mut self,
        (network, cache): Moves<'_>,
        ranks: &CostRanks,
        mut frontier: Frontier,
        interval: IntervalId,
    ) -> Turn {
        let (mut done, mut least) = (0, Cost::MAX);
        while frontier.before.len() + frontier.after.len() <= MOST_CONFIGURATIONS {
            let Some(&found) = frontier.before.get(done) else {
                return Turn { verdict: self.verdict(frontier.after), rival: ranks.of(least) };
            };
            let cell = cache.cell(network, found.node, interval);
            (done, least) = (done + 1, least.min(cache.cells[cell].mistake_cost));
            for (count, step) in cache.free_moves(network, cell, interval).enumerate() {
                if count == MOST_CONFIGURATIONS {
                    return OPEN;
                }
                self.take(network, found, &step, &mut frontier);
            }
        }
        OPEN
    }

    /// Adds the configurations to which `step` leads from `from`.
    fn take(
        &mut self,
        network: &Network,
        from: Configuration,
        step: &Move,
        frontier: &mut Frontier,
    ) {
        let ([first, second, third], graph) = (from.resumes, &network.graph);
        let reads = matches!(step.action, Action::Read(_));
        let configurations = if reads { &mut frontier.after } else { &mut frontier.before };
        let mut add = |node, resumes| {
            let found = Configuration { node, resumes, ..from };
            if configurations.len() <= MOST_CONFIGURATIONS && !configurations.contains(&found) {
                configurations.push(found);
            }
        };
        match step.action {
            Action::Read(_) | Action::Skip => add(step.target, from.resumes),
            Action::Call(callee) => {
                add(graph.procedures[callee].start, [step.target, first, second])
            }
            Action::Return if first != UNKNOWN => add(first, [second, third, UNKNOWN]),
            Action::Return => {
                if self.resumes.is_empty() {
                    self.resumes = IdVec::filled(graph.procedures.len(), Vec::new());
                    for (_, edge) in graph.all_edges() {
                        if let EdgeKind::Call(callee) = edge.kind {
                            self.resumes[callee].push(edge.target);
                        }
                    }
                }
                let resumes = &self.resumes[graph.owners[step.target]];
                resumes.iter().for_each(|&node| add(node, from.resumes));
            }
        }
    }

    fn verdict(&mut self, mut configurations: Vec<Configuration>) -> Verdict {
        fuzzy_ir::sort(&mut configurations);
        let Some(&Configuration { way, .. }) = configurations.first() else { return Verdict::Open };
        if configurations.iter().all(|found| found.way == way) {
            return Verdict::Way(way);
        }
        // Two ways that have met can never be told apart.
        if configurations
            .windows(2)
            .any(|two| (two[0].node, two[0].resumes) == (two[1].node, two[1].resumes))
        {
            return Verdict::Open;
        }
        let words = configurations.iter().flat_map(|found| {
            found.resumes.map(|node| node.0 ^ found.node.0.rotate_left(16) ^ found.way)
        });
        let (hash, new) = (words.map(u64::from).fold(0, mix), narrow(self.states.len()));
        let is_it =
            |known: u32| self.configurations[self.states[known as usize].clone()] == configurations;
        let state = self.index.find_or(hash, new, is_it);
        if state == new {
            self.states
                .push(self.configurations.len()..self.configurations.len() + configurations.len());
            self.configurations.append(&mut configurations);
            self.turns.resize(self.turns.len() + self.columns, None);
        }
        Verdict::ReadOn(state * narrow(self.columns))
    }
}
