//! A fuzzy grammar in Chomsky normal form, which the dense chart and the CYK engines run.

use alloc::vec::Vec;

use fuzzy_runtime::{Algebra, COUNT_BITS, IdVec, Penalty, id};

use crate::class::{Class, ClassId};

id! {
    /// A nonterminal of a [`ChomskyForm`].
    pub struct NonterminalId;
}

impl NonterminalId {
    /// The nonterminal that derives the whole input.
    pub const START: Self = Self(0);
}

/// A grammar of rules `A → a` and `A → B C`, without look-ahead.
#[derive(Clone, Debug, PartialEq)]
pub struct ChomskyForm {
    /// How weights combine.
    pub algebra: Algebra,
    /// How many nonterminals there are; at least one.
    pub nonterminals: usize,
    /// The best penalty of the empty input, which no rule derives.
    pub empty: Option<Penalty>,
    /// The rules `A → a`.
    pub leaves: Vec<Leaf>,
    /// The rules `A → B C`.
    pub branches: Vec<Branch>,
    /// The classes that leaves name.
    pub classes: IdVec<ClassId, Class>,
}

/// A rule `A → a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    /// `A`.
    pub head: NonterminalId,
    /// The symbols that `a` stands for.
    pub class: ClassId,
    /// The penalty for using the rule.
    pub penalty: Penalty,
}

/// A rule `A → B C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// `A`.
    pub head: NonterminalId,
    /// `B`.
    pub left: NonterminalId,
    /// `C`.
    pub right: NonterminalId,
    /// The penalty for using the rule.
    pub penalty: Penalty,
}

impl ChomskyForm {
    /// The leaves that read `symbol`, each with its index.
    pub fn reading(&self, symbol: u32) -> impl Iterator<Item = (usize, &Leaf)> {
        let reads = move |leaf: &Leaf| self.classes[leaf.class].contains(symbol);
        self.leaves.iter().enumerate().filter(move |(_, leaf)| reads(leaf))
    }

    /// The penalty of each rule.
    pub fn penalties(&self) -> impl Iterator<Item = Penalty> {
        let leaves = self.leaves.iter().map(|leaf| leaf.penalty);
        leaves.chain(self.branches.iter().map(|branch| branch.penalty))
    }

    /// The cost that the dense chart counts as the float 1.
    ///
    /// There is none under `Lukasiewicz` if the weights have too many places for a float to hold
    /// their sums, since the chart could then not tell a degree of 0 from a small one.
    pub fn float_unit(&self) -> Option<u128> {
        fn gcd(a: u128, b: u128) -> u128 {
            if b == 0 { a } else { gcd(b, a % b) }
        }
        if self.algebra != Algebra::Lukasiewicz {
            return Some(1);
        }
        let budget = (self.algebra.bound(0.0).sum >> COUNT_BITS) + 1;
        let unit = self.penalties().map(|penalty| penalty.sum >> COUNT_BITS).fold(budget, gcd);
        (budget / unit < 1 << f64::MANTISSA_DIGITS).then_some(unit)
    }
}
