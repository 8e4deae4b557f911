//! A recognizer as a value: kept in a struct, sent to a thread, and used again.

use std::thread;

use fuzzy_grammar::{Limits, Parse, Recognizer};

use crate::{brackets, json_ambiguous};

#[derive(Debug)]
struct Checker {
    brackets: Recognizer<brackets::TextRule>,
}

impl Checker {
    fn check<'input>(&mut self, text: &'input str) -> Parse<'input, brackets::TextRule> {
        self.brackets.parse(text).unwrap()
    }
}

#[test]
fn a_parse_outlives_the_recognizer_and_its_later_calls() {
    let mut checker = Checker { brackets: brackets::text().at_least(0.05) };
    let (first, second) = (checker.check("[)"), checker.check("()["));
    drop(checker);
    assert_eq!([first.repaired(), second.clone().repaired()], ["[]", "()[]"]);
    assert_eq!(second.tree().root().span(), 0..3);
}

#[test]
fn a_recognizer_and_its_results_cross_threads() {
    let mut recognizer = json_ambiguous::document();
    let here = recognizer.parse("[[1 2]").unwrap();
    let work = move || {
        let parse = recognizer.parse("[[1 2]").unwrap();
        (parse.tree(), parse, recognizer.parse("?").unwrap_err())
    };
    let (tree, there, error) = thread::spawn(work).join().unwrap();
    assert_eq!((there.mistakes(), error.offset()), (here.mistakes(), 0));
    assert_eq!(tree.to_string(), here.tree().to_string());
}

#[test]
fn after_any_error_a_recognizer_is_as_good_as_new() {
    let make = || json_ambiguous::document().limits(Limits::new().steps(20_000).memory(200_000));
    let (long, deep) = (format!("[{}", "1 ".repeat(20_000)), "[".repeat(9000));
    let mut kept = make();
    for bad in ["[[1, ?", "", &long, &deep] {
        assert_eq!(kept.parse(bad).unwrap_err(), make().parse(bad).unwrap_err());
        assert_eq!(kept.degree("[[1]").unwrap(), 0.3);
        assert_eq!(kept.degree(bad), make().degree(bad));
        assert_eq!(kept.parse("{a: [1}").unwrap().repaired(), "{\"a\": [1]}");
    }
}

#[test]
fn input_is_anything_that_refers_to_text() {
    let (owned, boxed) = (String::from("[)"), Box::<str>::from("[)"));
    let mut text = brackets::text();
    let degrees = [text.degree(&owned), text.degree(&boxed), text.degree(&owned.as_str())];
    assert_eq!(degrees.map(Result::unwrap), [0.9; 3]);
}
