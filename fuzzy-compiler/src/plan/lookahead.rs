//! Settles the conflicts of a machine by a look-ahead automaton, as in LL(*) parsing.
//!
//! A state of the automaton holds, for each way of a conflict, the [configurations](super::futures)
//! that the way can be in. It reads on until only one way is left, however long that takes. In
//! `field = name '=' value | value`, it reads the name and the white space after it, and then
//! tells `=` from `==`.
//!
//! Ways that have come to the same place cannot be told apart from there, and the automaton must
//! stay small. In both cases the earliest way that is left wins, and the choice is a *guess*.

use std::collections::VecDeque;

use fuzzy_ir::components;
use fuzzy_runtime::{Action, IdVec, Prediction, StateId, TIES};

use super::futures::{ConfigurationId, Futures, Successors};
use super::{Machine, Transition};
use crate::alphabet::{Alphabet, AtomId, SetId};
use crate::hash::{Interner, Map};
use crate::reduce::{representatives, right_invariant};

/// The most states that one conflict may add, and the most of all.
const MOST_OF_ONE: usize = 250;
const MOST_STATES: usize = 3000;
/// The most items of a state. More are the sign of an ambiguity, which no look-ahead settles.
const MOST_ITEMS: usize = 100;
/// The work that is allowed, in the units of [`Futures::work`]: some for any machine, some for each
/// of its moves, and no more than the last.
const WORK: [usize; 3] = [100_000, 150, 3_000_000];
/// For how many symbols several ways are followed through calls that can nest without bound.
const NESTED_SYMBOLS: usize = 2;

const WAYS: usize = Prediction::WAYS as usize;

/// How the direct path chooses in each conflict of a machine.
#[derive(Clone, Debug, Default)]
pub struct Lookahead {
    /// For each state of the automaton from [`Prediction::WAYS`] on, the next on each atom.
    pub rows: Vec<Vec<u16>>,
    /// The conflicts of each state that has any.
    pub cells: Map<StateId, Vec<Predicted>>,
    /// Whether any choice is a guess.
    pub guesses: bool,
    /// Whether any choice may look further than [`Prediction::LONGEST`].
    pub is_unbounded: bool,
}

/// The symbols on which a state has the same ways, and chooses among them alike.
#[derive(Clone, Debug)]
pub struct Predicted {
    /// The symbols.
    pub class: SetId,
    /// The positions of the ways among the moves of the state, by rank.
    pub ways: Vec<usize>,
    /// How one is chosen.
    pub prediction: Prediction,
    /// A bit for each rank that may be chosen.
    pub ranks: u8,
}

/// For each configuration, the rank of the way that can be in it.
type Items = Vec<(ConfigurationId, u8)>;

/// A state of the automaton, before it is minimized. The first are the ranks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Target {
    state: usize,
    /// Whether a way was dropped that might have fitted.
    guesses: bool,
}

struct LookaheadBuilder<'a> {
    machine: &'a Machine,
    futures: Futures<'a>,
    states: Interner<Items, usize>,
    rows: Vec<Vec<Target>>,
    /// The results of [`target`](Self::target), by its ways and whether the input has ended.
    targets: Map<(Vec<(u8, Successors)>, bool), Target>,
    /// The states without a row, each with the symbols for which several ways have been nested.
    pending: VecDeque<usize>,
    /// The current conflict may have states up to this number.
    most: usize,
    most_work: usize,
    has_guessed: bool,
}

/// The look-ahead of `machine`. Unless it may `guess_at_mistakes`, there is none if it would have to
/// guess whether a mistake is made.
pub(super) fn settle(
    machine: &Machine,
    alphabet: &mut Alphabet,
    guess_at_mistakes: bool,
) -> Option<Lookahead> {
    let is_correct = machine.correct_ways();
    let has_correct_input = machine.states[StateId::START].moves.iter().any(&is_correct);
    let mut conflicts = Vec::new();
    for (state, subset) in machine.states.entries() {
        for (class, mut ways) in alphabet.regions(subset.moves.iter().map(|found| found.class)) {
            if ways.len() > 1 {
                ways.sort_by_key(|&way| subset.moves[way].action == Action::End);
                let correct = ways.iter().filter(|&&way| is_correct(&subset.moves[way])).count();
                // Where every way has a mistake, a guess does not slow correct input.
                let is_weighted = correct < ways.len() && (correct > 0 || !has_correct_input);
                conflicts.push((is_weighted, state, class, ways));
            }
        }
    }
    if conflicts.is_empty() {
        return Some(Lookahead::default());
    }
    // Those with mistakes come first, so that the first guess shows whether to give up.
    conflicts.sort_by_key(|&(is_weighted, ..)| !is_weighted);
    let mut builder = LookaheadBuilder::new(machine);
    let mut starts = Vec::new();
    for (is_weighted, state, class, ways) in &conflicts {
        let atoms = alphabet.atoms(*class).into_iter();
        starts.push(Vec::from_iter(atoms.map(|atom| (atom, builder.start(*state, ways, atom)))));
        if *is_weighted && builder.has_guessed && !guess_at_mistakes {
            return None;
        }
    }
    let automaton = Automaton::minimal(&builder.rows);
    let mut cells = Map::<StateId, Vec<Predicted>>::default();
    for ((_, state, _, ways), starts) in conflicts.into_iter().zip(starts) {
        let mut choices: Vec<_> =
            starts.into_iter().map(|(atom, start)| (automaton.choice(start), atom)).collect();
        choices.sort_unstable();
        for alike in choices.chunk_by(|a, b| a.0 == b.0) {
            let class = alphabet.set(&Vec::from_iter(alike.iter().map(|&(_, atom)| atom)));
            let ((prediction, ranks), ways) = (alike[0].0, ways.clone());
            cells.entry(state).or_default().push(Predicted { class, ways, prediction, ranks });
        }
    }
    let (is_unbounded, guesses) = (automaton.is_unbounded(), builder.has_guessed);
    Some(Lookahead { rows: automaton.rows, cells, guesses, is_unbounded })
}

impl Machine {
    /// Tells whether a move can be part of a derivation without a mistake.
    fn correct_ways(&self) -> impl Fn(&Transition) -> bool {
        let finishes = self.form.productive(|penalty| penalty.sum <= TIES);
        let correct = self.states.iter().map(|subset| {
            subset
                .members
                .iter()
                .any(|member| member.residual.sum <= TIES && finishes[member.state])
        });
        let correct: IdVec<StateId, bool> = correct.collect();
        move |way| way.penalty.sum <= TIES && way.action.targets().all(|to| correct[to])
    }
}

impl<'a> LookaheadBuilder<'a> {
    fn new(machine: &'a Machine) -> Self {
        let (futures, states, pending) =
            (Futures::new(machine), Interner::default(), VecDeque::new());
        let (rows, targets) = Default::default();
        let moves: usize = machine.states.iter().map(|state| state.moves.len()).sum();
        let most_work = (WORK[0] + WORK[1] * moves).min(WORK[2]);
        Self {
            machine,
            futures,
            states,
            rows,
            targets,
            pending,
            most: 0,
            most_work,
            has_guessed: false,
        }
    }

    /// The state after `atom`, for these `ways` of `state`. All that it leads to is made too.
    fn start(&mut self, state: StateId, ways: &[usize], atom: AtomId) -> Target {
        if self.futures.work > self.most_work {
            self.has_guessed = true;
            return Target { state: 0, guesses: true };
        }
        self.most = MOST_STATES.min(self.rows.len() + MOST_OF_ONE);
        let moves = &self.machine.states[state].moves;
        let after = |(rank, &way): (u8, &usize)| {
            (rank, self.futures.after_move(state, moves[way].action, atom))
        };
        let successors: Vec<_> = (0..).zip(ways.iter().take(WAYS)).map(after).collect();
        let mut start = self.target(successors, atom, 0);
        start.guesses |= ways.len() > WAYS;
        self.has_guessed |= start.guesses;
        while let Some(nested) = self.pending.pop_front() {
            let items = self.states[self.rows.len()].clone();
            let mut columns = vec![Vec::new(); self.machine.form.alphabet.count()];
            if self.futures.work > self.most_work {
                self.has_guessed = true;
                self.rows
                    .push(vec![Target { state: items[0].1.into(), guesses: true }; columns.len()]);
                continue;
            }
            for (from, rank) in items {
                self.futures.work += columns.len() / 4;
                for (column, &after) in columns.iter_mut().zip(self.futures.after(from)) {
                    column.extend((after != Successors::NONE).then_some((rank, after)));
                }
            }
            let target = |(column, atom): (Vec<_>, _)| self.target(column, AtomId(atom), nested);
            let row = columns.into_iter().zip(0..).map(target).collect();
            self.rows.push(row);
        }
        start
    }

    /// The state in which the ways have these `successors` after `atom`, in the order of their ranks.
    fn target(
        &mut self,
        mut successors: Vec<(u8, Successors)>,
        atom: AtomId,
        nested: usize,
    ) -> Target {
        successors.retain(|way| way.1 != Successors::NONE);
        let first = successors.first().map_or(0, |way| way.0);
        if successors.last().is_none_or(|way| way.0 == first) {
            return Target { state: first.into(), guesses: false };
        }
        let key = (successors, atom == self.machine.form.alphabet.end());
        self.futures.work += key.0.len();
        if let Some(&known) = self.targets.get(&key) {
            return known;
        }
        let mut items = Items::new();
        for &(rank, configurations) in &key.0 {
            items
                .extend(self.futures.successors[configurations].iter().map(|&found| (found, rank)));
        }
        let target = self.state(items, key.1, nested);
        self.targets.insert(key, target);
        target
    }

    /// The state for `items`, which have several ways. It reads no more if it `is_last`.
    fn state(&mut self, mut items: Items, is_last: bool, nested: usize) -> Target {
        self.futures.work += 4 * items.len();
        let first = items[0].1;
        // Ways meet in one configuration, or in one state that can nest, whatever lies below it.
        let (futures, mut owners, mut guesses) = (&self.futures, Map::default(), false);
        let recursive = |configuration: ConfigurationId| {
            futures.configurations[configuration].state.filter(|&state| futures.is_recursive[state])
        };
        items.sort_unstable_by_key(|&(configuration, rank)| (rank, configuration));
        items.dedup();
        items.retain(|&(configuration, rank)| {
            let place = recursive(configuration).filter(|_| futures.has_called(configuration));
            let is_first = *owners.entry(place.ok_or(configuration)).or_insert(rank) == rank;
            guesses |= !is_first;
            is_first
        });
        let is_nested = |item: &&(_, u8)| futures.has_called(item.0) && recursive(item.0).is_some();
        let mut nesting = items.iter().filter(is_nested).map(|item| item.1);
        let several = nesting.next().is_some_and(|rank| nesting.any(|other| other != rank));
        let nested = nested + usize::from(several);

        let is_open = items.iter().any(|item| item.1 != first);
        let may_go_on = is_open && !is_last;
        let has_room = self.states.values().len() < self.most
            && items.len() <= MOST_ITEMS
            && futures.work <= self.most_work;
        let state = match self.states.find(&items).filter(|_| may_go_on) {
            Some(state) => WAYS + state,
            None if may_go_on && has_room && nested <= NESTED_SYMBOLS => {
                self.pending.push_back(nested);
                WAYS + self.states.intern(items)
            }
            None => {
                guesses |= is_open;
                first.into()
            }
        };
        self.has_guessed |= guesses;
        Target { state, guesses }
    }
}

/// The minimal automaton.
struct Automaton {
    rows: Vec<Vec<u16>>,
    /// For each state before minimizing: its new number, the ranks that it can choose, and whether
    /// it may guess.
    numbers: Vec<u32>,
    ranks: Vec<u8>,
    guesses: Vec<bool>,
}

impl Automaton {
    /// A state that can choose only one rank becomes that rank, so it reads nothing.
    fn minimal(rows: &[Vec<Target>]) -> Self {
        let count = WAYS + rows.len();
        let row = |state: usize| state.checked_sub(WAYS).map_or(&[][..], |row| &rows[row]);
        let mut ranks: Vec<u8> =
            (0..count).map(|state| if state < WAYS { 1 << state } else { 0 }).collect();
        let mut guesses = vec![false; count];
        for part in components(count, WAYS..count, |state| row(state).iter().map(|to| to.state)) {
            let targets = || part.iter().flat_map(|&state| row(state));
            let reached = targets().fold(ranks[part[0]], |all, to| all | ranks[to.state]);
            let guessed = targets().any(|to| to.guesses || guesses[to.state]);
            part.iter().for_each(|&state| (ranks[state], guesses[state]) = (reached, guessed));
        }
        let plain = |state: usize| match ranks[state].count_ones() {
            1 => StateId(ranks[state].ilog2()),
            _ => StateId::new(state),
        };
        let successors = |state: usize| row(plain(state).index()).iter().map(|to| plain(to.state));
        let successors: IdVec<StateId, Vec<_>> =
            (0..count).map(|s| successors(s).collect()).collect();
        let blocks = right_invariant(&successors, |state: StateId, blocks| {
            let rank = Some(plain(state.index())).filter(|rank| rank.index() < WAYS);
            (rank, Vec::from_iter(successors[state].iter().map(|&to| blocks[to].0)))
        });
        let number = |&to: &StateId| u16::try_from(blocks[to].0).expect("the states are few");
        let firsts = representatives(&blocks).into_iter().skip(WAYS);
        let rows = firsts.map(|first| successors[first].iter().map(number).collect()).collect();
        Self { rows, numbers: blocks.iter().map(|block| block.0).collect(), ranks, guesses }
    }

    /// The prediction that starts in `target`, and the ranks that it can choose.
    fn choice(&self, Target { state, guesses }: Target) -> (Prediction, u8) {
        let guesses = guesses || self.guesses[state];
        (Prediction { start: self.numbers[state], guesses }, self.ranks[state])
    }

    fn is_unbounded(&self) -> bool {
        let count = self.rows.len();
        let next =
            |row: usize| self.rows[row].iter().filter_map(|&to| usize::from(to).checked_sub(WAYS));
        // A row comes after those that it leads to, except on a cycle, where one is still unknown.
        let mut lengths = vec![Prediction::LONGEST; count];
        for row in components(count, 0..count, next).concat() {
            lengths[row] = 1 + next(row).map(|to| lengths[to]).max().unwrap_or(0);
        }
        lengths.iter().any(|&length| length >= Prediction::LONGEST)
    }
}
