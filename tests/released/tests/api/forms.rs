//! Every form of the language, through both macros and at run time.

use fuzzy_grammar::dynamic::{InputKind, Loader};
use fuzzy_grammar::{Accepts, Recognizer, Rule};
use fuzzy_released::forms::{CASES, Case};
use fuzzy_released::table::bytes;

use crate::{Token, holds, path};

pub fn check_degree<'input, R, I>(recognizer: &mut Recognizer<R>, input: &'input I, case: &Case)
where
    R: Rule<Input: Accepts<'input, I>>,
    I: ?Sized,
{
    assert_eq!(recognizer.degree(input).unwrap(), case.3, "{case:?}");
    let parsed = recognizer.parse(input).map_or(0.0, |parse| parse.degree().get());
    assert_eq!(parsed, case.3, "{case:?}");
}

pub fn check_text<R: Rule<Input = str>>(mut recognizer: Recognizer<R>, case: &Case) {
    check_degree(&mut recognizer, case.2, case);
    if let Ok(parse) = recognizer.parse(case.2) {
        assert_eq!(parse.repaired(), case.4.unwrap_or(case.2), "{case:?}");
    }
}

pub fn check_bytes<R: Rule<Input = [u8]>>(mut recognizer: Recognizer<R>, case: &Case) {
    let input = bytes(case.2);
    check_degree(&mut recognizer, &input, case);
    if let Ok(parse) = recognizer.parse(&input) {
        assert_eq!(parse.repaired(), bytes(case.4.unwrap_or(case.2)), "{case:?}");
    }
}

pub fn check_tokens<R>(mut recognizer: Recognizer<R>, case: &Case)
where
    R: Rule<Input: for<'input> Accepts<'input, [Token]>>,
{
    let token = |word| match word {
        "Number" => Token::Number(0),
        "Plus" => Token::Plus,
        "Minus" => Token::Minus,
        _ => Token::Star { doubled: false },
    };
    check_degree(&mut recognizer, &Vec::from_iter(case.2.split(' ').map(token))[..], case);
}

/// Runs each case on the generated function of its rule.
macro_rules! each_case {
    ($($check:ident $grammar:ident: $($rule:ident)*;)*) => {
        for case in fuzzy_released::forms::CASES {
            match (case.0, case.1) {
                $($((stringify!($grammar), stringify!($rule)) => {
                    crate::forms::$check($grammar::$rule(), case)
                })*)*
                _ => panic!("no function for {case:?}"),
            }
        }
    };
}

/// The tests for a module that has the grammars of `forms.fuzzy`.
macro_rules! tests {
    () => {
        #[test]
        fn every_form_has_its_degrees_and_repairs() {
            crate::forms::each_case! {
                check_text terminals:
                    literals escapes cases classes properties specials ahead weakest decimals;
                check_text structure: choice repeats left cycle local arguments raw filters;
                check_text repairs: fixes free rewritten;
                check_text edited: month nested;
                check_text least: s;
                check_text budget: s;
                check_text strict: s;
                check_bytes bytes: s;
                check_text sentences: s phrase;
                check_tokens tokens: sum other payload;
                check_text values: sums counts texts;
            }
        }

        #[test]
        fn every_form_has_its_value() {
            assert_eq!(values::sums().parse("1O-3-2,7").unwrap().value(), [Ok(5), Ok(7)]);
            assert!(values::sums().parse("99999999999+1").unwrap().value()[0].is_err());
            let counts = |text| values::counts().parse(text).unwrap().value();
            assert_eq!(counts(";iv;ii"), (None, vec![1, 5], vec![1, 1]));
            assert_eq!(counts("i;i;vi"), (Some(1), vec![1], vec![5, 1]));
            assert_eq!(values::texts().parse("1,2O").unwrap().value(), ["1", "20"]);

            let input = [Token::Minus, Token::Number(4), Token::Number(2)];
            assert_eq!(tokens::sum().parse(&input[1..]).unwrap().value(), 2);
            assert_eq!(tokens::payload().parse(&input).unwrap().value(), &input[1..]);
        }
    };
}

pub(crate) use {each_case, tests};

fuzzy_grammar::include_fuzzy_grammar!("grammars/forms.fuzzy");
tests!();

#[test]
fn every_form_loads_at_run_time() {
    let grammars = Loader::new().load_all(path("forms.fuzzy")).unwrap();
    for grammar in &grammars {
        for rule in grammar.rules() {
            let is_for_it = |case: &&Case| (case.0, case.1) == (grammar.name(), rule.name());
            assert!(CASES.iter().any(|case| is_for_it(&case)), "{} has no case", rule.name());
            for case in CASES.iter().filter(is_for_it) {
                match grammar.input() {
                    InputKind::Bytes => check_bytes(rule.byte_recognizer().unwrap(), case),
                    InputKind::Tokens => {
                        check_degree(&mut rule.recognizer().unwrap(), case.2, case)
                    }
                    _ => check_text(rule.recognizer().unwrap(), case),
                }
            }
        }
    }
    assert!(CASES.iter().all(|case| grammars.iter().any(|grammar| grammar.name() == case.0)));
}

#[test]
fn the_inline_grammars_are_those_of_the_file() {
    assert!(holds(include_str!("inline_forms.rs"), "forms.fuzzy"));
}
