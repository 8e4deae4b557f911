//! What the compiler prints for faulty grammars.

use std::path::Path;

#[test]
fn errors_read_well() {
    for name in ["faulty.fuzzy", "mistyped.fuzzy"] {
        let original = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ui").join(name);
        std::fs::copy(original, Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
