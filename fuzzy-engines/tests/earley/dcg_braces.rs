//! Goals in braces, and the facts that they call.

use fuzzy_engines::dcg::Dcg;
use fuzzy_forest::ForestEngine;
use fuzzy_runtime::{Algebra, ErrorKind, Limits, Meter};

use crate::dcg::{answers, assert_refused};
use crate::{count, encode, query, said};

#[test]
fn facts_make_a_lexicon() {
    let grammar = "s(N) --> w(det, N), w(noun, N).  w(C, N) --> [W], {lex(W, C, N)}.
                   lex(the, det, _).  lex(a, det, sg).  lex(dog, noun, sg).  lex(dogs, noun, pl).
                   lex(2, det, pl).  lex(sheep, noun, sg).  lex(sheep, noun, pl) :- true.";
    assert!(Dcg::load("g", grammar).unwrap().1.is_empty());
    assert_eq!(answers(grammar, "s(N)", "the sheep"), ["N = pl (1)", "N = sg (1)"]);
    assert_eq!(answers(grammar, "s(N)", "2 dogs"), ["N = pl (1)"]);
    for other in ["a dogs", "the cat", "dog the"] {
        assert!(answers(grammar, "s(N)", other).is_empty());
    }
}

#[test]
fn unification_truth_conjunction_and_disjunction() {
    for (goals, expected) in [
        ("{N = sg}", &["N = sg (1)"][..]),
        ("{true}, {}", &["N = _A (1)"]),
        ("{N = f(A, B), A = B, B = x}", &["N = f(x, x) (1)"]),
        ("{N = a ; N = b | N = a}", &["N = a (2)", "N = b (1)"]),
        ("{(A = a ; A = b), (A = b, N = 1 ; true, N = 2)}", &["N = 1 (1)", "N = 2 (2)"]),
        ("({N = a} ; {N = b}), {N = b}", &["N = b (1)"]),
        ("{true ; true}, {true ; true}", &["N = _A (4)"]),
        ("{N = a}, {N = b}", &[]),
        ("{N = f(N)}", &[]),
    ] {
        for body in [goals.into(), format!("[w], {goals}"), format!("{goals}, [w]")] {
            let text = if body.contains("[w]") { "w" } else { "" };
            assert_eq!(answers(&format!("s(N) --> {body}."), "s(N)", text), expected, "{body}");
        }
    }
}

#[test]
fn each_fact_that_unifies_is_a_derivation() {
    let grammar = "s(X) --> [W], {f(g(W), X)}.
                   f(g(a), 1).  f(g(a), 1).  f(g(_), 2).  f(_, 3).  f(h(a), 4).  f(g(Y), Y).";
    assert_eq!(answers(grammar, "s(X)", "a"), ["X = 1 (2)", "X = 2 (1)", "X = 3 (1)", "X = a (1)"]);
    assert_eq!(answers(grammar, "s(X)", "b"), ["X = 2 (1)", "X = 3 (1)", "X = b (1)"]);
}

#[test]
fn a_forest_ranks_as_many_derivations_as_it_counts() {
    let (dcg, _) = Dcg::load("g", "s --> w, w.  w --> [W], {f(W)}.  f(a). f(a). f(_).").unwrap();
    let mut solver = dcg.solver(dcg.goal("s").unwrap());
    assert_eq!(count(&mut solver, dcg.lowered(), "a a"), 9);
    let graph =
        solver.build_forest(&mut query(Algebra::Boolean, &encode(dcg.lowered(), "a a"))).unwrap();
    assert_eq!(graph.ranked(Meter::new(Limits::new())).count(), 9);
}

#[test]
fn facts_may_differ_beyond_what_is_indexed() {
    let (same, free) = ("x, ".repeat(40), "_, ".repeat(40));
    let grammar = format!(
        "s(N) --> [W], {{f({free}W, N) ; g([{same}W], N)}}.
         f({same}a, 1).  f({same}b, 2).  g([{same}a], 3).  g([{same}b], 4).  g([x|_], 5)."
    );
    assert_eq!(answers(&grammar, "s(N)", "b"), ["N = 2 (1)", "N = 4 (1)", "N = 5 (1)"]);
}

#[test]
fn only_goals_that_can_fail_or_repeat_need_unification() {
    let unifies = |grammar| Dcg::load("g", grammar).unwrap().0.unifies();
    assert!(!unifies("s --> [a], {true}."));
    assert!(unifies("s --> [a], {a = b}."));
    assert!(unifies("s --> [a], {f}. f. f."));
}

#[test]
fn the_work_on_a_word_does_not_grow_with_the_lexicon() {
    let facts = (0..5_000).map(|n| format!("noun(n{n}). lex(v{n}, verb). name([p{n}, q{n}]).\n"));
    let rules = "text --> [] ; text, np, verb, np.
                 np --> [W], {noun(W)} ; [A, B], {name([A, B])}.
                 verb --> {lex(W, verb)}, [W].\n";
    let (dcg, _) = Dcg::load("g", &(rules.to_owned() + &facts.collect::<String>())).unwrap();
    let mut solver = dcg.solver(dcg.goal("text").unwrap());
    let mut answers = |text: &str, steps| solver.answers(text, Limits::new().steps(steps)).unwrap();
    assert_eq!(answers("n4999 v17 p3 q3", 2_000).len(), 1);
    assert_eq!(answers("n4999 v17 p3 q4", 2_000).len(), 0);
    assert_eq!(answers(&"n4999 v17 p3 q3 ".repeat(500), 1_000_000).len(), 1);
}

#[test]
fn too_many_proofs_reach_a_limit() {
    let (dcg, _) = Dcg::load("g", &format!("s --> {}[].", "{true ; true}, ".repeat(60))).unwrap();
    let mut solver = dcg.solver(dcg.goal("s").unwrap());
    assert_eq!(solver.answers("", Limits::new().steps(100_000)).unwrap_err(), ErrorKind::Steps);
    assert_eq!(solver.answers("", Limits::new().memory(100_000)).unwrap_err(), ErrorKind::Memory);
}

#[test]
fn a_fact_that_no_word_can_match_is_a_warning() {
    let text = "s --> [W], {lex(W)}. lex(a). lex(\"b\").";
    let message = "this gives the terminal `W` a value that no word has";
    assert_eq!(said(text, &Dcg::load("g", text).unwrap().1), [("lex(\"b\")", message)]);
}

#[test]
fn other_goals_are_refused_by_name() {
    let (missing, body) = ("this file has no such facts", "it has a clause with a body");
    for (goal, name, why) in [
        ("X is 1 + 2", "is/2", missing),
        (r"X \= a", r"\=/2", missing),
        ("member(X, [a])", "member/2", missing),
        ("fact(a, b)", "fact/2", missing),
        ("mixed(X)", "mixed/1", body),
        ("guarded(X)", "guarded/1", body),
        ("unread(X)", "unread/1", "it has a clause that cannot be read"),
    ] {
        let grammar = format!(
            "s --> {{fact(a), {goal}}}.  fact(a).  mixed(a).  mixed(X) :- fact(X).
             guarded(X), X > 0 => true.  unread(1).  unread(X) :- X #> 1."
        );
        assert_refused(&grammar, goal, &format!("the goal `{name}` is not supported: {why}"));
    }
    assert_refused("s --> {true, !}.", "!", "cuts are not supported");
    assert_refused(r"s --> {\+ true}.", r"\+ true", "negation is not supported");
    assert_refused("s --> {a -> b ; c}.", "a -> b", "if-then-else is not supported");
    assert_refused("s(G) --> {G}.", "G", "calling a term is not supported");
}
