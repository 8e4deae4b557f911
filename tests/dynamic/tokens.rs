//! Tokens, skipped text and steered edits, on random grammars and against the reference.

use fuzzy_grammar::ErrorKind;
use fuzzy_grammar::dynamic::Grammar;
use fuzzy_reference::language::{self, mutate, random_with_tokens};
use fuzzy_reference::{Rng, agree};

use crate::search::{assert_sound, seeds};

/// Short texts that the grammar derives, with some slips and spaces.
pub fn texts(reference: &language::Grammar, seed: u64) -> Vec<String> {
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
fn bytes_get_the_degree_of_the_same_text() {
    for seed in seeds(60) {
        let reference = random_with_tokens(seed);
        let written = reference.to_string().replace('é', "c").replace(" {\n", " for [u8] {\n");
        let written = written.replace("where for [u8]", "where");
        let loaded = Grammar::new(&written).unwrap_or_else(|error| panic!("{error} in {written}"));
        let mut recognizer = loaded.byte_recognizer("s").unwrap();
        for text in texts(&reference, seed) {
            let found = recognizer.degree(text.replace('é', "c").as_bytes()).unwrap().get();
            assert!(agree(found, reference.degree(&text)), "{text:?}: {found} in {written}");
        }
    }
}

#[test]
fn trees_and_mistakes_are_as_the_attributes_say() {
    let (mut trimmed, mut samples) = (0, 0);
    for seed in seeds(300) {
        let reference = random_with_tokens(seed);
        let written = reference.to_string();
        let mut recognizer = Grammar::new(&written).unwrap().start().recognizer().unwrap();
        // Only then is every space skipped.
        let skips_all = ["gap0 = ' ';", "gap0 = ' '+;"].iter().any(|gap| written.contains(gap))
            && !["any", "[^"].iter().any(|wide| written.contains(wide))
            && written.lines().all(|line| !line.contains("#[edits") || line.contains("by = token"));
        for text in texts(&reference, seed) {
            let Ok(parse) = recognizer.parse(&text) else { continue };
            let (tree, case) = (parse.tree(), format!("{text:?}: {parse:?} in {written}"));
            for node in tree.nodes() {
                let (is_shown, may_have_children) = reference.node(node.rule());
                assert!(
                    is_shown && (may_have_children || node.children().next().is_none()),
                    "{case}"
                );
                assert!(!skips_all || node.text() == node.text().trim(), "{tree}{case}");
            }
            let whole = tree.root().span();
            for mistake in parse.mistakes() {
                let (span, missing) = (mistake.span(), mistake.message().strip_prefix("missing "));
                let is_inside = whole.start <= span.start && span.end <= whole.end;
                assert!(is_inside || !skips_all || written.contains(['!', '&']), "{tree}{case}");
                assert!(!skips_all || text[span.clone()] == *text[span].trim(), "{case}");
                if let Some(sample) = missing.and_then(|name| reference.sample_of(name)) {
                    assert!(mistake.replacement().unwrap().contains(sample), "{case}");
                    samples += 1;
                }
            }
            trimmed += usize::from(skips_all && text.contains(' '));
        }
    }
    assert!(trimmed > 30 && samples > 10, "{trimmed}, {samples}");
}

#[test]
fn a_repair_follows_the_case_of_the_writer() {
    let rng = &mut Rng::with_seed(0);
    for _ in 0..40 {
        let words = ["abcdef", "ghijkl", "mnopqr"].map(|letters| &letters[..rng.usize(4..=6)]);
        let edits = ["by = token, spelling = 0.5", "missing = 0.5, wrong = 0.5"][rng.usize(..2)];
        let literals = words.map(|word| {
            format!("{:?}i", if rng.bool() { word.to_uppercase() } else { word.into() })
        });
        let loaded = crate::grammar(&format!(
            "#[edits({edits})] pub s = {} name?; #[token(keywords)] name = ['a'..='z' | 'A'..='Z']+; #[skip] space = ' ';",
            literals.join(" ")
        ));
        let meant = if rng.bool() { words.join(" ") } else { words.join(" ").to_uppercase() };
        let letters = Vec::from_iter(meant.match_indices(char::is_alphabetic));
        let (mut typed, at) = (meant.clone(), letters[rng.usize(..letters.len())].0);
        typed.replace_range(
            at..=at,
            ["", if meant.starts_with('a') { "z" } else { "Z" }][rng.usize(..2)],
        );
        let parse = loaded.start().recognizer().unwrap().parse(&typed).unwrap();
        assert_eq!(parse.repaired(), meant, "{typed:?} under {edits}");
    }
}

#[test]
fn a_repair_by_tokens_is_correct() {
    let mut repairs = 0;
    for seed in seeds(2400).filter(|seed| seed % 4 < 2) {
        let reference = random_with_tokens(seed);
        let written = reference.to_string();
        // Look-ahead sees the input and not its repair, and only a space keeps any two units apart.
        if !["gap0 = ' ';", "gap0 = ' '+;"].iter().any(|gap| written.contains(gap))
            || ["!", "&", "eof", " fix ", "except", "'*;"].iter().any(|look| written.contains(look))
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

const LET: &str = r#"#[edits(by = token, missing = 0.5)] pub s = "let" name '=' name;
    #[token(keywords)] name = ['a'..='z']+;
    #[skip] line = '#' [^'\n']*;
    #[skip] block = "/*" [^'*']* "*/";"#;

#[test]
fn a_missing_first_unit_goes_behind_a_leading_comment() {
    let mut s =
        crate::grammar(&format!("{LET} #[skip] space = [' ' | '\\n']+;")).recognizer("s").unwrap();
    assert_eq!(s.parse("# note\na = b").unwrap().repaired(), "# note\nlet a = b");
    assert_eq!(s.parse("# note").unwrap().repaired(), "let a=a# note");
}

#[test]
fn a_separator_opens_no_comment() {
    let mut s = crate::grammar(LET).recognizer("s").unwrap();
    assert_eq!(s.parse("a=b").unwrap().repaired(), "let/**/a=b");
}

#[test]
fn an_error_says_that_a_comment_is_never_closed() {
    let error = crate::grammar(LET).recognizer("s").unwrap().parse("let/*a=b").unwrap_err();
    assert!(error.to_string().ends_with("the input ends before that is complete"), "{error}");
    let error = crate::grammar(LET).recognizer("s").unwrap().parse("let/**/let").unwrap_err();
    assert!(error.to_string().ends_with("found \"let\""), "{error}");
}

#[test]
fn repairs_hold_where_a_line_break_is_a_unit() {
    let line = |skipped| {
        let rules = "#[edits(by = token, missing = 0.3)] pub s = name name '\\n'; #[token] name = ['a'..='z']+;";
        crate::grammar(&format!("{rules} {skipped}")).recognizer("s").unwrap()
    };
    let mut commented = line("#[skip] space = ' '+; #[skip] note = '#' [^'\\n']*;");
    assert_eq!(commented.parse("# c\n").unwrap().repaired(), "a a# c\n");
    assert_eq!(line("#[skip] gap = ['\\t' | '\\n']+;").parse("a\n").unwrap().repaired(), "a\ta\n");
}
