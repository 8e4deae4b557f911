//! No grammar makes the front end panic, hang or overflow a small stack.

use fuzzy_compiler::{Options, load};
use fuzzy_reference::language::{Features, random};

/// The errors for a grammar with these rules, each with the text that it points at.
fn errors(rules: &str) -> Vec<(String, String)> {
    let text = format!("grammar g {{ {rules} }}");
    let run = move || {
        let errors = load(&text, &Options::default()).1.into_iter().filter(|d| d.is_error());
        errors.map(|error| (error.message, text[error.place.range()].into())).collect()
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap()
}

fn assert_refused(rules: &str, message: &str, at: &str) {
    let errors = errors(rules);
    assert!(errors.len() == 1 && errors[0].0.contains(message) && errors[0].1 == at, "{errors:?}");
}

#[test]
fn nesting_is_limited() {
    for (open, close, at) in
        [("(", " 'b')", "("), ("(", ")", "("), ("f<", ">", "<"), ("('a' and ", ")", "(")]
    {
        let nested = |n| {
            format!(
                "pub s -> u8 = a:{}'a'{} => {{ 0 }}; f<x> = x;",
                open.repeat(n),
                close.repeat(n)
            )
        };
        assert_refused(&nested(10_000), "nested more than", at);
        assert_eq!(errors(&nested(if at == "<" { 32 } else { 48 })), []);
    }
    let local = |n| format!("pub s = {}'a'{};", "s | 'a' where { s = ".repeat(n), "; }".repeat(n));
    assert_eq!(errors(&local(48)), []);
    assert_refused(&local(10_000), "nested more than", "{");
}

#[test]
fn long_chains_of_rules_need_no_stack() {
    let chain: String = (0..10_000).map(|n| format!("r{n} = r{};", n + 1)).collect();
    assert_eq!(errors(&format!("pub s = !r0 any | r0 and r0; {chain} r10000 = 'a';")), []);
    assert_refused(&format!("pub s = r0; {chain} r10000 = r10000;"), "never finish", "r10000");
}

#[test]
fn explosions_are_errors_on_the_rule_at_fault() {
    assert_refused("pub s = 'a'{1000000000};", "above the limit", "1000000000");
    assert_refused(&format!("pub s = t; t = \"{}\"{{10000}};", "a".repeat(200)), "size limit", "t");
    assert_refused("pub s = f<'a'>; f<x> = x | f<x x>;", "without end", "f<x x>");
    assert_refused("pub s = any* except any* 'a' any{30};", "too large", "any* 'a' any{30}");
    assert_refused("pub s = any* and ('a'{1000}){1000};", "too large", "('a'{1000}){1000}");
    assert_refused("pub s = 'a' s? and ('a' @ 0.5)*;", "every level", "('a' @ 0.5)*");
    let doubling: String =
        (0..30).map(|n| format!("f{n}<x> = f{0}<x 'a'> f{0}<x 'b'>;", n + 1)).collect();
    let found = errors(&format!("pub s = f0<'a'>; {doubling} f30<x> = x;"));
    assert!(found.len() == 1 && found[0].0.contains("size limit"), "{found:?}");
    assert_eq!(errors("pub s = any* and any* 'a' any{30};"), []);
}

#[test]
fn a_right_side_is_left_ambiguous_if_the_product_would_be_too_large() {
    assert_eq!(errors("pub s = t and any* 'a' any{6}; t = t t | any;"), []);
}

#[test]
fn every_truncation_is_an_error_and_every_gap_is_survived() {
    let mut texts: Vec<_> = (0..8).map(|seed| random(seed, Features::ALL).to_string()).collect();
    texts.push(include_str!("../../tests/grammars/json_edits.fuzzy").into());
    texts.push(
        r##"#[grammar(crate = ::a::b)] pub(crate) grammar t: Product for [Token<'input>] { use a::b;
        /** c */ pub r#s -> Vec<fn() -> u8> = a:[T::A | T::B]{1,2} @ 5e-1 r#"m"# => { f(b'\'') }; }"##
            .into(),
    );
    for text in texts {
        let text = text.trim_end();
        for (cut, letter) in text.char_indices() {
            let diagnostics = load(&text[..cut], &Options::default()).1;
            assert!(diagnostics.iter().any(|d| d.is_error()), "{}", &text[..cut]);
            let gapped = [&text[..cut], &text[cut + letter.len_utf8()..]].concat();
            for diagnostic in load(&gapped, &Options::default()).1 {
                assert!(diagnostic.render("g.fuzzy", &gapped).contains("help: "));
            }
        }
    }
}
