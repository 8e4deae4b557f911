//! The engines and forms of the papers: against the reference, and on the papers' examples.

mod automata;
mod corpus;
mod random;
mod tables;
mod write;

use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Failure, Found, Query, RuleId};
use fuzzy_runtime::{Algebra, ErrorKind, InputKind, Limits, Meter, Symbols};

/// The one grammar in `text`, with its first `pub` rule.
fn load(text: &str) -> (Lowered, RuleId) {
    let (mut grammars, diagnostics) = fuzzy_compiler::load(text, &Default::default());
    let grammar = grammars.pop().unwrap_or_else(|| panic!("{text}\n{diagnostics:?}"));
    let start = grammar.entries[0].rule;
    (grammar, start)
}

/// A grammar with this algebra, and perhaps this kind of input.
fn rules(head: &str, body: &str) -> (Lowered, RuleId) {
    load(&format!("pub grammar g: {head} {{ {body} }}"))
}

fn query(algebra: Algebra, text: &str) -> Query<'_> {
    let (symbols, bound) = (Symbols::text(text), algebra.bound(0.0));
    Query { symbols, bound, beam: None, stop: None, words: "", meter: Meter::new(Limits::new()) }
}

/// The degree that a result stands for.
fn degree_of<T>(algebra: Algebra, result: &Result<Found<T>, Failure>) -> f64 {
    match result {
        Ok(found) => algebra.degree(found.penalty).get(),
        Err(failure) => {
            assert_eq!(failure.kind, ErrorKind::NoMatch);
            0.0
        }
    }
}

/// A random grammar, which starts at rule 0.
fn random_grammar(seed: u64) -> Lowered {
    let (flat, marks) = fuzzy_reference::flat::random(seed);
    Lowered {
        edits: fuzzy_ir::Edits::default(),
        lexicon: Default::default(),
        spacing: Default::default(),
        texts: Vec::new(),
        name: "random".into(),
        input: InputKind::Str,
        flat,
        marks: marks.into(),
        labels: Default::default(),
        vocabulary: Vec::new(),
        entries: Vec::new(),
    }
}
