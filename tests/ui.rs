//! What the compiler prints for faulty grammars.

#[test]
fn errors_read_well() {
    let copy = concat!(env!("CARGO_TARGET_TMPDIR"), "/faulty.fuzzy");
    std::fs::write(copy, include_str!("ui/faulty.fuzzy")).unwrap();
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
