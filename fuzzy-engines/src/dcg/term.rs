//! First-order terms as flat sequences of cells, and how written terms become such sequences.

use fuzzy_compiler::hash::Interner;
use fuzzy_runtime::{id, narrow};

use super::facts::PredicateId;
use super::names::{CONS, Name, NameId, Names};
use super::read::TextKind;
use super::read::tree::{Root, TermId, Terms};

id! {
    /// A variable of one sequence of cells.
    pub(super) struct VariableId;
}

/// A term is its cell, followed by its arguments. Variables are numbered from 0 in the order in
/// which they first occur, so that terms which differ only in their variables' names are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    Variable(VariableId),
    /// A name, and the number of arguments.
    Functor(NameId, u32),
    /// A character of the input, which unifies with both its atom and its code. Answers show the
    /// first of the two.
    Character([NameId; 2]),
    /// The goal that the term after it unifies with a fact of this predicate.
    Call(PredicateId),
    /// The conjunction of the two goals after it.
    And,
    /// The disjunction of the two goals after it.
    Or,
}

impl Cell {
    pub fn arity(self) -> usize {
        match self {
            Self::Variable(_) | Self::Character(_) => 0,
            Self::Functor(_, arity) => arity as usize,
            Self::Call(_) => 1,
            Self::And | Self::Or => 2,
        }
    }

    pub fn is_goal(self) -> bool {
        matches!(self, Self::Call(_) | Self::And | Self::Or)
    }

    /// The cell as it stands in an answer.
    pub fn shown(self) -> Self {
        match self {
            Self::Character([name, _]) => Self::Functor(name, 0),
            other => other,
        }
    }
}

/// The first term of `cells`, and the terms after it.
pub(super) fn split_term(cells: &[Cell]) -> (&[Cell], &[Cell]) {
    let (mut length, mut missing) = (0, 1);
    while missing > 0 {
        missing = missing + cells[length].arity() - 1;
        length += 1;
    }
    cells.split_at(length)
}

/// `A` to `Z`, then `A1` and so on.
pub(super) fn variable_name(number: usize) -> String {
    let letter = ('A'..='Z').nth(number % 26).unwrap_or_default();
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum VariableKey<'a> {
    Named(&'a str),
    /// A `_`, which is told from the others by the index of its cell.
    Anonymous(usize),
}

/// Turns written terms into the cells of one clause.
pub(super) struct CellWriter<'a, 'n> {
    terms: &'a Terms,
    names: &'n mut Names,
    variables: Interner<VariableKey<'a>, VariableId>,
    pub cells: Vec<Cell>,
}

impl<'a, 'n> CellWriter<'a, 'n> {
    pub fn new(terms: &'a Terms, names: &'n mut Names) -> Self {
        Self { terms, names, variables: Interner::default(), cells: Vec::new() }
    }

    pub fn variable(&mut self, name: &'a str) {
        let key = match name {
            "_" => VariableKey::Anonymous(self.cells.len()),
            _ => VariableKey::Named(name),
        };
        self.cells.push(Cell::Variable(self.variables.intern(key)));
    }

    /// `arity` fits in 32 bits, since a text has at most `MOST_BYTES`.
    pub fn functor(&mut self, name: Name, arity: usize) {
        self.cells.push(Cell::Functor(self.names.intern(name), narrow(arity)));
    }

    /// Adds a term that has passed [`Terms::check`].
    pub fn term(&mut self, root: TermId) {
        for term in self.terms.preorder(root) {
            match &term.root {
                Root::Variable(name) => self.variable(name),
                Root::Name(name) => self.functor(name.clone(), term.arguments.len()),
                Root::Code(letter) => self.functor(Name::code(*letter), 0),
                Root::List(kind, text) => self.list(*kind, text),
                Root::Unsupported(_) => self.functor(Name::Nil, term.arguments.len()),
            }
        }
    }

    fn list(&mut self, kind: TextKind, text: &str) {
        let name = if kind == TextKind::Codes { Name::code } else { Name::character };
        for letter in text.chars() {
            self.functor(Name::Atom(CONS.into()), 2);
            self.functor(name(letter), 0);
        }
        self.functor(Name::Nil, 0);
    }
}

/// The variables of a term but `_`, in the order in which they first occur.
pub(super) fn distinct_variables(terms: &Terms, root: TermId) -> Vec<&str> {
    let mut names = Interner::new();
    for name in terms.variables(root) {
        names.intern(name);
    }
    names.into_values()
}
