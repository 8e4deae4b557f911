//! Where inputs come from, and the plain output that scripts read.

use crate::{fuzzy, piped, run, scratch, with};

#[test]
fn score_and_count_print_two_columns() {
    let scores = fuzzy("score brackets.fuzzy [] [) (]");
    assert_eq!(scores.text(1), "1\tcorrect\n0.9\ttiny mistake\n0\trejected\n");
    assert_eq!(fuzzy("count shapes.fuzzy 1+2+3+4 +").text(1), "5\t0.625\n0\t0\n");
    assert_eq!(fuzzy("count shapes.fuzzy -r cycle a").text(0), "infinite\tinfinite\n");
}

#[test]
fn score_prints_the_bindings_of_a_goal() {
    let run = with("score agreement.dcg --rule np(Number)", &["the men"]);
    assert_eq!(run.text(0), "1\tcorrect\tNumber = many\n");
}

#[test]
fn explain_and_tree_have_the_grammars_messages() {
    for line in ["explain brackets.fuzzy [)", "tree brackets.fuzzy [)"] {
        assert!(fuzzy(line).text(0).contains("wrong closing bracket"), "{line}");
    }
}

#[test]
fn fix_prints_a_text_as_a_line_and_a_file_with_nothing_added() {
    assert_eq!(fuzzy("fix brackets.fuzzy [) [").text(0), "[]\n[]\n");
    assert_eq!(piped("fix brackets.fuzzy", "[)").text(0), "[]");
    assert_eq!(with("fix brackets.fuzzy -f", &[&scratch("fix.txt", "[)")]).text(0), "[]");
    assert_eq!(fuzzy("fix brackets.fuzzy (]").text(1), "");
}

#[test]
fn a_line_end_that_the_grammar_wants_is_part_of_the_file() {
    let grammar = scratch("line_end.fuzzy", r"grammar g { pub s = ('a' '\n')+; }");
    assert_eq!(run("fix", &[&grammar], b"a\na\n").text(0), "a\na\n");
}

#[test]
fn texts_come_before_files_and_each_result_names_its_input() {
    let file = scratch("order.txt", "[");
    let all = run("score brackets.fuzzy --file", &[&file, "-f", "-", "[]"], b"[)");
    assert_eq!(all.degrees(0), ["1", "0.1", "0.9"]);
    assert!(all.text(0).lines().nth(1).unwrap().ends_with(&format!("\t{file}")));
    assert_eq!(with("score brackets.fuzzy [] --json -f", &[&file]).objects(0)[1]["file"], file);
}

#[test]
fn a_text_may_be_empty_or_start_with_a_hyphen() {
    assert_eq!(run("score brackets.fuzzy", &[""], b"(]").degrees(0), ["1"]);
    assert_eq!(fuzzy("score brackets.fuzzy -1 -- --json").degrees(1), ["0", "0"]);
}

#[test]
fn each_line_is_an_input_and_has_a_line_of_output() {
    let lines = "[)\r\n(]\n\n[";
    assert_eq!(piped("score brackets.fuzzy --lines", lines).degrees(1), ["0.9", "0", "1", "0.1"]);
    assert_eq!(piped("count brackets.fuzzy -l", lines).degrees(1), ["1", "0", "1", "1"]);
    assert_eq!(piped("fix brackets.fuzzy -l", lines).text(1), "[]\n(]\n\n[]\n");

    let long = "[)".repeat(100) + "\n";
    for name in ["score", "count"] {
        assert_eq!(
            piped(&format!("{name} brackets.fuzzy -l --max-steps 10"), &long).text(2),
            "?\terror\n"
        );
    }
    assert_eq!(piped("fix brackets.fuzzy -l --max-steps 10", &long).text(2), long);
}

#[test]
fn lines_keep_their_order_on_any_number_of_cores() {
    let lines: String = (0..3000).map(|line| "()".repeat(line % 7) + "[)\n").collect();
    for jobs in ["1", "4"] {
        let run = piped(&format!("fix brackets.fuzzy --lines --jobs {jobs}"), &lines);
        assert_eq!(run.text(0), lines.replace("[)", "[]"), "{jobs}");
    }
}

#[test]
fn input_is_utf8_or_has_a_byte_order_mark() {
    for input in [&b"\xef\xbb\xbf[)"[..], b"\xff\xfe[\0)\0", b"\xfe\xff\0[\0)"] {
        assert_eq!(piped("score brackets.fuzzy", input).degrees(0), ["0.9"], "{input:?}");
    }
}

#[test]
fn a_grammar_may_be_utf16_or_latin1() {
    for name in ["utf16.fuzzy", "latin1.fuzzy"] {
        assert_eq!(with("score", &[name, "é"]).degrees(0), ["1"], "{name}");
    }
}
