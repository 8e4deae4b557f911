//! Lua with tokens: whether its repairs are those of a person, and what tokens cost.

use std::io::Write;
use std::process::{Command, Stdio};

use fuzzy_grammar::dynamic::Grammar;

use super::texts::{self, Cut, Damaged};
use super::{lexer, lr};
use crate::report::Report;
use crate::trial::{self, Trial};

fuzzy_grammar::include_fuzzy_grammar!("../tests/grammars/lua_tokens.fuzzy");

/// What `luac` says where a file fails a check that is not one of syntax.
const NO_SYNTAX: [&str; 6] = [
    "break outside a loop",
    "outside a vararg function",
    "no visible label",
    "already defined",
    "jumps into the scope",
    "const variable",
];

pub fn run(report: &mut Report) {
    let Some(files) = super::files(report) else { return };
    deletions(report, &files);
    misspellings(report, &files);
}

fn deletions(report: &mut Report, files: &[String]) {
    let (damaged, mut beam) = (texts::damaged(files, Cut::Token), lua_tokens::chunk().beam(256));
    let ours = Trial::run(&damaged, |damaged| trial::repair(&mut beam, &damaged.text));
    let repairs = Vec::from_iter(
        ours.results.iter().map(|repair| repair.as_ref().map(|repair| &*repair.text)),
    );
    match Option::<Vec<_>>::from_iter(repairs.iter().flatten().map(|text| has_valid_syntax(text))) {
        Some(verdicts) => {
            let valid = verdicts.into_iter().filter(|&is_valid| is_valid).count();
            report.remark(format!(
                "With tokens, {valid} of {} repairs of Lua pass the syntax checks of `luac`.",
                damaged.len()
            ));
            report.expect(valid == damaged.len(), "every repair by tokens should pass `luac -p`");
        }
        None => report.remark("`luac -p` is left out: install `lua5.4`.".into()),
    }
    let parser = lr::Parser::new();
    let theirs = Trial::run(&damaged, |damaged| parser.repair(&damaged.text));
    let our_tokens = Vec::from_iter(repairs.iter().map(|&text| lexer::spellings(text?)));
    let restored = texts::restored(&damaged, &our_tokens);
    report.share(
        "Lua texts that lack one token get the original's tokens back",
        restored,
        damaged.len(),
        65.0,
    );
    report.remark(format!(
        "That takes a median of {:.1?}. `lrpar` repairs {}, and its first repair gives the tokens back for {}, in a median of {:.1?}.",
        ours.median(),
        theirs.results.iter().flatten().count(),
        texts::restored(&damaged, &theirs.results),
        theirs.median(),
    ));
    let work = "`repaired`, Lua by tokens, beam 256, a token deleted";
    report.row(work, "`tree-sitter-lua`", Some(1.0), super::against_tree_sitter(beam, &damaged));
    report.row(work, "`lrpar`", None, (ours.mean().as_secs_f64(), theirs.mean().as_secs_f64()));
    let some = Vec::from_iter(damaged.iter().step_by(20).map(|damaged| damaged.text.clone()));
    crate::trial::first_five(
        report,
        "every 20th of those",
        None,
        || lua_tokens::chunk().beam(256),
        &some,
    );
}

/// Whether `luac` finds no fault of syntax in `text`, if it is installed.
fn has_valid_syntax(text: &str) -> Option<bool> {
    let mut luac = Command::new("luac5.4")
        .args(["-p", "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .ok()?;
    // It stops reading at its first error.
    _ = luac.stdin.take()?.write_all(text.as_bytes());
    let output = luac.wait_with_output().ok()?;
    let message = String::from_utf8_lossy(&output.stderr);
    Some(output.status.success() || NO_SYNTAX.iter().any(|check| message.contains(check)))
}

/// The benchmark's grammar ranks a missing `,` or `=` above a misspelling, and the example's below.
fn misspellings(report: &mut Report, files: &[String]) {
    let damaged = texts::misspelt(files);
    for (name, source) in [
        ("`lua_tokens`", include_str!("../../../tests/grammars/lua_tokens.fuzzy")),
        ("the example", include_str!("../../../examples/lua/lua.fuzzy")),
    ] {
        let mut beam = Grammar::new(source).unwrap().start().recognizer().unwrap().beam(256);
        let is_restored = |damaged: &&Damaged| {
            beam.parse(&damaged.text).is_ok_and(|parse| {
                parse.mistakes().len() == 1 && parse.repaired() == damaged.original
            })
        };
        let what =
            format!("Lua texts with a misspelt keyword are restored by {name}, as one mistake");
        report.share(&what, damaged.iter().filter(is_restored).count(), damaged.len(), 95.0);
    }
}
