//! Partition refinement, which splits an alphabet into the parts that some sets cannot tell apart.
//!
//! All elements start in one block. Each set in turn splits every block that it holds only some
//! of, in time linear in the set. The sets `{0, 1, 2}` and `{1, 2, 3}` leave the blocks `{1, 2}`,
//! `{0}` and `{3}`, in that order.

use alloc::vec;
use alloc::vec::Vec;

/// The elements that exactly the same sets hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Part {
    /// The elements, in no particular order.
    pub elements: Vec<usize>,
    /// The positions of the sets that hold them, in order.
    pub holders: Vec<usize>,
}

/// A part while it may still be split.
#[derive(Default)]
struct Block {
    size: usize,
    holders: Vec<usize>,
    /// Its position in the result.
    position: usize,
    /// How many of its elements the current set holds.
    held: usize,
    /// The block that those elements move to.
    moves_to: usize,
}

/// The block of the elements that no set has held so far. It is not in the result.
const UNHELD: usize = 0;

/// Splits the union of `sets` into the fewest parts of which each set is a union. A set lists
/// distinct elements below `count`.
///
/// When a set splits a part, the elements that it holds keep the part's position, and the others
/// go to the end. The elements that no earlier set holds come after those.
///
/// It gives up once there are more than `most_parts`.
pub fn refine(
    count: usize,
    sets: impl IntoIterator<Item = Vec<usize>>,
    most_parts: usize,
) -> Option<Vec<Part>> {
    let mut block_of = vec![UNHELD; count];
    let mut blocks = vec![Block { size: usize::MAX, position: usize::MAX, ..Block::default() }];
    let (mut union, mut touched) = (Vec::new(), Vec::new());
    for (index, set) in sets.into_iter().enumerate() {
        for &element in &set {
            let id = block_of[element];
            let block = &mut blocks[id];
            if block.held == 0 {
                touched.push(id);
            }
            block.held += 1;
            if id == UNHELD {
                union.push(element);
            }
        }
        if touched.len() > 1 {
            crate::sort::sort_by_key(&mut touched, |&id| core::cmp::Reverse(blocks[id].position));
        }
        let count_before = blocks.len();
        while let Some(id) = touched.pop() {
            split(&mut blocks, id, index);
        }
        if blocks.len() - 1 > most_parts {
            return None;
        }
        if blocks.len() > count_before {
            for &element in &set {
                block_of[element] = blocks[block_of[element]].moves_to;
            }
        }
    }
    let mut parts = vec![Part::default(); blocks.len() - 1];
    for element in union {
        parts[blocks[block_of[element]].position].elements.push(element);
    }
    for block in blocks.into_iter().skip(1) {
        parts[block.position].holders = block.holders;
    }
    Some(parts)
}

/// Gives the elements of block `id` that `set` holds a block of their own, unless it holds all.
fn split(blocks: &mut Vec<Block>, id: usize, set: usize) {
    let (new_id, last_position) = (blocks.len(), blocks.len() - 1);
    let block = &mut blocks[id];
    let size = core::mem::replace(&mut block.held, 0);
    if size == block.size {
        block.moves_to = id;
        block.holders.push(set);
        return;
    }
    block.moves_to = new_id;
    block.size -= size;
    let position = match id {
        UNHELD => last_position,
        _ => core::mem::replace(&mut block.position, last_position),
    };
    let mut holders = block.holders.clone();
    holders.push(set);
    blocks.push(Block { size, holders, position, held: 0, moves_to: new_id });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_elements_that_a_set_holds_keep_their_position() {
        let sets = [vec![0, 1], vec![2, 3], vec![5, 3, 1], vec![0], vec![]];
        assert_eq!(refine(7, sets.clone(), 4), None);
        let parts = refine(7, sets, 5).unwrap();
        let found = Vec::from_iter(parts.iter().map(|part| (part.elements[0], &part.holders[..])));
        assert_eq!(found, [(1, &[0, 2][..]), (3, &[1, 2]), (0, &[0, 3]), (2, &[1]), (5, &[2])]);
    }
}
