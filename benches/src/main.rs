//! fuzzy-grammar beside its peers, as ratios of speed in one process.
//!
//! `cargo bench` runs all groups, and `cargo bench -- json short` those named. With `FUZZY_DATA`
//! the JSON and the words are real; without it they are made up. With `FUZZY_CHART`, the ratios
//! are also drawn into the SVG file that it names.
//!
//! The Lua files are those of Debian's `lua-penlight`, or of the folder that `FUZZY_LUA` names. The
//! Python snippets and the voice commands are in `FUZZY_DATA`, and `FUZZY_BASELINE` may name an
//! older `fuzzy` command to compare them with. `FUZZY_TOML` may name a TOML file. Work whose data is
//! absent is left out.

mod baseline;
mod chart;
mod correct;
mod dense;
mod growth;
mod heap;
mod json;
mod language;
mod lines;
mod lua;
mod manifests;
mod optimality;
mod python;
mod repair;
mod report;
mod short;
mod slips;
mod trial;
mod typo;
mod words;

use report::Report;

type Group = (&'static str, fn(&mut Report));

const GROUPS: [Group; 15] = [
    ("json", json::run),
    ("repair", repair::run),
    ("lua", lua::run),
    ("tokens", lua::tokens::run),
    ("manifests", manifests::run),
    ("intents", slips::intents),
    ("slips", slips::run),
    ("optimality", optimality::run),
    ("lines", lines::run),
    ("short", short::run),
    ("words", words::run),
    ("dense", dense::run),
    ("correct", correct::run),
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
