//! The search on random grammars with edits: against the reference on short input, and against
//! Earley's algorithm on input that is long enough for windows, estimates and the collector.

use fuzzy_grammar::dynamic::{Engine, Grammar, TextRule};
use fuzzy_grammar::{Algebra, ErrorKind, Limits, Parse, Recognizer, Rule};
use fuzzy_reference::flat::combine;
use fuzzy_reference::language::{self, Features, mutate};
use fuzzy_reference::{Rng, agree, json};

use crate::grammar;

pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("FUZZY_SEEDS").map_or(count, |count| count.parse().unwrap())
}

/// A random grammar whose start rule has edits, unless its algebra has no weights.
fn edited(seed: u64) -> Option<(language::Grammar, Grammar)> {
    const EDITS: [&str; 3] = [
        "missing = 0.9, extra = 0.85, wrong = 0.8, swapped = 0.9",
        "missing = 0.95, extra = 0.95",
        "missing = 0.99, wrong = 0.9",
    ];
    let features = Features { edits: false, ..Features::ALL };
    let edits = format!("#[edits({})] pub s", EDITS[(seed % 3) as usize]);
    let written = language::random(seed, features).to_string().replace("pub s", &edits);
    let loaded =
        Grammar::new(&written).ok().filter(|loaded| loaded.algebra() != Algebra::Boolean)?;
    Some((language::Grammar::read(&written), loaded))
}

/// Holds the degree of `parse` against its mistakes, and its tree against `text`.
pub fn assert_sound<R: Rule<Input = str>>(parse: &Parse<'_, R>, algebra: Algebra, text: &str) {
    let weights = parse.mistakes().iter().map(|mistake| mistake.weight());
    let degree = weights.fold(1.0, |a, b| combine(algebra, a, b));
    assert!(agree(degree, parse.degree().get()), "{text:?}: {parse:?}");
    assert_eq!(parse.tree().leaves().map(|leaf| &text[leaf]).collect::<String>(), text);
}

#[test]
fn short_input_gets_the_degree_of_the_reference() {
    let mut mistaken = 0;
    for (seed, (reference, loaded)) in seeds(120).filter_map(|seed| Some((seed, edited(seed)?))) {
        let (rng, mut recognizer) =
            (&mut Rng::with_seed(seed), loaded.start().recognizer().unwrap());
        for slips in 0..4 {
            let sample = reference.sample(rng, 4, 0.0).unwrap_or_default();
            let text: String = mutate(rng, &sample, slips).chars().take(7).collect();
            let (found, wanted) =
                (recognizer.degree(&text).unwrap().get(), reference.degree(&text));
            assert!(agree(found, wanted), "seed {seed}, {text:?}: {found}, not {wanted}");
            mistaken += usize::from(0.0 < wanted && wanted < 1.0);
        }
    }
    assert!(mistaken > 100, "{mistaken}");
}

#[test]
fn longer_input_gets_the_derivation_of_earley_or_an_honest_beam() {
    let (mut compared, mut unproven) = (0, 0);
    for (seed, (reference, loaded)) in seeds(44).filter_map(|seed| Some((seed, edited(seed)?))) {
        let (rng, rule) = (&mut Rng::with_seed(seed), loaded.start());
        let limits = Limits::new().steps(200_000);
        let mut earley = rule.clone().engine(Engine::Earley).recognizer().unwrap().limits(limits);
        for slips in [1, 3, 8] {
            let sample = reference.sample(rng, 40, 0.0).unwrap_or_default();
            let text = mutate(rng, &sample, slips);
            let wanted = match earley.parse(&text) {
                Err(error) if error.is_limit() => continue,
                wanted => wanted.ok().map(|parse| (parse.degree(), parse.mistakes().len())),
            };
            compared += 1;
            for width in [None, Some(1), Some(8), Some(usize::MAX)] {
                let exact = rule.recognizer().unwrap();
                let mut recognizer =
                    width.into_iter().fold(exact, |exact, width| exact.beam(width));
                let (case, is_exact) = (
                    format!("seed {seed}, {text:?}, {width:?}"),
                    width.is_none_or(|width| width > 8),
                );
                match recognizer.parse(&text) {
                    Ok(parse) if parse.is_optimal() => {
                        assert_sound(&parse, loaded.algebra(), &text);
                        assert_eq!(
                            Some((parse.degree(), parse.mistakes().len())),
                            wanted,
                            "{case}"
                        );
                        assert_eq!(recognizer.degree(&text), Ok(parse.degree()), "{case}");
                    }
                    Ok(parse) => {
                        assert_sound(&parse, loaded.algebra(), &text);
                        assert!(!is_exact && parse.degree() <= wanted.unwrap().0, "{case}");
                        unproven += 1;
                    }
                    Err(error) if error.kind() == ErrorKind::NoMatch => {
                        assert_eq!(wanted, None, "{case}")
                    }
                    Err(error) => {
                        assert!(!is_exact && error.kind() == ErrorKind::Beam, "{case}: {error}")
                    }
                }
            }
        }
    }
    assert!(compared > 50 && unproven > 0, "{compared}, {unproven}");
}

fn json_edits() -> Grammar {
    Grammar::new(include_str!("../grammars/json_edits.fuzzy")).unwrap()
}

#[test]
fn on_kilobytes_a_beam_nearly_always_finds_what_the_exact_search_does() {
    let rule = json_edits().start();
    let (mut exact, mut beam) = (rule.recognizer().unwrap(), rule.recognizer().unwrap().beam(256));
    let mut missed = 0;
    for seed in 0..12 {
        let text =
            json::without_punctuation(&json::document(seed, 3000), 1 + seed as usize % 3, seed);
        let parse = beam.parse(&text).unwrap();
        assert_sound(&parse, Algebra::Product, &text);
        let best = exact.degree(&text).unwrap();
        assert!(
            parse.degree() == best || parse.degree() < best && !parse.is_optimal(),
            "seed {seed}"
        );
        missed += usize::from(parse.degree() < best);
    }
    assert!(missed <= 1, "{missed}");
}

#[test]
fn under_edits_the_narrowest_beam_never_dies_out() {
    let lua = Grammar::new(include_str!("../grammars/lua_edits.fuzzy")).unwrap();
    let pieces = [
        "[", "]", "{", "}", "\"", ",", ":", " ", "\n", "(", "--", "[[", "end", "if", "x", "1", "é",
        "\\",
    ];
    let mut rng = Rng::with_seed(0);
    for grammar in [json_edits(), lua] {
        let mut beam = grammar.start().recognizer().unwrap().beam(1);
        for length in 0..60 {
            let text: String = (0..length).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let parse = beam.parse(&text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_sound(&parse, Algebra::Product, &text);
        }
    }
}

/// The fewest steps, to within a fiftieth, that the parse of `text` needs.
fn steps(recognizer: impl Fn() -> Recognizer<TextRule>, text: &str) -> u64 {
    let passes = |limits| match recognizer().limits(limits).parse(text) {
        Ok(_) => true,
        Err(error) if error.kind() == ErrorKind::Steps => false,
        Err(error) => panic!("{error}"),
    };
    let (mut low, mut high) = (0, 1 << 12);
    while !passes(Limits::new().steps(high)) {
        (low, high) = (high, 2 * high);
    }
    while high - low > high / 50 {
        let middle = low.midpoint(high);
        if passes(Limits::new().steps(middle)) { high = middle } else { low = middle }
    }
    high
}

#[test]
fn one_mistake_in_a_long_input_takes_a_few_steps_for_each_byte() {
    let text = json::without_punctuation(&json::document(1, 200_000), 1, 3);
    let limits = Limits::new().steps(10 * text.len() as u64);
    let parse = json_edits().start().recognizer().unwrap().limits(limits).parse(&text).unwrap();
    assert_eq!((parse.degree().get(), parse.is_optimal()), (0.5, true));
}

#[test]
fn a_mistake_that_is_not_the_mildest_leaves_the_search_linear() {
    // A bracket may be missing before any item, and the proof has to rule out each.
    let list = grammar("#[edits(missing = 0.5, extra = 0.4)] pub list = '[' (list | '1')* ']' ;");
    let [short, long] = [1000, 4000].map(|count| {
        let text = format!("[{}?]", "1".repeat(count));
        steps(|| list.start().recognizer().unwrap(), &text)
    });
    assert!(long < short * 45 / 10, "{short}, {long}");
}

#[test]
fn a_beam_takes_linear_work_on_any_grammar() {
    for rules in [
        "b = b b | 'a';",
        "b = 'a' b 'b'? | 'a';",
        "b = b b b | 'a' b @ 0.9 | 'a' | ();",
        "#[edits(missing = 0.5, extra = 0.4)] b = '[' b* ']';",
    ] {
        let loaded = grammar(&format!("pub s = '(' b ')'; {rules}"));
        let [short, long] = [250, 1_000].map(|count| {
            let text = format!("({})", "a".repeat(count));
            steps(|| loaded.start().recognizer().unwrap().beam(4), &text)
        });
        assert!(long < short * 45 / 10, "{rules}: {short}, {long}");
    }
}

#[test]
fn what_a_recognizer_has_cached_changes_no_result() {
    let (loaded, limits) = (json_edits(), Limits::new().steps(20_000));
    let make = || loaded.start().recognizer().unwrap().beam(8).limits(limits);
    let (mut warm, mut stopped) = (make(), 0);
    for seed in 0..40 {
        let text =
            json::without_punctuation(&json::document(seed, 300), 1 + seed as usize % 6, seed);
        let result =
            |parse: Parse<'_, TextRule>| (parse.repaired().into_owned(), parse.is_optimal());
        let cold = make().parse(&text).map(result);
        assert_eq!(warm.parse(&text).map(result), cold);
        stopped += usize::from(cold.is_err());
    }
    assert!(0 < stopped && stopped < 40, "{stopped}");
}
