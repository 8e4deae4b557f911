//! NLTK's notation.

use fuzzy_engines::nltk::{Notation, load};
use fuzzy_forest::Earley;
use fuzzy_ir::{Engine, RuleId};

use crate::{count, encode, jumbles, query, said};

#[test]
fn reads_what_nltk_reads() {
    let text = "# a comment\r\nX -> 'x'\n %start S/NP\nS/NP -> NP^<a-b> \\\n  \"'s\" '#' |\nNP^<a-b> -> 'é'X|'é' X\nS/NP -> Y \\";
    let (lowered, warnings) = load("g", text, Notation::Cfg).unwrap();
    assert_eq!(said(text, &warnings), [("Y", "`Y` has no productions")]);
    let names: Vec<_> = lowered.entries.iter().map(|entry| &entry.name[..]).collect();
    assert_eq!(names, ["S/NP", "X", "NP^<a-b>", "Y"]);
    let mut earley = Earley::new(&lowered.flat, lowered.entries[0].rule);
    for (sentence, expected) in [("é x 's #", 1), ("", 1), ("x", 0), ("é what 's #", 0)] {
        assert_eq!(count(&mut earley, &lowered, sentence), expected, "{sentence}");
    }
}

#[test]
fn probabilities_are_weights() {
    let text = "S -> 'a' [0.33333333333333331] | [.5] 'b' | 'c' [0.0] | 'd' | 'e' [1]";
    let (lowered, warnings) = load("g", text, Notation::Pcfg).unwrap();
    assert_eq!(said(text, &warnings), [("", "this alternative has no probability")]);
    let (algebra, mut earley) = (lowered.flat.algebra, Earley::new(&lowered.flat, RuleId(0)));
    let degrees = ["a", "b", "c", "d", "e"].map(|word| {
        let found = earley.score(&mut query(algebra, &encode(&lowered, word)));
        found.map_or(0.0, |found| algebra.degree(found.penalty).get())
    });
    assert_eq!(degrees, [0.333_333_333_333_333, 0.5, 0.0, 0.0, 1.0]);
}

#[test]
fn each_bad_line_has_its_error() {
    let text = "S->A\nS -> 'a\nS -> A \\\n # b\n%begin S\nS -> A [1.5]\nS -> “a”\nS ::= A";
    assert_eq!(
        said(text, &load("g", text, Notation::Pcfg).unwrap_err()),
        [
            ("S->A", "expected `->` after `S->A`"),
            ("'", "this quote is never closed"),
            ("#", "expected a nonterminal, found `#`"),
            ("begin", "unknown directive"),
            ("[1.5]", "this is no probability"),
            ("“", "expected a nonterminal, found `“`"),
            (":", "expected `->`, found `:`"),
        ]
    );
}

#[test]
fn any_text_gives_a_grammar_or_errors_within_it() {
    let pieces =
        ["S -> ", "é", " ", "'", "\"", "|", "\\\n", "\n", "[0.5]", "[", "%start", "#", "\\"];
    for text in jumbles(&pieces) {
        let diagnostics = load("g", &text, Notation::Pcfg).map_or_else(|errors| errors, |ok| ok.1);
        assert!(
            diagnostics.iter().all(|found| text.get(found.place.range()).is_some()),
            "{text:?}"
        );
    }
}

#[test]
fn names_may_be_in_any_script() {
    for name in [
        "वाक्य",
        "e\u{301}te\u{301}",
        "ประโยค",
        "น้ำ",
        "می\u{200c}خواهم",
        "句",
        "a\u{203f}b",
        "1\u{20e3}",
    ] {
        let text = format!("%start {name}\nS -> 'a'\n{name} -> S '{name}'");
        let (lowered, warnings) = load("g", &text, Notation::Cfg).unwrap();
        assert_eq!((&lowered.entries[0].name[..], warnings.len()), (name, 0));
        assert_eq!(lowered.labels[fuzzy_ir::LabelId(1)].text, format!("\"{name}\""));
        let mut earley = Earley::new(&lowered.flat, lowered.entries[0].rule);
        assert_eq!(count(&mut earley, &lowered, &format!("a {name}")), 1);
    }
}

#[test]
fn a_feature_grammar_is_refused_once_and_by_that_name() {
    for (text, place) in [
        ("% start S\nS -> NP[NUM=?n] VP[NUM=?n]\nNP[NUM='sg'] -> 'it", "["),
        ("S[-INV] -> NP VP", "["),
        ("S -> V[+AUX]", "["),
        ("S -> NP[] VP", "["),
        ("S -> NP[AGR=[NUM=sg]]", "["),
        ("S[SEM=<?vp(?np)>] -> NP VP", "["),
        ("[CAT=s] -> 'a'", "["),
        ("S/?x -> NP VP/?x", "?"),
    ] {
        for notation in [Notation::Cfg, Notation::Pcfg] {
            let errors = load("g", text, notation).unwrap_err();
            assert_eq!(said(text, &errors), [(place, "NLTK's feature grammars are not supported")]);
        }
    }
}

#[test]
fn other_brackets_are_not_taken_for_features() {
    for text in ["S -> A[0.5]", "S -> A[1e-3]", "S -> A [-0.5]", "S -> A [B]", "S -> A []"] {
        let errors = load("g", text, Notation::Cfg).unwrap_err();
        assert_eq!(said(text, &errors), [("[", "expected a nonterminal, found `[`")]);
    }
}

#[test]
fn errors_escape_only_control_characters() {
    let text = "S -> A ।\nS -> \u{1}\nS -> \u{200b}\nS -> A \\ B";
    assert_eq!(
        said(text, &load("g", text, Notation::Cfg).unwrap_err()),
        [
            ("।", "expected a nonterminal, found `।` (U+0964)"),
            ("\u{1}", "expected a nonterminal, found `\\u{1}`"),
            ("\u{200b}", "expected a nonterminal, found `\u{200b}` (U+200B)"),
            ("\\", "expected a nonterminal, found `\\`"),
        ]
    );
}
