//! The reference against itself: a grammar read from its text, and the texts sampled from it.

use fastrand::Rng;

use super::{Features, Grammar, random};
use crate::{agree, flat};

#[test]
fn a_grammar_that_is_read_back_has_the_same_degrees() {
    for seed in 0..200 {
        let grammar = random(seed, Features::ALL);
        let read = Grammar::read(&grammar.to_string());
        for text in flat::inputs(seed) {
            assert!(agree(read.degree(&text), grammar.degree(&text)), "{text:?} in {grammar}");
        }
    }
}

#[test]
fn a_sample_is_a_member_where_nothing_filters_it() {
    let (features, mut samples) =
        (Features { look_ahead: false, filters: false, ..Features::ALL }, 0);
    // The seeds of `Product`, under which no number of mistakes gives 0.
    for seed in (0..400).step_by(4) {
        let grammar = random(seed, features);
        let Some(text) = grammar.sample(&mut Rng::with_seed(seed), 20, 0.2) else { continue };
        assert!((20..28).contains(&text.chars().count()), "{text:?} in {grammar}");
        assert!(grammar.degree(&text) > 0.0, "{text:?} in {grammar}");
        samples += 1;
    }
    assert!(samples > 30, "{samples}");
}
