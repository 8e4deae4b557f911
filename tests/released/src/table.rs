//! Reads the table of the degrees that release 0.1.0 gives.
//!
//! The folder `table` has a part for each algebra: grammars in `NAME.fuzzy`, and their rows in
//! `NAME.tsv`. A row has a grammar's name, `quick` or `slow`, the degree for the rule `s`, and the
//! input. An input is stored as one letter for each symbol, whatever its grammar reads.

use std::fs;
use std::path::{Path, PathBuf};

/// The names of the parts.
pub const PARTS: [&str; 4] = ["godel", "product", "lukasiewicz", "boolean"];

/// One input of one grammar.
#[derive(Clone, Debug)]
pub struct Row {
    /// The file and line where it stands.
    pub place: String,
    /// The name of the grammar.
    pub grammar: String,
    /// Whether it takes too long for a build without optimization.
    pub slow: bool,
    /// The degree of the input.
    pub degree: f64,
    /// The symbols of the input.
    pub letters: String,
}

impl Row {
    /// Whether `found` is the degree: within a relative 1e-9, and 0 and 1 exactly.
    pub fn agrees(&self, found: f64) -> bool {
        let slack = if self.degree == 1.0 { 0.0 } else { 1e-9 * self.degree };
        (found - self.degree).abs() <= slack
    }
}

/// The input for a grammar over bytes: the letters in Latin-1.
pub fn bytes(letters: &str) -> Vec<u8> {
    letters.chars().map(|letter| u8::try_from(letter).expect("a letter of Latin-1")).collect()
}

/// The input for a grammar over words: each letter is a word.
pub fn words(letters: &str) -> String {
    letters.chars().map(String::from).collect::<Vec<_>>().join(" ")
}

/// The input for a grammar over tokens that is read at run time: each capital names a variant.
pub fn variants(letters: &str) -> String {
    words(&letters.to_uppercase())
}

/// The file that has the grammars of a part.
pub fn grammars(part: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("table/{part}.fuzzy"))
}

/// The rows of a part, those of one grammar together.
pub fn rows(part: &str) -> Vec<Row> {
    let text = fs::read_to_string(grammars(part).with_extension("tsv")).expect("the table");
    let row = |(line, number): (&str, usize)| {
        let place = format!("{part}.tsv:{number}");
        let [grammar, speed @ ("quick" | "slow"), degree, letters] =
            Vec::from_iter(line.split('\t'))[..]
        else {
            panic!("{place} is no row");
        };
        let degree = degree.parse().expect("a degree");
        Row {
            place,
            grammar: grammar.into(),
            slow: speed == "slow",
            degree,
            letters: letters.into(),
        }
    };
    text.lines().zip(1..).map(row).collect()
}
