//! A random grammar and inputs: every path and engine against the naive reference.

#![no_main]

use arbitrary::{Result, Unstructured};
use fuzzy_fuzz::{Panel, Terms};
use fuzzy_forest::{Chart};
use fuzzy_runtime::{Meter, Symbols};
use fuzzy_ir::{Query};
use fuzzy_grammar::Limits;
use fuzzy_grammar::dynamic::{Engine, Grammar};
use fuzzy_reference::flat::ALPHABET;
use fuzzy_reference::language::{Features, random};

libfuzzer_sys::fuzz_target!(|case: &[u8]| {
    let _ = run(&mut Unstructured::new(case));
});

fn run(bytes: &mut Unstructured<'_>) -> Result<()> {
    let reference = random(bytes.arbitrary()?, features(bytes.arbitrary()?));
    let at_least = *bytes.choose(&[1.0, 0.9, 0.81, 0.72, 0.5, 0.2, 1e-3, 1e-100])?;
    let width = *bytes.choose(&[1, 2, 3, 8, 64])?;
    let (terms, long) = (Terms { at_least, width, steps: 300_000 }, bytes.ratio(1, 4)?);
    let inputs = (0..6).map(|_| input(bytes)).collect::<Result<Vec<_>>>()?;
    let text = reference.to_string();
    if std::env::var_os("FUZZY_SHOW").is_some() {
        eprintln!("{text}{inputs:?}\n{terms:?}");
    }
    let grammar = Grammar::new(&text).unwrap();
    let degrees: Vec<_> = inputs.iter().map(|input| reference.degree(input)).collect();
    let mut panel = Panel::new(&grammar.start(), terms);
    for (input, &degree) in inputs.iter().zip(&degrees) {
        panel.judge(input, Some(degree));
    }
    chart(&text, &inputs, &degrees);
    let members = inputs.iter().zip(&degrees).filter(|(_, degree)| **degree > 0.0);
    let members: Vec<_> = members.map(|(input, _)| &input[..]).collect();
    if long && !members.is_empty() {
        repeat(&text, &members, &inputs[0], terms);
    }
    Ok(())
}

fn features(bits: u16) -> Features {
    let on = |bit: u16| bits >> bit & 1 == 1;
    Features {
        left_recursion: on(0),
        empty_rules: on(1),
        cycles: on(2),
        look_ahead: on(3),
        repetition: on(4),
        local_rules: on(5),
        parameters: on(6),
        rewriting: on(7),
        edits: on(8),
        filters: on(9),
        fixes: on(10),
    }
}

fn input(bytes: &mut Unstructured<'_>) -> Result<String> {
    (0..bytes.int_in_range(0..=6)?).map(|_| bytes.choose(&ALPHABET).copied()).collect()
}

/// The dense chart alone, which the automatic path turns to only on long, dense input.
fn chart(text: &str, inputs: &[String], degrees: &[f64]) {
    let lowered = fuzzy_compiler::load(text, &Default::default()).0.remove(0);
    let Some(bytes) = fuzzy_compiler::chomsky::chart(&lowered.flat, lowered.entries[0].rule) else {
        return;
    };
    let (mut chart, algebra) = (Chart::new(fuzzy_ir::ChomskyForm::decode(&bytes)), lowered.flat.algebra);
    for (input, &wanted) in inputs.iter().zip(degrees) {
        let (symbols, meter) = (Symbols::text(input), Meter::new(Limits::new()));
        let mut query = Query { symbols, bound: algebra.bound(0.0), beam: None, stop: None, words: "", meter };
        let found = chart.score(&mut query).map_or(0.0, |best| algebra.degree(best.penalty).get());
        assert!(fuzzy_reference::agree(found, wanted), "chart on {input:?}: {found}, not {wanted}");
    }
}

/// A list of members that is long enough for the lazy DFA and the sweep's windows, and then `last`.
///
/// It is too long for the reference, so the engines that can take it are held to each other.
fn repeat(text: &str, members: &[&str], last: &str, terms: Terms) {
    let rules = text.trim_end().strip_suffix('}').unwrap();
    let grammar = Grammar::new(&format!("{rules} pub list = (s ';')*; }}")).unwrap();
    let round = members.join(";") + ";";
    let input = format!("{}{last};", round.repeat(4500 / round.len()));
    let engines = [Engine::Auto, Engine::Earley];
    Panel::of(&grammar.rule("list").unwrap(), terms, &engines).judge(&input, None);
}
