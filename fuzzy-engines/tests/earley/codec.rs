//! A flat grammar survives being embedded as bytes.

use fuzzy_ir::{Flat, RuleId};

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
            left_to_run_time += usize::from(grammar.strict() != grammar.flat);
        }
    }
    assert!(left_to_run_time > 10, "{left_to_run_time}");
}
