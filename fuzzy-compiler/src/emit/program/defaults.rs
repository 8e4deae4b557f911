//! Lets a state leave most of its arms to another, as the default states of a lexer's tables do.
//!
//! Removing empty rules gives a nonterminal the rules of all that can follow it. So each prefix of
//! a keyword has an arm for every operator that can follow a name. Here it keeps the arms in which
//! it differs from the state for any other name, and falls through to the scan and the `match`
//! of that. The same serves the state before a loop, which differs from the one within it only in
//! its events.

use fuzzy_runtime::{Action, Penalty, StateId};

use super::graph::{ADVANCE, Arm, Choice, CodeState, Graph, Role, Way};
use crate::alphabet::SetId;
use crate::hash::{Interner, Map};

/// A second `match` takes time, so a state that keeps several arms must save at least so many.
const LEAST_SAVED: usize = 5;
/// The most defaults that a symbol may fall through.
const LONGEST_CHAIN: usize = 3;
/// How many of the latest states with the same choice are compared.
const CANDIDATES: usize = 6;

/// A state that others may fall through to.
struct Row {
    state: StateId,
    /// Its choice on each atom. Choice 0 fails.
    choices: Vec<u32>,
    /// The choice that its run stands for, if it has one.
    run: Option<u32>,
    /// How many defaults lie behind it.
    chain: usize,
    /// The state that holds its run and its arms, once another shares them.
    shared: Option<StateId>,
}

/// What a state would keep, if it fell through to the row with this index.
struct Remainder {
    row: usize,
    /// The choices that differ, each with an atom, in order.
    differences: Vec<(u32, usize)>,
    arms: usize,
}

pub(super) fn share(graph: &mut Graph) {
    let mut order = graph.reachable(&[StateId::START], true).into_values();
    order.retain(|&state| {
        let state = &graph.states[state];
        state.arms.len() > if state.role == Role::Entry { LEAST_SAVED } else { 0 }
            && !state.keeps_run
    });
    order.sort_by_key(|&state| {
        let has_run = graph.states[state].run != SetId::EMPTY;
        let is_entry = graph.states[state].role == Role::Entry;
        (is_entry, graph.states[state].arms.len() + usize::from(has_run), !has_run)
    });
    let mut choices = Interner::new();
    choices.intern(Choice { ways: Vec::new(), prediction: None });
    // For each choice that leads somewhere, the rows that have it. Those lie in one function.
    let (mut rows, mut users) = (Vec::<Row>::new(), Map::<u32, Vec<usize>>::default());
    for state in order {
        let mut row = Row::new(graph, state, &mut choices);
        let mut onward = row.choices.clone();
        onward.sort_unstable();
        onward.dedup();
        onward.retain(|&choice| choices[choice].ways.iter().any(|way| way.action != Action::End));
        let latest = |choice| users.get(choice).into_iter().flatten().rev().take(CANDIDATES);
        let mut candidates: Vec<usize> = onward.iter().flat_map(latest).copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        let arms = graph.states[state].arms.len();
        // An entry gets only the symbols of its arms, and any state only those beyond its run.
        let is_entry = graph.states[state].role == Role::Entry;
        let unused = if is_entry { Some(0) } else { row.run };
        let remainders = candidates.into_iter().map(|other| row.remainder(unused, &rows, other));
        let costs =
            remainders.filter_map(|rest| Some((rest.cost(&row, &rows[rest.row], arms)?, rest)));
        if let Some((_, rest)) = costs.min_by_key(|(cost, _)| *cost) {
            let arms = rest.differences.chunk_by(|a, b| a.0 == b.0).map(|alike| Arm {
                class: graph.alphabet.set(&Vec::from_iter(alike.iter().map(|own| own.1))),
                choice: choices[alike[0].0].clone(),
            });
            let arms = arms.collect();
            graph.states[state].arms = graph.joined(arms);
            graph.states[state].default = Some(rows[rest.row].share(graph));
            if rest.arms == 0 && row.run.is_none() {
                continue;
            }
            row.chain = rows[rest.row].chain + rest.arms.min(1);
        }
        if is_entry {
            continue;
        }
        onward.into_iter().for_each(|choice| users.entry(choice).or_default().push(rows.len()));
        rows.push(row);
    }
}

impl Row {
    fn new(graph: &Graph, state: StateId, known: &mut Interner<Choice>) -> Self {
        let CodeState { run, ref arms, .. } = graph.states[state];
        let mut choices = vec![0; graph.alphabet.count()];
        let mut fill = |class: SetId, choice: Choice| {
            let number = known.intern(choice);
            graph.alphabet.atoms(class).into_iter().for_each(|atom| choices[atom.index()] = number);
            number
        };
        arms.iter().for_each(|arm| _ = fill(arm.class, arm.choice.clone()));
        let turn =
            Way { penalty: Penalty::NONE, action: Action::Jump(state), effects: ADVANCE, rank: 0 };
        let run = (run != SetId::EMPTY).then(|| fill(run, Choice::only(turn)));
        Self { state, choices, run, chain: 0, shared: None }
    }

    /// The atoms on which its choice is `unused` make no difference.
    fn remainder(&self, unused: Option<u32>, rows: &[Row], row: usize) -> Remainder {
        let pairs = self.choices.iter().zip(&rows[row].choices).zip(0..);
        let differing = pairs.filter(|&((own, other), _)| own != other && Some(*own) != unused);
        let mut differences: Vec<_> = differing.map(|((&own, _), atom)| (own, atom)).collect();
        differences.sort_unstable();
        Remainder { row, arms: differences.chunk_by(|a, b| a.0 == b.0).count(), differences }
    }

    fn share(&mut self, graph: &mut Graph) -> StateId {
        *self.shared.get_or_insert_with(|| {
            let head =
                CodeState::new(graph.states[self.state].original, Role::Nonterminal, Vec::new());
            let head = CodeState { default: Some(graph.states.next_id()), ..head };
            let body = std::mem::replace(&mut graph.states[self.state], head);
            graph.states.push(CodeState { role: Role::Shared, ..body })
        })
    }
}

impl Remainder {
    /// How good it is for `own`, which has so many `arms`, to fall through to `other`, if that is
    /// worth doing. Less is better.
    fn cost(&self, own: &Row, other: &Row, arms: usize) -> Option<usize> {
        let mut pairs = own.choices.iter().zip(&other.choices);
        let joins_run = pairs.any(|(own, choice)| own == choice && Some(*own) == other.run);
        let is_worthwhile = match self.arms {
            _ if other.run.is_some() && !joins_run => false,
            0 => joins_run || arms > 2,
            _ if other.chain >= LONGEST_CHAIN => false,
            1 => joins_run || arms > 3,
            kept => kept + LEAST_SAVED <= arms || joins_run && kept <= 4,
        };
        let matches = other.chain + self.arms.min(1);
        is_worthwhile.then_some(self.arms + 3 * matches + if joins_run { 0 } else { 4 })
    }
}
