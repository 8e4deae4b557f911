//! Rules as members of a class.

use fuzzy_grammar::dynamic::Grammar;

use crate::grammar;

/// The texts among `texts` that are correct.
fn members<'a>(grammar: &Grammar, texts: &[&'a str]) -> Vec<&'a str> {
    let mut recognizer = grammar.recognizer("s").unwrap();
    texts.iter().copied().filter(|text| recognizer.degree(text).unwrap() == 1.0).collect()
}

#[test]
fn a_rule_wins_over_the_property_of_its_name() {
    let grammar = grammar(
        "pub s = [letter | digit]* letter digit; letter = ['a'..='f']; digit = ['0'..='1'];",
    );
    assert_eq!(members(&grammar, &["z9a1", "f0a1", "a2a1"]), ["f0a1"]);
    assert!(grammar.warnings().is_empty());
}

#[test]
fn within_its_own_definition_the_name_is_the_property() {
    for letter in ["[letter | '_']", "inner | '_' where { inner = [letter]; }"] {
        let grammar = grammar(&format!("pub s = [letter | '1']; letter = {letter};"));
        assert_eq!(members(&grammar, &["ж", "_", "1", "2"]), ["ж", "_", "1"]);
    }
}

#[test]
fn a_set_may_be_spelled_in_many_ways() {
    for (set, expected) in [
        ("'a' | ('b' | \"c\"i)", &["a", "b", "c", "C"][..]),
        ("inner | 'd' where { inner = [^'b'..='z' | Lu]; }", &["a", "d"]),
        ("['a'..='d'] except ('b' | 'c')", &["a", "d"]),
        ("any and [Lu]", &["C"]),
    ] {
        let texts = ["a", "b", "c", "C", "d"];
        assert_eq!(members(&grammar(&format!("pub s = [set]; set = {set};")), &texts), expected);
        let others = Vec::from_iter(texts.into_iter().filter(|text| !expected.contains(text)));
        assert_eq!(members(&grammar(&format!("pub s = [^set]; set = {set};")), &texts), others);
    }
}

#[test]
fn words_have_sets_too() {
    let rules = r#"grammar g for words { pub s = [^pet] pet; pet = "cat" | "dog"i; }"#;
    let grammar = Grammar::new(rules).unwrap();
    assert_eq!(members(&grammar, &["my cat", "DOG cat", "a Dog"]), ["my cat", "a Dog"]);
}

#[test]
fn a_repair_writes_the_first_member_of_the_rule() {
    for (set, repaired) in [("'x' | 'a'", "x"), ("('x' | 'q') except 'x'", "q")] {
        let grammar = grammar(&format!("#[edits(missing = 0.5)] pub s = [set]; set = {set};"));
        assert_eq!(grammar.recognizer("s").unwrap().parse("").unwrap().repaired(), repaired);
    }
}

#[test]
fn a_long_chain_of_sets_needs_no_stack() {
    let chain: String = (0..5000).map(|n| format!("r{n} = [r{}];", n + 1)).collect();
    let load = move || members(&grammar(&format!("pub s = r0; {chain} r5000 = 'a';")), &["a", "b"]);
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(load).unwrap();
    assert_eq!(thread.join().unwrap(), ["a"]);
}

#[test]
fn any_other_rule_is_an_error() {
    for (rules, cause) in [
        ("pub s = [digit]; digit = '0'+;", "does not always match exactly one symbol"),
        ("pub s = [digit]; digit = \"00\";", "does not always match exactly one symbol"),
        ("pub s = [digit]; digit = '0' | eof;", "does not always match exactly one symbol"),
        ("pub s = [digit]; digit = '0' | 'O' @ 0.5;", "has a weight"),
        ("pub s = [digit]; digit = 'O' fix \"0\";", "has a `fix`"),
        ("pub s = [digit]; #[edits(wrong = 0.5)] digit = '0';", "has `#[edits]`"),
        ("pub s = [digit]; digit = '0' | digit;", "is defined by way of itself"),
        ("pub s = [digit]; digit<x> = x;", "has parameters"),
        ("pub s = t<'0'>; t<digit> = [digit];", "is a parameter, or depends on one"),
    ] {
        let error = Grammar::new(&format!("grammar g: Product {{ {rules} }}")).unwrap_err();
        let messages = Vec::from_iter(error.diagnostics().iter().map(|found| found.message()));
        assert_eq!(messages, [format!("`digit` cannot stand in a class, since it {cause}")]);
    }
    let mutual = Grammar::new("grammar g { pub s = a; a = [b | 'x']; b = [a | 'y']; }");
    assert!(mutual.unwrap_err().to_string().contains("is defined by way of itself"));
}
