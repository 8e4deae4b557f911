//! Lists every reading of an expression that has no precedence, with a semiring of its own.
//!
//! ```text
//! cargo run --example semiring -- '1-2*3'
//! ```

use std::collections::BTreeSet;
use std::error::Error;
use std::ops::Range;

use fuzzy_grammar::semiring::Alternative;
use fuzzy_grammar::{Semiring, fuzzy_grammar};

fuzzy_grammar! {
    grammar arithmetic {
        pub expression = ['0'..='9'] | expression operator expression;
        operator = '+' | '-' | '*';
    }
}

/// Sets of texts: the sum is their union, and the product joins each text of one set to each of
/// the other, which does not commute. A derivation's value is its text, with an opening
/// bracket before each operation.
struct Texts<'a>(&'a str);

impl Semiring for Texts<'_> {
    type Value = BTreeSet<String>;

    fn zero(&self) -> Self::Value {
        BTreeSet::new()
    }

    fn one(&self) -> Self::Value {
        [String::new()].into()
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        a | b
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        a.iter().flat_map(|a| b.iter().map(move |b| format!("{a}{b}"))).collect()
    }

    fn weight(&self, alternative: &Alternative<'_>) -> Self::Value {
        match (alternative.rule(), alternative.index()) {
            ("expression", Some(1)) => ["(".into()].into(),
            _ => self.one(),
        }
    }

    fn terminal(&self, span: Range<usize>) -> Self::Value {
        [self.0[span].into()].into()
    }
}

/// Closes the brackets of a reading. Each holds two operands, so the text says where it ends.
fn close(reading: &str) -> String {
    let (mut text, mut missing) = (String::new(), Vec::new());
    for symbol in reading.chars() {
        text.push(symbol);
        if symbol == '(' {
            missing.push(2);
        } else if symbol.is_ascii_digit() {
            while missing.pop_if(|operands| *operands == 1).is_some() {
                text.push(')');
            }
            missing.last_mut().into_iter().for_each(|operands| *operands -= 1);
        }
    }
    text
}

fn readings(text: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let forest = arithmetic::expression().forest(text)?;
    if forest.count() > 10_000 {
        return Err(format!("{} readings are too many to list", forest.count()).into());
    }
    Ok(forest.decorate(&Texts(text))?.iter().map(|reading| close(reading)).collect())
}

fn main() {
    let text = std::env::args().nth(1).unwrap_or_else(|| "1-2*3+4".into());
    match readings(&text) {
        Ok(readings) => println!("{}", readings.join("\n")),
        Err(error) => {
            eprintln!("error: {error}");
            std::process::exit(1);
        }
    }
}

#[test]
fn each_reading_keeps_its_order() {
    assert_eq!(readings("1-2*3").unwrap(), ["((1-2)*3)", "(1-(2*3))"]);
    assert_eq!(readings("1-2*3+4").unwrap().len(), 5);
}
