//! The random grammars that are compiled. The build script and the tests share this file.

use std::fmt::Write;

use fuzzy_reference::Rng;
use fuzzy_reference::language::{self, Features};

/// Grammars in the whole language. Few have edits, which make everything a member.
pub fn random() -> impl Iterator<Item = language::Grammar> {
    (0..96).map(|seed| language::random(seed, Features { edits: seed % 7 == 0, ..Features::ALL }))
}

/// Grammars with tokens, most of which skip text and have edits.
pub fn with_tokens() -> impl Iterator<Item = language::Grammar> {
    (0..24).map(language::random_with_tokens)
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
        // With the long literal, both alternatives of `list` share one copy of `item`.
        let long = if seed % 2 == 0 { "z".repeat(120) } else { "z".into() };
        let _ = writeln!(text, r#"item -> String = leaf | '(' r0 ')' | "{long}" => {{ "z".into() }};"#);
        text + r#"list -> String = l:list ',' x:item => { format!("<{l} {x}>") } | item;
            leaf -> String = t:('x' 'y'*) => { format!("{t}@{:?}", t.span()) }; }"#
    })
}

/// The binary operators of [`languages`], by level, each with a slip for it.
pub const OPERATORS: [(&str, &str); 6] =
    [("or", "||"), ("<", "=<"), ("<<", "<<<"), ("..", "++"), ("-", "–"), ("*", "×")];

/// Small programming languages without a lexer. Their rules are large enough to be called or
/// shared, some choices need long look-ahead, and others a guess.
pub fn languages() -> impl Iterator<Item = String> {
    (0..8).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let algebra = ["Product", "Godel", "Lukasiewicz"][seed as usize % 3];
        let mut text = format!("#[allow(unused)] pub grammar g: {algebra} {{ pub s = _ statement*;\n");
        for (level, (operator, slip)) in OPERATORS.into_iter().enumerate() {
            let word = if operator == "or" { 'k' } else { 't' };
            let (this, next) = (format!("e{level}"), format!("e{}", level + 1));
            let read = format!("{word}<\"{operator}\">");
            let _ = match rng.u8(..5) {
                0 => write!(text, "{this} = {next} {read} {this} | {next}"),
                1 if level > 3 => write!(text, "{this} = {next} ({read} {next})*"),
                _ => write!(text, "{this} = {this} {read} {next} | {next}"),
            };
            if rng.u8(..3) == 0 {
                let _ = write!(text, " | {this} t<\"{slip}\"> {next} @ 0.9");
            }
            text.push_str(";\n");
        }
        let mut maybe = |text| if rng.bool() { text } else { "" };
        let (unclosed, lambda) = (
            maybe(r#"| eof @ 0.8 fix "}""#),
            maybe(r#"| t<'('> (name (t<','> name)*)? t<')'> t<"=>"> block"#),
        );
        let (optional, rewritten) = (maybe("?"), maybe(r#"| '\t' fix " ""#));
        let _ = write!(
            text,
            r#"statement = k<"let"> name t<'='> e0 t<';'> | k<"if"> e0 t<':'> statement (k<"else"> statement)?
                | k<"do"> block | e0 t<';'>{optional};
            block = t<'{{'> statement* (t<'}}'> {unclosed});
            e6 = e6 t<'('> (e0 (t<','> e0)*)? t<')'> | e6 t<'.'> name | atom;
            atom = name | t<['0'..='9']+ !letter> | string | t<'('> e0 t<')'> | t<'['> (field t<','>)* t<']'> {lambda};
            field = name t<'='> e0 | e0;
            string = t<'"' [^'"']* '"' | '\'' inner:[^'\'' | '"']* '\'' @ 0.95 fix "\"" inner "\"">;
            name = (['a'..='z'] letter* except ("let" | "if" | "else" | "do" | "or")) !letter _;
            letter = ['a'..='z' | '0'..='9'];
            k<word> = word !letter _;
            t<token> = token _;
            _ = (' ' {rewritten} | "--" [^'\n']* '\n')*; }}"#
        );
        text
    })
}
