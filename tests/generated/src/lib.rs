//! Generated code against the corpus, the naive reference, and the same grammars read at run time.
#![cfg(test)]

mod grammars;
mod languages;

use fuzzy_grammar::dynamic::{Grammar, TextRule};
use fuzzy_grammar::{Algebra, Error, Evaluate, Mistake, Recognizer, Rule};
use fuzzy_reference::flat::{self, combine};
use fuzzy_reference::{Rng, agree, conformance, language};

include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

/// All that a recognizer says of one input.
#[derive(Debug, PartialEq)]
struct Outcome {
    degree: f64,
    parse: Result<Parsed, Error>,
}

#[derive(Debug, PartialEq)]
struct Parsed {
    tree: String,
    leaves: String,
    node_weights: Vec<f64>,
    mistakes: Vec<Mistake>,
    repaired: String,
}

fn outcome<R: Rule<Input = str>>(recognizer: &mut Recognizer<R>, text: &str) -> Outcome {
    let degree = recognizer.degree(text).unwrap();
    let parse = recognizer.parse(text).map(|parse| {
        assert_eq!(parse.degree(), degree);
        let tree = parse.tree();
        Parsed {
            tree: tree.to_string(),
            leaves: tree.leaves().map(|leaf| &text[leaf]).collect(),
            node_weights: tree.nodes().map(|node| node.weight()).collect(),
            mistakes: parse.mistakes().to_vec(),
            repaired: parse.repaired().into_owned(),
        }
    });
    Outcome { degree: degree.get(), parse }
}

/// The start rule of the grammar in `text`, read at run time.
fn load(text: &str) -> Recognizer<TextRule> {
    Grammar::new(text).unwrap().recognizer("s").unwrap()
}

/// Checks an outcome against the degree that it should have, and against itself.
fn check(found: &Outcome, wanted: f64, algebra: Algebra, text: &str, grammar: &str) {
    assert!(agree(found.degree, wanted), "{text:?}: {}, not {wanted}, in {grammar}", found.degree);
    assert_eq!(found.parse.is_ok(), wanted > 0.0, "{text:?} in {grammar}");
    if let Ok(Parsed { leaves, node_weights, mistakes, .. }) = &found.parse {
        assert_eq!(leaves, text, "in {grammar}");
        for weights in [node_weights.clone(), mistakes.iter().map(Mistake::weight).collect()] {
            let combined = weights.into_iter().fold(1.0, |a, b| combine(algebra, a, b));
            assert!(agree(combined, wanted), "{text:?}: {found:?} in {grammar}");
        }
        assert!(mistakes.is_sorted_by_key(|mistake| mistake.span().start), "{text:?} in {grammar}");
        assert!(
            mistakes.iter().all(|mistake| text.get(mistake.span()).is_some()),
            "{text:?} in {grammar}"
        );
    }
}

#[test]
fn the_corpus_has_its_degrees() {
    assert_eq!(conformance::cases().len(), CORPUS.len());
    for (case, generated) in conformance::cases().iter().zip(CORPUS) {
        let grammar = Grammar::load(&case.path).unwrap();
        let mut loaded = grammar.recognizer("s").unwrap();
        for (text, degree) in &case.degrees {
            let found = generated(text);
            check(&found, *degree, grammar.algebra(), text, &case.name);
            assert_eq!(found, outcome(&mut loaded, text), "{text:?} in {}", case.name);
        }
    }
}

#[test]
fn random_grammars_agree_with_the_reference() {
    let mut long_members = 0;
    for ((seed, grammar), generated) in (0..).zip(grammars::random()).zip(RANDOM) {
        let written = grammar.to_string();
        let mut loaded = load(&written);
        for text in flat::inputs(seed).iter().chain(&samples(&grammar, seed)) {
            let found = generated(text);
            check(&found, grammar.degree(text), grammar.algebra, text, &written);
            assert_eq!(found, outcome(&mut loaded, text), "{text:?} in {written}");
            long_members += usize::from(found.degree > 0.0 && text.chars().count() > 8);
        }
    }
    assert!(long_members > 120, "{long_members}");
}

#[test]
fn random_grammars_with_tokens_agree_with_the_reference() {
    for ((seed, grammar), generated) in (0..).zip(grammars::with_tokens()).zip(TOKENS) {
        let written = grammar.to_string();
        let (mut loaded, rng) = (load(&written), &mut Rng::with_seed(seed));
        let sampled = (0..8).filter_map(|length| grammar.sample(rng, length, 0.1));
        for text in flat::inputs(seed).into_iter().step_by(3).chain(sampled) {
            let found = generated(&text);
            check(&found, grammar.degree(&text), grammar.algebra, &text, &written);
            assert_eq!(found, outcome(&mut loaded, &text), "{text:?} in {written}");
        }
    }
}

/// Longer texts that the grammar's rules derive, each also with a slip.
fn samples(grammar: &language::Grammar, seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let sample = |length| {
        let text = grammar.sample(&mut rng, length, 0.1)?;
        Some([language::mutate(&mut rng, &text, 1), text])
    };
    [9, 17, 33].into_iter().filter_map(sample).flatten().collect()
}

#[test]
fn a_repair_by_edits_alone_is_correct() {
    use language::{Features, random};
    let features = Features {
        look_ahead: false,
        filters: false,
        fixes: false,
        rewriting: false,
        ..Features::ALL
    };
    let mut repairs = 0;
    for seed in 0..60 {
        let written = random(seed, features).to_string();
        let mut recognizer = load(&written);
        for text in &flat::inputs(seed) {
            let Ok(parse) = recognizer.parse(text) else { continue };
            if !parse.mistakes().is_empty()
                && parse.mistakes().iter().all(|mistake| mistake.replacement().is_some())
            {
                assert_eq!(
                    recognizer.degree(&parse.repaired()).unwrap(),
                    1.0,
                    "{text:?} in {written}"
                );
                repairs += 1;
            }
        }
    }
    assert!(repairs > 100, "{repairs}");
}

#[test]
fn the_direct_path_follows_tangled_jumps() {
    let mut members = 0;
    for ((seed, written), generated) in (0..).zip(grammars::deterministic()).zip(DETERMINISTIC) {
        let grammar = fuzzy_compiler::load(&written, &Default::default()).0.remove(0);
        let mut loaded = load(&written);
        let mut rng = Rng::with_seed(seed);
        for round in 0..300 {
            let pieces = (0..rng.usize(..if round < 20 { 5 } else { 30 })).map(|_| {
                ["a", "bb", "é", "a", "aaaaaaaaaaaaaaaaaaaa", "日"]
                    [rng.usize(..if round < 20 { 4 } else { 6 })]
            });
            let pieces: Vec<_> = pieces.collect();
            let text = pieces.concat() + &".".repeat(rng.usize(..3));
            let found = generated(&text);
            assert_eq!(found, outcome(&mut loaded, &text), "{text:?} in {written}");
            if round < 20 {
                check(
                    &found,
                    flat::degree(&grammar.flat, grammar.entries[0].rule, &text),
                    grammar.flat.algebra,
                    &text,
                    &written,
                );
            }
            members += usize::from(found.degree > 0.0);
        }
    }
    assert!(members > 500, "{members}");
}

/// The value of a parse and of the forest's best tree, or the offset at which there is no match.
type Values = Result<[String; 2], usize>;

fn values<R>(recognizer: &mut Recognizer<R>, text: &str) -> Values
where
    R: Rule<Input = str> + for<'input> Evaluate<'input, String>,
{
    assert!(R::RUNS_BLOCKS, "blocks do not run on the direct path");
    let parse = recognizer.parse(text).map_err(|error| error.offset())?;
    let best = recognizer.forest(text).unwrap().best(1).next().unwrap().value();
    Ok([parse.value(), best])
}

#[test]
fn values_on_the_direct_path_are_those_of_the_derivation() {
    let mut members = 0;
    for ((seed, written), generated) in (0..).zip(grammars::typed()).zip(TYPED) {
        let (mut rng, mut text) = (Rng::with_seed(seed), String::new());
        // A random walk that takes back each symbol that does not fit.
        for _ in 0..1500 {
            text.extend(rng.choice(Vec::from_iter("abcdeéxy(),;;.!".chars())));
            match generated(&text) {
                Ok([direct, derived]) => {
                    assert_eq!(direct, derived, "{text:?} in {written}");
                    (text, members) = (String::new(), members + 1);
                }
                Err(offset) => text.truncate(offset),
            }
        }
    }
    assert!(members > 500, "{members}");
}
