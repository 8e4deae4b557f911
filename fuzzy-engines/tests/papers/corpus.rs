//! Every engine on the conformance corpus, on long input and under limits.

use fuzzy_engines::EngineKind;
use fuzzy_forest::Chart;
use fuzzy_ir::{Expected, Query};
use fuzzy_reference::{agree, conformance};
use fuzzy_runtime::{ErrorKind, Limits, Meter};

use crate::{degree_of, load, query, rules};

#[test]
fn every_engine_gives_the_degrees_of_the_corpus_or_says_why_not() {
    for case in conformance::cases() {
        let (grammar, start) = load(&case.text);
        let algebra = grammar.flat.algebra;
        for &kind in EngineKind::ALL {
            let mut engine = match kind.build(&grammar, start) {
                Ok(engine) => engine,
                Err(refusal) => {
                    let reason = match kind {
                        EngineKind::Automaton => "`s` is not a regular rule",
                        EngineKind::Ll1 => "`s` is not LL(1)",
                        _ => "`s` is not LR(1)",
                    };
                    assert!(refusal.to_string().starts_with(reason), "{}: {refusal}", case.name);
                    continue;
                }
            };
            for (text, expected) in &case.degrees {
                let score = degree_of(algebra, &engine.score(&mut query(algebra, text)));
                let derived = degree_of(algebra, &engine.derive(&mut query(algebra, text)));
                assert!(agree(score, *expected), "{kind:?}, {}, {text:?}: {score}", case.name);
                assert_eq!(derived, score, "{kind:?}, {}, {text:?}", case.name);
            }
        }
    }
}

#[test]
fn the_dense_chart_gives_the_degrees_of_the_corpus() {
    for case in conformance::cases() {
        let (grammar, start) = load(&case.text);
        let algebra = grammar.flat.algebra;
        let bytes = fuzzy_compiler::chomsky::chart(&grammar.flat, start).expect(&case.name);
        let mut chart = Chart::new(fuzzy_ir::ChomskyForm::decode(&bytes));
        for (text, expected) in &case.degrees {
            let score = degree_of(algebra, &chart.score(&mut query(algebra, text)));
            assert!(agree(score, *expected), "{}, {text:?}: {score}", case.name);
        }
    }
}

#[test]
fn every_engine_finds_the_same_derivation_where_there_is_one() {
    let (grammar, start) = rules(
        "Product",
        "pub s = item+ end; item = 'a' digits? | 'é' @ 0.5 | ('x' | 'y' @ 0.9)'z'*;
         digits = ['0'..='9'] (digits | ![ '0'..='9']); end = ';' | eof @ 0.1;",
    );
    let derive = |kind: &EngineKind| {
        let mut engine = kind.build(&grammar, start).unwrap();
        engine.derive(&mut query(grammar.flat.algebra, "a12éyzzax")).unwrap()
    };
    let expected = derive(&EngineKind::Earley);
    EngineKind::ALL.iter().for_each(|kind| assert_eq!(derive(kind), expected, "{kind:?}"));
}

#[test]
fn engines_that_read_from_the_left_say_what_they_expected() {
    let (grammar, start) = rules("Godel", "pub s = 'a' 'b'? 'c'? | 'd' 'b'? 'e';");
    for kind in [EngineKind::Automaton, EngineKind::Ll1, EngineKind::Lr] {
        let mut engine = kind.build(&grammar, start).unwrap();
        let failure = engine.derive(&mut query(grammar.flat.algebra, "ae")).unwrap_err();
        let name = |expected: &Expected| match expected {
            Expected::Label(label) => &*grammar.labels[*label].text,
            Expected::End => "eof",
        };
        let mut expected: Vec<_> = failure.expected.iter().map(name).collect();
        expected.sort_unstable();
        assert_eq!((failure.offset, expected), (1, vec!["'b'", "'c'", "eof"]), "{kind:?}");
    }
}

#[test]
fn every_engine_obeys_the_limits() {
    let (grammar, start) = rules("Product", "pub s = 'a' s | 'b';");
    let text = "a".repeat(100) + "b";
    let limits = [
        (Limits::new().steps(90), ErrorKind::Steps),
        (Limits::new().memory(500), ErrorKind::Memory),
    ];
    for kind in EngineKind::ALL {
        let mut engine = kind.build(&grammar, start).unwrap();
        for (limits, error) in limits {
            let mut query =
                Query { meter: Meter::new(limits), ..query(grammar.flat.algebra, &text) };
            assert_eq!(engine.derive(&mut query).unwrap_err().kind, error, "{kind:?}");
        }
        assert!(engine.derive(&mut query(grammar.flat.algebra, &text)).is_ok(), "{kind:?}");
    }
}

#[test]
fn deep_derivations_need_no_stack() {
    let (grammar, start) = rules("Product", "pub s = 'a' s @ 0.5 | 'b';");
    let text = "a".repeat(20_000) + "b";
    let run = move || {
        for kind in
            [EngineKind::Automaton, EngineKind::ChomskyDescent, EngineKind::Ll1, EngineKind::Lr]
        {
            let mut engine = kind.build(&grammar, start).unwrap();
            let found = engine.derive(&mut query(grammar.flat.algebra, &text)).unwrap();
            assert_eq!(found.derivation.0[0].descendants, 20_000);
            assert!(agree(-grammar.flat.algebra.degree(found.penalty).ln(), 20_000.0 * 2_f64.ln()));
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn kinds_are_found_by_their_names() {
    assert!(EngineKind::ALL.iter().all(|&kind| EngineKind::named(kind.name()) == Some(kind)));
    assert_eq!(EngineKind::named("peg"), None);
}
