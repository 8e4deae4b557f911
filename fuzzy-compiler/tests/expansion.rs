//! The code that the macros make.

use fuzzy_reference::language::{Features, random};

fn expand(text: &str) -> Option<String> {
    Some(fuzzy_compiler::expand(text.parse().ok()?).to_string())
}

#[test]
fn an_expansion_is_the_same_every_time() {
    for seed in 0..8 {
        let text = random(seed, Features::ALL).to_string();
        assert_eq!(expand(&text).unwrap(), expand(&text).unwrap());
    }
}

#[test]
fn half_typed_tokens_are_an_error() {
    // An editor closes the brace of the grammar while its rules are being typed.
    let rules = "pub s -> Vec<u8> = a:f<'a' | T::B, [^'b'..='c']>{1,2} @ 0.5 \"m\" fix a => { a } where { t = !s; }";
    for cut in 0..=rules.len() {
        let expansion = expand(&format!("grammar g: Product for str {{ {} }}", &rules[..cut]));
        assert!(expansion.is_none_or(|code| code.contains("compile_error")), "{}", &rules[..cut]);
    }
}

/// Set `UPDATE_SNAPSHOTS` to write the snapshot anew.
#[cfg(feature = "pretty")]
#[test]
fn a_small_grammar_expands_to_its_snapshot() {
    let text = "/// Bits.
        pub grammar bits: Product {
            /// A row of them.
            pub row -> Vec<bool> = all:bit* => { all };
            bit -> bool = text:('0' | '1' | 'l' @ 0.5 fix \"1\") => { text == \"1\" };
        }";
    let code = fuzzy_compiler::rust(text, "bits", &fuzzy_compiler::Options::default()).unwrap();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bits.expanded");
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(path, &code).unwrap();
    }
    assert_eq!(code, std::fs::read_to_string(path).unwrap());
}
