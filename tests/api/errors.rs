//! Where a non-member fails, and what was expected there.

use fuzzy_grammar::{Error, ErrorKind, fuzzy_grammar};

use crate::{brackets, json_ambiguous, json_forgiving};

fuzzy_grammar! {
    grammar settings: Product {
        pub lines = (line '\r'? '\n')*;
        line = name '=' ("true" | "false" | list<['0'..='9']>) where { name = [Alphabetic]+; };
        list<item> = item | list<item> (',' | ';' @ 0.5) item;
    }
    grammar guarded: Product {
        pub plain = !'"' any;
        pub ends = 'a'* and ("aa" &'b' | 'a' eof);
        pub costly = ('a' @ 0.5)+ '.';
    }
}

fn place(error: &Error) -> (usize, usize, usize) {
    (error.offset(), error.line(), error.column())
}

fn sorted(error: &Error) -> Vec<&str> {
    let mut expected: Vec<_> = error.expected().iter().map(String::as_str).collect();
    expected.sort_unstable();
    expected
}

#[test]
fn a_non_member_has_degree_zero_and_no_parse() {
    assert_eq!(brackets::text().degree("(]"), Ok(fuzzy_grammar::Degree::ZERO));
    let error = brackets::text().parse("(]").unwrap_err();
    assert_eq!((error.kind(), error.is_limit()), (ErrorKind::NoMatch, false));
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert_eq!(boxed.to_string(), "line 1, column 2: expected '[', '(' or ')', found ']'");
}

#[test]
fn offsets_count_bytes_and_columns_count_characters() {
    let error = settings::lines().parse("é=1\nñandú?").unwrap_err();
    assert_eq!(place(&error), (12, 2, 6));
    // These two characters start with the same byte as the letter `é`.
    assert_eq!(place(&settings::lines().parse("é×").unwrap_err()), (2, 1, 2));
}

#[test]
fn lf_and_crlf_give_the_same_line_and_column() {
    for (text, line, column) in [("a=1\nb=?\n", 2, 3), ("a=1\nb=\n", 2, 3), ("a=1\n\n", 2, 1)] {
        for text in [text.to_owned(), text.replace('\n', "\r\n")] {
            let error = settings::lines().parse(&text).unwrap_err();
            assert_eq!((error.line(), error.column()), (line, column), "{text:?}");
        }
    }
}

#[test]
fn expected_quotes_the_grammar() {
    let expected = |text| settings::lines().parse(text).unwrap_err();
    assert_eq!(sorted(&expected("a=?")), ["\"false\"", "\"true\"", "['0'..='9']"]);
    assert_eq!(sorted(&expected("a?")), ["'='", "[Alphabetic]"]);
    assert_eq!(sorted(&expected("?")), ["[Alphabetic]", "the end of the input"]);
}

#[test]
fn input_that_stops_short_fails_at_its_end() {
    let error = settings::lines().parse("a=1,").unwrap_err();
    assert_eq!(place(&error), (4, 1, 5));
    assert!(error.to_string().ends_with("found the end of the input"), "{error}");
}

#[test]
fn the_error_lies_past_the_mistakes_that_were_forgiven() {
    let text = "{a: 1,\n 'b': [True 2,\n ?]}";
    let direct = json_forgiving::document().parse(text).unwrap_err();
    let general = json_ambiguous::document().parse(text).unwrap_err();
    assert_eq!([place(&direct), place(&general)], [(23, 3, 2); 2]);
}

#[test]
fn below_a_threshold_the_error_is_at_the_mistake_too_many() {
    let error = settings::lines().at_least(0.5).parse("a=1;2;3\n").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::NoMatch, 5));
}

#[test]
fn what_was_found_is_not_also_expected() {
    let message = |text| guarded::plain().parse(text).unwrap_err().to_string();
    assert_eq!(
        message("\""),
        "line 1, column 1: did not expect '\"'; it matches any character, but a look-ahead, `and` or \
         `except` rules it out here"
    );
    assert_eq!(message(""), "line 1, column 1: expected any character, found the end of the input");
    let error = guarded::costly().at_least(0.9).parse("a.").unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 1, column 1: did not expect 'a'; forgiving a mistake here would take the degree \
         below `at_least`"
    );
    assert!(!guarded::ends().parse("aa").unwrap_err().expected().iter().any(|e| e.contains("end")));
}
