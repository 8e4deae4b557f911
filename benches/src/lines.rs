//! Regular line formats against `regex`, a line at a time and a file at a time.

use std::hint::black_box;

use fastrand::Rng;
use fuzzy_grammar::{Degree, fuzzy_grammar};
use regex::Regex;

use crate::report::{Report, race};

fuzzy_grammar! {
    grammar formats {
        pub log = number '.' number '.' number '.' number " - " [^' ' | '\n']+ " [" date "] \""
            ("GET" | "POST" | "PUT") ' ' [^' ' | '\n']+ " HTTP/1." ['0' | '1'] "\" " digit{3} ' ' number ' ' quoted;
        pub logs = (log '\n')*;
        date = digit{2} '/' ['A'..='Z'] ['a'..='z']{2} '/' digit{4} (':' digit{2}){3} ' ' ['+' | '-'] digit{4};
        quoted = '"' [^'"' | '\n']* '"';
        number = digit+;
        digit = ['0'..='9'];

        pub record = field (',' field)*;
        pub records = (record '\n')*;
        field = [^',' | '"' | '\n']* | '"' ([^'"'] | "\"\"")* '"';
    }
}

const LOG: &str = r#"[0-9]+\.[0-9]+\.[0-9]+\.[0-9]+ - [^ \n]+ \[[0-9]{2}/[A-Z][a-z]{2}/[0-9]{4}(?::[0-9]{2}){3} [+-][0-9]{4}\] "(?:GET|POST|PUT) [^ \n]+ HTTP/1\.[01]" [0-9]{3} [0-9]+ "[^"\n]*""#;
const RECORD: &str = r#"(?:[^,"\n]*|"(?:[^"]|"")*")(?:,(?:[^,"\n]*|"(?:[^"]|"")*"))*"#;

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(2..11)).map(|_| rng.lowercase()).collect()
}

fn words(rng: &mut Rng, most: usize, separator: &str) -> String {
    (0..rng.usize(1..=most)).map(|_| word(rng)).collect::<Vec<_>>().join(separator)
}

fn log(rng: &mut Rng) -> String {
    let (host, user, day, second) = (rng.u8(..), word(rng), rng.u8(1..29), rng.u8(..60));
    let (method, path) = (["GET", "GET", "POST", "PUT"][rng.usize(..4)], words(rng, 5, "/"));
    let (size, agent) = (rng.u32(..100_000), words(rng, 10, " "));
    format!(
        "192.0.2.{host} - {user} [{day:02}/Mar/2026:10:15:{second:02} +0100] \"{method} /{path} HTTP/1.1\" 200 {size} \"{agent}\""
    )
}

fn record(rng: &mut Rng) -> String {
    let (id, name, price, day) =
        (rng.u32(..1_000_000), words(rng, 2, " "), rng.u32(..10_000), rng.u8(1..29));
    let note = if rng.bool() { format!("\"{}\"", words(rng, 6, ", ")) } else { words(rng, 3, " ") };
    format!("{id},{name},{}.{:02},2026-03-{day:02},{note},{}", price / 100, price % 100, word(rng))
}

fn compare(
    report: &mut Report,
    work: &str,
    pattern: &str,
    inputs: &[String],
    mut ours: impl FnMut(&str) -> bool,
) {
    let regex = Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap();
    let mut ours = || assert!(inputs.iter().all(|input| ours(black_box(input))));
    let times =
        race(&mut ours, || assert!(inputs.iter().all(|input| regex.is_match(black_box(input)))));
    report.row(&format!("`degree`, {work}"), "`regex`", Some(2.0), times);
}

pub fn run(report: &mut Report) {
    let mut rng = Rng::with_seed(0);
    let [logs, records] =
        [log, record].map(|line| (0..10_000).map(|_| line(&mut rng)).collect::<Vec<_>>());
    let file = |lines: &[String]| [lines.join("\n") + "\n"];
    let correct = Ok(Degree::ONE);
    compare(report, "10,000 log lines", LOG, &logs, |line| formats::log().degree(line) == correct);
    compare(report, "the same as one file", &format!("(?:{LOG}\n)*"), &file(&logs), |text| {
        formats::logs().degree(text) == correct
    });
    compare(report, "10,000 CSV records", RECORD, &records, |line| {
        formats::record().degree(line) == correct
    });
    compare(report, "the same as one file", &format!("(?:{RECORD}\n)*"), &file(&records), |text| {
        formats::records().degree(text) == correct
    });
}
