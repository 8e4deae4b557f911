//! The engines by name. A new one is listed here, and in the facade's `dynamic::Engine`.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_forest::Earley;
use fuzzy_ir::{Engine, RuleId};

use crate::Refusal;
use crate::automaton::AutomatonEngine;
use crate::chomsky_descent::ChomskyDescent;
use crate::cyk::Cyk;
use crate::tables::{Ll1, Lr};

/// A method of recognition other than descent on the Greibach form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EngineKind {
    /// A fuzzy automaton, for a regular rule.
    Automaton,
    /// Memoized recursive descent on Chomsky normal form.
    ChomskyDescent,
    /// The Cocke-Younger-Kasami algorithm.
    Cyk,
    /// Earley's algorithm.
    Earley,
    /// An LL(1) parser, for a grammar without conflicts.
    Ll1,
    /// An LR(1) parser, for a grammar without conflicts.
    Lr,
}

impl EngineKind {
    /// Every kind.
    pub const ALL: &[Self] =
        &[Self::Automaton, Self::ChomskyDescent, Self::Cyk, Self::Earley, Self::Ll1, Self::Lr];

    /// The name that `--engine` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Automaton => "automaton",
            Self::ChomskyDescent => "chomsky-descent",
            Self::Cyk => "cyk",
            Self::Earley => "earley",
            Self::Ll1 => "ll1",
            Self::Lr => "lr",
        }
    }

    /// The kind with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    /// An engine of this kind that starts at `start`, or the reason why there is none.
    pub fn build(self, grammar: &Lowered, start: RuleId) -> Result<Box<dyn Engine>, Refusal> {
        Ok(match self {
            Self::Automaton => Box::new(AutomatonEngine::new(grammar, start)?),
            Self::ChomskyDescent => Box::new(ChomskyDescent::new(grammar, start)?),
            Self::Cyk => Box::new(Cyk::new(grammar, start)?),
            Self::Earley => Box::new(Earley::new(&grammar.flat, start)),
            Self::Ll1 => Box::new(Ll1::new(grammar, start)?),
            Self::Lr => Box::new(Lr::new(grammar, start)?),
        })
    }
}
