//! Correct files of real languages: their degrees and their trees.

use std::hint::black_box;
use std::path::PathBuf;

use crate::lua::tokens::lua_tokens;
use crate::lua::{self, lua_edits, strict};
use crate::report::{Report, race};

mod ours {
    fuzzy_grammar::include_fuzzy_grammar!("../tests/grammars/lua.fuzzy");
    fuzzy_grammar::include_fuzzy_grammar!("../tests/grammars/toml.fuzzy");
}

pub fn run(report: &mut Report) {
    if let Some(files) = lua::files(report) {
        lua_files(report, &files);
        with_tokens(report, &files);
    }
    lock_file(report);
}

/// The times are for all the files together.
fn lua_files(report: &mut Report, files: &[String]) {
    let (mut plain, mut edits) = (ours::lua::chunk(), lua_edits::chunk());
    let texts = || files.iter().map(|file| black_box(&**file));
    let size = files.iter().map(String::len).sum::<usize>() / 1000;
    let mut degrees = || texts().for_each(|text| assert_eq!(plain.degree(text).unwrap(), 1.0));
    let theirs = || texts().for_each(|text| strict::lua::chunk(text.as_bytes()).unwrap());
    report.row(
        &format!("`degree`, Lua, {size} KB"),
        "`peg`",
        Some(1.5),
        race(&mut degrees, theirs),
    );
    let edited = || texts().for_each(|text| assert_eq!(edits.degree(text).unwrap(), 1.0));
    let times = race(edited, degrees);
    report.row("`degree`, the same under edits", "Lua without edits", Some(0.9), times);

    let mut sitter = tree_sitter::Parser::new();
    sitter.set_language(&tree_sitter_lua::LANGUAGE.into()).unwrap();
    let times = race(
        || texts().for_each(|text| _ = black_box(plain.parse(text).unwrap().tree())),
        || texts().for_each(|text| _ = black_box(sitter.parse(text, None).unwrap())),
    );
    report.row(&format!("`tree`, Lua, {size} KB"), "`tree-sitter-lua`", Some(2.0), times);
}

fn with_tokens(report: &mut Report, files: &[String]) {
    let (mut tokens, mut plain) = (lua_tokens::chunk(), ours::lua::chunk());
    let texts = || files.iter().map(|file| black_box(&**file));
    let times = race(
        || texts().for_each(|text| assert_eq!(tokens.degree(text).unwrap(), 1.0)),
        || texts().for_each(|text| assert_eq!(plain.degree(text).unwrap(), 1.0)),
    );
    report.row("`degree`, Lua with tokens", "Lua without tokens", Some(1.0), times);
    let mut ours =
        || texts().map(|text| tokens.parse(text).unwrap().tree().nodes().len()).sum::<usize>();
    let mut theirs =
        || texts().map(|text| plain.parse(text).unwrap().tree().nodes().len()).sum::<usize>();
    let (few, many) = (ours(), theirs());
    report.row("`tree`, Lua with tokens", "Lua without tokens", Some(1.0), race(ours, theirs));
    report.remark(format!(
        "The trees of the Lua files have {few} nodes with tokens, and {many} without."
    ));
    report.expect(5 * few <= many, "tokens should leave a fifth of the nodes");
}

/// The file that `FUZZY_TOML` names, or else our own `Cargo.lock`.
fn lock_file(report: &mut Report) {
    let own = concat!(env!("CARGO_MANIFEST_DIR"), "/../Cargo.lock");
    let path = std::env::var_os("FUZZY_TOML").map_or(own.into(), PathBuf::from);
    let (text, mut ours) = (std::fs::read_to_string(path).unwrap(), ours::toml_file::document());
    let times = race(
        || ours.parse(black_box(&text)).unwrap().tree(),
        || black_box(&text).parse::<toml::Table>().unwrap(),
    );
    let work = format!("`tree`, TOML, a `Cargo.lock` of {} KB", text.len() / 1000);
    report.row(&work, "`toml`, into a `Table`", Some(0.5), times);
}
