//! Recognizers of text and of bytes behind one interface.

use fuzzy_grammar::dynamic::{self, BytesRule, Rule, TextRule};
use fuzzy_grammar::{Degree, Error, Forest, Parse, Recognizer};

/// A kind of recognizer, seen as one of bytes.
pub trait Reads: fuzzy_grammar::Rule + Send + 'static {
    fn recognizer(rule: &Rule) -> Result<Recognizer<Self>, dynamic::Error>;
    fn degree(recognizer: &mut Recognizer<Self>, input: &[u8]) -> Result<Degree, Error>;
    fn parse<'a>(
        recognizer: &mut Recognizer<Self>,
        input: &'a [u8],
    ) -> Result<Parse<'a, Self>, Error>;
    fn forest<'a>(
        recognizer: &mut Recognizer<Self>,
        input: &'a [u8],
    ) -> Result<Forest<'a, Self>, Error>;
    fn repairs<'a>(
        recognizer: &mut Recognizer<Self>,
        input: &'a [u8],
        count: usize,
    ) -> Vec<Result<Parse<'a, Self>, Error>>;
    fn repaired(parse: &Parse<'_, Self>) -> Vec<u8>;
}

macro_rules! reads {
    ($rule:ty, $make:ident, $view:expr) => {
        impl Reads for $rule {
            fn recognizer(rule: &Rule) -> Result<Recognizer<Self>, dynamic::Error> {
                rule.$make()
            }

            fn degree(recognizer: &mut Recognizer<Self>, input: &[u8]) -> Result<Degree, Error> {
                recognizer.degree($view(input))
            }

            fn parse<'a>(
                recognizer: &mut Recognizer<Self>,
                input: &'a [u8],
            ) -> Result<Parse<'a, Self>, Error> {
                recognizer.parse($view(input))
            }

            fn forest<'a>(
                recognizer: &mut Recognizer<Self>,
                input: &'a [u8],
            ) -> Result<Forest<'a, Self>, Error> {
                recognizer.forest($view(input))
            }

            fn repairs<'a>(
                recognizer: &mut Recognizer<Self>,
                input: &'a [u8],
                count: usize,
            ) -> Vec<Result<Parse<'a, Self>, Error>> {
                recognizer.repairs($view(input)).take(count).collect()
            }

            fn repaired(parse: &Parse<'_, Self>) -> Vec<u8> {
                parse.repaired().into_owned().into()
            }
        }
    };
}

reads!(TextRule, recognizer, as_text);
reads!(BytesRule, byte_recognizer, std::convert::identity);

pub fn as_text(input: &[u8]) -> &str {
    str::from_utf8(input).expect("the reader has checked it")
}
