//! Repair without a beam: of broken Python, of voice commands, and of one mistake in a long input.

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use fastrand::Rng;
use fuzzy_grammar::dynamic::Grammar;
use fuzzy_grammar::{Recognizer, Rule};
use fuzzy_reference::json;
use serde_json::Value;

use crate::baseline;
use crate::lua::texts::{self, Cut};
use crate::lua::{self, lua_edits};
use crate::repair::json_edits;
use crate::report::{Report, time};
use crate::trial::{Repair, Trial, first_five, repair};
use crate::typo::with_typo;

fuzzy_grammar::include_fuzzy_grammar!("../tests/grammars/python.fuzzy");

pub fn run(report: &mut Report) {
    for (folder, run) in
        [("python-slips", snippets as fn(&mut _, &_)), ("voice-commands", commands)]
    {
        match json::data(folder).filter(|path| path.is_dir()) {
            Some(path) => run(report, &path),
            None => report.remark(format!("`{folder}` is left out: it is not in `FUZZY_DATA`.")),
        }
    }
    long_inputs(report);
}

fn snippets(report: &mut Report, folder: &Path) {
    let broken = column(&folder.join("pairs.jsonl"), "broken");
    trial(python::file(), &broken).remark_exact(report, "broken Python snippets");
    first_five(report, "a broken Python snippet", Some(0.05), python::file, &broken);
    let grammar = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/grammars/python.fuzzy");
    against_baseline(report, "a broken Python snippet", 50.0, &grammar, python::file, &broken);
}

fn commands(report: &mut Report, folder: &Path) {
    let mut rng = Rng::with_seed(0);
    let clean = column(&folder.join("clean.jsonl"), "text");
    // Every word of this grammar ends in a space, the last one too.
    let typed: Vec<_> = clean.iter().map(|text| with_typo(text, &mut rng) + " ").collect();
    let characters = Grammar::load(folder.join("characters.fuzzy")).unwrap();
    let typos = trial(characters.recognizer("command").unwrap(), &typed);
    typos.remark_exact(report, "voice commands with one typo");
    report.expect(typos.mean() <= Duration::from_millis(20), "a typo should take at most 20 ms");

    let (path, damaged) =
        (folder.join("words.fuzzy"), column(&folder.join("damaged.jsonl"), "text"));
    let grammar = Grammar::load(&path).unwrap();
    let words = || grammar.recognizer("command").unwrap();
    trial(words(), &damaged).remark_exact(report, "voice commands with a slip of one word");
    against_baseline(report, "a voice command with a slip", 10.0, &path, words, &damaged);
}

/// How often a damaged voice command gets the intent of its original, with and without `spelling`.
pub fn intents(report: &mut Report) {
    let Some(folder) = json::data("voice-commands").filter(|path| path.is_dir()) else { return };
    let [texts, intents] = ["text", "intent"].map(|key| column(&folder.join("damaged.jsonl"), key));
    let source = std::fs::read_to_string(folder.join("words.fuzzy")).unwrap();
    let right = |source: &str| {
        let mut command = Grammar::new(source).unwrap().recognizer("command").unwrap();
        let is_right = |(text, intent): &(&String, &String)| {
            let tree = command.parse(text).unwrap().tree();
            tree.nodes()
                .find(|node| node.rule().starts_with("Hass"))
                .is_some_and(|node| node.rule() == *intent)
        };
        texts.iter().zip(&intents).filter(is_right).count()
    };
    let spelt = right(&source.replace("#[edits(", "#[edits(spelling = 0.5, "));
    report.share(
        "damaged voice commands get the right intent with `spelling`",
        spelt,
        texts.len(),
        98.0,
    );
    report.remark(format!("Without it, {} do.", right(&source)));
}

/// Compares times and degrees with an older command. That is slow, so it gets every 25th input.
fn against_baseline<R: Rule<Input = str>>(
    report: &mut Report,
    input: &str,
    target: f64,
    grammar: &Path,
    recognizer: impl Fn() -> Recognizer<R>,
    inputs: &[String],
) {
    let sample: Vec<_> = inputs.iter().step_by(25).map(String::as_str).collect();
    let Some(theirs) = baseline::fix(grammar, &sample) else { return };
    // Each run has a new recognizer, since the command also starts with empty caches.
    let ours = || {
        let mut recognizer = recognizer();
        sample.iter().map(|text| repair(&mut recognizer, black_box(text))).collect::<Vec<_>>()
    };
    for ((text, ours), theirs) in sample.iter().zip(ours()).zip(&theirs.degrees) {
        let Some(theirs) = theirs else { continue };
        let ours = ours.map(|repair| repair.degree.get());
        let same = ours.is_some_and(|ours| (ours - theirs).abs() <= 1e-9 * theirs);
        assert!(same, "the degree of {text:?} is {ours:?}, and {theirs} in the baseline");
    }
    let count = sample.len() as f64;
    let times = (time(ours) / count, theirs.seconds / count);
    report.row(&format!("`repaired`, {input}"), "an older `fuzzy`", Some(target), times);
    report.remark(format!(
        "For {input}, the older `fuzzy` finishes in {} of {count} trials, and always with our degree.",
        theirs.degrees.iter().flatten().count()
    ));
}

/// What one mistake adds to a long input. That depends on the mistake, so ten are tried.
fn long_inputs(report: &mut Report) {
    let correct = json::document(4, 1_000_000);
    let damaged: Vec<_> =
        (0..10).map(|seed| json::without_punctuation(&correct, 1, seed)).collect();
    one_mistake(report, "JSON", json_edits::document(), &correct, &damaged);

    let Some(files) = lua::files(report) else { return };
    let correct = texts::joined(&files);
    let damaged = texts::deletions(&correct, Cut::Character, 0).take(10);
    let damaged: Vec<_> = damaged.map(|damaged| damaged.text).collect();
    one_mistake(report, "Lua", lua_edits::chunk(), &correct, &damaged);
}

fn one_mistake<R: Rule<Input = str>>(
    report: &mut Report,
    language: &str,
    mut recognizer: Recognizer<R>,
    correct: &str,
    damaged: &[String],
) {
    let plain = time(|| recognizer.parse(black_box(correct)).unwrap().repaired());
    let mistaken = trial(recognizer, damaged);
    report.remark(format!(
        "Without a beam, {} KB of {language} take {:.1?} if correct. With one character deleted they take {:.1} times that in the mean and {:.1} times in the median, and {} of {} trials are exact.",
        correct.len() / 1000,
        Duration::from_secs_f64(plain),
        mistaken.mean().as_secs_f64() / plain,
        mistaken.median().as_secs_f64() / plain,
        mistaken.exact(),
        damaged.len()
    ));
}

fn trial<R: Rule<Input = str>>(
    mut recognizer: Recognizer<R>,
    inputs: &[String],
) -> Trial<Option<Repair>> {
    Trial::run(inputs, |text| repair(&mut recognizer, text))
}

/// The string under `key` in each line of a file of JSON objects.
fn column(path: &Path, key: &str) -> Vec<String> {
    let field = |line| serde_json::from_str::<Value>(line).unwrap()[key].as_str().unwrap().into();
    std::fs::read_to_string(path).unwrap().lines().map(field).collect()
}
