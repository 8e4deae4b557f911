//! The Rust in a grammar file means what it would mean in the macro.

#![deny(warnings)]

mod shadowing {
    macro_rules! mark {
        () => {
            "!"
        };
    }
    pub(crate) use mark as line;
}

enum Token<'a> {
    Name(&'a str),
    Plus,
    Minus,
}

fuzzy_grammar::include_fuzzy_grammar!("tests/grammars/rust_in_a_file.fuzzy");

#[test]
fn blocks_define_macros_and_see_the_imports() {
    assert_eq!(words::all().parse("a bc").unwrap().value(), ["a!", "bc!"]);
}

#[test]
fn types_and_tokens_borrow_the_input() {
    let tokens = [Token::Name("a"), Token::Plus, Token::Name("b"), Token::Minus, Token::Name("c")];
    assert_eq!(sums::names().parse(&tokens).unwrap().value(), ["a", "b", "c"]);
}
