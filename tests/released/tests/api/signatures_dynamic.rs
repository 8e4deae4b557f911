//! The signature of each function, field and variant in `dynamic`. It only has to compile.
//!
//! A function that takes or returns an `impl Trait` is called with no more than that trait.
#![allow(dead_code, clippy::type_complexity)]

use std::io;
use std::ops::Range;

use fuzzy_grammar::dynamic::{Answer, BytesRule, Conflict, Construction, Diagnostic, Edge, Engine};
use fuzzy_grammar::dynamic::{Error, ErrorKind, Form, FuzzyAutomaton, Grammar, Grid, InputKind};
use fuzzy_grammar::dynamic::{Loader, Notation, Path, Rule, State, Table, TextRule, Way};
use fuzzy_grammar::{Algebra, Count, Degree, Limits, Recognizer};

const _: fn(&str) -> Result<Grammar, Error> = Grammar::new;
const _: fn(&Grammar, &str) -> Result<Recognizer<TextRule>, Error> = Grammar::recognizer;
const _: fn(&Grammar, &str) -> Result<Recognizer<BytesRule>, Error> = Grammar::byte_recognizer;
const _: fn(&Grammar, &str) -> Result<Rule, Error> = Grammar::rule;
const _: fn(&Grammar) -> Rule = Grammar::start;
const _: [fn(&Grammar) -> &str; 3] = [Grammar::name, Grammar::file, Grammar::source];
const _: fn(&Grammar) -> Algebra = Grammar::algebra;
const _: fn(&Grammar) -> InputKind = Grammar::input;
const _: fn(&Grammar, &str) -> bool = Grammar::has_word;
const _: fn(&Grammar) -> Notation = Grammar::notation;
const _: fn(&Grammar) -> &[Diagnostic] = Grammar::warnings;
const _: fn(&Grammar) -> Result<String, Error> = Grammar::rust;

fn grammar(grammar: &Grammar, path: impl AsRef<std::path::Path>) {
    let _: Result<Grammar, Error> = Grammar::load(path);
    let _: &dyn ExactSizeIterator<Item = Rule> = &Grammar::rules(grammar);
}

const _: fn() -> Loader = Loader::new;
const _: fn(Loader, Notation) -> Loader = Loader::notation;
const _: fn(Loader, Algebra) -> Loader = Loader::algebra;
const _: fn(&Loader, &str) -> Result<Grammar, Error> = Loader::parse;
const _: fn(&Loader, &str) -> Result<Vec<Grammar>, Error> = Loader::parse_all;

fn loader<P: AsRef<std::path::Path>>(loader: Loader, name: impl Into<String>, [one, all]: [P; 2]) {
    let _: Result<Grammar, Error> = Loader::load(&loader, one);
    let _: Result<Vec<Grammar>, Error> = Loader::load_all(&loader, all);
    let _: Loader = Loader::grammar(loader, name);
}

const _: fn(&Rule) -> &str = Rule::name;
const _: fn(&Rule) -> &Grammar = Rule::grammar;
const _: fn(Rule, Engine) -> Rule = Rule::engine;
const _: fn(&Rule) -> Result<Recognizer<TextRule>, Error> = Rule::recognizer;
const _: fn(&Rule) -> Result<Recognizer<BytesRule>, Error> = Rule::byte_recognizer;
const _: fn(&Rule) -> Path = Rule::path;
const _: fn(&Rule, usize) -> Vec<Conflict> = Rule::conflicts;
const _: fn(&Rule, Form) -> Result<String, Error> = Rule::form;
const _: fn(&Rule, Construction) -> Result<FuzzyAutomaton, Error> = Rule::automaton;
const _: fn(&Rule, Table) -> Result<Vec<Grid>, Error> = Rule::table;
const _: fn(&Rule, &str, Limits) -> Result<Vec<Answer>, Error> = Rule::answers;

fn trace(rule: &Rule, input: impl AsRef<[u8]>) -> Result<Grid, Error> {
    Rule::trace(rule, input, Limits::new())
}

const _: fn(&Error) -> ErrorKind = Error::kind;
const _: fn(&Error) -> &[Diagnostic] = Error::diagnostics;
const _: fn(io::ErrorKind) -> ErrorKind = ErrorKind::Io;
const _: [ErrorKind; 2] = [ErrorKind::Invalid, ErrorKind::Name];
const _: [ErrorKind; 2] = [ErrorKind::Unsupported, ErrorKind::Limit];

const _: fn(&Diagnostic) -> bool = Diagnostic::is_error;
const _: [fn(&Diagnostic) -> &str; 2] = [Diagnostic::message, Diagnostic::hint];
const _: [fn(&Diagnostic) -> &str; 2] = [Diagnostic::file, Diagnostic::source];
const _: fn(&Diagnostic) -> Range<usize> = Diagnostic::span;
const _: [fn(&Diagnostic) -> usize; 2] = [Diagnostic::line, Diagnostic::column];

fn labels(diagnostic: &Diagnostic) -> impl Iterator<Item = (Range<usize>, &str)> {
    Diagnostic::labels(diagnostic)
}

const _: fn(&Answer) -> &[(String, String)] = Answer::bindings;
const _: fn(&Answer) -> &Count = Answer::count;

const _: &[Engine] = Engine::ALL;
const _: fn(Engine) -> &'static str = Engine::name;
const _: [Engine; 4] = [Engine::Auto, Engine::Descent, Engine::ChomskyDescent, Engine::Cyk];
const _: [Engine; 4] = [Engine::Earley, Engine::Automaton, Engine::Ll1, Engine::Lr];

const _: [Construction; 3] = [Construction::Position, Construction::Follow, Construction::Reduced];
const _: [Form; 3] = [Form::Flat, Form::Chomsky, Form::Greibach];
const _: [InputKind; 4] = [InputKind::Str, InputKind::Bytes, InputKind::Words, InputKind::Tokens];
const _: [Notation; 4] = [Notation::Fuzzy, Notation::Cfg, Notation::Pcfg, Notation::Dcg];
const _: [Path; 4] = [Path::Direct, Path::CorrectFirst, Path::General, Path::Earley];
const _: [Table; 3] = [Table::FirstFollow, Table::Ll1, Table::Lr];

const _: fn(Conflict) -> [String; 3] = |Conflict { after, next, hint, .. }| [after, next, hint];
const _: fn(Conflict) -> (Vec<Way>, Vec<(Range<usize>, Range<usize>)>) =
    |Conflict { ways, meetings, .. }| (ways, meetings);
const _: fn(Way) -> (String, String, Vec<Range<usize>>) =
    |Way { rule, description, spans, .. }| (rule, description, spans);
const _: fn(Grid) -> (Vec<String>, Vec<Vec<String>>) = |Grid { header, rows, .. }| (header, rows);
const _: fn(FuzzyAutomaton) -> Vec<State> = |FuzzyAutomaton { states, .. }| states;
const _: fn(State) -> (Degree, Vec<Edge>) = |State { end, edges, .. }| (end, edges);
const _: fn(Edge) -> (String, Degree, usize) =
    |Edge { symbols, weight, to, .. }| (symbols, weight, to);
