//! The functions of the direct path: plain recursive descent over bytes.
//!
//! In `A → a B C`, only `B` needs the stack. So there is a function for each set of nonterminals
//! that continue as one another, and within it a nonterminal is a `match` on the next byte.

use fuzzy_runtime::{InputKind, StateId};
use proc_macro2::{Ident, TokenStream};

use super::body::{Callees, Context, Writer};
use super::names::Names;
use super::states::{Graph, groups, without_events};
use crate::hash::Map;
use crate::plan::Machine;

/// Functions with more rules than this take too long to compile, so the tables are used instead.
const MOST_ARMS: usize = 4000;

/// The generated functions of one machine.
pub(super) struct Functions {
    /// The name of the start's function.
    pub start: Ident,
    pub items: TokenStream,
    /// The states that the functions stand for, with the same numbers and without events. The
    /// functions fall back on its tables when calls nest too deep.
    pub machine: Machine,
}

/// The functions for `graph`, which was made from `machine`, unless they would be too large.
///
/// If `valued`, they read input that is known to be correct, and report its steps to blocks.
pub(super) fn functions(
    machine: &Machine,
    input: InputKind,
    graph: &Graph,
    valued: bool,
    names: &mut Names<'_>,
) -> Option<Functions> {
    let mut alphabet = machine.form.alphabet.clone();
    let states = graph.merged(&mut alphabet);
    let most = if valued { MOST_ARMS / 8 } else { MOST_ARMS };
    if states.iter().map(|state| state.arms.len()).sum::<usize>() > most {
        return None;
    }
    let groups = groups(&states);
    let (mut functions, mut entries) = (Vec::new(), Map::default());
    for (index, group) in groups.iter().enumerate() {
        functions.push(names.function(machine.origin(states[group[0]].original)));
        for (case, &state) in group.iter().enumerate() {
            entries.insert(state, (index, (group.len() > 1).then_some(case)));
        }
    }
    let callees = Callees { functions: &functions, entries: &entries };
    let (alphabet, states, effects) = (&alphabet, &states, &graph.effects);
    let context = Context { input, machine, alphabet, states, effects, valued, callees };
    let write = |(name, group): (_, &Vec<StateId>)| {
        Writer::new(context, names, group).function(name, group)
    };
    let items = functions.iter().zip(&groups).map(write).collect();
    Some(Functions {
        start: functions[0].clone(),
        items,
        machine: without_events(machine, states, alphabet),
    })
}
