//! Checks an SQL `SELECT`, and prints its mistakes and the repaired statement.
//!
//! `cargo run --example sql [FILE]`

#[path = "../diagnostics/mod.rs"]
mod diagnostics;

fuzzy_grammar::include_fuzzy_grammar!("examples/sql/select.fuzzy");

const SAMPLE: &str = "\
SELCT city, count(*) AS people,
FROM person
WHERE age IN (18 19, 20)
GROUP city;
";

fn main() -> std::process::ExitCode {
    diagnostics::run(sql::statement().beam(256), SAMPLE)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repaired(text: &str) -> String {
        sql::statement().parse(text).unwrap().repaired().into_owned()
    }

    #[test]
    fn the_sample_is_repaired() {
        let wanted = "SELECT city, count(*) AS people\nFROM person\nWHERE age IN (18, 19, 20)\nGROUP BY city;\n";
        assert_eq!(repaired(SAMPLE), wanted);
    }

    #[test]
    fn a_repair_follows_the_case_of_the_writer() {
        assert_eq!(repaired("select * form t order a"), "select * from t order by a");
        assert_eq!(repaired("SELECT * FORM t ORDER a"), "SELECT * FROM t ORDER BY a");
    }

    #[test]
    fn a_keyword_within_a_name_is_none() {
        let text = "select selection, \"from\" from fromage -- where\n where a<>'it''s'";
        assert_eq!(sql::statement().degree(text).unwrap(), 1.0);
    }
}
