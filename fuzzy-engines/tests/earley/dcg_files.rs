//! Whole Prolog files: directives, ordinary clauses, and grammars of characters.

use fuzzy_engines::dcg::Dcg;

use crate::dcg::{answers, assert_refused};
use crate::said;

fn accepts(grammar: &str, text: &str) -> bool {
    !answers(grammar, "s", text).is_empty()
}

#[test]
fn directives_and_ordinary_clauses_are_ignored_with_a_warning() {
    let text = "#!/usr/bin/env swipl
        :- module(g, [s//0]).
        :- initialization main.
        :- multifile s//0.
        :- use_module(library(clpfd)).
        s --> [a].
        half(X, Y) :- Y is X div 2.
        half(0, 0).
        main :- forall(member(X, `a`), format(\"~w~n\", [_{k:X}.k])), \\+ fail, !.
        twice(X, Y) :- Y #= 2 * X.
        end_of_file.
        s --> [b]. Isn't read.";
    assert!(accepts(text, "a") && !accepts(text, "b"));
    let warnings = Dcg::load("g", text).unwrap().1;
    let messages: Vec<_> = warnings.iter().map(|warning| &warning.message[..]).collect();
    assert_eq!(messages[..3], ["this directive is ignored"; 3]);
    let unread = "this clause is ignored: expected an operator, or `.` to end the clause";
    assert_eq!(messages[3..], ["`half/2` is ignored", "`main/0` is ignored", unread]);
}

#[test]
fn a_syntax_error_that_may_hide_a_rule_or_a_fact_is_an_error() {
    let message = "expected an operator, or `.` to end the clause";
    assert_refused("s --> [a].\nf :- g\nt --> [b].", "t", message);
    assert_refused("s --> [a].\nf(a)\ng(b).", "g", message);
    assert_refused("s --> [a].\nf(a).f(b).", "f(a).f(b)", "dicts are not supported");
    assert_refused("s -> [a].", "s -> [a]", "this is not a grammar rule");
}

#[test]
fn operators_hold_from_their_declaration_on() {
    let grammar = "s --> [a]. :- op(500, xfy, &). t(a & b) --> [b].";
    assert_eq!(answers(grammar, "t(X)", "b"), ["X = a & b (1)"]);
    assert_eq!(answers(grammar, "t(X & _)", "b"), ["X = a (1)"]);
    assert_refused("t(a & b) --> [b]. :- op(500, xfy, &).", "&", "expected `,` or `)`");
    let exported = ":- module(m, [op(200, xfy, &)]). t(a & b) --> [].";
    assert_eq!(answers(exported, "t(X)", ""), ["X = a & b (1)"]);
    let changed = "t(a - b * c) --> []. :- op(100, yfx, user:(-)), op(0, yfx, *).";
    assert_eq!(answers(changed, "t(X)", ""), ["X = a - *(b, c) (1)"]);
}

#[test]
fn a_bad_operator_is_a_warning() {
    for (arguments, place) in [
        ("1201, xfx, a", "1201"),
        ("65537, xfx, a", "65537"),
        ("200, yfy, a", "200"),
        ("200, xfx, ','", "','"),
        ("200, xfx, '|'", "'|'"),
        ("200, yf, [[]]", "[]"),
        ("200, xfx, f(a)", "f(a)"),
    ] {
        let text = format!(":- op({arguments}). s --> [a], [b].");
        let warnings = Dcg::load("g", &text).unwrap().1;
        assert_eq!(said(&text, &warnings), [(place, "this operator is not declared")]);
    }
}

#[test]
fn the_file_s_own_module_needs_no_name() {
    let grammar = ":- module(m, []). s --> m:t, user:([c], [d]), {m:f}. user:t --> [a].
                   m:(t --> [b]). user:f. prolog:message(x) --> [x].";
    assert!(accepts(grammar, "a c d") && accepts(grammar, "b c d"));
}

#[test]
fn numbers_beside_strings_are_character_codes() {
    let tab = r#"s --> "a", [9], "b"."#;
    assert!(accepts(tab, "a\tb") && !accepts(tab, "a9b"));
    for codes in ["s --> [0'a], [0'b].", "s --> [0'a, 98].", "s --> `ab`.", "s --> [97|`b`]."] {
        assert!(accepts(codes, "ab") && !accepts(codes, "97 98"), "{codes}");
    }
    for number in ["1.5", "-1", "55296", "4294967393"] {
        let grammar = format!("s --> \"a\", [{number}].");
        assert_refused(&grammar, number, "this number is not a character code");
    }
}

#[test]
fn numbers_beside_words_are_words() {
    assert!(accepts("s --> [route, 66].", "route 66"));
    assert_eq!(answers("s(0'a) --> [alpha].", "s(C)", "alpha"), ["C = 97 (1)"]);
    assert!(accepts("s --> [_]. unused(0'a).", "word"));
    let words = "s([A, B, C, D]) --> [A, B, C, D].";
    assert_eq!(answers(words, "s(L)", "-7 07 -0 1.5"), ["L = [-7, '07', '-0', 1.5] (1)"]);
}

#[test]
fn a_character_unifies_with_its_atom_and_its_code() {
    for (facts, shown) in [("d('7').", "'7'"), ("d(55).", "'7'"), ("d(0'7).", "55")] {
        let grammar = format!("s(D) --> \"#\", [D], {{d(D)}}. {facts}");
        assert_eq!(answers(&grammar, "s(D)", "#7"), [format!("D = {shown} (1)")]);
        assert!(!accepts(&grammar, "#8"));
    }
    assert_eq!(answers("s(D) --> [D], {d(D)}. d(0'7).", "s(D)", "7"), ["D = 55 (1)"]);
    let both = r##"s(C) --> "#", ([C] ; [_], {C = a})."##;
    assert_eq!(answers(both, "s(C)", "#a"), ["C = a (2)"]);
}

#[test]
fn the_flags_say_what_quotes_mean() {
    for (value, term) in [("codes", "[97, 98]-99"), ("chars", "[a, b]-c"), ("string", "\"ab\"-c")] {
        for (flag, quote) in [("double_quotes", '"'), ("back_quotes", '`')] {
            let rule = "s('ab'-C) --> 'x', [C].".replace('\'', &quote.to_string());
            let grammar = format!(":- set_prolog_flag({flag}, {value}). {rule}");
            let expected = format!("X = {} (1)", term.replace('-', " - "));
            assert_eq!(answers(&grammar, "s(X)", "xc"), [expected]);
        }
    }
    let atoms = r#":- set_prolog_flag(double_quotes, atom). s("a b") --> ["c"]."#;
    assert_eq!(answers(atoms, "s(X)", "c"), ["X = 'a b' (1)"]);
}

#[test]
fn what_would_change_the_grammar_is_refused_by_name() {
    let conditional = "conditional compilation is not supported";
    assert_refused("s --> [a]. :- if(a). s --> [b]. :- endif.", "s --> [b]", conditional);
    assert_refused("s --> {f(_)}. :- if(a). :- else. f(b). :- endif.", "f(b)", conditional);
    assert!(accepts(":- if(a). f(b). :- endif. s --> [a].", "a"));
    let flag = "set_prolog_flag(var_prefix, true)";
    let message = "setting the flag `var_prefix` to `true` is not supported";
    assert_refused(&format!(":- {flag}. s --> [A]."), flag, message);
    assert_refused("s --> lists:t.", "lists:t", "calling another module is not supported");
    assert_refused("s --> phrase([a]).", "phrase([a])", "calling a term is not supported");
    let message = "a nonterminal written as an ordinary predicate is not supported";
    assert_refused("s --> det. det([the|S], S).", "det", message);
    assert_refused("[a] --> [b].", "[a]", "expected a nonterminal");
}
