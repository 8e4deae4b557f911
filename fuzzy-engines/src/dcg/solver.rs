//! The engine of a definite clause grammar, and its answers.
//!
//! Earley's algorithm first builds the forest of the context-free backbone, which is the grammar
//! without its arguments. Then [`decorate`](super::decorate) keeps the derivations that unify.

use std::fmt;
use std::sync::Arc;

use fuzzy_forest::{Count, Earley, EarleyTables, ForestEngine, ForestGraph, ForestView};
use fuzzy_ir::{Derivation, Engine, Expected, Failure, Found, Query, vocabulary};
use fuzzy_runtime::{ErrorKind, InputKind, Limits, Meter, Penalty, Symbols};

use super::alphabet::{Alphabet, word_term};
use super::decorate::{Decorated, Solution};
use super::names::Names;
use super::print::print;
use super::{Dcg, Goal};
use crate::backbone::MOST_BYTES;

/// Finds the derivations of a goal whose arguments unify.
#[derive(Debug)]
pub struct Solver {
    dcg: Dcg,
    goal: Goal,
    earley: Earley<Arc<EarleyTables>>,
    /// The text of the next query, whose symbols do not tell one unknown word from another.
    text: String,
}

/// One way to bind the variables of a goal.
#[derive(Clone, Debug)]
pub struct Answer {
    bindings: Vec<(String, String)>,
    count: Count,
}

impl Answer {
    /// Each variable of the goal with its value, in Prolog's notation.
    pub fn bindings(&self) -> &[(String, String)] {
        &self.bindings
    }

    /// The number of derivations that give this answer.
    pub fn count(&self) -> &Count {
        &self.count
    }
}

/// Prints `X = f(a), Y = b`, or `true` if the goal has no variables.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bindings = self.bindings.iter().map(|(name, value)| format!("{name} = {value}"));
        let text = bindings.collect::<Vec<_>>().join(", ");
        f.write_str(if text.is_empty() { "true" } else { &text })
    }
}

/// The forests of an accepted input, before and after unification.
struct Solved {
    backbone: ForestGraph,
    decorated: Decorated,
    solutions: Vec<Solution>,
    names: Names,
}

impl Solver {
    pub(super) fn new(dcg: Dcg, goal: Goal) -> Self {
        let earley = Earley::with(dcg.0.tables.clone(), goal.rule);
        Self { dcg, goal, earley, text: String::new() }
    }

    /// The distinct answers for `text`, in the order of their bindings. A non-member has none.
    ///
    /// # Errors
    ///
    /// The limit that was reached.
    pub fn answers(&mut self, text: &str, limits: Limits) -> Result<Vec<Answer>, ErrorKind> {
        let lowered = self.dcg.lowered();
        let symbol = |word| vocabulary::symbol(&self.dcg.0.vocabulary, word);
        let encoded: String = match lowered.input {
            InputKind::Words => text.split_whitespace().map(symbol).collect(),
            _ => text.into(),
        };
        let (symbols, meter) = (Symbols::text(&encoded), Meter::new(limits));
        let mut query =
            Query { symbols, bound: Penalty::NONE, beam: None, stop: None, words: "", meter };
        text.clone_into(&mut self.text);
        let Solved { backbone, decorated, solutions, names } = match self.solve(&mut query) {
            Err(failure) if failure.kind == ErrorKind::NoMatch => return Ok(Vec::new()),
            solved => solved.map_err(|failure| failure.kind)?,
        };
        let (mut answers, mut bytes) = (Vec::new(), 0);
        for Solution { cells, root } in solutions {
            let graph = backbone.refine(&decorated.nodes, root);
            query.meter.spend(graph.size() as u64)?;
            let values = print(&cells, &names, &self.dcg.0.syntax.operators);
            bytes += size_of::<Answer>() + values.iter().map(String::len).sum::<usize>();
            query.meter.hold(bytes)?;
            answers.push(Answer {
                bindings: self.goal.variables.iter().cloned().zip(values).collect(),
                count: ForestView { graph: &graph, marks: &[], place: &|span| span }.count(),
            });
        }
        answers.sort_by(|a, b| a.bindings.cmp(&b.bindings));
        Ok(answers)
    }

    /// Parses the input with the backbone, and unifies the arguments over its forest.
    fn solve(&mut self, query: &mut Query<'_>) -> Result<Solved, Failure> {
        let end = query.symbols.end();
        let stop = |kind| Failure::at(end, kind);
        if end > MOST_BYTES {
            return Err(stop(ErrorKind::Memory));
        }
        let backbone = self.earley.build_forest(query)?;
        let (shared, mut names) = (&self.dcg.0, self.goal.names.clone());
        let mut words = self.text.split_whitespace();
        let term = |(_, symbol): (usize, u32)| match shared.alphabet {
            Alphabet::Words => word_term(words.next().unwrap_or_default(), &mut names),
            alphabet => {
                alphabet.character_term(char::from_u32(symbol).unwrap_or_default(), &mut names)
            }
        };
        let words: Vec<_> = query.symbols.iter().map(term).collect();
        let meter = &mut query.meter;
        let mut decorated =
            Decorated::new(&backbone, &shared.clauses, &shared.facts, &words, meter)
                .map_err(stop)?;
        let solutions = decorated.solve(&self.goal.cells, meter).map_err(stop)?;
        if solutions.is_empty() {
            let unifying = Expected::Label(shared.unification_label);
            return Err(Failure { expected: vec![unifying], ..stop(ErrorKind::NoMatch) });
        }
        Ok(Solved { backbone, decorated, solutions, names })
    }
}

impl ForestEngine for Solver {
    fn build_forest(&mut self, query: &mut Query<'_>) -> Result<ForestGraph, Failure> {
        let Solved { backbone, mut decorated, solutions, .. } = self.solve(query)?;
        let root = decorated.merge(backbone.root(), &solutions);
        let root = root.map_err(|kind| Failure::at(query.symbols.end(), kind))?;
        Ok(backbone.refine(&decorated.nodes, root))
    }

    fn read_words(&mut self, text: &str) {
        text.clone_into(&mut self.text);
    }
}

impl Engine for Solver {
    fn score(&mut self, query: &mut Query<'_>) -> Result<Found<()>, Failure> {
        self.solve(query).map(|_| Found { penalty: Penalty::NONE, optimal: true, derivation: () })
    }

    fn derive(&mut self, query: &mut Query<'_>) -> Result<Found<Derivation>, Failure> {
        let found = self.build_forest(query)?.first(&mut query.meter);
        found.map_err(|kind| Failure::at(query.symbols.end(), kind))
    }

    fn read_words(&mut self, text: &str) {
        ForestEngine::read_words(self, text);
    }
}
