//! Repairs broken JSON. All that it knows about JSON is in `repair.fuzzy`.
//!
//! ```text
//! echo "{name: 'Ada', tags: [1 2" | cargo run --example json_repair
//! ```

use std::ffi::OsString;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use fuzzy_grammar::{ErrorKind, Mistake, Recognizer, include_fuzzy_grammar};

#[cfg(test)]
mod tests;

include_fuzzy_grammar!("examples/json_repair/repair.fuzzy");

const USAGE: &str = "\
usage: json_repair [FILE]

Reads broken JSON from FILE, or from standard input if FILE is absent or `-`. Writes valid JSON to
standard output and the mistakes to standard error. The exit status is 0 if JSON was written, 1 if
the input holds none, and 2 for any other failure.";

/// Why no JSON was written.
#[derive(Debug)]
struct Failure {
    status: u8,
    message: String,
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self { status: 2, message }
    }
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let mut log = BufWriter::new(io::stderr().lock());
    match run(&arguments, io::stdin().lock(), io::stdout().lock(), &mut log) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure { status, message }) => {
            let _ = writeln!(log, "{message}");
            ExitCode::from(status)
        }
    }
}

/// A grammar this forgiving is too ambiguous for an exact search of long input.
fn repairer() -> Recognizer<json_repair::DocumentRule> {
    json_repair::document().beam(256)
}

fn run(
    arguments: &[OsString],
    input: impl Read,
    output: impl Write,
    mut log: impl Write,
) -> Result<(), Failure> {
    let path = match arguments {
        [] => None,
        [dash] if dash == "-" => None,
        [help] if help == "-h" || help == "--help" => return print(output, &format!("{USAGE}\n")),
        [path] if !path.as_encoded_bytes().starts_with(b"-") => Some(Path::new(path)),
        _ => return Err(USAGE.to_owned().into()),
    };
    let name = path.map_or("<stdin>".into(), Path::to_string_lossy);
    let text = read(path, input).and_then(decode).map_err(|error| format!("{name}: {error}"))?;
    let parse = repairer().parse(&text).map_err(|error| match error.kind() {
        ErrorKind::NoMatch => Failure { status: 1, message: format!("{name}: no JSON found") },
        _ => format!("{name}: {error}").into(),
    })?;
    // The JSON is still wanted if nobody reads the mistakes.
    let _ = report(&name, &text, parse.mistakes(), &mut log);
    print(output, &parse.repaired())
}

fn read(path: Option<&Path>, mut input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match path {
        Some(path) => fs::read(path),
        None => input.read_to_end(&mut bytes).map(|_| bytes),
    }
}

/// UTF-8, or UTF-16 with a byte-order mark. Input that was cut off may end in part of a character,
/// which is dropped, as the mark is.
fn decode(mut bytes: Vec<u8>) -> io::Result<String> {
    let unit = match bytes[..] {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => {
            if let Err(error) = str::from_utf8(&bytes) {
                let offset = error.valid_up_to();
                if error.error_len().is_some() {
                    let advice = "save the input as UTF-8, or as UTF-16 with a byte-order mark";
                    return Err(io::Error::other(format!("byte {offset} is not UTF-8; {advice}")));
                }
                bytes.truncate(offset);
            }
            let text = String::from_utf8(bytes).map_err(io::Error::other)?;
            return Ok(text.strip_prefix('\u{feff}').map(String::from).unwrap_or(text));
        }
    };
    let mut units: Vec<u16> = bytes[2..].as_chunks().0.iter().copied().map(unit).collect();
    units.pop_if(|last| (0xd800..0xdc00).contains(last));
    String::from_utf16(&units).map_err(io::Error::other)
}

/// Writes a line for each mistake. Lines and columns count from 1, columns in characters.
fn report(name: &str, text: &str, mistakes: &[Mistake], mut log: impl Write) -> io::Result<()> {
    let (mut offset, mut line, mut column) = (0, 1, 1);
    for mistake in mistakes {
        let start = mistake.span().start;
        for character in text[offset..start].chars() {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        offset = start;
        writeln!(log, "{name}:{line}:{column}: {}", mistake.message())?;
    }
    log.flush()
}

/// A reader that has gone away, as `head` does, is no failure.
fn print(mut output: impl Write, text: &str) -> Result<(), Failure> {
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(()),
    }
}
