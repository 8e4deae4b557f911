//! Any bytes as a definite clause grammar and its goals: loaded, run and asked for answers.

#![no_main]

use fuzzy_fuzz::{compare, load, split};
use fuzzy_grammar::Limits;
use fuzzy_grammar::dynamic::Notation;

libfuzzer_sys::fuzz_target!(|case: &[u8]| {
    let (text, inputs) = split(case);
    let limits = Limits::new().steps(50_000);
    for grammar in load(&text, Notation::Dcg) {
        compare(&grammar, &inputs);
        // The last input is also tried as a goal.
        let rule = grammar.rule(&inputs[inputs.len() - 1]).unwrap_or_else(|_| grammar.start());
        let mut recognizer = rule.recognizer().unwrap().limits(limits);
        for input in &inputs {
            if let (Ok(answers), Ok(degree)) =
                (rule.answers(input, limits), recognizer.degree(input))
            {
                let answers: Vec<_> = answers.iter().map(ToString::to_string).collect();
                assert_eq!(!answers.is_empty(), degree.is_member(), "{input:?}: {answers:?}");
            }
        }
    }
});
