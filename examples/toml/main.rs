//! Checks a TOML file, and prints its mistakes and the repaired file.
//!
//! `cargo run --example toml [FILE]`

#[path = "../diagnostics/mod.rs"]
mod diagnostics;

fuzzy_grammar::include_fuzzy_grammar!("examples/toml/toml.fuzzy");

const SAMPLE: &str = r#"[package
name = "demo
publish = flase

[dependencies]
serde { version = "1", features = ["derive" "rc"] } # for the settings
"#;

fn main() -> std::process::ExitCode {
    diagnostics::run(toml::document().beam(256), SAMPLE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_is_repaired() {
        let wanted = r#"[package]
name = "demo"
publish = false

[dependencies]
serde= { version = "1", features = ["derive", "rc"] } # for the settings
"#;
        assert_eq!(toml::document().parse(SAMPLE).unwrap().repaired(), wanted);
    }

    #[test]
    fn a_comment_goes_with_the_line_break_that_ends_it() {
        let parse = toml::document().parse("a = # one\n1\nb = 2 # two\n").unwrap();
        assert_eq!(parse.repaired(), "a =1\nb = 2 # two\n");
    }

    #[test]
    #[ignore = "needs FUZZY_DATA"]
    fn every_valid_file_of_the_test_suite_is_correct() {
        let folder = fuzzy_reference::json::data("toml-test").unwrap();
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let paths =
            Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|end| end == "toml")));
        for path in &paths {
            let text = std::fs::read_to_string(path).unwrap();
            assert_eq!(toml::document().degree(&text).unwrap(), 1.0, "{}", path.display());
        }
        assert!(paths.len() > 200, "{}", paths.len());
    }
}
