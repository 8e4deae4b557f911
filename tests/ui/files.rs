fuzzy_grammar::include_fuzzy_grammar!(grammar.fuzzy);

// This is built in target/tests/trybuild/fuzzy-grammar, and the file is copied to target/tmp.
fuzzy_grammar::include_fuzzy_grammar!("../../../tmp/faulty.fuzzy");

fn main() {
    let _ = faulty::s().degree("a");
}
