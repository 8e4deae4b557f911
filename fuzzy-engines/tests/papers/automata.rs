//! The examples of Stamenković and Ćirić, *Construction of fuzzy automata from fuzzy regular
//! expressions*.

use fuzzy_engines::automaton::{Construction, FuzzyAutomaton, construct};
use fuzzy_ir::RuleId;
use fuzzy_reference::conformance;

use crate::{load, random_grammar, rules};

fn automaton(case: &str, construction: Construction) -> FuzzyAutomaton {
    let (grammar, start) = load(&conformance::case(case).text);
    construct(&grammar, start, construction).unwrap()
}

/// The paper's δ for `symbol`, with commas between its rows.
fn matrix(automaton: &FuzzyAutomaton, symbol: char) -> String {
    let row = |state: &fuzzy_engines::automaton::State| {
        let edge =
            |to| state.edges.iter().find(|edge| edge.to == to && edge.symbols.contains(symbol));
        let weight = |to| edge(to).map_or("0".into(), |edge| edge.weight.to_string());
        (0..automaton.states.len()).map(weight).collect::<Vec<_>>().join(" ")
    };
    automaton.states.iter().map(row).collect::<Vec<_>>().join(", ")
}

/// The paper's τ.
fn ends(automaton: &FuzzyAutomaton) -> Vec<f64> {
    automaton.states.iter().map(|state| state.end.get()).collect()
}

/// Example 4.1 still has states for the weights, 1 and 2. These are its rows and columns 0, 3, 4
/// and 5, which section 5 keeps.
#[test]
fn example_4_1() {
    let position = automaton("regex_nested_star_godel", Construction::Position);
    assert_eq!(matrix(&position, 'x'), "0 0.1 0 0, 0 0 0 0, 0 1 0 0, 0 0 0 0");
    assert_eq!(matrix(&position, 'y'), "0 0 0 0.2, 0 0 1 0, 0 0 0 0, 0 0 0 0");
    assert_eq!(ends(&position), [0.2, 0.0, 1.0, 1.0]);
}

#[test]
fn example_5_2() {
    let position = automaton("regex_scaled_product", Construction::Position);
    assert_eq!(matrix(&position, 'x'), "0 0.1 0 0 0, 0 1 0 0 0, 0 0 0 1 0, 0 0 0 0 0, 0 0 0 0 0");
    assert_eq!(
        matrix(&position, 'y'),
        "0 0 0.1 0 0.08, 0 0 1 0 0.8, 0 0 0 0 0, 0 0 1 0 0.8, 0 0 1 0 0.8"
    );
    assert_eq!(ends(&position), [0.1, 1.0, 0.0, 1.0, 1.0]);
    assert_eq!(automaton("regex_scaled_product", Construction::Reduced).states.len(), 4);
}

/// The paper has τ(0) = 1, and from that a reduced automaton of one state. But only `0.1x*`
/// derives the empty word, so τ(0) is 0.1 and the initial state stays apart.
#[test]
fn example_6_7() {
    let position = automaton("regex_reducible_godel", Construction::Position);
    assert_eq!(matrix(&position, 'x'), "0 1 0 0.1, 0 0 1 0, 0 0 1 0, 0 0 0 1");
    assert_eq!(ends(&position), [0.1, 1.0, 1.0, 1.0]);
    let follow = automaton("regex_reducible_godel", Construction::Follow);
    assert_eq!(matrix(&follow, 'x'), "0 1 0.1, 0 1 0, 0 0 1");
    assert_eq!(
        automaton("regex_reducible_godel", Construction::Reduced).to_string(),
        "state  final  reads  weight  to\n\
         0      0.1    'x'    1       1\n\
         1      1      'x'    1       1\n"
    );
}

#[test]
fn each_construction_is_a_factor_of_the_one_before() {
    let constructions = [Construction::Position, Construction::Follow, Construction::Reduced];
    for grammar in (0..500).map(random_grammar) {
        let size =
            |construction| Some(construct(&grammar, RuleId(0), construction).ok()?.states.len());
        assert!(constructions.map(size).is_sorted_by(|a, b| a >= b));
    }
}

#[test]
fn a_rule_that_nests_is_named() {
    let (grammar, start) = rules("Godel", "pub s = 'x' pair; pair = '(' pair* ')';");
    let refusal = construct(&grammar, start, Construction::Position).unwrap_err();
    assert!(refusal.to_string().starts_with("`s` is not a regular rule: `pair` is recursive"));
}
