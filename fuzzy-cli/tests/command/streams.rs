//! Files, pipes and lines, and inputs that are long or deep.

use std::io::{BufRead, BufReader, Write};
use std::thread;

use crate::{command, fuzzy, piped, scratch};

/// A text as people save it: with a mark, as UTF-16, and with CRLF.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |unit: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(unit).collect();
    let crlf = text.replace('\n', "\r\n").into();
    vec![utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), marked.into(), crlf]
}

#[test]
fn lines_keep_their_order() {
    let line = |n: usize, close: &str| {
        // Work of very uneven size, so that batches finish out of turn.
        let depth = if n.is_multiple_of(997) { 3000 } else { n % 5 };
        format!("{}[{}{close}\n", "()".repeat(depth), "x".repeat(n % 61))
    };
    let text = |close| (0..10_000).map(|n| line(n, close)).collect::<String>();
    let run = piped(&["fix", "brackets.fuzzy", "--lines", "--jobs", "4"], text(")"));
    assert!(run.status == 0 && run.text() == text("]"));
}

#[test]
fn a_line_is_answered_before_the_next_is_written() {
    answer_line_by_line(["\n", "[)\n"]);
    answer_line_by_line(["\r", "[)\r"]);
    answer_line_by_line(["\r", "\n[)\r\n"]);
}

fn answer_line_by_line(lines: [&str; 2]) {
    let mut child = command(&["score", "brackets.fuzzy", "--lines"]).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, answer) in lines.into_iter().zip(["1\tcorrect", "0.9\ttiny mistake"]) {
        stdin.write_all(line.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for args in [&["score", "brackets.fuzzy", "--lines"][..], &["show", "brackets.fuzzy"]] {
        let mut child = command(args).spawn().unwrap();
        drop(child.stdout.take());
        let mut stdin = child.stdin.take().unwrap();
        let endless = thread::spawn(move || while stdin.write_all(b"[]\n").is_ok() {});
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
        endless.join().unwrap();
    }
}

#[test]
fn inputs_are_read_however_they_were_saved() {
    // Long enough that pieces of UTF-16 end within a character.
    let text = "[é)\n".to_owned() + &"𐐀".repeat(10_000) + "\n\n[";
    let args = ["fix", "brackets.fuzzy", "--lines"];
    let clean = piped(&args, &text);
    assert_eq!(clean.text(), text.replace(')', "]") + "]\n");
    for saved in [savings(&text), savings(&text.replace('\n', "\r"))].concat() {
        assert_eq!(piped(&args, saved), clean);
    }
    for saved in savings("[é)") {
        assert_eq!(piped(&args[..2], saved).text(), "[é]");
    }
}

#[test]
fn grammars_are_read_however_they_were_saved() {
    let text = "S -> 'café' \\\n  N\nN -> 'noir'";
    let latin1 = text.chars().map(|letter| letter as u8).collect();
    for saved in savings(text).into_iter().chain([latin1]) {
        let run = fuzzy(&["score", &scratch("saved.CFG", saved), "café noir"]);
        assert_eq!(run.text(), "1\tcorrect\n");
    }
}

#[test]
fn a_grammar_may_be_saved_as_windows_1252() {
    let path = scratch("windows.fuzzy", b"grammar g: Product { pub s = \"5\x80\"; }");
    assert_eq!(fuzzy(&["score", &path, "5€"]).text(), "1\tcorrect\n");
}

#[test]
fn positions_are_the_same_with_every_line_end() {
    let path = scratch("rows.fuzzy", "grammar g { pub s = ['a' | 'é' | '\\r' | '\\n']*; }");
    for end in ["\n", "\r\n", "\r"] {
        let text = ["a", "", "aéx", "a", ""].join(end);
        for mode in ["--jobs=1", "--lines"] {
            let report = piped(&["explain", &path, mode], &text);
            assert!(report.text().contains("<stdin>:3:3\n  |\n3 | aéx\n"), "{}", report.text());
            let objects = piped(&["explain", &path, mode, "--json"], &text).objects();
            let error = objects.iter().find_map(|object| object.get("error")).unwrap();
            assert!(error["line"] == 3 && error["column"] == 3, "{end:?}: {error}");
            let run = piped(&["score", &path, mode], [text.as_bytes(), b"\xff"].concat());
            assert!(run.stderr.contains("<stdin>:5: byte 0xff"), "{}", run.stderr);
        }
    }
}

#[test]
fn bad_bytes_are_named_and_the_other_lines_go_on() {
    let path = scratch("latin1.txt", b"\xef\xbb\xbf[]\n[\xe9]\n[)\n");
    let run = fuzzy(&["score", "brackets.fuzzy", "--lines", "--file", &path]);
    assert_eq!((run.status, run.text()), (2, "1\tcorrect\n?\terror\n0.9\ttiny mistake\n"));
    assert!(run.stderr.contains("latin1.txt:2: byte 0xe9 at offset 7"), "{}", run.stderr);

    let run = piped(&["score", "brackets.fuzzy"], b"\xff\xfea\0\0\xd8a\0");
    assert!(run.status == 2 && run.stderr.contains("UTF-16 at offset 4"), "{}", run.stderr);
    let run = fuzzy(&["score", "brackets.fuzzy", "[]", "--file", "absent.txt"]);
    assert!(run.status == 2 && run.stderr.contains("cannot read absent.txt"), "{}", run.stderr);
    assert_eq!(run.text(), "1\tcorrect\t<text>\n");
}

#[test]
fn a_grammar_of_bytes_gets_them_as_they_are() {
    let run = |command, input: &[u8]| piped(&[command, "kinds.fuzzy", "-g", "packet"], input);
    assert_eq!(run("fix", b"\xff\xfd\x80\0").stdout, b"\xff\xfe\x80\0");
    assert_eq!(run("score", b"\xff\xfe\x80").text(), "1\tcorrect\n");
    assert!(run("explain", b"\xff\xfd\x80").text().contains(r"\xff\xfd\x80"));
}

#[test]
fn output_is_linear_in_the_depth() {
    let calls: [&[&str]; 8] = [
        &["explain"],
        &["tree"],
        &["tree", "--json"],
        &["tree", "--format=dot"],
        &["tree", "--format=svg"],
        &["tree", "--best=2"],
        &["tree", "--forest"],
        &["tree", "--forest", "--format=svg"],
    ];
    for call in calls {
        let size = |depth: usize| {
            let run = piped(
                &[call, &["brackets.fuzzy"]].concat(),
                "[".repeat(depth) + &")".repeat(depth),
            );
            assert_eq!(run.status, 0, "{call:?}: {}", run.stderr);
            run.stdout.len()
        };
        assert!(size(4000) < 5 * size(1000), "{call:?}");
    }
}

#[test]
fn a_count_of_zero_is_refused_in_plain_words() {
    for option in ["--beam=0", "--jobs=0", "--best=0"] {
        let run = fuzzy(&["tree", "brackets.fuzzy", option, "[]"]);
        assert!(run.status == 2 && run.stderr.contains("a whole number from 1 up"), "{run:?}");
    }
}
