//! The Greibach form, its plan and the paths that run it, against the reference on random grammars.

use fuzzy_compiler::greibach::{self, Greibach};
use fuzzy_compiler::lowered::{Entry, Lowered};
use fuzzy_compiler::plan::{Path, Plan};
use fuzzy_compiler::trim::trim;
use fuzzy_engines::program;
use fuzzy_ir::{
    Alternative, Class, Derivation, Detail, FlatRule, Item, Label, LabelId, Mark, RuleId,
};
use fuzzy_reference::agree;
use fuzzy_reference::flat::{self, combine};
use fuzzy_runtime::{Algebra, END, ErrorKind, InputKind, Penalty, Weight};
use fuzzy_search::{Program, Recognizer, Rule};

const START: RuleId = RuleId(0);

#[derive(Clone)]
struct Loaded<'a>(&'a Program);

impl Rule for Loaded<'_> {
    type Input = str;

    fn program(&self) -> &Program {
        self.0
    }
}

/// The compiler's plan, or else one that leaves all input to the search.
fn plan(grammar: &Lowered, start: RuleId, is_planned: bool) -> Plan {
    if is_planned { Plan::new(grammar, start) } else { Plan::search(start) }
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("FUZZY_SEEDS").map_or(600, |count| count.parse().unwrap())
}

fn grammar(seed: u64) -> Lowered {
    let (flat, marks) = flat::random(seed);
    let labels =
        (0..14).map(|label| Label::new(format!("class {label}"), &Class::default())).collect();
    let entries = vec![Entry { name: "r0".into(), rule: START, is_typed: false }];
    Lowered {
        edits: fuzzy_ir::Edits::default(),
        lexicon: Default::default(),
        spacing: Default::default(),
        texts: Vec::new(),
        name: "random".into(),
        input: InputKind::Str,
        flat,
        marks: marks.into(),
        labels,
        vocabulary: Vec::new(),
        entries,
    }
}

/// The degree of `text` by the definition of the form: each nonterminal's ends from each offset.
fn by_definition(form: &Greibach, algebra: Algebra, text: &str) -> f64 {
    let symbols: Vec<u32> = text.chars().map(u32::from).chain([END]).collect();
    let weight = |penalty: Penalty| algebra.degree(penalty).get();
    let n = symbols.len();
    let mut table = vec![vec![vec![0.0_f64; n]; form.nonterminals.len()]; n];
    for from in (0..n).rev() {
        let next = |set| form.alphabet.class(set).contains(symbols[from]);
        for (index, nonterminal) in form.nonterminals.iter().enumerate() {
            let mut ends = vec![0.0_f64; n];
            ends[from] = nonterminal
                .ends
                .iter()
                .filter(|end| next(end.guard))
                .map(|end| weight(end.penalty))
                .fold(0.0, f64::max);
            for rule in nonterminal.rules.iter().filter(|rule| next(rule.class)) {
                for (middle, rests) in table.iter().enumerate().skip(from + 1) {
                    let called = rule.callee.map_or(f64::from(middle == from + 1), |b| {
                        table[from + 1][b.index()][middle]
                    });
                    let called = combine(algebra, weight(rule.penalty), called);
                    for (best, &rest) in ends.iter_mut().zip(&rests[rule.next.index()]) {
                        *best = best.max(combine(algebra, called, rest));
                    }
                }
            }
            table[from][index] = ends;
        }
    }
    table[0][0][n - 1]
}

#[test]
fn the_form_keeps_every_degree() {
    for seed in seeds().take(300) {
        let Lowered { flat, marks, .. } = grammar(seed);
        let form = greibach::convert(&flat, &marks, InputKind::Str, START, &[]).unwrap();
        for text in flat::inputs(seed).iter().filter(|text| text.len() < 6) {
            let (found, wanted) =
                (by_definition(&form, flat.algebra, text), flat::degree(&flat, START, text));
            assert!(agree(found, wanted), "seed {seed}, {text:?}: {found}, not {wanted}");
        }
    }
}

/// The best product among the derivations whose every weight is at least `least`.
fn best_product(grammar: &Lowered, least: f64, text: &str) -> f64 {
    let mut strong = trim(&grammar.flat, START, |alternative| alternative.weight.get() >= least);
    strong.algebra = Algebra::Product;
    flat::degree(&strong, START, text)
}

fn assert_no_cycle(grammar: &Lowered, derivation: &Derivation) {
    let marks: &[Mark] = &grammar.marks;
    let key = |index: usize| {
        let span = derivation.0[index];
        (&marks[span.mark].rule, span.start, span.end)
    };
    for outer in 0..derivation.0.len() {
        assert!(
            (outer + 1..derivation.after(outer)).all(|inner| key(inner) != key(outer)),
            "{derivation:?}"
        );
    }
}

#[test]
fn every_path_finds_the_best_derivation() {
    let mut paths = Vec::new();
    for (seed, is_planned) in seeds().flat_map(|seed| [(seed, true), (seed, false)]) {
        let grammar = grammar(seed);
        let (algebra, plan) = (grammar.flat.algebra, plan(&grammar, START, is_planned));
        paths.push(plan.path());
        let program = program(&grammar, &plan);
        let mut exact = Recognizer::new(Loaded(&program));
        let mut cut = Recognizer::new(Loaded(&program)).at_least(0.63);
        for text in &flat::inputs(seed) {
            let wanted = flat::degree(&grammar.flat, START, text);
            let found = exact.degree(text).unwrap().get();
            assert!(agree(found, wanted), "seed {seed}, {text:?}: {found}, not {wanted}");
            let above = if wanted > 0.629_999 { found } else { 0.0 };
            assert_eq!(cut.degree(text).unwrap(), above, "seed {seed}, {text:?}");
            assert_eq!(
                cut.parse(text).map_or(0.0, |parse| parse.degree().get()),
                above,
                "seed {seed}, {text:?}"
            );

            let Ok(parse) = exact
                .parse(text)
                .inspect_err(|error| assert_eq!((error.kind(), found), (ErrorKind::NoMatch, 0.0)))
            else {
                continue;
            };
            assert_eq!(parse.degree(), found, "seed {seed}, {text:?}");
            let derivation = parse.derivation(Detail::Tree);
            let weights = flat::weights(&grammar.flat, &derivation, text);
            assert!(
                agree(weights.iter().fold(1.0, |a, &b| combine(algebra, a, b)), wanted),
                "seed {seed}, {text:?}"
            );
            assert_no_cycle(&grammar, &derivation);
            if algebra == Algebra::Godel {
                assert!(
                    agree(weights.iter().product(), best_product(&grammar, wanted, text)),
                    "seed {seed}, {text:?}"
                );
            }
            let mistakes = derivation.0.iter().zip(weights).filter(|(_, weight)| *weight < 1.0);
            let mistakes: Vec<_> =
                mistakes.map(|(span, weight)| (span.start..span.end, weight)).collect();
            assert_eq!(
                parse.mistakes().iter().map(|m| (m.span(), m.weight())).collect::<Vec<_>>(),
                mistakes,
                "seed {seed}, {text:?}"
            );
        }
    }
    assert!(
        [Path::Direct, Path::CorrectFirst, Path::Guessing, Path::General, Path::Search]
            .iter()
            .all(|path| paths.contains(path))
    );
}

#[test]
fn a_beam_claims_the_optimum_only_when_it_has_it() {
    for seed in seeds().take(300) {
        let grammar = grammar(seed);
        let program = program(&grammar, &plan(&grammar, START, seed % 5 == 0));
        for text in &flat::inputs(seed) {
            let wanted = flat::degree(&grammar.flat, START, text);
            for width in [1, 3, 256] {
                match Recognizer::new(Loaded(&program)).beam(width).parse(text) {
                    Ok(parse) => {
                        let weights =
                            flat::weights(&grammar.flat, &parse.derivation(Detail::Tree), text);
                        let found = weights
                            .into_iter()
                            .fold(1.0, |a, b| combine(grammar.flat.algebra, a, b));
                        assert!(
                            agree(parse.degree().get(), found),
                            "seed {seed}, {text:?}, width {width}"
                        );
                        assert!(
                            agree(found, wanted) || !parse.is_optimal(),
                            "seed {seed}, {text:?}, width {width}"
                        );
                        assert!(parse.is_optimal() || width < 256, "seed {seed}, {text:?}");
                    }
                    Err(error) if error.kind() == ErrorKind::NoMatch => {
                        assert_eq!(wanted, 0.0, "seed {seed}, {text:?}, width {width}")
                    }
                    Err(error) => assert!(
                        error.kind() == ErrorKind::Beam && width < 256,
                        "seed {seed}, {text:?}: {error}"
                    ),
                }
            }
        }
    }
}

/// Makes each mistake so cheap that thousands of them fit the budget of `Lukasiewicz`.
fn move_weights_near_one(grammar: &mut Lowered) {
    let alternatives = grammar.flat.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    let marks = grammar.marks.iter_mut().map(|mark| &mut mark.weight);
    for weight in alternatives.map(|alternative| &mut alternative.weight).chain(marks) {
        *weight = Weight::exactly((9_999_900.0 + (100.0 * weight.get()).round()) / 1e7);
    }
}

/// Long input is searched with a cache for `degree`, with backpointers for `parse`, and in windows
/// by a beam. All three must agree.
#[test]
fn long_inputs_get_one_degree_from_every_search() {
    let (mut members, mut budgets) = (0, 0);
    for seed in seeds().take(240) {
        // Any number of texts of the random grammar, each before a separator.
        let mut grammar = grammar(seed);
        let algebra = grammar.flat.algebra;
        if algebra == Algebra::Lukasiewicz {
            move_weights_near_one(&mut grammar);
        }
        let (list, separator) = (grammar.flat.rules.next_id(), grammar.flat.classes.next_id());
        grammar.flat.classes.push(Class::new([(';' as u32, ';' as u32)]));
        let more = vec![Item::Rule(list), Item::Rule(START), Item::Symbol(separator, LabelId(0))];
        let alternatives =
            [Vec::new(), more].map(|items| Alternative::new(Weight::ONE, None, items)).into();
        grammar.flat.rules.push(FlatRule { name: "list".into(), helper: true, alternatives });
        let program = program(&grammar, &plan(&grammar, list, seed % 3 != 0));
        let mut recognizer = Recognizer::new(Loaded(&program));
        let items = flat::inputs(seed).into_iter().map(|text| text + ";");
        let items: Vec<_> = items
            .map(|text| (flat::degree(&grammar.flat, list, &text), text))
            .filter(|item| item.0 > 0.0)
            .collect();
        if items.is_empty() {
            continue;
        }
        let (mut text, mut ln) = (String::new(), 0.0_f64);
        for (degree, item) in items.iter().cycle() {
            text.push_str(item);
            ln = match algebra {
                Algebra::Product => ln + degree.ln(),
                _ => combine(algebra, ln.exp(), *degree).ln(),
            };
            if text.len() > 4200 {
                break;
            }
        }
        members += 1;
        budgets += usize::from(algebra == Algebra::Lukasiewicz && ln < 0.0);
        let degree = recognizer.degree(&text).unwrap();
        assert!((degree.ln() - ln).abs() < 1e-7, "seed {seed}: {}, not {ln}", degree.ln());
        assert_eq!(recognizer.parse(&text).unwrap().degree(), degree, "seed {seed}");
        assert_eq!(recognizer.degree(&(text.clone() + "?")).unwrap(), 0.0, "seed {seed}");
        let parse =
            recognizer.beam(64).parse(&text).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(
            parse.degree() <= degree && (parse.degree() == degree || !parse.is_optimal()),
            "seed {seed}"
        );
    }
    assert!(members > 50 && budgets > 10, "{members}, {budgets}");
}
