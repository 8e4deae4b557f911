//! A whole programming language, without a lexer: checks a source file and prints its outline.
//!
//! `cargo run --example language [FILE]`

use std::error::Error;

fuzzy_grammar::include_fuzzy_grammar!("examples/language/language.fuzzy");

const SAMPLE: &str = include_str!("sample.txt");

/// A line for each item, and then one for each mistake.
fn outline(source: &str) -> Result<Vec<String>, fuzzy_grammar::Error> {
    let parse = language::program().parse(source)?;
    let line = |offset: usize| source[..offset].matches('\n').count() + 1;
    let tree = parse.tree();
    let items = tree
        .root()
        .children()
        .filter(|node| node.rule() == "item")
        .flat_map(|item| item.children());
    let items = items.map(|item| format!("{}: {}", line(item.span().start), item.rule()));
    let mistakes =
        parse.mistakes().iter().map(|m| format!("{}: {}", line(m.span().start), m.message()));
    Ok(items.chain(mistakes).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let source = std::env::args_os().nth(1).map_or(Ok(SAMPLE.into()), std::fs::read_to_string)?;
    let lines =
        outline(source.trim_start_matches('\u{feff}')).map_err(|error| error.to_string())?;
    println!("{}", lines.join("\n"));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_is_correct() {
        let lines = [
            "2: import",
            "4: constant",
            "6: structure",
            "7: enumeration",
            "10: function",
            "15: function",
            "29: function",
        ];
        assert_eq!(outline(SAMPLE).unwrap(), lines);
    }

    #[test]
    fn slips_are_repaired() {
        let parse = language::program().parse("def f() { if a === 1 { return iffy }").unwrap();
        assert_eq!(parse.repaired(), "fn f() { if a == 1 { return iffy ;}}");
    }

    #[test]
    fn a_keyword_is_no_name() {
        assert_eq!(language::program().degree("fn f() { let while = 1; }").unwrap(), 0.0);
    }

    #[test]
    fn operators_bind_by_level_and_to_the_left() {
        let tree = language::program().parse("const c: int = 1-2-3*4<<5;").unwrap().tree();
        let operations = tree
            .nodes()
            .filter(|node| node.children().count() == 3 && node.text().starts_with(['1', '3']));
        assert_eq!(
            operations.map(|node| node.text()).collect::<Vec<_>>(),
            ["1-2-3*4<<5", "1-2-3*4", "1-2", "3*4"]
        );
    }
}
