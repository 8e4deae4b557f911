//! What each command prints. `cargo insta review` shows what a change does to it.

use insta::assert_snapshot;

use crate::{fuzzy, piped, scratch};

/// Holds what calls print to a snapshot. In a call, spaces part the arguments and `·` stands for a
/// space.
fn assert_session(name: &str, calls: &[&str]) {
    let transcript = |call: &&str| {
        let args: Vec<_> = call.split(' ').map(|arg| arg.replace('·', " ")).collect();
        let run = fuzzy(&args);
        let is_plain = |arg: &str| arg.chars().all(|c| c.is_alphanumeric() || "-._/".contains(c));
        let shown =
            args.iter().map(|arg| if is_plain(arg) { arg.clone() } else { format!("{arg:?}") });
        let stderr: String = run
            .stderr
            .lines()
            .map(|line| format!("2> {line}").trim_end().to_owned() + "\n")
            .collect();
        let call = shown.collect::<Vec<_>>().join(" ");
        format!("$ fuzzy {call}\n{stderr}{}[status {}]\n\n", run.text(), run.status)
    };
    let session: String = calls.iter().map(transcript).collect();
    assert_snapshot!(name, session);
}

#[test]
fn several_repairs() {
    let path = scratch(
        "months.fuzzy",
        r#"grammar g: Product { #[edits(missing = 0.5, wrong = 0.4)] pub s = "june" | "july"; }"#,
    );
    let run = |more: &[&str]| fuzzy(&[&["fix", &*path, "--best", "3"], more].concat());
    assert_eq!(run(&["jun"]).text(), "1\t0.5\t\"june\"\n2\t0.2\t\"july\"\n");
    let listed: serde_json::Value = serde_json::from_str(run(&["jun", "--json"]).text()).unwrap();
    assert_eq!(
        (&listed["repaired"], &listed["repairs"][1]["repaired"]),
        (&"june".into(), &"july".into())
    );
    assert_eq!((&listed["repairs"][1]["degree"], &listed["repairs"][2]), (&0.2.into(), &().into()));
    let cut_short = run(&["june", "--max-steps", "10"]);
    assert_eq!((cut_short.status, cut_short.text()), (2, "1\t1\t\"june\"\n"));
    let rejected = run(&["jujune", "--json"]);
    assert!(rejected.status == 1 && rejected.text().contains(r#""repairs":[]"#));
}

#[test]
fn check() {
    assert_session(
        "check",
        &[
            "check brackets.fuzzy",
            "check faulty.fuzzy",
            "check faulty.fuzzy --json",
            "check conflicts.fuzzy",
            "check conflicts.fuzzy --rule nested --json",
            "check blanks.fuzzy",
            "check english.cfg",
            "check sums.fuzzy --rule sum --engine ll1",
        ],
    );
}

#[test]
fn only_two_runs_of_white_space_are_said_to_meet() {
    let check = |rules: &str| {
        let text = format!("grammar g {{\npub s = v ws '.';\n{rules}\n}}");
        fuzzy(&["check", &scratch("runs.fuzzy", text)]).text().to_owned()
    };
    for rules in [
        "v = 'x' (' ' '.')? '.'? | '[' v ']'; ws = ' '* '.'*;",
        "v = 'x' (' '+ '.')? | '[' v ']'; ws = ' '? '.'*;",
        "v = 'x' ws? | '[' v ']'; ws = ' '?;",
    ] {
        let report = check(rules);
        assert!(report.contains("`v` ends, and then") && !report.contains("two runs"), "{report}");
    }
    for ws in ["ws = ' '*;", "ws = ' ' ws | ();", "ws = blank*; blank = [' ' | '\\t'];"] {
        let report = check(&format!("v = 'x' ws | '[' v ']';\n{ws}"));
        assert!(report.contains("two runs of white space can meet"), "{report}");
        assert!(
            report.contains("3 | v = 'x' ws | '[' v ']';\n  |         ^^ after this"),
            "{report}"
        );
    }
}

#[test]
fn score_and_count() {
    assert_session(
        "score_and_count",
        &[
            "score brackets.fuzzy [()] [()) [[[))) [ (]",
            "score brackets.fuzzy [()) (] --json",
            "score brackets.fuzzy [[)) --algebra Godel --tiny 0.05",
            "score brackets.fuzzy [) [[)) --at-least 0.85",
            "score sums.fuzzy --rule number -- -1O,5",
            "score sums.fuzzy --rule number -15",
            "score english.pcfg I·saw·her·duck --algebra godel",
            "score agreement.dcg the·man·eats·the·apples the·men·eats·the·apples",
            "score agreement.dcg --rule np(Number,_) the·men --json",
            "count sums.fuzzy --rule ambiguous n+N+n+n n+",
            "count sums.fuzzy --rule ambiguous n+n+n n+ --json",
            "count sums.fuzzy --rule ambiguous N --at-least 0.9",
            "count sums.fuzzy --rule cyclic n",
            "count sums.fuzzy --rule divergent n --json",
            "count agreement.dcg the·man·eats·the·apples the·men·eats·the·apples",
        ],
    );
}

#[test]
fn explain_and_fix() {
    assert_session(
        "explain_and_fix",
        &[
            "explain brackets.fuzzy 日本\t[a)\n[\u{1b} (] []",
            &format!("explain brackets.fuzzy {0}[){0}", "é".repeat(100)),
            "explain brackets.fuzzy [())[ (] --json",
            "explain english.cfg I·saw·a·dog I·I·saw·a·dog",
            "explain agreement.dcg the·men·eat·the·apples",
            "explain kinds.fuzzy --grammar tokens Number·Number",
            "fix brackets.fuzzy [())[ (]",
            "fix brackets.fuzzy [) --json",
        ],
    );
}

#[test]
fn trees() {
    assert_session(
        "trees",
        &[
            "tree brackets.fuzzy [(a))",
            "tree brackets.fuzzy [a) ( --json",
            "tree english.pcfg I·saw·her·duck --best 3",
            "tree sums.fuzzy --rule ambiguous n+N+n --forest",
            "tree sums.fuzzy --rule cyclic n --forest --json",
            "tree sums.fuzzy n+n + --trace",
            "tree sums.fuzzy --rule number 1 --trace --engine ll1",
            "tree agreement.dcg the·man·eats·the·apples --rule s(Tree)",
        ],
    );
}

#[test]
fn probabilities() {
    assert_session(
        "probabilities",
        &[
            "score english.pcfg I·saw·her saw",
            "explain english.pcfg I·saw·her",
            "explain english.pcfg I·saw·her saw --json",
            "tree english.pcfg I·saw·her",
        ],
    );
}

#[test]
fn a_probability_is_never_shown_as_a_mistake() {
    let calls: [&[&str]; 9] = [
        &["score", "--json"],
        &["explain"],
        &["explain", "--algebra=godel"],
        &["tree"],
        &["tree", "--format=dot"],
        &["tree", "--forest", "--format=svg"],
        &["show", "--form=position", "--format=dot"],
        &["show", "--form=reduced", "--format=svg"],
        &["check"],
    ];
    for call in calls {
        let run = piped(&[call, &["english.pcfg", "--color=always"]].concat(), "I saw her");
        assert_eq!(run.status, 0, "{call:?}: {}", run.stderr);
        for blame in ["mistake", "blunder", "#c62828", "[31m", "[91m", "[33m"] {
            assert!(!run.text().contains(blame), "{call:?}: {}", run.text());
        }
    }
}

#[test]
fn pictures() {
    for format in ["dot", "svg"] {
        let calls = [
            format!("tree brackets.fuzzy [日<&\"\u{1b}) --format {format}"),
            format!("tree sums.fuzzy --rule cyclic n --forest --format {format}"),
            format!("show sums.fuzzy --rule number --form reduced --format {format}"),
        ];
        assert_session(format, &calls.each_ref().map(String::as_str));
    }
}

#[test]
fn show() {
    assert_session(
        "show",
        &[
            "show sums.fuzzy --form flat",
            "show sums.fuzzy --form chomsky",
            "show sums.fuzzy --form greibach",
            "show sums.fuzzy --rule number --form position",
            "show sums.fuzzy --rule number --form follow",
            "show sums.fuzzy --form first-follow",
            "show sums.fuzzy --rule number --form ll1",
            "show sums.fuzzy --form lr",
            "show english.pcfg",
        ],
    );
    let rust = fuzzy(&["show", "brackets.fuzzy", "--form", "rust"]);
    assert!(rust.text().contains("pub mod brackets {\n") && rust.text().contains("fn text()"));
}

#[test]
fn refusals() {
    assert_session(
        "refusals",
        &[
            "score kinds.fuzzy x",
            "score kinds.fuzzy --grammar pakcet x",
            "score sums.fuzzy --rule term n",
            "score sums.fuzzy --at-least 2 n",
            "score sums.fuzzy --engine automaton n",
            "score english.pcfg --algebra boolean I",
            "score agreement.dcg --engine cyk the",
            "score agreement.dcg --rule s(A,B) the",
            "score sums.fuzzy --rule ambiguous n+n+n+n+n+N --max-steps 20",
            "score sums.fuzzy --rule ambiguous n+n+n+n+n+N --max-steps 20 --json",
            "fix kinds.fuzzy --grammar tokens Number",
            "tree sums.fuzzy --trace --engine cyk n",
            "tree sums.fuzzy --json --format svg n",
            "show sums.fuzzy --format svg",
            "show agreement.dcg",
            "show english.pcfg --form rust",
        ],
    );
}

#[test]
fn colour_is_only_for_terminals_and_on_request() {
    let has_colour = |args: &[&str]| piped(args, "[)").stdout.contains(&0x1b);
    assert!(!has_colour(&["explain", "brackets.fuzzy"]));
    assert!(has_colour(&["explain", "brackets.fuzzy", "--color", "always"]));
}

#[test]
fn shells_get_completions() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(fuzzy(&["completions", shell]).text().contains("chomsky-descent"), "{shell}");
    }
}
