//! Degrees, best derivations, failures and limits.

use fuzzy_forest::Earley;
use fuzzy_ir::{Derivation, Engine, Expected, Flat, LabelId, Query, RuleId, Span};
use fuzzy_reference::{agree, flat as reference};
use fuzzy_runtime::{Algebra, ErrorKind, Limits, Meter};

use crate::{LISTS, grammar, on_small_stack, query};

/// The best product among the derivations that use no weight below `least`.
fn best_product(flat: &Flat, least: f64, text: &str) -> f64 {
    let mut flat = Flat { algebra: Algebra::Product, ..flat.clone() };
    flat.rules.iter_mut().for_each(|rule| rule.alternatives.retain(|a| a.weight.get() >= least));
    reference::degree(&flat, RuleId(0), text)
}

/// Whether some rule derives itself over the same span. Each alternative must have its own mark.
fn has_cycle(flat: &Flat, derivation: &Derivation) -> bool {
    let rules = flat.rules.entries();
    let rules: Vec<_> = rules.flat_map(|(id, r)| r.alternatives.iter().map(move |_| id)).collect();
    let node = |span: &Span| (rules[span.mark.index()], span.start, span.end);
    let spans = &derivation.0;
    (0..spans.len())
        .any(|at| spans[at + 1..derivation.after(at)].iter().any(|s| node(s) == node(&spans[at])))
}

#[test]
fn degrees_and_derivations_are_the_best() {
    for seed in 0..600 {
        let (flat, _) = reference::random(seed);
        let (algebra, mut earley) = (flat.algebra, Earley::new(&flat, RuleId(0)));
        for text in reference::inputs(seed) {
            let degree = reference::degree(&flat, RuleId(0), &text);
            for at_least in [0.0, 0.75] {
                let query = || Query { bound: algebra.bound(at_least), ..query(algebra, &text) };
                let (score, found) = (earley.score(&mut query()), earley.derive(&mut query()));
                if degree == 0.0 || degree < at_least {
                    assert_eq!(score.unwrap_err().kind, ErrorKind::NoMatch, "{seed} {text}");
                    assert_eq!(found.unwrap_err().kind, ErrorKind::NoMatch, "{seed} {text}");
                    continue;
                }
                let (score, found) = (score.unwrap(), found.unwrap());
                assert!(agree(algebra.degree(score.penalty).get(), degree), "{seed} {text}");
                assert_eq!(algebra.degree(score.penalty), algebra.degree(found.penalty));
                let weights = reference::weights(&flat, &found.derivation, &text);
                let combined = weights.iter().fold(1.0, |a, &b| reference::combine(algebra, a, b));
                assert!(agree(combined, degree) && found.optimal, "{seed} {text}");
                assert!(!has_cycle(&flat, &found.derivation), "{seed} {text}");
                if algebra == Algebra::Godel {
                    assert!(agree(weights.iter().product(), best_product(&flat, degree, &text)));
                }
            }
        }
    }
}

fn steps(rules: &[&str], text: &str) -> u64 {
    let mut query = query(Algebra::Product, text);
    Earley::new(&grammar(Algebra::Product, rules), RuleId(0)).derive(&mut query).unwrap();
    query.meter.spent()
}

#[test]
fn lists_take_linear_work_and_no_stack() {
    on_small_stack(|| {
        for rules in LISTS {
            let [short, long] = [2_000, 8_000].map(|n| steps(rules, &"a".repeat(n)));
            assert!(long < short * 41 / 10, "{rules:?}");
        }
    });
}

#[test]
fn a_failure_names_what_correct_alternatives_expect() {
    let label = |byte: u8| Expected::Label(LabelId(byte.into()));
    for algebra in [Algebra::Godel, Algebra::Product] {
        let flat = grammar(algebra, &["[AB | x | xy", "] | )@0.9"]);
        let fail = |text| {
            let failure =
                Earley::new(&flat, RuleId(0)).derive(&mut query(algebra, text)).unwrap_err();
            (failure.offset, failure.expected)
        };
        assert_eq!(fail(""), (0, vec![label(b'['), label(b'x')]));
        assert_eq!(fail("[[x)?"), (4, vec![label(b']')]));
        assert_eq!(fail("xz"), (1, vec![label(b'y'), Expected::End]));
    }
}

#[test]
fn limits_stop_a_search_and_leave_the_engine_usable() {
    let mut earley = Earley::new(&grammar(Algebra::Product, &["AA@0.5 | a"]), RuleId(0));
    let text = "a".repeat(200);
    let limits = [Limits::new().steps(10_000), Limits::new().memory(10_000)];
    for (limits, kind) in limits.into_iter().zip([ErrorKind::Steps, ErrorKind::Memory]) {
        let mut limited = Query { meter: Meter::new(limits), ..query(Algebra::Product, &text) };
        assert_eq!(earley.derive(&mut limited).unwrap_err().kind, kind);
        let found = earley.score(&mut query(Algebra::Product, "aaa")).unwrap();
        assert_eq!(Algebra::Product.degree(found.penalty), 0.25);
    }
}
