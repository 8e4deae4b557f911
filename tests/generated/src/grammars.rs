//! The random grammars that are compiled. The build script and the tests share this file.

use std::fmt::Write;

use fuzzy_reference::Rng;
use fuzzy_reference::language::{self, Features};

/// Grammars in the whole language. Few have edits, which make everything a member.
pub fn random() -> impl Iterator<Item = language::Grammar> {
    (0..96).map(|seed| language::random(seed, Features { edits: seed % 7 == 0, ..Features::ALL }))
}

/// Grammars in which the next symbol decides every choice, and whose jumps are a tangle.
pub fn deterministic() -> impl Iterator<Item = String> {
    (0..32).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let (count, algebra) = (
            [2, 4, 9, 60][seed as usize % 4],
            ["Product", "Godel", "Lukasiewicz"][seed as usize % 3],
        );
        let mut text = format!("#[allow(unused)] pub grammar g: {algebra} {{ pub s = r0;\n");
        for rule in 0..count {
            let _ = write!(
                text,
                "r{rule} = {}",
                ["'.'", "'.' @ 0.99", "'.' | eof @ 0.97"][rng.usize(..3)]
            );
            let classes = [
                ["'a'", "'b'", "'é'"],
                ["['a' | 'é']", "\"bb\"", "'日'"],
                ["'a'", "'b'", "[^'a' | 'b' | '.']"],
            ];
            for class in classes[rng.usize(..3)] {
                let call = if rng.u8(..8) == 0 {
                    format!("r{}", rng.usize(..count))
                } else {
                    String::new()
                };
                let next = if rng.u8(..4) == 0 { rule } else { rng.usize(..count) };
                let _ = write!(
                    text,
                    " | {class} {call} r{next}{}",
                    if rng.u8(..6) == 0 { " @ 0.995" } else { "" }
                );
            }
            text.push_str(";\n");
        }
        text + "}"
    })
}

/// Unambiguous grammars whose value spells out their derivation, with every kind of label.
pub fn typed() -> impl Iterator<Item = String> {
    const SHAPES: [&str; 7] = [
        r#"t:"ab" n:N => { format!("ab({t},{n})") } | 'a' 'c' n:M => { format!("ac({n})") }"#,
        r#"'b' xs:leaf* ')' n:N => { format!("{xs:?}{n}") }"#,
        r#"'(' i:N ')' x:leaf? ';' => { format!("({i}){x:?}") }"#,
        r#"'c' n:M => { format!("c{n}") }"#,
        r#"t:'é'+ ';' N"#,
        r#"g:("d" => { 1 } | "dd" => { 2 }) ';' n:N => { format!("{g}{n}") }"#,
        r#"'e' l:list ';' => { l }"#,
    ];
    (0..16).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let mut text = String::from("#[allow(unused)] pub grammar g: Product { pub s -> String = r0;\n");
        for rule in 0..3 {
            let _ = write!(text, r#"r{rule} -> String = '.' => {{ "{rule}".into() }} | '!' @ 0.5 => {{ "!".into() }}"#);
            for shape in SHAPES.iter().filter(|_| rng.bool()).collect::<Vec<_>>() {
                let [n, m] = [(); 2].map(|()| format!("r{}", rng.usize(..3)));
                let _ = write!(text, " | {}", shape.replace('N', &n).replace('M', &m));
            }
            text.push_str(";\n");
        }
        text + r#"list -> String = l:list ',' x:leaf => { format!("<{l} {x}>") } | leaf;
            leaf -> String = t:('x' 'y'*) => { format!("{t}@{:?}", t.span()) }; }"#
    })
}
