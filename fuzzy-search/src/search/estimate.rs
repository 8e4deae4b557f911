//! A lower bound on what a candidate has still to pay, as A* needs one.
//!
//! The bound forgets the stack, and lets a procedure return to any of its callers. The network is
//! then a finite automaton, and a backward pass over the input gives the least cost of each suffix
//! from each node. Those costs, counted from their least, are a *row*. Equal rows are stored once
//! and the steps between them are cached, as in a lazy DFA, so a long input takes a lookup for each
//! symbol.
//!
//! Costs are rounded down to 32 bits, which keeps the bound a bound.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use fuzzy_ir::{ClassId, components};
use fuzzy_runtime::{Cost, IdVec, Symbols, narrow};

use crate::hash_index::{HashIndex, mix};
use crate::network::{Adjacency, EdgeKind, IntervalId, Network, NodeId, PenaltyId, ProcedureId};

/// The worst mistake is rounded to this many bits.
const PRECISION: u32 = 22;
/// The highest finite value in a row.
const HIGHEST: u32 = 1 << 30;
const INFINITE: u32 = u32::MAX;
/// The memory at which the estimate is given up.
const MOST_BYTES: usize = 192 << 20;

/// An edge of the finite automaton.
#[derive(Clone, Copy)]
struct Link {
    from: NodeId,
    to: NodeId,
    penalty: PenaltyId,
    /// The class of its guard, if it has one.
    guard: Option<ClassId>,
}

/// The network without its stack.
struct Automaton {
    /// The links that read a symbol, by their class.
    reads: IdVec<ClassId, Vec<Link>>,
    /// The others. Each comes after those that leave its target, unless it closes a cycle.
    empties: Vec<Link>,
    /// Those that close a cycle.
    backward: Vec<Link>,
    /// All that read nothing, by their target.
    incoming: Adjacency<Link>,
}

impl Automaton {
    fn new(network: &Network) -> Self {
        let (graph, count) = (&network.graph, network.graph.owners.len());
        let (mut reads, mut empties) =
            (IdVec::from_iter(network.alphabet.classes.ids().map(|_| Vec::new())), Vec::new());
        for (from, edge) in graph.all_edges() {
            let link = Link { from, to: edge.target, penalty: edge.penalty, guard: None };
            match edge.kind {
                EdgeKind::Read(class, _) => reads[class].push(link),
                EdgeKind::Empty => empties.push(link),
                EdgeKind::Guard(class) => empties.push(Link { guard: Some(class), ..link }),
                EdgeKind::Call(callee) => {
                    let callee = graph.procedures[callee];
                    empties.extend([
                        Link { to: callee.start, ..link },
                        Link { from: callee.end, ..link },
                    ]);
                }
            }
        }
        let by = |node: fn(&Link) -> NodeId| {
            Adjacency::new(count, &Vec::from_iter(empties.iter().map(|link| (node(link), *link))))
        };
        let (outgoing, incoming) = (by(|link| link.from), by(|link| link.to));
        let order = components(count, graph.owners.ids(), |node| {
            outgoing.of(node).iter().map(|link| link.to)
        });
        let (mut is_done, mut backward) = (IdVec::filled(count, false), Vec::new());
        empties.clear();
        for &node in order.iter().flat_map(|component| component.iter().rev()) {
            is_done[node] = true;
            empties.extend_from_slice(outgoing.of(node));
            backward.extend(outgoing.of(node).iter().filter(|link| !is_done[link.to]));
        }
        Self { reads, empties, backward, incoming }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Absent,
    Working,
    Ready,
    GivenUp,
}

/// The bound for one input. It is worked out a little at a time, and is 0 until it is ready.
#[derive(Default)]
pub(super) struct Estimate {
    stage: Stage,
    automaton: Option<Automaton>,
    /// The bits that rounding takes off a cost.
    shift: u32,
    /// The rounded cost of each penalty.
    costs: IdVec<PenaltyId, u32>,
    /// Finite values of a row are cut off here, which makes more rows equal.
    cap: u32,
    /// The rows, one after the other, each with a value for each node.
    rows: Vec<u32>,
    row_index: HashIndex,
    /// The known steps: a row and an interval, then the row before those, and what that adds.
    steps: Vec<((u32, IntervalId), (u32, u32))>,
    step_index: HashIndex,
    /// For each offset, where its row starts and what is added to it.
    offsets: Vec<(u32, u64)>,
    /// The lowest offset that is done.
    done: usize,
    /// The steps that it has taken.
    pub work: u64,
}

/// About the steps that one new row takes.
pub(super) fn row_steps(network: &Network) -> u64 {
    (network.graph.edge_count() + network.graph.owners.len()) as u64 / 2
}

#[inline(always)]
fn add(value: u32, cost: u32) -> u32 {
    if value == INFINITE || cost == INFINITE { INFINITE } else { (value + cost).min(HIGHEST) }
}

impl Estimate {
    #[inline(never)]
    pub fn clear(&mut self) {
        (self.stage, self.work) = (Stage::Absent, 0);
        self.rows.clear();
        self.row_index.clear();
        self.steps.clear();
        self.step_index.clear();
        self.offsets.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.rows) + size_of_val(&*self.steps) + size_of_val(&*self.offsets)
    }

    pub fn is_started(&self) -> bool {
        self.stage != Stage::Absent
    }

    #[inline(always)]
    pub fn is_ready(&self) -> bool {
        self.stage == Stage::Ready
    }

    /// The least that it costs to finish from `node` at `offset`.
    #[inline(always)]
    pub fn at(&self, offset: usize, node: NodeId) -> Cost {
        if !self.is_ready() {
            return 0;
        }
        let (row, base) = self.offsets[offset];
        match self.rows[row as usize + node.index()] {
            INFINITE => Cost::MAX,
            value => Cost::from(base + u64::from(value)) << self.shift,
        }
    }

    /// The least that it costs to finish from any node at `offset`.
    #[inline(always)]
    pub fn floor(&self, offset: usize) -> Cost {
        if self.is_ready() { Cost::from(self.offsets[offset].1) << self.shift } else { 0 }
    }

    /// Starts on an input, unless it has done so. Only penalties up to `highest` may be used, and
    /// no cost above `most` matters.
    pub fn start(
        &mut self,
        network: &Network,
        symbols: Symbols<'_>,
        highest: PenaltyId,
        most: Cost,
    ) {
        if self.is_started() {
            return;
        }
        self.automaton.get_or_insert_with(|| Automaton::new(network));
        self.shift =
            (Cost::BITS - network.penalties[highest].sum.leading_zeros()).saturating_sub(PRECISION);
        let round = |cost: Cost| {
            u32::try_from(cost >> self.shift).map_or(HIGHEST, |cost| cost.min(HIGHEST))
        };
        let costs = network
            .penalties
            .entries()
            .map(|(id, penalty)| if id <= highest { round(penalty.sum) } else { INFINITE });
        (self.costs, self.cap) = (costs.collect(), round(most) + 1);
        self.offsets.resize(symbols.end() + 1, (0, 0));
        let (row, base) =
            self.add_row(network, None, network.alphabet.at(symbols, symbols.end()).0);
        self.offsets[symbols.end()] = (row, base.into());
        (self.stage, self.done) = (Stage::Working, symbols.end());
    }

    /// Goes on until it is ready, or has taken `work` steps in all. It gives up if `fits` refuses
    /// its memory.
    pub fn work_up_to(
        &mut self,
        work: u64,
        network: &Network,
        symbols: Symbols<'_>,
        fits: impl Fn(usize) -> bool,
    ) {
        while self.stage == Stage::Working && self.work < work {
            if self.done == 0 {
                self.stage = Stage::Ready;
                return;
            }
            let ((after, base), offset) = (self.offsets[self.done], symbols.before(self.done));
            let key = (after, network.alphabet.at(symbols, offset).0);
            let (hash, new) = (mix(after.into(), key.1.0.into()), narrow(self.steps.len()));
            let index =
                self.step_index.find_or(hash, new, |known| self.steps[known as usize].0 == key);
            if index == new {
                if size_of_val(&*self.rows) > MOST_BYTES || !fits(2 * self.bytes()) {
                    *self = Self { stage: Stage::GivenUp, work: self.work, ..Self::default() };
                    return;
                }
                let step = self.add_row(network, Some(after), key.1);
                self.steps.push((key, step));
            }
            let (row, added) = self.steps[index as usize].1;
            (self.offsets[offset], self.done) = ((row, base + u64::from(added)), offset);
            self.work += 3;
        }
    }

    /// The row for reading `interval` and going on as the row `after` says, and its least value.
    fn add_row(
        &mut self,
        network: &Network,
        after: Option<u32>,
        interval: IntervalId,
    ) -> (u32, u32) {
        let (alphabet, count) = (&network.alphabet, network.graph.owners.len());
        let automaton = self.automaton.as_ref().expect("it is made at the start");
        let interval = alphabet.intervals[interval];
        let holds = |class: ClassId| alphabet.holds(class, alphabet.masks[class], interval);
        let (start, costs) = (self.rows.len(), &self.costs);
        self.rows.resize(start + count, INFINITE);
        let (earlier, row) = self.rows.split_at_mut(start);
        match after.map(|after| &earlier[after as usize..][..count]) {
            None => row[network.graph.procedures[ProcedureId(0)].end.index()] = 0,
            Some(after) => {
                for link in automaton
                    .reads
                    .entries()
                    .filter(|&(class, _)| holds(class))
                    .flat_map(|(_, links)| links)
                {
                    let value = &mut row[link.from.index()];
                    *value = add(after[link.to.index()], costs[link.penalty]).min(*value);
                }
            }
        }
        let relax = |row: &mut [u32], link: &Link| {
            let (value, known) =
                (add(row[link.to.index()], costs[link.penalty]), row[link.from.index()]);
            let value = if link.guard.is_none_or(holds) { value.min(known) } else { known };
            row[link.from.index()] = value;
            value < known
        };
        automaton.empties.iter().for_each(|link| _ = relax(row, link));
        let improved = automaton.backward.iter().filter(|link| relax(row, link));
        let mut pending = VecDeque::from_iter(improved.map(|link| link.from));
        self.work += row_steps(network);
        while let Some(node) = pending.pop_front() {
            let links = automaton.incoming.of(node);
            pending.extend(links.iter().filter(|link| relax(row, link)).map(|link| link.from));
            self.work += 1 + links.len() as u64;
        }

        let least = row.iter().copied().min().filter(|&least| least != INFINITE).unwrap_or(0);
        for value in &mut *row {
            *value = if *value == INFINITE { INFINITE } else { (*value - least).min(self.cap) };
        }
        let sums = row
            .chunks(8)
            .map(|values| values.iter().fold(0, |sum, &value| (sum << 3) + u64::from(value)));
        let is_it = |known: u32| earlier[known as usize..][..count] == *row;
        let found = self.row_index.find_or(sums.fold(0, mix), narrow(start), is_it);
        if found as usize != start {
            self.rows.truncate(start);
        }
        (found, least)
    }
}
