//! The facts that goals in braces look up, and the search that proves those goals.
//!
//! Facts are found by path indexing. A position is a way down from the root of a term, such as "the
//! first argument of the second argument", and lists the facts by what they have there. A goal
//! takes the shortest list that one of its constants selects, so `lex(the, C)`, `lex(W, noun)` and
//! `lex([new, york], C)` all skip most of a lexicon.

use fuzzy_compiler::diagnostic::Place;
use fuzzy_compiler::hash::Map;
use fuzzy_runtime::{ErrorKind, IdVec, Meter, id};

use super::term::{Cell, split_term};
use super::unify::Unifier;

/// The index looks at this many cells of a term, which bounds its work on large ones.
const INDEXED_CELLS: usize = 32;

id! {
    /// An index into [`Facts`].
    pub(super) struct PredicateId;
    /// A fact, by its place among those of its predicate.
    struct FactId;
    /// A position in the terms of one predicate's facts.
    struct PositionId;
}

impl PositionId {
    const ROOT: Self = Self(0);
}

#[derive(Debug)]
pub(super) struct Fact {
    pub cells: Vec<Cell>,
    pub place: Place,
}

#[derive(Debug, Default)]
pub(super) struct Predicate {
    facts: IdVec<FactId, Fact>,
    /// The position of each argument of a functor at a position.
    arguments: Map<(PositionId, Cell, usize), PositionId>,
    /// The facts that have this functor at a position.
    having: Map<(PositionId, Cell), Vec<FactId>>,
    /// The facts that may have anything at a position: a variable, or more than the index holds.
    open: Map<PositionId, Vec<FactId>>,
}

impl Predicate {
    pub fn add(&mut self, fact: Fact) {
        let (id, mut positions) = (self.facts.next_id(), vec![PositionId::ROOT]);
        let mut cells = fact.cells.iter().take(INDEXED_CELLS);
        while let Some(position) = positions.pop() {
            let Some(&cell @ Cell::Functor(..)) = cells.next() else {
                self.open.entry(position).or_default().push(id);
                continue;
            };
            self.having.entry((position, cell)).or_default().push(id);
            for index in (0..cell.arity()).rev() {
                let new = PositionId::new(self.arguments.len() + 1);
                positions.push(*self.arguments.entry((position, cell, index)).or_insert(new));
            }
        }
        self.facts.push(fact);
    }

    /// Some of the facts, in their order, among which are all that unify with the first of `terms`.
    pub fn candidates(&self, terms: &[Cell]) -> impl Iterator<Item = &Fact> {
        // Each position comes with the lists of the facts that are open above it.
        let mut positions: Vec<(Option<PositionId>, Vec<&[FactId]>)> =
            vec![(Some(PositionId::ROOT), Vec::new())];
        let mut choices = Vec::new();
        for &cell in terms.iter().take(INDEXED_CELLS) {
            let Some((position, mut lists)) = positions.pop() else { break };
            lists.extend(position.and_then(|at| self.open.get(&at)).map(Vec::as_slice));
            for index in (0..cell.arity().min(INDEXED_CELLS)).rev() {
                let below = position.and_then(|at| self.arguments.get(&(at, cell, index)));
                positions.push((below.copied(), lists.clone()));
            }
            let functors = match cell {
                Cell::Variable(_) => continue,
                Cell::Character(names) => names.map(|name| Some(Cell::Functor(name, 0))),
                _ => [Some(cell), None],
            };
            let having = |functor: Option<Cell>| self.having.get(&(position?, functor?));
            lists.extend(functors.into_iter().filter_map(having).map(Vec::as_slice));
            choices.push(lists);
        }
        let size = |lists: &Vec<&[FactId]>| lists.iter().map(|list| list.len()).sum::<usize>();
        let mut ids = choices.into_iter().min_by_key(size).unwrap_or_default().concat();
        ids.sort_unstable();
        ids.into_iter().map(|id| &self.facts[id])
    }
}

/// The predicates that a grammar's goals call.
#[derive(Debug, Default)]
pub(super) struct Facts(IdVec<PredicateId, Predicate>);

impl Facts {
    /// The id fits in 32 bits, since a text has at most `MOST_BYTES`.
    pub fn add(&mut self, predicate: Predicate) -> PredicateId {
        self.0.push(predicate)
    }

    pub fn get(&self, id: PredicateId) -> &Predicate {
        &self.0[id]
    }

    /// Proves the goals that `terms` starts with, and gives the other terms as each proof leaves
    /// them. `held` bytes are in use elsewhere.
    ///
    /// Facts call nothing, so every step takes away a goal and the search ends.
    pub fn prove(
        &self,
        terms: Vec<Cell>,
        unifier: &mut Unifier,
        meter: &mut Meter,
        mut held: usize,
    ) -> Result<Vec<Vec<Cell>>, ErrorKind> {
        if !terms[0].is_goal() {
            return Ok(vec![terms]);
        }
        let size = |terms: &Vec<Cell>| size_of::<Vec<Cell>>() + size_of_val(&terms[..]);
        held += size(&terms);
        let (mut open, mut proved) = (vec![terms], Vec::new());
        while let Some(terms) = open.pop() {
            meter.spend(10 + terms.len() as u64)?;
            let (first, rest) = (open.len(), &terms[1..]);
            match terms[0] {
                Cell::And => open.push(rest.to_vec()),
                Cell::Or => {
                    let (left, from_right) = split_term(rest);
                    open.extend([[left, split_term(from_right).1].concat(), from_right.to_vec()]);
                }
                Cell::Call(predicate) => {
                    let mut held = held;
                    for fact in self.get(predicate).candidates(rest) {
                        let resolved = unifier.resolve(rest, &fact.cells, meter, held)?;
                        held += resolved.as_ref().map_or(0, size);
                        open.extend(resolved);
                    }
                }
                _ => {
                    proved.push(terms);
                    continue;
                }
            }
            open[first..].reverse();
            held = held + open[first..].iter().map(size).sum::<usize>() - size(&terms);
            meter.hold(held)?;
        }
        Ok(proved)
    }
}
