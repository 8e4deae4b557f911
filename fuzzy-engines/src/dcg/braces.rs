//! Lowers the goals in braces: calls of facts, `=` and `true`, joined by `,` and `;`.
//!
//! These goals are pure, so they mean the same wherever in their clause they are proved. `=` and
//! `true` are no special case: they are the facts `X = X` and `true`.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_compiler::hash::Map;
use fuzzy_runtime::{Limits, Meter};

use super::alphabet::Alphabet;
use super::facts::{Fact, Facts, Predicate, PredicateId};
use super::names::{Name, Names};
use super::print::atom_text;
use super::program::{Program, conditional_compilation};
use super::read::tree::{Term, TermId};
use super::term::{Cell, CellWriter};
use super::unify::Unifier;

const SUPPORTED: &str = "braces may hold facts of this file, `=` and `true`, joined by `,` and `;`";
const UNORDERED: &str = "every derivation is found, so the order of clauses means nothing";

/// Listing the words of lexicons only saves time later, so it may take this many steps in all.
const LISTING_STEPS: u64 = 50_000_000;

/// The error for a control construct, which neither a body nor braces can have.
pub(super) fn refuse_control(term: &Term) -> Result<(), Diagnostic> {
    let (what, hint) = match term.call() {
        Some(("!", [])) => ("cuts are", UNORDERED),
        Some(("->" | "*->", [_, _])) => ("if-then-else is", UNORDERED),
        Some(("\\+", [_])) => ("negation is", "list what may stand here"),
        _ => return Ok(()),
    };
    Err(term.error(format!("{what} not supported"), hint))
}

/// A piece of a goal, in preorder.
#[derive(Clone, Copy)]
pub(super) enum GoalPart {
    And,
    Or,
    Call(PredicateId, TermId),
}

impl GoalPart {
    pub fn write(self, writer: &mut CellWriter<'_, '_>) {
        match self {
            Self::And => writer.cells.push(Cell::And),
            Self::Or => writer.cells.push(Cell::Or),
            Self::Call(predicate, term) => {
                writer.cells.push(Cell::Call(predicate));
                writer.term(term);
            }
        }
    }
}

pub(super) struct GoalLowering<'a> {
    program: &'a Program,
    pub facts: Facts,
    /// The predicates that goals have named, by name and arity; or why they cannot be called.
    pub called: Map<(&'a str, usize), Result<PredicateId, Diagnostic>>,
    /// Pays for [`Self::symbols`].
    meter: Meter,
}

impl<'a> GoalLowering<'a> {
    pub fn new(program: &'a Program) -> Self {
        let meter = Meter::new(Limits::new().steps(LISTING_STEPS));
        Self { program, facts: Facts::default(), called: Map::default(), meter }
    }

    pub fn lower(&mut self, goal: TermId, names: &mut Names) -> Result<Vec<GoalPart>, Diagnostic> {
        let (mut open, mut parts) = (vec![goal], Vec::new());
        while let Some(id) = open.pop().map(|id| self.program.unqualified(id)) {
            let term = &self.program.terms[id];
            refuse_control(term)?;
            match term.call() {
                Some((name @ ("," | ";" | "|"), &[left, right])) => {
                    parts.push(if name == "," { GoalPart::And } else { GoalPart::Or });
                    open.extend([right, left]);
                }
                Some((name, arguments)) => {
                    let key = (name, arguments.len());
                    if !self.called.contains_key(&key) {
                        let predicate = self.predicate(term, key, names);
                        self.called.insert(key, predicate.map(|found| self.facts.add(found)));
                    }
                    parts.push(GoalPart::Call(self.called[&key].clone()?, id));
                }
                None => return Err(term.error("calling a term is not supported", SUPPORTED)),
            }
        }
        Ok(parts)
    }

    /// The facts that `goal` calls.
    fn predicate(
        &self,
        goal: &Term,
        (name, arity): (&str, usize),
        names: &mut Names,
    ) -> Result<Predicate, Diagnostic> {
        let (terms, mut predicate) = (&self.program.terms, Predicate::default());
        if let ("=", 2) | ("true", 0) = (name, arity) {
            let mut writer = CellWriter::new(terms, names);
            writer.functor(Name::Atom(name.into()), arity);
            (0..arity).for_each(|_| writer.variable("X"));
            predicate.add(Fact { cells: writer.cells, place: goal.place });
            return Ok(predicate);
        }
        let refuse = |why: &str| {
            let message = format!("the goal `{}/{arity}` is not supported: {why}", atom_text(name));
            goal.error(message, SUPPORTED)
        };
        if self.program.unread.contains(name) {
            return Err(refuse("it has a clause that cannot be read"));
        }
        let definition = self.program.definition(name, arity);
        let definition = definition.ok_or_else(|| refuse("this file has no such facts"))?;
        if let Some(place) = definition.rule {
            let mut error = refuse("it has a clause with a body");
            error.labels.push((place, "this is not a fact".into()));
            return Err(error);
        }
        if let Some(place) = definition.conditional {
            return Err(conditional_compilation(place));
        }
        for &fact in &definition.facts {
            terms.check(fact)?;
            let mut writer = CellWriter::new(terms, names);
            writer.term(fact);
            predicate.add(Fact { cells: writer.cells, place: terms[fact].place });
        }
        Ok(predicate)
    }

    /// The words or characters that a call allows a variable to be, and the places of the facts
    /// that would make it something else. `query` is the call's term, followed by the variable.
    ///
    /// It gives `None` if a fact leaves the variable free, or if the steps have run out.
    pub fn symbols(
        &mut self,
        predicate: PredicateId,
        query: &[Cell],
        alphabet: Alphabet,
        names: &Names,
    ) -> Option<(Vec<String>, Vec<Place>)> {
        let (mut unifier, mut symbols, mut others) = (Unifier::default(), Vec::new(), Vec::new());
        self.meter.spend(1).ok()?;
        let candidates: Vec<_> = self.facts.get(predicate).candidates(query).collect();
        self.meter.spend(candidates.len() as u64).ok()?;
        for fact in candidates {
            let symbol =
                match unifier.resolve(query, &fact.cells, &mut self.meter, 0).ok()?.as_deref() {
                    None => continue,
                    Some([Cell::Variable(_)]) => return None,
                    Some(&[Cell::Functor(name, 0)]) => alphabet.symbol(&names[name]),
                    Some(_) => None,
                };
            others.extend(symbol.is_none().then_some(fact.place));
            symbols.extend(symbol);
        }
        Some((symbols, others))
    }
}
