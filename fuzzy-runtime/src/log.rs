//! What the direct path tells of its way, so that a derivation can be built afterwards.
//!
//! A log need not have every move. From the state and the offset that one note leaves, the tables
//! give the moves up to the next, since all calls and all choices are noted.

/// What a note in a [`Log`] says of its number, at its offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Note {
    /// The move of this [`Site`](crate::Site) is a call, and is [plain](crate::Move::plain).
    PlainCall,
    /// A call has returned, and this state goes on.
    Resume,
    /// The move of this [`Site`](crate::Site) is taken.
    Move,
    /// The move with this index is taken, as a search has decided.
    Decided,
    /// This state starts its loop, which is not plain.
    Loop,
}

/// Takes the notes of a run. The unit type keeps none, and then they cost nothing.
pub trait Log {
    /// Whether it also wants the plain moves, as a tree does.
    const ALL: bool = false;

    /// Adds a note.
    #[inline(always)]
    fn note(&mut self, _note: Note, _number: u32, _offset: usize) {}

    /// How many notes there are.
    #[inline(always)]
    fn count(&self) -> usize {
        0
    }

    /// Takes back the notes after the first `count`.
    #[inline(always)]
    fn truncate(&mut self, _count: usize) {}
}

impl Log for () {}
