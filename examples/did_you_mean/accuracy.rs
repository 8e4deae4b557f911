//! How often the example's weights find the right word for the misspellings that codespell lists,
//! beside plain edit distance. See docs/accuracy.md.

use std::collections::BTreeMap;

use fuzzy_grammar::dynamic::Grammar;

/// Words, each with its misspellings.
type Words<'a> = Vec<(&'a str, Vec<&'a str>)>;

/// The entries that have one correction and only the letters `a` to `z`, in alphabetical order.
fn words(dictionary: &str) -> Words<'_> {
    let is_plain = |word: &str| word.bytes().all(|letter| letter.is_ascii_lowercase());
    let mut words = BTreeMap::<_, Vec<_>>::new();
    for (wrong, right) in dictionary.lines().filter_map(|line| line.split_once("->")) {
        if is_plain(wrong) && is_plain(right) {
            words.entry(right).or_default().push(wrong);
        }
    }
    words.into_iter().collect()
}

/// The example's grammar, with these words in place of its own.
fn grammar(words: &[&str]) -> Grammar {
    let (head, _) = include_str!("words.fuzzy").split_once("known =").unwrap();
    let literals: Vec<_> = words.iter().map(|word| format!("{word:?}")).collect();
    Grammar::new(&format!("{head} known = {}; }}", literals.join(" | "))).unwrap()
}

/// The chance of `meant`, if one of the nearest words is picked at random.
fn chance(words: &[&str], typed: &str, meant: &str, distance: fn(&str, &str) -> usize) -> f64 {
    let own = distance(typed, meant);
    let mut ties = 0.0;
    for word in words.iter().filter(|word| word.len().abs_diff(typed.len()) <= own) {
        match distance(typed, word) {
            other if other < own => return 0.0,
            other if other == own => ties += 1.0,
            _ => {}
        }
    }
    1.0 / ties
}

/// Prints the figures for one list, and returns the share that the example gets right.
fn measure(title: &str, list: &[(&str, Vec<&str>)]) -> f64 {
    let words: Vec<_> = list.iter().map(|entry| entry.0).collect();
    let grammar = grammar(&words);
    let mut example = grammar.recognizer("word").unwrap().at_least(super::FLOOR);
    let mut unbounded = grammar.recognizer("word").unwrap();
    let [mut all, mut right, mut silent, mut best, mut levenshtein, mut swaps] = [0.0; 6];
    for (meant, typed) in list.iter().flat_map(|(word, all)| all.iter().map(|one| (*word, *one))) {
        let parse = example.parse(typed).inspect_err(|error| assert!(!error.is_limit())).ok();
        let offered = parse.as_ref().is_some_and(|p| super::is_close(typed, p.mistakes().len()));
        let found = parse.unwrap_or_else(|| unbounded.parse(typed).unwrap()).repaired() == meant;
        all += 1.0;
        right += f64::from(offered && found);
        silent += f64::from(!offered);
        best += f64::from(found);
        levenshtein += chance(&words, typed, meant, strsim::levenshtein);
        swaps += chance(&words, typed, meant, strsim::osa_distance);
    }
    println!("{title}: {} words, {all} misspellings", words.len());
    for (what, count) in [
        ("the example is right", right),
        ("the example is wrong", all - right - silent),
        ("the example offers nothing", silent),
        ("its weights, always offering a word", best),
        ("Levenshtein distance", levenshtein),
        ("Levenshtein distance with swaps", swaps),
    ] {
        println!("  {:5.1}%  {what}", 100.0 * count / all);
    }
    right / all
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn words_picked_at_random() {
    let dictionary = fuzzy_reference::json::read("codespell/dictionary.txt");
    let mut words = words(&dictionary);
    fastrand::Rng::with_seed(1).shuffle(&mut words);
    assert!(measure("picked at random", &words[..1000]) >= 0.95);
}

#[test]
#[ignore = "needs FUZZY_DATA"]
fn neighbours_in_the_alphabet() {
    let dictionary = fuzzy_reference::json::read("codespell/dictionary.txt");
    let words = words(&dictionary);
    assert!(measure("neighbours", &words[words.len() / 2..][..1000]) >= 0.94);
}
