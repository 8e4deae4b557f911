//! FOLLOW: a nonterminal ends only before a symbol that one of its callers can go on with.

use fuzzy_runtime::Action;

use super::Subset;
use crate::alphabet::{Alphabet, SetId};

pub(super) fn restrict_ends(states: &mut [Subset], alphabet: &mut Alphabet) {
    // For each state, the symbols that it reads, and those before which it may end.
    let mut firsts = Vec::new();
    for state in &*states {
        let (mut reads, mut ends) = (SetId::EMPTY, SetId::EMPTY);
        for transition in &state.moves {
            let union = if transition.action == Action::End { &mut ends } else { &mut reads };
            *union = alphabet.or(*union, transition.class);
        }
        firsts.push((reads, ends));
    }
    let mut follow = vec![SetId::EMPTY; states.len()];
    follow[0] = SetId::END;
    let mut stale: std::collections::BTreeSet<usize> = (0..states.len()).collect();
    while let Some(index) = stale.pop_first() {
        let own = follow[index];
        let mut widen = |alphabet: &mut Alphabet, state: u32, more: SetId| {
            let known = &mut follow[state as usize];
            if *known != more && *known != alphabet.or(*known, more) {
                *known = alphabet.or(*known, more);
                stale.insert(state as usize);
            }
        };
        for transition in &states[index].moves {
            match transition.action {
                Action::End => {}
                Action::Jump(next) => widen(alphabet, next, own),
                Action::Call(callee, next) => {
                    let (reads, ends) = firsts[next as usize];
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
        state.moves.retain(|transition| transition.class != SetId::EMPTY);
    }
}
