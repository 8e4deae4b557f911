//! Splits grammar rules into a context-free backbone and the terms that decorate it.
//!
//! `n(N) --> [the], [W], {noun(W, N)}` becomes the production `n -> "the" nouns`, where `nouns` is
//! the class of the words that `noun/2` lists, and the terms `_`, `W`, `{noun(W, N)}` and `n(N)`.

use std::collections::VecDeque;

use fuzzy_compiler::diagnostic::Diagnostic;
use fuzzy_compiler::hash::Map;
use fuzzy_ir::{Item, RuleId};
use fuzzy_runtime::Weight;

use super::alphabet::Alphabet;
use super::braces::{GoalLowering, GoalPart, refuse_control};
use super::facts::PredicateId;
use super::names::{CONS, Name, Names};
use super::print::atom_text;
use super::program::{GrammarRule, Program};
use super::read::SHAPE;
use super::read::tree::{Root, Term, TermId, Terms};
use super::term::{Cell, CellWriter, distinct_variables};
use crate::backbone::{Backbone, Terminal};

/// Each group lists the variables of those within it, which takes time quadratic in their depth.
const DEEPEST_GROUP: usize = 100;

/// An alternative of the backbone: its rule, and its place in that rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ClauseId(pub RuleId, pub usize);

/// For each alternative: a term for each item, with its goals among them, and then the head. No
/// goal comes before the first item.
pub(super) type Clauses = Map<ClauseId, Vec<Cell>>;

/// A nonterminal that has clauses.
#[derive(Clone, Debug)]
pub(super) struct Nonterminal {
    pub rule: RuleId,
    pub name: String,
    pub arity: usize,
}

/// The term that goes with an item or a head.
#[derive(Clone, Copy)]
enum Decoration {
    Term(TermId),
    /// The named variables of a group, which is how its helper shares them with the clause.
    Group(TermId),
    /// A new variable.
    Any,
}

impl Decoration {
    fn write<'a>(self, terms: &'a Terms, writer: &mut CellWriter<'a, '_>) {
        match self {
            Self::Term(term) => writer.term(term),
            Self::Group(group) => {
                let shared = distinct_variables(terms, group);
                writer.functor(Name::Nil, shared.len());
                shared.into_iter().for_each(|name| writer.variable(name));
            }
            Self::Any => writer.variable("_"),
        }
    }
}

/// A rule of the backbone, or of a group within it, whose body is yet to be lowered.
#[derive(Clone, Copy)]
struct PendingBody {
    rule: RuleId,
    head: Decoration,
    body: TermId,
    /// The number of groups around it.
    depth: usize,
}

/// One goal of a conjunction in braces.
struct Conjunct {
    term: TermId,
    parts: Vec<GoalPart>,
    /// The number of items that come before it.
    after: usize,
}

/// The items and the goals of one alternative.
#[derive(Default)]
struct Sequence {
    items: Vec<(Item, Decoration)>,
    goals: Vec<Conjunct>,
}

pub(super) struct RuleLowering<'a> {
    program: &'a Program,
    terms: &'a Terms,
    pub alphabet: Alphabet,
    pub backbone: Backbone<'a>,
    pub goals: GoalLowering<'a>,
    pub names: Names,
    pub clauses: Clauses,
    /// In the order of their first clauses.
    pub nonterminals: Vec<Nonterminal>,
    pub warnings: Vec<Diagnostic>,
    pending: VecDeque<PendingBody>,
    /// The class of each call and variable that has been asked for, if it has one.
    lexicons: Map<Vec<Cell>, Option<Item>>,
}

impl<'a> RuleLowering<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            terms: &program.terms,
            alphabet: Alphabet::of(program),
            backbone: Backbone::default(),
            goals: GoalLowering::new(program),
            names: Names::default(),
            clauses: Clauses::default(),
            nonterminals: Vec::new(),
            warnings: Vec::new(),
            pending: VecDeque::new(),
            lexicons: Map::default(),
        }
    }

    pub fn rule(&mut self, GrammarRule { head, body }: GrammarRule) -> Result<(), Diagnostic> {
        let term = &self.terms[head];
        let (name, arity) = match term.call().map(|(name, arguments)| (name, arguments.len())) {
            Some((",", 2)) => {
                let hint = "the left side of `-->` is one nonterminal";
                return Err(term.error("pushback is not supported", hint));
            }
            None | Some((CONS | ";" | "|" | "->" | "*->", 2) | ("{}" | "\\+", 1) | ("!", 0)) => {
                return Err(term.error("expected a nonterminal", SHAPE));
            }
            Some(call) => call,
        };
        let rule = self.backbone.rule(name, arity, term.place);
        if self.alternatives(rule) == 0 {
            self.nonterminals.push(Nonterminal { rule, name: name.into(), arity });
        }
        self.pending = [PendingBody { rule, head: Decoration::Term(head), body, depth: 0 }].into();
        while let Some(pending) = self.pending.pop_front() {
            for body in self.terms.operands(pending.body, &[";", "|"]) {
                self.alternative(PendingBody { body, ..pending })?;
            }
        }
        Ok(())
    }

    fn alternatives(&self, rule: RuleId) -> usize {
        self.backbone.rules[rule].alternatives.len()
    }

    fn alternative(&mut self, pending: PendingBody) -> Result<(), Diagnostic> {
        let (PendingBody { rule, head, body, .. }, mut sequence) = (pending, Sequence::default());
        for part in self.terms.operands(body, &[","]) {
            self.part(pending, self.program.unqualified(part), &mut sequence)?;
        }
        if !sequence.goals.is_empty() {
            self.narrow_terminals(&mut sequence);
            delay_goals(self.terms, &mut sequence);
        }
        let Sequence { items, goals } = sequence;
        let mut writer = CellWriter::new(self.terms, &mut self.names);
        let mut goals = goals.iter().peekable();
        for (index, decoration) in items.iter().map(|item| item.1).chain([head]).enumerate() {
            while let Some(goal) = goals.next_if(|goal| goal.after <= index) {
                goal.parts.iter().for_each(|part| part.write(&mut writer));
            }
            decoration.write(self.terms, &mut writer);
        }
        let cells = writer.cells;
        self.clauses.insert(ClauseId(rule, self.alternatives(rule)), cells);
        let items = items.iter().map(|item| item.0).collect();
        self.backbone.add(rule, items, Weight::ONE, String::new());
        Ok(())
    }

    fn part(
        &mut self,
        within: PendingBody,
        part: TermId,
        sequence: &mut Sequence,
    ) -> Result<(), Diagnostic> {
        let term = &self.terms[part];
        refuse_control(term)?;
        match term.call() {
            Some((CONS, [_, _])) => return self.terminals(part, sequence),
            None if term.is_nil() || term.text().is_some() => {
                return self.terminals(part, sequence);
            }
            Some(("{}", [])) => {}
            Some(("{}", &[goals])) => {
                let goals = self.terms.operands(goals, &[","]).into_iter();
                for term in goals.filter(|&goal| self.terms[goal].atom() != Some("true")) {
                    let parts = self.goals.lower(term, &mut self.names)?;
                    sequence.goals.push(Conjunct { term, parts, after: sequence.items.len() });
                }
            }
            Some(("call", [_, ..])) => return Err(calling(term)),
            None if matches!(term.root, Root::Variable(_)) => return Err(calling(term)),
            Some((";" | "|" | ",", [_, _])) => {
                if within.depth == DEEPEST_GROUP {
                    let message = format!("groups nest at most {DEEPEST_GROUP} deep");
                    return Err(term.error(message, "give this one a rule of its own"));
                }
                let (rule, head) = (self.backbone.helper(within.rule), Decoration::Group(part));
                self.pending.push_back(PendingBody {
                    rule,
                    head,
                    body: part,
                    depth: within.depth + 1,
                });
                sequence.items.push((Item::Rule(rule), head));
            }
            Some((name, arguments)) => {
                let called = self.backbone.rule(name, arguments.len(), term.place);
                sequence.items.push((Item::Rule(called), Decoration::Term(part)));
            }
            None => return Err(term.error("expected a nonterminal, or terminals in `[]`", SHAPE)),
        }
        Ok(())
    }

    /// Adds the members of a list or the characters of a string.
    fn terminals(&mut self, list: TermId, sequence: &mut Sequence) -> Result<(), Diagnostic> {
        let (members, tail) = self.terms.members(list);
        for &member in &members {
            let (terminal, decoration) = match self.terms[member].root {
                Root::Variable(_) => (Terminal::Any, Decoration::Term(member)),
                _ => {
                    (Terminal::Text(self.alphabet.terminal(&self.terms[member])?), Decoration::Any)
                }
            };
            sequence.items.push((self.backbone.terminal(terminal), decoration));
        }
        let is_text = members.is_empty() || matches!(tail.root, Root::List(..));
        let Some(text) = tail.text().filter(|_| is_text).or(tail.is_nil().then_some("")) else {
            let message = "a list of terminals cannot have an open tail";
            return Err(tail.error(message, "repeat with a recursive rule"));
        };
        for letter in text.split_inclusive(|_| true) {
            let item = self.backbone.terminal(Terminal::Text(letter.into()));
            sequence.items.push((item, Decoration::Any));
        }
        Ok(())
    }

    /// Lets each terminal that is a variable read only what a goal beside it allows.
    ///
    /// If a lexicon's rules read any word, the backbone would have every parse of every text.
    fn narrow_terminals(&mut self, Sequence { items, goals }: &mut Sequence) {
        let mut calls: Map<&str, Vec<_>> = Map::default();
        for goal in goals {
            if let [GoalPart::Call(predicate, call)] = goal.parts[..] {
                for variable in distinct_variables(self.terms, call) {
                    calls.entry(variable).or_default().push((predicate, call));
                }
            }
        }
        for (item, decoration) in items {
            if let Decoration::Term(term) = *decoration
                && let Some(variable) = self.terms[term].named_variable()
                && let Some(calls) = calls.get(variable)
                && let Some(class) = calls.iter().find_map(|&call| self.lexicon(call, variable))
            {
                *item = class;
            }
        }
    }

    /// The item that reads what a call allows `variable` to be, unless that is anything.
    fn lexicon(
        &mut self,
        (predicate, call): (PredicateId, TermId),
        variable: &'a str,
    ) -> Option<Item> {
        let mut writer = CellWriter::new(self.terms, &mut self.names);
        writer.term(call);
        writer.variable(variable);
        let query = writer.cells;
        if let Some(&known) = self.lexicons.get(&query) {
            return known;
        }
        let (name, arguments) = self.terms[call].call()?;
        let noun = self.alphabet.noun();
        let symbols = self.goals.symbols(predicate, &query, self.alphabet, &self.names);
        let item = symbols.map(|(texts, others)| {
            if let Some(&place) = others.first() {
                let message =
                    format!("this gives the terminal `{variable}` a value that no {noun} has");
                let hint = format!("a {noun} of the input is an atom or a number");
                self.warnings.push(Diagnostic::warning(place, message, hint));
            }
            self.backbone.terminal(match &texts[..] {
                [text] => Terminal::Text(text.clone().into()),
                _ => {
                    let label = format!("a {noun} of {}/{}", atom_text(name), arguments.len());
                    Terminal::OneOf { label, texts }
                }
            })
        });
        self.lexicons.insert(query, item);
        item
    }
}

fn calling(term: &Term) -> Diagnostic {
    term.error("calling a term is not supported", "name a nonterminal; a terminal goes in `[]`")
}

/// Moves each goal behind the items that share a variable with it, keeping the goals in order.
///
/// Then `{lex(W)}, [W]` looks up one word, where it would try the whole lexicon.
fn delay_goals(terms: &Terms, Sequence { items, goals }: &mut Sequence) {
    let mut last_item = Map::default();
    for (count, item) in (1..).zip(&*items) {
        if let Decoration::Term(term) | Decoration::Group(term) = item.1 {
            last_item.extend(terms.variables(term).map(|variable| (variable, count)));
        }
    }
    let mut after = items.len().min(1);
    for goal in goals {
        let sharing = terms.variables(goal.term).filter_map(|variable| last_item.get(variable));
        after = sharing.fold(after.max(goal.after), |after, &count| after.max(count));
        goal.after = after;
    }
}
