//! Tokens, skipped text and steered edits, on random grammars and against the reference.

use fuzzy_grammar::dynamic::Grammar;
use fuzzy_grammar::{Algebra, ErrorKind};
use fuzzy_reference::language::{self, Features, mutate, random_with_tokens};
use fuzzy_reference::{Rng, agree, flat};

use crate::search::{assert_sound, seeds};

/// Short texts that the grammar derives, with some slips and spaces.
fn texts(reference: &language::Grammar, seed: u64) -> Vec<String> {
    let rng = &mut Rng::with_seed(seed);
    let text = |index: usize| {
        let sample = reference.sample(rng, 1 + index / 2, 0.0).unwrap_or_default();
        let mut text = Vec::from_iter(mutate(rng, &sample, index % 3).chars().take(8));
        if rng.bool() {
            text.insert(rng.usize(..=text.len()), ' ');
        }
        text.into_iter().collect()
    };
    (0..12).map(text).chain([String::new()]).collect()
}

#[test]
fn random_grammars_with_tokens_get_the_degree_of_the_reference() {
    let (mut mistaken, mut correct) = (0, 0);
    for seed in seeds(160) {
        let reference = random_with_tokens(seed);
        let written = reference.to_string();
        let loaded = Grammar::new(&written).unwrap_or_else(|error| panic!("{error} in {written}"));
        let mut recognizer = loaded.start().recognizer().unwrap();
        for text in texts(&reference, seed) {
            let case = format!("seed {seed}, {text:?} in {written}");
            let (found, wanted) = (recognizer.degree(&text).unwrap(), reference.degree(&text));
            assert!(agree(found.get(), wanted), "{found}, not {wanted}: {case}");
            match recognizer.parse(&text) {
                Ok(parse) => {
                    assert_eq!(parse.degree(), found, "{case}");
                    assert_sound(&parse, loaded.algebra(), &text);
                    let best = recognizer.forest(&text).unwrap().best(1).next().unwrap();
                    assert_eq!(best.degree(), found, "{case}");
                    assert_sound(&best, loaded.algebra(), &text);
                }
                Err(error) => {
                    assert_eq!((error.kind(), wanted), (ErrorKind::NoMatch, 0.0), "{case}")
                }
            }
            mistaken += usize::from(0.0 < wanted && wanted < 1.0);
            correct += usize::from(wanted == 1.0);
        }
    }
    assert!(mistaken > 300 && correct > 300, "{mistaken}, {correct}");
}

#[test]
fn a_repair_by_tokens_is_correct() {
    let mut repairs = 0;
    for seed in seeds(600).filter(|seed| seed % 4 < 2) {
        let reference = random_with_tokens(seed);
        let written = reference.to_string();
        // Look-ahead sees the input and not its repair, and only a space keeps any two units apart.
        if !["gap0 = ' ';", "gap0 = ' '+;"].iter().any(|gap| written.contains(gap))
            || ["!", "&", "eof"].iter().any(|look| written.contains(look))
        {
            continue;
        }
        let is_by_token = |line: &str| line.contains("by = token") || line.contains("none");
        if !written.lines().filter(|line| line.contains("#[edits")).all(is_by_token) {
            continue;
        }
        let mut recognizer = Grammar::new(&written).unwrap().start().recognizer().unwrap();
        for text in texts(&reference, seed) {
            let Ok(parse) = recognizer.parse(&text) else { continue };
            if parse.degree() < 1.0
                && parse.mistakes().iter().all(|found| found.replacement().is_some())
            {
                let repaired = parse.repaired();
                assert_eq!(
                    recognizer.degree(&repaired).unwrap(),
                    1.0,
                    "{text:?} to {repaired:?} in {written}"
                );
                repairs += 1;
            }
        }
    }
    assert!(repairs > 50, "{repairs}");
}

/// The mistakes of a repair, the symbols that they drop, and their distances from the end.
type Rank = (usize, usize, usize);

/// The best rank of the scripts of up to `most` edits from `at` on that make `text` a member.
fn best_script(
    done: &str,
    rest: &[char],
    most: usize,
    is_member: &mut impl FnMut(&str) -> bool,
) -> Option<Rank> {
    let mut ranks = vec![match rest {
        [] => is_member(done).then_some((0, 0, 0)),
        [next, rest @ ..] => best_script(&format!("{done}{next}"), rest, most, is_member),
    }];
    let letters = flat::ALPHABET.into_iter().chain(['z']).map(String::from);
    let edits =
        letters.flat_map(|letter| [(letter.clone(), 0), (letter, 1)]).chain([(String::new(), 1)]);
    for (written, dropped) in edits.filter(|edit| most > 0 && edit.1 <= rest.len()) {
        let later = best_script(&format!("{done}{written}"), &rest[dropped..], most - 1, is_member);
        let distance = rest.iter().map(|letter| letter.len_utf8()).sum::<usize>();
        ranks.push(later.map(|rank| (rank.0 + 1, rank.1 + dropped, rank.2 + distance)));
    }
    ranks.into_iter().flatten().min()
}

#[test]
fn of_equal_repairs_the_one_wins_that_drops_least_and_then_the_latest() {
    let features =
        Features { left_recursion: true, empty_rules: true, repetition: true, ..Features::NONE };
    let mut compared = 0;
    for seed in seeds(40).map(|seed| 4 * seed + 3) {
        let reference = language::random(seed, features);
        let strict = reference.to_string().replace("Boolean", &format!("{:?}", Algebra::Product));
        let edited =
            strict.replace("pub s", "#[edits(missing = 0.5, extra = 0.5, wrong = 0.5)] pub s");
        let [mut strict, mut edited] =
            [strict, edited].map(|text| Grammar::new(&text).unwrap().start().recognizer().unwrap());
        let rng = &mut Rng::with_seed(seed);
        for slips in [1, 1, 2, 2] {
            let sample = reference.sample(rng, 3, 0.0).unwrap_or_default();
            let letters = Vec::from_iter(mutate(rng, &sample, slips).chars().take(5));
            let Some(wanted) =
                best_script("", &letters, 2, &mut |text| strict.degree(text).unwrap() == 1.0)
            else {
                continue;
            };
            let text = String::from_iter(letters);
            let parse = edited.parse(&text).unwrap();
            let found = parse.mistakes().iter().map(|mistake| mistake.span()).fold(
                (0, 0, 0),
                |rank, span| {
                    (
                        rank.0 + 1,
                        rank.1 + text[span.clone()].chars().count(),
                        rank.2 + text.len() - span.start,
                    )
                },
            );
            assert_eq!(found, wanted, "{text:?}: {:?} in {reference}", parse.mistakes());
            compared += usize::from(wanted.0 > 0);
        }
    }
    assert!(compared > 40, "{compared}");
}
