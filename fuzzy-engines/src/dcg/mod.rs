//! Definite clause grammars in Prolog's notation, after Tendeau's *An Earley algorithm for generic
//! attribute augmented grammars and applications*.
//!
//! Earley's algorithm parses the context-free backbone, and unification then decorates its forest.

mod decorate;
mod lower;
mod solver;
mod syntax;
mod term;
mod tokens;

use std::borrow::Cow;
use std::sync::Arc;

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_compiler::hash::{Interner, Map, Set};
use fuzzy_compiler::lowered::Lowered;
use fuzzy_runtime::__private::{Class, Label, RuleId, Tables};
use fuzzy_runtime::Algebra;

use self::lower::{Cells, Lowering, Source, named_variables};
pub use self::solver::{Answer, Solver};
use self::syntax::{Parser, SHAPE};
use self::term::{Cell, Name};

/// A definite clause grammar. Clones share it.
#[derive(Clone, Debug)]
pub struct Dcg(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    lowered: Lowered,
    vocabulary: Vec<Cow<'static, str>>,
    tables: Arc<Tables>,
    names: Interner<Name>,
    /// By rule and place: a term for each item of the body, and then the head.
    clauses: Map<(u32, u32), Vec<Cell>>,
    /// Each nonterminal with its name and arity, in the order of their first clauses.
    heads: Vec<(RuleId, String, usize)>,
}

/// A nonterminal with arguments, from which to start.
#[derive(Clone, Debug)]
pub struct Goal {
    rule: RuleId,
    /// The grammar's names, and the goal's own.
    names: Interner<Name>,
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
        let mut parser = Parser::new(text).map_err(|error| vec![error])?;
        let (mut written, mut errors) = (Vec::new(), Vec::new());
        while let Some(clause) = parser.clause() {
            match clause {
                Ok(clause) => written.push(clause),
                Err(error) => errors.push(error),
            }
        }
        let mut lowering = Lowering::new(&parser.terms, &written);
        errors.extend(written.iter().filter_map(|&clause| lowering.clause(clause).err()));
        let Lowering { input, mut backbone, names, clauses, mut heads, mut warnings, .. } =
            lowering;
        if errors.is_empty() {
            errors.extend(backbone.undefined().map(|(_, (name, arity), span)| {
                let hint = match heads.iter().find(|head| head.1 == name) {
                    Some((.., other)) => format!("there is `{name}//{other}`"),
                    None => format!("a terminal is written `[{name}]`"),
                };
                Diagnostic::error(span, format!("`{name}//{arity}` has no clause"), hint)
            }));
        }
        if errors.is_empty() && heads.is_empty() {
            errors.push(Diagnostic::error(Place::default(), "the grammar has no rules", SHAPE));
        }
        if !errors.is_empty() {
            errors.append(&mut warnings);
            return Err(errors);
        }
        let (mut seen, mut taken) = (Set::default(), Set::default());
        heads.retain(|head| seen.insert(head.0));
        for &(rule, name, arity) in heads.iter().filter(|head| !taken.insert(head.1)) {
            backbone.rules[rule.0 as usize].name = format!("{name}//{arity}");
        }
        let lowered = backbone.finish(name, Algebra::Boolean, input, heads[0].0);
        let mut lowered = lowered.map_err(|error| vec![error])?;
        lowered
            .labels
            .push(Label::new("a derivation whose arguments unify".into(), &Class::default()));
        let heads = heads.iter().map(|&(rule, name, arity)| (rule, name.into(), arity)).collect();
        let vocabulary = lowered.vocabulary.iter().cloned().map(Cow::Owned).collect();
        let tables = Arc::new(Tables::new(lowered.flat.clone()));
        Ok((
            Self(Arc::new(Shared { lowered, vocabulary, tables, names, clauses, heads })),
            warnings,
        ))
    }

    /// The context-free backbone. Its first entry is the head of the first clause.
    pub fn lowered(&self) -> &Lowered {
        &self.0.lowered
    }

    /// Whether a nonterminal has arguments, or a clause a variable that occurs twice. If not, the
    /// backbone is the whole grammar.
    pub fn unifies(&self) -> bool {
        let repeats = |cells: &Vec<Cell>| {
            let mut seen = Set::default();
            cells.iter().any(|cell| matches!(cell, Cell::Variable(number) if !seen.insert(number)))
        };
        self.0.heads.iter().any(|head| head.2 > 0) || self.0.clauses.values().any(repeats)
    }

    /// The goal written in `text`: `s(Tree, pl)`; or `s` or `s//2`, whose arguments are then the
    /// variables `A`, `B` and so on.
    ///
    /// # Errors
    ///
    /// If it is no nonterminal of the grammar. The span is one of `text`.
    pub fn goal(&self, text: &str) -> Result<Goal, Diagnostic> {
        let (heads, mut names) = (&self.0.heads, self.0.names.clone());
        let is_meant = |head: &&(RuleId, String, usize)| {
            text.strip_prefix(&head.1).is_some_and(|rest| rest == format!("//{}", head.2))
        };
        let bare = heads.iter().find(|head| head.1 == text).or_else(|| heads.iter().find(is_meant));
        if let Some((rule, name, arity)) = bare {
            let variables = (0..*arity as u32).map(Cell::Variable);
            let functor = Cell::Functor(names.intern(Name::Atom(name.clone())), *arity as u32);
            let cells = [functor].into_iter().chain(variables.clone()).chain(variables).collect();
            let variables = (0..*arity).map(term::variable).collect();
            return Ok(Goal { rule: *rule, names, cells, variables });
        }
        let mut parser = Parser::new(text)?;
        let goal = parser.only_term()?;
        let fault = |message: String| {
            Diagnostic::error(
                (0..text.len()).into(),
                message,
                "a goal is written `s` or `s(Tree, pl)`",
            )
        };
        let call = parser.terms[goal].call().map(|(name, arguments)| (name, arguments.len()));
        let (name, arity) = call.ok_or_else(|| fault("expected a nonterminal".into()))?;
        let head = heads.iter().find(|head| head.1 == name && head.2 == arity);
        let rule = head.ok_or_else(|| fault(format!("`{name}//{arity}` has no clause")))?.0;
        let mut variables = named_variables(&parser.terms, goal);
        variables.retain(|name| !name.starts_with('_'));
        let mut cells = Cells::new(&parser.terms, &mut names);
        cells.add(Source::Term(goal));
        variables.iter().for_each(|name| cells.variable(name));
        let (cells, variables) = (cells.cells, variables.into_iter().map(String::from).collect());
        Ok(Goal { rule, names, cells, variables })
    }

    /// An engine for `goal`, which is one of this grammar's.
    pub fn solver(&self, goal: Goal) -> Solver {
        Solver::new(self.clone(), goal)
    }
}
