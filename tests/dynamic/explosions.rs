//! A grammar that explodes in some form gets a slower path or a limit, on a small stack too.

use fuzzy_grammar::dynamic::{Engine, Grammar, Path, Table};
use fuzzy_grammar::{ErrorKind, Limits};

use crate::grammar;

/// `rule` for each number below `count`, with the number for `#` and the next for `%`.
fn series(count: usize, rule: &str) -> String {
    let one = |n: usize| rule.replace('#', &n.to_string()).replace('%', &(n + 1).to_string());
    (0..count).map(one).collect()
}

/// Takes a grammar through all that the macro and `fuzzy check` do, and parses a member.
fn survives(rules: String, member: String) {
    let run = move || {
        let grammar = grammar(&rules);
        assert!(grammar.rust().unwrap().contains("mod g"));
        assert!(grammar.start().conflicts(4).iter().all(|conflict| conflict.ways.len() <= 64));
        let mut recognizer = grammar.recognizer("s").unwrap();
        assert_eq!(recognizer.parse(&member).unwrap().tree().root().text(), member);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn long_chains_of_rules_are_compiled() {
    for (rule, member) in [
        ("r# = r%;", "c"),
        ("r# = 'a' r% | 'c';", "aac"),
        ("r# = r% 'a' | 'c';", "caa"),
        ("r# = 'a' r% 'b' | 'c';", "aacbb"),
    ] {
        survives(format!("pub s = r0; {} r1500 = 'c';", series(1500, rule)), member.into());
    }
}

#[test]
fn a_table_with_a_row_and_a_column_for_thousands_of_rules_is_refused() {
    let chain = grammar(&format!("pub s = r0; {} r2100 = 'c';", series(2100, "r# = r%;")));
    assert!(chain.start().table(Table::Lr).unwrap_err().to_string().contains("too large"));
}

#[test]
fn what_would_be_exponential_if_spelled_out_is_compiled() {
    survives("pub s = any* 'a' any{30};".into(), "ab".repeat(20) + "b");
    survives(format!("pub s = r0 | 'b'; {} r40 = 'a';", series(40, "r# = r% r%;")), "b".into());
    let doubling = series(30, "f#<x> = f%<x x>;");
    survives(format!("pub s = f0<'a'> | 'b'; {doubling} f30<x> = x;"), "b".into());
    let mutual = series(300, "r# = r% 'a' r# | 'b' r% r0 | r% r% @ 0.5 | 'a';");
    survives(format!("pub s = r0; {mutual} r300 = r0;"), "baa".into());
}

#[test]
fn an_exponential_tree_is_a_limit_for_every_engine() {
    for empty in ["()", "() @ 0.999"] {
        let grammar =
            grammar(&format!("pub s = r0 'a'; {} r30 = {empty};", series(30, "r# = r% r%;")));
        assert_eq!(grammar.start().path(), Path::Search);
        let limits = Limits::new().steps(100_000);
        let recognizer = |engine| grammar.start().engine(engine).recognizer().ok();
        for mut recognizer in
            [Engine::Auto, Engine::Cyk].map(|e| recognizer(e).unwrap().limits(limits))
        {
            assert!(recognizer.degree("a").unwrap().is_member());
        }
        for recognizer in Engine::ALL.iter().copied().filter_map(recognizer) {
            let mut recognizer = recognizer.limits(limits);
            assert_eq!(recognizer.parse("a").unwrap_err().kind(), ErrorKind::Steps);
            assert_eq!(recognizer.forest("a").unwrap().count(), 1);
        }
    }
}

#[test]
fn many_mistakes_between_two_symbols_count_as_memory() {
    let grammar =
        grammar(&format!("pub s = (r0 'a')*; {} r8 = () @ 0.9;", series(8, "r# = r% r%;")));
    let mut recognizer = grammar.recognizer("s").unwrap().limits(Limits::new().memory(1 << 20));
    assert_eq!(recognizer.parse("aa").unwrap().mistakes().len(), 512);
    assert_eq!(recognizer.parse(&"a".repeat(1000)).unwrap_err().kind(), ErrorKind::Memory);
}

#[test]
fn fixes_that_double_their_text_reach_a_limit() {
    for leaf in ["'x'", "'x' fix \"\""] {
        let grammar = grammar(&format!("pub s = '(' a:s @ 0.9 fix a a | {leaf};"));
        let mut recognizer = grammar.recognizer("s").unwrap().limits(Limits::new().steps(100_000));
        let deep = "(".repeat(60) + "x";
        assert_eq!(recognizer.parse("(((x").unwrap().mistakes().len(), 3);
        assert_eq!(recognizer.parse(&deep).unwrap_err().kind(), ErrorKind::Steps);
        assert_eq!(recognizer.forest(&deep).unwrap().best(1).count(), 0);
    }
}

/// What the default limits add for each byte is all that is allowed here.
#[test]
fn a_chart_of_ordinary_input_stays_within_its_allowance() {
    let numbers = format!("[{}0]", "1,".repeat(2000));
    let program = include_str!("../../examples/language/sample.txt").repeat(3);
    for (file, text) in [
        ("tests/grammars/json_forgiving.fuzzy", numbers),
        ("examples/language/language.fuzzy", program),
    ] {
        let limits = Limits::new().steps(400 * text.len() as u64).memory(1024 * text.len());
        let earley = Grammar::load(file).unwrap().start().engine(Engine::Earley);
        let mut recognizer = earley.recognizer().unwrap().limits(limits);
        assert_eq!(recognizer.parse(&text).unwrap().degree(), 1.0);
        assert_eq!(recognizer.forest(&text).unwrap().best(1).count(), 1);
    }
}

/// Each of 110 states has a different list of nearly 600 moves for each of 600 symbols.
#[test]
fn a_grammar_that_outgrows_the_tables_takes_another_path() {
    let others = ('一'..).take(600).map(|letter| format!("[^'{letter}'] @ 0.9 \"{letter}\""));
    let grammar = grammar(&format!("pub s = ({}){{110}};", Vec::from_iter(others).join("|")));
    assert_eq!(grammar.start().path(), Path::Search);
    let (mut recognizer, text) = (grammar.recognizer("s").unwrap(), "a".repeat(110));
    let parse = recognizer.parse(&text).unwrap();
    assert!((parse.degree().get() / 0.9_f64.powi(110) - 1.0).abs() < 1e-9);
    assert_eq!(recognizer.degree(&text).unwrap(), parse.degree());
}

#[test]
fn a_forest_keeps_derivations_whose_costs_overflow() {
    let grammar = Grammar::new("grammar g: Lukasiewicz { pub s = ('a' @ 0.1)* | 'a'*; }").unwrap();
    for length in [88, 89, 500] {
        let text = "a".repeat(length);
        let forest = grammar.recognizer("s").unwrap().forest(&text).unwrap();
        assert_eq!(forest.count(), 2);
        let ranked = forest.best(3).map(|parse| (parse.degree().get(), parse.mistakes().len()));
        assert_eq!(Vec::from_iter(ranked), [(1.0, 0), (0.0, length)]);
    }
}

#[test]
fn more_mistakes_than_a_cost_can_hold_leave_a_member() {
    let rules = format!("pub s = r0 'a'; {} r40 = () @ 0.5;", series(40, "r# = r% r%;"));
    for algebra in ["Godel", "Product"] {
        let grammar = Grammar::new(&format!("grammar g: {algebra} {{ {rules} }}")).unwrap();
        let mut recognizer = grammar.recognizer("s").unwrap().limits(Limits::new().steps(100_000));
        assert!(recognizer.degree("a").unwrap().is_member());
        assert_eq!(recognizer.parse("a").unwrap_err().kind(), ErrorKind::Steps);
        assert_eq!(recognizer.forest("a").unwrap().count(), 1);
    }
}
