//! Counts, sums and rankings of forests, against naive enumeration.

use std::collections::BTreeSet;
use std::ops::Range;

use fuzzy_forest::{Count, Earley, ForestEngine, ForestGraph, ForestView, Semiring, semiring};
use fuzzy_ir::{Alternative, Detail, Engine, Flat, FlatRule, Item, Mark, Role, RuleId};
use fuzzy_reference::{agree, flat as reference};
use fuzzy_runtime::{Algebra, END, ErrorKind, Limits, Meter, Symbols};

use crate::{LISTS, grammar, on_small_stack, query};

fn marked<'a>(graph: &'a ForestGraph, marks: &'a [Mark]) -> ForestView<'a, 'static> {
    ForestView { graph, marks, place: &|span| span }
}

/// Runs `test` on the forest of `text`, and on the steps that it took.
fn with_forest<T>(
    rules: &[&str],
    text: &str,
    test: impl FnOnce(ForestView<'_, '_>, u64) -> T,
) -> T {
    let flat = grammar(Algebra::Product, rules);
    let mark = |rule: &FlatRule, alternative: &Alternative| Mark {
        rule: rule.name.clone().into(),
        role: Role::Node,
        detail: Detail::Tree,
        weight: alternative.weight,
        message: "".into(),
        fix: None,
    };
    let marks = flat.rules.iter().flat_map(|r| r.alternatives.iter().map(move |a| mark(r, a)));
    let (marks, mut query) = (marks.collect::<Vec<_>>(), query(Algebra::Product, text));
    let graph = Earley::new(&flat, RuleId(0)).build_forest(&mut query).unwrap();
    test(marked(&graph, &marks), query.meter.spent())
}

/// A semiring whose values are sets of leftmost derivations, written as strings of at most so many
/// bytes. Its product does not commute.
struct Spellings(usize);

impl Semiring for Spellings {
    type Value = BTreeSet<String>;

    fn zero(&self) -> Self::Value {
        [].into()
    }

    fn one(&self) -> Self::Value {
        [String::new()].into()
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        a | b
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| a.clone() + b));
        pairs.filter(|spelling| spelling.len() <= self.0).collect()
    }

    fn weight(&self, alternative: &semiring::Alternative<'_>) -> Self::Value {
        [format!("{}{}", alternative.rule(), alternative.index().unwrap())].into()
    }

    fn terminal(&self, span: Range<usize>) -> Self::Value {
        [format!("<{}>", span.start)].into()
    }

    fn star(&self, a: &Self::Value) -> Option<Self::Value> {
        Some((0..self.0).fold(self.one(), |sum, _| &self.one() | &self.mul(a, &sum)))
    }
}

/// The sum over the derivation trees of at most this `height`, straight from the definition. It
/// also tells whether the sum has settled, so that higher trees seem to add nothing.
fn naive<V: Clone + PartialEq>(
    (flat, text, height): (&Flat, &str, usize),
    [zero, one]: [V; 2],
    add_product: impl Fn(&mut V, &V, &V),
    weight: impl Fn(RuleId, usize) -> V,
    terminal: impl Fn(usize) -> V,
) -> (V, bool) {
    let symbols: Vec<_> = Symbols::text(text).iter().chain([(text.len(), END)]).collect();
    let n = symbols.len();
    let empty = vec![vec![vec![zero.clone(); n]; n]; flat.rules.len()];
    let (mut table, mut last_change) = (empty.clone(), 0);
    for round in 0..height {
        let mut next = empty.clone();
        for (id, rule) in flat.rules.entries() {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                for (from, sums) in next[id.index()].iter_mut().enumerate() {
                    let mut reach = vec![(from, weight(id, index))];
                    for item in &alternative.items {
                        let mut after = vec![zero.clone(); n];
                        for (at, value) in &reach {
                            let (offset, symbol) = symbols[*at];
                            match *item {
                                Item::Rule(rule) => (*at..n).for_each(|to| {
                                    add_product(
                                        &mut after[to],
                                        value,
                                        &table[rule.index()][*at][to],
                                    );
                                }),
                                Item::Symbol(class, _) if flat[class].contains(symbol) => {
                                    add_product(&mut after[at + 1], value, &terminal(offset));
                                }
                                Item::Ahead(class) if flat[class].contains(symbol) => {
                                    add_product(&mut after[*at], value, &one);
                                }
                                _ => {}
                            }
                        }
                        reach = after.into_iter().enumerate().filter(|a| a.1 != zero).collect();
                    }
                    reach.iter().for_each(|(to, v)| add_product(&mut sums[*to], v, &one));
                }
            }
        }
        if next == table {
            return (table[0][0][n - 1].clone(), true);
        }
        if next[0][0][n - 1] != table[0][0][n - 1] {
            last_change = round;
        }
        table = next;
    }
    (table[0][0][n - 1].clone(), last_change < height / 2)
}

/// The naive sum of the products of the weights that `weight` makes of those written.
fn naive_sum(flat: &Flat, text: &str, weight: impl Fn(f64) -> f64) -> (f64, bool) {
    let add_product = |sum: &mut f64, a: &f64, b: &f64| *sum = (*sum + a * b).min(1e100);
    let weight =
        |rule: RuleId, index: usize| weight(flat.rules[rule].alternatives[index].weight.get());
    naive((flat, text, 80), [0.0, 1.0], add_product, weight, |_| 1.0)
}

fn each_random_forest(seeds: u64, mut test: impl FnMut(&Flat, &str, ForestView<'_, '_>)) {
    for seed in 0..seeds {
        let (flat, marks) = reference::random(seed);
        let mut earley = Earley::new(&flat, RuleId(0));
        for text in reference::inputs(seed).iter().skip(seed as usize % 3).step_by(3) {
            match earley.build_forest(&mut query(flat.algebra, text)) {
                Ok(graph) => test(&flat, text, marked(&graph, &marks)),
                Err(failure) => {
                    let flat = Flat { algebra: Algebra::Godel, ..flat.clone() };
                    assert_eq!(failure.kind, ErrorKind::NoMatch);
                    assert_eq!(reference::degree(&flat, RuleId(0), text), 0.0);
                }
            }
        }
    }
}

#[test]
fn counts_and_sums_are_those_of_the_definition() {
    each_random_forest(400, |flat, text, forest| {
        let (count, settled) = naive_sum(flat, text, |_| 1.0);
        assert_eq!(forest.decorate(&semiring::Counting).unwrap(), forest.count());
        if settled && count < 1e100 {
            assert!(agree(forest.count().to_string().parse().unwrap(), count), "{flat:?} {text}");
        } else {
            assert!(forest.count().is_infinite(), "{flat:?} {text}");
        }
        let ((sum, settled), inside) = (naive_sum(flat, text, |weight| weight), forest.inside());
        assert!(inside.get() >= sum * (1.0 - 1e-9), "{flat:?} {text}");
        assert!(!settled || agree(inside.get(), sum) || sum == 1e100 && inside.is_infinite());
    });
}

#[test]
fn the_algebras_give_the_degrees() {
    each_random_forest(200, |flat, text, forest| {
        let degree =
            |algebra| reference::degree(&Flat { algebra, ..flat.clone() }, RuleId(0), text);
        let product = degree(Algebra::Product);
        assert!(agree(forest.decorate(&semiring::Product).unwrap().get(), product));
        assert!(agree((-forest.decorate(&semiring::Tropical).unwrap()).exp(), product));
        assert_eq!(forest.decorate(&semiring::Boolean), Ok(product == 1.0));
        assert_eq!(forest.decorate(&semiring::Godel), Ok(degree(Algebra::Godel)));
        assert!(agree(
            forest.decorate(&semiring::Lukasiewicz).unwrap(),
            degree(Algebra::Lukasiewicz)
        ));
    });
}

#[test]
fn products_keep_their_order() {
    let mut cycles = 0;
    each_random_forest(300, |flat, text, forest| {
        let spellings = Spellings(21);
        let Ok(found) = forest.decorate(&spellings) else {
            return assert!(forest.count().is_infinite());
        };
        cycles += usize::from(forest.count().is_infinite());
        let (expected, _) = naive(
            (flat, text, 8),
            [spellings.zero(), spellings.one()],
            |sum, a, b| sum.extend(spellings.mul(a, b)),
            |rule, index| [format!("r{}{index}", rule.index())].into(),
            |offset| [format!("<{offset}>")].into(),
        );
        assert_eq!(found, expected, "{flat:?} {text}");
    });
    assert!(cycles > 10);
}

#[test]
fn a_ranking_has_each_derivation_once_and_in_order() {
    const TAKEN: usize = 30;
    each_random_forest(400, |flat, text, forest| {
        let found: Vec<_> = forest.graph.ranked(Meter::new(Limits::new())).take(TAKEN).collect();
        assert_eq!(Count::from(found.len() as u64), forest.count().min((TAKEN as u64).into()));
        assert!(found.is_sorted_by_key(|found| found.penalty));
        let distinct: BTreeSet<_> = found.iter().map(|f| format!("{:?}", f.derivation)).collect();
        assert_eq!(distinct.len(), found.len());
        let weights = found.iter().map(|f| reference::weights(flat, &f.derivation, text));
        let sum: f64 = weights.map(|weights| weights.iter().product::<f64>()).sum();
        assert!(found.len() == TAKEN || agree(sum, forest.inside().get()));
        if let Ok(best) = Earley::new(flat, RuleId(0)).derive(&mut query(flat.algebra, text)) {
            assert_eq!(found[0].penalty, best.penalty);
        }
        assert_eq!(forest.outline()[0].span(), 0..text.len());
    });
}

#[test]
fn counts_have_any_size() {
    let catalan_100 = "896519947090131496687170070074100632420837521538745909320";
    let count = with_forest(&["AA | a"], &"a".repeat(101), |forest, _| forest.count());
    assert_eq!(count.to_string(), catalan_100);
    assert!(count > u64::MAX && count < Count::INFINITE);
}

#[test]
fn chains_of_right_recursion_lose_no_derivation() {
    let count = |rules, n| with_forest(rules, &"a".repeat(n), |forest, _| forest.count());
    assert_eq!(count(&["aA | a | aa | aaa"], 20), 3);
    assert_eq!(count(&["aB | a", "A | aA | a"], 20), count(&["aBC | a", "A | aA | a", ""], 20));
}

#[test]
fn sums_neither_underflow_nor_miss_divergence() {
    let inside = |rules, text: &str| with_forest(rules, text, |forest, _| forest.inside());
    let tiny = inside(&["Aa@0.1 | @0.5"], &"a".repeat(2_000));
    assert!(agree(-tiny.ln(), 2_000.0 * 10_f64.ln() + 2_f64.ln()) && tiny.get() > 0.0);
    assert_eq!(tiny.to_string(), "5.000000e-2001");
    assert_eq!(inside(&["A@0.5 | a"], "a").get(), 2.0);
    assert!(inside(&["A@0.7 | A@0.2 | A@0.1 | a"], "a").is_infinite());
    assert!(agree(inside(&["AA@0.6 | @0.4"], "").get(), 2.0 / 3.0));
    assert!((inside(&["AA@0.5 | @0.5"], "").get() - 1.0).abs() < 1e-6);
    assert!((inside(&["AA@0.1 | A@0.8 | @0.1"], "").get() - 1.0).abs() < 1e-6);
    assert!(inside(&["AA@0.5 | @0.51"], "").is_infinite());
}

#[test]
fn a_cycle_with_something_after_it_needs_a_product_that_commutes() {
    let error =
        with_forest(&["xB", "BC | a", ""], "xa", |forest, _| forest.decorate(&Spellings(99)));
    assert_eq!(
        error.unwrap_err().to_string(),
        "rule `B` derives 1..2 in infinitely many ways, and a star cannot sum them unless the product commutes"
    );
}

#[test]
fn forests_of_lists_take_linear_work_and_no_stack() {
    on_small_stack(|| {
        for rules in LISTS {
            let [short, long] = [1_000, 4_000].map(|n| {
                with_forest(rules, &"a".repeat(n), |forest, steps| {
                    assert_eq!(forest.count(), 1);
                    assert_eq!(forest.graph.ranked(Meter::new(Limits::new())).count(), 1);
                    assert!(forest.outline().len() >= n);
                    steps
                })
            });
            assert!(long < short * 41 / 10, "{rules:?}");
        }
    });
}
