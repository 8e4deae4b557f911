//! Degrees are exact, do not underflow, and meet their thresholds.

use fuzzy_grammar::{Degree, ErrorKind, Verdict, fuzzy_grammar};

use crate::brackets;

// In each grammar the next symbol decides `direct`, and does not decide `general`.
fuzzy_grammar! {
    grammar product: Product {
        pub direct = slip*;
        pub general = nest | nest '!' @ 0.5;
        nest = slip* | '(' nest ')' | '(' nest @ 0.01;
        slip = '.' | '1' @ 0.1 | '3' @ 0.3 | '5' @ 0.5 | '7' @ 0.7 | '9' @ 0.9;
        pub rivals = ('x' @ 0.5 "a")* ('y' @ 0.5 "worse") | ('x' @ 0.5 "b")* ('y' @ 0.51 "better");
    }

    grammar godel {
        pub direct = slip*;
        pub general = slip* | '(' general ')' | '(' general @ 0.01;
        slip = '.' | '1' @ 0.1 | '7' @ 0.7 | '9' @ 0.9;
    }

    grammar lukasiewicz: Lukasiewicz {
        pub direct = slip*;
        pub general = slip* | '(' general ')' | '(' general @ 0.01;
        slip = '.' | '1' @ 0.1 | '7' @ 0.7 | '9' @ 0.9;
    }
}

/// The degree of `$text` at a threshold, on which both paths and both calls must agree.
macro_rules! degree {
    ($grammar:ident, $text:expr, $at_least:expr) => {{
        let (text, nested) = ($text, format!("({})", $text));
        let mut direct = $grammar::direct().at_least($at_least);
        let mut general = $grammar::general().at_least($at_least);
        let degree = direct.degree(&text).unwrap();
        assert_eq!(general.degree(&nested).unwrap(), degree);
        let parsed =
            [direct.parse(&text).map(|p| p.degree()), general.parse(&nested).map(|p| p.degree())];
        let expected = if degree.is_member() { Ok(degree) } else { Err(ErrorKind::NoMatch) };
        assert_eq!(parsed.map(|result| result.map_err(|error| error.kind())), [expected; 2]);
        degree
    }};
}

#[test]
fn the_introductory_example_holds() -> Result<(), fuzzy_grammar::Error> {
    assert_eq!(brackets::text().degree("[()]")?, 1.0);
    assert_eq!(brackets::text().degree("(]")?, 0.0);
    let parse = brackets::text().parse("[())")?;
    assert_eq!(parse.degree(), 0.9);
    assert_eq!(parse.mistakes()[0].span(), 3..4);
    assert_eq!(parse.repaired(), "[()]");
    Ok(())
}

#[test]
fn one_mistake_gives_exactly_its_weight() {
    for (text, weight) in [(".9.", 0.9), ("7", 0.7), ("1.", 0.1), ("", 1.0)] {
        assert_eq!(degree!(product, text, 0.0), weight);
        assert_eq!(degree!(godel, text, 0.0), weight);
        assert_eq!(degree!(lukasiewicz, text, 0.0), weight);
    }
}

#[test]
fn a_spent_budget_is_exactly_zero() {
    for text in ["91", "19", "9999999999", "7779"] {
        assert_eq!(degree!(lukasiewicz, text, 0.0), Degree::ZERO);
    }
    assert_eq!(degree!(lukasiewicz, "999999999", 0.0), 0.1);
}

#[test]
fn at_least_keeps_a_degree_that_equals_it() {
    assert_eq!(degree!(product, "77", 0.49), 0.49);
    assert_eq!(degree!(product, "77", 0.49 * (1.0 + 5e-10)), 0.49);
    assert_eq!(degree!(godel, "79", 0.7), 0.7);
    assert_eq!(degree!(lukasiewicz, "77", 0.4), 0.4);
    assert_eq!(degree!(product, "..", 1.0), 1.0);
}

#[test]
fn at_least_makes_lower_degrees_zero() {
    assert_eq!(degree!(product, "77", 0.490_001), 0.0);
    assert_eq!(degree!(godel, "79", 0.700_001), 0.0);
    assert_eq!(degree!(lukasiewicz, "77", 0.400_001), 0.0);
    assert_eq!(degree!(product, "9", 1.0), 0.0);
}

#[test]
fn a_threshold_out_of_range_is_clamped() {
    for low in [-1.0, f64::NAN, f64::NEG_INFINITY, 5e-324] {
        assert_eq!(degree!(product, "1", low), 0.1);
    }
    for high in [2.0, f64::INFINITY] {
        assert_eq!([degree!(product, ".", high), degree!(product, "9", high)], [1.0, 0.0]);
    }
}

#[test]
fn a_verdict_includes_its_thresholds() {
    let degree = degree!(product, "77", 0.0);
    assert_eq!(degree.verdict(0.51, 0.1), Verdict::TinyMistake);
    assert_eq!(degree.verdict(0.5, 0.48), Verdict::Mistake);
    assert_eq!(degree.verdict(0.1, 0.7 * 0.7), Verdict::CapitalBlunder);
}

#[test]
fn the_order_of_mistakes_does_not_change_the_degree() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut slips = *b"33377779999955";
    let first = degree!(product, str::from_utf8(&slips).unwrap(), 0.0);
    for _ in 0..50 {
        rng.shuffle(&mut slips);
        assert_eq!(degree!(product, str::from_utf8(&slips).unwrap(), 0.0), first);
    }
}

#[test]
fn ten_thousand_mistakes_are_still_a_member() {
    let text = "5".repeat(10_000);
    let degree = degree!(product, &text, 0.0);
    assert!(degree.get() > 0.0 && degree > Degree::ZERO);
    assert!((degree.ln() - 10_000.0 * 0.5_f64.ln()).abs() < 1e-6);
    assert!(degree!(product, format!("{text}9"), 0.0) < degree);
    assert_eq!(degree!(product, &text, 1e-300), 0.0);
}

#[test]
fn the_best_derivation_stays_the_best_below_the_range_of_floats() {
    let text = "x".repeat(10_000) + "y";
    let parse = product::rivals().parse(&text).unwrap();
    assert_eq!((parse.mistakes().len(), parse.mistakes()[10_000].message()), (10_001, "better"));
}
