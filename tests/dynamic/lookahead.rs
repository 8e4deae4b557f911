//! What look-ahead settles, what is guessed, and what the macros make of either.

use fuzzy_grammar::Limits;
use fuzzy_grammar::dynamic::{Engine, Form, Grammar, Path};

use crate::grammar;

#[test]
fn look_ahead_settles_conflicts_at_any_distance() {
    for (rules, path) in [
        ("pub s = v 'b' 'c'; v = '(' v ')' | 'a' 'b'?;", Path::Direct),
        ("pub s = v ' '* '.'; v = '(' v ')' (' '+ 'y')? | 'x';", Path::Direct),
        ("pub s = v 'b' 'c'; v = '(' v ')' | 'a' ('b' @ 0.5)?;", Path::Direct),
        ("pub s = v 'x' | w 'y'; v = '(' v? ')'; w = '(' w? ')';", Path::Guessing),
        ("pub s = '(' s ')' | '(' s @ 0.5 | 'x';", Path::CorrectFirst),
    ] {
        let rule = grammar(rules).start();
        assert_eq!(rule.path(), path, "{rules}");
        assert_eq!(rule.conflicts(1).is_empty(), path == Path::Direct, "{rules}");
    }
}

#[test]
fn a_wrong_guess_is_taken_back_without_a_search() {
    let grammar = grammar("pub s = (v 'x' | w 'y')*; v = '(' v? ')'; w = '(' w? ')';");
    let text = "(())x((()))y".repeat(500);
    // The direct path counts one step for each byte, and the general path counts more.
    let limits = Limits::new().steps(text.len() as u64);
    let parse = grammar.recognizer("s").unwrap().limits(limits).parse(&text).unwrap();
    let tree = parse.tree();
    let count = |rule| tree.nodes().filter(|node| node.rule() == rule).count();
    assert_eq!((count("v"), count("w")), (1000, 1500));
}

#[test]
fn guesses_and_look_ahead_stay_linear() {
    // Backtracking alone would take exponential time on the first, and look-ahead alone quadratic
    // time on the last.
    let nested = "(".repeat(200) + &")y".repeat(200);
    for (rules, text) in [
        ("pub s = '(' s? ')' 'x' | '(' s? ')' 'y';", nested),
        (
            "pub s = v 'a'* 'y' | v 'x'; v = '(' v ')' | 'b' (w &'a')*; w = 'a' | '[' w ']';",
            format!("b{}y", "a".repeat(300)),
        ),
        (
            "pub s = (v 'a'* 'x' | w)* 'y'; v = 'a' | '(' v ')'; w = 'a' | '[' w ']';",
            "a".repeat(300_000) + "y",
        ),
    ] {
        let mut recognizer = grammar(rules).recognizer("s").unwrap();
        assert_eq!(recognizer.degree(&text).unwrap(), 1.0, "{rules}");
        assert_eq!(recognizer.parse(&text).unwrap().tree().root().span(), 0..text.len());
        assert_eq!(recognizer.degree(&text[..text.len() - 1]).unwrap(), 0.0, "{rules}");
    }
}

#[test]
fn equivalent_spellings_take_one_path_and_have_about_one_size() {
    let toml = include_str!("../grammars/toml.fuzzy");
    let spellings =
        ["wschar*", "[' ' | '\\t']*", "(' ' | '\\t')*", "wschar ws | ()", "ws wschar | ()"];
    let compiled = spellings.map(|spelling| {
        let source = toml.replace("ws = wschar*", &format!("ws = {spelling}"));
        let rule = Grammar::new(&source).unwrap().start();
        assert!(rule.code()[0].is_generated, "{spelling}");
        (rule.path(), rule.form(Form::Greibach).unwrap().len())
    });
    for (path, size) in compiled {
        assert_eq!(path, compiled[0].0);
        assert!(size < 2 * compiled[0].1 && compiled[0].1 < 2 * size, "{compiled:?}");
    }
}

#[test]
fn real_grammars_get_functions_that_are_named_after_their_rules() {
    for (source, names) in [
        (include_str!("../grammars/json_forgiving.fuzzy"), ["`string`", "`number`"]),
        (include_str!("../grammars/lua_edits.fuzzy"), ["`block`", "`name`"]),
        (include_str!("../grammars/python.fuzzy"), ["`block`", "`test`"]),
        (include_str!("../../examples/language/language.fuzzy"), ["`expression`", "`pattern`"]),
        (include_str!("../../examples/json_repair/repair.fuzzy"), ["`object`", "`number`"]),
    ] {
        let code = &Grammar::new(source).unwrap().start().code()[0];
        assert!(code.is_generated && names.iter().all(|name| code.reason.contains(name)), "{code}");
    }
}

#[test]
fn look_ahead_gives_up_on_an_ambiguity_and_stays_exact() {
    let grammar = grammar(
        "pub s = 'x'? f ')'* f? | s [^'c' | 'a' | 'y'] t | t; t = t ')' f | f;
        f = ['a' | 'x'] | g u | 'x' 'b'* u | f 'a' g | g @ 0.95;
        g = ['c' | 'a' | 'x']* !'y' (g | u*) | ['d' | ',']+ u* | g [^')' | ',' | 'b'] u | u;
        u = 'd' | [',' | 'd'] 'a'* u* @ 0.9 | u u | s u;",
    );
    let mut earley = grammar.start().engine(Engine::Earley).recognizer().unwrap();
    for text in ["a", "xbbd)a", "cc,d)x", "ab,aa", "y"] {
        assert_eq!(grammar.recognizer("s").unwrap().degree(text), earley.degree(text), "{text}");
    }
}
