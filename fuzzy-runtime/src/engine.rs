//! What a method of recognition other than recursive descent must do to serve a recognizer.

use crate::algebra::Penalty;
use crate::derivation::Derivation;
use crate::error::Failure;
use crate::limits::Meter;
use crate::symbols::Symbols;

/// One input, and the terms on which to search it.
#[derive(Debug)]
pub struct Query<'a> {
    /// The input.
    pub symbols: Symbols<'a>,
    /// Only derivations whose penalty is [`within`](Penalty::within) this count.
    pub bound: Penalty,
    /// The width of the beam. An engine that has no beam stays exact.
    pub beam: Option<usize>,
    /// An offset at which to fail, so as to learn what is expected there. An engine that does not
    /// read from left to right may ignore it.
    pub stop: Option<usize>,
    /// What the search may spend.
    pub meter: Meter,
}

/// The best that a search found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found<T> {
    /// Its penalty. If only the degree was asked for, `sum` means nothing under `Godel`.
    pub penalty: Penalty,
    /// False if a beam dropped something that might have won.
    pub optimal: bool,
    /// The derivation, if one was asked for.
    pub derivation: T,
}

/// A method of recognition, made for one start rule. It keeps its buffers between calls.
///
/// A non-member is a [`Failure`] of kind `NoMatch`.
pub trait Engine: Send {
    /// The best penalty. A failure need not say where or what was expected.
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure>;

    /// The best derivation with all its marks: the lowest level, and then the lowest sum.
    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure>;

    /// Shows an engine that the user chose the text of the next query, whose symbols do not tell
    /// one unknown word from another.
    fn read_words(&mut self, _text: &str) {}
}
