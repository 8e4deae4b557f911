//! The search on real grammars, and on small ones that have defeated other designs.

use fuzzy_grammar::dynamic::{Engine, Grammar, Path, TextRule};
use fuzzy_grammar::{Limits, Recognizer};
use fuzzy_reference::json;

use crate::grammar;

fn recognizer(source: &str) -> Recognizer<TextRule> {
    Grammar::new(source).unwrap().start().recognizer().unwrap()
}

#[test]
fn one_slip_in_a_long_ambiguous_text_is_found() {
    let mut sql = recognizer(include_str!("../grammars/hard/sql.fuzzy"));
    assert_eq!(sql.parse(include_str!("../grammars/hard/sql.txt")).unwrap().degree(), 0.6);
    let mut soup = recognizer(include_str!("../grammars/hard/soup.fuzzy"));
    assert_eq!(soup.parse(include_str!("../grammars/hard/soup.txt")).unwrap().degree(), 0.5);
}

#[test]
fn a_mistake_at_every_symbol_stays_within_what_each_byte_adds_to_the_limit() {
    let mut scan = recognizer(include_str!("../grammars/hard/scan.fuzzy"));
    let line = "The invoice was sent in Febuary and has not been paid.\n";
    let (each, text) = (scan.degree(line).unwrap().ln(), line.repeat(500));
    let degree = scan.limits(Limits::new().steps(200 * text.len() as u64)).degree(&text).unwrap();
    assert!((degree.ln() / each - 500.0).abs() < 1e-6);
}

#[test]
fn a_wide_beam_invents_nothing() {
    let text = "We met in October. It rained all day long.\n".repeat(20);
    let mut beam = recognizer(include_str!("../grammars/hard/invented.fuzzy")).beam(100_000);
    assert_eq!(beam.parse(&text).unwrap().repaired(), text);
}

#[test]
fn a_beam_goes_back_to_a_choice_however_far_that_is() {
    // The edits keep these grammars off the general path, which would settle them by itself.
    for edits in ["", "#[edits(wrong = 1e-9)] r = '!';"] {
        let load = |source: &str| match edits {
            "" => recognizer(source),
            _ => recognizer(&source.replace("; p =", &format!(" | r; {edits} p ="))),
        };
        let text = format!("a({})c", "x".repeat(4093));
        let mut cliff = load(include_str!("../grammars/hard/cliff.fuzzy")).beam(1_000_000);
        assert_eq!(cliff.parse(&text).unwrap().degree(), 0.9);
        let text = format!("a({})c{}", "x".repeat(1600), " ".repeat(40)).repeat(100);
        for width in [1, 256] {
            let mut dies = load(include_str!("../grammars/hard/dies.fuzzy")).beam(width);
            let ln = dies.parse(&text).unwrap().degree().ln();
            assert!((ln / 0.9_f64.ln() - 100.0).abs() < 1e-9, "{edits} {width}: {ln}");
        }
    }
}

#[test]
fn the_chart_counts_symbols_and_not_bytes() {
    let dense = grammar("pub s = s s @ 0.9 | 'a' | '漢';");
    let mut recognizer = dense.start().recognizer().unwrap().limits(Limits::new().steps(2_000_000));
    let degree = recognizer.degree(&"a".repeat(200)).unwrap();
    assert_eq!(recognizer.degree(&"漢".repeat(200)), Ok(degree));
}

#[test]
fn edits_leave_correct_input_on_its_path() {
    for (source, path) in [
        (include_str!("../grammars/json_edits.fuzzy"), Path::CorrectFirst),
        (include_str!("../grammars/lua_edits.fuzzy"), Path::Guessing),
        (include_str!("../grammars/python.fuzzy"), Path::Guessing),
    ] {
        let strict = Grammar::new(&source.replace("#[edits", "// ")).unwrap().start().path();
        assert_eq!(Grammar::new(source).unwrap().start().path(), path);
        assert_eq!(strict == Path::Guessing, path == Path::Guessing);
    }
}

#[test]
fn a_beam_finds_the_token_that_lua_has_lost() {
    let program = "local M = {}\n\nfunction M.each(list, visit)\n  for index, item in ipairs(list) do\n    \
        if item ~= nil then\n      visit(item, {index, 'of', #list})\n    end\n  end\n  return list\nend\n\n\
        -- Counts the items of a list, of which there may be none.\n\
        function M.count(list)\n  local count = 0\n  M.each(list, function() count = count + 1 end)\n  \
        return count\nend\n\nreturn M\n";
    let source = include_str!("../grammars/lua_edits.fuzzy");
    let (mut beam, mut exact) = (recognizer(source).beam(256), recognizer(source));
    for token in [")", "{", "}", ",", " =", " end", "\nend", " then", " do"] {
        for (offset, _) in program.match_indices(token) {
            let text = format!("{} {}", &program[..offset], &program[offset + token.len()..]);
            let parse = beam.parse(&text).unwrap();
            // The beam may settle for as many mistakes of a slightly lower weight.
            let ratio = parse.degree().get() / exact.degree(&text).unwrap().get();
            assert!(
                ratio == 1.0 || 0.9 < ratio && ratio < 1.0 && !parse.is_optimal(),
                "{token:?} at {offset}"
            );
        }
    }
}

/// The string `key` of each line of a file of outside data.
fn field(path: &str, key: &str) -> Vec<String> {
    let value = |line| serde_json::from_str::<serde_json::Value>(line).unwrap();
    json::read(path).lines().map(|line| value(line)[key].as_str().unwrap().into()).collect()
}

/// Holds every input exact, and every `stride`th against Earley's algorithm.
fn assert_all_exact(source: &str, inputs: &[String], stride: usize) {
    let rule = Grammar::new(source).unwrap().start();
    let mut search = rule.recognizer().unwrap();
    for (index, text) in inputs.iter().enumerate() {
        let degree = search.parse(text).unwrap_or_else(|error| panic!("{text}: {error}")).degree();
        if index % stride == 0 {
            let earley = rule.clone().engine(Engine::Earley).recognizer().unwrap();
            let wanted = earley.at_least(degree.get()).limits(Limits::unlimited()).degree(text);
            assert_eq!(wanted, Ok(degree), "{text}");
        }
    }
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn real_broken_python_is_repaired_exactly() {
    let broken = field("python-slips/pairs.jsonl", "broken");
    assert_all_exact(include_str!("../grammars/python.fuzzy"), &broken, 5);
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn real_voice_commands_are_repaired_exactly() {
    let damaged = field("voice-commands/damaged.jsonl", "text");
    assert_all_exact(&json::read("voice-commands/words.fuzzy"), &damaged, 5);
    let characters = json::read("voice-commands/characters.fuzzy");
    assert_eq!(recognizer(&characters).degree("turn on the kitchen lights ").unwrap(), 1.0);
    let clean = field("voice-commands/clean.jsonl", "text").into_iter();
    let typed = Vec::from_iter(clean.map(|text| text.replacen(['a', 'e', 'o'], "", 1) + " "));
    assert_all_exact(&characters, &typed, 50);
}

#[test]
fn a_frame_that_ends_in_two_procedures_returns_at_the_lower_cost() {
    let tail_calls = grammar(
        r#"pub s = 'g' a 'k' | 'g' (() @ 0.5) a 'm' | w;
           a = 'x' a 'y' | () | b @ 0.8;
           b = 'p' b 'q' | 'z' a 'w' | ();
           #[edits(missing = 0.1, extra = 0.1)] w = "hello";"#,
    );
    assert_eq!(tail_calls.start().recognizer().unwrap().parse("gm").unwrap().degree(), 0.5);
}

#[test]
fn an_error_stands_at_the_mistake_and_not_where_its_cost_became_certain() {
    let old = grammar(
        r#"pub s = word | "legacy " ['0'..='9']+ (';' @ 0.5);
           #[edits(swapped = 0.9)] word = "use";"#,
    );
    let error = old.start().recognizer().unwrap().at_least(0.8).parse("legacy 123;").unwrap_err();
    assert_eq!(error.column(), 11);
}

#[test]
fn what_is_missing_goes_before_white_space() {
    let mut json = recognizer(include_str!("../grammars/json_edits.fuzzy"));
    for (text, repaired) in [
        (r#"{"a": 1 "b": 2}"#, r#"{"a": 1, "b": 2}"#),
        ("[1, 2\n", "[1, 2]\n"),
        ("{\n \"a\": [1,\n 2\n}\n", "{\n \"a\": [1,\n 2]\n}\n"),
    ] {
        assert_eq!(json.parse(text).unwrap().repaired(), repaired);
    }
}

#[test]
fn the_narrowest_beam_finds_no_mistake_in_correct_input() {
    let text =
        "local t = {f(a), [1] = b.c}\nt.x, (t).y = - -1, [[two]] -- three\nreturn t[1]:go 'on'\n";
    for source in
        [include_str!("../grammars/lua_edits.fuzzy"), include_str!("../grammars/lua_tokens.fuzzy")]
    {
        let parse = recognizer(source).beam(1).parse(text).unwrap();
        assert_eq!((parse.degree().get(), parse.is_optimal()), (1.0, true));
    }
}

#[test]
fn a_choice_among_hundreds_of_rules_is_searched() {
    let names = Vec::from_iter((0..200).map(|index| format!("r{index}")));
    let rules = String::from_iter(
        (0..200).map(|index| format!("r{index} = '(' r{index}? ')' \"{index};\";")),
    );
    let wide =
        grammar(&format!("#[edits(missing = 0.5)] pub s = ({})* '.'; {rules}", names.join(" | ")));
    assert_eq!(wide.start().recognizer().unwrap().degree("()199;(()150;)150;").unwrap(), 0.5);
}
