//! Each subcommand takes its flags, in their short and long forms, and heeds them.

use crate::{fuzzy, piped, scratch, with};

/// The subcommands that judge inputs.
pub const JUDGES: [&str; 5] = ["score", "explain", "fix", "tree", "count"];

const ENGINES: [&str; 8] =
    ["auto", "descent", "chomsky-descent", "cyk", "earley", "automaton", "ll1", "lr"];

#[test]
fn help_and_version_succeed() {
    let subcommands = [&JUDGES[..], &["check", "show", "completions"]].concat();
    for flag in ["-h", "--help", "help"] {
        let help = fuzzy(flag);
        assert!(subcommands.iter().all(|name| help.text(0).contains(name)), "{flag}");
    }
    for name in subcommands {
        for line in [format!("{name} -h"), format!("{name} --help"), format!("help {name}")] {
            assert!(fuzzy(&line).text(0).contains(name), "{line}");
        }
    }
    for flag in ["-V", "--version"] {
        let run = fuzzy(flag);
        let version = run.text(0).strip_prefix("fuzzy ").unwrap();
        assert!(version.starts_with(|first: char| first.is_ascii_digit()), "{version}");
    }
}

#[test]
fn each_shell_has_completions() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(with("completions", &[shell]).text(0).contains("at-least"), "{shell}");
    }
}

#[test]
fn every_subcommand_takes_the_shared_flags() {
    let short = "-g shapes -r regular -a product -e earley";
    let long = "--grammar shapes --rule regular --algebra product --engine earley --notation fuzzy \
                --at-least 0.1 --beam 256 --max-steps 1G --max-memory 1G --color never";
    let joined = "--rule=regular -aproduct --at-least=0.1";
    for flags in [short, long, joined] {
        for name in ["check", "show"] {
            assert!(fuzzy(&format!("{name} shapes.fuzzy {flags} --json")).object(0).is_object());
        }
        for name in JUDGES {
            for input in ["-l -j 2 -f -", "--lines --jobs 2 --file -"] {
                let run =
                    piped(&format!("{name} {flags} shapes.fuzzy {input} --json"), "ad\nacd\n");
                assert_eq!(run.objects(0).len(), 2, "{name} {flags} {input}");
            }
        }
    }
}

#[test]
fn the_grammar_and_the_rule_can_be_picked() {
    assert_eq!(fuzzy("score forms.fuzzy -g least aab").degrees(0), ["0.5"]);
    assert_eq!(fuzzy("score forms.fuzzy --grammar budget aab").degrees(0), ["0.3"]);
    assert_eq!(fuzzy("score shapes.fuzzy 1+2 baa").degrees(1), ["0.5", "0"]);
    assert_eq!(fuzzy("score shapes.fuzzy -r left 1+2 baa").degrees(1), ["0", "1"]);
    assert_eq!(fuzzy("score english.cfg --rule NP her").degrees(0), ["1"]);
    assert_eq!(fuzzy("check shapes.fuzzy --json").objects(0).len(), 5);
    assert_eq!(fuzzy("check shapes.fuzzy --json --rule left").object(0)["rule"], "left");
}

#[test]
fn the_algebra_can_be_replaced() {
    for (name, degree) in [("godel", "0.9"), ("product", "0.81"), ("lukasiewicz", "0.8")] {
        assert_eq!(with("score brackets.fuzzy [)[) -a", &[name]).degrees(0), [degree]);
    }
    assert_eq!(fuzzy("score brackets.fuzzy [)[) --algebra Godel").degrees(0), ["0.9"]);
    assert_eq!(fuzzy("score warned.fuzzy a --algebra boolean").degrees(0), ["1"]);
    assert_eq!(fuzzy("score brackets.fuzzy [] --algebra boolean").status, 2);
}

#[test]
fn the_notation_follows_the_flag_or_else_the_extension() {
    for (notation, text, degree) in [
        ("fuzzy", "grammar g { pub s = 'a' @ 0.7; }", "0.7"),
        ("cfg", "S -> 'a'", "1"),
        ("pcfg", "S -> 'a' [0.4] | 'b' [0.6]", "0.4"),
        ("dcg", "s --> [a].", "1"),
    ] {
        let (named, other) = (format!("notation.{notation}"), format!("{notation}.txt"));
        assert_eq!(with("score", &[&scratch(&named, text), "a"]).degrees(0), [degree]);
        let run = with("score --notation", &[notation, &scratch(&other, text), "a"]);
        assert_eq!(run.degrees(0), [degree]);
    }
    let other = scratch("notation.txt", "grammar g { pub s = 'a'; }");
    assert_eq!(with("score", &[&other, "a"]).degrees(0), ["1"]);
}

#[test]
fn every_engine_can_be_chosen() {
    for engine in ENGINES {
        let run = with("score shapes.fuzzy -r regular abccd abc --engine", &[engine]);
        assert_eq!(run.degrees(1), ["0.25", "0"], "{engine}");
        assert_eq!(with("check shapes.fuzzy -r regular -e", &[engine]).status, 0, "{engine}");
    }
}

#[test]
fn at_least_counts_lower_degrees_as_zero() {
    assert_eq!(fuzzy("score brackets.fuzzy --at-least 0.81 [)[) [)[)[)").degrees(1), ["0.81", "0"]);
}

#[test]
fn the_limits_take_suffixes() {
    for amount in ["100000000", "100000K", "100M", "100m", "1G", "1T"] {
        let run = with("score shapes.fuzzy 1+2", &["--max-steps", amount, "--max-memory", amount]);
        assert_eq!(run.degrees(0), ["0.5"], "{amount}");
    }
}

#[test]
fn the_verdicts_have_thresholds() {
    for name in ["score", "explain"] {
        let verdicts = |flags: &str| {
            let all = fuzzy(&format!("{name} brackets.fuzzy --json {flags} [] [) [)[)[) [ ]"));
            Vec::from_iter(all.objects(1).iter().map(|object| object["verdict"].clone()))
        };
        assert_eq!(
            verdicts(""),
            ["correct", "tiny mistake", "mistake", "capital blunder", "rejected"]
        );
        assert_eq!(verdicts("--tiny 0.3 --blunder 0.05")[2..4], ["tiny mistake", "mistake"]);
    }
}

#[test]
fn colour_goes_to_a_pipe_only_on_demand() {
    let has_colour = |line| fuzzy(line).text(0).contains('\x1b');
    assert!(has_colour("explain brackets.fuzzy [) --color always"));
    assert!(has_colour("--color always explain brackets.fuzzy [)"));
    assert!(!has_colour("explain brackets.fuzzy [) --color never"));
    assert!(!has_colour("explain brackets.fuzzy [) --color auto"));
    assert!(!has_colour("explain brackets.fuzzy [)"));
}

#[test]
fn check_shows_as_many_conflicts_as_asked() {
    let check =
        |most| with("check shapes.fuzzy -r palindrome --json --conflicts", &[most]).object(0);
    assert_eq!(check("0")["conflicts"].as_array().unwrap().len(), 0);
    assert_eq!(check("0")["more_conflicts"], true);
    assert_eq!(check("1")["conflicts"].as_array().unwrap().len(), 1);
}

/// Whether `text` is a picture in this format, or for `text` none.
fn is_in(format: &str, text: &str) -> bool {
    let found = (text.contains("digraph"), text.contains("<svg") && text.contains("</svg>"));
    !text.is_empty() && found == (format == "dot", format == "svg")
}

#[test]
fn trees_and_forests_have_three_formats() {
    for flags in ["", "--best 2", "--forest"] {
        assert!(is_in("text", fuzzy(&format!("tree shapes.fuzzy 1+2+3 {flags}")).text(0)));
        for format in ["text", "dot", "svg"] {
            let run = fuzzy(&format!("tree shapes.fuzzy 1+2+3 {flags} --format {format}"));
            assert!(is_in(format, run.text(0)) && run.text(0).contains("sum"), "{flags} {format}");
        }
    }
    for flags in ["", "--engine ll1", "--engine lr"] {
        let run = fuzzy(&format!("tree shapes.fuzzy -r regular ad --trace {flags}"));
        assert!(run.text(0).contains("accept"), "{flags}");
    }
}

#[test]
fn show_has_every_form() {
    let show = |flags: &str| fuzzy(&format!("show shapes.fuzzy -r regular {flags}"));
    assert_eq!(show("").text(0), show("--form flat").text(0));
    for form in ["flat", "chomsky", "greibach"] {
        let path = scratch(&format!("{form}.fuzzy"), show(&format!("--form {form}")).text(0));
        assert_eq!(with("score", &[&path, "abccd", "abc"]).degrees(1), ["0.25", "0"], "{form}");
    }
    for form in ["position", "follow", "reduced"] {
        for format in ["text", "dot", "svg"] {
            assert!(is_in(format, show(&format!("--form {form} --format {format}")).text(0)));
        }
    }
    for form in ["first-follow", "ll1", "lr"] {
        assert!(show(&format!("--form {form}")).text(0).contains("regular"), "{form}");
    }
    assert!(show("--form rust").text(0).contains("RegularRule"));
}
