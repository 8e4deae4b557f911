//! Forests of written grammars, through a recognizer.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_compiler::plan::Plan;
use fuzzy_engines::dcg::Dcg;
use fuzzy_runtime::{ErrorKind, Limits};
use fuzzy_search::{Program, Recognizer, Rule};

#[derive(Clone)]
struct Loaded(Program);

impl Rule for Loaded {
    type Input = str;

    fn program(&self) -> &Program {
        &self.0
    }
}

fn recognizer(lowered: &Lowered) -> Recognizer<Loaded> {
    Recognizer::new(Loaded(fuzzy_engines::program(lowered, &Plan::search(lowered.entries[0].rule))))
}

fn written(text: &str) -> Recognizer<Loaded> {
    recognizer(&fuzzy_compiler::load(text, &Default::default()).0[0])
}

#[test]
fn operators_count_as_the_manual_says() {
    let cases = [
        ("'a'* 'a'*", "4"),
        ("'a'? 'a'? 'a'? 'a'?", "4"),
        ("('a' | \"aa\")+", "3"),
        ("('a'?){5}", "10"),
        ("'a'{1,4}", "1"),
        ("['a' | 'a'..='z']{3}", "1"),
        ("'a'* and ('a'* 'a'*)", "1"),
        ("('a'?)*", "infinite"),
    ];
    for (body, count) in cases {
        let forest = written(&format!("grammar g {{ pub s = {body}; }}")).forest("aaa").unwrap();
        assert_eq!(forest.count().to_string(), count, "{body}");
    }
}

#[test]
fn the_best_come_first_in_the_grammars_algebra() {
    let degrees = |algebra: &str| {
        let text = format!("grammar g: {algebra} {{ pub s = x x | \"aa\" @ 0.3; x = 'a' @ 0.5; }}");
        let forest = written(&text).at_least(0.9).forest("aa").unwrap();
        forest.best(usize::MAX).map(|p| (p.degree().get(), p.mistakes().len())).collect::<Vec<_>>()
    };
    assert_eq!(degrees("Godel"), [(0.5, 2), (0.3, 1)]);
    assert_eq!(degrees("Product"), [(0.3, 1), (0.25, 2)]);
    assert_eq!(degrees("Lukasiewicz"), [(0.3, 1), (0.0, 2)]);
}

#[test]
fn a_forest_prints_in_the_users_rules() {
    let text = r#"grammar g for words { pub s = np "saw"? np+; np = "I" | np np @ 0.5; }"#;
    let expected = r#"s[1..11] = np[1..2] "saw" s#2[8..11]
np[1..2] = "I"
s#2[8..11] = np[8..11]
    | np[8..9] np[10..11]
np[8..11] = np[8..9] np[10..11] @ 0.5
np[8..9] = "I"
np[10..11] = "I"
"#;
    assert_eq!(written(text).forest(" I saw  I I").unwrap().to_string(), expected);
}

#[test]
fn a_non_member_fails_as_it_does_to_parse() {
    let mut recognizer = written("grammar g { pub s = '[' s* (']' | ')' @ 0.9); }");
    let error = recognizer.forest("[[)x").unwrap_err();
    assert_eq!(error.to_string(), recognizer.parse("[[)x").unwrap_err().to_string());
    assert_eq!(error.to_string(), "line 1, column 4: expected '[' or ']', found 'x'");
    let error = recognizer.limits(Limits::new().steps(20)).forest("[[]]").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Steps);
}

#[test]
fn degrees_and_forests_respect_unification() {
    let (dcg, _) = Dcg::load("g", "s --> [X], again(X). again(X) --> [X] | [_], [X].").unwrap();
    let solver = || Box::new(dcg.solver(dcg.goal("s").unwrap()));
    let mut recognizer =
        recognizer(dcg.lowered()).with_engine(solver()).with_forest_engine(solver());
    assert_eq!(recognizer.degree("so so").unwrap(), 1.0);
    assert_eq!(recognizer.degree("so long").unwrap(), 0.0);
    assert_eq!(recognizer.parse("so and so").unwrap().tree().nodes().len(), 2);
    assert_eq!(recognizer.forest("so and so").unwrap().count(), 1);
    assert_eq!(recognizer.forest("so and on").unwrap_err().kind(), ErrorKind::NoMatch);
}
