//! NLTK's notation.

use fuzzy_engines::nltk::{Notation, load};
use fuzzy_runtime::__private::*;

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
