//! Prints terms so that Prolog, with the same operators, reads them back as they are.

use std::fmt::Write;

use fuzzy_ir::is_control;

use super::names::{CONS, Name, Names};
use super::read::characters::{is_bare, starts_atom};
use super::read::operators::{Fixity, LOOSEST, Operator, Operators, Priority};
use super::term::{Cell, variable_name};

/// What a place allows of the term that stands in it.
#[derive(Clone, Copy)]
struct Slot {
    highest: Priority,
    /// Beside an operator, an atom that is itself an operator needs parentheses.
    is_operand: bool,
    /// The priority of the operator before it. An operator here that could take that one as its
    /// left operand needs parentheses, as `+` does in `a & (b + c)` if `&` is `op(500, xfy, &)`.
    after: Option<Priority>,
}

impl Slot {
    /// An answer stands to the right of `=`.
    const VALUE: Self = Self { highest: 699, is_operand: false, after: None };
    const ARGUMENT: Self = Self { highest: 999, ..Self::VALUE };
    const BRACES: Self = Self { highest: LOOSEST, ..Self::VALUE };

    fn left_of(operator: Operator) -> Self {
        Self { highest: operator.left, is_operand: true, after: None }
    }

    fn right_of(operator: Operator) -> Self {
        Self { highest: operator.right, is_operand: true, after: Some(operator.priority) }
    }

    fn fits(self, operator: Operator) -> bool {
        let takes_left = operator.fixity != Fixity::Prefix;
        operator.priority <= self.highest
            && !(takes_left && self.after.is_some_and(|before| before <= operator.left))
    }
}

/// What is yet to be printed.
enum Piece<'a> {
    Term(Slot),
    /// The next term, as the rest of a list.
    Tail,
    Text(&'a str),
}

struct TermPrinter<'a> {
    names: &'a Names,
    operators: &'a Operators,
    cells: &'a [Cell],
    /// The last is printed first.
    pieces: Vec<Piece<'a>>,
    out: String,
    /// Whether `out` ends in a prefix operator made of symbols, which only a name may touch.
    ends_in_prefix: bool,
}

/// Each of the terms in `cells`.
pub(super) fn print(cells: &[Cell], names: &Names, operators: &Operators) -> Vec<String> {
    let (pieces, out, ends_in_prefix) = Default::default();
    let mut printer = TermPrinter { names, operators, cells, pieces, out, ends_in_prefix };
    std::iter::from_fn(|| (!printer.cells.is_empty()).then(|| printer.value())).collect()
}

impl<'a> TermPrinter<'a> {
    fn value(&mut self) -> String {
        self.pieces.push(Piece::Term(Slot::VALUE));
        while let Some(piece) = self.pieces.pop() {
            match piece {
                Piece::Term(slot) => self.term(slot),
                Piece::Tail => self.tail(),
                Piece::Text(text) => self.write(text),
            }
        }
        std::mem::take(&mut self.out)
    }

    fn write(&mut self, text: &str) {
        let may_touch = |first: char| first.is_alphabetic() || "_[\"'".contains(first);
        if std::mem::take(&mut self.ends_in_prefix) && !text.starts_with(may_touch) {
            self.out.push(' ');
        }
        self.out += text;
    }

    /// Prints these next, in this order.
    fn then<const N: usize>(&mut self, pieces: [Piece<'a>; N]) {
        self.pieces.extend(pieces.into_iter().rev());
    }

    /// The name and arity of the next term, unless it is a variable.
    fn peek(&self) -> Option<(&'a Name, usize)> {
        match self.cells[0] {
            cell @ Cell::Functor(name, _) => Some((&self.names[name], cell.arity())),
            _ => None,
        }
    }

    fn tail(&mut self) {
        match self.peek() {
            Some((Name::Nil, 0)) => {}
            Some((Name::Atom(atom), 2)) if atom == CONS => {
                self.then([Piece::Text(", "), Piece::Term(Slot::ARGUMENT), Piece::Tail]);
            }
            _ => return self.then([Piece::Text("|"), Piece::Term(Slot::ARGUMENT)]),
        }
        self.cells = &self.cells[1..];
    }

    fn term(&mut self, slot: Slot) {
        let (cell, functor) = (self.cells[0], self.peek());
        self.cells = &self.cells[1..];
        match (functor, cell) {
            (Some((Name::Atom(atom), 2)), _) if atom == CONS => {
                self.write("[");
                self.then([Piece::Term(Slot::ARGUMENT), Piece::Tail, Piece::Text("]")]);
            }
            (Some((Name::Atom(atom), 1)), _) if atom == "{}" => {
                self.write("{");
                self.then([Piece::Term(Slot::BRACES), Piece::Text("}")]);
            }
            (Some((name @ Name::Atom(atom), 0)), _)
                if slot.is_operand && self.operators.contains(atom) =>
            {
                self.write(&format!("({})", constant(name)));
            }
            (Some((name, arity)), _) => match self.operator(name, arity) {
                Some((atom, operator)) => self.operation(atom, operator, slot),
                None => self.canonical(name, arity),
            },
            (None, Cell::Variable(number)) => {
                self.write(&format!("_{}", variable_name(number.index())));
            }
            (None, _) => {}
        }
    }

    /// The operator with which to print the compound whose arguments come next.
    fn operator(&self, name: &'a Name, arity: usize) -> Option<(&'a str, Operator)> {
        // In quotes an atom is no operator.
        let Name::Atom(atom) = name else { return None };
        if !is_bare(atom) && !matches!(&atom[..], "," | "|" | ";" | "!") {
            return None;
        }
        let get = |fixity| self.operators.get(atom, fixity);
        let operator = match arity {
            2 => get(Fixity::Infix),
            // `-(1)` is no number, and `- 1` would look like one.
            1 if matches!(self.peek(), Some((Name::Number(_), _))) && atom == "-" => None,
            // An operator that is also an infix could be read back as that.
            1 => get(Fixity::Prefix)
                .or(get(Fixity::Postfix).filter(|_| get(Fixity::Infix).is_none())),
            _ => None,
        };
        Some((atom, operator?))
    }

    fn operation(&mut self, atom: &'a str, operator: Operator, slot: Slot) {
        if !slot.fits(operator) {
            self.write("(");
            self.then([Piece::Text(")")]);
        }
        let (left, right) = (Slot::left_of(operator), Slot::right_of(operator));
        let (left, right) = (Piece::Term(left), Piece::Term(right));
        let (name, space) = (Piece::Text(atom), || Piece::Text(" "));
        match operator.fixity {
            Fixity::Infix if atom == "," => self.then([left, name, space(), right]),
            Fixity::Infix => self.then([left, space(), name, space(), right]),
            Fixity::Postfix => self.then([left, space(), name]),
            Fixity::Prefix if atom.starts_with(starts_atom) => self.then([name, space(), right]),
            Fixity::Prefix => {
                self.write(atom);
                self.ends_in_prefix = true;
                self.then([right]);
            }
        }
    }

    /// Prints a constant, or a compound as `f(a, b)`.
    fn canonical(&mut self, name: &Name, arity: usize) {
        self.write(&constant(name));
        self.pieces.extend((arity > 0).then_some(Piece::Text(")")));
        for index in (0..arity).rev() {
            let before = if index == 0 { "(" } else { ", " };
            self.then([Piece::Text(before), Piece::Term(Slot::ARGUMENT)]);
        }
    }
}

fn constant(name: &Name) -> String {
    match name {
        Name::Atom(atom) => atom_text(atom),
        Name::Number(digits) => digits.clone(),
        Name::String(text) => quote(text, '"'),
        Name::Nil => "[]".into(),
    }
}

/// An atom, in quotes if it needs them.
pub(super) fn atom_text(atom: &str) -> String {
    if is_bare(atom) { atom.into() } else { quote(atom, '\'') }
}

/// Escapes only quotes, backslashes and control characters, and those in Prolog's way.
fn quote(text: &str, quote: char) -> String {
    let mut out = String::from(quote);
    for letter in text.chars() {
        match letter {
            '\n' | '\r' | '\t' | '\\' => out.extend(letter.escape_default()),
            _ if letter == quote => out.extend(['\\', quote]),
            _ if is_control(letter) => _ = write!(out, "\\x{:X}\\", u32::from(letter)),
            _ => out.push(letter),
        }
    }
    out.push(quote);
    out
}
