//! `#[edits]` against the edit distances of `strsim`, on characters of every width.

use fuzzy_grammar::fuzzy_grammar;

const WORDS: [&str; 5] = ["abba", "aé", "b日本a", "𝄞aéé", "本"];
const ALPHABET: &str = "abéè日本𝄞";

fuzzy_grammar! {
    grammar typed: Product {
        #[edits(missing = 0.5, extra = 0.5, wrong = 0.5)]
        pub levenshtein = word;
        #[edits(missing = 0.5, extra = 0.5, wrong = 0.5, swapped = 0.5)]
        pub with_swaps = word;
        pub word = "abba" | "aé" | "b日本a" | "𝄞aéé" | "本";
    }
}

fn texts() -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(4);
    (0..400).map(move |_| crate::random_text(&mut rng, ALPHABET, 7))
}

fn nearest(text: &str, distance: fn(&str, &str) -> usize) -> usize {
    WORDS.iter().map(|word| distance(text, word)).min().unwrap()
}

#[test]
fn equal_weights_give_the_levenshtein_distance() {
    let mut recognizer = typed::levenshtein();
    for text in texts() {
        let distance = nearest(&text, strsim::levenshtein);
        assert_eq!(recognizer.degree(&text).unwrap(), 0.5_f64.powi(distance as i32), "{text}");
        let parse = recognizer.parse(&text).unwrap();
        assert_eq!(parse.mistakes().len(), distance, "{text}");
        assert_eq!(strsim::levenshtein(&text, &parse.repaired()), distance, "{text}");
    }
}

#[test]
fn swaps_give_the_distance_of_optimal_string_alignment() {
    let mut recognizer = typed::with_swaps();
    for text in texts() {
        let distance = nearest(&text, strsim::osa_distance);
        assert_eq!(recognizer.degree(&text).unwrap(), 0.5_f64.powi(distance as i32), "{text}");
    }
}

#[test]
fn replacements_lie_on_character_boundaries_and_make_a_correct_word() {
    let mut recognizer = typed::with_swaps();
    for text in texts() {
        let parse = recognizer.parse(&text).unwrap();
        let mut patched = text.clone();
        for mistake in parse.mistakes().iter().rev() {
            // This panics inside a character.
            patched.replace_range(mistake.span(), mistake.replacement().unwrap());
        }
        assert_eq!(parse.repaired(), patched);
        assert_eq!(typed::word().degree(&patched).unwrap(), 1.0, "{text}");
        assert_eq!(parse.tree().leaves().map(|span| &text[span]).collect::<String>(), text);
    }
}
