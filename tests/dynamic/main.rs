//! Grammars that are read at run time: equal to generated code, and their own interface.

mod classes;
mod errors;
mod explosions;
mod lookahead;
mod repairs;
mod scripts;
mod search;
mod ties;
mod tokens;
mod workloads;

use std::thread;

use fuzzy_grammar::dynamic::{Engine, ErrorKind, Grammar, InputKind, Loader, Notation, Path};
use fuzzy_grammar::{Algebra, Degree, Mistake, Parse, Recognizer, Rule, include_fuzzy_grammar};
use fuzzy_reference::json;

/// The grammar of these rules, under `Product`.
fn grammar(rules: &str) -> Grammar {
    Grammar::new(&format!("grammar g: Product {{ {rules} }}")).unwrap()
}

/// Holds all that two recognizers say about `input` equal.
fn assert_same<A, B>(generated: &mut Recognizer<A>, loaded: &mut Recognizer<B>, input: &str)
where
    A: Rule<Input = str>,
    B: Rule<Input = str>,
{
    fn all<R: Rule<Input = str>>(parse: Parse<'_, R>) -> (Degree, Vec<Mistake>, String, String) {
        (
            parse.degree(),
            parse.mistakes().to_vec(),
            parse.repaired().into(),
            parse.tree().to_string(),
        )
    }
    assert_eq!(generated.degree(input), loaded.degree(input), "{input:?}");
    assert_eq!(generated.parse(input).map(all), loaded.parse(input).map(all), "{input:?}");
}

include_fuzzy_grammar!("tests/grammars/json_ambiguous.fuzzy");
include_fuzzy_grammar!("tests/grammars/json_edits.fuzzy");
include_fuzzy_grammar!("tests/grammars/json_forgiving.fuzzy");

#[test]
fn damaged_json_gives_what_generated_code_gives() {
    fn compare<R: Rule<Input = str>>(name: &str, make: fn() -> Recognizer<R>) {
        let grammar = Grammar::load(format!("tests/grammars/{name}.fuzzy")).unwrap();
        let loaded = || grammar.recognizer("document").unwrap();
        for seed in 0..3 {
            let json = json::document(seed, 60);
            let cut = json.chars().take(40 + 20 * seed as usize).collect();
            for input in
                [json::with_slips(&json, 2, seed), json::without_punctuation(&json, 2, seed), cut]
            {
                assert_same(&mut make().at_least(0.1), &mut loaded().at_least(0.1), &input);
                assert_same(&mut make().beam(16), &mut loaded().beam(16), &input);
            }
        }
    }
    compare("json_ambiguous", json_ambiguous::document);
    compare("json_edits", json_edits::document);
    compare("json_forgiving", json_forgiving::document);
}

const SUMS: &str = "grammar sums: Product { pub sum = sum ('+' | () @ 0.5) 'n' | 'n'; }";

#[test]
fn threads_share_a_grammar_and_a_recognizer_outlives_it() {
    let grammar: Grammar = SUMS.parse().unwrap();
    let mut kept = grammar.recognizer("sum").unwrap();
    thread::scope(|scope| {
        for engine in Engine::ALL.iter().filter(|&&engine| engine != Engine::Ll1) {
            let grammar = &grammar;
            scope.spawn(move || {
                let mut sum = grammar.start().engine(*engine).recognizer().unwrap();
                assert_eq!(sum.degree("nn+nn").unwrap(), 0.25, "{engine}");
                assert_eq!(sum.forest("nn+nn").unwrap().count(), 1, "{engine}");
                assert_eq!(engine.to_string().parse::<Engine>().unwrap(), *engine);
            });
        }
    });
    drop(grammar);
    assert_eq!(thread::spawn(move || kept.degree("nn")).join().unwrap().unwrap(), 0.5);
}

#[test]
fn an_error_lists_every_fault_with_its_place() {
    let error = Grammar::new("grammar g {\r\n  pub a = b;\r\n  pub c = 'c' @ 2;\r\n}").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    let places: Vec<_> = error.diagnostics().iter().map(|d| (d.line(), d.column())).collect();
    assert_eq!(places, [(2, 11), (3, 17)]);
    let text = Box::<dyn std::error::Error + Send + Sync>::from(error).to_string();
    assert!(text.contains("<grammar>:2:11") && text.contains("<grammar>:3:17"), "{text}");

    assert_eq!(Grammar::new("").unwrap_err().kind(), ErrorKind::Invalid);
    let absent = Grammar::load("absent.fuzzy").unwrap_err();
    assert_eq!(absent.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
}

#[test]
fn a_loader_picks_the_grammar_and_the_algebra() {
    let text = format!("{SUMS} grammar raw for [u8] {{ pub r#any = b'\\xff'; idle = 'x'; }}");
    assert_eq!(Grammar::new(&text).unwrap_err().kind(), ErrorKind::Name);
    let sums = Loader::new().grammar("sums").algebra(Algebra::Godel).parse(&text).unwrap();
    assert_eq!(sums.recognizer("sum").unwrap().degree("nnn").unwrap(), 0.5);
    assert_eq!(sums.recognizer("sun").unwrap_err().kind(), ErrorKind::Name);
    assert_eq!(sums.byte_recognizer("sum").unwrap_err().kind(), ErrorKind::Unsupported);

    let raw = Loader::new().grammar("raw").parse(&text).unwrap();
    assert_eq!((raw.input(), raw.warnings().len()), (InputKind::Bytes, 1));
    assert_eq!(raw.byte_recognizer("any").unwrap().degree(b"\xff").unwrap(), 1.0);
    assert_eq!(raw.recognizer("any").unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn tokens_are_words_that_name_their_variants() {
    let grammar = Grammar::new("grammar g for [Token] { pub s = Token::A [^Token::A]; }").unwrap();
    let mut s = grammar.recognizer("s").unwrap();
    assert_eq!(s.parse(" A Other").unwrap().tree().root().span(), 1..8);
    assert_eq!(s.parse("A A").unwrap_err().offset(), 2);
}

#[test]
fn any_nonterminal_of_another_notation_is_a_rule() {
    let cfg = Loader::new().notation(Notation::Cfg).parse("%start B\nA -> 'a'\nB -> A A").unwrap();
    assert_eq!(Vec::from_iter(cfg.rules().map(|rule| rule.name().to_owned())), ["B", "A"]);
    assert_eq!(cfg.start().path(), Path::Earley);
    assert_eq!(cfg.recognizer("A").unwrap().degree("a").unwrap(), 1.0);

    let dcg = Loader::new().notation(Notation::Dcg);
    let plain = dcg.parse("s --> s, [a]. s --> [].").unwrap().start();
    assert_eq!(plain.engine(Engine::Lr).recognizer().unwrap().degree("a a").unwrap(), 1.0);
    let twins = dcg.parse("s --> [X], [X]. s(a) --> [b].").unwrap();
    assert_eq!(twins.recognizer("s").unwrap().degree("p p").unwrap(), 1.0);
    assert_eq!(twins.recognizer("s").unwrap().degree("p q").unwrap(), 0.0);
    assert_eq!(twins.recognizer("s//1").unwrap().degree("b").unwrap(), 1.0);
    let unifying = dcg.parse("s --> [X], [X].").unwrap().start().engine(Engine::Cyk);
    assert_eq!(unifying.recognizer().unwrap_err().kind(), ErrorKind::Unsupported);
}
