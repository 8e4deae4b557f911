//! Terms as they are written, in one flat arena, so that no walk over them needs recursion.

use std::ops::Index;

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_runtime::{IdVec, id};

use super::TextKind;
use crate::dcg::names::{CONS, Name};

id! {
    /// An index into [`Terms`].
    pub(in crate::dcg) struct TermId;
}

/// Syntax that is read, so that it may stand in an ignored clause, but that no rule can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dcg) enum Unsupported {
    Dict,
    NoArguments,
    Rational,
    NotFinite,
    SpacedDigits,
    LongRadix,
}

impl Unsupported {
    pub fn error(self, place: Place) -> Diagnostic {
        let (what, hint) = match self {
            Self::Dict => {
                ("dicts", "a full stop needs a space after it, and `{` a comma before it")
            }
            Self::NoArguments => ("compounds without arguments", "leave out the `()`"),
            Self::Rational => ("rational numbers", "write a term such as `1/3`"),
            Self::NotFinite => ("infinite floats and NaN", "write an atom such as `inf`"),
            Self::SpacedDigits => {
                ("spaces within a number", "write `1_000`, or a comma between two")
            }
            Self::LongRadix => ("thousands of digits in another radix", "write them in decimal"),
        };
        Diagnostic::error(place, format!("{what} are not supported"), hint)
    }
}

/// What stands at the root of a term.
#[derive(Clone, Debug)]
pub(in crate::dcg) enum Root {
    Variable(String),
    Name(Name),
    /// The number `0'a`. Its spelling shows that a character is meant.
    Code(char),
    /// Quoted text that stands for a list of codes or of atoms.
    List(TextKind, String),
    Unsupported(Unsupported),
}

impl Root {
    pub fn atom(name: &str) -> Self {
        Self::Name(Name::Atom(name.into()))
    }
}

#[derive(Clone, Debug)]
pub(in crate::dcg) struct Term {
    pub root: Root,
    pub arguments: Vec<TermId>,
    pub place: Place,
}

impl Term {
    /// Its name and arguments, if it is an atom or a compound.
    pub fn call(&self) -> Option<(&str, &[TermId])> {
        match &self.root {
            Root::Name(Name::Atom(name)) => Some((name, &self.arguments)),
            _ => None,
        }
    }

    pub fn atom(&self) -> Option<&str> {
        self.call().filter(|_| self.arguments.is_empty()).map(|(name, _)| name)
    }

    pub fn is_nil(&self) -> bool {
        matches!(self.root, Root::Name(Name::Nil)) && self.arguments.is_empty()
    }

    /// The text between its quotes, if it is a string or a list written as one.
    pub fn text(&self) -> Option<&str> {
        match &self.root {
            Root::Name(Name::String(text)) | Root::List(_, text) => Some(text),
            _ => None,
        }
    }

    /// The name of the variable that it is, unless that is `_`.
    pub fn named_variable(&self) -> Option<&str> {
        match &self.root {
            Root::Variable(name) if name != "_" => Some(name),
            _ => None,
        }
    }

    pub fn error(&self, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.place, message, hint)
    }
}

#[derive(Debug, Default)]
pub(in crate::dcg) struct Terms(IdVec<TermId, Term>);

impl Terms {
    pub fn add(&mut self, root: Root, arguments: Vec<TermId>, place: Place) -> TermId {
        self.0.push(Term { root, arguments, place })
    }

    /// A term and all the terms within it, each before its arguments.
    pub fn preorder(&self, root: TermId) -> impl Iterator<Item = &Term> {
        let mut open = vec![root];
        std::iter::from_fn(move || {
            let term = &self[open.pop()?];
            open.extend(term.arguments.iter().rev());
            Some(term)
        })
    }

    /// The variables of a term but `_`, as often as they occur.
    pub fn variables(&self, root: TermId) -> impl Iterator<Item = &str> {
        self.preorder(root).filter_map(Term::named_variable)
    }

    /// The operands of a chain of these infix operators, from left to right.
    pub fn operands(&self, root: TermId, operators: &[&str]) -> Vec<TermId> {
        let (mut open, mut found) = (vec![root], Vec::new());
        while let Some(term) = open.pop() {
            match self[term].call() {
                Some((name, &[left, right])) if operators.contains(&name) => {
                    open.extend([right, left]);
                }
                _ => found.push(term),
            }
        }
        found
    }

    /// The members of a list, and the tail after them. Any other term is a tail without members.
    pub fn members(&self, mut list: TermId) -> (Vec<TermId>, &Term) {
        let mut members = Vec::new();
        while let Some((CONS, &[member, tail])) = self[list].call() {
            members.push(member);
            list = tail;
        }
        (members, &self[list])
    }

    /// Fails at the first unsupported syntax within a term.
    pub fn check(&self, root: TermId) -> Result<(), Diagnostic> {
        self.preorder(root).try_for_each(|term| match term.root {
            Root::Unsupported(unsupported) => Err(unsupported.error(term.place)),
            _ => Ok(()),
        })
    }
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.0[id]
    }
}
