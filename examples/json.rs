//! Scores JSON files, lists their mistakes, and repairs them.
//!
//! ```text
//! cargo run --example json
//! cargo run --example json -- --fix damaged.json > repaired.json
//! ```

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::process::ExitCode;

fuzzy_grammar::include_fuzzy_grammar!("tests/grammars/json_forgiving.fuzzy");

const USAGE: &str = "\
usage: json [--fix] [FILE]...

Prints the mistakes, degree and verdict of each file (- is standard input), or of a small sample.
With --fix, prints the repaired text in UTF-8, and the rest on standard error.
Exits with 0 if every file is nearly JSON, 1 if one is not, and 2 if one cannot be read.";

const SAMPLE: &str = r#"{
  name: 'harbour lamp',
  "lit": True,
  "watts": [40, 60 100,]
}
"#;

/// The exit status. The worst of all the files counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Member = 0,
    Rejected = 1,
    Trouble = 2,
}

/// Writes what is wrong with `text` to `report`, and the repaired text to `fixed`.
fn check(
    name: &str,
    text: &str,
    report: &mut dyn Write,
    fixed: Option<&mut dyn Write>,
) -> io::Result<Status> {
    let parse = match json_forgiving::document().parse(text) {
        Ok(parse) => parse,
        Err(error) if error.is_limit() => {
            return writeln!(report, "{name}: {error}").map(|()| Status::Trouble);
        }
        Err(error) => {
            return writeln!(report, "{name}: degree 0, rejected: {error}")
                .map(|()| Status::Rejected);
        }
    };
    // Mistakes come in order, so one pass over the text places them all.
    let (mut offset, mut line, mut column) = (0, 1, 1);
    for mistake in parse.mistakes() {
        for symbol in text[offset..mistake.span().start].chars() {
            (line, column) = if symbol == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        offset = mistake.span().start;
        writeln!(report, "{name}:{line}:{column}: {}", mistake.message())?;
    }
    let degree = parse.degree();
    writeln!(report, "{name}: degree {degree}, {}", degree.verdict(0.2, 0.1))?;
    if let Some(fixed) = fixed {
        let repaired = parse.repaired();
        write!(fixed, "{repaired}{}", if repaired.ends_with('\n') { "" } else { "\n" })?;
    }
    Ok(Status::Member)
}

/// Decodes UTF-8, UTF-16 or UTF-32. JSON starts with an ASCII character, so where there is no
/// byte-order mark, the zero bytes give the encoding away.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (units, rest) = bytes.as_chunks();
        let text = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
        text.collect::<Option<String>>().filter(|_| rest.is_empty()).ok_or("damaged UTF-16")
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let (units, rest) = bytes.as_chunks();
        let text = units.iter().copied().map(unit).map(char::from_u32);
        text.collect::<Option<String>>().filter(|_| rest.is_empty()).ok_or("damaged UTF-32")
    };
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(u32::from_le_bytes)?,
        [0, 0, _, _, ..] => utf32(u32::from_be_bytes)?,
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let line = good.split(|&byte| byte == b'\n').count();
            format!("line {line} is not UTF-8 (byte {:#04x}); save the file as UTF-8", bad[0])
        })?,
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    Ok(text)
}

fn read(path: &OsString) -> Result<String, String> {
    let mut input = Vec::new();
    let bytes = match path == "-" {
        true => io::stdin().read_to_end(&mut input).map(|_| input),
        false => std::fs::read(path),
    };
    decode(bytes.map_err(|error| error.to_string())?)
}

fn run(mut paths: Vec<OsString>, out: &mut dyn Write, err: &mut dyn Write) -> io::Result<Status> {
    let fix = paths.extract_if(.., |path| path == "--fix").count() > 0;
    let is_option = |path: &&OsString| path.len() > 1 && path.as_encoded_bytes()[0] == b'-';
    if let Some(option) = paths.iter().find(is_option) {
        if option == "--help" || option == "-h" {
            return writeln!(out, "{USAGE}").map(|()| Status::Member);
        }
        writeln!(err, "unknown option {}\n{USAGE}", option.display())?;
        return Ok(Status::Trouble);
    }
    let sample = paths.is_empty().then(|| ("sample".into(), Ok(SAMPLE.to_owned())));
    let files = paths.iter().map(|path| (path.to_string_lossy(), read(path)));
    let mut worst = Status::Member;
    for (name, text) in files.chain(sample) {
        worst = worst.max(match text {
            Ok(text) if fix => check(&name, &text, err, Some(out))?,
            Ok(text) => check(&name, &text, out, None)?,
            Err(why) => writeln!(err, "cannot read {name}: {why}").map(|()| Status::Trouble)?,
        });
        err.flush()?;
        out.flush()?;
    }
    Ok(worst)
}

/// Drops what nobody reads any more, as after `| head`, so that the exit status stays true.
struct Pipe<W>(W);

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.write_all(bytes).and_then(|()| self.0.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error),
            _ => Ok(bytes.len()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn main() -> ExitCode {
    let mut out = BufWriter::new(Pipe(io::stdout()));
    let mut err = BufWriter::new(Pipe(io::stderr()));
    let status = run(std::env::args_os().skip(1).collect(), &mut out, &mut err);
    ExitCode::from(status.unwrap_or_else(|error| {
        let _ = writeln!(err, "cannot write: {error}");
        Status::Trouble
    }) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn call(arguments: &[&str]) -> (Status, String, String) {
        let (mut out, mut err) = (Vec::new(), Vec::new());
        let status = run(arguments.iter().map(OsString::from).collect(), &mut out, &mut err);
        (status.unwrap(), String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap())
    }

    #[test]
    fn mistakes_have_the_same_places_under_lf_and_crlf() {
        for text in [SAMPLE.to_owned(), SAMPLE.replace('\n', "\r\n")] {
            let mut report = Vec::new();
            check("a", &text, &mut report, None).unwrap();
            let expected = "a:2:3: unquoted key\na:2:9: single quotes\na:3:10: Python literal\n\
                a:4:20: missing comma\na:4:23: trailing comma\na: degree 0.36288, mistake\n";
            assert_eq!(String::from_utf8(report).unwrap(), expected);
        }
    }

    #[test]
    fn fix_prints_nothing_but_json() {
        let (status, out, err) = call(&["--fix"]);
        let meant =
            serde_json::json!({"name": "harbour lamp", "lit": true, "watts": [40, 60, 100]});
        assert_eq!(serde_json::from_str::<serde_json::Value>(&out).unwrap(), meant);
        assert_eq!((status, err), (Status::Member, call(&[]).1));
    }

    #[test]
    fn the_worst_file_gives_the_status() {
        assert_eq!(call(&["Cargo.toml"]).0, Status::Rejected);
        assert_eq!(call(&["--fixx"]).0, Status::Trouble);
        let (status, out, err) = call(&["absent.json", "Cargo.toml"]);
        assert_eq!(status, Status::Trouble);
        assert!(err.starts_with("cannot read absent.json: "), "{err}");
        assert!(out.starts_with("Cargo.toml: degree 0, rejected: line 1, column 2"), "{out}");
    }

    #[test]
    fn unicode_is_decoded_with_or_without_a_mark() {
        let json = "[\"é𝄞\"]";
        for text in [json.to_owned(), format!("\u{feff}{json}")] {
            let encodings: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            assert_eq!(encodings.map(|bytes| decode(bytes).unwrap()), [json; 5]);
        }
    }

    #[test]
    fn other_encodings_are_not_guessed() {
        let message = "line 2 is not UTF-8 (byte 0xe9); save the file as UTF-8";
        assert_eq!(decode(b"[\n\"caf\xe9\"]".to_vec()).unwrap_err(), message);
        assert_eq!(decode(b"\xff\xfe[\0]".to_vec()).unwrap_err(), "damaged UTF-16");
    }

    #[test]
    fn a_closed_pipe_leaves_the_status_alone() {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let status = run(vec!["Cargo.toml".into()], &mut Pipe(writer), &mut io::sink());
        assert_eq!(status.unwrap(), Status::Rejected);
    }
}
