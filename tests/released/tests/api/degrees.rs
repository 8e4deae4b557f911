//! Degrees, verdicts, a recognizer's options, and its errors.

use fuzzy_grammar::{Algebra, Degree, ErrorKind, Limits, Verdict};

use crate::{Token, brackets, close, shapes};

fuzzy_grammar::fuzzy_grammar! {
    grammar slips: Product {
        pub s = ('a' | 'b' @ 0.7 | 'c' @ 0.5 | 'd' @ 0.9 | 'e' @ 0.1)*;
        pub lines = (['a'..='z' | 'é']+ "\r"? '\n')* '=' (digit | "none");
        digit = ['0'..='9'];
    }

    grammar pair for [Token] {
        pub s = Token::Number Token::Plus;
    }
}

fn degree(text: &str) -> Degree {
    slips::s().degree(text).unwrap()
}

#[test]
fn a_degree_is_a_number_from_zero_to_one() {
    assert_eq!((degree("aa"), degree("x")), (Degree::ONE, Degree::ZERO));
    assert_eq!((Degree::ONE.ln(), Degree::ZERO.ln()), (0.0, f64::NEG_INFINITY));
    assert!(degree("b").is_member() && !Degree::ZERO.is_member());

    let found = degree("bb");
    assert_eq!((found.get(), f64::from(found)), (0.49, 0.49));
    assert!(close(found.ln(), 0.49_f64.ln()));
    assert_eq!(found, 0.49);
    assert_eq!(0.49, found);
    assert!(found < 0.5 && 0.4 < found && found < degree("c"));
    assert_eq!(format!("{found} {found:.1} {}", Degree::ONE), "0.49 0.5 1");
}

#[test]
fn a_degree_does_not_underflow() {
    let (small, smaller) = (degree(&"e".repeat(400)), degree(&"e".repeat(401)));
    assert!(small.is_member() && Degree::ZERO < smaller && smaller < small);
    assert_eq!(small.get(), f64::MIN_POSITIVE);
    assert!(close(small.ln(), 400.0 * 0.1_f64.ln()));
}

#[test]
fn a_verdict_follows_its_thresholds() {
    let verdicts = ["a", "d", "c", "e", "x"].map(|text| degree(text).verdict(0.1, 0.1));
    assert_eq!(verdicts[..3], [Verdict::Correct, Verdict::TinyMistake, Verdict::Mistake]);
    assert_eq!(verdicts[3..], [Verdict::CapitalBlunder, Verdict::Rejected]);
}

#[test]
fn the_defaults_stay() {
    assert_eq!(Algebra::default(), Algebra::Godel);
    assert_eq!(Limits::default(), Limits::new());
    assert_ne!(Limits::new(), Limits::unlimited());
}

#[test]
fn at_least_counts_lower_degrees_as_zero() {
    let mut recognizer = slips::s().at_least(0.49);
    assert_eq!(recognizer.degree("bb").unwrap(), 0.49);
    assert_eq!(recognizer.degree("bc").unwrap(), 0.0);
    assert_eq!(recognizer.parse("bc").unwrap_err().kind(), ErrorKind::NoMatch);
    for (least, wanted) in [(2.0, 0.0), (-1.0, 0.1), (f64::NAN, 0.1)] {
        assert_eq!(slips::s().at_least(least).degree("e").unwrap(), wanted);
        assert_eq!(slips::s().at_least(least).degree("a").unwrap(), 1.0);
    }
}

#[test]
fn a_beam_is_honest() {
    let exact = shapes::sum().degree("1+2+3+4").unwrap();
    for width in [0, 1, 256] {
        match shapes::sum().beam(width).parse("1+2+3+4") {
            Ok(parse) if parse.is_optimal() => assert_eq!(parse.degree(), exact),
            Ok(parse) => assert!(parse.degree() <= exact),
            Err(error) => assert!(error.kind() == ErrorKind::Beam && error.is_limit()),
        }
    }
}

#[test]
fn a_limit_is_an_error_that_says_nothing_of_the_input() {
    let long = "1+".repeat(200) + "1";
    let error = shapes::sum().limits(Limits::new().steps(10)).degree(&long).unwrap_err();
    assert_eq!((error.kind(), error.is_limit()), (ErrorKind::Steps, true));
    let error = shapes::sum().limits(Limits::new().memory(100)).forest(&long).unwrap_err();
    assert_eq!((error.kind(), error.is_limit()), (ErrorKind::Memory, true));
    assert_eq!(shapes::sum().limits(Limits::unlimited()).degree("1+2").unwrap(), 0.5);
}

#[test]
fn a_recognizer_is_as_good_as_new_after_an_error() {
    let mut recognizer = brackets::text().limits(Limits::new().steps(100_000));
    assert!(recognizer.parse(&"[)".repeat(100_000)).unwrap_err().is_limit());
    assert!(!recognizer.parse("(]").unwrap_err().is_limit());
    assert_eq!(std::thread::spawn(move || recognizer.degree("[)")).join().unwrap().unwrap(), 0.9);
}

#[test]
fn an_error_says_where_and_what_was_expected() {
    for (text, offset) in [("é\n=?", 4), ("é\r\n=?", 5)] {
        let error = slips::lines().parse(text).unwrap_err();
        assert_eq!((error.kind(), error.is_limit()), (ErrorKind::NoMatch, false));
        assert_eq!((error.offset(), error.line(), error.column()), (offset, 2, 2));
        let mut expected = error.expected().to_vec();
        expected.sort();
        assert_eq!(expected, ["\"none\"", "digit"]);
        assert!(!error.to_string().is_empty());
    }
    let error = slips::lines().parse("éé?").unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (4, 1, 3));
    let error = pair::s().parse(&[Token::Number(1), Token::Minus]).unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (1, 1, 2));
}
