//! Words that stay ordinary names, through both macros and at run time.

use fuzzy_grammar::dynamic::{Grammar, Loader};
use fuzzy_grammar::{Recognizer, Rule};
use fuzzy_released::forms::{LETTERS, NAMED, NAMES};

use crate::{holds, path};

/// The rule reads `text` as it is, and skips nothing.
pub fn reads<R: Rule<Input = str>>(mut recognizer: Recognizer<R>, text: &str) {
    assert_eq!(recognizer.degree(text).unwrap(), 1.0);
    assert_eq!(recognizer.parse(text).unwrap().repaired(), text);
    assert_eq!(recognizer.degree(&format!("{text} ")).unwrap(), 0.0);
}

/// The tests for a module that has the grammars of `names.fuzzy`.
macro_rules! tests {
    () => {
        crate::names::tests! {
            public private typed generic local parameters labels neighbours
            r#extern token skip r#else;
            r#extern ExternRule "a", token TokenRule "b", skip SkipRule "c", r#else ElseRule "d",
            silent SilentRule "e", expected ExpectedRule "f", none NoneRule "g", by ByRule "h",
            spelling SpellingRule "i", keywords KeywordsRule "j",
            soft_keywords SoftKeywordsRule "k", sample SampleRule "l", missing MissingRule "m",
            extra ExtraRule "n", wrong WrongRule "o", swapped SwappedRule "p",
        }
    };
    ($($grammar:ident)*; $($rule:ident $marker:ident $letter:literal,)*) => {
        #[test]
        fn the_words_are_names_in_every_position() {
            use fuzzy_released::forms::LETTERS;

            $(crate::names::reads($grammar::all(), LETTERS);)*
            $(crate::names::reads::<public::$marker>(public::$rule(), $letter);)*
            assert_eq!(typed::all().parse(LETTERS).unwrap().value(), Vec::from_iter(0..16));
            assert_eq!(labels::all().parse(LETTERS).unwrap().value(), LETTERS);
        }
    };
}

pub(crate) use tests;

fuzzy_grammar::include_fuzzy_grammar!("grammars/names.fuzzy");
tests!();

#[test]
fn the_words_are_names_at_run_time() {
    let grammars = Loader::new().load_all(path("names.fuzzy")).unwrap();
    assert_eq!(Vec::from_iter(grammars.iter().map(Grammar::name)), NAMED);
    for grammar in &grammars {
        reads(grammar.recognizer("all").unwrap(), LETTERS);
    }
    for (index, name) in NAMES.iter().enumerate() {
        reads(grammars[0].recognizer(name).unwrap(), &LETTERS[index..=index]);
    }
}

#[test]
fn a_rule_with_such_a_name_has_its_node() {
    let tree = private::all().parse(LETTERS).unwrap().tree();
    assert_eq!(Vec::from_iter(tree.root().children().map(|node| node.rule())), NAMES);
}

#[test]
fn the_inline_grammars_are_those_of_the_file() {
    assert!(holds(include_str!("inline_names.rs"), "names.fuzzy"));
}
