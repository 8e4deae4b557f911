//! The engines, and what can be seen of a rule: forms, automata, tables, traces and conflicts.

use fuzzy_grammar::Limits;
use fuzzy_grammar::dynamic::{Construction, Engine, ErrorKind, Form, FuzzyAutomaton, Grammar};
use fuzzy_grammar::dynamic::{Grid, Path, Rule, Table};

use crate::path;

const ENGINES: [(Engine, &str); 8] = [
    (Engine::Auto, "auto"),
    (Engine::Descent, "descent"),
    (Engine::ChomskyDescent, "chomsky-descent"),
    (Engine::Cyk, "cyk"),
    (Engine::Earley, "earley"),
    (Engine::Automaton, "automaton"),
    (Engine::Ll1, "ll1"),
    (Engine::Lr, "lr"),
];

fn rule(name: &str) -> Rule {
    Grammar::load(path("shapes.fuzzy")).unwrap().rule(name).unwrap()
}

#[test]
fn an_engine_prints_and_parses_as_its_name() {
    for (engine, name) in ENGINES {
        assert_eq!((engine.name(), &*engine.to_string()), (name, name));
        assert_eq!(name.parse::<Engine>().unwrap(), engine);
        assert!(Engine::ALL.contains(&engine));
    }
    assert_eq!(Engine::default(), Engine::Auto);
    assert!("no such engine".parse::<Engine>().is_err());
}

#[test]
fn every_engine_gives_the_same_degrees() {
    for (engine, _) in ENGINES {
        let mut recognizer = rule("regular").engine(engine).recognizer().unwrap();
        assert_eq!(recognizer.degree("abccd").unwrap(), 0.25, "{engine}");
        assert_eq!(recognizer.degree("abc").unwrap(), 0.0, "{engine}");
        assert_eq!(recognizer.parse("abcd").unwrap().mistakes()[0].span(), 2..3, "{engine}");
        assert_eq!(recognizer.forest("abcd").unwrap().count(), 1, "{engine}");
    }
}

#[test]
fn an_engine_that_does_not_apply_is_refused() {
    for engine in [Engine::Automaton, Engine::Ll1, Engine::Lr] {
        let error = rule("palindrome").engine(engine).recognizer().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{engine}");
    }
    assert_eq!(rule("left").engine(Engine::Lr).recognizer().unwrap().degree("baa").unwrap(), 1.0);
}

#[test]
fn a_form_loads_again_and_keeps_the_degrees() {
    for form in [Form::Flat, Form::Chomsky, Form::Greibach] {
        let grammar = Grammar::new(&rule("sum").form(form).unwrap()).unwrap();
        let mut recognizer = grammar.recognizer("sum").unwrap();
        let degrees = ["1", "1+2+3", "1+"].map(|text| recognizer.degree(text).unwrap());
        assert_eq!(degrees, [1.0, 0.25, 0.0], "{form:?}");
    }
}

/// The best product along the paths from `state` that read `text`.
fn run(automaton: &FuzzyAutomaton, state: usize, text: &str) -> f64 {
    let state = &automaton.states[state];
    let Some((first, rest)) = text.split_at_checked(1) else { return state.end.get() };
    let edges = state.edges.iter().filter(|edge| edge.symbols.contains(&format!("'{first}'")));
    edges.map(|edge| edge.weight.get() * run(automaton, edge.to, rest)).fold(0.0, f64::max)
}

#[test]
fn an_automaton_reads_its_rule() {
    let sizes = [Construction::Position, Construction::Follow, Construction::Reduced].map(|kind| {
        let automaton = rule("regular").automaton(kind).unwrap();
        assert_eq!(["ad", "abccd", "abc"].map(|text| run(&automaton, 0, text)), [1.0, 0.25, 0.0]);
        assert!(!automaton.to_string().is_empty());
        assert_eq!(rule("palindrome").automaton(kind).unwrap_err().kind(), ErrorKind::Unsupported);
        automaton.states.len()
    });
    assert_eq!(sizes, [5, 3, 3]);
}

fn is_filled(grid: &Grid) -> bool {
    let is_rectangle = grid.rows.iter().all(|row| row.len() == grid.header.len());
    is_rectangle && !grid.rows.is_empty() && grid.to_string().contains(&grid.header[0])
}

#[test]
fn a_table_has_its_parts() {
    for (table, parts) in [(Table::FirstFollow, 1), (Table::Ll1, 2), (Table::Lr, 2)] {
        let grids = rule("regular").table(table).unwrap();
        assert!(grids.len() == parts && grids.iter().all(is_filled), "{grids:?}");
    }
    assert_eq!(rule("sum").table(Table::Lr).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_trace_ends_in_its_verdict() {
    for engine in [Engine::Auto, Engine::Ll1, Engine::Lr] {
        for (text, verdict) in [("abd", "accept"), ("ab", "reject")] {
            let trace = rule("regular").engine(engine).trace(text, Limits::new()).unwrap();
            assert!(is_filled(&trace));
            assert_eq!(trace.rows.last().unwrap().last().unwrap(), verdict);
        }
    }
    let error = rule("regular").engine(Engine::Cyk).trace("ad", Limits::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}

#[test]
fn a_rule_that_no_look_ahead_decides_has_conflicts() {
    let rule = rule("palindrome");
    assert!(!rule.path().to_string().is_empty() && rule.conflicts(0).is_empty());
    let [conflict] = &rule.conflicts(1)[..] else { panic!("no conflict") };
    assert!([&conflict.after, &conflict.next, &conflict.hint].iter().all(|text| !text.is_empty()));
    assert!(!conflict.ways.is_empty());
    for way in &conflict.ways {
        assert!(way.rule == "palindrome" && !way.description.is_empty());
        assert!(way.spans.iter().all(|span| rule.grammar().source().get(span.clone()).is_some()));
    }
}

#[test]
fn a_path_prints_as_its_name() {
    let paths = [Path::Direct, Path::CorrectFirst, Path::General, Path::Earley];
    assert_eq!(
        paths.map(|path| path.to_string()),
        ["direct", "correct first", "general", "earley"]
    );
}

#[test]
fn the_generated_code_can_be_read() {
    let code = Grammar::load(path("brackets.fuzzy")).unwrap().rust().unwrap();
    assert!(code.contains("mod brackets") && code.contains("TextRule"), "{code}");
}
