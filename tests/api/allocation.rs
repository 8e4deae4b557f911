//! What allocates nothing.

use std::hint::black_box;

use fuzzy_grammar::Limits;
use fuzzy_reference::json;

use crate::{json_ambiguous, json_forgiving};

/// The allocations that `work` makes on this thread.
fn allocations<T>(work: impl FnOnce() -> T) -> u64 {
    allocation_counter::measure(|| drop(black_box(work()))).count_total
}

#[test]
fn making_a_recognizer_allocates_nothing() {
    let make = || json_ambiguous::document().at_least(0.5).limits(Limits::new().steps(9)).beam(4);
    assert_eq!(allocations(make), 0);
}

#[test]
fn a_degree_on_the_direct_path_allocates_nothing() {
    let correct = json::document(1, 20_000);
    for text in [&correct, &json::with_slips(&correct, 30, 1), &format!("{correct}?")] {
        assert_eq!(allocations(|| json_forgiving::document().degree(text).unwrap()), 0);
    }
}

#[test]
fn correct_input_allocates_nothing_even_if_the_grammar_is_ambiguous() {
    let correct = json::document(2, 20_000);
    assert_eq!(allocations(|| json_ambiguous::document().degree(&correct).unwrap()), 0);
    assert_eq!(allocations(|| json_ambiguous::document().parse(&correct).unwrap()), 0);
}

#[test]
fn a_kept_recognizer_reuses_its_buffers() {
    let damaged = json::with_slips(&json::document(3, 5000), 10, 3);
    let mut kept = json_ambiguous::document();
    let [first, _, third] = [(); 3].map(|()| allocations(|| kept.degree(&damaged).unwrap()));
    assert!(4 * third <= first, "{first} at first, and then {third}");
}
