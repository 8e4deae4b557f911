//! Real TOML files with one deletion each: whether a repair has the value of the original.
//!
//! The files are the manifests of the crates in our `Cargo.lock`, as their authors wrote them.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use serde_json::Value;

use crate::report::Report;
use crate::trial::{self, Trial};

mod ours {
    fuzzy_grammar::include_fuzzy_grammar!("../examples/toml/toml.fuzzy");
}

const DELETIONS_PER_FILE: usize = 3;

pub fn run(report: &mut Report) {
    let files = manifests();
    let each = (0..).zip(&files).map(|(seed, file)| deletions(file, seed).take(DELETIONS_PER_FILE));
    let (damaged, mut beam) = (Vec::from_iter(each.flatten()), ours::toml::document().beam(256));
    let trial = Trial::run(&damaged, |(text, _)| trial::repair(&mut beam, text));
    let pairs = damaged.iter().zip(&trial.results);
    let restored = pairs.filter(|((_, original), repair)| {
        repair.as_ref().is_some_and(|repair| value(&repair.text) == value(original))
    });
    let what =
        format!("TOML texts, made from {} files, get the original's value back", files.len());
    report.share(&what, restored.count(), damaged.len(), 95.0);
    report.remark(format!(
        "That takes a mean of {:.1?} and a median of {:.1?}.",
        trial.mean(),
        trial.median()
    ));
}

fn value(text: &str) -> Option<toml::Table> {
    text.parse().ok()
}

fn manifests() -> Vec<String> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--locked", "--format-version", "1"])
        .output()
        .unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).expect("Cargo lists the packages");
    let paths = metadata["packages"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|package| package["manifest_path"].as_str());
    let texts = paths.filter_map(|path| {
        std::fs::read_to_string(Path::new(path).with_extension("toml.orig")).ok()
    });
    // Some are TOML 1.1.
    texts
        .filter(|text| {
            ours::toml::document().at_least(1.0).degree(text).is_ok_and(|degree| degree.is_member())
        })
        .collect()
}

/// The incorrect texts that lack one bracket, quote, comma or `=` of `original`, in random order.
fn deletions(original: &str, seed: u64) -> impl Iterator<Item = (String, &str)> {
    let mut places = Vec::from_iter(
        original.match_indices(['[', ']', '{', '}', '"', '\'', ',', '=']).map(|found| found.0),
    );
    Rng::with_seed(seed).shuffle(&mut places);
    let texts = places
        .into_iter()
        .map(move |at| ([&original[..at], &original[at + 1..]].concat(), original));
    texts.filter(|(text, _)| value(text).is_none())
}
