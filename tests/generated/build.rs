//! Writes a call of the macro for each grammar, and the lists of their recognizers.

use std::fmt::Write;

// `cargo package --workspace` refuses a build dependency on an unpublished crate, so the reference
// is compiled in, under its own name.
extern crate self as fuzzy_reference;
#[allow(dead_code, unused_imports)]
#[path = "../reference/src/lib.rs"]
mod reference;
use reference::*;

#[path = "src/grammars.rs"]
mod grammars;

/// The function that the tests call on a recognizer, and what it gives.
const OUTCOME: (&str, &str) = ("outcome", "Outcome");

/// A module for each grammar, given by name and text, and a list of them called `list`.
fn modules(
    list: &str,
    (run, result): (&str, &str),
    grammars: impl Iterator<Item = (String, String)>,
) -> String {
    let (mut code, mut entries) = (String::new(), String::new());
    for (index, (name, text)) in grammars.enumerate() {
        let module = format!("{}_{index}", list.to_lowercase());
        let _ = writeln!(code, "mod {module} {{ fuzzy_grammar::fuzzy_grammar! {{\n{text}\n}} }}");
        let _ = writeln!(entries, "|text| {run}(&mut {module}::{name}::s(), text),");
    }
    format!("{code}const {list}: &[fn(&str) -> {result}] = &[\n{entries}];\n")
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=../conformance");
    let cases = fuzzy_reference::conformance::cases().into_iter();
    let code = modules("CORPUS", OUTCOME, cases.map(|case| (case.name, case.text)))
        + &modules(
            "RANDOM",
            OUTCOME,
            grammars::random().map(|grammar| ("g".into(), grammar.to_string())),
        )
        + &modules(
            "DETERMINISTIC",
            OUTCOME,
            grammars::deterministic().map(|text| ("g".into(), text)),
        )
        + &modules(
            "TOKENS",
            OUTCOME,
            grammars::with_tokens().map(|grammar| ("g".into(), grammar.to_string())),
        )
        + &modules("LANGUAGES", OUTCOME, grammars::languages().map(|text| ("g".into(), text)))
        + &modules("TYPED", ("values", "Values"), grammars::typed().map(|text| ("g".into(), text)));
    std::fs::write(std::env::var("OUT_DIR").unwrap_or_default() + "/grammars.rs", code)
}
