//! Forgiving JSON against strict parsers.

use std::hint::black_box;

use fuzzy_reference::json;
use pest::Parser;
use serde::de::IgnoredAny;

use crate::heap;
use crate::report::{Report, race};

fuzzy_grammar::include_fuzzy_grammar!("../tests/grammars/json_forgiving.fuzzy");
fuzzy_grammar::include_fuzzy_grammar!("../tests/grammars/json_ambiguous.fuzzy");

peg::parser! {
    grammar strict() for [u8] {
        pub rule document() = _ value() _
        rule value() = object() / array() / string() / number() / "true" / "false" / "null"
        rule object() = "{" _ (string() _ ":" _ value() _) ** ("," _) "}"
        rule array() = "[" _ (value() _) ** ("," _) "]"
        rule string() = "\"" ([^ b'"' | b'\\' | 0..=0x1f] / escape())* "\""
        rule escape() = "\\" ([b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't'] / "u" [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']*<4>)
        rule number() = "-"? ("0" / [b'1'..=b'9'] digit()*) ("." digit()+)? ([b'e' | b'E'] [b'+' | b'-']? digit()+)?
        rule digit() = [b'0'..=b'9']
        rule _ = [b' ' | b'\t' | b'\n' | b'\r']*
    }
}

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
document = _{ SOI ~ value ~ EOI }
value = _{ object | array | string | number | "true" | "false" | "null" }
object = _{ "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
member = _{ string ~ ":" ~ value }
array = _{ "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
string = @{ "\"" ~ (!("\"" | "\\" | '\u{00}'..'\u{1f}') ~ ANY | "\\" ~ ("\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4}))* ~ "\"" }
number = @{ "-"? ~ ("0" | ASCII_NONZERO_DIGIT ~ ASCII_DIGIT*) ~ ("." ~ ASCII_DIGIT+)? ~ (^"e" ~ ("+" | "-")? ~ ASCII_DIGIT+)? }
WHITESPACE = _{ " " | "\t" | "\n" | "\r" }
"#]
struct Pest;

/// A valid document, and the same with 100 slips.
pub struct Sample {
    pub name: &'static str,
    pub original: String,
    pub damaged: Option<String>,
}

pub fn samples() -> Vec<Sample> {
    if json::data("").is_none() {
        let original = json::document(1, 1 << 20);
        return vec![Sample {
            name: "made-up JSON",
            damaged: Some(json::with_slips(&original, 100, 1)),
            original,
        }];
    }
    let read = |name: &str, kind: &str| json::read(&format!("json-benchmark/{name}{kind}.json"));
    let sample = |(name, damaged): (_, bool)| Sample {
        name,
        original: read(name, ""),
        damaged: damaged.then(|| read(name, ".damaged")),
    };
    [("twitter", true), ("citm_catalog", true), ("canada", false)].map(sample).into()
}

pub fn serde(text: &str) -> IgnoredAny {
    serde_json::from_str(black_box(text)).unwrap()
}

pub fn run(report: &mut Report) {
    let (mut forgiving, mut ambiguous) = (json_forgiving::document(), json_ambiguous::document());
    for Sample { name, original, damaged } in &samples() {
        assert_eq!(forgiving.degree(original).unwrap(), 1.0);
        assert_eq!(
            heap::peak(|| json_forgiving::document().degree(original)),
            0,
            "the direct path allocates"
        );
        let mut ours = || forgiving.degree(black_box(original));
        let work = format!("`degree`, forgiving JSON, {name}");
        report.row(&work, "`serde_json`", Some(1.2), race(&mut ours, || serde(original)));
        report.row(
            &work,
            "`peg`",
            None,
            race(&mut ours, || strict::document(black_box(original.as_bytes())).unwrap()),
        );
        report.row(
            &work,
            "`pest`",
            None,
            race(&mut ours, || Pest::parse(Rule::document, black_box(original)).unwrap()),
        );

        let Some(damaged) = damaged else { continue };
        assert_eq!(
            heap::peak(|| json_forgiving::document().degree(damaged)),
            0,
            "the direct path allocates"
        );
        assert_eq!(forgiving.parse(damaged).unwrap().mistakes().len(), 100);
        assert_eq!(ambiguous.degree(damaged), forgiving.degree(damaged));
        let peer = "`serde_json` on the original";
        let times = race(|| forgiving.degree(black_box(damaged)), || serde(original));
        report.row(&format!("{work} damaged"), peer, Some(1.0), times);
        let times = race(|| ambiguous.degree(black_box(damaged)), || serde(original));
        report.row(&format!("`degree`, ambiguous JSON, {name} damaged"), peer, Some(0.1), times);
        let theirs = || jsonrepair_rs::jsonrepair(black_box(damaged)).unwrap();
        let times = race(|| forgiving.parse(black_box(damaged)).unwrap().repaired(), theirs);
        report.row(
            &format!("`repaired`, forgiving JSON, {name} damaged"),
            "`jsonrepair-rs`",
            Some(5.0),
            times,
        );
        let times = race(|| ambiguous.parse(black_box(damaged)).unwrap().repaired(), theirs);
        report.row(
            &format!("`repaired`, ambiguous JSON, {name} damaged"),
            "`jsonrepair-rs`",
            None,
            times,
        );
    }
}
