//! A calculator over the tokens of a `logos` lexer. It forgives a missing bracket.
//!
//! ```text
//! cargo run --example calculator -- '2 * (3 + 4' '1 + 2) * 3'
//! ```

use fuzzy_grammar::fuzzy_grammar;
use logos::Logos;

#[derive(Logos)]
#[logos(skip r"\s+")]
enum Token {
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Number(f64),
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Times,
    #[token("/")]
    Over,
    #[token("^")]
    Power,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

fuzzy_grammar! {
    grammar arithmetic: Product for [Token] {
        // A bracket may be missing only at either end. If it could be missing anywhere, then
        // `2 * (3 + 4` would have two readings of the same degree, and two values.
        pub line -> f64 = sum<atom> | sum<unopened>;
        unopened -> f64 = line (Token::Close @ 0.5 "this `)` was never opened");

        // One rule for each level of precedence. `first` is the leftmost operand.
        sum<first> -> f64 = product<first>
            | a:sum<first> Token::Plus b:product<atom> => { a + b }
            | a:sum<first> Token::Minus b:product<atom> => { a - b };
        product<first> -> f64 = power<first>
            | a:product<first> Token::Times b:power<atom> => { a * b }
            | a:product<first> Token::Over b:power<atom> => { a / b };
        power<first> -> f64 = first
            | a:first Token::Power b:power<atom> => { a.powf(b) }
            | Token::Minus a:power<atom> => { -a };
        atom -> f64 = number
            | Token::Open sum<atom> (Token::Close | eof @ 0.8 "a `)` is missing");
        number -> f64 = token:Token::Number => {
            let [Token::Number(value)] = token else { unreachable!() };
            *value
        };
    }
}

/// The value of `text`, and a note for each slip that was forgiven.
fn calculate(text: &str) -> Result<(f64, Vec<String>), String> {
    let (tokens, starts): (Vec<_>, Vec<_>) =
        Token::lexer(text).spanned().map(|(token, span)| (token, span.start)).unzip();
    // Spans and offsets count tokens, and the lexer knows where those are.
    let note = |index: usize, message: &str| {
        let start = starts.get(index).copied().unwrap_or(text.len());
        format!("column {}: {message}", text[..start].chars().count() + 1)
    };
    let tokens = (tokens.into_iter().enumerate())
        .map(|(index, token)| token.map_err(|()| note(index, "unknown symbol")))
        .collect::<Result<Vec<_>, _>>()?;
    let parse = arithmetic::line().parse(&tokens).map_err(|error| match error.is_limit() {
        true => note(error.offset(), "too much work"),
        false => note(error.offset(), &format!("expected {}", error.expected().join(", "))),
    })?;
    let notes = parse.mistakes().iter().map(|slip| note(slip.span().start, slip.message()));
    Ok((parse.value(), notes.collect()))
}

fn main() {
    let mut texts: Vec<String> = std::env::args().skip(1).collect();
    if texts.is_empty() {
        texts.extend(["10 - 3 - 2", "2 * (3 + 4", "1 + 2) * 3", "2 * / 3"].map(String::from));
    }
    for text in texts {
        match calculate(&text) {
            Ok((value, notes)) => {
                println!("{text} = {value}");
                notes.iter().for_each(|note| println!("  {note}"));
            }
            Err(note) => println!("{text} has no value\n  {note}"),
        }
    }
}

#[test]
fn operators_have_their_precedence_and_associativity() {
    let cases =
        [("10-3-2", 5.0), ("1+2*3", 7.0), ("2^3^2", 512.0), ("-2^2", -4.0), ("8/-.5/2", -8.0)];
    for (text, value) in cases {
        assert_eq!(calculate(text), Ok((value, vec![])), "{text}");
    }
}

#[test]
fn a_bracket_may_be_missing_at_either_end() {
    assert_eq!(calculate("2 * (3 + 4"), Ok((14.0, vec!["column 11: a `)` is missing".into()])));
    assert_eq!(
        calculate("1 + 2) * 3"),
        Ok((9.0, vec!["column 6: this `)` was never opened".into()]))
    );
    assert_eq!(calculate("-1 + 2) * 3 - 1) * (2 + 3").unwrap().0, 10.0);
}

#[test]
fn errors_point_into_the_text() {
    assert_eq!(calculate("2 × 3"), Err("column 3: unknown symbol".into()));
    assert!(calculate("22 * / 3").unwrap_err().starts_with("column 6: expected Token::"));
}
