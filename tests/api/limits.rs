//! Limits and beams: giving up is an error of its own, and never a wrong degree.

use fuzzy_grammar::{ErrorKind, Limits, fuzzy_grammar};

use crate::{brackets, json_ambiguous, json_forgiving};

fuzzy_grammar! {
    grammar hard: Product {
        pub dense = dense dense @ 0.99 | 'a' dense 'b' | 'a' @ 0.5 | 'b' @ 0.5;
        pub palindrome = 'a' palindrome 'a' | 'a';
    }
}

#[test]
fn a_limit_of_steps_is_an_error_on_every_path() {
    let limits = Limits::new().steps(50);
    let text = "[]".repeat(500);
    let errors = [
        brackets::text().limits(limits).degree(&text).unwrap_err(),
        brackets::text().limits(limits).parse(&text).unwrap_err(),
        hard::dense().limits(limits).degree(&"ab".repeat(20)).unwrap_err(),
        hard::dense().limits(limits).parse(&"ab".repeat(20)).unwrap_err(),
    ];
    for error in errors {
        assert_eq!((error.kind(), error.is_limit()), (ErrorKind::Steps, true));
        assert!(error.to_string().contains("limit of steps"), "{error}");
    }
}

#[test]
fn a_limit_of_memory_is_an_error_on_every_path() {
    let limits = Limits::new().memory(1000);
    let deep = "[".repeat(50_000);
    let errors = [
        brackets::text().limits(limits).degree(&deep).unwrap_err(),
        brackets::text().limits(limits).parse(&deep).unwrap_err(),
        hard::dense().limits(limits).degree(&"ab".repeat(50)).unwrap_err(),
        hard::dense().limits(limits).parse(&"ab".repeat(50)).unwrap_err(),
    ];
    for error in errors {
        assert_eq!((error.kind(), error.is_limit()), (ErrorKind::Memory, true));
    }
}

#[test]
fn a_limit_gives_the_exact_degree_or_the_same_error_each_time() {
    let text = "abbaababbbaaabab";
    let exact = hard::dense().limits(Limits::unlimited()).degree(text).unwrap();
    let limits = (0..24).flat_map(|n| [Limits::new().steps(1 << n), Limits::new().memory(1 << n)]);
    let mut passed = 0;
    for limits in limits {
        let mut kept = hard::dense().limits(limits);
        let first = kept.degree(text);
        assert!(first.as_ref().map_or_else(|error| error.is_limit(), |degree| *degree == exact));
        let _ = kept.parse(&text.repeat(2));
        assert_eq!(kept.degree(text), first, "{limits:?}");
        passed += usize::from(first.is_ok());
    }
    assert!(0 < passed && passed < 48);
}

#[test]
fn a_limit_stops_between_characters_and_where_it_does_for_a_new_recognizer() {
    let text = "['𝄞𝄞é日本', [\"日本𝄞é\" 1, {a: 2}, {a: 2}, {a: 2}, {a: 2}";
    for steps in (0..100).chain((100..5000).step_by(97)) {
        let limits = Limits::new().steps(steps);
        let mut kept = json_ambiguous::document().limits(limits);
        let errors = [
            kept.degree(text).err(),
            kept.parse(text).err(),
            json_forgiving::document().limits(limits).degree(text).err(),
            json_forgiving::document().limits(limits).parse(text).err(),
        ];
        assert!(errors.iter().flatten().all(|error| text.is_char_boundary(error.offset())));
        assert_eq!([kept.degree(text).err(), kept.parse(text).err()], errors[..2], "{steps}");
    }
}

#[test]
fn at_least_cuts_the_search() {
    let text = "a".repeat(300);
    let limited = || hard::dense().limits(Limits::new().steps(200_000));
    assert!(limited().parse(&text).unwrap_err().is_limit());
    assert_eq!(limited().at_least(0.2).degree(&text).unwrap(), 0.0);
}

#[test]
fn a_beam_owns_up_to_what_it_may_have_lost() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut inexact = 0;
    for _ in 0..40 {
        let text = crate::random_text(&mut rng, "ab", 60) + "b";
        let exact = hard::dense().parse(&text).unwrap();
        assert!(exact.is_optimal());
        match hard::dense().beam(rng.usize(1..6)).parse(&text) {
            Ok(parse) if parse.is_optimal() => assert_eq!(parse.degree(), exact.degree()),
            Ok(parse) => {
                assert!(parse.degree() <= exact.degree());
                inexact += 1;
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Beam),
        }
    }
    assert!(inexact > 0);
}

#[test]
fn a_beam_that_dies_out_does_not_call_a_member_rejected() {
    // Any `a` may be the middle, and a narrow beam cannot keep them all.
    let text = "a".repeat(601);
    assert!(hard::palindrome().degree(&text).unwrap().is_member());
    let error = hard::palindrome().beam(1).degree(&text).unwrap_err();
    assert_eq!((error.kind(), error.is_limit()), (ErrorKind::Beam, true));
}

#[test]
fn a_wide_beam_is_exact() {
    let parse = json_ambiguous::document().beam(256).parse("{a: [1 2, {b: 3]}").unwrap();
    assert_eq!(parse.degree(), 0.1344);
}
