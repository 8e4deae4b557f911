//! The interface of an engine: what a search is asked, and what it answers.

use alloc::vec::Vec;

use fuzzy_runtime::{ErrorKind, Meter, Penalty, Symbols};

use crate::derivation::Derivation;
use crate::label::LabelId;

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
    /// If the symbols stand for words, the text that has those.
    pub words: &'a str,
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

impl<T> Found<T> {
    /// The result of a search that dropped nothing.
    pub fn exact(penalty: Penalty, derivation: T) -> Self {
        Self { penalty, optimal: true, derivation }
    }

    /// The same result with its derivation in another form.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Found<U> {
        Found { penalty: self.penalty, optimal: self.optimal, derivation: convert(self.derivation) }
    }
}

/// Something that could have come next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Expected {
    /// A terminal.
    Label(LabelId),
    /// The end of the input.
    End,
}

/// An error as an engine reports it, before it is put in the user's terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The cause.
    pub kind: ErrorKind,
    /// The furthest offset reached in the symbols.
    pub offset: usize,
    /// What could have come there, in any order; empty for a limit.
    pub expected: Vec<Expected>,
    /// Whether a mistake there was refused because the penalty would have passed the bound.
    pub over_bound: bool,
    /// If the failure was moved back to the start of an edited literal, where it was found.
    pub found_at: Option<usize>,
}

impl Failure {
    /// A failure that expects nothing.
    pub fn at(offset: usize, kind: ErrorKind) -> Self {
        Self { kind, offset, expected: Vec::new(), over_bound: false, found_at: None }
    }
}

/// A method of recognition, made for one start rule. It keeps its buffers between calls.
///
/// A non-member is a [`Failure`] of kind `NoMatch`.
pub trait Engine: Send {
    /// The best penalty. A failure need not say where or what was expected.
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure>;

    /// The best derivation with all its marks: the lowest level, and then the lowest sum.
    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure>;

    /// Gives the engine the text of the next query. It is for an engine that has to tell one
    /// unknown word from another, which the symbols do not.
    fn read_words(&mut self, _text: &str) {}
}
