//! Definite clause grammars in Prolog's notation, after Tendeau's *An Earley algorithm for generic
//! attribute augmented grammars and applications*.
//!
//! A text is read into a program, whose rules are lowered to a context-free backbone and its terms.
//! Earley's algorithm parses the backbone, and unification then decorates its forest.

mod alphabet;
mod braces;
mod check;
mod decorate;
mod directive;
mod facts;
mod lower;
mod names;
mod print;
mod program;
mod read;
mod solver;
mod term;
mod unify;

use std::borrow::Cow;
use std::sync::Arc;

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_compiler::hash::Set;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_forest::EarleyTables;
use fuzzy_ir::{Class, Label, LabelId, RuleId};
use fuzzy_runtime::Algebra;

use self::alphabet::Alphabet;
use self::facts::Facts;
use self::lower::{Clauses, Nonterminal, RuleLowering};
use self::names::{Name, Names};
use self::print::atom_text;
use self::program::Program;
use self::read::tree::Terms;
use self::read::{SHAPE, Syntax};
pub use self::solver::{Answer, Solver};
use self::term::{Cell, CellWriter, distinct_variables, variable_name};
use crate::backbone::check_length;

/// A definite clause grammar. Clones share it.
#[derive(Clone, Debug)]
pub struct Dcg(Arc<LoweredDcg>);

#[derive(Debug)]
struct LoweredDcg {
    lowered: Lowered,
    alphabet: Alphabet,
    vocabulary: Vec<Cow<'static, str>>,
    tables: Arc<EarleyTables>,
    /// The syntax at the end of the file, in which goals are read and answers are printed.
    syntax: Syntax,
    names: Names,
    clauses: Clauses,
    facts: Facts,
    /// In the order of their first clauses.
    nonterminals: Vec<Nonterminal>,
    /// What an error expects when the backbone has derivations, but none that unifies.
    unification_label: LabelId,
}

/// A nonterminal with arguments, from which to start.
#[derive(Clone, Debug)]
pub struct Goal {
    rule: RuleId,
    /// The grammar's names, and the goal's own.
    names: Names,
    /// The goal, followed by each of `variables`.
    cells: Vec<Cell>,
    variables: Vec<String>,
}

impl Goal {
    /// Its rule in the backbone.
    pub fn rule(&self) -> RuleId {
        self.rule
    }
}

impl Dcg {
    /// The grammar in `text`, to be called `name`, and its warnings.
    ///
    /// # Errors
    ///
    /// The first fault of each clause that has one, along with the warnings.
    pub fn load(name: &str, text: &str) -> Result<(Self, Vec<Diagnostic>), Vec<Diagnostic>> {
        check_length(text.len()).map_err(|error| vec![error])?;
        let (program, found) = Program::read(text);
        let (mut errors, mut warnings): (Vec<_>, _) =
            found.into_iter().partition(Diagnostic::is_error);
        let mut lowering = RuleLowering::new(&program);
        errors.extend(program.rules.iter().filter_map(|&rule| lowering.rule(rule).err()));
        // A goal that cannot be called has one error, however many rules call it.
        let mut seen = Set::default();
        errors.retain(|error| seen.insert(error.place));
        if errors.is_empty() {
            errors = check::undefined(&program, &lowering);
            warnings.extend(check::ignored(&program, &lowering));
        }
        if errors.is_empty() && program.rules.is_empty() {
            errors.push(Diagnostic::error(Place::default(), "the grammar has no rules", SHAPE));
        }
        warnings.append(&mut lowering.warnings);
        warnings.sort();
        warnings.dedup();
        if !errors.is_empty() {
            errors.append(&mut warnings);
            return Err(errors);
        }
        let syntax = program.declarations.syntax.clone();
        Ok((Self::finish(name, lowering, syntax).map_err(|error| vec![error])?, warnings))
    }

    /// The grammar of a lowering that has at least one rule and has met no error.
    fn finish(name: &str, lowering: RuleLowering<'_>, syntax: Syntax) -> Result<Self, Diagnostic> {
        let RuleLowering { alphabet, mut backbone, goals, names, clauses, nonterminals, .. } =
            lowering;
        let mut taken = Set::default();
        for Nonterminal { rule, name, arity } in &nonterminals {
            if !taken.insert(name) {
                backbone.rules[*rule].name = format!("{name}//{arity}");
            }
        }
        let start = nonterminals[0].rule;
        let mut lowered = backbone.finish(name, Algebra::Boolean, alphabet.input(), start)?;
        let label = Label::new("a derivation whose arguments unify".into(), &Class::default());
        let unification_label = lowered.labels.push(label);
        Ok(Self(Arc::new(LoweredDcg {
            vocabulary: lowered.vocabulary.iter().cloned().map(Cow::Owned).collect(),
            tables: Arc::new(EarleyTables::new(lowered.flat.clone())),
            names: names.share(),
            facts: goals.facts,
            lowered,
            alphabet,
            syntax,
            clauses,
            nonterminals,
            unification_label,
        })))
    }

    /// The context-free backbone. Its first entry is the head of the first clause.
    pub fn lowered(&self) -> &Lowered {
        &self.0.lowered
    }

    /// Whether a nonterminal has arguments, or a clause has a goal or a variable that occurs twice.
    /// If not, the backbone is the whole grammar.
    pub fn unifies(&self) -> bool {
        let constrains = |cells: &Vec<Cell>| {
            let mut seen = Set::default();
            cells.iter().any(|&cell| match cell {
                Cell::Variable(number) => !seen.insert(number),
                _ => cell.is_goal(),
            })
        };
        self.0.nonterminals.iter().any(|known| known.arity > 0)
            || self.0.clauses.values().any(constrains)
    }

    /// The goal written in `text`: `s(Tree, pl)`; or `s` or `s//2`, whose arguments are then the
    /// variables `A`, `B` and so on.
    ///
    /// # Errors
    ///
    /// If it is no nonterminal of the grammar. The span is one of `text`.
    pub fn goal(&self, text: &str) -> Result<Goal, Diagnostic> {
        check_length(text.len())?;
        let nonterminals = &self.0.nonterminals;
        let is_indicated = |known: &&Nonterminal| {
            text.strip_prefix(&known.name).is_some_and(|rest| rest == format!("//{}", known.arity))
        };
        let named = nonterminals.iter().find(|known| known.name == text);
        match named.or_else(|| nonterminals.iter().find(is_indicated)) {
            Some(nonterminal) => Ok(self.most_general_goal(nonterminal)),
            None => self.written_goal(text),
        }
    }

    fn most_general_goal(&self, Nonterminal { rule, name, arity }: &Nonterminal) -> Goal {
        let (terms, mut names) = (Terms::default(), self.0.names.clone());
        let variables: Vec<_> = (0..*arity).map(variable_name).collect();
        let mut writer = CellWriter::new(&terms, &mut names);
        writer.functor(Name::Atom(name.clone()), *arity);
        variables.iter().chain(&variables).for_each(|name| writer.variable(name));
        let cells = writer.cells;
        Goal { rule: *rule, names, cells, variables }
    }

    fn written_goal(&self, text: &str) -> Result<Goal, Diagnostic> {
        let (mut terms, mut names) = (Terms::default(), self.0.names.clone());
        let goal = read::goal(text, &self.0.syntax, &mut terms)?;
        terms.check(goal)?;
        let fault = |message: String| {
            let hint = "a goal is written `s` or `s(Tree, pl)`";
            Diagnostic::error((0..text.len()).into(), message, hint)
        };
        let call = terms[goal].call().map(|(name, arguments)| (name, arguments.len()));
        let (name, arity) = call.ok_or_else(|| fault("expected a nonterminal".into()))?;
        let known = self.0.nonterminals.iter().find(|it| it.name == name && it.arity == arity);
        let undefined = || fault(format!("`{}//{arity}` has no clause", atom_text(name)));
        let rule = known.ok_or_else(undefined)?.rule;
        let mut variables = distinct_variables(&terms, goal);
        variables.retain(|name| !name.starts_with('_'));
        let mut writer = CellWriter::new(&terms, &mut names);
        writer.term(goal);
        variables.iter().for_each(|name| writer.variable(name));
        let (cells, variables) = (writer.cells, variables.into_iter().map(String::from).collect());
        Ok(Goal { rule, names, cells, variables })
    }

    /// An engine for `goal`, which is one of this grammar's.
    pub fn solver(&self, goal: Goal) -> Solver {
        Solver::new(self.clone(), goal)
    }
}
