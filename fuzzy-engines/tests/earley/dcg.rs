//! Definite clause grammars.

use fuzzy_engines::dcg::Dcg;
use fuzzy_runtime::{ErrorKind, Limits};

use crate::{count, jumbles, on_small_stack, said};

const TENDEAU: &str = "
    % The subject and the verb agree in number.
    s --> np(N), vp(N).
    np(N) --> det, n(N).
    np(N) --> pron(N).
    vp(N) --> v(N) | v(N), np(_).
    det --> [the].
    n(sg) --> [man] ; [apple].     n(pl) --> [men] ; [apples].
    v(sg) --> [eats] ; [sings].    v(pl) --> [eat] ; [sing].
    pron(pl) --> [you]. /* and no other */
";

/// Each answer, with its number of derivations.
pub fn answers(grammar: &str, goal: &str, text: &str) -> Vec<String> {
    let (dcg, _) = Dcg::load("g", grammar).unwrap();
    let answers = dcg.solver(dcg.goal(goal).unwrap()).answers(text, Limits::new()).unwrap();
    answers.iter().map(|answer| format!("{answer} ({})", answer.count())).collect()
}

/// Asserts that `grammar` has one error, which points at `place` and has this message.
#[track_caller]
pub fn assert_refused(grammar: &str, place: &str, message: &str) {
    let mut found = Dcg::load("g", grammar).expect_err(grammar);
    found.retain(|found| found.is_error());
    assert_eq!(said(grammar, &found), [(place, message)], "{grammar}");
}

#[test]
fn tendeaus_example() {
    assert_eq!(answers(TENDEAU, "s", "the man eats the apples"), ["true (1)"]);
    assert!(answers(TENDEAU, "s", "the men eats the apples").is_empty());
    assert_eq!(answers(TENDEAU, "np", "the men"), ["A = pl (1)"]);
    assert!(answers(TENDEAU, "np(sg)", "the men").is_empty());
}

#[test]
fn left_recursion_and_ambiguity_give_every_answer() {
    let sums = "e(A - B) --> e(A), [-], e(B).  e(N) --> [N].";
    assert_eq!(
        answers(sums, "e(T)", "1 - x - 'y"),
        ["T = 1 - (x - '\\'y') (1)", "T = 1 - x - '\\'y' (1)"]
    );
    assert_eq!(answers(sums, "e(_ - 4)", "1 - 2 - 3 - 4"), ["true (2)"]);
    let (dcg, _) = Dcg::load("g", sums).unwrap();
    assert_eq!(
        count(&mut dcg.solver(dcg.goal("e//1").unwrap()), dcg.lowered(), "1 - 2 - 3 - 4"),
        5
    );
}

#[test]
fn arguments_go_beyond_context_free() {
    let abc = r#"s(N) --> run(a, N), run(b, N), run(c, N), "".
                 run(_, 0) --> [].  run(X, s(N)) --> [X], run(X, N)."#;
    assert_eq!(answers(abc, "s(N)", "a a b b c c"), ["N = s(s(0)) (1)"]);
    assert!(answers(abc, "s", "a a b b c").is_empty());
    assert!(answers("twice --> [X], [X].", "twice", "one other").is_empty());
}

#[test]
fn groups_share_variables_with_their_clause() {
    let grammar = "s([X, Y | T], T) --> (a(X) ; [no], (a(Y) | [])), [end].  a('It''s') --> [yes].";
    assert_eq!(answers(grammar, "s(L, _T)", "no yes end"), ["L = [_A, 'It\\'s'|_B] (1)"]);
    assert_eq!(answers(grammar, "s(L, [])", "yes end"), ["L = ['It\\'s', _A] (1)"]);
}

#[test]
fn strings_make_a_grammar_of_characters() {
    assert_eq!(answers(r#"q(C) --> "<é", [C], ['>']."#, "q(C)", "<é >"), ["C = ' ' (1)"]);
}

#[test]
fn no_term_holds_itself() {
    assert!(answers("s --> same(X, f(X)).  same(Y, Y) --> [].", "s", "").is_empty());
}

#[test]
fn cycles_are_counted_or_stopped() {
    assert_eq!(
        answers("a(x) --> [w].  a(y) --> a(_).", "a(V)", "w"),
        ["V = x (1)", "V = y (infinite)"]
    );
    for endless in ["a(0) --> [].  a(s(X)) --> a(X).", "a(0) --> [].  a(f(X, X)) --> a(X)."] {
        let (dcg, _) = Dcg::load("g", endless).unwrap();
        let answers = dcg.solver(dcg.goal("a").unwrap()).answers("", Limits::new().steps(200_000));
        assert_eq!(answers.unwrap_err(), ErrorKind::Steps);
    }
}

#[test]
fn what_is_not_supported_is_named() {
    let text = "a --> {x}.\na --> b, !.\na, [x] --> b.\na --> \\+ b.\na --> X.\na --> [f(x)].\na --> b\nb --> [].";
    assert_eq!(
        said(text, &Dcg::load("g", text).unwrap_err()),
        [
            ("b", "expected an operator, or `.` to end the clause"),
            ("x", "the goal `x/0` is not supported: this file has no such facts"),
            ("!", "cuts are not supported"),
            ("a, [x]", "pushback is not supported"),
            ("\\+ b", "negation is not supported"),
            ("X", "calling a term is not supported"),
            ("f(x)", "no word can match this terminal"),
        ]
    );
    let text = ":- table a//1.\na(x) --> a.";
    let expected = [("a", "`a//0` has no clause"), ("table a//1", "this directive is ignored")];
    assert_eq!(said(text, &Dcg::load("g", text).unwrap_err()), expected);
}

#[test]
fn long_and_deep_terms_need_no_stack() {
    on_small_stack(|| {
        let long = format!("s([{0}x]) --> {1}[b].", "x, ".repeat(5_000), "[a] ; ".repeat(3));
        assert_eq!(answers(&long, "s(L)", "b")[0].len(), 15_011);
        let wide = format!("s --> {}[b].", "[a] ; ".repeat(5_000));
        assert_eq!(answers(&wide, "s", "a"), ["true (5000)"]);
        assert!(Dcg::load("g", &format!("s({}", "f([".repeat(10_000))).is_err());
        for (open, close) in [("f(", ")"), ("[", "]"), ("{", "}"), ("a ^ ", ""), ("", " + a")] {
            let deep = format!("{}a{}", open.repeat(10_000), close.repeat(10_000));
            let grammar = format!("s(X) --> {{deep(X)}}. deep({deep}).");
            assert_eq!(answers(&grammar, "s(X)", ""), [format!("X = {deep} (1)")]);
        }
        let goals = format!("s --> {{{}true}}.", "a = b ; ".repeat(1_000));
        assert_eq!(answers(&goals, "s", ""), ["true (1)"]);
        let groups = format!("s --> {}[b]{}.", "[a], ([a] ; ".repeat(10_000), ")".repeat(10_000));
        assert_eq!(Dcg::load("g", &groups).unwrap_err()[0].message, "groups nest at most 100 deep");
    });
}

#[test]
fn any_text_gives_a_grammar_or_errors_within_it() {
    let pieces = [
        "s --> ",
        "s",
        "é",
        "X",
        "(",
        ")",
        "[",
        "]",
        "|",
        ",",
        ". ",
        "'",
        "\"",
        "-",
        "0",
        "{",
        "}",
        ":- ",
        "\\",
        "`",
        "0'",
        "/*",
        "*/",
        "x",
        "_",
        "=",
        ";",
        "\n",
        " ",
        "\u{301}",
        ":- op(9, yf, -). ",
    ];
    for text in jumbles(&pieces) {
        let diagnostics = Dcg::load("g", &text).map_or_else(|errors| errors, |ok| ok.1);
        assert!(
            diagnostics.iter().all(|found| text.get(found.place.range()).is_some()),
            "{text:?}"
        );
    }
}
