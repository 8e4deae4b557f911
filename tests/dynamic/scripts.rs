//! Text in any script is matched and printed as it was typed.

use fuzzy_grammar::dynamic::{Form, Grammar};

use crate::grammar;

#[test]
fn trees_forests_mistakes_and_errors_print_combining_marks() {
    let grammar = grammar(r#"#[edits(missing = 0.5)] pub वाक्य = "नमस्ते";"#);
    let mut recognizer = grammar.start().recognizer().unwrap();
    assert_eq!(recognizer.parse("नमस्ते").unwrap().tree().to_string(), "वाक्य 0..18\n  \"नमस्ते\"\n");
    assert_eq!(recognizer.parse("नमसते").unwrap().mistakes()[0].message(), "missing '्'");
    let forest = recognizer.forest("नमस्ते").unwrap().to_string();
    assert!(forest.contains("\"्\"") && !forest.contains('\\'), "{forest}");
    assert!(recognizer.parse("ि").unwrap_err().to_string().ends_with("found 'ि'"));
}

#[test]
fn written_forms_keep_names_and_marks_and_load_again() {
    for input in ["str", "words"] {
        let rules = r#"pub वाक्य = "नमस्ते" | "\u{202e}" @ 0.5 "ग़लत";"#;
        let grammar = Grammar::new(&format!("grammar g for {input} {{ {rules} }}")).unwrap();
        for form in [Form::Flat, Form::Chomsky, Form::Greibach] {
            let text = grammar.start().form(form).unwrap();
            assert_eq!(text.matches('\\').count(), text.matches("\\u{202e}").count(), "{text}");
            let mut again = Grammar::new(&text).unwrap().recognizer("वाक्य").unwrap();
            assert_eq!(again.degree("नमस्ते").unwrap(), 1.0);
            assert_eq!(again.degree("\u{202e}").unwrap(), 0.5);
        }
    }
}

/// The standard library knows the case of the last pair from Unicode 17 on.
#[test]
fn characters_and_words_ignore_case_alike() {
    let is_known = '\u{a7cf}'.to_uppercase().eq(['\u{a7ce}']);
    for (literal, text, matches) in [
        ("k", "\u{212a}", true),
        ("σ", "ς", true),
        ("ǆ", "ǅ", true),
        ("i", "\u{131}", false),
        ("\u{a7cf}", "\u{a7ce}", is_known),
    ] {
        for input in ["str", "words"] {
            let rules = format!("grammar g for {input} {{ pub s = \"{literal}\"i; }}");
            let degree = Grammar::new(&rules).unwrap().recognizer("s").unwrap().degree(text);
            assert_eq!(degree.unwrap().is_member(), matches, "{literal} for {input}");
        }
    }
}

#[test]
fn written_forms_of_words_still_ignore_case() {
    let load = |rule| Grammar::new(&format!("grammar g for words {{ pub s = {rule}; }}")).unwrap();
    let grammar = load(r#""x"i [^"y"i] | "X" "Y" @ 0.5"#);
    for form in [Form::Flat, Form::Chomsky, Form::Greibach] {
        let again = Grammar::new(&grammar.start().form(form).unwrap()).unwrap();
        let mut again = again.recognizer("s").unwrap();
        let degrees = ["X z", "x z", "x Y", "X Y"].map(|text| again.degree(text).unwrap().get());
        assert_eq!(degrees, [1.0, 1.0, 0.0, 0.5]);
    }
    let refusal = load(r#""x"i except "X""#).start().form(Form::Flat).unwrap_err();
    assert_eq!(refusal.to_string(), "no class can hold every spelling of \"X\" but that one");
}
