//! A rule of a loaded grammar, the engines that can run it, and its recognizers.

use std::prelude::rust_2024::*;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};
use std::{fmt, format};

use fuzzy_compiler::lowered::Lowered;
use fuzzy_compiler::plan::{self, Plan};
use fuzzy_engines::dcg::{Dcg, Goal, Solver};
use fuzzy_engines::tables::{Ll1, Lr};
use fuzzy_engines::{EngineKind, Refusal};
use fuzzy_forest::Earley;
use fuzzy_ir::{Mark, RuleId};
use fuzzy_search::{Paths, Program};

use super::{Error, ErrorKind, Grammar, InputKind, Notation};
use crate::Recognizer;

/// A method of recognition. All give the same degrees; they may break ties differently.
///
/// It prints and parses as the name that the `fuzzy` command takes, such as `chomsky-descent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// What generated code does; for the other notations, [`Earley`](Self::Earley) unless there is
    /// a beam.
    #[default]
    Auto,
    /// What generated code does, but without the dense chart. The rule needs a Greibach form.
    Descent,
    /// Memoized recursive descent on Chomsky normal form.
    ChomskyDescent,
    /// The Cocke-Younger-Kasami algorithm.
    Cyk,
    /// Earley's algorithm. It takes any grammar, and the least time to get ready.
    Earley,
    /// A fuzzy automaton, for a rule that is regular.
    Automaton,
    /// An LL(1) parser, for a grammar without conflicts.
    Ll1,
    /// An LR(1) parser, for a grammar without conflicts.
    Lr,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Descent,
        Self::ChomskyDescent,
        Self::Cyk,
        Self::Earley,
        Self::Automaton,
        Self::Ll1,
        Self::Lr,
    ];

    /// The name that it prints as.
    pub fn name(self) -> &'static str {
        match self.kind() {
            Some(kind) => kind.name(),
            None if self == Self::Descent => "descent",
            None => "auto",
        }
    }

    /// The engine that stands in for the compiler's plan.
    fn kind(self) -> Option<EngineKind> {
        match self {
            Self::Auto | Self::Descent => None,
            Self::ChomskyDescent => Some(EngineKind::ChomskyDescent),
            Self::Cyk => Some(EngineKind::Cyk),
            Self::Earley => Some(EngineKind::Earley),
            Self::Automaton => Some(EngineKind::Automaton),
            Self::Ll1 => Some(EngineKind::Ll1),
            Self::Lr => Some(EngineKind::Lr),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|engine| engine.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|engine| engine.name()).collect();
            Error::unknown("this crate", "engine", name, &known)
        })
    }
}

/// A rule of a [`Grammar`] at which recognition can start, with the engine that is to run it.
///
/// It is `Send` and `Sync`, and cheap to clone.
///
/// ```
/// use fuzzy_grammar::dynamic::{Engine, Grammar};
///
/// let grammar = Grammar::new("grammar g { pub sum = sum '+' 'n' | sum 'n' @ 0.5 | 'n'; }")?;
/// let sum = grammar.rule("sum")?;
/// assert_eq!(sum.clone().engine(Engine::Lr).recognizer()?.degree("n+nn")?, 0.5);
/// assert!(sum.engine(Engine::Ll1).recognizer().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Rule {
    pub(super) grammar: Grammar,
    /// Among the entries.
    index: usize,
    pub(super) engine: Engine,
    /// The goal, if one was written out.
    goal: Option<Arc<Goal>>,
}

/// What is made of a rule on first use, and then shared.
#[derive(Default)]
pub(super) struct Prepared {
    plan: OnceLock<Plan>,
    /// The plan's program.
    planned: OnceLock<Arc<Program>>,
    /// A program with no forms, for an engine that brings its own.
    bare: OnceLock<Arc<Program>>,
    pub ll1: OnceLock<Result<Ll1, Refusal>>,
    pub lr: OnceLock<Result<Lr, Refusal>>,
}

/// The `R` of a [`Recognizer`] of text whose grammar was read at run time.
#[derive(Clone)]
pub struct TextRule(Arc<Program>);

/// The `R` of a [`Recognizer`] of bytes whose grammar was read at run time.
#[derive(Clone)]
pub struct BytesRule(Arc<Program>);

macro_rules! marker {
    ($name:ident, $input:ty) => {
        impl crate::Rule for $name {
            type Input = $input;

            #[inline]
            fn program(&self) -> &Program {
                &self.0
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

marker!(TextRule, str);
marker!(BytesRule, [u8]);

impl Rule {
    pub(super) fn new(grammar: Grammar, index: usize, goal: Option<Arc<Goal>>) -> Self {
        Self { grammar, index, engine: Engine::Auto, goal }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.grammar.lowered().entries[self.index].name
    }

    /// The grammar that it belongs to.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Has `engine` run it. A forest is built by Earley's algorithm whatever the engine.
    #[must_use]
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// A recognizer of text.
    ///
    /// # Errors
    ///
    /// If the engine does not apply to the rule, or the grammar reads bytes.
    pub fn recognizer(&self) -> Result<Recognizer<TextRule>, Error> {
        match self.grammar.input() {
            InputKind::Bytes => Err(self.reads("bytes", "byte_recognizer")),
            _ => self.build(TextRule),
        }
    }

    /// A recognizer for a grammar `for [u8]`.
    ///
    /// # Errors
    ///
    /// If the engine does not apply to the rule, or the grammar reads text.
    pub fn byte_recognizer(&self) -> Result<Recognizer<BytesRule>, Error> {
        match self.grammar.input() {
            InputKind::Bytes => self.build(BytesRule),
            _ => Err(self.reads("text", "recognizer")),
        }
    }

    /// What the marks of its derivations mean.
    #[doc(hidden)]
    pub fn marks(&self) -> &[Mark] {
        &self.grammar.lowered().marks
    }

    fn reads(&self, input: &str, method: &str) -> Error {
        let name = self.grammar.name();
        Error::unsupported(format!("grammar `{name}` reads {input}; call `{method}`"))
    }

    fn build<R: crate::Rule>(&self, rule: fn(Arc<Program>) -> R) -> Result<Recognizer<R>, Error> {
        let bare = || Recognizer::new(rule(self.bare().clone()));
        match (self.engine, self.engine.kind()) {
            (Engine::Auto, _) if self.is_planned() => Ok(Recognizer::new(rule(self.planned()))),
            (Engine::Auto | Engine::Earley, _) if self.grammar.dcg().is_some() => {
                let (engine, forests) = (Box::new(self.solver()?), Box::new(self.solver()?));
                Ok(bare().with_engine(engine).with_forest_engine(forests))
            }
            (Engine::Auto | Engine::Earley, _) => {
                let earley = || Box::new(Earley::with(self.grammar.tables(), self.id()));
                let recognizer = bare().with_forest_engine(earley());
                Ok(match self.engine {
                    Engine::Auto => recognizer.with_exact_engine(earley()),
                    _ => recognizer.with_engine(earley()),
                })
            }
            (_, Some(kind)) => {
                let engine = kind.build(self.context_free()?, self.id());
                Ok(bare().with_engine(engine.map_err(Error::refused)?))
            }
            (_, None) => Ok(Recognizer::new(rule(self.descent()?))),
        }
    }

    /// The plan's program, without the dense chart.
    fn descent(&self) -> Result<Arc<Program>, Error> {
        if self.grammar.dcg().is_some() {
            self.context_free()?;
        }
        if self.plan().path() == plan::Path::Search {
            let name = self.name();
            let why = format!("the Greibach form of `{name}` is too large to build");
            return Err(Error::unsupported(why));
        }
        let mut program = self.planned();
        if self.plan().chart.is_some()
            && let Paths::General { fallback, .. } | Paths::Search { fallback, .. } =
                &mut Arc::make_mut(&mut program).paths
        {
            fallback.chart = None;
        }
        Ok(program)
    }

    /// Whether [`Engine::Auto`] follows a plan. The other notations hold grammars of natural
    /// language, for which a Greibach form is not worth making.
    pub(super) fn is_planned(&self) -> bool {
        self.grammar.notation() == Notation::Fuzzy
    }

    pub(super) fn id(&self) -> RuleId {
        self.grammar.lowered().entries[self.index].rule
    }

    pub(super) fn prepared(&self) -> &Prepared {
        self.grammar.0.prepared[self.index].get_or_init(Box::default)
    }

    pub(super) fn plan(&self) -> &Plan {
        self.prepared().plan.get_or_init(|| Plan::new(self.grammar.lowered(), self.id()))
    }

    fn planned(&self) -> Arc<Program> {
        self.prepared().planned.get_or_init(|| self.program(self.plan())).clone()
    }

    pub(super) fn bare(&self) -> &Arc<Program> {
        self.prepared().bare.get_or_init(|| self.program(&Plan::search(self.id())))
    }

    fn program(&self, plan: &Plan) -> Arc<Program> {
        let mut program = fuzzy_engines::program(self.grammar.lowered(), plan);
        if program.input == fuzzy_runtime::InputKind::Tokens {
            program.input = fuzzy_runtime::InputKind::Words;
        }
        Arc::new(program)
    }

    /// The grammar, unless its rules alone do not say what it accepts.
    pub(super) fn context_free(&self) -> Result<&Lowered, Error> {
        if self.grammar.dcg().is_some_and(Dcg::unifies) {
            let name = self.grammar.name();
            return Err(Error::unsupported(format!(
                "grammar `{name}` is not context-free: it has terms to unify, which only `earley` does"
            )));
        }
        if !self.grammar.lowered().lexicon.conditions.is_empty() {
            let name = self.grammar.name();
            return Err(Error::unsupported(format!(
                "grammar `{name}` has `spelling`, or extra or wrong tokens, which no plain rules can express; only `auto`, `descent` and `earley` run it"
            )));
        }
        Ok(self.grammar.lowered())
    }

    pub(super) fn solver(&self) -> Result<Solver, Error> {
        let dcg = self.grammar.dcg();
        let dcg =
            dcg.ok_or_else(|| Error::unsupported("only a definite clause grammar has answers"))?;
        let goal = match &self.goal {
            Some(goal) => Goal::clone(goal),
            None => dcg.goal(self.name()).map_err(|e| Error::new(ErrorKind::Name, e.message))?,
        };
        Ok(dcg.solver(goal))
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Rule");
        fields.field("name", &self.name()).field("engine", &self.engine).finish_non_exhaustive()
    }
}
