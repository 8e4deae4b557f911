//! Which of several equal derivations wins, on random grammars and on every path.

use fuzzy_grammar::dynamic::{Grammar, Path, TextRule};
use fuzzy_grammar::{Algebra, Mistake, Parse};
use fuzzy_reference::language::{self, Features, Ties, mutate, random_with_tokens};
use fuzzy_reference::{Rng, flat};

use crate::search::seeds;
use crate::tokens::texts;

/// What breaks ties in `parse`, whose grammar marks each use of `@ else` by a node `fallback`.
fn ties(parse: &Parse<'_, TextRule>, text: &str) -> Ties {
    let dropped = |mistake: &Mistake| {
        let typed = &text[mistake.span()];
        match mistake.message().split(' ').next() {
            Some("extra" | "wrong" | "swapped") => typed.chars().count(),
            Some("did") => {
                strsim::osa_distance(typed, mistake.message().split('`').nth(1).unwrap())
            }
            _ => 0,
        }
    };
    let sum =
        |each: &dyn Fn(&Mistake) -> usize| parse.mistakes().iter().map(each).sum::<usize>() as u32;
    Ties {
        mistakes: sum(&|_| 1),
        fallbacks: parse.tree().nodes().filter(|node| node.rule() == "fallback").count() as u32,
        dropped: sum(&dropped),
        earliness: sum(&|mistake| text.len() - mistake.span().start),
    }
}

#[test]
fn every_path_gives_a_derivation_that_wins_by_the_reference() {
    let mut totals = Ties::default();
    let plain = Features { fixes: false, rewriting: false, ..Features::ALL };
    let grammars = seeds(100)
        .flat_map(|seed| [(seed, random_with_tokens(seed)), (seed, language::random(seed, plain))]);
    for (seed, reference) in grammars {
        let written = reference.to_string().replace(" @ else", " fallback @ else");
        let written =
            format!("{} fallback = (); }}", written.trim_end().strip_suffix('}').unwrap());
        let Ok(loaded) = Grammar::new(&written) else { continue };
        // The reference knows neither what a `fix` drops, nor where skipped text puts a mistake. The
        // manual names the other two exceptions.
        let has_fixes = written.contains(" fix ");
        let has_offsets = !has_fixes
            && !["#[skip]", " and "].iter().any(|form| written.contains(form))
            && loaded.start().path() != Path::Direct;
        let make = || loaded.start().recognizer().unwrap();
        let (mut exact, mut beam) = (make(), make().beam(10_000));
        for text in texts(&reference, seed) {
            let Ok(parse) = exact.parse(&text) else { continue };
            let known = |ties: Ties| Ties {
                dropped: if has_fixes { 0 } else { ties.dropped },
                earliness: if has_offsets && !text.contains(' ') { ties.earliness } else { 0 },
                ..ties
            };
            let (wanted, case) =
                (known(reference.ties(&text)), format!("{text:?}: {parse:?} in {written}"));
            assert_eq!(known(ties(&parse, &text)), wanted, "{case}");
            let bounded = make().at_least(parse.degree().get()).parse(&text).unwrap();
            for other in [beam.parse(&text).unwrap(), bounded] {
                assert_eq!(ties(&other, &text), ties(&parse, &text), "{other:?} against {case}");
                assert_eq!(other.repaired(), parse.repaired(), "{other:?} against {case}");
            }
            totals.fallbacks += wanted.fallbacks;
            totals.dropped += wanted.dropped;
            totals.earliness += wanted.earliness;
        }
    }
    assert!(totals.fallbacks > 30 && totals.dropped > 300 && totals.earliness > 300, "{totals:?}");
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

#[test]
fn a_mistake_comes_latest_in_a_long_input_too() {
    let rules = r#"pub s = x*; x = '(' x* (')' | () @ 0.5 fix ")") | ['a'..='z'] | ';';"#;
    let mut s = crate::grammar(rules).recognizer("s").unwrap();
    for length in [10, 3000, 30_000] {
        let text = ";".repeat(length) + "(hello";
        assert!(s.parse(&text).unwrap().repaired().ends_with("(hello)"), "{length}");
    }
}
