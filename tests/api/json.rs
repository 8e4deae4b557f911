//! Both JSON grammars against `serde_json`, on made-up documents and on the outside data.

use fuzzy_grammar::Degree;
use fuzzy_reference::json;
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::{json_ambiguous, json_forgiving};

fn degrees(text: &str) -> [Degree; 2] {
    [json_forgiving::document().degree(text), json_ambiguous::document().degree(text)]
        .map(Result::unwrap)
}

/// Checks that both grammars find `mistakes` mistakes, and repair them to the original's value.
fn assert_repairs(damaged: &str, original: &str, mistakes: usize) {
    let direct = json_forgiving::document().parse(damaged).unwrap();
    let general = json_ambiguous::document().parse(damaged).unwrap();
    assert_eq!([direct.mistakes().len(), general.mistakes().len()], [mistakes; 2]);
    assert_eq!([direct.degree(), general.degree()], degrees(damaged));
    let value = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    assert!(
        [direct.repaired(), general.repaired()].iter().all(|text| value(text) == value(original))
    );
}

/// Deletes, inserts or replaces a few characters, or cuts the text short.
fn mutate(text: &str, rng: &mut fastrand::Rng) -> String {
    let alphabet: Vec<char> =
        "[]{},:\"'\\/ \n\t\0\u{1f}\u{7f}\u{a0}-+.019eEuabtTé𝄞".chars().collect();
    let mut symbols: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..3) {
        let (at, symbol) = (rng.usize(..=symbols.len()), alphabet[rng.usize(..alphabet.len())]);
        match rng.u32(0..10) {
            0 => symbols.truncate(at),
            1..=3 if at < symbols.len() => _ = symbols.remove(at),
            4..=6 if at < symbols.len() => symbols[at] = symbol,
            _ => symbols.insert(at, symbol),
        }
    }
    symbols.into_iter().collect()
}

/// Checks mutants of `text` against `serde_json`, and counts those that are still JSON.
fn check_mutants(text: &str, count: usize, rng: &mut fastrand::Rng) -> usize {
    let is_json = |text: &str| serde_json::from_str::<IgnoredAny>(text).is_ok();
    let mut valid = 0;
    for mutant in (0..count).map(|_| mutate(text, rng)) {
        let degrees = degrees(&mutant);
        assert_eq!(degrees.map(|degree| degree == 1.0), [is_json(&mutant); 2], "{mutant:?}");
        let repairs = [
            json_forgiving::document().parse(&mutant).map(|parse| parse.repaired()),
            json_ambiguous::document().parse(&mutant).map(|parse| parse.repaired()),
        ];
        for (degree, repair) in degrees.into_iter().zip(repairs) {
            assert_eq!(
                repair.ok().map(|text| is_json(&text)),
                degree.is_member().then_some(true),
                "{mutant:?}"
            );
        }
        valid += usize::from(is_json(&mutant));
    }
    valid
}

#[test]
fn the_degree_is_one_exactly_where_serde_json_succeeds() {
    let mut rng = fastrand::Rng::with_seed(6);
    let dense = r#"[-0.5e+10,0,{"":"\u00e9\\\/"},[],{},true,null,1E2]"#;
    let documents = (0..20).map(|seed| json::document(seed, 100));
    let valid = documents.map(|text| check_mutants(&text, 30, &mut rng)).sum::<usize>()
        + check_mutants(dense, 1400, &mut rng);
    assert!((100..1900).contains(&valid), "{valid} of 2000 mutants are JSON");
}

#[test]
fn slips_are_repaired_to_the_original_value() {
    for seed in 0..5 {
        let original = json::document(seed, 5000);
        assert_repairs(&json::with_slips(&original, 20, seed), &original, 20);
    }
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn the_json_test_suite_is_correct() {
    let folder = json::data("json-test-suite").expect("FUZZY_DATA is set");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    assert_eq!(paths.len(), 95);
    let mut rng = fastrand::Rng::with_seed(7);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        assert_eq!(degrees(&text), [1.0; 2], "{}", path.display());
        check_mutants(&text, 200, &mut rng);
    }
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn the_benchmark_files_are_correct() {
    for name in ["twitter", "citm_catalog", "canada"] {
        assert_eq!(degrees(&json::read(&format!("json-benchmark/{name}.json"))), [1.0; 2]);
    }
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn the_damaged_benchmark_files_have_their_hundred_mistakes() {
    let expected = (0.9_f64 * 0.7 * 0.8 * 0.8 * 0.9).powi(20);
    for name in ["twitter", "citm_catalog"] {
        let read = |ending| json::read(&format!("json-benchmark/{name}.{ending}"));
        let damaged = read("damaged.json");
        for degree in degrees(&damaged) {
            assert!((degree.get() / expected - 1.0).abs() < 1e-9, "{name}: {degree}");
        }
        assert_repairs(&damaged, &read("json"), 100);
    }
}
