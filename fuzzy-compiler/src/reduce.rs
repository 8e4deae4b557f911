//! Finds the states of an automaton that behave alike, by partition refinement as in Moore's
//! minimization of a DFA.
//!
//! On a fuzzy automaton the result is the greatest right-invariant crisp equivalence, and merging
//! by it keeps every degree (Stamenković and Ćirić, section 6).
//!
//! All states start in one block. A state's *signature* says how it ends and which blocks it leads
//! to, and a block splits whenever its states have different signatures. A signature is computed
//! again only after a successor of the state has moved to another block.

use std::hash::Hash;

use fuzzy_runtime::{Id, IdVec, id};

use crate::hash::Interner;

id! {
    struct SignatureId;
}

struct Block {
    size: usize,
    /// The signature of those of its states that are not stale.
    signature: Option<SignatureId>,
}

/// Each state's block in the coarsest partition whose blocks have one signature each.
///
/// The blocks are the states of the merged automaton, so they have the same type of id. They are
/// numbered in the order of their first states. `signature(state, blocks)` must name the states in
/// `successors[state]` only by their blocks.
pub fn right_invariant<I: Id, S: Clone + Eq + Hash>(
    successors: &IdVec<I, Vec<I>>,
    mut signature: impl FnMut(I, &IdVec<I, I>) -> S,
) -> IdVec<I, I> {
    let count = successors.len();
    let mut predecessors = IdVec::<I, Vec<I>>::filled(count, Vec::new());
    for (state, targets) in successors.entries() {
        targets.iter().for_each(|&target| predecessors[target].push(state));
    }
    let mut blocks = IdVec::<I, Block>::new();
    let whole = blocks.push(Block { size: count, signature: None });
    let mut block_of = IdVec::<I, I>::filled(count, whole);
    let mut signatures = Interner::<S, SignatureId>::default();
    let mut stale: Vec<I> = successors.ids().collect();
    while !stale.is_empty() {
        let describe =
            |&state: &I| (block_of[state], signatures.intern(signature(state, &block_of)), state);
        let mut described: Vec<_> = stale.iter().map(describe).collect();
        described.sort_unstable();
        stale.clear();
        for same_block in described.chunk_by(|(a, ..), (b, ..)| a == b) {
            let (block, ..) = same_block[0];
            let parts = || same_block.chunk_by(|(_, a, _), (_, b, _)| a == b);
            // If the whole block is stale, its largest part stays, so that the fewest states move.
            if same_block.len() == blocks[block].size {
                let largest = parts().max_by_key(|part| part.len());
                blocks[block].signature = largest.map(|part| part[0].1);
            }
            for part in parts() {
                let signature = Some(part[0].1);
                if signature == blocks[block].signature {
                    continue;
                }
                blocks[block].size -= part.len();
                let new_block = blocks.push(Block { size: part.len(), signature });
                for &(.., state) in part {
                    block_of[state] = new_block;
                    stale.extend(&predecessors[state]);
                }
            }
        }
        // A block of one state cannot split. Leaving it out matters if the state has many
        // successors, since it would be stale again in every round.
        stale.retain(|&state| blocks[block_of[state]].size > 1);
        stale.sort_unstable();
        stale.dedup();
    }
    let mut numbers = Interner::<I, I>::default();
    block_of.into_iter().map(|block| numbers.intern(block)).collect()
}

/// The first state of each block, where blocks are numbered in the order of their first states.
pub fn representatives<I: Id>(block_of: &IdVec<I, I>) -> IdVec<I, I> {
    let mut firsts = IdVec::new();
    for (state, &block) in block_of.entries() {
        if block == firsts.next_id() {
            firsts.push(state);
        }
    }
    firsts
}
