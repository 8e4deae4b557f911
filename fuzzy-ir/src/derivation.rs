//! One derivation, in the form in which every engine returns it: a tree, flattened in preorder.

use alloc::vec::Vec;

use crate::mark::MarkId;

/// One use of a marked alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The alternative's mark.
    pub mark: MarkId,
    /// Where its text starts.
    pub start: usize,
    /// Where its text ends.
    pub end: usize,
    /// How many spans after this one lie within it.
    pub descendants: u32,
}

/// The marked alternatives of a derivation, each before its descendants, from left to right.
///
/// It is flat so that no depth of nesting needs the stack.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation(pub Vec<Span>);

impl Derivation {
    /// The indices of the direct children of the span at `index`.
    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        let end = self.after(index);
        let within = move |child: usize| (child < end).then_some(child);
        core::iter::successors(within(index + 1), move |&child| within(self.after(child)))
    }

    /// The index that follows the span at `index` and all its descendants.
    #[inline]
    pub fn after(&self, index: usize) -> usize {
        index + 1 + self.0[index].descendants as usize
    }
}
