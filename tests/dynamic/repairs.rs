//! Several repairs: against the list of all derivations, and on long input.

use std::collections::BTreeMap;

use fuzzy_grammar::dynamic::{Grammar, TextRule};
use fuzzy_grammar::{ErrorKind, Limits, Parse, Recognizer};
use fuzzy_reference::language::{self, Features, random_with_tokens};
use fuzzy_reference::{agree, json};

use crate::search::{assert_sound, seeds};
use crate::tokens::texts;

fn visible(parse: &Parse<'_, TextRule>) -> String {
    parse.repaired().replace(' ', "")
}

fn first(count: usize, mut recognizer: Recognizer<TextRule>, text: &str) -> Vec<(String, f64)> {
    let repairs = recognizer.repairs(text).take(count).map(Result::unwrap);
    repairs.map(|parse| (parse.repaired().into_owned(), parse.degree().get())).collect()
}

#[test]
fn repairs_are_the_best_derivations_of_the_forest_with_each_text_once() {
    const DERIVATIONS: usize = 300;
    const REPAIRS: usize = 12;
    let (mut compared, mut stopped) = (0, 0);
    let both =
        |seed| [(seed, random_with_tokens(seed)), (seed, language::random(seed, Features::ALL))];
    for (seed, reference) in seeds(60).flat_map(both) {
        let written = reference.to_string();
        let Ok(loaded) = Grammar::new(&written) else { continue };
        // Texts may count as one if they differ only in visible skipped text beside a mistake.
        if ["gap1", "gap0 = ' ' '"].iter().any(|gap| written.contains(gap)) {
            continue;
        }
        let mut recognizer =
            loaded.start().recognizer().unwrap().limits(Limits::new().steps(300_000));
        for text in texts(&reference, seed).iter().step_by(2) {
            let Ok(forest) = recognizer.forest(text) else { continue };
            let (mut wanted, mut complete_above) = (BTreeMap::new(), 0.0);
            for (index, parse) in forest.best(DERIVATIONS).enumerate() {
                wanted.entry(visible(&parse)).or_insert(parse.degree().get());
                complete_above = if index + 1 == DERIVATIONS { parse.degree().get() } else { 0.0 };
            }
            // Unlike a parse, a forest has cycles that cost nothing, and those may have fixes.
            let has_cycles = written.contains(" fix ") && forest.count().is_infinite();
            let case = format!("seed {seed}, {text:?} in {reference}");
            let (mut found, mut last, mut is_all) = (Vec::new(), 1.0, true);
            for repair in recognizer.repairs(text).take(REPAIRS) {
                let parse = match repair {
                    Ok(parse) => parse,
                    Err(error) => {
                        is_all = !error.is_limit();
                        stopped += usize::from(error.is_limit());
                        break;
                    }
                };
                let (text_of, degree) = (visible(&parse), parse.degree().get());
                assert_sound(&parse, loaded.algebra(), text);
                assert!(
                    degree <= last && parse.is_optimal() && !found.contains(&text_of),
                    "{text_of:?}: {case}"
                );
                match wanted.get(&text_of) {
                    Some(&best) => {
                        assert!(agree(best, degree), "{text_of:?}: {degree}, not {best}: {case}")
                    }
                    None => assert!(degree <= complete_above, "{text_of:?} is no repair: {case}"),
                }
                found.push(text_of);
                last = degree;
            }
            let least = if is_all && found.len() < REPAIRS { 0.0 } else { last };
            for (text_of, _) in wanted.iter().filter(|wanted| *wanted.1 > least && !has_cycles) {
                assert!(found.contains(text_of), "{text_of:?} is left out of {found:?}: {case}");
            }
            compared += found.len().saturating_sub(1);
        }
    }
    assert!(compared > 1000 && stopped * 50 < compared, "{compared}, {stopped}");
}

#[test]
fn a_threshold_ends_the_list() {
    let months =
        crate::grammar(r#"#[edits(missing = 0.5, wrong = 0.4)] pub s = "june" | "july" | "may";"#);
    let repairs = first(9, months.recognizer("s").unwrap().at_least(0.1), "jun");
    assert_eq!(repairs, [("june".into(), 0.5), ("july".into(), 0.2)]);
}

#[test]
fn an_input_that_is_no_member_gives_its_error_once() {
    let mut s = crate::grammar("pub s = 'a' | 'b' @ 0.5 fix 'a';").recognizer("s").unwrap();
    let kinds = Vec::from_iter(s.repairs("c").map(|repair| repair.unwrap_err().kind()));
    assert_eq!(kinds, [ErrorKind::NoMatch]);
}

#[test]
fn a_fix_that_moves_its_labels_is_compared_by_its_text() {
    let rules = r#"pub s = a:w '-' b:w @ 0.9 fix b "," a | a:w '-' b:w @ 0.8 fix a "," b; w = ['a'..='z']+;"#;
    let repairs = |text| first(9, crate::grammar(rules).recognizer("s").unwrap(), text);
    assert_eq!(repairs("ab-c"), [("c,ab".into(), 0.9), ("ab,c".into(), 0.8)]);
    assert_eq!(repairs("ab-ab"), [("ab,ab".into(), 0.9)]);
}

#[test]
fn words_differ_by_their_text_and_tokens_by_their_mistakes() {
    let load = |kind, a, b| {
        let rules = format!("#[edits(missing = 0.5, extra = 0.4)] pub s = {a} any | {b} {a};");
        let grammar = Grammar::new(&format!("grammar g: Product for {kind} {{ {rules} }}"));
        grammar.unwrap().recognizer("s").unwrap().at_least(0.4)
    };
    let mut repairs = first(9, load("words", "\"go\"", "\"do\""), "go this that");
    repairs.sort_by(|a, b| a.0.cmp(&b.0));
    assert_eq!(repairs, [("go that".into(), 0.4), ("go this".into(), 0.4)]);
    let mut tokens = load("[T]", "T::A", "T::B");
    let spans = tokens.repairs("A").map(|parse| parse.unwrap().mistakes()[0].span());
    assert_eq!(Vec::from_iter(spans), [1..1, 0..0, 0..0]);
}

#[test]
fn many_equal_ways_to_one_text_do_not_hide_the_second() {
    // Each of the 40 extra letters can be dropped in three places.
    let rules = r#"#[edits(extra = 0.5)] pub s = ("aa;")* end; end = 'x' | 'y' @ 0.6 fix "x" | 'y' @ 0.55 fix "z";"#;
    let repairs =
        first(2, crate::grammar(rules).recognizer("s").unwrap(), &("aaa;".repeat(40) + "y"));
    assert_eq!(
        Vec::from_iter(repairs.into_iter().map(|repair| repair.0)),
        ["x", "z"].map(|end| "aa;".repeat(40) + end)
    );
}

#[test]
fn a_file_of_ten_kilobytes_has_its_repairs_with_and_without_a_beam() {
    let grammar = Grammar::load("tests/grammars/json_edits.fuzzy").unwrap();
    let make = || grammar.start().recognizer().unwrap();
    let original = json::document(4, 10_000);
    for (slips, recognizer) in [(1, make()), (1, make().beam(64)), (6, make().beam(64))] {
        let repairs = first(5, recognizer, &json::without_punctuation(&original, slips, 1));
        assert!(repairs.len() == 5 && repairs.is_sorted_by(|a, b| a.1 >= b.1 && a.0 != b.0));
        assert!(repairs.iter().all(|repair| make().degree(&repair.0).unwrap() == 1.0));
    }
}

#[test]
fn a_limit_ends_the_list_with_its_error() {
    let grammar = Grammar::load("tests/grammars/json_edits.fuzzy").unwrap();
    let mut json = grammar.start().recognizer().unwrap().limits(Limits::new().steps(300));
    let kinds =
        json.repairs("[1, 2, 3, 4, 5, 6]").map(|repair| repair.err().map(|error| error.kind()));
    assert_eq!(Vec::from_iter(kinds), [None, Some(ErrorKind::Steps)]);
}

#[test]
fn a_cycle_of_free_fixes_does_not_hide_the_next_repair() {
    for start in [r#"(() fix "x")* 'a'"#, r#"s (() fix ")") | 'a'"#, "a:s fix a | 'a'"] {
        let rules = format!(r#"pub s = {start} | t; t = 'a' @ 0.1 fix "b";"#);
        let repairs = first(3, crate::grammar(&rules).recognizer("s").unwrap(), "a");
        assert_eq!(repairs, [("a".into(), 1.0), ("b".into(), 0.1)], "{start}");
    }
}

#[test]
fn a_literal_in_the_case_of_the_writer_is_a_text_of_its_own() {
    let s = crate::grammar(r#"#[edits(missing = 0.5)] pub s = "ab"i | "Ab";"#).recognizer("s");
    let mut repairs = first(3, s.unwrap(), "A");
    repairs.sort_by(|a, b| a.0.cmp(&b.0));
    assert_eq!(repairs, [("AB".into(), 0.5), ("Ab".into(), 0.5)]);
}

#[test]
fn nothing_is_optimal_after_a_beam_has_missed_the_best() {
    let loaded = crate::grammar(
        r#"#[edits(missing = 0.9, extra = 0.7, wrong = 0.8)] pub s = v;
        v = '[' (v (',' v)*)? ']' | '{' 'k' ':' v '}' | "true" | "null" | '1';"#,
    );
    let make = || loaded.recognizer("s").unwrap();
    let (best, mut beam) = (make().degree("1[}{t").unwrap(), make().beam(2));
    let repairs = Vec::from_iter(beam.repairs("1[}{t").take(6).map(Result::unwrap));
    assert!(repairs[0].degree() < best && repairs.iter().all(|repair| !repair.is_optimal()));
}
