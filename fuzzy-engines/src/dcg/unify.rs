//! Unifies terms, with the occurs check and without recursion.

use fuzzy_runtime::{ErrorKind, IdVec, Meter};

use super::term::{Cell, VariableId};

const FREE: usize = usize::MAX;

/// The buffers of unification.
#[derive(Debug, Default)]
pub(super) struct Unifier {
    cells: Vec<Cell>,
    /// Where the term that starts at each cell ends.
    ends: Vec<usize>,
    /// The cell that each variable is bound to.
    bindings: IdVec<VariableId, usize>,
}

impl Unifier {
    /// Unifies the first of `terms` with `other`, whose variables are its own, and gives the rest
    /// of `terms` as they then are. `held` bytes are in use elsewhere.
    pub fn resolve(
        &mut self,
        terms: &[Cell],
        other: &[Cell],
        meter: &mut Meter,
        held: usize,
    ) -> Result<Option<Vec<Cell>>, ErrorKind> {
        self.load(terms, other)?;
        meter.spend(2 * self.cells.len() as u64)?;
        if !self.unify(0, terms.len(), meter)? {
            return Ok(None);
        }
        let (mut result, mut count) = (Vec::new(), 0);
        let mut numbers = IdVec::filled(self.bindings.len(), None);
        self.walk(self.ends[0], terms.len(), meter, |cell, meter| {
            result.push(match cell {
                Cell::Variable(free) => Cell::Variable(*numbers[free].get_or_insert_with(|| {
                    count += 1;
                    VariableId(count - 1)
                })),
                functor => functor,
            });
            meter.hold(held + size_of_val(&result[..]))
        })?;
        Ok(Some(result))
    }

    fn load(&mut self, terms: &[Cell], other: &[Cell]) -> Result<(), ErrorKind> {
        self.cells.clear();
        self.bindings.as_mut_vec().clear();
        for cells in [terms, other] {
            let first = self.bindings.len();
            for &cell in cells {
                let Cell::Variable(number) = cell else {
                    self.cells.push(cell);
                    continue;
                };
                let count = first + number.index() + 1;
                let number = u32::try_from(count).map_err(|_| ErrorKind::Memory)? - 1;
                let length = self.bindings.len().max(count);
                self.bindings.as_mut_vec().resize(length, FREE);
                self.cells.push(Cell::Variable(VariableId(number)));
            }
        }
        self.ends.resize(self.cells.len(), 0);
        for (at, &cell) in self.cells.iter().enumerate().rev() {
            self.ends[at] = (0..cell.arity()).fold(at + 1, |argument, _| self.ends[argument]);
        }
        Ok(())
    }

    /// The functor or free variable that the cell `at` stands for.
    fn follow(&self, mut at: usize, meter: &mut Meter) -> Result<usize, ErrorKind> {
        loop {
            meter.spend(1)?;
            match self.cells[at] {
                Cell::Variable(n) if self.bindings[n] != FREE => at = self.bindings[n],
                _ => return Ok(at),
            }
        }
    }

    /// Visits the cells of the terms from `start` to `end`, with bound variables replaced.
    fn walk(
        &self,
        start: usize,
        end: usize,
        meter: &mut Meter,
        mut visit: impl FnMut(Cell, &Meter) -> Result<(), ErrorKind>,
    ) -> Result<(), ErrorKind> {
        let (mut current, mut suspended) = (start..end, Vec::new());
        loop {
            while let Some(at) = current.next() {
                let found = self.follow(at, meter)?;
                visit(self.cells[found], meter)?;
                if found != at {
                    suspended.push(std::mem::replace(&mut current, found + 1..self.ends[found]));
                }
            }
            let Some(resumed) = suspended.pop() else { return Ok(()) };
            current = resumed;
        }
    }

    fn unify(&mut self, a: usize, b: usize, meter: &mut Meter) -> Result<bool, ErrorKind> {
        let mut pairs = vec![(a, b)];
        while let Some((a, b)) = pairs.pop() {
            let (a, b) = (self.follow(a, meter)?, self.follow(b, meter)?);
            let (variable, term) = match (self.cells[a], self.cells[b]) {
                (x, y) if x == y => {
                    let arguments = |at: usize| {
                        std::iter::successors(Some(at + 1), |&at| self.ends.get(at).copied())
                    };
                    pairs.extend(arguments(a).zip(arguments(b)).take(x.arity()));
                    continue;
                }
                (Cell::Character(names), Cell::Functor(name, 0))
                | (Cell::Functor(name, 0), Cell::Character(names))
                    if names.contains(&name) =>
                {
                    continue;
                }
                (_, Cell::Variable(variable)) => (variable, a),
                (Cell::Variable(variable), _) => (variable, b),
                _ => return Ok(false),
            };
            let mut occurs = false;
            self.walk(term, self.ends[term], meter, |cell, _| {
                occurs |= cell == Cell::Variable(variable);
                Ok(())
            })?;
            if occurs {
                return Ok(false);
            }
            self.bindings[variable] = term;
        }
        Ok(true)
    }
}
