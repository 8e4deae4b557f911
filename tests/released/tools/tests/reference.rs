//! The table of released degrees against the reference, which shares no code with the compiler.

use fuzzy_reference::language::Grammar;
use fuzzy_released::table::{self, PARTS};

/// Checks each `step`th row of each part.
fn confirm(step: usize) {
    for part in PARTS {
        let file = std::fs::read_to_string(table::grammars(part)).unwrap();
        for row in table::rows(part).iter().step_by(step) {
            let head = format!("grammar {}:", row.grammar);
            let text = file.split("\n\n").find(|text| text.contains(&head)).unwrap();
            let degree = Grammar::read(text).degree(&row.letters);
            assert!(row.agrees(degree), "the reference gives {degree}: {row:?}");
        }
    }
}

#[test]
fn some_rows_have_the_degree_of_the_reference() {
    confirm(97);
}

#[test]
#[ignore = "takes minutes"]
fn all_rows_have_the_degree_of_the_reference() {
    confirm(1);
}
