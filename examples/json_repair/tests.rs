//! The grammar on labelled cases and on damaged documents, and the program around it.

use fuzzy_reference::json;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::*;

fn repair(text: &str) -> String {
    let parse = repairer().parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    parse.repaired().into_owned()
}

fn value(json: &str) -> Value {
    serde_json::from_str(json).unwrap_or_else(|error| panic!("{json:?}: {error}"))
}

/// Each line has an `input` and the model-labelled value that is `expected` of it.
fn cases() -> impl Iterator<Item = (String, Value)> {
    let lines = include_str!("reported.jsonl").lines().chain(include_str!("cases.jsonl").lines());
    lines.map(value).map(|case| (case["input"].as_str().unwrap().into(), case["expected"].clone()))
}

/// If there is a repair, it is JSON, and it has mistakes unless the input was JSON already.
fn assert_sound(text: &str) {
    let is_json = |text: &str| serde_json::from_str::<IgnoredAny>(text).is_ok();
    match repairer().parse(text) {
        Ok(parse) => {
            assert!(is_json(&parse.repaired()), "{text:?} gave {:?}", parse.repaired());
            assert_eq!(parse.mistakes().is_empty(), is_json(text), "{text:?}");
        }
        Err(error) => assert!(!is_json(text) && !error.is_limit(), "{text:?}: {error}"),
    }
}

/// A grammar that grows too large for the fast paths still works, so no other test would notice.
#[test]
#[cfg(feature = "dynamic")]
fn correct_input_takes_the_direct_path() {
    use fuzzy_grammar::dynamic::{Grammar, Path};
    let grammar = Grammar::new(include_str!("repair.fuzzy")).unwrap();
    assert_eq!(grammar.start().path(), Path::CorrectFirst);
}

#[test]
fn cases_give_their_intended_values() {
    let wrong: Vec<_> = cases()
        .map(|(input, expected)| (repair(&input), input, expected))
        .filter(|(repaired, _, expected)| value(repaired) != *expected)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn valid_json_comes_back_byte_for_byte() {
    let odd = [" -0.0E+01\r\n", r#""C:\new\table""#, r#"["```", "/* a */", "\ud800", "“'"]"#];
    let documents = (0..20).map(|seed| json::document(seed, 2000));
    let labels = cases().map(|(_, expected)| expected.to_string());
    for text in documents.chain(labels).chain(odd.map(String::from)) {
        assert_eq!(repair(&text), text);
    }
}

#[test]
fn a_document_cut_anywhere_is_repaired_only_at_its_end() {
    for seed in 0..2 {
        let text = json::document(seed, 1);
        for (end, _) in text.trim_end().char_indices().skip(1).take(250) {
            let cut = &text[..end];
            let parse = repairer().parse(cut).unwrap();
            assert!(value(&parse.repaired()).is_array(), "{cut:?}");
            assert!(cut[parse.mistakes()[0].span().end..].trim().is_empty(), "{cut:?}");
        }
    }
}

#[test]
fn the_repair_of_a_damaged_document_is_json() {
    for seed in 0..24 {
        let text =
            json::without_punctuation(&json::document(seed, 100), 1 + seed as usize % 6, seed);
        assert_sound(&text);
        assert_sound(&text.chars().take(7 * seed as usize).collect::<String>());
    }
}

#[test]
fn the_repair_of_spliced_cases_is_json() {
    let inputs: Vec<Vec<char>> = cases().map(|(input, _)| input.chars().collect()).collect();
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..1000 {
        let [head, tail] = [(); 2].map(|()| &inputs[rng.usize(..inputs.len())]);
        let mut text =
            [&head[..rng.usize(..=head.len())], &tail[rng.usize(..tail.len())..]].concat();
        text.insert(rng.usize(..=text.len()), rng.char('\0'..='\x7f'));
        assert_sound(&String::from_iter(text));
    }
}

#[test]
fn slips_in_a_long_answer_are_undone() {
    let text = json::document(1, 30_000);
    let damaged = json::with_slips(&text, 40, 1);
    for answer in [format!("Here [1] it is:\n```json\n{damaged}```\nEnjoy!"), damaged] {
        assert_eq!(value(&repair(&answer)), value(&text));
    }
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn the_damaged_benchmark_files_are_restored() {
    for name in ["twitter", "citm_catalog"] {
        let read = |ending| json::read(&format!("json-benchmark/{name}.{ending}"));
        assert!(value(&repair(&read("damaged.json"))) == value(&read("json")), "{name}");
    }
}

/// The standard output and standard error of a run.
fn program(arguments: &[&str], input: &[u8]) -> Result<[String; 2], Failure> {
    let arguments: Vec<OsString> = arguments.iter().map(OsString::from).collect();
    let (mut output, mut log) = (Vec::new(), Vec::new());
    run(&arguments, input, &mut output, &mut log)?;
    Ok([output, log].map(|bytes| String::from_utf8(bytes).unwrap()))
}

#[test]
fn mistakes_have_lines_and_columns() {
    let [output, log] = program(&["-"], "{\n\"é\": None,\n b: 1}".as_bytes()).unwrap();
    assert_eq!(output, "{\n\"é\": null,\n \"b\": 1}");
    assert_eq!(log, "<stdin>:2:6: other word for null\n<stdin>:3:2: unquoted key\n");
}

#[test]
fn marked_input_is_decoded_even_if_cut_inside_a_character() {
    let text = "\u{feff}[\"é😀";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &little, &big] {
        assert_eq!(program(&[], bytes).unwrap()[0], "[\"é😀\"]");
        assert_eq!(program(&[], &bytes[..bytes.len() - 1]).unwrap()[0], "[\"é\"]");
    }
}

#[test]
fn failures_have_a_status_and_a_reason() {
    let failures: [(&[&str], &[u8], u8, &str); 6] = [
        (&[], b"", 1, "<stdin>: no JSON found"),
        (&[], b"Sorry.\nThere is no such data.", 1, "<stdin>: no JSON found"),
        (&[], b"[\"caf\xe9\"]", 2, "<stdin>: byte 5 is not UTF-8"),
        (&["no/such.json"], b"", 2, "no/such.json: "),
        (&["a", "b"], b"", 2, "usage"),
        (&["--fast"], b"", 2, "usage"),
    ];
    for (arguments, input, status, start) in failures {
        let failure = program(arguments, input).unwrap_err();
        assert!(failure.status == status && failure.message.starts_with(start), "{failure:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let closed = || io::pipe().unwrap().1;
    run(&[], &b"[1,"[..], closed(), closed()).unwrap();
}
