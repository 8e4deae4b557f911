enum Token {
    Number,
}

// This is built in target/tests/trybuild/fuzzy-grammar, and the file is copied to target/tmp.
fuzzy_grammar::include_fuzzy_grammar!("../../../tmp/mistyped.fuzzy");

fn main() {}
