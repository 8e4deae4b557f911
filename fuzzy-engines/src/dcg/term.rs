//! First-order terms as flat sequences of cells: unification and printing without recursion.

use std::fmt::Write;

use fuzzy_runtime::__private::Meter;
use fuzzy_runtime::ErrorKind;

use super::syntax::infix;
use super::tokens::{is_symbolic, is_wordy};

/// What a constant or a compound is called.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Atom(String),
    /// In its shortest spelling.
    Number(String),
    String(String),
    Nil,
    Cons,
}

/// A term is its cell, followed by its arguments. Variables are numbered from 0 in the order in
/// which they first occur, so that terms which differ only in their variables' names are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    Variable(u32),
    /// The number of a name, and the number of arguments.
    Functor(u32, u32),
}

const FREE: usize = usize::MAX;

/// The buffers of unification.
#[derive(Debug, Default)]
pub(super) struct Unifier {
    cells: Vec<Cell>,
    /// Where the term that starts at each cell ends.
    ends: Vec<usize>,
    /// The cell that each variable is bound to.
    bindings: Vec<usize>,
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
        self.load(terms, other);
        meter.spend(2 * self.cells.len() as u64)?;
        if !self.unify(0, terms.len(), meter)? {
            return Ok(None);
        }
        let (mut result, mut numbers, mut count) = (Vec::new(), vec![None; self.bindings.len()], 0);
        self.walk(self.ends[0], terms.len(), meter, |cell, meter| {
            result.push(match cell {
                Cell::Variable(free) => {
                    Cell::Variable(*numbers[free as usize].get_or_insert_with(|| {
                        count += 1;
                        count - 1
                    }))
                }
                functor => functor,
            });
            meter.hold(held + size_of_val(&result[..]))
        })?;
        Ok(Some(result))
    }

    fn load(&mut self, terms: &[Cell], other: &[Cell]) {
        self.cells.clear();
        self.bindings.clear();
        for cells in [terms, other] {
            let first = self.bindings.len() as u32;
            self.cells.extend(cells.iter().map(|&cell| match cell {
                Cell::Variable(number) => {
                    self.bindings
                        .resize(self.bindings.len().max((first + number + 1) as usize), FREE);
                    Cell::Variable(first + number)
                }
                functor => functor,
            }));
        }
        self.ends.resize(self.cells.len(), 0);
        for (at, &cell) in self.cells.iter().enumerate().rev() {
            let arity = if let Cell::Functor(_, arity) = cell { arity } else { 0 };
            self.ends[at] = (0..arity).fold(at + 1, |argument, _| self.ends[argument]);
        }
    }

    /// The functor or free variable that the cell `at` stands for.
    fn follow(&self, mut at: usize, meter: &mut Meter) -> Result<usize, ErrorKind> {
        loop {
            meter.spend(1)?;
            match self.cells[at] {
                Cell::Variable(n) if self.bindings[n as usize] != FREE => {
                    at = self.bindings[n as usize]
                }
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
                (x @ Cell::Functor(_, arity), y) if x == y => {
                    let arguments = |at: usize| {
                        std::iter::successors(Some(at + 1), |&at| self.ends.get(at).copied())
                    };
                    pairs.extend(arguments(a).zip(arguments(b)).take(arity as usize));
                    continue;
                }
                (x, y) if x == y => continue,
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
            self.bindings[variable as usize] = term;
        }
        Ok(true)
    }
}

/// Each of the terms in `cells`, as Prolog would read it back.
pub(super) fn spell(cells: &[Cell], names: &[Name]) -> Vec<String> {
    enum Part {
        /// The next term, whose priority may be at most this.
        Term(u32),
        /// The next term, as the rest of a list.
        Tail,
        Text(String),
    }
    let text = |text: &str| Part::Text(text.into());
    let (mut cells, mut spelled) = (cells.iter().peekable(), Vec::new());
    while cells.peek().is_some() {
        let (mut out, mut parts) = (String::new(), vec![Part::Term(699)]);
        while let Some(part) = parts.pop() {
            let (name, arity) = match cells.peek() {
                Some(&&Cell::Functor(name, arity)) => (Some(&names[name as usize]), arity),
                _ => (None, 0),
            };
            match (part, name) {
                (Part::Text(text), _) => {
                    out += &text;
                    continue;
                }
                (Part::Tail, Some(Name::Nil)) => {}
                (Part::Tail, Some(Name::Cons)) => {
                    parts.extend([Part::Tail, Part::Term(999), text(", ")])
                }
                (Part::Tail, _) => {
                    parts.extend([Part::Term(999), text("|")]);
                    continue;
                }
                (_, Some(Name::Cons)) => {
                    parts.extend([text("]"), Part::Tail, Part::Term(999), text("[")])
                }
                (Part::Term(highest), Some(Name::Atom(atom)))
                    if arity == 2 && infix(atom).is_some() =>
                {
                    let [own, left, right] = infix(atom).unwrap_or_default();
                    let [open, close] = if own > highest { ["(", ")"] } else { ["", ""] };
                    let operator = if atom == "," { ", ".into() } else { format!(" {atom} ") };
                    parts.extend([text(close), Part::Term(right), Part::Text(operator)]);
                    parts.extend([Part::Term(left), text(open)]);
                }
                (_, Some(name)) => {
                    out += &constant(name);
                    parts.extend((arity > 0).then(|| text(")")));
                    for place in (0..arity).rev() {
                        parts.extend([Part::Term(999), text(if place == 0 { "(" } else { ", " })]);
                    }
                }
                (_, None) => {}
            }
            if let Some(Cell::Variable(number)) = cells.next() {
                let _ = write!(out, "_{}", variable(*number as usize));
            }
        }
        spelled.push(out);
    }
    spelled
}

/// `A` to `Z`, then `A1` and so on.
pub(super) fn variable(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

fn constant(name: &Name) -> String {
    match name {
        Name::Atom(atom) => {
            let is_word = atom.starts_with(char::is_lowercase) && atom.chars().all(is_wordy);
            let is_bare =
                is_word || !matches!(&atom[..], "" | ".") && atom.chars().all(is_symbolic);
            if is_bare { atom.clone() } else { format!("'{}'", atom.escape_debug()) }
        }
        Name::Number(digits) => digits.clone(),
        Name::String(text) => format!("{text:?}"),
        Name::Nil | Name::Cons => "[]".into(),
    }
}
