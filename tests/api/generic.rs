//! Functions that serve any rule, written with public names only.

use fuzzy_grammar::{Accepts, Degree, Evaluate, Recognizer, Rule, fuzzy_grammar};

enum Token {
    Dot,
}

fuzzy_grammar! {
    grammar letters: Product {
        pub word -> &'input str = text:('a' | 'A' @ 0.5 fix "a")+ => { text.raw() };
    }
    grammar words: Product for words { pub go = "go" | "og" @ 0.5 fix "go"; }
    grammar bytes: Product for [u8] { pub zero = b'\0' | b'0' @ 0.5 fix b"\0"; }
    grammar tokens: Product for [Token] {
        pub dots -> usize = dots:(Token::Dot @ 0.5)* => { dots.len() };
    }
}

#[test]
fn a_function_repairs_any_text_or_any_bytes() {
    fn text<R: Rule<Input = str>>(mut recognizer: Recognizer<R>, input: &str) -> String {
        recognizer.parse(input).unwrap().repaired().into_owned()
    }
    fn raw<R: Rule<Input = [u8]>>(mut recognizer: Recognizer<R>, input: &[u8]) -> Vec<u8> {
        recognizer.parse(input).unwrap().repaired().into_owned()
    }
    assert_eq!([text(letters::word(), "aA"), text(words::go(), "og")], ["aa", "go"]);
    assert_eq!(raw(bytes::zero(), b"0"), [0]);
}

#[test]
fn a_function_evaluates_any_kind_of_input() {
    fn read<'input, R, I, T>(mut recognizer: Recognizer<R>, input: &'input I) -> (Degree, T)
    where
        R: Rule<Input: Accepts<'input, I>> + Evaluate<'input, T>,
        I: ?Sized,
    {
        let parse = recognizer.parse(input).unwrap();
        (parse.degree(), parse.value())
    }
    let (word, dots) = (read(letters::word(), "aA"), read(tokens::dots(), &[Token::Dot]));
    assert_eq!((word.0.get(), word.1, dots.0.get(), dots.1), (0.5, "aA", 0.5, 1));
}
