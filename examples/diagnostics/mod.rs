//! What the examples for Lua, SQL and TOML share: it prints mistakes as `rustc` would, and the repair.

use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use fuzzy_grammar::{Mistake, Recognizer, Rule};

/// Checks the file that the command line names, or else `sample`.
///
/// The mistakes go to standard error, and the repaired file to standard output.
pub fn run(mut recognizer: Recognizer<impl Rule<Input = str>>, sample: &str) -> ExitCode {
    let path = std::env::args().nth(1);
    let source = path.as_ref().map_or(Ok(sample.into()), std::fs::read_to_string);
    let path = path.as_deref().unwrap_or("sample");
    let checked = source.map_err(|error| error.to_string()).and_then(|source| {
        let parse = recognizer.parse(&source).map_err(|error| error.to_string())?;
        for mistake in parse.mistakes() {
            eprintln!("{}\n", render(path, &source, mistake));
        }
        print!("{}", parse.repaired());
        Ok(())
    });
    checked
        .inspect_err(|error| eprintln!("error: {path}: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// One mistake, with its line of `source`.
pub fn render(path: &str, source: &str, mistake: &Mistake) -> String {
    let help = match mistake.replacement().map(|text| text.trim_matches(' ').replace('\n', "\\n")) {
        Some(text) if text.is_empty() => "help: remove this".into(),
        Some(text) if mistake.span().is_empty() => format!("help: add `{text}` here"),
        Some(text) => format!("help: write `{text}`"),
        None => String::new(),
    };
    let place = AnnotationKind::Primary.span(mistake.span()).label(help);
    let snippet = Snippet::source(source).path(path).annotation(place);
    Renderer::plain().render(&[Level::ERROR.primary_title(mistake.message()).element(snippet)])
}
