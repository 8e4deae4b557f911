//! fuzzy-grammar beside its peers, as ratios of speed in one process.
//!
//! `cargo bench` runs all groups, and `cargo bench -- json short` those named. With `FUZZY_DATA`
//! the JSON and the words are real; without it they are made up. With `FUZZY_CHART`, the ratios
//! are also drawn into the SVG file that it names.

mod chart;
mod dense;
mod growth;
mod heap;
mod json;
mod language;
mod lines;
mod python;
mod repair;
mod report;
mod short;
mod words;

use report::Report;

type Group = (&'static str, fn(&mut Report));

const GROUPS: [Group; 8] = [
    ("json", json::run),
    ("repair", repair::run),
    ("lines", lines::run),
    ("short", short::run),
    ("words", words::run),
    ("dense", dense::run),
    ("language", language::run),
    ("growth", growth::run),
];

fn main() -> std::io::Result<()> {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut report = Report::new();
    for (name, run) in GROUPS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            run(&mut report);
        }
    }
    report.finish();
    std::env::var_os("FUZZY_CHART")
        .map_or(Ok(()), |path| std::fs::write(path, chart::svg(&report.rows)))
}
