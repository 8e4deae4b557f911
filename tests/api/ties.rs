//! Which derivation `parse` takes where several have the best degree.

use fuzzy_grammar::{Mistake, fuzzy_grammar};

fuzzy_grammar! {
    grammar godel {
        pub needless = ('a' @ 0.9 "needless" | 'a') ('b' @ 0.5 "weakest")
            ('c' | 'c' @ 0.9 "needless");
        // On its own `part` is best as two slips, but behind a worse one the product decides.
        pub late = part ('!' @ 0.2 "weakest")?;
        pub early = ('!' @ 0.2 "weakest")? part;
        part = ('a' @ 0.7 "mild") ('b' @ 0.7 "mild") | "ab" @ 0.6 "grave";
    }

    grammar product: Product {
        pub fewest = ('a' @ 0.5 "half") ('b' @ 0.5 "half") | "ab" @ 0.25 "whole";
        pub decimal = "ab" @ 0.49 "whole" | ('a' @ 0.7 "part") ('b' @ 0.7 "part");
        pub cycle = cycle | again | 'a' | empty cycle empty;
        again = cycle;
        empty = () | empty empty;
        pub split = split split | 'a' | 'b' @ 0.5;
    }

    grammar lukasiewicz: Lukasiewicz {
        pub fewest = ('a' @ 0.9 "part") ('b' @ 0.8 "part") | "ab" @ 0.7 "whole";
    }
}

fn messages(mistakes: &[Mistake]) -> Vec<&str> {
    mistakes.iter().map(Mistake::message).collect()
}

#[test]
fn godel_reports_no_needless_mistakes() {
    assert_eq!(messages(godel::needless().parse("abc").unwrap().mistakes()), ["weakest"]);
}

#[test]
fn godel_takes_the_degree_first_and_then_the_product() {
    assert_eq!(messages(godel::late().parse("ab").unwrap().mistakes()), ["mild", "mild"]);
    assert_eq!(messages(godel::late().parse("ab!").unwrap().mistakes()), ["grave", "weakest"]);
    assert_eq!(messages(godel::early().parse("!ab").unwrap().mistakes()), ["weakest", "grave"]);
}

#[test]
fn the_fewest_mistakes_win() {
    assert_eq!(messages(product::fewest().parse("ab").unwrap().mistakes()), ["whole"]);
    assert_eq!(messages(product::decimal().parse("ab").unwrap().mistakes()), ["whole"]);
    assert_eq!(messages(lukasiewicz::fewest().parse("ab").unwrap().mistakes()), ["whole"]);
}

#[test]
fn a_tree_has_no_needless_cycle() {
    assert_eq!(product::cycle().parse("a").unwrap().tree().to_string(), "cycle 0..1\n  \"a\"\n");
}

#[test]
fn the_choice_does_not_depend_on_earlier_calls() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut kept = product::split();
    for _ in 0..30 {
        let text = crate::random_text(&mut rng, "ab", 12) + "a";
        let fresh = product::split().parse(&text).unwrap().tree().to_string();
        assert_eq!(kept.parse(&text).unwrap().tree().to_string(), fresh);
    }
}

#[test]
#[cfg(feature = "dynamic")]
fn generated_and_run_time_grammars_choose_alike() {
    let text = include_str!("../grammars/json_ambiguous.fuzzy");
    let grammar = fuzzy_grammar::dynamic::Grammar::new(text).unwrap();
    let mut loaded = grammar.recognizer("document").unwrap();
    let mut generated = crate::json_ambiguous::document();
    let mut rng = fastrand::Rng::with_seed(8);
    for _ in 0..200 {
        // Each bracket that is never closed could have been closed in several places.
        let text = format!("[[{}", crate::random_text(&mut rng, "[[[]1 ", 10));
        let loaded = loaded.parse(&text).map(|parse| parse.tree().to_string());
        assert_eq!(loaded, generated.parse(&text).map(|parse| parse.tree().to_string()), "{text}");
    }
}
