//! Groups the states into functions, and lets each function read its own first symbol.
//!
//! In Greibach form, a use of `number` is a rule `a B C` for each way in which a number starts.
//! Those rules become one arm that calls the function `number`. Its *entry* is a new state, which
//! reads `a` and goes on as `B`. So the first symbols of a rule are listed once, and not by each of
//! its callers.

use fuzzy_ir::components;
use fuzzy_runtime::{Action, IdVec, Penalty, StateId};

use super::graph::{Arm, Choice, CodeState, Effect, Graph, Role, Way};
use crate::alphabet::SetId;
use crate::hash::{Interner, Map};
use crate::plan::Machine;

/// The calls of one state that go to one function, and differ only in their first symbols.
struct CallSite {
    function: usize,
    /// Where each is: its state, its arm and its way.
    places: Vec<(StateId, usize, usize)>,
    /// What an entry must do for them.
    arms: Vec<Arm>,
}

/// For each function, the states in which it can be entered. The first is that of the start.
pub(super) fn functions(graph: &mut Graph, machine: &Machine) -> Vec<Vec<StateId>> {
    let reached = graph.reachable(&[StateId::START], true).into_values();
    let function_of = group(graph, machine, &reached);
    let mut sites: Vec<_> =
        reached.iter().flat_map(|&state| call_sites(graph, state, &function_of)).collect();
    // The largest come first, so that the others find an entry that already serves them.
    sites.sort_by_key(|site| std::cmp::Reverse(site.arms.len()));
    let (mut numbers, mut functions) = (Interner::<usize, usize>::default(), Vec::new());
    for site in sites {
        let number = numbers.intern(site.function);
        functions.resize(functions.len().max(number + 1), Vec::new());
        let entry = entry_for(graph, &mut functions[number], site.arms);
        for (state, arm, way) in site.places {
            let way = &mut graph.states[state].arms[arm].choice.ways[way];
            let own = graph.effects[way.effects].iter().take_while(|&&e| e != Effect::Advance);
            way.effects = graph.effects.intern(own.copied().collect());
            way.action =
                Action::Call(entry, way.action.targets().next_back().expect("it is a call"));
        }
    }
    for state in reached {
        let arms = std::mem::take(&mut graph.states[state].arms);
        graph.states[state].arms = graph.joined(arms);
    }
    functions.insert(0, vec![StateId::START]);
    functions
}

/// A state that can only end is so small that each function gets its own copy.
fn is_small(state: &CodeState) -> bool {
    state.run == SetId::EMPTY && state.nexts().next().is_none()
}

/// A number for each callee. Those of one rule share one, and so do those with a state in common.
fn group(graph: &Graph, machine: &Machine, reached: &[StateId]) -> Map<StateId, usize> {
    let callees = Vec::from_iter(reached.iter().flat_map(|&state| graph.states[state].callees()));
    let mut neighbours = IdVec::<StateId, _>::filled(graph.states.len(), Vec::new());
    let mut link = |a: StateId, b: StateId| {
        if !is_small(&graph.states[a]) && !is_small(&graph.states[b]) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
    };
    for state in graph.reachable(&callees, false).into_values() {
        graph.states[state].nexts().for_each(|(next, _)| link(state, next));
    }
    let mut firsts = Map::default();
    for &callee in callees.iter().filter(|&&callee| !is_small(&graph.states[callee])) {
        link(callee, *firsts.entry(machine.goal(graph.states[callee].original)).or_insert(callee));
    }
    let parts = components(graph.states.len(), callees, |state| neighbours[state].iter().copied());
    let numbered = parts.into_iter().enumerate();
    numbered.flat_map(|(number, part)| part.into_iter().map(move |state| (state, number))).collect()
}

fn call_sites(
    graph: &mut Graph,
    state: StateId,
    function_of: &Map<StateId, usize>,
) -> Vec<CallSite> {
    let mut calls = Vec::new();
    for (index, Arm { class, choice }) in graph.states[state].arms.iter().enumerate() {
        for (position, way) in choice.ways.iter().enumerate() {
            if let Action::Call(callee, next) = way.action {
                // The ways of one conflict have the same symbols, so they must not share an entry.
                let key = (next, way.rank, way.penalty);
                let is_small = is_small(&graph.states[callee]);
                calls.push((key, is_small, (state, index, position), *class, callee, way.effects));
            }
        }
    }
    calls.sort_by_key(|call| (call.0, call.1));
    let mut sites: Vec<CallSite> = Vec::new();
    for alike in calls.chunk_by(|a, b| a.0 == b.0) {
        let first = sites.len();
        for &(_, is_small, place, class, callee, effects) in alike {
            let rest =
                graph.effects[effects].iter().skip_while(|&&effect| effect != Effect::Advance);
            let (effects, action) =
                (graph.effects.intern(rest.copied().collect()), Action::Jump(callee));
            let choice = Choice::only(Way { penalty: Penalty::NONE, action, effects, rank: 0 });
            let function = function_of[&callee];
            let known =
                sites[first..].iter().position(|site| is_small || site.function == function);
            let index = known.map_or(sites.len(), |index| first + index);
            if known.is_none() {
                sites.push(CallSite { function, places: Vec::new(), arms: Vec::new() });
            }
            sites[index].places.push(place);
            sites[index].arms.push(Arm { class, choice });
        }
    }
    sites
}

/// One of `entries` that has `arms`. They are added to the first that does nothing else on their
/// symbols, or else to a new one.
fn entry_for(graph: &mut Graph, entries: &mut Vec<StateId>, mut arms: Vec<Arm>) -> StateId {
    let Graph { states, alphabet, .. } = graph;
    let mut agree =
        |a: &Arm, b: &Arm| a.choice == b.choice || alphabet.and(a.class, b.class) == SetId::EMPTY;
    let fits =
        |entry: &StateId| states[*entry].arms.iter().all(|a| arms.iter().all(|b| agree(a, b)));
    let entry = entries.iter().copied().find(fits).unwrap_or_else(|| {
        let callee = arms[0].choice.ways[0].action.targets().next().expect("it is a jump");
        entries.push(states.push(CodeState::new(states[callee].original, Role::Entry, Vec::new())));
        entries[entries.len() - 1]
    });
    arms.append(&mut states[entry].arms);
    graph.states[entry].arms = graph.joined(arms);
    entry
}
