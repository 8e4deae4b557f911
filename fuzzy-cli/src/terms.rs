//! The words in which results are told, which differ for a probabilistic grammar.

use fuzzy_grammar::dynamic::{Grammar, Notation};
use fuzzy_grammar::{Algebra, Degree};

use crate::args::Verdicts;

/// What a grammar's weights mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terms {
    /// A weight below 1 is a mistake.
    Mistakes,
    /// A weight is the probability of a production, and nothing is wrong with a small one.
    Probabilities,
    /// Probabilities are combined by another algebra than `Product`, which gives no probability.
    Weights,
}

impl Terms {
    pub fn of(grammar: &Grammar) -> Self {
        match (grammar.notation(), grammar.algebra()) {
            (Notation::Pcfg, Algebra::Product) => Self::Probabilities,
            (Notation::Pcfg, _) => Self::Weights,
            _ => Self::Mistakes,
        }
    }

    pub fn has_mistakes(self) -> bool {
        self == Self::Mistakes
    }

    /// What the degree of a derivation is called.
    pub fn degree(self) -> &'static str {
        if self == Self::Probabilities { "probability" } else { "degree" }
    }

    /// What the weight of an alternative is called.
    pub fn weight(self) -> &'static str {
        if self == Self::Probabilities { "probability" } else { "weight" }
    }

    pub fn verdict(self, degree: Degree, Verdicts { tiny, blunder }: Verdicts) -> String {
        match degree.is_member() && !self.has_mistakes() {
            true => "accepted".into(),
            false => degree.verdict(tiny, blunder).to_string(),
        }
    }
}
