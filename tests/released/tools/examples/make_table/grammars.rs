//! The texts of the table's grammars. A grammar's index picks its shape, its input and its edits.

use std::fmt::Write;

use fuzzy_grammar::Algebra;
use fuzzy_grammar::dynamic::InputKind;
use fuzzy_reference::Rng;
use fuzzy_reference::language::{self, Features};

/// Grammars that have many derivations, or that no look-ahead decides. `W` stands for a weight.
const AMBIGUOUS: [&str; 8] = [
    "pub s = s s | 'a' s 'b' | \"ab\" | 'a' s W | s 'b' W | 'é' W;",
    "pub s = s 'b' s W | s 'é' s | 'c' s 'd' | 'c' s W | 'a' | \"aa\" W;",
    "pub s = 'a' s 'a' | 'b' s 'b' | 'é' s 'é' | 'a' s 'b' W | 'b' s W | 'a' | 'b' | ();",
    "pub s = p q | q p | p p W | q q W;\n    p = p s | s p | 'a';\n    q = q s | s q | 'b';",
    "pub s = t+;\n    t = \"ab\" t | \"ab\" t 'é' t | 'a' t W | 'c' s 'd' | 'c' s eof W | 'e';",
    "pub s = (\"ab\" | \"aba\" | \"bab\" W | \"bé\" | \"éab\" | 'a' W | \"éé\" W)*;",
    "pub s = p 'é'* | 'a'* q W;\n    p = 'a' p 'b' | 'a' p W | ();\n    q = 'b' q 'é' | q 'é' W | ();",
    "pub s = s t | t;\n    t = 'c' s 'd' | 'c' s 'e' W | w 'b';\n    \
     w = ['a' | 'é']+ except \"aé\" and (any{1,3} | any{4,} W);",
];

/// What the grammar at `index` reads.
pub fn kind(index: usize) -> InputKind {
    match index % 8 {
        5 => InputKind::Bytes,
        6 => InputKind::Words,
        7 => InputKind::Tokens,
        _ => InputKind::Str,
    }
}

/// A candidate for the grammar at `index`.
pub fn text(rng: &mut Rng, algebra: Algebra, index: usize) -> String {
    let edits = index.is_multiple_of(3) && algebra != Algebra::Boolean;
    let features = Features { edits, fixes: kind(index) != InputKind::Tokens, ..Features::ALL };
    let mut rules = match index % 5 {
        0 => random(rng, algebra, features),
        1 => around(rng, algebra, features, "(item 'c')*"),
        2 => around(rng, algebra, features, "('c' s 'd' | 'c' s 'e' W | 'f' item)*"),
        3 => deterministic(rng),
        _ => AMBIGUOUS[index / 5 % AMBIGUOUS.len()].into(),
    };
    if edits {
        let mut kinds = vec!["missing", "extra", "wrong", "swapped"];
        kinds.retain(|_| rng.u8(..5) > 0);
        let weights = kinds.iter().map(|kind| format!("{kind} = 0.{}", rng.u8(3..=9)));
        let weights = weights.collect::<Vec<_>>().join(", ");
        rules = rules.replace("pub s", &format!("#[edits({weights})]\n    pub s"));
    }
    while rules.contains(" W") {
        let weight = format!(" @ 0.{}", rng.u8(3..=9));
        rules = rules.replacen(" W", if algebra == Algebra::Boolean { "" } else { &weight }, 1);
    }
    if algebra == Algebra::Lukasiewicz {
        // The order of the weights stays, and a hundred mistakes now fit the budget.
        rules = rules.replace(" 0.", " 0.99");
    }
    let input = match kind(index) {
        InputKind::Bytes => " for [u8]",
        InputKind::Words => " for words",
        InputKind::Tokens => " for [Token]",
        _ => "",
    };
    let rules = respelled(&rules, kind(index));
    format!("#[allow(unused)]\npub grammar g{index}: {algebra:?}{input} {{\n    {rules}\n}}\n")
}

/// The rules of one of the reference's random grammars.
fn random(rng: &mut Rng, algebra: Algebra, features: Features) -> String {
    let mut all = std::iter::repeat_with(|| language::random(rng.u64(..), features));
    let text = all.find(|grammar| grammar.algebra == algebra).expect("no end").to_string();
    text.lines().skip(2).filter(|line| *line != "}").collect::<Vec<_>>().join("\n").trim().into()
}

/// A random grammar as the rule `item` of a longer one.
fn around(rng: &mut Rng, algebra: Algebra, features: Features, start: &str) -> String {
    format!("pub s = {start};\n    {}", random(rng, algebra, features).replace("pub s", "item"))
}

/// Rules in which the next symbol decides every choice.
fn deterministic(rng: &mut Rng) -> String {
    let (mut text, count) = (String::from("pub s = r0;"), rng.usize(2..=5));
    for rule in 0..count {
        let end = ["'c'", "'c' | 'd' W", "'c' | eof W"][rng.usize(..3)];
        let _ = write!(text, "\n    r{rule} = {end}");
        let firsts = [
            ["'a'", "'b'", "'é'"],
            ["['a' | 'é']", "\"bb\"", "\"efe\""],
            ["'a'", "\"bé\"", "[^'a' | 'b' | 'c' | 'd']"],
        ];
        for first in firsts[rng.usize(..3)] {
            let _ = write!(text, " | {first}");
            for _ in 0..1 + usize::from(rng.u8(..4) == 0) {
                let _ = write!(text, " r{}", rng.usize(..count));
            }
            text.push_str(if rng.u8(..4) == 0 { " W" } else { "" });
        }
        text.push(';');
    }
    text
}

/// `rules` with each literal of letters written for this kind of input.
fn respelled(rules: &str, kind: InputKind) -> String {
    let (mut text, mut rest) = (String::new(), rules);
    while let Some(start) = rest.find(['\'', '"']) {
        let quote = &rest[start..=start];
        let (letters, after) = rest[start + 1..].split_once(quote).expect("a closing quote");
        let written = format!("{quote}{letters}{quote}");
        text += &rest[..start];
        text += &match kind {
            _ if !letters.chars().all(char::is_alphabetic) => written,
            InputKind::Bytes => format!("b{}", written.replace('é', "\\xe9")),
            InputKind::Words => format!("\"{}\"", fuzzy_released::table::words(letters)),
            InputKind::Tokens => {
                let paths = fuzzy_released::table::variants(letters).replace(' ', " Token::");
                if quote == "'" { format!("Token::{paths}") } else { format!("(Token::{paths})") }
            }
            _ => written,
        };
        rest = after;
    }
    text + rest
}
