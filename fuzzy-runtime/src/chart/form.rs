//! A fuzzy grammar in Chomsky normal form, and its bytes for generated code to embed.

use alloc::vec::Vec;

use crate::algebra::{Algebra, Penalty};
use crate::flat::codec::{Reader, Writer};
use crate::flat::{Class, ClassId, Flat};

/// A grammar of rules `A → a` and `A → B C`, without look-ahead. It starts at nonterminal 0.
#[derive(Clone, Debug, PartialEq)]
pub struct NormalForm {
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
    pub classes: Vec<Class>,
}

/// A rule `A → a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    /// `A`.
    pub head: u32,
    /// The symbols that `a` stands for.
    pub class: ClassId,
    /// What using the rule loses.
    pub penalty: Penalty,
}

/// A rule `A → B C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// `A`.
    pub head: u32,
    /// `B`.
    pub left: u32,
    /// `C`.
    pub right: u32,
    /// What using the rule loses.
    pub penalty: Penalty,
}

impl NormalForm {
    /// The leaves that read `symbol`, each with its index.
    pub fn reading(&self, symbol: u32) -> impl Iterator<Item = (usize, &Leaf)> {
        let reads = move |leaf: &Leaf| self.classes[leaf.class.0 as usize].contains(symbol);
        self.leaves.iter().enumerate().filter(move |(_, leaf)| reads(leaf))
    }

    /// The penalty of each rule.
    pub(super) fn penalties(&self) -> impl Iterator<Item = Penalty> {
        let leaves = self.leaves.iter().map(|leaf| leaf.penalty);
        leaves.chain(self.branches.iter().map(|branch| branch.penalty))
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.number(self.nonterminals as u64);
        out.list(self.empty.as_slice(), |out, &penalty| write_rule(out, [], penalty));
        out.list(&self.leaves, |out, l| write_rule(out, [l.head, l.class.0], l.penalty));
        out.list(&self.branches, |out, b| write_rule(out, [b.head, b.left, b.right], b.penalty));
        let rest = Flat { algebra: self.algebra, rules: Vec::new(), classes: self.classes.clone() };
        [out.0, rest.encode()].concat()
    }

    pub(super) fn decode(bytes: &[u8]) -> Self {
        let mut input = Reader(bytes.iter());
        let nonterminals = input.number() as usize;
        let empty = input.list(|input| read_rule::<0>(input).1).pop();
        let leaves = input.list(|input| {
            let ([head, class], penalty) = read_rule(input);
            Leaf { head, class: ClassId(class), penalty }
        });
        let branches = input.list(|input| {
            let ([head, left, right], penalty) = read_rule(input);
            Branch { head, left, right, penalty }
        });
        let Flat { algebra, classes, .. } = Flat::decode(input.0.as_slice());
        Self { algebra, nonterminals, empty, leaves, branches, classes }
    }
}

fn write_rule<const N: usize>(out: &mut Writer, ids: [u32; N], penalty: Penalty) {
    let words = [penalty.level, penalty.sum as u64, (penalty.sum >> 64) as u64];
    ids.map(u64::from).into_iter().chain(words).for_each(|number| out.number(number));
}

fn read_rule<const N: usize>(input: &mut Reader<'_>) -> ([u32; N], Penalty) {
    let ids = core::array::from_fn(|_| input.number() as u32);
    let [level, low, high] = core::array::from_fn(|_| input.number());
    (ids, Penalty { level, sum: u128::from(high) << 64 | u128::from(low) })
}
