//! Generated code builds, without a warning, whatever surrounds it and whatever the rules are
//! called.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

use fuzzy_grammar::{Recognizer, fuzzy_grammar, include_fuzzy_grammar};

#[allow(dead_code, non_camel_case_types, unused_macros)]
#[no_implicit_prelude]
mod shadowed {
    struct Result;
    struct Option;
    struct Vec;
    struct Some;
    struct None;
    struct Ok;
    struct usize;
    struct str;
    struct char;
    struct u8;
    trait Clone {}
    trait Sized {}
    mod core {}
    mod std {}
    mod alloc {}
    mod fuzzy_grammar {}
    macro_rules! unreachable (() => {});
    macro_rules! matches (() => {});
    macro_rules! stored (() => {});

    pub enum Token {
        A,
    }

    ::fuzzy_grammar::fuzzy_grammar! {
        pub grammar text: Product {
            pub s -> bool = a:t? b:t* c:['x'..='z']+ => { a.is_some() && b.len() == c.len() };
            t -> () = 'a' => {} | t t @ 0.5 => {};
        }
        // It has enough labels for them to be stored packed.
        pub grammar packed {
            pub s = "abcdefghijklmnopqrstuvwxyz" | "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
        }
        pub grammar tokens for [Token] {
            pub s -> bool = all:Token::A* => { all.is_empty() };
        }
    }
}

#[test]
fn the_prelude_and_the_standard_crates_may_be_shadowed() {
    assert!(shadowed::text::s().parse("aax").unwrap().value());
    assert!(!shadowed::tokens::s().parse(&[shadowed::Token::A]).unwrap().value());
}

fn number(text: &str) -> usize {
    text.len()
}

fuzzy_grammar! {
    grammar r#type {
        use super::number as length;

        pub r#fn = r#any r#where loop gen;
        r#any = 'a'; r#where = 'w'; loop = 'l'; pub gen = 'g';
        pub self = 's'; pub _ = ' '*; pub _1 = '1';
        pub programs = PROGRAM_0 | Some | None | input | at | MARKS | Program;
        PROGRAM_0 = '0'; Some = '1' Some?; None = '2'; input = '3'; at = '4'; MARKS = '5'; Program = '6';
        pub a_b = 'x'; pub aB = 'y'; pub ABRule = 'z';
        pub number -> usize = r#type:any* reading:() => { number(&r#type) + length(&reading) };
        pub größe = "ß"i;
    }
}

#[test]
fn rules_may_be_named_like_keywords_helpers_and_functions() {
    assert_eq!(r#type::r#fn().degree("awlg").unwrap(), 1.0);
    assert_eq!(r#type::self_().degree("s").unwrap(), 1.0);
    assert_eq!(r#type::programs().degree("11").unwrap(), 1.0);
    assert_eq!(r#type::aB().degree("y").unwrap(), 1.0);
    assert_eq!(r#type::number().parse("abc").unwrap().value(), 3);
    assert_eq!(r#type::größe().degree("ẞ").unwrap(), 1.0);
}

#[test]
fn a_grammar_may_stand_inside_a_function() {
    fuzzy_grammar! {
        grammar local { pub s -> usize = text:'a'+ => { number(&text) }; }
    }
    struct Holder(Recognizer<local::SRule>);
    assert_eq!(Holder(local::s()).0.parse("aa").unwrap().value(), 2);
}

mod facade {
    pub use ::fuzzy_grammar as inner;

    inner::fuzzy_grammar! {
        #[grammar(crate = self::inner)]
        pub grammar by_self { pub s -> u8 = 'a' => { 1 }; }
        #[grammar(crate = inner)]
        pub grammar by_name { pub s -> u8 = 'a' => { 2 }; }
        #[grammar(crate = super::facade::inner)]
        pub grammar by_super { pub s -> u8 = 'a' => { 3 }; }
    }
}

#[test]
fn the_crate_may_be_re_exported() {
    assert_eq!(facade::by_self::s().parse("a").unwrap().value(), 1);
    assert_eq!(facade::by_name::s().parse("a").unwrap().value(), 2);
    assert_eq!(facade::by_super::s().parse("a").unwrap().value(), 3);
}

macro_rules! keywords {
    ($(#[$doc:meta])* $visibility:vis $name:ident -> $value:ty, $weight:expr, $($word:literal => $result:expr),*; $other:block) => {
        fuzzy_grammar! {
            $(#[$doc])*
            #[grammar(crate = $crate::facade::inner)]
            $visibility grammar $name {
                pub word -> $value = $(| $word => { 2 * $result })* | text:any* @ $weight => { text.len() + $other };
            }
        }
    };
}

keywords!(#[doc = "Made by a macro."] pub(crate) made -> usize, 0.5, "one" => 1 + 1, "two" => 2; { 10 });

#[test]
fn a_grammar_may_come_from_macro_rules() {
    assert_eq!(["one", "x"].map(|text| made::word().parse(text).unwrap().value()), [4, 11]);
}

fuzzy_grammar! {
    #[cfg(any())]
    grammar chosen { pub s -> Missing = 'a' => { Missing }; }
    #[cfg(not(any()))]
    grammar chosen { pub s = 'b'; #[allow(unused)] spare = 'c'; }
}

#[test]
fn cfg_chooses_among_grammars() {
    assert_eq!(chosen::s().degree("b").unwrap(), 1.0);
}

include_fuzzy_grammar!("tests/grammars/saved_as_utf16.fuzzy");

#[test]
fn a_file_may_be_utf16_with_crlf_and_have_blocks() {
    assert_eq!(saved::s().parse("éé").unwrap().value(), 4);
}
