//! An error names its real cause, on every engine that reads from left to right.

use fuzzy_grammar::dynamic::{Engine, Grammar};
use fuzzy_grammar::{Error, Limits};

use crate::grammar;

const BELOW: &str = "forgiving a mistake here would take the degree below `at_least`";

/// The error for `text` on each of `engines` that applies to the grammar.
fn errors(grammar: &Grammar, engines: &[Engine], at_least: f64, text: &str) -> Vec<Error> {
    let recognizers = engines.iter().flat_map(|&e| grammar.start().engine(e).recognizer());
    let errors = Vec::from_iter(recognizers.map(|r| r.at_least(at_least).parse(text).unwrap_err()));
    assert!(errors.len() > 1);
    errors
}

const FROM_THE_LEFT: &[Engine] =
    &[Engine::Auto, Engine::Earley, Engine::Automaton, Engine::Ll1, Engine::Lr];

#[test]
fn a_class_that_the_threshold_rules_out_is_not_expected() {
    for algebra in ["Product", "Godel", "Lukasiewicz"] {
        let rules = "pub s = '<' (['0'..='9'] | ['a'..='z'] @ 0.5 ) '>';";
        let grammar = Grammar::new(&format!("grammar g: {algebra} {{ {rules} }}")).unwrap();
        for error in errors(&grammar, FROM_THE_LEFT, 0.9, "<x>") {
            assert!(!error.expected().contains(&"['a'..='z']".to_owned()), "{error}");
            assert!(error.to_string().ends_with(BELOW), "{error}");
        }
        for error in errors(&grammar, FROM_THE_LEFT, 0.9, "<?>") {
            assert!(error.to_string().ends_with("found '?'"), "{error}");
        }
    }
}

#[test]
fn a_spent_budget_is_named() {
    let grammar = Grammar::new("grammar g: Lukasiewicz { pub s = ('(' s ')' @ 0.5) | 'a'; }");
    let error = grammar.unwrap().recognizer("s").unwrap().parse("((a))").unwrap_err();
    assert!(error.to_string().ends_with("would take the degree to 0"), "{error}");
}

#[test]
fn a_class_that_a_guard_rules_out_is_not_expected() {
    for rule in ["!'x' letter", "&['a'..='w'] letter", "letter except 'x'"] {
        let grammar = grammar(&format!("pub s = {rule} | '0'; letter = ['a'..='z'];"));
        for error in errors(&grammar, FROM_THE_LEFT, 0.5, "x") {
            assert_eq!(error.expected(), ["'0'"], "{rule}: {error}");
            assert!(!error.to_string().contains("at_least"), "{rule}: {error}");
        }
        assert_eq!(
            grammar.recognizer("s").unwrap().parse("x").unwrap_err().to_string(),
            "line 1, column 1: expected '0', found 'x'; it matches letter, but a look-ahead, \
             `and` or `except` rules it out here"
        );
    }
}

#[test]
fn an_error_within_an_edited_literal_stands_at_its_start() {
    for algebra in ["Product", "Godel"] {
        let grammar = Grammar::new(&format!(
            r#"grammar g: {algebra} {{
                pub c = t<"first"> " " t<"february" | "march" | "may">;
                #[edits(swapped = 0.5)] t<x> = x;
            }}"#
        ));
        for text in ["first friday", "fisrt febuary", "first marx"] {
            for error in
                errors(grammar.as_ref().unwrap(), &[Engine::Auto, Engine::Earley], 0.0, text)
            {
                assert_eq!(error.column(), 7, "{text}: {error}");
                assert_eq!(error.expected(), ["\"february\"", "\"march\"", "\"may\""]);
            }
        }
    }
    let grammar = grammar(
        r#"pub c = t<"first"> " " t<"february" | "march">;
           #[edits(missing = 0.5, extra = 0.4, wrong = 0.3)] t<x> = x;"#,
    );
    for error in errors(&grammar, &[Engine::Auto, Engine::Earley], 0.25, "first friday") {
        let expected = "line 1, column 7: expected \"february\" or \"march\", found \"fri\"";
        assert_eq!(error.to_string(), format!("{expected}; {BELOW}"));
    }
}

#[test]
fn edited_phrases_are_named_whole() {
    let rules = r#"#[edits(swapped = 0.5)] pub s = "to" ("new york" | "new delhi" | "rome");"#;
    let grammar = Grammar::new(&format!("grammar g for words {{ {rules} }}")).unwrap();
    for error in errors(&grammar, &[Engine::Auto, Engine::Earley], 0.0, "to new  jersey now") {
        assert_eq!(
            error.to_string(),
            r#"line 1, column 4: expected "new delhi", "new york" or "rome", found "new  jersey""#
        );
    }
}

#[test]
fn a_limit_names_the_threshold_first_where_one_would_help() {
    let advice = |rules: &str, at_least: f64| {
        let recognizer = grammar(rules).recognizer("s").unwrap().at_least(at_least);
        let error =
            recognizer.limits(Limits::new().steps(500)).parse(&"a".repeat(200)).unwrap_err();
        error.to_string().split_once("; ").unwrap().1.to_owned()
    };
    let rest = "raise the limits, or set a beam to search in linear time";
    let weighted = "pub s = s s @ 0.9999 | 'a';";
    let set = "set `at_least` to the lowest degree that you accept";
    assert_eq!(advice(weighted, 0.0), format!("{set}, or {rest}"));
    assert_eq!(advice(weighted, 0.1), format!("raise `at_least`, or {rest}"));
    assert_eq!(advice("pub s = s s 'b' | s s | 'a' &'a';", 0.0), rest);
}

#[test]
fn accents_in_another_normal_form_are_named() {
    let (composed, decomposed) = ("caf\u{e9}", "cafe\u{301}");
    for (input, rule, text, side) in [
        ("str", format!("\"{composed}\""), decomposed, "input"),
        ("str", "[Alphabetic]+".into(), decomposed, "input"),
        ("str", format!("\"{decomposed}\""), composed, "grammar"),
        ("str", "\"\u{d55c}\"".into(), "\u{1112}\u{1161}\u{11ab}", "input"),
        ("words", format!("\"{composed}\""), decomposed, "input"),
        ("words", format!("\"{decomposed}\""), composed, "grammar"),
    ] {
        let grammar = Grammar::new(&format!("grammar g for {input} {{ pub s = {rule}; }}"));
        let error = grammar.unwrap().recognizer("s").unwrap().parse(text).unwrap_err().to_string();
        assert!(error.contains(&format!("the {side} has the combining character")), "{error}");
        assert!(error.ends_with("for example to NFC"), "{error}");
    }
    let error =
        grammar("pub s = ['0'..='9']+;").recognizer("s").unwrap().parse("e\u{301}").unwrap_err();
    assert_eq!(error.to_string(), "line 1, column 1: expected ['0'..='9'], found 'e'");
}

#[test]
fn accents_are_named_under_edits_and_not_without_cause() {
    let message =
        |rules, text| grammar(rules).recognizer("s").unwrap().parse(text).unwrap_err().to_string();
    assert!(
        message("#[edits(missing = 0.5)] pub s = \"caf\u{e9}\";", "cafe\u{301}").ends_with("NFC")
    );
    assert!(!message("pub s = \"да\" | \"за\u{301}мок\";", "нет").contains("NFC"));
    assert!(!message("pub s = [Alphabetic]+;", "1\u{301}").contains("NFC"));
    assert!(message("pub s = \"a b\";", "a\u{a0}b").ends_with("found '\u{a0}' (U+00A0)"));
}

#[test]
fn an_error_after_a_swap_stands_at_the_start_of_the_literal() {
    let grammar = grammar("#[edits(swapped = 0.5)] pub s = \"abcd\";");
    for error in errors(&grammar, &[Engine::Auto, Engine::Earley], 0.0, "bax") {
        assert_eq!(error.to_string(), "line 1, column 1: expected \"abcd\", found \"bax\"");
    }
}

#[test]
fn where_a_further_mistake_is_certain_an_error_lists_all_that_could_come() {
    let loaded =
        crate::grammar("#[edits(swapped = 0.5)] pub s = 'x' 'a'* ('.' @ 0.5) | 'x' ('!' @ 0.1);");
    let error = loaded.start().recognizer().unwrap().parse("x").unwrap_err();
    assert_eq!(error.expected(), ["'a'", "'.'", "'!'"]);
}
