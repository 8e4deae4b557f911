//! Replays the degrees of release 0.1.0 on long inputs, at run time and through the macro.
//!
//! The slow rows are ignored tests, which are meant for a build with `--release`.

use fuzzy_grammar::dynamic::{InputKind, Loader};
use fuzzy_grammar::{Accepts, Algebra, Mistake, Recognizer, Rule};
use fuzzy_released::table::{self, Row};

/// What the grammars over tokens read: a variant for each letter.
#[derive(Clone, Copy)]
enum Token {
    A,
    B,
    C,
    D,
    E,
    F,
    É,
    Z,
}

fn tokens(letters: &str) -> Vec<Token> {
    let all = [Token::A, Token::B, Token::C, Token::D, Token::E, Token::F, Token::É, Token::Z];
    let token = |letter| all["abcdeféz".chars().position(|known| known == letter).unwrap()];
    letters.chars().map(token).collect()
}

fn combine(algebra: Algebra, a: f64, b: f64) -> f64 {
    match algebra {
        Algebra::Product => a * b,
        Algebra::Lukasiewicz => a + b - 1.0,
        _ => a.min(b),
    }
}

/// `degree` and `parse` give the row's degree, and the parse's mistakes account for it.
fn check<'input, R, I>(
    recognizer: &mut Recognizer<R>,
    input: &'input I,
    row: &Row,
    algebra: Algebra,
) where
    R: Rule<Input: Accepts<'input, I>>,
    I: ?Sized,
{
    let degree = recognizer.degree(input).unwrap_or_else(|error| panic!("{error}: {row:?}"));
    assert!(row.agrees(degree.get()), "`degree` gives {degree}: {row:?}");
    match recognizer.parse(input) {
        Ok(parse) => {
            assert!(row.agrees(parse.degree().get()), "`parse` gives {}: {row:?}", parse.degree());
            let weights = parse.mistakes().iter().map(Mistake::weight);
            let combined = weights.fold(1.0, |a, b| combine(algebra, a, b));
            assert!(row.agrees(combined), "the mistakes give {combined}: {row:?}");
        }
        Err(error) => assert!(row.degree == 0.0 && !error.is_limit(), "{error}: {row:?}"),
    }
}

/// Checks the rows of one grammar on one recognizer, which is thus reused.
fn replay<R, I>(mut recognizer: Recognizer<R>, input: fn(&str) -> I, rows: &[Row], algebra: Algebra)
where
    R: Rule<Input: for<'input> Accepts<'input, I>>,
{
    for row in rows {
        check(&mut recognizer, &input(&row.letters), row, algebra);
    }
}

/// Hands the quick or the slow rows of a part to `each`, one grammar at a time.
fn for_each_grammar(part: &str, slow: bool, each: impl FnMut(&[Row])) {
    let mut rows = table::rows(part);
    assert_eq!(rows.len(), 360);
    rows.retain(|row| row.slow == slow);
    assert!(!rows.is_empty());
    rows.chunk_by(|a, b| a.grammar == b.grammar).for_each(each);
}

fn at_run_time(part: &str, slow: bool) {
    let grammars = Loader::new().load_all(table::grammars(part)).unwrap();
    for_each_grammar(part, slow, |rows| {
        let grammar = grammars.iter().find(|grammar| grammar.name() == rows[0].grammar).unwrap();
        let (rule, algebra) = (grammar.rule("s").unwrap(), grammar.algebra());
        let input = match grammar.input() {
            InputKind::Bytes => {
                return replay(rule.byte_recognizer().unwrap(), table::bytes, rows, algebra);
            }
            InputKind::Words => table::words,
            InputKind::Tokens => table::variants,
            _ => str::to_owned,
        };
        replay(rule.recognizer().unwrap(), input, rows, algebra);
    });
}

/// Replays `rows` on the module of their grammar. The modules are listed by what they read.
macro_rules! dispatch {
    ($rows:ident, $algebra:expr; $($input:path: $($grammar:ident)*;)*) => {
        match &*$rows[0].grammar {
            $($(stringify!($grammar) => replay($grammar::s(), $input, $rows, $algebra),)*)*
            other => panic!("no module for {other}"),
        }
    };
}

macro_rules! part {
    ($part:ident, $algebra:ident, $file:literal) => {
        mod $part {
            use super::*;

            fuzzy_grammar::include_fuzzy_grammar!($file);

            fn through_the_macro(slow: bool) {
                for_each_grammar(stringify!($part), slow, |rows| {
                    dispatch! { rows, Algebra::$algebra;
                        str::to_owned: g0 g1 g2 g3 g4 g8 g9 g10 g11 g12 g16 g17 g18 g19 g20
                            g24 g25 g26 g27 g28 g32 g33 g34 g35 g36;
                        table::bytes: g5 g13 g21 g29 g37;
                        table::words: g6 g14 g22 g30 g38;
                        tokens: g7 g15 g23 g31 g39;
                    }
                });
            }

            #[test]
            fn quick_rows_at_run_time() {
                at_run_time(stringify!($part), false);
            }

            #[test]
            fn quick_rows_through_the_macro() {
                through_the_macro(false);
            }

            #[test]
            #[ignore = "slow without --release"]
            fn slow_rows_at_run_time() {
                at_run_time(stringify!($part), true);
            }

            #[test]
            #[ignore = "slow without --release"]
            fn slow_rows_through_the_macro() {
                through_the_macro(true);
            }
        }
    };
}

part!(godel, Godel, "table/godel.fuzzy");
part!(product, Product, "table/product.fuzzy");
part!(lukasiewicz, Lukasiewicz, "table/lukasiewicz.fuzzy");
part!(boolean, Boolean, "table/boolean.fuzzy");
