//! The conformance corpus and published counts, through the command.

use fuzzy_grammar::dynamic::Engine;
use fuzzy_reference::conformance::{Case, cases};
use fuzzy_reference::{agree, json};

use crate::{Run, fuzzy, piped, scratch};

fn judge(command: &str, grammar: &str, engine: Engine, case: &Case) -> Run {
    let mut args = vec![command, grammar, "--json", "--engine", engine.name(), "--rule", "s", "--"];
    args.extend(case.degrees.iter().map(|(input, _)| &input[..]));
    fuzzy(&args)
}

fn assert_degrees(run: &Run, case: &Case, what: &str) {
    let (objects, name) = (run.objects(), &case.name);
    assert_eq!(objects.len(), case.degrees.len(), "{name}, {what}: {}", run.stderr);
    for (object, (input, expected)) in objects.iter().zip(&case.degrees) {
        let degree = object["degree"].as_f64().unwrap();
        assert!(agree(degree, *expected), "{name}, {what}, {input:?}: {degree}, not {expected}");
        match object["ln"].as_f64() {
            Some(ln) => assert!(agree(ln.exp(), degree), "{name}, {what}, {input:?}"),
            None => assert_eq!(degree, 0.0),
        }
    }
    let rejects = case.degrees.iter().any(|(_, degree)| *degree == 0.0);
    assert_eq!(run.status, i32::from(rejects), "{name}, {what}");
}

#[test]
fn every_engine_gives_the_degrees_or_says_why_not() {
    for &engine in Engine::ALL {
        let reason = match engine {
            Engine::Automaton => Some("not a regular rule"),
            Engine::Ll1 => Some("not LL(1)"),
            Engine::Lr => Some("not LR(1)"),
            _ => None,
        };
        let mut applied = 0;
        for case in cases() {
            let path = case.path.to_str().unwrap();
            let run = judge("score", path, engine, &case);
            if run.status == 2 && reason.is_some_and(|reason| run.stderr.contains(reason)) {
                assert_eq!(run.text(), "");
                continue;
            }
            assert_degrees(&run, &case, engine.name());
            assert_degrees(&judge("explain", path, engine, &case), &case, engine.name());
            applied += 1;
        }
        assert!(applied > 0, "{engine} applies to no grammar");
    }
}

#[test]
fn the_best_of_a_forest_has_the_degree() {
    for case in cases() {
        let mut args = vec!["tree", case.path.to_str().unwrap(), "--json", "--best", "2", "--"];
        args.extend(case.degrees.iter().map(|(input, _)| &input[..]));
        assert_degrees(&fuzzy(&args), &case, "--best");
    }
}

#[test]
fn every_form_loads_again_with_the_same_degrees() {
    for case in cases() {
        for form in ["flat", "chomsky", "greibach"] {
            let shown = fuzzy(&["show", case.path.to_str().unwrap(), "--form", form]);
            assert_eq!(shown.status, 0, "{}, {form}: {}", case.name, shown.stderr);
            let path = scratch(&format!("{}.{form}.fuzzy", case.name), shown.stdout);
            assert_degrees(&judge("score", &path, Engine::Earley, &case), &case, form);
        }
    }
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn count_reproduces_atis() {
    let data = |name| json::data(name).expect("FUZZY_DATA is set");
    let table = std::fs::read(data("nltk-atis/atis_sentences.txt")).unwrap();
    let table = String::from_utf8_lossy(&table);
    let rows = table.lines().filter(|line| !line.starts_with('#'));
    let (counts, sentences): (Vec<_>, Vec<_>) =
        rows.filter_map(|row| row.split_once(" : ")).unzip();
    let grammar = data("nltk-atis/atis.cfg");
    let run =
        piped(&["count", grammar.to_str().unwrap(), "--lines", "--json"], sentences.join("\n"));
    let objects = run.objects();
    let found: Vec<_> = objects.iter().map(|object| object["count"].as_str().unwrap()).collect();
    assert_eq!((found.len(), &found), (98, &counts));
}
