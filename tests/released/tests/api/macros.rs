//! What the macros generate, and how names resolve around them.

use std::cell::RefCell;
use std::fmt::Debug;

use fuzzy_grammar::{Accepts, Evaluate, Recognizer, Rule, fuzzy_grammar, include_fuzzy_grammar};

fuzzy_grammar! {
    grammar spelled {
        pub json_value = 'a';
        pub jsonValue = 'b';
        pub self = 'c';
        pub _ = 'd';
        pub r#any = 'e';
        pub type = 'f';
    }
}

/// Making a recognizer is a constant expression.
const VALUE: fn() -> Recognizer<spelled::JsonValueRule> = || const { spelled::json_value() };

fn reads<R>(mut recognizer: Recognizer<R>, text: &str) -> bool
where
    R: Rule<Input = str> + Copy + Debug + Send + Sync + 'static,
{
    recognizer.degree(text).unwrap() == 1.0
}

#[test]
fn functions_and_markers_are_named_after_their_rules() {
    assert!(reads(VALUE(), "a"));
    assert!(reads::<spelled::JsonValueRule_>(spelled::jsonValue(), "b"));
    assert!(reads::<spelled::SelfRule>(spelled::self_(), "c"));
    assert!(reads::<spelled::Rule>(spelled::__(), "d"));
    assert!(reads::<spelled::AnyRule>(spelled::any(), "e"));
    assert!(reads::<spelled::TypeRule>(spelled::r#type(), "f"));
}

mod outer {
    pub use fuzzy_grammar as renamed;

    const BASE: u8 = 10;

    mod constants {
        pub const STEP: u8 = 2;
    }

    renamed::fuzzy_grammar! {
        #[grammar(crate = renamed)]
        pub(super) grammar resolved {
            use super::constants::STEP;
            pub s -> u8 = 'a' => { BASE + STEP };
        }

        // The module below would clash with this one.
        #[cfg(false)]
        pub grammar absent { pub s -> Unknown = 'a' => { unknown() }; }
    }

    mod absent {}
}

#[test]
fn names_resolve_where_the_macro_stands() {
    assert_eq!(outer::resolved::s().parse("a").unwrap().value(), 12);
}

#[test]
fn a_grammar_may_stand_in_a_function_and_use_its_private_types() {
    #[derive(Debug, PartialEq)]
    struct Name<'a>(&'a str);

    enum Lexeme<'a> {
        Word(&'a str),
        Stop,
    }

    fuzzy_grammar! {
        grammar borrowed for [Lexeme<'input>] {
            pub s -> Option<Name<'input>> = word:Lexeme::Word Lexeme::Stop => {
                let [Lexeme::Word(text)] = word else { return None };
                Some(Name(text))
            };
        }
    }

    let input = vec![Lexeme::Word("ada"), Lexeme::Stop];
    assert_eq!(value(&mut borrowed::s(), &input), Some(Name("ada")));
}

fn value<'input, R, I: ?Sized, T>(recognizer: &mut Recognizer<R>, input: &'input I) -> T
where
    R: Rule<Input: Accepts<'input, I>> + Evaluate<'input, T>,
{
    recognizer.parse(input).unwrap().value()
}

thread_local! {
    static LOG: RefCell<String> = const { RefCell::new(String::new()) };
}

fn log(text: &str) {
    LOG.with_borrow_mut(|log| log.push_str(text));
}

fuzzy_grammar! {
    grammar logged: Product {
        pub s -> () = leaf leaf '.' => { log("s") } | leaf leaf '!' @ 0.5 => { log("t") };
        leaf -> () = letter:any => { log(&letter) };
    }
}

#[test]
fn blocks_run_only_for_the_value_and_children_first() {
    for (text, wanted) in [("ab.", "abs"), ("ab!", "abt")] {
        assert!(logged::s().degree(text).unwrap().is_member());
        let parse = logged::s().parse(text).unwrap();
        assert_eq!(LOG.take(), "");
        parse.value();
        assert_eq!(LOG.take(), wanted);
        value(&mut logged::s(), text);
        assert_eq!(LOG.take(), wanted);
    }
}

mod utf16 {
    super::include_fuzzy_grammar!("grammars/utf16.fuzzy");
    pub use encoded::s;
}

mod latin1 {
    super::include_fuzzy_grammar!("grammars/latin1.fuzzy");
    pub use encoded::s;
}

#[test]
fn a_file_may_be_utf16_or_latin1() {
    assert!(reads(utf16::s(), "é"));
    assert!(reads(latin1::s(), "é"));
}
