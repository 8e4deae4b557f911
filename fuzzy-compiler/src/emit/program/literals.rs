//! Replaces a chain of states that each allow one byte by one comparison with a literal.

use fuzzy_runtime::{IdVec, InputKind, StateId};

use super::graph::Graph;
use crate::alphabet::SetId;

/// Chains that run together each get a copy of their common end, up to this length.
const LONGEST: usize = 32;

pub(super) fn join(graph: &mut Graph, input: InputKind) {
    let bytes = if input == InputKind::Bytes { 256 } else { 128 };
    let link = |state: StateId| {
        let state = &graph.states[state];
        let [arm] = &state.arms[..] else { return None };
        let next = arm.choice.plain_jump().filter(|_| state.run == SetId::EMPTY)?;
        match *graph.alphabet.class(arm.class).ranges() {
            [(first, last)] if first == last && first < bytes => {
                Some((u8::try_from(first).ok()?, next))
            }
            _ => None,
        }
    };
    let links: IdVec<StateId, Option<(u8, StateId)>> = graph.states.ids().map(link).collect();
    for (state, &first) in links.entries() {
        let chain: Vec<_> =
            std::iter::successors(first, |link| links[link.1]).take(LONGEST).collect();
        if let [_, .., (_, end)] = chain[..] {
            let state = &mut graph.states[state];
            state.literal = chain.iter().map(|link| link.0).collect();
            (state.arms, state.default) = (Vec::new(), Some(end));
        }
    }
}
