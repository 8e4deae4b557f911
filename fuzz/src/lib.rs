//! What the fuzz targets share: the ways to run a rule, and the checks that hold for any grammar.

mod panel;

use fuzzy_grammar::dynamic::{Grammar, InputKind, Loader, Notation};

pub use panel::{Panel, Terms};

/// Splits a case into a grammar and its inputs, which are the lines after a line `%%`.
pub fn split(case: &[u8]) -> (String, Vec<String>) {
    let text = fuzzy_compiler::source::decode(case);
    let (grammar, inputs) = text.split_once("\n%%\n").unwrap_or((&text, ""));
    (grammar.into(), inputs.split('\n').take(4).map(Into::into).collect())
}

/// The grammars in `text`, or none after an error. Errors and warnings are printed to a string.
pub fn load(text: &str, notation: Notation) -> Vec<Grammar> {
    match Loader::new().notation(notation).parse_all(text) {
        Ok(grammars) => {
            assert!(grammars[0].warnings().iter().all(|warning| !warning.to_string().is_empty()));
            grammars
        }
        Err(error) => {
            assert!(!error.to_string().is_empty());
            Vec::new()
        }
    }
}

/// Holds the engines equal on the start rule of `grammar`.
pub fn compare(grammar: &Grammar, inputs: &[String]) {
    if grammar.input() != InputKind::Bytes {
        let mut panel =
            Panel::new(&grammar.start(), Terms { at_least: 0.5, width: 2, steps: 50_000 });
        inputs.iter().for_each(|input| panel.judge(input, None));
    }
}
