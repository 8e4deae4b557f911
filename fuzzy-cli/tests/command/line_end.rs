//! A file is judged with or without its last line end, whichever does better.

use crate::{Run, fuzzy, piped};

fn judge(call: &[&str], rule: &str, input: &str) -> Run {
    piped(&[call, &["endings.fuzzy", "--grammar=text", "--rule", rule]].concat(), input)
}

#[test]
fn every_command_leaves_out_a_line_end_that_does_harm() {
    let calls: [&[&str]; 12] = [
        &["score"],
        &["score", "--json"],
        &["score", "--at-least=0.65"],
        &["score", "--beam=4"],
        &["score", "--engine=cyk"],
        &["explain"],
        &["count"],
        &["count", "--json"],
        &["tree"],
        &["tree", "--json"],
        &["tree", "--best=2"],
        &["tree", "--forest"],
    ];
    assert_eq!(judge(&["score"], "month", "march\n").text(), "1\tcorrect\n");
    for call in calls {
        for word in ["march", "mach"] {
            let bare = judge(call, "month", word);
            for end in ["\n", "\r\n", "\r"] {
                assert_eq!(judge(call, "month", &format!("{word}{end}")), bare, "{call:?} {end:?}");
            }
        }
    }
    let trace = |input| piped(&["tree", "sums.fuzzy", "--trace"], input);
    assert_eq!(trace("n+n\n"), trace("n+n"));
}

#[test]
fn a_repair_keeps_the_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let (input, repaired) = (format!("mach{end}"), format!("march{end}"));
        assert_eq!(judge(&["fix"], "month", &input).text(), repaired);
        for command in ["fix", "explain"] {
            let object = &judge(&[command, "--json"], "month", &input).objects()[0];
            assert!(object["repaired"] == *repaired && object["degree"] == 0.7, "{object}");
        }
    }
}

#[test]
fn a_line_end_that_does_no_harm_is_judged() {
    assert_eq!(judge(&["score"], "row", "a\n").text(), "1\tcorrect\n");
    assert_eq!(judge(&["fix"], "row", "a\n").text(), "a\n");
    for rule in ["either", "slip"] {
        assert_eq!(judge(&["tree", "--json"], rule, "a\n").objects()[0]["trees"][0]["end"], 2);
    }
}

#[test]
fn only_the_last_line_end_of_a_file_is_left_out() {
    assert_eq!(judge(&["score"], "month", "may\n\n").text(), "0.6\tmistake\n");
    assert_eq!(judge(&["score"], "month", "may\n").text(), "1\tcorrect\n");
    assert_eq!(fuzzy(&["score", "endings.fuzzy", "-g", "text", "may\n"]).text(), "0.6\tmistake\n");
}

#[test]
fn a_limit_in_one_reading_hides_no_member_of_the_other() {
    let run =
        |input| judge(&["fix", "--json", "--engine=earley", "--max-steps=500"], "costly", input);
    let (correct, mistaken, unknown) = (run("b\n"), run("a\n"), run("c\n"));
    assert_eq!((correct.status, &*correct.stderr), (0, ""));
    assert_eq!(correct.objects()[0]["optimal"], true);

    let object = &mistaken.objects()[0];
    assert!(mistaken.status == 0 && object["degree"] == 0.5 && object["optimal"] == false);
    assert!(mistaken.stderr.contains("may be too low"), "{}", mistaken.stderr);

    assert!(unknown.status == 2 && unknown.stderr.contains("limit"), "{unknown:?}");
}

#[test]
fn a_grammar_of_bytes_keeps_its_line_end_and_is_told_so() {
    let run = |rule, input| piped(&["score", "endings.fuzzy", "-g", "bytes", "-r", rule], input);
    assert_eq!(run("word", "may\n").text(), "0.5\tmistake\n");
    let rejected = run("exact", "may\n");
    assert!(rejected.status == 1 && rejected.stderr.contains("--lines"), "{rejected:?}");
    assert_eq!(run("exact", "ma\n").stderr, "");
}

#[test]
fn a_repair_neither_doubles_the_line_end_nor_spends_it_on_a_tie() {
    for (name, grammar, input, repaired) in [
        (
            "doubled.fuzzy",
            r"grammar g: Product { #[edits(missing = 0.7, extra = 0.6)] pub s = ('a' '\n')*; }",
            "a\r\na\r\n",
            "a\na\n",
        ),
        (
            "weakest.fuzzy",
            r#"grammar g { #[edits(missing = 0.5, extra = 0.6)] pub s = "march"; }"#,
            "marh\n",
            "march\n",
        ),
        (
            "replaced.fuzzy",
            r#"grammar g: Product { #[edits(missing = 0.5, wrong = 0.5)] pub s = "march"; }"#,
            "marc\n",
            "march\n",
        ),
    ] {
        assert_eq!(piped(&["fix", &crate::scratch(name, grammar)], input).text(), repaired);
    }
}
