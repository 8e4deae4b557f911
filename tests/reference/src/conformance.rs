//! The corpus in `tests/conformance`: grammars, each with inputs and their degrees for rule `s`.

use std::fs;
use std::path::{Path, PathBuf};

/// One grammar of the corpus.
#[derive(Clone, Debug)]
pub struct Case {
    /// The name of the file, and of the grammar in it.
    pub name: String,
    /// Where the grammar is.
    pub path: PathBuf,
    /// The grammar.
    pub text: String,
    /// Inputs with their degrees.
    pub degrees: Vec<(String, f64)>,
}

/// The whole corpus, by name.
pub fn cases() -> Vec<Case> {
    let files = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|e| e == "fuzzy")).collect();
    paths.sort();
    paths.iter().map(|path| case(path.file_stem().unwrap().to_str().unwrap())).collect()
}

/// The grammar called `name`.
pub fn case(name: &str) -> Case {
    let path = folder().join(format!("{name}.fuzzy"));
    let table = fs::read_to_string(path.with_extension("tsv")).unwrap();
    let row = |line: &str| {
        let (input, degree) = line.split_once('\t').unwrap();
        (unquote(input), degree.parse().unwrap())
    };
    let degrees = table.lines().map(row).collect();
    Case { name: name.into(), text: fs::read_to_string(&path).unwrap(), path, degrees }
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../conformance")
}

/// A JSON string with no escapes but those of the quote and the backslash.
fn unquote(quoted: &str) -> String {
    let mut letters = quoted[1..quoted.len() - 1].chars();
    let next = || match letters.next()? {
        '\\' => Some(letters.next().filter(|c| matches!(c, '"' | '\\')).expect("a known escape")),
        letter => Some(letter),
    };
    std::iter::from_fn(next).collect()
}
