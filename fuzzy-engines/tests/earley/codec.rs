//! A flat grammar survives being embedded as bytes.

use fuzzy_ir::{Flat, Label, Mark, RuleId};

#[test]
fn decoding_undoes_encoding() {
    for seed in 0..500 {
        let (mut flat, _) = fuzzy_reference::flat::random(seed);
        flat.rules[RuleId(0)].name.push('é');
        flat.rules[RuleId(0)].helper = seed % 2 == 0;
        flat.rules[RuleId(0)].alternatives[0].mark = None;
        assert_eq!(Flat::decode(&flat.encode(&Default::default())), flat);
    }
}

#[test]
fn a_program_expands_its_edits_as_the_compiler_does() {
    use fuzzy_reference::language::{self, Features};

    let mut left_to_run_time = 0;
    for seed in 0..300 {
        let written = language::random(seed, Features::ALL).to_string();
        for grammar in fuzzy_compiler::load(&written, &Default::default()).0 {
            assert_eq!(Flat::decode(&grammar.encode()), grammar.flat, "{written}");
            assert_eq!(Mark::decode(Mark::encode(&grammar.marks).leak()), *grammar.marks);
            assert_eq!(Label::decode(Label::encode(&grammar.labels).leak()), *grammar.labels);
            left_to_run_time += usize::from(grammar.strict() != grammar.flat);
        }
    }
    assert!(left_to_run_time > 10, "{left_to_run_time}");
}

#[test]
fn marks_with_every_kind_of_fix_and_role_come_back() {
    let written = r#"grammar g: Product {
        #[edits(by = token, missing = 0.5, spelling = 0.5)]
        pub s = "select"i (x:name @ 0.5 "bare" fix "'" x "'") (name and ("é" @ 0.9 | any+));
        #[token(keywords)] name = ['a'..='z' | 'é']+;
        #[skip] space = ' '+;
    }"#;
    let marks = fuzzy_compiler::load(written, &Default::default()).0.remove(0).marks;
    assert!(marks.iter().any(|mark| matches!(mark.role, fuzzy_ir::Role::Ends(_))));
    assert_eq!(Mark::decode(Mark::encode(&marks).leak()), *marks);
}
