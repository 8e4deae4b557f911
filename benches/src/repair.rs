//! Repair with a beam, against parsers and repairers that recover by hand-written rules.

use std::hint::black_box;

use fuzzy_reference::json;

use crate::json::{Sample, samples, serde};
use crate::python;
use crate::report::{Report, race, time};

fuzzy_grammar::include_fuzzy_grammar!("../tests/grammars/json_edits.fuzzy");
fuzzy_grammar::include_fuzzy_grammar!("../examples/json_repair/repair.fuzzy");

pub fn run(report: &mut Report) {
    let mut beam = json_edits::document().beam(256);
    let mut sitter = tree_sitter::Parser::new();
    sitter.set_language(&tree_sitter_json::LANGUAGE.into()).unwrap();
    for Sample { name, original, .. } in samples().iter().filter(|sample| sample.damaged.is_some())
    {
        let edits = (0..10).map(|seed| {
            let text = json::without_punctuation(original, 100, seed);
            let parse = beam.parse(&text).unwrap();
            serde(&parse.repaired());
            parse.mistakes().len()
        });
        let (least, most) =
            edits.fold((usize::MAX, 0), |(a, b), count| (a.min(count), b.max(count)));
        report.remark(format!(
            "A beam of 256 repairs 100 deletions from {name} with {least} to {most} edits, in ten trials."
        ));
        let text = json::without_punctuation(original, 100, 0);
        let times = race(
            || beam.parse(black_box(&text)).unwrap().repaired(),
            || sitter.parse(black_box(&text), None).unwrap(),
        );
        report.row(
            &format!("`repaired`, JSON under edits, beam 256, {name}"),
            "`tree-sitter-json`",
            Some(1.0),
            times,
        );
    }
    repairer(report);
}

/// The JSON repairer of the examples against Python's.
fn repairer(report: &mut Report) {
    let mut ours = json_repair::document().beam(256);
    for Sample { name, original, damaged } in &samples() {
        let Some(damaged) = damaged else { continue };
        let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
        assert!(value(&ours.parse(damaged).unwrap().repaired()) == value(original));
        match python::time("import json_repair", "json_repair.repair_json(text)", damaged) {
            Some(theirs) => {
                let ours = time(|| ours.parse(black_box(damaged)).unwrap().repaired());
                report.row(
                    &format!("the JSON repairer, {name} damaged"),
                    "Python's `json-repair`",
                    Some(5.0),
                    (ours, theirs),
                );
            }
            None => report.remark("Python's `json-repair` is not installed.".into()),
        }
    }
}
