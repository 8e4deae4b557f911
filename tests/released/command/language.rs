//! The command loads every released form of the language, and every word that was a name.

use serde_json::Value;

use crate::forms::{CASES, LETTERS, NAMED, NAMES};
use crate::{fuzzy, run, with};

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

#[test]
fn both_files_have_no_errors_or_warnings() {
    for name in ["forms.fuzzy", "names.fuzzy"] {
        let lines = with("check --json", &[name]).objects(0);
        assert!(lines.iter().all(|line| line.get("severity").is_none()), "{lines:?}");
    }
}

#[test]
fn every_form_has_its_degrees_and_repairs() {
    for case @ &(grammar, rule, input, degree, repaired) in CASES {
        let line = format!("explain forms.fuzzy --json -g {grammar} -r {rule}");
        let (run, repaired) = match (grammar, repaired.unwrap_or(input)) {
            ("bytes", repaired) => (run(&line, &[], &latin1(input)), latin1(repaired).into()),
            ("tokens", _) => (with(&line, &[input]), Value::Null),
            (_, repaired) => (with(&line, &[input]), repaired.into()),
        };
        let object = run.object(i32::from(degree == 0.0));
        assert_eq!(object["degree"].as_f64(), Some(degree), "{case:?}");
        assert_eq!(
            object["repaired"],
            if degree > 0.0 { repaired } else { Value::Null },
            "{case:?}"
        );
    }
}

#[test]
fn the_words_are_names_in_every_position() {
    for grammar in NAMED {
        let run = fuzzy(&format!("score names.fuzzy -g {grammar} -r all {LETTERS}"));
        assert_eq!(run.degrees(0), ["1"], "{grammar}");
    }
    for (rule, letter) in NAMES.iter().zip(LETTERS.chars()) {
        let run = fuzzy(&format!("score names.fuzzy -g public -r {rule} {letter} z"));
        assert_eq!(run.degrees(1), ["1", "0"], "{rule}");
    }
}
