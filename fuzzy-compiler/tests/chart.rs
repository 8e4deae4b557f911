//! The dense chart, and the Chomsky normal form under it, against the reference.

use fuzzy_compiler::chomsky::{self, Chomsky};
use fuzzy_forest::Chart;
use fuzzy_ir::{
    Alternative, ChomskyForm, Class, ClassId, Flat, FlatRule, Item, LabelId, Query, RuleId,
};
use fuzzy_reference::flat::{ALPHABET, degree, inputs, random};
use fuzzy_reference::{Rng, agree};
use fuzzy_runtime::{Algebra, Degree, ErrorKind, Limits, Meter, Symbols, Weight};

const START: RuleId = RuleId(0);

fn chart(flat: &Flat) -> Chart {
    Chart::new(ChomskyForm::decode(&chomsky::chart(flat, START).unwrap()))
}

fn query(algebra: Algebra, text: &str, at_least: f64, limits: Limits) -> Query<'_> {
    let (symbols, meter) = (Symbols::text(text), Meter::new(limits));
    Query { symbols, bound: algebra.bound(at_least), beam: None, stop: None, words: "", meter }
}

fn score(chart: &mut Chart, algebra: Algebra, text: &str, at_least: f64) -> Degree {
    match chart.score(&mut query(algebra, text, at_least, Limits::new())) {
        Ok(found) => algebra.degree(found.penalty),
        Err(failure) => {
            assert_eq!(failure.kind, ErrorKind::NoMatch);
            Degree::ZERO
        }
    }
}

/// A grammar whose alternatives are strings, in which digits are rules and `a` and `b` terminals.
fn grammar(algebra: Algebra, rules: &[&[(&str, f64)]]) -> Flat {
    let item = |name: u8| match name {
        b'a' | b'b' => Item::Symbol(ClassId((name - b'a').into()), LabelId(0)),
        _ => Item::Rule(RuleId((name - b'0').into())),
    };
    let alternative = |&(items, weight): &(&str, f64)| Alternative {
        ties: 0,
        weight: Weight::exactly(weight),
        mark: None,
        items: items.bytes().map(item).collect(),
    };
    let rule = |alternatives: &&[_]| FlatRule {
        alternatives: alternatives.iter().map(alternative).collect(),
        ..FlatRule::default()
    };
    let classes = vec![Class::new([(97, 97)]), Class::new([(98, 98)])];
    Flat { algebra, rules: rules.iter().map(rule).collect(), classes: classes.into() }
}

/// A grammar for even numbers of `a` and `b`, with a mistake for each surplus pair of either.
fn balance(algebra: Algebra) -> Flat {
    let s = [("12", 1.0), ("21", 1.0), ("11", 0.1), ("22", 0.9)];
    let (a, b) = ([("10", 1.0), ("01", 1.0), ("a", 1.0)], [("20", 1.0), ("02", 1.0), ("b", 1.0)]);
    grammar(algebra, &[&s, &a, &b])
}

#[test]
fn random_grammars_keep_their_degrees() {
    for seed in 0..400 {
        let (flat, _) = random(seed);
        let mut chart = chart(&flat);
        for text in inputs(seed) {
            let expected = degree(&flat, START, &text);
            for at_least in [0.0, 0.72] {
                let expected = if expected >= at_least - 1e-12 { expected } else { 0.0 };
                let found = score(&mut chart, flat.algebra, &text, at_least).get();
                assert!(agree(found, expected), "seed {seed}, {text:?}: {found}, not {expected}");
            }
        }
    }
}

#[test]
fn random_grammars_keep_their_degrees_across_strips() {
    let mut members = 0;
    let accepts_sample = |&seed: &u64| degree(&random(seed).0, START, "aababa") > 0.0;
    for seed in (0..).filter(accepts_sample).take(16) {
        let ((flat, _), mut rng) = (random(seed), Rng::with_seed(seed));
        let text: String = (0..rng.usize(32..36)).map(|_| ALPHABET[rng.usize(..9) / 7]).collect();
        let found = score(&mut chart(&flat), flat.algebra, &text, 0.0);
        assert!(agree(found.get(), degree(&flat, START, &text)), "seed {seed}");
        members += usize::from(found.is_member());
    }
    assert!(members > 3);
}

#[test]
fn long_inputs_pay_for_each_pair_that_is_out_of_balance() {
    let mut rng = Rng::with_seed(1);
    for algebra in [Algebra::Product, Algebra::Godel, Algebra::Lukasiewicz] {
        let mut chart = chart(&balance(algebra));
        let longest = if algebra == Algebra::Godel { 258 } else { 130 };
        for length in [longest, 2, 31, 32, 34, 64, 66, 96, 97, longest - 2] {
            let text: String = (0..length).map(|_| ALPHABET[rng.usize(..2)]).collect();
            let surplus = text.matches('a').count() as i32 - length / 2;
            let weights =
                vec![if surplus > 0 { 0.1 } else { 0.9 }; surplus.unsigned_abs() as usize];
            let combine = |a, b| fuzzy_reference::flat::combine(algebra, a, b);
            let expected = weights.into_iter().fold(f64::from(1 - length % 2), combine);
            assert!(agree(score(&mut chart, algebra, &text, 0.0).get(), expected), "{text}");
        }
    }
}

#[test]
fn weights_stay_exact_and_products_do_not_underflow() {
    let rule = [("00", 1.0), ("a", 1e-300), ("b", 0.999_999_999_999_999), ("bb", 1.0)];
    let mut chart = chart(&grammar(Algebra::Product, &[&rule]));
    let mut score = |text: &str| score(&mut chart, Algebra::Product, text, 0.0);
    assert_eq!(score(&"b".repeat(40)), 1.0);
    assert_eq!(score(&"b".repeat(41)), 0.999_999_999_999_999);
    assert!(agree(-score(&"a".repeat(50)).ln(), -50.0 * 1e-300_f64.ln()));
}

#[test]
fn lukasiewicz_is_exact_at_zero_or_has_no_chart() {
    let algebra = Algebra::Lukasiewicz;
    let pair = |b| grammar(algebra, &[&[("00", 1.0), ("a", 0.9), ("b", b)]]);
    assert_eq!(score(&mut chart(&pair(0.1)), algebra, "ab", 0.0), 0.0);
    assert_eq!(score(&mut chart(&pair(0.100_000_000_000_001)), algebra, "ab", 0.0), 1e-15);
    assert_eq!(chomsky::chart(&pair(1e-20), START), None);
}

#[test]
fn limits_hold_and_the_estimate_is_enough() {
    let text = "ab".repeat(40);
    for algebra in [Algebra::Product, Algebra::Godel] {
        let mut chart = chart(&balance(algebra));
        let (steps, bytes) = chart.estimate(text.len());
        let mut run =
            |limits| chart.score(&mut query(algebra, &text, 0.0, limits)).err().map(|f| f.kind);
        assert_eq!(run(Limits::new().steps(steps / 10)), Some(ErrorKind::Steps));
        assert_eq!(run(Limits::new().memory(bytes / 10)), Some(ErrorKind::Memory));
        assert_eq!(run(Limits::new().steps(steps).memory(bytes)), None);
    }
}

#[test]
fn a_grammar_in_the_form_stays_as_it_is() {
    let form = Chomsky::new(&balance(Algebra::Product), START, 1000).unwrap().form;
    assert_eq!((form.nonterminals, form.branches.len(), form.leaves.len()), (3, 8, 2));
}

#[test]
fn nullable_items_cost_a_square_and_large_forms_get_no_chart() {
    let optional =
        |count| grammar(Algebra::Godel, &[&[(&"1".repeat(count), 1.0)], &[("", 0.5), ("a", 1.0)]]);
    assert!(Chomsky::new(&optional(40), START, 100_000).unwrap().form.branches.len() <= 40 * 40);
    assert_eq!(chomsky::chart(&optional(1000), START), None);
}
