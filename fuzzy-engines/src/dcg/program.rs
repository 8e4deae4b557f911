//! Reads a file, and sorts its clauses into grammar rules, directives and ordinary predicates.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_compiler::hash::{Map, Set};

use super::directive::Declarations;
use super::read::tree::{Root, TermId, Terms};
use super::read::{BadClause, ClauseReader, SHAPE};

/// `head --> body`.
#[derive(Clone, Copy)]
pub(super) struct GrammarRule {
    pub head: TermId,
    pub body: TermId,
}

/// The ordinary clauses of one name and arity.
pub(super) struct Definition {
    /// Where the first of them is.
    pub place: Place,
    pub facts: Vec<TermId>,
    /// Where the first clause with a body is.
    pub rule: Option<Place>,
    /// Where the first clause between `:- if` and `:- endif` is.
    pub conditional: Option<Place>,
}

#[derive(Default)]
pub(super) struct Program {
    pub terms: Terms,
    pub declarations: Declarations,
    pub rules: Vec<GrammarRule>,
    /// By name and arity.
    pub definitions: Map<(String, usize), Definition>,
    /// The names of the ordinary clauses that could not be read, whose arities are unknown.
    pub unread: Set<String>,
}

pub(super) fn conditional_compilation(place: Place) -> Diagnostic {
    let hint = "move this clause out from between `:- if` and `:- endif`";
    Diagnostic::error(place, "conditional compilation is not supported", hint)
}

impl Program {
    /// The program in `text`, with the first fault of each clause that has one.
    pub fn read(text: &str) -> (Self, Vec<Diagnostic>) {
        let (mut program, mut found) = (Self::default(), Vec::new());
        let mut reader = ClauseReader::new(text);
        while let Some(clause) = reader.next(&program.declarations.syntax, &mut program.terms) {
            match clause {
                Ok(clause) if program.terms[clause].atom() == Some("end_of_file") => break,
                Ok(clause) => program.add(clause, &mut found),
                Err(bad) => found.push(program.skip(bad)),
            }
        }
        (program, found)
    }

    /// `term` without the qualifiers that name `user` or the file's own module.
    pub fn unqualified(&self, term: TermId) -> TermId {
        self.declarations.unqualified(&self.terms, term)
    }

    pub fn definition(&self, name: &str, arity: usize) -> Option<&Definition> {
        self.definitions.get(&(name.into(), arity))
    }

    /// An ordinary clause may use the operators of a library, so its syntax error is a warning.
    fn skip(&mut self, BadClause { error, is_ordinary, name }: BadClause) -> Diagnostic {
        if !is_ordinary {
            return error;
        }
        self.unread.extend(name);
        let message = format!("this clause is ignored: {}", error.message);
        let hint =
            if error.hint == SHAPE { "no grammar rule is lost with it" } else { &error.hint };
        Diagnostic::warning(error.place, message, hint)
    }

    fn add(&mut self, clause: TermId, found: &mut Vec<Diagnostic>) {
        let clause = self.unqualified(clause);
        let (term, place) = (&self.terms[clause], self.terms[clause].place);
        match term.call() {
            Some(("-->", [_, _])) if self.declarations.is_conditional() => {
                found.push(conditional_compilation(place));
            }
            Some(("-->", &[head, body])) => match self.terms.check(clause) {
                Ok(()) => self.rules.push(GrammarRule { head: self.unqualified(head), body }),
                Err(error) => found.push(error),
            },
            Some((":-" | "?-", &[goals])) => {
                for goal in self.terms.operands(goals, &[","]) {
                    found.extend(self.declarations.run(&self.terms, goal).err());
                }
            }
            Some((":-" | "=>", &[head, body])) => {
                // A guard follows the head of a `=>` rule after a comma.
                let head = self.unqualified(self.terms.operands(head, &[","])[0]);
                let is_fact = matches!(term.call(), Some((":-", _)))
                    && self.terms[body].atom() == Some("true");
                found.extend(self.define(head, is_fact, place).err());
            }
            Some(("->" | "=" | ";" | "|" | ",", [_, _])) | None => {
                found.push(match term.root {
                    Root::Unsupported(unsupported) if !term.arguments.is_empty() => {
                        unsupported.error(place)
                    }
                    _ => term.error("this is not a grammar rule", SHAPE),
                });
            }
            Some(_) => found.extend(self.define(clause, true, place).err()),
        }
    }

    /// Adds an ordinary clause, or fails with a warning if its head is no predicate.
    fn define(&mut self, head: TermId, is_fact: bool, place: Place) -> Result<(), Diagnostic> {
        let Some((name, arguments)) = self.terms[head].call() else {
            let hint = "its head is neither an atom nor a compound";
            return Err(Diagnostic::warning(place, "this clause is ignored", hint));
        };
        let new = Definition { place, facts: Vec::new(), rule: None, conditional: None };
        let definition = self.definitions.entry((name.into(), arguments.len())).or_insert(new);
        if is_fact {
            definition.facts.push(head);
        } else {
            definition.rule.get_or_insert(place);
        }
        if self.declarations.is_conditional() {
            definition.conditional.get_or_insert(place);
        }
        Ok(())
    }
}
