//! Grammars of the size of a language: generated code against tables and against Earley's algorithm.

use fuzzy_grammar::Recognizer;
use fuzzy_grammar::dynamic::{Grammar, TextRule};
use fuzzy_reference::{Rng, flat, language};

use crate::grammars::{self, OPERATORS};
use crate::{LANGUAGES, Outcome, check, load, outcome};

fuzzy_grammar::include_fuzzy_grammar!("../grammars/lua.fuzzy");
fuzzy_grammar::include_fuzzy_grammar!("../grammars/toml.fuzzy");
fuzzy_grammar::include_fuzzy_grammar!("../grammars/python.fuzzy");

/// Checks an outcome against the forest, whose best tree it must have if no other is as good.
/// Tells whether the input has one derivation only.
fn check_by_forest(found: &Outcome, loaded: &mut Recognizer<TextRule>, text: &str) -> bool {
    let (Ok(forest), Ok(parsed)) = (loaded.forest(text), &found.parse) else { return false };
    let best = Vec::from_iter(forest.best(2));
    assert_eq!(best[0].degree(), found.degree, "{text:?}");
    let is_alone = best.get(1).is_none_or(|second| second.degree() < best[0].degree());
    if is_alone {
        assert_eq!(parsed.tree, best[0].tree().to_string(), "{text:?}");
        assert_eq!(
            (&*parsed.mistakes, &*parsed.repaired),
            (best[0].mistakes(), &*best[0].repaired()),
            "{text:?}"
        );
    }
    is_alone
}

fn statement(rng: &mut Rng, depth: u8) -> String {
    let value = expression(rng, depth);
    match rng.u8(..if depth == 0 { 2 } else { 5 }) {
        0 => format!("let {} = {value};", name(rng)),
        1 => format!("{value};"),
        2 => format!("if {value}: {}", statement(rng, depth - 1)),
        3 => format!("if x: {value}; else {}", statement(rng, depth - 1)),
        _ => format!("do {{ {} }}", statement(rng, depth - 1)),
    }
}

fn name(rng: &mut Rng) -> &'static str {
    ["x", "o", "order", "le", "letter", "iff", "els", "d0"][rng.usize(..8)]
}

fn expression(rng: &mut Rng, depth: u8) -> String {
    let inner = |rng: &mut Rng| expression(rng, depth - 1);
    let text = match rng.u8(..if depth == 0 { 4 } else { 12 }) {
        0 | 1 => name(rng).to_owned(),
        2 => rng.u8(..).to_string(),
        3 => {
            ["\"é日 a\"", "\"\"", "\"aaaaaaaaaaaaaaaaaaaaaaaa\"", "'ab'"][rng.usize(..4)].to_owned()
        }
        4 => format!("({})", inner(rng)),
        5 => format!("{}({}, {})", name(rng), inner(rng), inner(rng)),
        6 => format!("[{} = {}, {},]", name(rng), inner(rng), inner(rng)),
        7 if rng.u8(..3) == 0 => format!("({}, {}) => {{}}", name(rng), name(rng)),
        7 => format!("{}.{}", name(rng), name(rng)),
        _ => {
            let (operator, slip) = OPERATORS[rng.usize(..OPERATORS.len())];
            format!(
                "{} {} {}",
                inner(rng),
                if rng.u8(..12) == 0 { slip } else { operator },
                inner(rng)
            )
        }
    };
    text + ["", "", "", "", " ", "  ", "-- c\n", "\t"][rng.usize(..if depth == 2 { 8 } else { 7 })]
}

#[test]
fn languages_agree_with_the_tables_the_forest_and_the_reference() {
    let (mut unique, mut mistaken) = (0, 0);
    for ((seed, written), generated) in (0..).zip(grammars::languages()).zip(LANGUAGES) {
        let lowered = fuzzy_compiler::load(&written, &Default::default()).0.remove(0);
        let (mut loaded, mut rng) = (load(&written), Rng::with_seed(seed));
        for round in 0..200_u8 {
            let text: String = (0..=round % 2).map(|_| statement(&mut rng, round % 4)).collect();
            let text = match round % 7 {
                0 => language::mutate(&mut rng, &text, 1),
                1 => text.trim_end_matches([';', '}', ' ']).to_owned(),
                _ => text,
            };
            let found = generated(&text);
            assert_eq!(found, outcome(&mut loaded, &text), "{text:?} in {written}");
            let by_forest =
                loaded.forest(&text).ok().and_then(|forest| Some(forest.best(1).next()?.degree()));
            let wanted = match text.len() {
                ..6 => flat::degree(&lowered.flat, lowered.entries[0].rule, &text),
                _ => by_forest.map_or(0.0, |degree| degree.get()),
            };
            check(&found, wanted, lowered.flat.algebra, &text, &written);
            unique += usize::from(check_by_forest(&found, &mut loaded, &text));
            mistaken += usize::from(0.0 < wanted && wanted < 1.0);
        }
    }
    assert!(unique > 400 && mistaken > 100, "{unique}, {mistaken}");
}

#[test]
fn lua_and_toml_have_the_trees_of_their_grammars() {
    let loaded = |source| Grammar::new(source).unwrap().start().recognizer().unwrap();
    let mut tables = loaded(include_str!("../../grammars/lua.fuzzy"));
    for text in [
        "local t <const> = { n = 1, [2] = 'é', n == 2, [[a]], [ [=[b]=] ] = -x^2 .. y; } -- end\n",
        "if a and not android or order then ending = 0x1p4 elseif b then return else goto e end",
        "for i = 1, #t do t[i].x:m 'a' {} --[==[ ]] ]==] end repeat until a << 1 <= ~b // .5",
        "while a != b do if a do break end end",
        "x = { [[=[a]=]] = 1 } y = t[ [[a]]]",
    ] {
        let found = outcome(&mut lua::chunk(), text);
        assert_eq!(found, outcome(&mut tables, text));
        assert!(check_by_forest(&found, &mut tables, text), "{text}");
    }
    let mut tables = loaded(include_str!("../../grammars/toml.fuzzy"));
    let text = "[[a.b]] # é\nd = 1979-05-27 07:32:00Z \ne = 1979-05-27 \n'f' = { g = [1, 2e3], h = \"\"\"i\"\"\"\" }";
    let found = outcome(&mut toml_file::document(), text);
    assert_eq!(found, outcome(&mut tables, text));
    assert!(check_by_forest(&found, &mut tables, text));
}

#[test]
fn large_functions_nest_deep_on_a_small_stack() {
    let text = format!("x = {}1{}", "f({function() return ".repeat(3000), " end})".repeat(3000));
    let run = move || {
        let parse = lua::chunk().parse(&text).unwrap();
        parse.tree().nodes().filter(|node| node.rule() == "body").count()
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(run);
    assert_eq!(thread.unwrap().join().unwrap(), 3000);
}

#[test]
fn python_has_the_trees_of_its_grammar() {
    let grammar = Grammar::new(include_str!("../../grammars/python.fuzzy")).unwrap();
    let mut tables = grammar.start().recognizer().unwrap();
    for text in [
        "NAME = [ NAME ** - NUMBER for NAME in NAME if not NAME is not None ] NEWLINE",
        "if NAME : NEWLINE INDENT NAME ( NAME = { NAME : NAME , } , * NAME ) NEWLINE DEDENT",
        "NAME [ NAME : , ... ] += lambda NAME : NAME or ( NAME := NUMBER )",
        "NAME ( NAME NEWLINE",
    ] {
        assert_eq!(outcome(&mut python::file(), text), outcome(&mut tables, text));
    }
}
