//! How often a beam of each width finds the degree that the exact search finds.

use fuzzy_grammar::{Recognizer, Rule};
use fuzzy_reference::json;

use crate::lua::texts::{self, Cut};
use crate::lua::{self, lua_edits};
use crate::repair::json_edits;
use crate::report::Report;

pub fn run(report: &mut Report) {
    let short = (0..).map(|seed| json::document(seed, 1)).filter(|text| text.len() <= 120);
    let inputs = with_deletions(short.take(300), 4);
    let what = "JSON documents of up to 120 bytes with 1 to 4 deletions";
    compare(report, what, json_edits::document, &inputs);

    let long = (0..).map(|seed| json::document(seed, 2_000 + 1_000 * (seed as usize % 7)));
    let inputs = with_deletions(long.filter(|text| text.len() <= 8_000).take(100), 3);
    let what = "JSON documents of 2 to 8 KB with 1 to 3 deletions";
    compare(report, what, json_edits::document, &inputs);

    let Some(files) = lua::files(report) else { return };
    let sample = texts::damaged(&files, Cut::Token).into_iter().step_by(10);
    let inputs: Vec<_> = sample.map(|damaged| damaged.text).collect();
    compare(report, "Lua texts of 2 to 12 KB that lack one token", lua_edits::chunk, &inputs);
}

/// The documents with one deletion, two, and so on up to `most`, in turns.
fn with_deletions(documents: impl Iterator<Item = String>, most: usize) -> Vec<String> {
    let damage = |(seed, text): (u64, String)| {
        json::without_punctuation(&text, 1 + seed as usize % most, seed)
    };
    (0..).zip(documents).map(damage).collect()
}

/// Inputs on which the exact search reaches a limit have no known optimum, and do not count.
fn compare<R: Rule<Input = str>>(
    report: &mut Report,
    what: &str,
    recognizer: fn() -> Recognizer<R>,
    inputs: &[String],
) {
    let mut exact = recognizer();
    let known: Vec<_> =
        inputs.iter().filter_map(|text| Some((text, exact.degree(text).ok()?))).collect();
    let rates = [1, 4, 16, 64, 256].map(|width| {
        let mut beam = recognizer().beam(width);
        let found = known.iter().filter(|(text, best)| {
            let degree = beam.degree(*text).ok();
            assert!(degree <= Some(*best), "a beam beats the exact search on {text:?}");
            degree == Some(*best)
        });
        format!("{} at width {width}", found.count())
    });
    report.remark(format!(
        "Of {} {what}, the exact search finishes {}, and a beam finds its degree for {}.",
        inputs.len(),
        known.len(),
        rates.join(", ")
    ));
}
