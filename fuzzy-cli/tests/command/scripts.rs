//! Text in any script prints as it was typed.

use crate::{fuzzy, piped};

/// Words with a virama, a joiner and a tone mark.
const GREETING: &str = "नमस्ते ශ්\u{200d}රී नमस्कार";

#[track_caller]
fn assert_shows(call: &[&str], input: &str, texts: &[&str]) {
    let run = piped(&[call, &["scripts.fuzzy"]].concat(), input);
    for text in texts {
        assert!(run.text().contains(text), "{call:?} lacks {text}: {}{}", run.text(), run.stderr);
    }
}

#[test]
fn results_show_the_input_and_the_messages() {
    let texts = ["नमस्ते", "नमस्कार", "क्षमा ශ්\u{200d}රී"];
    let calls: [&[&str]; 7] = [
        &["explain"],
        &["tree"],
        &["tree", "--json"],
        &["tree", "--format=dot"],
        &["tree", "--format=svg"],
        &["tree", "--forest", "--format=dot"],
        &["tree", "--forest", "--format=svg"],
    ];
    for call in calls {
        assert_shows(&[call, &["--grammar=greetings"]].concat(), GREETING, &texts);
    }
    assert_shows(&["explain", "--grammar=greetings"], GREETING, &[GREETING, "with \"น้ำ\""]);
    assert_shows(&["explain", "--grammar=greetings"], "x दोस्त", &["unknown word \"दोस्त\""]);
}

#[test]
fn conflicts_and_generated_code_show_the_grammar() {
    let conflict = ["after \"स्ते(\"", "| \"ශ්\u{200d}රී\";"];
    assert_shows(&["check", "--grammar=letters", "--rule=nested"], "", &conflict);
    let code = ["\"नमस्ते\"", "\"क्षमा ශ්\u{200d}රී\"", "\"น้ำ\".as_bytes()"];
    assert_shows(&["show", "--grammar=greetings", "--form=rust"], "", &code);
}

#[test]
fn a_combining_mark_is_underlined_with_its_base() {
    let call = ["explain", "--grammar=letters", "--rule=accents"];
    let text = "e\u{301}e\u{301}日a\u{300}b";
    assert_shows(&call, text, &[&format!(":1:7\n  |\n1 | {text}\n  |     ^ weight")]);
}

#[test]
fn a_long_line_is_cut_between_clusters() {
    for padding in ["", "x", "xx"] {
        let side = "e\u{301}".repeat(100);
        let text = format!("{side}{padding}a\u{300}{padding}{side}");
        let call = ["explain", "--grammar=letters", "--rule=accents"];
        assert_shows(&call, &text, &["| …e\u{301}", "e\u{301}…\n"]);
    }
}

#[test]
fn pictures_and_tables_measure_text_in_columns() {
    let output = |call: &[&str], word: &str| {
        let path = crate::scratch("width.cfg", format!("S -> '{word}' T\nT -> 'a' | 'b'"));
        fuzzy(&[&call[..1], &[&path], &call[1..]].concat()).text().to_owned()
    };
    let picture = |word: &str| output(&["tree", "--format=svg", &format!("{word} a")], word);
    assert_eq!(picture("cafe\u{301}").replace("e\u{301}", "é"), picture("café"));
    let table = |word| output(&["show", "--form=position"], word);
    assert_eq!(table("日本語").replace("日本語", "abcdef"), table("abcdef"));
}
