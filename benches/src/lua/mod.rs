//! Real Lua files with one deletion each, against `tree-sitter-lua` and `lrpar`.

mod lexer;
mod lr;
pub mod strict;
pub mod texts;
pub mod tokens;

use std::hint::black_box;

use fuzzy_grammar::{Recognizer, Rule};
use texts::{Cut, Damaged};

use crate::report::{Report, race};
use crate::trial::{self, Repair, Trial};

fuzzy_grammar::include_fuzzy_grammar!("../tests/grammars/lua_edits.fuzzy");

const WORK: &str = "`repaired`, Lua under edits, beam 256, a token deleted";

/// The Lua files, or a remark that there are none.
pub fn files(report: &mut Report) -> Option<Vec<String>> {
    let files = texts::files();
    if files.is_none() {
        report.remark("Lua is left out: install `lua-penlight`, or set `FUZZY_LUA`.".into());
    }
    files
}

pub fn run(report: &mut Report) {
    let Some(files) = files(report) else { return };
    let damaged = texts::damaged(&files, Cut::Token);
    let mut beam = lua_edits::chunk().beam(256);
    let ours = Trial::run(&damaged, |damaged| trial::repair(&mut beam, &damaged.text));
    quality(report, files.len(), &damaged, &ours);
    report.row(WORK, "`tree-sitter-lua`", Some(0.1), against_tree_sitter(beam, &damaged));
    lrpar(report, &files, &damaged, &ours);
    exact(report, &files);
}

/// How often the beam's repair is at least as good as putting the token back.
fn quality(report: &mut Report, files: usize, damaged: &[Damaged], ours: &Trial<Option<Repair>>) {
    let good = |(damaged, repair): &(&Damaged, &Option<Repair>)| {
        repair.as_ref().is_some_and(|repair| repair.degree >= damaged.undoing * (1.0 - 1e-9))
    };
    // Look-ahead sees the input as it is, so a keyword cannot be put back in front of white space
    // that `!space` guards. Then the grammar may have no derivation that is as good as undoing.
    let is_impossible = |(damaged, _): &(&Damaged, _)| {
        lua_edits::chunk()
            .at_least(damaged.undoing)
            .degree(&damaged.text)
            .is_ok_and(|degree| !degree.is_member())
    };
    let worse = damaged.iter().zip(&ours.results).filter(|pair| !good(pair));
    let impossible = worse.filter(is_impossible).count();
    let (good, all) = (damaged.iter().zip(&ours.results).filter(good).count(), damaged.len());
    let share = 100.0 * good as f64 / all as f64;
    report.remark(format!(
        "Of {all} texts that lack one token, made from {files} Lua files, a beam of 256 repairs {good} ({share:.1}%) at least as well as undoing the deletion. For {impossible} of the others, no derivation is that good."
    ));
    report.expect(share >= 97.0, "97% of the Lua texts should be repaired as well as by undoing");
}

/// Our time and theirs, for each text.
fn against_tree_sitter(
    mut beam: Recognizer<impl Rule<Input = str>>,
    damaged: &[Damaged],
) -> (f64, f64) {
    let mut sitter = tree_sitter::Parser::new();
    sitter.set_language(&tree_sitter_lua::LANGUAGE.into()).unwrap();
    let texts = || damaged.iter().map(|damaged| black_box(&*damaged.text));
    let (ours, theirs) = race(
        || texts().for_each(|text| _ = black_box(trial::repair(&mut beam, text))),
        || texts().for_each(|text| _ = black_box(sitter.parse(text, None).unwrap())),
    );
    let count = damaged.len() as f64;
    (ours / count, theirs / count)
}

/// The medians are given too, since a few hard texts can make up most of either mean.
fn lrpar(report: &mut Report, files: &[String], damaged: &[Damaged], ours: &Trial<Option<Repair>>) {
    let parser = lr::Parser::new();
    assert!(files.iter().all(|file| parser.accepts(file)), "the LR grammar rejects a file");
    let incorrect = |damaged: &Damaged| !parser.accepts(&damaged.text);
    assert!(damaged.iter().all(incorrect), "the LR grammar accepts a damaged text");
    let theirs = Trial::run(damaged, |damaged| parser.repair(&damaged.text));
    report.row(WORK, "`lrpar`", None, (ours.mean().as_secs_f64(), theirs.mean().as_secs_f64()));

    let our_tokens: Vec<_> =
        ours.results.iter().map(|repair| lexer::spellings(&repair.as_ref()?.text)).collect();
    report.remark(format!(
        "Of the same texts, the beam repairs {} and gives the original's tokens back for {}, in a median of {:.1?}. `lrpar` repairs {}, and its first repair gives them back for {}, in a median of {:.1?}.",
        ours.results.iter().flatten().count(),
        texts::restored(damaged, &our_tokens),
        ours.median(),
        theirs.results.iter().flatten().count(),
        texts::restored(damaged, &theirs.results),
        theirs.median(),
    ));
}

/// The search without a beam, on texts that lack one character.
fn exact(report: &mut Report, files: &[String]) {
    let damaged = texts::damaged(files, Cut::Character);
    let mut exact = lua_edits::chunk();
    let trial = Trial::run(&damaged, |damaged| trial::repair(&mut exact, &damaged.text));
    for (damaged, repair) in damaged.iter().zip(&trial.results) {
        let worse = |repair: &Repair| repair.optimal && repair.degree < damaged.undoing;
        assert!(!repair.as_ref().is_some_and(worse), "an exact repair is worse than undoing");
    }
    trial.remark_exact(report, "Lua texts that lack one character");
}
