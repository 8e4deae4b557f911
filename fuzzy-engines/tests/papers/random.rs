//! Every engine on random grammars.

use fuzzy_engines::EngineKind;
use fuzzy_forest::Earley;
use fuzzy_ir::{Engine, Query, RuleId};
use fuzzy_reference::agree;
use fuzzy_reference::flat::{combine, degree, inputs, weights};
use fuzzy_runtime::{Penalty, Weight};

use crate::{degree_of, query, random_grammar};

const START: RuleId = RuleId(0);

/// The degree is the reference's, and the derivation is a real one that has it. Earley's
/// algorithm, which has its own tests, says which penalty is the best among those of that degree.
fn check(seed: u64, kinds: &[EngineKind]) -> Vec<EngineKind> {
    let grammar = random_grammar(seed);
    let (flat, algebra) = (&grammar.flat, grammar.flat.algebra);
    let built = |&kind: &EngineKind| Some((kind, kind.build(&grammar, START).ok()?));
    let mut engines: Vec<_> = kinds.iter().filter_map(built).collect();
    let mut earley = Earley::new(flat, START);
    for text in if engines.is_empty() { Vec::new() } else { inputs(seed) } {
        let expected = degree(flat, START, &text);
        let best = earley.derive(&mut query(algebra, &text)).ok().map(|found| found.penalty);
        for (kind, engine) in &mut engines {
            let case = format!("{kind:?}, seed {seed}, {text:?}");
            let score = degree_of(algebra, &engine.score(&mut query(algebra, &text)));
            assert!(agree(score, expected), "{case}: {score}, not {expected}");
            let derived = engine.derive(&mut query(algebra, &text)).ok();
            assert_eq!(derived.as_ref().map(|found| found.penalty), best, "{case}");
            let Some(found) = derived else { continue };
            let used = weights(flat, &found.derivation, &text);
            let penalties = used.iter().map(|&weight| algebra.penalty(Weight::exactly(weight)));
            assert_eq!(penalties.fold(Penalty::NONE, Penalty::and), found.penalty, "{case}");
            assert!(
                agree(used.iter().fold(1.0, |a, &b| combine(algebra, a, b)), expected),
                "{case}"
            );
            for (at_least, counts) in [(expected, true), (expected * 1.01, expected == 1.0)] {
                let mut query = Query { bound: algebra.bound(at_least), ..query(algebra, &text) };
                assert_eq!(engine.score(&mut query).is_ok(), counts, "{case}");
            }
        }
    }
    engines.into_iter().map(|(kind, _)| kind).collect()
}

#[test]
fn engines_on_chomsky_normal_form_take_every_grammar() {
    let kinds = [EngineKind::Cyk, EngineKind::ChomskyDescent];
    (0..160).for_each(|seed| assert_eq!(check(seed, &kinds), kinds));
}

#[test]
fn the_other_engines_are_right_where_they_apply() {
    let kinds = [EngineKind::Automaton, EngineKind::Ll1, EngineKind::Lr];
    let applied: Vec<_> = (0..400).flat_map(|seed| check(seed, &kinds)).collect();
    for kind in kinds {
        assert!(applied.iter().filter(|&&other| other == kind).count() > 60, "{kind:?}");
    }
}
