//! Checks a Lua file, and prints its mistakes and the repaired file.
//!
//! `cargo run --example lua [FILE]`

#[path = "../diagnostics/mod.rs"]
mod diagnostics;

fuzzy_grammar::include_fuzzy_grammar!("examples/lua/lua.fuzzy");

const SAMPLE: &str = "\
fucntion greet(names)
  for _, name in ipairs(names do
    print('Hello', name)
  end
end
if arg then greet(arg)
";

fn main() -> std::process::ExitCode {
    diagnostics::run(lua::chunk().beam(256), SAMPLE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_has_three_mistakes() {
        let parse = lua::chunk().beam(256).parse(SAMPLE).unwrap();
        let messages = Vec::from_iter(parse.mistakes().iter().map(|mistake| mistake.message()));
        assert_eq!(messages, ["did you mean `function`?", "missing `)`", "missing `end`"]);
        let repaired = SAMPLE
            .replace("fucn", "func")
            .replace("names do", "names) do")
            .replace("(arg)", "(arg)end");
        assert_eq!(parse.repaired(), repaired);
        let shown = "\
error: did you mean `function`?
 --> a.lua:1:1
  |
1 | fucntion greet(names)
  | ^^^^^^^^ help: write `function`";
        assert_eq!(diagnostics::render("a.lua", SAMPLE, &parse.mistakes()[0]), shown);
    }

    #[test]
    fn an_error_names_what_is_expected() {
        let error = lua::chunk().at_least(1.0).parse("x = -- none\n  )").unwrap_err();
        assert_eq!(
            (error.line(), error.column(), error.expected()),
            (2, 3, &["an expression".into()][..])
        );
    }
}
