//! The states of the direct path, as generated code has them.
//!
//! They start as those of the machine. `literals`, `calls`, `defaults` and `tails` then rewrite
//! them into fewer and shorter `match` expressions that do the same.

use fuzzy_ir::MarkId;
use fuzzy_runtime::{Action, IdVec, Penalty, Prediction, StateId, id};

use crate::alphabet::{Alphabet, SetId};
use crate::hash::Interner;
use crate::plan::{Machine, Transition};
use crate::reduce::{representatives, right_invariant};

id! {
    /// An index into [`Graph::effects`].
    pub(super) struct EffectsId;
}

/// What a rule does besides adding its penalty, calling and jumping. Those without a comment stand
/// for the [`Event`](fuzzy_ir::Event) of the same name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Effect {
    /// It moves past its symbol.
    Advance,
    /// It tells the log that a repair needs it.
    Keep,
    /// It tells the log that it is a plain call.
    Call,
    /// As `Open`, where no start is needed again once another rule has opened.
    OpenFlat,
    /// The end of such a rule.
    CloseFlat,
    Open,
    Reduce(MarkId),
    /// As `Reduce`, for a text that may end with skipped text.
    ReduceTrimmed(MarkId),
    /// A run of skipped text ends.
    Skip,
    Tail(Option<MarkId>),
    Last(MarkId),
    Close,
}

/// The effects of a rule that only reads.
pub(super) const ADVANCE: EffectsId = EffectsId(0);

/// A rule of a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Way {
    pub penalty: Penalty,
    pub action: Action,
    pub effects: EffectsId,
    /// Its rank in a conflict, and else 0.
    pub rank: u32,
}

/// What a state does on a symbol.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Choice {
    /// The ways that it may take. Without any, it fails.
    pub ways: Vec<Way>,
    /// How it chooses, in a conflict.
    pub prediction: Option<Prediction>,
}

impl Choice {
    pub fn only(way: Way) -> Self {
        Self { ways: vec![way], prediction: None }
    }

    /// Where it leads, if it only reads its symbol and jumps.
    pub fn plain_jump(&self) -> Option<StateId> {
        match (&self.ways[..], self.prediction) {
            (
                [
                    Way {
                        penalty: Penalty::NONE, action: Action::Jump(to), effects: ADVANCE, ..
                    },
                ],
                None,
            ) => Some(*to),
            _ => None,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Arm {
    pub class: SetId,
    pub choice: Choice,
}

/// Whether a state is one of the machine's, or only holds arms for others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Nonterminal,
    /// It reads the first symbol of a call, which the caller has tested.
    Entry,
    /// It has the run and the arms that several states share.
    Shared,
    /// It has one arm that several states share, whose symbol those have tested.
    Tail,
}

/// A scan, then a literal or a `match` on the next symbol.
#[derive(Clone)]
pub(super) struct CodeState {
    /// One of the machine's states that it stands for.
    pub original: StateId,
    pub role: Role,
    /// The symbols on which it loops and does nothing else.
    pub run: SetId,
    /// Whether a repair needs that loop.
    pub keeps_run: bool,
    /// The bytes that it reads in place of a `match`, before it goes on as its default.
    pub literal: Vec<u8>,
    pub arms: Vec<Arm>,
    /// The state that it goes on as, without reading, if no arm applies.
    pub default: Option<StateId>,
}

impl CodeState {
    pub fn new(original: StateId, role: Role, arms: Vec<Arm>) -> Self {
        let (run, keeps_run, literal, default) = (SetId::EMPTY, false, Vec::new(), None);
        Self { original, role, run, keeps_run, literal, arms, default }
    }

    pub fn ways(&self) -> impl Iterator<Item = &Way> {
        self.arms.iter().flat_map(|arm| &arm.choice.ways)
    }

    /// The states that it goes on as within its function, each with whether that is by a mistake.
    pub fn nexts(&self) -> impl Iterator<Item = (StateId, bool)> {
        let next =
            |way: &Way| Some((way.action.targets().next_back()?, way.penalty != Penalty::NONE));
        self.default.map(|default| (default, false)).into_iter().chain(self.ways().filter_map(next))
    }

    pub fn callees(&self) -> impl Iterator<Item = StateId> {
        self.ways().filter_map(|way| match way.action {
            Action::Call(callee, _) => Some(callee),
            _ => None,
        })
    }
}

/// The states, and what their ids mean. The first state is the start.
pub(super) struct Graph {
    pub states: IdVec<StateId, CodeState>,
    pub effects: Interner<Vec<Effect>, EffectsId>,
    pub alphabet: Alphabet,
}

/// One cell of a state of a machine: its symbols, its prediction, and its moves with their ranks.
pub(super) type Cell<'a> = (SetId, Option<Prediction>, Vec<(u32, &'a Transition)>);

impl Graph {
    pub fn new(machine: &Machine) -> Self {
        let mut effects = Interner::default();
        effects.intern(vec![Effect::Advance]);
        Self { states: IdVec::new(), effects, alphabet: machine.form.alphabet.clone() }
    }

    /// The machine, with the notes for a log in place of its events. States keep their numbers.
    pub fn logging(machine: &Machine) -> Self {
        let mut graph = Self::new(machine);
        for original in machine.states.ids() {
            let mut state = CodeState::new(original, Role::Nonterminal, Vec::new());
            for (class, prediction, moves) in graph.cells(machine, original) {
                if let (None, [(_, only)]) = (prediction, &moves[..])
                    && (only.action, only.penalty) == (Action::Jump(original), Penalty::NONE)
                {
                    state.run = graph.alphabet.or(state.run, class);
                    state.keeps_run |= !only.is_plain();
                    continue;
                }
                let ways = moves.into_iter().map(|(rank, transition)| {
                    let Transition { penalty, action, .. } = *transition;
                    // A prediction makes its own note.
                    let note = match action {
                        _ if prediction.is_some() => None,
                        _ if !transition.is_plain() => Some(Effect::Keep),
                        Action::Call(..) => Some(Effect::Call),
                        _ => None,
                    };
                    let advance = (action != Action::End).then_some(Effect::Advance);
                    let effects = graph.effects.intern(note.into_iter().chain(advance).collect());
                    Way { penalty, action, effects, rank }
                });
                state.arms.push(Arm { class, choice: Choice { ways: ways.collect(), prediction } });
            }
            state.arms = graph.joined(state.arms);
            graph.states.push(state);
        }
        graph
    }

    /// The cells of `state`. Of a conflict, only the moves that may be predicted are listed.
    pub fn cells<'m>(&mut self, machine: &'m Machine, state: StateId) -> Vec<Cell<'m>> {
        let (moves, mut cells, mut open) = (&machine.states[state].moves, Vec::new(), SetId::EMPTY);
        for cell in machine.predicted(state) {
            let ways = (0..Prediction::WAYS).zip(&cell.ways);
            let ways = ways.filter(|(rank, _)| cell.ranks >> rank & 1 == 1);
            let ways = ways.map(|(rank, &way)| (rank, &moves[way])).collect();
            cells.push((cell.class, Some(cell.prediction), ways));
            open = self.alphabet.or(open, cell.class);
        }
        for transition in moves {
            cells.push((self.alphabet.minus(transition.class, open), None, vec![(0, transition)]));
        }
        cells.retain(|cell| cell.0 != SetId::EMPTY);
        cells
    }

    /// `arms` in a canonical order, with one for each choice.
    pub fn joined(&mut self, mut arms: Vec<Arm>) -> Vec<Arm> {
        arms.sort_by(|a, b| a.choice.cmp(&b.choice));
        arms.dedup_by(|arm, kept| {
            let alike = arm.choice == kept.choice;
            kept.class = if alike { self.alphabet.or(kept.class, arm.class) } else { kept.class };
            alike
        });
        arms
    }

    /// Merges the states that do the same, by [partition refinement](crate::reduce), and moves each
    /// state's loop from its arms to its run. The states have no runs yet.
    pub fn minimize(&mut self) {
        let states = std::mem::take(&mut self.states);
        let mut arms = |state: StateId, blocks: &IdVec<StateId, StateId>| {
            let mut arms = states[state].arms.clone();
            for way in arms.iter_mut().flat_map(|arm| &mut arm.choice.ways) {
                way.action = way.action.map(|target| blocks[target]);
            }
            self.joined(arms)
        };
        let successors =
            |state: &CodeState| state.ways().flat_map(|way| way.action.targets()).collect();
        let blocks = right_invariant(&states.iter().map(successors).collect(), &mut arms);
        let mut merged = IdVec::new();
        for (block, &first) in representatives(&blocks).entries() {
            let mut state =
                CodeState::new(states[first].original, Role::Nonterminal, arms(first, &blocks));
            let looping = state.arms.iter().position(|arm| arm.choice.plain_jump() == Some(block));
            state.run = looping.map_or(SetId::EMPTY, |index| state.arms.remove(index).class);
            merged.push(state);
        }
        self.states = merged;
    }

    /// The states that `entries` reach by jumps and by resuming after calls, and if `calls`, by
    /// those too.
    pub fn reachable(&self, entries: &[StateId], calls: bool) -> Interner<StateId, usize> {
        let mut found = Interner::default();
        entries.iter().for_each(|&entry| _ = found.intern(entry));
        let mut visited = 0;
        while let Some(&state) = found.values().get(visited) {
            let state = &self.states[state];
            let callees = state.callees().filter(|_| calls);
            state.nexts().map(|next| next.0).chain(callees).for_each(|next| _ = found.intern(next));
            visited += 1;
        }
        found
    }
}

/// Why a path has no generated functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoFunctions {
    /// They would have more than so many arms.
    TooLarge(usize),
    /// Only later input tells which rules start or end at some point, or a `fix` changes correct text.
    InDoubt,
    /// The rule reads words or tokens.
    NotText,
}
