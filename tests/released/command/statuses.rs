//! The exit statuses: 0 for members, 1 for a non-member, and 2 for all trouble.

use crate::flags::JUDGES;
use crate::{Run, fuzzy, piped, with};

/// The status is 2, and standard error says why.
#[track_caller]
fn is_trouble(run: Run, what: &str) {
    assert_eq!((run.status, run.stderr.is_empty()), (2, false), "{what}: {run:?}");
}

#[test]
fn members_give_0_whatever_their_mistakes() {
    for name in JUDGES {
        for flags in ["", "--json"] {
            assert_eq!(
                fuzzy(&format!("{name} brackets.fuzzy [] [) [ {flags}")).status,
                0,
                "{name}"
            );
        }
    }
}

#[test]
fn warnings_and_conflicts_give_0() {
    assert_eq!(fuzzy("check shapes.fuzzy").status, 0);
    for line in ["check warned.fuzzy", "show warned.fuzzy", "score warned.fuzzy a"] {
        let run = fuzzy(line);
        assert_eq!((run.status, run.stderr.contains("spare")), (0, true), "{line}");
    }
}

#[test]
fn one_non_member_gives_1() {
    for name in JUDGES {
        for flags in ["[] (] []", "[] (] [] --json", "[) --at-least 0.95"] {
            assert_eq!(
                fuzzy(&format!("{name} brackets.fuzzy {flags}")).status,
                1,
                "{name} {flags}"
            );
        }
    }
}

#[test]
fn a_bad_grammar_gives_2() {
    for name in [&JUDGES[..], &["check", "show"]].concat() {
        for call in ["faulty.fuzzy", "absent.fuzzy", "shapes.fuzzy -r none", "shapes.fuzzy -g none"]
        {
            is_trouble(fuzzy(&format!("{name} {call}")), call);
        }
    }
    assert_eq!(fuzzy("check faulty.fuzzy --json").status, 2);
}

#[test]
fn a_bad_call_gives_2() {
    for line in [
        "",
        "no-such-subcommand",
        "score",
        "completions no-such-shell",
        "score forms.fuzzy a",
        "score brackets.fuzzy [] --no-such-flag",
        "score brackets.fuzzy [] --algebra no-such-algebra",
        "score brackets.fuzzy [] --engine no-such-engine",
        "score brackets.fuzzy [] --at-least 2",
        "score brackets.fuzzy [] --max-steps many",
        "show brackets.fuzzy --form no-such-form",
    ] {
        is_trouble(fuzzy(line), line);
    }
}

#[test]
fn a_method_that_does_not_apply_gives_2() {
    for line in [
        "score shapes.fuzzy -r palindrome aa -e automaton",
        "score shapes.fuzzy -r palindrome aa -e ll1",
        "check shapes.fuzzy -r palindrome -e lr",
        "show shapes.fuzzy -r palindrome --form position",
        "tree shapes.fuzzy -r palindrome aa --trace",
    ] {
        is_trouble(fuzzy(line), line);
    }
}

#[test]
fn an_input_that_cannot_be_read_gives_2_even_beside_a_non_member() {
    for name in JUDGES {
        is_trouble(fuzzy(&format!("{name} brackets.fuzzy (] --file absent.txt")), name);
        is_trouble(piped(&format!("{name} brackets.fuzzy"), b"[\xff]"), name);
    }
}

#[test]
fn a_limit_gives_2() {
    let long = "1+".repeat(200) + "1";
    for name in JUDGES {
        is_trouble(with(&format!("{name} shapes.fuzzy --max-steps 10"), &[&long]), name);
    }
    is_trouble(with("count shapes.fuzzy --max-memory 100", &[&long]), "memory");
}
