//! The public API of release 0.1.0, used as a user would use it.
#![forbid(unsafe_code)]

mod degrees;
mod forests;
mod forms;
mod inline_forms;
mod inline_names;
mod inspection;
mod loading;
mod macros;
mod names;
mod parses;
mod signatures;
mod signatures_dynamic;
mod traits;

use std::path::{Path, PathBuf};

fuzzy_grammar::include_fuzzy_grammar!("grammars/brackets.fuzzy");
fuzzy_grammar::include_fuzzy_grammar!("grammars/shapes.fuzzy");

/// What the grammars over tokens read. It is private, and has neither `Clone` nor `Hash`.
#[derive(Debug, PartialEq)]
enum Token {
    Number(i32),
    Plus,
    Minus,
    Star { doubled: bool },
}

/// The path of a file in the folder `grammars`.
fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars").join(name)
}

/// Whether two numbers agree within a relative 1e-9.
fn close(found: f64, wanted: f64) -> bool {
    (found - wanted).abs() <= 1e-9 * wanted.abs()
}

/// Whether the text of a file stands in `source`, white space aside.
fn holds(source: &str, file: &str) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    squeezed(source).contains(&squeezed(&std::fs::read_to_string(path(file)).unwrap()))
}
