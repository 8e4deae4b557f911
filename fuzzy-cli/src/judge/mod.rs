//! The commands that judge inputs: `score`, `explain`, `fix`, `tree` and `count`.

mod explain;
mod fix;
mod reads;
mod search;
mod tree;

use std::iter;
use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use annotate_snippets::Level;
use fuzzy_grammar::dynamic::{
    self, Answer, BytesRule, Engine, InputKind, Notation, Rule, TextRule,
};
use fuzzy_grammar::{Algebra, Degree, Error, ErrorKind, Forest, Parse};
use fuzzy_ir::{Class, Quoted};

use self::reads::{Reads, as_text};
use self::search::Searcher;
use crate::args::{Format, Judging, Search, Trees, Verdicts};
use crate::batch::{self, Output, Worker};
use crate::input::{Input, Origin};
use crate::json::Object;
use crate::lines::LineEnds;
use crate::outcome::{Fault, Status};
use crate::report::{self, Quoter};
use crate::terminal::{self, Terminal, escaped, visible};
use crate::terms::Terms;

/// What to do with each input.
#[derive(Clone, Copy, Debug)]
pub enum Task {
    Score(Verdicts),
    Explain(Verdicts),
    /// With the number of repairs to list, if any.
    Fix(Option<NonZeroUsize>),
    Tree(Trees),
    Count,
}

pub fn run(task: Task, judging: Judging, terminal: Terminal) -> Result<Status, Fault> {
    let Judging { subject, inputs, search } = judging;
    let rule = subject.start()?;
    terminal::warn(&report::warnings(rule.grammar().warnings(), terminal.stderr));
    let input = rule.grammar().input();
    let mut engine = search.engine;
    match task {
        Task::Fix(_) if input == InputKind::Tokens => {
            return Err(Fault::Call(
                "tokens have no repaired text, since a payload cannot be invented",
            ));
        }
        Task::Tree(trees) if trees.format != Format::Text && (subject.json || trees.trace) => {
            return Err(Fault::Call("--json and --trace print text, and cannot be drawn"));
        }
        // A rule that has no trace is refused once, and not for each input.
        Task::Tree(Trees { trace: true, .. }) => {
            rule.clone().engine(engine).trace("", fuzzy_grammar::Limits::new())?;
        }
        // A forest needs no plan.
        Task::Count | Task::Tree(Trees { forest: true, .. } | Trees { best: Some(_), .. })
            if engine == Engine::Auto =>
        {
            engine = Engine::Earley;
        }
        _ => {}
    }
    let (rule, json, raw) = (rule.engine(engine), subject.json, input == InputKind::Bytes);
    let named = inputs.files.len() + inputs.texts.len() > 1 && !inputs.files.is_empty();
    let (terms, last_symbols) = (Terms::of(rule.grammar()), OnceLock::new());
    let setting =
        Arc::new(Setting { task, rule, terms, last_symbols, search, json, raw, named, terminal });
    let worker =
        move || if raw { worker::<BytesRule>(&setting) } else { worker::<TextRule>(&setting) };
    let first = worker()?;
    batch::run(inputs, raw, iter::once(first).chain(iter::from_fn(move || worker().ok())))
}

/// What all inputs of a run share.
struct Setting {
    task: Task,
    rule: Rule,
    terms: Terms,
    /// The symbols in which a correct input can end.
    last_symbols: OnceLock<Class>,
    search: Search,
    json: bool,
    /// Whether the grammar reads bytes.
    raw: bool,
    /// Whether a line of results must say which file it is about.
    named: bool,
    terminal: Terminal,
}

fn worker<R: Reads>(setting: &Arc<Setting>) -> Result<Worker, dynamic::Error> {
    let mut searcher = Searcher::<R>::new(&setting.rule, &setting.search)?;
    let setting = setting.clone();
    Ok(Box::new(move |input, output| {
        let bytes = input.bytes.as_deref().unwrap_or_default();
        let (setting, searcher) = (&*setting, &mut searcher);
        Judge { setting, searcher, input, bytes, line_end: &[], may_be_too_low: false, output }
            .judge();
    }))
}

/// One input on its way to the output.
struct Judge<'a, R> {
    setting: &'a Setting,
    searcher: &'a mut Searcher<R>,
    input: &'a Input,
    /// What is judged.
    bytes: &'a [u8],
    /// The last line end, if the input is judged without it.
    line_end: &'a [u8],
    /// Whether the search gave up on the input's other reading, which might have done better.
    may_be_too_low: bool,
    output: &'a mut Output,
}

/// Why nothing is known about an input.
enum Trouble {
    Unread(String),
    Limit(Error),
    Other(dynamic::Error),
}

/// A result, the error of a non-member, or trouble.
fn sorted<T>(result: Result<T, Error>) -> Result<Result<T, Error>, Trouble> {
    match result {
        Err(error) if error.is_limit() => Err(Trouble::Limit(error)),
        result => Ok(result),
    }
}

impl<'a, R: Reads> Judge<'a, R> {
    fn judge(&mut self) {
        let member = match (&self.input.bytes, self.setting.task) {
            (Err(message), _) => Err(Trouble::Unread(message.clone())),
            (_, Task::Score(verdicts)) => self.score(verdicts),
            (_, Task::Explain(verdicts)) => self.explain(verdicts),
            (_, Task::Fix(best)) => self.fix(best),
            (_, Task::Tree(trees)) => self.tree(trees),
            (_, Task::Count) => self.count(),
        };
        let status = match member {
            Ok(true) => Status::Success,
            Ok(false) => {
                self.mention_line_end();
                Status::NonMember
            }
            Err(trouble) => {
                self.give_up(trouble);
                Status::Trouble
            }
        };
        self.output.status = self.output.status.max(status);
    }

    fn score(&mut self, verdicts: Verdicts) -> Result<bool, Trouble> {
        let degree = self.search(R::degree)?.unwrap_or(Degree::ZERO);
        let (verdict, answers) = (self.setting.terms.verdict(degree, verdicts), self.answers()?);
        if self.setting.json {
            self.print_json(scored(degree).with("verdict", verdict), answers);
        } else {
            let answers = answers.iter().flatten().filter(|answer| !answer.bindings().is_empty());
            let answers: Vec<_> = answers.map(|answer| visible(answer.to_string())).collect();
            let tab = if answers.is_empty() { "" } else { "\t" };
            self.print_row(&format!("{degree}\t{verdict}{tab}{}", answers.join(" ; ")));
        }
        Ok(degree.is_member())
    }

    fn count(&mut self) -> Result<bool, Trouble> {
        let forest = self.search(R::forest)?.ok();
        let count = forest.as_ref().map_or(0.into(), Forest::count);
        let inside = forest.as_ref().map(Forest::inside);
        let member = forest.is_some() && self.is_member()?;
        if self.setting.json {
            let object = Object::new().with("count", count.to_string());
            let object = match inside {
                Some(inside) if inside.is_infinite() => object.with("inside_ln", "infinite"),
                _ => object.with("inside_ln", inside.map(|inside| inside.ln())),
            };
            self.print_json(object, None);
        } else {
            self.print_row(&format!(
                "{count}\t{}",
                inside.map_or("0".into(), |sum| sum.to_string())
            ));
        }
        Ok(member)
    }

    /// Whether an input that has a derivation also has a degree that counts.
    fn is_member(&mut self) -> Result<bool, Trouble> {
        let Setting { rule, search, .. } = self.setting;
        if search.at_least == 0.0 && rule.grammar().algebra() != Algebra::Lukasiewicz {
            return Ok(true);
        }
        let degree = R::degree(self.searcher.recognizer(), self.bytes);
        degree.map(Degree::is_member).map_err(Trouble::Limit)
    }

    /// The answers, for a definite clause grammar.
    fn answers(&self) -> Result<Option<Vec<Answer>>, Trouble> {
        let Setting { rule, search, .. } = self.setting;
        let answers = || rule.answers(as_text(self.bytes), search.limits());
        let is_dcg = rule.grammar().notation() == Notation::Dcg;
        is_dcg.then(answers).transpose().map_err(Trouble::Other)
    }

    /// The degree of a parse, and for a non-member the error.
    fn outcome(&self, parse: &Result<Parse<'a, R>, Error>) -> Object {
        match parse {
            Ok(parse) => {
                scored(parse.degree()).with("optimal", parse.is_optimal() && !self.may_be_too_low)
            }
            Err(error) => scored(Degree::ZERO).with_written("error", &self.error_json(error)),
        }
    }

    fn error_json(&self, error: &Error) -> String {
        let (line, column) = self.quoter().line_and_column(error.offset());
        let object = Object::new()
            .with("message", self.reason(error))
            .with("offset", error.offset())
            .with("line", line)
            .with("column", column);
        object.with("expected", error.expected()).to_string()
    }

    /// What an error says, without its position and with this command's options.
    fn reason(&self, error: &Error) -> String {
        let text = error.to_string();
        let text = text.split_once(": ").map_or(&text[..], |(_, reason)| reason);
        let text = text.replace("`at_least`", "--at-least");
        let option = match error.kind() {
            ErrorKind::Steps => "raise --max-steps",
            ErrorKind::Memory => "raise --max-memory",
            ErrorKind::NoMatch => {
                return format!("{text}{}", self.later_unknown_word(error, &text));
            }
            _ => return text,
        };
        text.replace("raise the limits", option).replace("a beam", "--beam")
    }

    /// Names a word that the grammar lacks, if the search failed before it got there and
    /// `reason` does not quote it already.
    fn later_unknown_word(&self, error: &Error, reason: &str) -> String {
        let grammar = self.setting.rule.grammar();
        if grammar.input() != InputKind::Words {
            return String::new();
        }
        let mut later = as_text(&self.bytes[error.offset()..]).split_whitespace().skip(1);
        let unknown = later.find(|word| !grammar.has_word(word));
        let found = reason.rsplit_once("found ").map_or("", |(_, found)| found);
        let unknown = unknown.filter(|&word| !found.split(['"', ' ']).any(|quoted| quoted == word));
        let mention = |word| format!("; later comes the unknown word {}", Quoted(word));
        unknown.map(mention).unwrap_or_default()
    }

    fn quoter(&self) -> Quoter<'a> {
        Quoter::new(self.input, self.bytes, self.setting.raw)
    }

    /// Reports trouble, and keeps the place of the input in output that has a line for each.
    fn give_up(&mut self, trouble: Trouble) {
        let message = match &trouble {
            Trouble::Unread(message) => message.clone(),
            Trouble::Limit(e) => {
                format!("{}: {}", self.quoter().position(e.offset()), self.reason(e))
            }
            Trouble::Other(error) => format!("{}: {error}", self.quoter().position(0)),
        };
        self.output.stderr += &report::line(Level::ERROR, &message, self.setting.terminal.stderr);
        match self.setting.task {
            _ if self.setting.json => {
                let error = Object::new().with("message", message).to_string();
                self.print_json(Object::new().with_written("error", &error), None);
            }
            _ if self.input.origin != Origin::Line => {}
            Task::Fix(None) => self.print_text(self.bytes),
            Task::Score(_) | Task::Count | Task::Fix(_) => self.print_row("?\terror"),
            Task::Explain(_) | Task::Tree(_) => {}
        }
    }

    fn print_json(&mut self, mut object: Object, answers: Option<Vec<Answer>>) {
        if let Some(answers) = answers {
            let bindings = |answer: &Answer| {
                let add =
                    |object: Object, (name, value): &(String, String)| object.with(name, &**value);
                answer.bindings().iter().fold(Object::new(), add)
            };
            object = object.with_all("answers", answers.iter().map(bindings));
        }
        if self.setting.named {
            object = object.with("file", &*self.input.name);
        }
        self.output.print(&object.line());
    }

    fn print_answers(&mut self, answers: Option<Vec<Answer>>) {
        for answer in answers.iter().flatten().filter(|answer| !answer.bindings().is_empty()) {
            self.output.print(&(visible(answer.to_string()) + "\n"));
        }
    }

    fn print_row(&mut self, row: &str) {
        let Input { name, line, origin, .. } = self.input;
        self.output.print(row);
        match origin {
            _ if !self.setting.named => self.output.print("\n"),
            Origin::Line => self.output.print(&format!("\t{name}:{line}\n")),
            _ => self.output.print(&format!("\t{name}\n")),
        }
    }

    /// Prints the user's text: a file exactly, and anything else as a line.
    fn print_text(&mut self, text: &[u8]) {
        let watched = self.setting.terminal.is_watched;
        if watched {
            let cr = if self.input.origin.line_ends(text) == LineEnds::Any { "\n" } else { "\\r" };
            let shown = escaped(text, "\t\n\r").replace("\r\n", "\n").replace('\r', cr);
            self.output.print(&shown);
        } else {
            self.output.stdout.extend(text);
        }
        if self.input.origin != Origin::File
            || watched && (text.is_empty() || !self.output.stdout.ends_with(b"\n"))
        {
            self.output.print("\n");
        }
    }
}

fn scored(degree: Degree) -> Object {
    Object::new().with("degree", degree.get()).with("ln", degree.ln())
}
