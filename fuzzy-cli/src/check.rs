//! `fuzzy check`: a grammar's faults, and the guide to its speed.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Level, Snippet};
use fuzzy_grammar::dynamic::{self, Code, Conflict, Diagnostic, Engine, Grammar, InputKind};
use fuzzy_grammar::dynamic::{Notation, Path, Rule, Way};

use crate::args::Check;
use crate::json::Object;
use crate::outcome::{Fault, Status, print};
use crate::report;
use crate::terminal::{
    self, Paint, Terminal, caption, counted, escaped, for_report, shortened, visible,
};

pub fn run(check: &Check, terminal: Terminal) -> Result<Status, Fault> {
    let json = check.subject.json;
    let grammars = match check.subject.grammars() {
        Err(error) if json && !error.diagnostics().is_empty() => {
            print(diagnostics_json(error.diagnostics()).as_bytes())?;
            return Ok(Status::Trouble);
        }
        loaded => loaded?,
    };
    let warnings = grammars[0].warnings();
    if json {
        print(diagnostics_json(warnings).as_bytes())?;
    } else {
        terminal::warn(&report::diagnostics(warnings, terminal.stderr));
    }
    for rule in rules(&grammars, check.subject.rule.as_deref())? {
        let mut conflicts = rule.conflicts(check.conflicts.saturating_add(1));
        let has_more = conflicts.len() > check.conflicts;
        conflicts.truncate(check.conflicts);
        let text = match json {
            true => rule_json(&rule, &conflicts).with("more_conflicts", has_more).line(),
            false => rule_text(&rule, &conflicts, has_more, terminal.stdout),
        };
        print(text.as_bytes())?;
        applies(&rule, check.search.engine)?;
    }
    Ok(Status::Success)
}

/// The rule with this name in each grammar that has one, or else all where input starts.
fn rules(grammars: &[Grammar], name: Option<&str>) -> Result<Vec<Rule>, dynamic::Error> {
    let Some(name) = name else {
        let starts = |grammar: &Grammar| match grammar.notation() {
            Notation::Fuzzy => grammar.rules().collect(),
            _ => vec![grammar.start()],
        };
        return Ok(grammars.iter().flat_map(starts).collect());
    };
    let found: Vec<_> = grammars.iter().filter_map(|grammar| grammar.rule(name).ok()).collect();
    if found.is_empty() { grammars[0].rule(name).map(|rule| vec![rule]) } else { Ok(found) }
}

fn applies(rule: &Rule, engine: Engine) -> Result<(), dynamic::Error> {
    let rule = rule.clone().engine(engine);
    match rule.grammar().input() {
        _ if engine == Engine::Auto => Ok(()),
        InputKind::Bytes => rule.byte_recognizer().map(drop),
        _ => rule.recognizer().map(drop),
    }
}

fn rule_text(rule: &Rule, conflicts: &[Conflict], has_more: bool, paint: Paint) -> String {
    let grammar = rule.grammar();
    let path = match rule.path() {
        Path::Direct => "takes the direct path: look-ahead decides every choice",
        Path::Guessing => "takes the direct path, guesses at conflicts, and searches if that fails",
        Path::CorrectFirst => "takes the direct path for correct input, and searches the rest",
        Path::General => "takes the general path: several candidates advance together",
        Path::Search => "searches all input: it is too large for the Greibach form",
        _ => "takes Earley's algorithm, like every grammar in this notation",
    };
    let name = paint.bold(&visible(format!("{}::{}", grammar.name(), rule.name())));
    let count = counted(conflicts.len(), "conflict");
    let mut text = match (conflicts.len(), has_more) {
        (0, false) => format!("{name} {path}\n"),
        (_, false) => format!("{name} {path} ({count})\n"),
        (_, true) => format!("{name} {path} (more than {count}; --conflicts N shows more)\n"),
    };
    text.extend(rule.code().iter().map(|code| format!("  {}\n", visible(code.to_string()))));
    if has_more || !conflicts.is_empty() {
        text.push('\n');
    }
    let mut shown = Vec::new();
    for conflict in conflicts {
        let fresh = conflict.meetings.iter().filter(|pair| !shown.contains(pair));
        let meetings: Vec<_> = fresh.take(3).collect();
        text += &conflict_text(grammar, conflict, &meetings, paint);
        shown.extend(meetings);
    }
    text
}

type Span = Range<usize>;

fn conflict_text(
    grammar: &Grammar,
    conflict: &Conflict,
    meetings: &[&(Span, Span)],
    paint: Paint,
) -> String {
    let Conflict { after, next, ways, hint, .. } = conflict;
    let point = match after.trim_start_matches('b') {
        "\"\"" => "at the start".into(),
        _ => format!("after {}", shortened(after, 200)),
    };
    let title = caption(&format!("{point}, {next} leaves several ways open"));
    let source = || Snippet::source(for_report(grammar.source())).path(caption(grammar.file()));
    let (underlines, notes) = underlines(ways);
    let group = Level::WARNING.with_name("conflict").primary_title(title);
    let mut groups = vec![
        group
            .element(source().annotations(underlines))
            .elements(notes.iter().map(|note| Level::NOTE.message(caption(note))))
            .element(Level::HELP.message(for_report(&escaped(hint.as_bytes(), "\n")))),
    ];
    for (first, second) in meetings {
        let mark = |span: &Span, label| AnnotationKind::Primary.span(span.clone()).label(label);
        let marks = match first == second {
            true => vec![mark(first, "this can follow itself")],
            false => vec![mark(first, "after this"), mark(second, "can come this")],
        };
        let title = Level::NOTE.secondary_title("two runs can meet here");
        groups.push(title.element(source().annotations(marks)));
    }
    paint.render(&groups)
}

/// Underlines for the first few ways, and notes for the rest.
fn underlines(ways: &[Way]) -> (Vec<Annotation<'static>>, Vec<String>) {
    /// More than this hide each other.
    const MOST: usize = 4;
    let (mut underlines, mut taken, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    for Way { description, spans, .. } in ways {
        let fresh: Vec<_> = spans.iter().filter(|span| !taken.contains(span)).take(3).collect();
        if fresh.is_empty() || taken.len() >= MOST {
            notes.push(format!("or {description}"));
            continue;
        }
        for (index, span) in fresh.into_iter().enumerate() {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let label = if index == 0 { caption(description) } else { "or here".into() };
            underlines.push(kind.span(span.clone()).label(label));
            taken.push(span);
        }
    }
    if notes.len() > MOST {
        let rest = notes.drain(MOST - 1..).len();
        notes.push(format!("or one of {rest} other ways"));
    }
    if let [only] = ways {
        notes.push(format!("`{}` gets here in several ways, which go on differently", only.rule));
    }
    (underlines, notes)
}

fn rule_json(rule: &Rule, conflicts: &[Conflict]) -> Object {
    let way = |way: &Way| {
        let spans = way.spans.iter().map(|span| Object::new().with_span(span.clone()));
        let object = Object::new().with("rule", &*way.rule).with("description", &*way.description);
        object.with_all("spans", spans)
    };
    let conflict = |conflict: &Conflict| {
        let object = Object::new().with("after", &*conflict.after).with("next", &*conflict.next);
        object.with_all("ways", conflict.ways.iter().map(way)).with("hint", &*conflict.hint)
    };
    let code = |code: &Code| {
        let object = Object::new().with("work", code.work).with("generated", code.is_generated);
        object.with("reason", &*code.reason)
    };
    Object::new()
        .with("grammar", rule.grammar().name())
        .with("rule", rule.name())
        .with("path", rule.path().to_string())
        .with_all("code", rule.code().iter().map(code))
        .with_all("conflicts", conflicts.iter().map(conflict))
}

fn diagnostics_json(all: &[Diagnostic]) -> String {
    let line = |found: &Diagnostic| {
        Object::new()
            .with("severity", if found.is_error() { "error" } else { "warning" })
            .with("message", found.message())
            .with("hint", found.hint())
            .with("file", found.file())
            .with("line", found.line())
            .with("column", found.column())
            .line()
    };
    all.iter().map(line).collect()
}
