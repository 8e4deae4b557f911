//! Earley's algorithm and its forests, against the naive reference.

mod api;
mod best;
mod codec;
mod dcg;
mod dcg_braces;
mod dcg_files;
mod dcg_terms;
mod forest;
mod large;
mod nltk;

use fuzzy_compiler::diagnostic::Diagnostic;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_forest::{Count, ForestEngine, ForestView};
use fuzzy_ir::{Alternative, Class, ClassId, Flat, FlatRule, Item, LabelId, MarkId, Query, RuleId};
use fuzzy_runtime::{Algebra, ErrorKind, Limits, Meter, Symbols, Weight, word_symbol};

/// A grammar from rules such as `"aA | @0.5"`: rule 0 is `A`, and any other character is a terminal
/// whose label is its code.
fn grammar(algebra: Algebra, rules: &[&str]) -> Flat {
    let mut marks = 0..;
    let item = |byte: u8| match byte {
        b'A'..=b'Z' => Item::Rule(RuleId(u32::from(byte - b'A'))),
        _ => Item::Symbol(ClassId(byte.into()), LabelId(byte.into())),
    };
    let mut alternative = |text: &str| {
        let (items, weight) = text.split_once('@').unwrap_or((text, "1"));
        Alternative {
            ties: 0,
            weight: Weight::exactly(weight.trim().parse().unwrap()),
            mark: marks.next().map(MarkId),
            items: items.trim().bytes().map(item).collect(),
        }
    };
    let rule = |(name, text): (char, &&str)| FlatRule {
        name: name.into(),
        helper: false,
        alternatives: text.split('|').map(&mut alternative).collect(),
    };
    let rules = ('A'..).zip(rules).map(rule).collect();
    Flat { algebra, rules, classes: (0..128).map(|code| Class::new([(code, code)])).collect() }
}

fn query(algebra: Algebra, text: &str) -> Query<'_> {
    let meter = Meter::new(Limits::new());
    Query {
        symbols: Symbols::text(text),
        bound: algebra.bound(0.0),
        beam: None,
        stop: None,
        words: "",
        meter,
    }
}

/// Lists that recurse in each way, each of which derives any run of `a`.
const LISTS: [&[&str]; 5] =
    [&["Aa | a"], &["aA | a"], &["aA@0.9 | "], &["aB", " | A"], &["CB", " | D", "a | b@0.5", "A"]];

/// Runs `test` on a small stack.
fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

/// The symbols of a sentence.
fn encode(lowered: &Lowered, sentence: &str) -> String {
    let symbol = |word: &str| lowered.vocabulary.binary_search_by(|known| known[..].cmp(word));
    sentence.split_whitespace().map(|word| symbol(word).map_or('\0', word_symbol)).collect()
}

/// The number of derivations of a sentence.
fn count(engine: &mut impl ForestEngine, lowered: &Lowered, sentence: &str) -> Count {
    engine.read_words(sentence);
    match engine.build_forest(&mut query(Algebra::Product, &encode(lowered, sentence))) {
        Ok(graph) => {
            ForestView { graph: &graph, marks: &lowered.marks, place: &|span| span }.count()
        }
        Err(failure) if failure.kind == ErrorKind::NoMatch => 0.into(),
        Err(failure) => panic!("{failure:?}"),
    }
}

/// The text that each diagnostic points at, and its message.
fn said<'a>(text: &'a str, diagnostics: &'a [Diagnostic]) -> Vec<(&'a str, &'a str)> {
    diagnostics.iter().map(|found| (&text[found.place.range()], &found.message[..])).collect()
}

/// Random texts made of `pieces`.
fn jumbles(pieces: &[&str]) -> impl Iterator<Item = String> {
    let mut rng = fuzzy_reference::Rng::with_seed(7);
    (0..20_000)
        .map(move |_| (0..rng.usize(..12)).map(|_| pieces[rng.usize(..pieces.len())]).collect())
}
