//! Grammars that are read at run time, in each notation, and what can go wrong with them.

use std::io;

use fuzzy_grammar::dynamic::{ErrorKind, Grammar, InputKind, Loader, Notation};
use fuzzy_grammar::{Algebra, Limits};

use crate::{close, path};

const TWO: &str = "grammar one { pub s = 'a'; } grammar two: Product { pub s = ('b' @ 0.5)*; }";

#[test]
fn a_grammar_describes_itself() {
    let file = path("shapes.fuzzy");
    let grammar = Grammar::load(&file).unwrap();
    assert_eq!((grammar.name(), grammar.algebra()), ("shapes", Algebra::Product));
    assert_eq!((grammar.input(), grammar.notation()), (InputKind::Str, Notation::Fuzzy));
    assert_eq!(grammar.file(), file.display().to_string());
    assert_eq!(grammar.source(), std::fs::read_to_string(&file).unwrap());
    let rules = grammar.rules().map(|rule| rule.name().to_owned());
    assert_eq!(Vec::from_iter(rules), ["sum", "regular", "left", "palindrome", "cycle"]);
    assert_eq!(grammar.start().name(), "sum");
    assert_eq!(grammar.rule("left").unwrap().grammar().name(), "shapes");
}

#[test]
fn a_loaded_grammar_gives_mistakes_repairs_trees_and_forests() {
    let grammar = Grammar::load(path("brackets.fuzzy")).unwrap();
    let mut recognizer = std::thread::spawn(move || grammar.recognizer("text")).join().unwrap();
    let recognizer = recognizer.as_mut().unwrap();
    let (loaded, generated) =
        (recognizer.parse("[())[").unwrap(), crate::brackets::text().parse("[())[").unwrap());
    assert_eq!((loaded.degree(), loaded.repaired()), (generated.degree(), generated.repaired()));
    assert_eq!(loaded.mistakes(), generated.mistakes());
    assert_eq!(loaded.tree().to_string(), generated.tree().to_string());
    assert_eq!(recognizer.forest("[()]").unwrap().count(), 1);
}

#[test]
fn a_text_parses_as_a_grammar() {
    let grammar: Grammar = "grammar g for words { pub s = \"on\" any; }".parse().unwrap();
    assert_eq!((grammar.file(), grammar.algebra()), ("<grammar>", Algebra::Godel));
    assert_eq!(grammar.input(), InputKind::Words);
    assert!(grammar.has_word("on") && !grammar.has_word("off"));
}

#[test]
fn a_file_may_be_utf16_or_latin1_with_crlf() {
    for name in ["utf16.fuzzy", "latin1.fuzzy"] {
        let grammar = Grammar::load(path(name)).unwrap();
        assert_eq!(grammar.source(), "grammar encoded {\n    pub s = \"é\";\n}\n");
        assert_eq!(grammar.recognizer("s").unwrap().degree("é").unwrap(), 1.0);
    }
}

#[test]
fn a_loader_picks_the_grammar_the_algebra_and_the_notation() {
    let all = Loader::default().parse_all(TWO).unwrap();
    assert_eq!(Vec::from_iter(all.iter().map(Grammar::name)), ["one", "two"]);
    let degree = |loader: Loader| loader.parse(TWO).unwrap().recognizer("s").unwrap().degree("bb");
    assert_eq!(degree(Loader::new().grammar("two")).unwrap(), 0.25);
    assert_eq!(degree(Loader::new().grammar("two").algebra(Algebra::Godel)).unwrap(), 0.5);

    assert_eq!(Notation::default(), Notation::Fuzzy);
    let grammar = Loader::new().notation(Notation::Cfg).parse("S -> 'a' S | 'b'").unwrap();
    assert_eq!(grammar.recognizer("S").unwrap().degree("a a b").unwrap(), 1.0);
}

#[test]
fn each_cause_of_an_error_has_its_kind() {
    let kind = |result: Result<Grammar, fuzzy_grammar::dynamic::Error>| result.unwrap_err().kind();
    assert_eq!(kind(Grammar::load(path("absent.fuzzy"))), ErrorKind::Io(io::ErrorKind::NotFound));
    assert_eq!(kind(Grammar::new("grammar g { pub s = ; }")), ErrorKind::Invalid);
    assert_eq!(kind(Grammar::new("grammar g: Boolean { pub s = 'a' @ 0.5; }")), ErrorKind::Invalid);
    assert_eq!(kind(Grammar::new(TWO)), ErrorKind::Name);
    assert_eq!(kind(Loader::new().grammar("three").parse(TWO)), ErrorKind::Name);

    let text = Grammar::load(path("brackets.fuzzy")).unwrap();
    let bytes = Grammar::new("grammar g for [u8] { pub s = b'a'; }").unwrap();
    assert_eq!(text.rule("square").unwrap_err().kind(), ErrorKind::Name);
    assert_eq!(text.byte_recognizer("text").unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(bytes.recognizer("s").unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(bytes.byte_recognizer("s").unwrap().degree(b"a").unwrap(), 1.0);
}

#[test]
fn a_diagnostic_has_its_place() {
    let error = Grammar::load(path("faulty.fuzzy")).unwrap_err();
    let [found] = error.diagnostics() else { panic!("{error}") };
    assert!(found.is_error() && found.file().ends_with("faulty.fuzzy"));
    assert_eq!((&found.source()[found.span()], found.line(), found.column()), ("nowhere", 2, 13));
    assert!(!found.message().is_empty() && !found.hint().is_empty());
    assert!(found.labels().all(|(span, _)| found.source().get(span).is_some()));
    for shown in [found.to_string(), error.to_string(), format!("{error:?}")] {
        assert!(shown.contains("faulty.fuzzy:2:13"), "{shown}");
    }
}

#[test]
fn an_unused_rule_is_a_warning() {
    let grammar = Grammar::load(path("warned.fuzzy")).unwrap();
    let [found] = grammar.warnings() else { panic!("{:?}", grammar.warnings()) };
    assert_eq!((found.is_error(), found.line()), (false, 3));
}

#[test]
fn nltk_grammars_read_words() {
    let plain = Grammar::load(path("english.cfg")).unwrap();
    assert_eq!((plain.name(), plain.notation()), ("english", Notation::Cfg));
    assert_eq!((plain.input(), plain.start().name()), (InputKind::Words, "S"));
    assert_eq!(plain.recognizer("S").unwrap().forest("I saw her duck").unwrap().count(), 2);
    assert_eq!(plain.recognizer("NP").unwrap().degree("her duck").unwrap(), 1.0);

    let weighted = Grammar::load(path("english.pcfg")).unwrap();
    assert_eq!((weighted.notation(), weighted.algebra()), (Notation::Pcfg, Algebra::Product));
    let mut recognizer = weighted.recognizer("S").unwrap();
    assert_eq!(recognizer.degree("I saw her duck").unwrap(), 0.0672);
    assert!(close(recognizer.forest("I saw her duck").unwrap().inside().get(), 0.07296));
}

#[test]
fn a_definite_clause_grammar_has_answers() {
    let grammar = Grammar::load(path("agreement.dcg")).unwrap();
    assert_eq!(grammar.notation(), Notation::Dcg);
    for (goal, variable) in [("s", "A"), ("s//1", "A"), ("s(Number)", "Number")] {
        let rule = grammar.rule(goal).unwrap();
        let answers = rule.answers("the men do sing", Limits::new()).unwrap();
        let [answer] = &answers[..] else { panic!("{answers:?}") };
        assert_eq!(answer.bindings(), [(variable.into(), "many".into())]);
        assert_eq!(answer.to_string(), format!("{variable} = many"));
        assert_eq!(*answer.count(), 1);
        assert!(rule.answers("the men sings", Limits::new()).unwrap().is_empty());
        assert_eq!(rule.recognizer().unwrap().degree("the men sings").unwrap(), 0.0);
    }
    let error = grammar.start().answers("the men sing", Limits::new().steps(1)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
