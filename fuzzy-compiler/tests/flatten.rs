//! Flattening keeps every degree, and gives the shapes that later passes rely on.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_compiler::{Options, load};
use fuzzy_ir::{Detail, FlatRule, Item, Role, vocabulary};
use fuzzy_reference::language::{Features, random};
use fuzzy_reference::{agree, conformance, flat};
use fuzzy_runtime::{Algebra, END, Weight};
use std::borrow::Cow;

fn lower(text: &str) -> Lowered {
    let (mut grammars, diagnostics) = load(text, &Options::default());
    assert_eq!(diagnostics, [], "{text}");
    grammars.remove(0)
}

fn degree(lowered: &Lowered, input: &str) -> f64 {
    flat::degree(&lowered.flat, lowered.entries[0].rule, input)
}

#[test]
fn the_corpus_keeps_its_degrees() {
    for case in conformance::cases() {
        let lowered = lower(&case.text);
        for (input, expected) in &case.degrees {
            let found = degree(&lowered, input);
            assert!(agree(found, *expected), "{} on {input:?}: {found}, not {expected}", case.name);
        }
    }
}

#[test]
fn random_grammars_keep_their_degrees() {
    let seeds = std::env::var("FUZZY_SEEDS").map_or(300, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let grammar = random(seed, Features::ALL);
        let lowered = lower(&grammar.to_string());
        for alternative in lowered.flat.rules.iter().flat_map(|rule| &rule.alternatives) {
            let mark = alternative.mark.map(|mark| &lowered.marks[mark]);
            assert_eq!(alternative.weight, mark.map_or(Weight::ONE, |mark| mark.weight));
            let explained =
                mark.is_some_and(|m| m.detail == Detail::Repair && !m.message.is_empty());
            assert!(explained || alternative.weight == Weight::ONE);
        }
        let longest = if lowered.flat.rules.len() > 200 { 2 } else { 5 };
        let inputs = flat::inputs(seed).into_iter().skip(seed as usize % 3).step_by(3);
        for input in inputs.filter(|input| input.chars().count() <= longest) {
            let (found, expected) = (degree(&lowered, &input), grammar.degree(&input));
            assert!(
                agree(found, expected),
                "{grammar}seed {seed} on {input:?}: {found}, not {expected}"
            );
        }
    }
}

#[test]
fn the_algebra_can_be_overridden() {
    let options = Options { algebra: Some(Algebra::Product) };
    let lowered = &load("grammar g { pub s = ('a' @ 0.5)*; }", &options).0[0];
    assert_eq!(degree(lowered, "aa"), 0.25);
}

#[test]
fn words_may_ignore_case_beside_words_that_do_not() {
    let lowered =
        lower(r#"grammar g for words { pub s = "Café"i "the" | "the"i [^"The"] @ 0.5; }"#);
    let known: Vec<_> = lowered.vocabulary.iter().cloned().map(Cow::Owned).collect();
    let read = |text: &str| {
        let symbols: String =
            text.split(' ').map(|word| vocabulary::symbol(&known, word)).collect();
        degree(&lowered, &symbols)
    };
    let texts = ["CAFÉ the", "café The", "The end", "THE THE", "the The"];
    assert_eq!(texts.map(read), [1.0, 0.0, 0.5, 0.5, 0.0]);
}

fn words(count: u64) -> String {
    let word = |seed| {
        let mut rng = fuzzy_reference::Rng::with_seed(seed);
        format!("{:?}", (0..rng.usize(3..9)).map(|_| rng.lowercase()).collect::<String>())
    };
    (0..count).map(word).collect::<Vec<_>>().join(" | ")
}

#[test]
fn a_word_list_shares_its_mark_and_under_edits_its_prefixes() {
    let plain = lower(&format!("grammar g {{ pub s = {}; }}", words(1000)));
    assert_eq!((plain.marks.len(), plain.flat.rules.len()), (1, 1));
    let edits = "#[edits(missing = 0.5, extra = 0.5, wrong = 0.5, swapped = 0.5)]";
    let edited = lower(&format!("grammar g {{ {edits} pub s = {}; }}", words(1000)));
    assert!(edited.flat.rules.len() < 9_000, "{}", edited.flat.rules.len());
}

#[test]
fn names_that_are_no_keywords_stay_small() {
    let text = format!("grammar g {{ pub s = ['a'..='z']+ except k; k = {}; }}", words(40));
    let lowered = lower(&text);
    assert!(lowered.flat.rules.len() < 200, "{}", lowered.flat.rules.len());
}

#[test]
fn a_right_side_adds_the_two_ends_of_its_mistakes() {
    let lowered = lower(r#"grammar g { pub s = any* and 'a' ("bc" @ 0.5 "odd" fix "x"); }"#);
    let alternatives = lowered.flat.rules.iter().flat_map(|rule| &rule.alternatives);
    let marks =
        alternatives.filter_map(|alternative| alternative.mark).map(|id| &lowered.marks[id]);
    let ends: Vec<_> = marks.filter(|mark| matches!(mark.role, Role::Ends(_))).collect();
    assert_eq!((ends.len(), &*ends[0].message, &ends[0].fix), (1, "odd", &None));
}

/// The number of derivations of an ASCII `text`, which must be finite.
fn derivations(rules: &str, text: &str) -> u64 {
    let grammar = lower(&format!("grammar g: Product {{ {rules} }}")).flat;
    let symbols: Vec<u32> = text.bytes().map(u32::from).chain([END]).collect();
    let n = symbols.len();
    let mut table = vec![vec![vec![0; n]; n]; grammar.rules.len()];
    loop {
        let ways = |item: &Item, i: usize, j: usize| match *item {
            Item::Symbol(class, _) => u64::from(j == i + 1 && grammar[class].contains(symbols[i])),
            Item::Ahead(class) => u64::from(j == i && grammar[class].contains(symbols[i])),
            Item::Rule(rule) => table[rule.0 as usize][i][j],
        };
        let count = |items: &[Item], from: usize, to: usize| {
            let start: Vec<u64> = (0..n).map(|at| u64::from(at == from)).collect();
            let step = |reach: Vec<u64>, item| {
                (0..n).map(|j| (0..=j).map(|i| reach[i] * ways(item, i, j)).sum()).collect()
            };
            items.iter().fold(start, step)[to]
        };
        let spans = |rule: &FlatRule| {
            let sum = |i, j| rule.alternatives.iter().map(|a| count(&a.items, i, j)).sum();
            (0..n).map(|i| (0..n).map(|j| sum(i, j)).collect()).collect()
        };
        let next: Vec<Vec<Vec<u64>>> = grammar.rules.iter().map(spans).collect();
        if next == table {
            return table[0][0][n - 1];
        }
        table = next;
    }
}

#[test]
fn derivations_are_counted_in_the_rules_as_written() {
    for (rules, count) in [
        ("pub s = 'a'{1,5};", 1),
        ("pub s = 'a'{2,};", 1),
        ("pub s = 'a'* 'a'*;", 4),
        ("pub s = ('a'?){4};", 4),
        ("pub s = ['a' | 'a'..='z']+;", 1),
        ("pub s = ('a' | 'a')+ and 'a'* 'a'*;", 8),
        ("pub s = s s | 'a' except 'b';", 2),
        ("pub s = 'a'* and ('a' @ 0.9 | \"aa\" @ 0.5 | any @ 0.9)*;", 1),
        ("pub s = 'a'* and ('a'* @ 0.9 | 'a'+ eof @ 0.9 | any* 'a');", 1),
    ] {
        assert_eq!(derivations(rules, "aaa"), count, "{rules}");
    }
}
