//! Written forms load again, have their shape, and keep the degrees.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_engines::{Refusal, write};
use fuzzy_forest::Earley;
use fuzzy_ir::{Engine, Flat, Item, RuleId};
use fuzzy_reference::flat::{degree, inputs};
use fuzzy_reference::{agree, conformance};

use crate::{degree_of, load, query, random_grammar, rules};

type Writer = fn(&Lowered, RuleId) -> Result<String, Refusal>;

/// Each form with the shapes of its right-hand sides, look-ahead aside.
const FORMS: [(Writer, &[&str]); 3] =
    [(write::flat, &[]), (write::chomsky, &["a", "BB"]), (write::greibach, &["a", "aB", "aBB"])];

fn assert_shapes(flat: &Flat, start: RuleId, shapes: &[&str], may_look: bool) {
    let alternatives = || flat.rules.iter().flat_map(|rule| &rule.alternatives);
    let is_used = alternatives().any(|alternative| alternative.items.contains(&Item::Rule(start)));
    let letter = |item: &Item| match item {
        Item::Symbol(..) => "a",
        Item::Rule(_) => "B",
        Item::Ahead(_) if may_look => "",
        Item::Ahead(_) => "&",
    };
    for (index, rule) in flat.rules.iter().enumerate() {
        for alternative in &rule.alternatives {
            let shape: String = alternative.items.iter().map(letter).collect();
            let is_start = index == start.0 as usize && !is_used;
            assert!(shapes.contains(&&*shape) || shape.is_empty() && is_start, "{shape:?}");
        }
    }
}

fn round_trip(grammar: &Lowered, start: RuleId, degrees: &[(String, f64)]) {
    let mut items = grammar.flat.rules.iter().flat_map(|r| &r.alternatives).flat_map(|a| &a.items);
    let (looks, algebra) = (items.any(|item| matches!(item, Item::Ahead(_))), grammar.flat.algebra);
    for (write, shapes) in FORMS {
        let Ok(written) = write(grammar, start) else {
            assert!(degrees.iter().all(|case| case.1 == 0.0));
            continue;
        };
        let (again, start) = load(&written);
        if !shapes.is_empty() {
            assert_shapes(&again.flat, start, shapes, looks && shapes.contains(&"aB"));
        }
        let mut earley = Earley::new(&again.flat, start);
        for (text, expected) in degrees {
            let found = degree_of(algebra, &earley.score(&mut query(algebra, text)));
            assert!(agree(found, *expected), "{text:?}: {found}, not {expected}, in {written}");
        }
    }
}

#[test]
fn the_corpus_survives_each_form() {
    for case in conformance::cases() {
        let (grammar, start) = load(&case.text);
        round_trip(&grammar, start, &case.degrees);
    }
}

#[test]
fn random_grammars_survive_each_form() {
    for seed in 0..160 {
        let grammar = random_grammar(seed);
        let case = |text: String| (text.clone(), degree(&grammar.flat, RuleId(0), &text));
        round_trip(&grammar, RuleId(0), &inputs(seed).into_iter().map(case).collect::<Vec<_>>());
    }
}

#[test]
fn every_kind_of_input_is_spelled_as_it_is_read() {
    let cases = [
        (
            "Godel",
            r#"pub s = ['\n' | '\'' | 'a'..='z'] [^'"'] any !'\\' r#any @ 1e-7 "a \"slip\"";
    r#any = eof;"#,
        ),
        ("Godel for [u8]", r"pub s = b'\xff' ['0'..='9' | b'\x80'..=b'\x8f'] [^'a'] &'b' any;"),
        ("Product for words", r#"pub s = "new" ["a" | "the"] [^"a"] any;"#),
        (
            "Boolean for [Token]",
            "pub s = Token::Open [Token::Name | Token::Number] [^Token::Open];",
        ),
    ];
    for (head, body) in cases {
        let (grammar, start) = rules(head, body);
        let body = body.replace("1e-7", "0.0000001");
        assert_eq!(
            write::flat(&grammar, start).unwrap(),
            format!("pub grammar g: {head} {{\n    {body}\n}}\n")
        );
    }
}

#[test]
fn names_from_other_notations_are_made_legal_and_distinct() {
    for seed in 0..40 {
        let mut grammar = random_grammar(seed);
        for (rule, name) in
            grammar.flat.rules.iter_mut().zip(["NP-SBJ", "NP_SBJ", ",", "2²", "self"])
        {
            rule.name = name.into();
        }
        round_trip(&grammar, RuleId(0), &[("ab".into(), degree(&grammar.flat, RuleId(0), "ab"))]);
    }
}

#[test]
fn a_weight_that_underflows_is_refused() {
    let (grammar, start) = rules("Product", "pub s = t @ 1e-200; t = 'a' @ 1e-200;");
    for write in [write::chomsky, write::greibach] {
        assert_eq!(
            write(&grammar, start).unwrap_err().to_string(),
            "this form of `s` needs a weight of 1.00000e-400, which is too small to write"
        );
    }
}
