//! The weighted subset construction of Mohri, *Finite-state transducers in language and speech
//! processing*, which determinizes both the Greibach form and the right sides of `and` and
//! `except`.
//!
//! A state of the result is a subset of the given states, its *members*. The edges that leave the
//! members on one symbol become one edge, which pays the penalty that they have in common. What
//! each has beyond that is the *residual* of its member of the target, and is added to that
//! member's own edges later. So for every member, the penalties paid on the way to its subset and
//! its residual add up to the penalty of a path to it in the given automaton.
//!
//! If `p` reads `a` into `q` at a cost of 1 and into `r` at a cost of 3, then `{p: 0}` reads `a`
//! into `{q: 0, r: 2}` at a cost of 1.
//!
//! Residuals can grow without end, since some weighted automata have no deterministic equivalent.
//! The construction therefore has a budget, and gives up when that is spent.

use std::hash::Hash;

use fuzzy_runtime::{AsIndex, Id, IdVec, Penalty};

use crate::budget::Budget;
use crate::hash::Interner;

/// A state of the given automaton within a subset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member<S> {
    /// The state.
    pub state: S,
    /// The part of the penalty of the path to it that has not been paid yet.
    pub residual: Penalty,
}

/// An edge that leaves a member of the subset that is being expanded.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<E> {
    /// The position of the member in the subset.
    pub member: usize,
    /// The edge's own penalty together with the member's residual.
    pub penalty: Penalty,
    pub edge: E,
}

/// Disjoint sets of symbols, each with the positions of the candidates that apply on it.
pub(crate) type Split<Symbols> = Vec<(Symbols, Vec<usize>)>;

/// What differs between the automata that are determinized. An implementation collects the edges
/// of the result, and any of its methods can give up by returning `None`.
pub(crate) trait Determinizer: Sized {
    /// A state of the given automaton.
    type StateId: Copy + Eq + Hash;
    /// The number of a subset.
    type SubsetId: Id;
    /// An edge of the given automaton.
    type Edge: Copy;
    /// A set of symbols.
    type Symbols;

    /// Whether a merged edge pays the common level as well as the common cost. If it does not,
    /// each residual keeps its level.
    const PAYS_LEVEL: bool;

    /// The edges that leave `state`, each with its penalty.
    fn edges(&self, state: Self::StateId) -> impl Iterator<Item = (Self::Edge, Penalty)>;

    /// Starts on the next subset, and gives those of its `candidates` that are to be merged.
    fn select(
        &mut self,
        candidates: Vec<Candidate<Self::Edge>>,
        _subsets: &mut Subsets<Self>,
    ) -> Option<Vec<Candidate<Self::Edge>>> {
        Some(candidates)
    }

    /// Splits the symbols into the sets on which the same `candidates` apply.
    fn split(
        &mut self,
        candidates: &[Candidate<Self::Edge>],
        budget: &mut Budget,
    ) -> Option<Split<Self::Symbols>>;

    /// Adds the edges that leave `from` on `symbols`, which must do all that `candidates` do.
    fn merge(
        &mut self,
        from: Self::SubsetId,
        symbols: Self::Symbols,
        candidates: Vec<Candidate<Self::Edge>>,
        subsets: &mut Subsets<Self>,
    ) -> Option<()>;
}

/// The members of one subset.
pub(crate) type Members<D> = Vec<Member<<D as Determinizer>::StateId>>;

/// The subsets that have been found. They are expanded in the order of their numbers, so this is
/// also the worklist.
pub(crate) struct Subsets<D: Determinizer> {
    found: Interner<Members<D>, D::SubsetId>,
    pub budget: Budget,
}

impl<D: Determinizer> Subsets<D> {
    /// The subset that has only `state`, with no residual.
    pub fn singleton(&mut self, state: D::StateId) -> D::SubsetId {
        self.found.intern(vec![Member { state, residual: Penalty::NONE }])
    }

    /// Takes the common part off the residuals of `members`. Gives their subset and that part,
    /// which is the penalty of the merged edge.
    pub fn target(&mut self, mut members: Members<D>) -> (D::SubsetId, Penalty) {
        let mut paid = Penalty::common(members.iter().map(|member| member.residual));
        if !D::PAYS_LEVEL {
            paid.level = 0;
        }
        for member in &mut members {
            member.residual = member.residual.after(paid);
        }
        (self.found.intern(members), paid)
    }
}

/// Expands every subset that `start` leads to, and gives their members. The first is `{start}`.
///
/// Gives `None` if there are more than `most_subsets`, or if `determinizer` gives up.
pub(crate) fn construct<D: Determinizer>(
    determinizer: &mut D,
    start: D::StateId,
    most_subsets: usize,
    budget: Budget,
) -> Option<IdVec<D::SubsetId, Members<D>>> {
    let mut subsets = Subsets::<D> { found: Interner::default(), budget };
    subsets.singleton(start);
    let mut expanded = 0;
    while let Some(members) = subsets.found.values().get(expanded) {
        let mut candidates = Vec::new();
        for (member, &Member { state, residual }) in members.iter().enumerate() {
            for (edge, penalty) in determinizer.edges(state) {
                candidates.push(Candidate { member, penalty: penalty.and(residual), edge });
            }
        }
        let candidates = determinizer.select(candidates, &mut subsets)?;
        for (symbols, positions) in determinizer.split(&candidates, &mut subsets.budget)? {
            let applying = positions.iter().map(|&position| candidates[position]).collect();
            determinizer.merge(D::SubsetId::new(expanded), symbols, applying, &mut subsets)?;
        }
        if subsets.found.values().len() > most_subsets {
            return None;
        }
        expanded += 1;
    }
    Some(subsets.found.into_values().into())
}
