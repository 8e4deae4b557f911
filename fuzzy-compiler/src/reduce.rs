//! The greatest right-invariant crisp equivalence on the states of a fuzzy automaton.
//!
//! Merging by it keeps every degree (Stamenković and Ćirić, section 6).

use std::hash::Hash;

use crate::hash::Interner;

/// Each state's block in the coarsest partition whose blocks have one signature each.
///
/// `signature(state, blocks)` describes how the state ends and where it leads, naming the states
/// in `successors[state]` only by their blocks. Blocks are numbered in the order of their first
/// states.
pub fn right_invariant<S: Clone + Eq + Hash>(
    successors: &[Vec<u32>],
    mut signature: impl FnMut(usize, &[u32]) -> S,
) -> Vec<u32> {
    let count = successors.len();
    let mut predecessors = vec![Vec::new(); count];
    for (state, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|&target| predecessors[target as usize].push(state));
    }
    let mut blocks = vec![0; count];
    // A block's size, and the signature of those members that need no second look.
    let mut known = vec![(count, u32::MAX)];
    let mut signatures = Interner::new();
    let mut stale: Vec<usize> = (0..count).collect();
    while !stale.is_empty() {
        let describe =
            |&state: &usize| (blocks[state], signatures.intern(signature(state, &blocks)), state);
        let mut described: Vec<_> = stale.iter().map(describe).collect();
        described.sort_unstable();
        stale.clear();
        for members in described.chunk_by(|a, b| a.0 == b.0) {
            let block = members[0].0 as usize;
            let parts = || members.chunk_by(|a, b| a.1 == b.1);
            if members.len() == known[block].0 {
                known[block].1 = parts().max_by_key(|part| part.len()).map_or(0, |part| part[0].1);
            }
            let stays = known[block].1;
            for part in parts().filter(|part| part[0].1 != stays) {
                known[block].0 -= part.len();
                for &(.., state) in part {
                    blocks[state] = known.len() as u32;
                    stale.extend(&predecessors[state]);
                }
                known.push((part.len(), part[0].1));
            }
        }
        // A state that is alone cannot split, and one with many successors would be described
        // again in every round.
        stale.retain(|&state| known[blocks[state] as usize].0 > 1);
        stale.sort_unstable();
        stale.dedup();
    }
    let mut numbers = Interner::new();
    blocks.into_iter().map(|block| numbers.intern(block)).collect()
}
