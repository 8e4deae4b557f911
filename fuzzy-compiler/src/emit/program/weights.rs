//! Spells a penalty in the weights that the user wrote.
//!
//! Most moves make one mistake. Some make two, and after determinization some pay only what one
//! mistake costs beyond another. Any other penalty is written as its integers.

use fuzzy_runtime::{Algebra, Penalty, Weight};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::hash::Map;
use crate::lowered::Lowered;

#[derive(Clone, Copy)]
enum Spelling {
    One(Weight),
    Both(Weight, Weight),
    /// What is left of the first once the second has been paid.
    After(Weight, Weight),
}

pub(super) struct Weights {
    algebra: Algebra,
    spellings: Map<Penalty, Spelling>,
}

impl Weights {
    pub fn new(grammar: &Lowered) -> Self {
        /// Pairs are made of so many weights at most.
        const PAIRED: usize = 64;
        let algebra = grammar.flat.algebra;
        let mut weights =
            Vec::from_iter(grammar.marks.iter().map(|mark| mark.weight).chain([Weight::ONE]));
        weights.sort_unstable_by(|a, b| b.cmp(a));
        weights.dedup();
        let weights =
            Vec::from_iter(weights.into_iter().map(|weight| (weight, algebra.penalty(weight))));
        let mut spellings = Map::from_iter(
            weights.iter().map(|&(weight, penalty)| (penalty, Spelling::One(weight))),
        );
        for (index, &(weight, penalty)) in weights.iter().enumerate().take(PAIRED) {
            for &(other, paid) in weights[..=index].iter().filter(|other| other.1.within(penalty)) {
                spellings.entry(penalty.and(paid)).or_insert(Spelling::Both(weight, other));
                spellings.entry(penalty.after(paid)).or_insert(Spelling::After(weight, other));
            }
        }
        Self { algebra, spellings }
    }

    /// As in `0.9`, `0.8 * 0.9` or `0.8 / 0.9`, with the algebra's own operation.
    pub fn text(&self, penalty: Penalty) -> String {
        let penalty = penalty.without_ties();
        match self.spellings.get(&penalty) {
            Some(Spelling::One(weight)) => format!("{:?}", weight.get()),
            Some(Spelling::Both(a, b)) => format!("{:?} * {:?}", a.get(), b.get()),
            Some(Spelling::After(a, b)) => format!("{:?} / {:?}", a.get(), b.get()),
            None => format!("{:?}", self.algebra.degree(penalty).get()),
        }
    }

    /// A constant expression.
    pub fn expression(&self, penalty: Penalty) -> TokenStream {
        let plain = penalty.without_ties();
        if plain != penalty {
            let ties = penalty.sum.wrapping_sub(plain.sum).cast_signed();
            let (plain, ties) = (self.expression(plain), Literal::i128_unsuffixed(ties));
            return quote!(#plain.with_ties(#ties));
        }
        let algebra = format_ident!("{}", format!("{:?}", self.algebra));
        let one = |weight: &Weight| {
            let weight: Literal =
                format!("{:?}", weight.get()).parse().expect("a float is a literal");
            quote!(Algebra::#algebra.penalty(Weight::exactly(#weight)))
        };
        let Penalty { level, sum } = penalty;
        match self.spellings.get(&penalty) {
            Some(Spelling::One(weight)) => one(weight),
            Some(Spelling::Both(a, b)) => {
                let (a, b) = (one(a), one(b));
                quote!(#a.and(#b))
            }
            Some(Spelling::After(a, b)) => {
                let (a, b) = (one(a), one(b));
                quote!(#a.after(#b))
            }
            None => quote!(Penalty { level: #level, sum: #sum }),
        }
    }
}
