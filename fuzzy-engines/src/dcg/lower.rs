//! Splits clauses into a context-free backbone and the terms that decorate it.

use std::collections::VecDeque;

use fuzzy_compiler::diagnostic::Diagnostic;
use fuzzy_compiler::hash::{Interner, Map};
use fuzzy_runtime::__private::{InputKind, Item, RuleId, Weight};

use super::syntax::{Head, SHAPE, Written};
use super::term::{Cell, Name};
use crate::backbone::{Backbone, is_word};

/// A term of a clause.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The term with this index in the arena.
    Term(usize),
    /// The named variables of a group, which is how its helper shares them with the clause.
    Group(usize),
    /// A new variable.
    Any,
}

/// Turns written terms into the cells of one clause.
pub(super) struct Cells<'a, 'n> {
    terms: &'a [Written],
    names: &'n mut Interner<Name>,
    /// A name, or a number that makes the variable a new one.
    pub variables: Interner<Result<&'a str, usize>>,
    pub cells: Vec<Cell>,
}

impl<'a, 'n> Cells<'a, 'n> {
    pub fn new(terms: &'a [Written], names: &'n mut Interner<Name>) -> Self {
        Self { terms, names, variables: Interner::default(), cells: Vec::new() }
    }

    pub fn variable(&mut self, name: &'a str) {
        let key = if name == "_" { Err(self.cells.len()) } else { Ok(name) };
        self.cells.push(Cell::Variable(self.variables.intern(key)));
    }

    pub fn functor(&mut self, name: Name, arity: usize) {
        self.cells.push(Cell::Functor(self.names.intern(name), arity as u32));
    }

    pub fn add(&mut self, source: Source) {
        match source {
            Source::Any => self.variable("_"),
            Source::Term(term) => preorder(self.terms, term).for_each(|term| match &term.head {
                Head::Variable(name) => self.variable(name),
                Head::Name(name) => self.functor(name.clone(), term.arguments.len()),
            }),
            Source::Group(group) => {
                let shared = named_variables(self.terms, group);
                self.functor(Name::Nil, shared.len());
                shared.into_iter().for_each(|name| self.variable(name));
            }
        }
    }
}

fn preorder(terms: &[Written], root: usize) -> impl Iterator<Item = &Written> {
    let mut open = vec![root];
    std::iter::from_fn(move || {
        let term = &terms[open.pop()?];
        open.extend(term.arguments.iter().rev());
        Some(term)
    })
}

/// The variables of a term but `_`, in the order in which they first occur.
pub(super) fn named_variables(terms: &[Written], root: usize) -> Vec<&str> {
    let mut names = Interner::default();
    for term in preorder(terms, root) {
        if let Head::Variable(name) = &term.head
            && name != "_"
        {
            names.intern(&name[..]);
        }
    }
    names.into_values()
}

/// The operands of a chain of one operator, from left to right.
fn operands(terms: &[Written], root: usize, operator: &str) -> Vec<usize> {
    let (mut open, mut found) = (vec![root], Vec::new());
    while let Some(term) = open.pop() {
        match terms[term].call() {
            Some((name, &[left, right])) if name == operator => open.extend([right, left]),
            _ => found.push(term),
        }
    }
    found
}

pub(super) struct Lowering<'a> {
    terms: &'a [Written],
    pub input: InputKind,
    pub backbone: Backbone<'a>,
    pub names: Interner<Name>,
    /// By rule and place: a term for each item of the body, and then the head.
    pub clauses: Map<(u32, u32), Vec<Cell>>,
    /// The rules with their names and arities, in the order of their clauses.
    pub heads: Vec<(RuleId, &'a str, usize)>,
    pub warnings: Vec<Diagnostic>,
    /// Rules, each with a head and a body that are yet to be lowered.
    open: VecDeque<(RuleId, Source, usize)>,
}

impl<'a> Lowering<'a> {
    /// The grammar reads characters if a string stands as a terminal in one of `clauses`.
    pub fn new(terms: &'a [Written], clauses: &[usize]) -> Self {
        let (mut open, mut input) = (clauses.to_vec(), InputKind::Words);
        while let Some(term) = open.pop().map(|term| &terms[term]) {
            match (&term.head, term.call()) {
                (Head::Name(Name::String(text)), _) if !text.is_empty() => input = InputKind::Str,
                (_, Some(("-->" | "," | ";", parts))) => open.extend(parts),
                _ => {}
            }
        }
        let (backbone, names, clauses, heads, warnings, open) = Default::default();
        Self { terms, input, backbone, names, clauses, heads, warnings, open }
    }

    fn error(&self, term: usize, message: &str, hint: &str) -> Diagnostic {
        Diagnostic::error(self.terms[term].span, message, hint)
    }

    pub fn clause(&mut self, clause: usize) -> Result<(), Diagnostic> {
        let (head, body) = match self.terms[clause].call() {
            Some(("-->", &[head, body])) => (head, body),
            Some(("->" | "=" | ";" | ",", [_, _])) | None => {
                return Err(self.error(clause, "this is not a grammar rule", SHAPE));
            }
            Some(_) => {
                let span = self.terms[clause].span;
                self.warnings.push(Diagnostic::warning(
                    span,
                    "only `-->` rules are read; this is ignored",
                    "remove it",
                ));
                return Ok(());
            }
        };
        let (name, arguments) = match self.terms[head].call() {
            Some((",", [_, _])) => {
                let hint = "the left side of `-->` is one nonterminal";
                return Err(self.error(head, "pushback is not supported", hint));
            }
            call => call.ok_or_else(|| self.error(head, "expected a nonterminal", SHAPE))?,
        };
        let rule = self.backbone.rule(name, arguments.len(), self.terms[head].span);
        self.heads.push((rule, name, arguments.len()));
        self.open = [(rule, Source::Term(head), body)].into();
        while let Some((rule, head, body)) = self.open.pop_front() {
            for alternative in operands(self.terms, body, ";") {
                self.alternative(rule, head, alternative)?;
            }
        }
        Ok(())
    }

    fn alternative(&mut self, rule: RuleId, head: Source, body: usize) -> Result<(), Diagnostic> {
        let mut items = Vec::new();
        for part in operands(self.terms, body, ",") {
            self.part(rule, part, &mut items)?;
        }
        let mut cells = Cells::new(self.terms, &mut self.names);
        items.iter().map(|item| item.1).chain([head]).for_each(|source| cells.add(source));
        let place = self.backbone.rules[rule.0 as usize].alternatives.len() as u32;
        self.clauses.insert((rule.0, place), cells.cells);
        self.backbone.add(
            rule,
            items.iter().map(|item| item.0).collect(),
            Weight::ONE,
            String::new(),
        );
        Ok(())
    }

    fn part(
        &mut self,
        rule: RuleId,
        part: usize,
        items: &mut Vec<(Item, Source)>,
    ) -> Result<(), Diagnostic> {
        let term = &self.terms[part];
        let unsupported =
            |what: &str, hint| Err(self.error(part, &format!("{what} not supported"), hint));
        let every = "every derivation is found, so the order of clauses means nothing";
        match (&term.head, term.call()) {
            (Head::Name(Name::Nil | Name::Cons), _) => return self.list(part, items),
            (Head::Name(Name::String(text)), _) => {
                let symbols = text.split_inclusive(|_| true);
                items.extend(
                    symbols.map(|symbol| (self.backbone.terminal(Some(symbol)), Source::Any)),
                );
            }
            (_, Some(("{}", [_]))) => {
                return unsupported("goals in `{}` are", "say it with arguments and more clauses");
            }
            (_, Some(("!", []))) => return unsupported("cuts are", every),
            (_, Some(("->" | "*->", [_, _]))) => return unsupported("if-then-else is", every),
            (_, Some(("\\+", [_]))) => {
                return unsupported("negation is", "list what may stand here");
            }
            (Head::Variable(_), _) | (_, Some(("call", [_, ..]))) => {
                return unsupported(
                    "calling a term is",
                    "name a nonterminal; a terminal goes in `[]`",
                );
            }
            (_, Some((";", [_, _]))) => {
                let helper = self.backbone.helper(rule);
                self.open.push_back((helper, Source::Group(part), part));
                items.push((Item::Rule(helper), Source::Group(part)));
            }
            (_, Some((name, arguments))) => {
                let called = self.backbone.rule(name, arguments.len(), term.span);
                items.push((Item::Rule(called), Source::Term(part)));
            }
            _ => {
                return Err(self.error(
                    part,
                    "expected a nonterminal, or terminals in `[]`",
                    SHAPE,
                ));
            }
        }
        Ok(())
    }

    fn list(&mut self, mut list: usize, items: &mut Vec<(Item, Source)>) -> Result<(), Diagnostic> {
        loop {
            match (&self.terms[list].head, &self.terms[list].arguments[..]) {
                (Head::Name(Name::Nil), _) => return Ok(()),
                (Head::Name(Name::Cons), &[member, tail]) => {
                    let text = self.terminal(member)?;
                    let source = if text.is_some() { Source::Any } else { Source::Term(member) };
                    items.push((self.backbone.terminal(text), source));
                    list = tail;
                }
                _ => {
                    return Err(self.error(
                        list,
                        "a list of terminals cannot have an open tail",
                        "repeat with a recursive rule",
                    ));
                }
            }
        }
    }

    /// The text of a terminal, or `None` for a variable.
    fn terminal(&self, member: usize) -> Result<Option<&'a str>, Diagnostic> {
        let text = match &self.terms[member] {
            Written { head: Head::Variable(_), .. } => return Ok(None),
            Written {
                head: Head::Name(Name::Atom(text) | Name::Number(text) | Name::String(text)),
                arguments,
                ..
            } if arguments.is_empty() => text,
            _ => {
                return Err(self.error(
                    member,
                    "no word can match this terminal",
                    "a terminal is an atom, a number or a variable",
                ));
            }
        };
        match self.input {
            InputKind::Str if text.chars().count() != 1 => Err(self
                .error(member, "this terminal is not one character", "a grammar with a string in a body reads characters; write all terminals as strings, or none")),
            InputKind::Words if !is_word(text) => Err(self
                .error(member, "this terminal is not one word", "input is split at white space, so list each word by itself")),
            _ => Ok(Some(text)),
        }
    }
}
