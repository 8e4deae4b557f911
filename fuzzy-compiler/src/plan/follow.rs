//! FOLLOW sets, as in an LL(1) parser: a state ends only before a symbol that one of its callers
//! can go on with. They are the least fixed point of the usual inclusions, found with a worklist.

use std::collections::BTreeSet;

use fuzzy_runtime::{Action, IdVec, StateId};

use super::Subset;
use crate::alphabet::{Alphabet, SetId};

/// Restricts each end to the FOLLOW set of its state, and drops those that have no symbol left.
pub(super) fn restrict_ends(states: &mut IdVec<StateId, Subset>, alphabet: &mut Alphabet) {
    // For each state, the symbols that it reads, and those before which it may end.
    let mut firsts = IdVec::<StateId, _>::new();
    for state in &*states {
        let (mut reads, mut ends) = (SetId::EMPTY, SetId::EMPTY);
        for transition in &state.moves {
            let union = if transition.action == Action::End { &mut ends } else { &mut reads };
            *union = alphabet.or(*union, transition.class);
        }
        firsts.push((reads, ends));
    }
    let mut follow = IdVec::<StateId, _>::filled(states.len(), SetId::EMPTY);
    follow[StateId::START] = SetId::END;
    let mut stale = BTreeSet::from_iter(states.ids());
    while let Some(current) = stale.pop_first() {
        let own = follow[current];
        let mut widen = |alphabet: &mut Alphabet, state: StateId, more: SetId| {
            let known = &mut follow[state];
            if *known != more && *known != alphabet.or(*known, more) {
                *known = alphabet.or(*known, more);
                stale.insert(state);
            }
        };
        for transition in &states[current].moves {
            match transition.action {
                Action::End => {}
                Action::Jump(next) => widen(alphabet, next, own),
                Action::Call(callee, next) => {
                    let (reads, ends) = firsts[next];
                    let through = alphabet.and(ends, own);
                    let after = alphabet.or(reads, through);
                    widen(alphabet, callee, after);
                    widen(alphabet, next, own);
                }
            }
        }
    }
    for (state, follow) in states.iter_mut().zip(follow) {
        for end in state.moves.iter_mut().filter(|transition| transition.action == Action::End) {
            end.class = alphabet.and(end.class, follow);
        }
        state.follow = follow;
        state.moves.retain(|transition| transition.class != SetId::EMPTY);
    }
}
