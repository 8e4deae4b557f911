//! Forests, the semirings that come with them, and semirings of a user's own.

use std::ops::Range;

use fuzzy_grammar::semiring::{self, Alternative};
use fuzzy_grammar::{Child, Count, ErrorKind, Semiring};

use crate::{close, shapes};

fuzzy_grammar::fuzzy_grammar! {
    grammar readings: Product {
        pub s -> u8 = 'a' @ 0.5 => { 2 } | 'a' @ 0.9 => { 1 } | 'a' @ 0.1 => { 3 };
        pub halves = halves @ 0.5 | 'a';
    }
}

#[test]
fn a_forest_counts_and_sums_all_derivations() {
    let forest = shapes::sum().forest("1+2+3+4").unwrap();
    assert_eq!((forest.count(), forest.count().to_u64()), (Count::from(5), Some(5)));
    assert!(forest.count() == 5 && forest.count() < 6 && !forest.count().is_infinite());
    assert!(close(forest.inside().get(), 0.625) && close(forest.inside().ln(), 0.625_f64.ln()));
    assert!(forest.to_string().contains("sum"));
    assert_eq!(shapes::sum().forest("1+").unwrap_err().kind(), ErrorKind::NoMatch);
}

#[test]
fn a_count_has_any_size() {
    let count = shapes::sum().forest(&("1+".repeat(40) + "1")).unwrap().count();
    assert_eq!((count.to_u64(), &*count.to_string()), (None, "2622127042276492108820"));
    assert!(count > u64::MAX && count < Count::INFINITE);
}

#[test]
fn cycles_are_infinitely_many_and_are_summed() {
    let forest = readings::halves().forest("a").unwrap();
    assert!(forest.count().is_infinite() && close(forest.inside().get(), 2.0));
    assert_eq!((forest.count(), &*forest.count().to_string()), (Count::INFINITE, "infinite"));
    assert!(shapes::cycle().forest("a").unwrap().inside().is_infinite());
}

#[test]
fn the_best_come_first_whatever_the_threshold() {
    let forest = readings::s().at_least(0.8).forest("a").unwrap();
    let ranked = forest.best(usize::MAX).map(|parse| (parse.value(), parse.degree().get()));
    assert_eq!(Vec::from_iter(ranked), [(1, 0.9), (2, 0.5), (3, 0.1)]);
    assert_eq!(forest.best(2).count(), 2);
}

#[test]
fn the_graph_starts_at_the_root() {
    let forest = shapes::sum().forest("1+2").unwrap();
    let nodes = forest.nodes();
    assert_eq!((nodes[0].rule(), nodes[0].span(), nodes[0].is_part()), ("sum", 0..3, false));
    let [choice] = nodes[0].choices() else { panic!("{nodes:?}") };
    let used = choice.alternative().unwrap();
    assert_eq!((used.rule(), used.index(), used.weight()), ("sum", Some(0), 0.5));
    assert_eq!((used.message(), used.span()), ("a sum", 0..3));
    let [Child::Node(left), Child::Terminal(plus), Child::Node(right)] = choice.children() else {
        panic!("{choice:?}")
    };
    assert_eq!([nodes[*left].span(), plus.clone(), nodes[*right].span()], [0..1, 1..2, 2..3]);
}

#[test]
fn the_usual_semirings_have_their_values() {
    let forest = shapes::sum().forest("1+2+3").unwrap();
    assert_eq!(forest.decorate(&semiring::Boolean), Ok(false));
    assert_eq!(forest.decorate(&semiring::Godel), Ok(0.5));
    assert_eq!(forest.decorate(&semiring::Lukasiewicz), Ok(0.0));
    assert_eq!(forest.decorate(&semiring::Counting), Ok(2.into()));
    assert!(close(forest.decorate(&semiring::Product).unwrap().get(), 0.25));
    assert!(close(forest.decorate(&semiring::Inside).unwrap().get(), 0.5));
    assert!(close(forest.decorate(&semiring::Tropical).unwrap(), 4.0_f64.ln()));
}

/// Each derivation, as the indices of its alternatives. It has only the required methods.
struct Spelled;

impl Semiring for Spelled {
    type Value = Vec<String>;

    fn zero(&self) -> Vec<String> {
        Vec::new()
    }

    fn one(&self) -> Vec<String> {
        vec![String::new()]
    }

    fn add(&self, a: &Vec<String>, b: &Vec<String>) -> Vec<String> {
        let mut both = [&a[..], b].concat();
        both.sort();
        both
    }

    fn mul(&self, a: &Vec<String>, b: &Vec<String>) -> Vec<String> {
        a.iter().flat_map(|a| b.iter().map(move |b| format!("{a}{b}"))).collect()
    }

    fn weight(&self, alternative: &Alternative<'_>) -> Vec<String> {
        vec![alternative.index().unwrap().to_string()]
    }
}

#[test]
fn a_product_runs_from_left_to_right_and_a_cycle_needs_a_star() {
    let semiring: &dyn Semiring<Value = Vec<String>> = &Spelled;
    let forest = shapes::sum().forest("1+2+3").unwrap();
    assert_eq!(forest.decorate(semiring).unwrap(), ["00111", "01011"]);

    let error = shapes::cycle().forest("a").unwrap().decorate(semiring).unwrap_err();
    assert_eq!((error.rule(), error.span()), ("cycle", 0..1));
    assert!(!Spelled.commutes() && Spelled.converged(&Spelled.one(), &Spelled.one()));
}

/// The least size of a derivation: 10 for an alternative, and 1 for a byte. It has every method.
struct Smallest;

impl Semiring for Smallest {
    type Value = usize;

    fn zero(&self) -> usize {
        usize::MAX
    }

    fn one(&self) -> usize {
        0
    }

    fn add(&self, a: &usize, b: &usize) -> usize {
        *a.min(b)
    }

    fn mul(&self, a: &usize, b: &usize) -> usize {
        a.saturating_add(*b)
    }

    fn weight(&self, _: &Alternative<'_>) -> usize {
        10
    }

    fn terminal(&self, span: Range<usize>) -> usize {
        span.len()
    }

    fn star(&self, _: &usize) -> Option<usize> {
        Some(0)
    }

    fn commutes(&self) -> bool {
        true
    }

    fn converged(&self, before: &usize, after: &usize) -> bool {
        before == after
    }

    fn add_product(&self, sum: &mut usize, a: &usize, b: &usize) {
        *sum = self.mul(a, b).min(*sum);
    }
}

#[test]
fn a_semiring_sees_terminals_and_solves_cycles() {
    assert_eq!(shapes::sum().forest("1+2").unwrap().decorate(&Smallest), Ok(33));
    assert_eq!(shapes::cycle().forest("a").unwrap().decorate(&Smallest), Ok(11));
}
