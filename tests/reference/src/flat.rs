//! Random flat grammars, and their degrees straight from the definition.

use fastrand::Rng;
use fuzzy_ir::{
    Alternative, Class, ClassId, Derivation, Detail, Flat, FlatRule, Item, LabelId, Mark, MarkId,
    Role, RuleId, Span,
};
use fuzzy_runtime::{Algebra, END, Symbols, Weight};

/// The symbols of random grammars and inputs.
pub const ALPHABET: [char; 3] = ['a', 'b', 'é'];

/// A grammar whose start is rule 0, with left recursion, empty rules, cycles and look-ahead.
///
/// Every alternative has a mark of its own, numbered in order; label `n` goes with class `n`.
pub fn random(seed: u64) -> (Flat, Vec<Mark>) {
    let mut rng = Rng::with_seed(seed);
    let algebras = [Algebra::Product, Algebra::Godel, Algebra::Lukasiewicz, Algebra::Boolean];
    let algebra = algebras[seed as usize % 4];
    // Class n holds the symbols of the set bits of n + 1; from class 7 on they hold the end.
    let symbols = [ALPHABET[0] as u32, ALPHABET[1] as u32, ALPHABET[2] as u32, END];
    let class = |bits: usize| {
        Class::new((0..4).filter(|i| bits >> i & 1 == 1).map(|i| (symbols[i], symbols[i])))
    };
    let count = rng.u32(1..=5);
    let mut marks = Vec::new();
    let mut rules = Vec::new();
    for rule in 0..count {
        let name = format!("r{rule}");
        let mut alternatives = Vec::new();
        for _ in 0..rng.usize(1..=4) {
            let item = |rng: &mut Rng| match rng.u32(0..12) {
                0 => Item::Ahead(ClassId(rng.u32(0..14))),
                1..=5 => Item::Rule(RuleId(rng.u32(0..count))),
                _ => {
                    let class = [0, 0, 1, 1, 3, 2, 4, 6][rng.usize(0..8)];
                    Item::Symbol(ClassId(class), LabelId(class))
                }
            };
            let items =
                (0..[0, 1, 1, 2, 2, 3, 4][rng.usize(0..7)]).map(|_| item(&mut rng)).collect();
            let weight = match algebra == Algebra::Boolean || rng.u32(0..5) < 3 {
                true => Weight::ONE,
                false => Weight::exactly([0.9, 0.9, 0.8, 0.7, 0.5, 0.25][rng.usize(0..6)]),
            };
            let mark = Some(MarkId(marks.len() as u32));
            marks.push(Mark {
                rule: name.clone().into(),
                role: Role::Node,
                detail: if weight == Weight::ONE { Detail::Tree } else { Detail::Repair },
                weight,
                message: "".into(),
                fix: None,
            });
            alternatives.push(Alternative::new(weight, mark, items));
        }
        rules.push(FlatRule { name, helper: false, alternatives });
    }
    (Flat { algebra, rules: rules.into(), classes: (1..=14).map(class).collect() }, marks)
}

/// Every text of up to three symbols, and a few longer ones.
pub fn inputs(seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let mut texts = vec![String::new()];
    for shorter in 0..13 {
        texts.extend(ALPHABET.map(|symbol| format!("{}{symbol}", texts[shorter])));
    }
    for length in [4, 4, 4, 5, 5, 6, 7, 8] {
        texts.push((0..length).map(|_| ALPHABET[rng.usize(0..5) / 2]).collect());
    }
    texts
}

/// Two weights in one derivation.
pub fn combine(algebra: Algebra, a: f64, b: f64) -> f64 {
    match algebra {
        Algebra::Product => a * b,
        Algebra::Lukasiewicz => (((a + b - 1.0) * 1e12).round() / 1e12).max(0.0),
        _ => a.min(b),
    }
}

/// The degree of `text`: the least fixed point of the rules over all its spans.
pub fn degree(flat: &Flat, start: RuleId, text: &str) -> f64 {
    let symbols: Vec<u32> = text.chars().map(u32::from).chain([END]).collect();
    let n = symbols.len();
    let mut table = vec![vec![vec![0.0_f64; n]; n]; flat.rules.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for from in (0..n).rev() {
            for (index, rule) in flat.rules.iter().enumerate() {
                for alternative in &rule.alternatives {
                    let mut reach = vec![0.0; n];
                    reach[from] = alternative.weight.get();
                    for item in &alternative.items {
                        let part = |i: usize, j: usize| match *item {
                            Item::Symbol(class, _) => {
                                f64::from(j == i + 1 && flat[class].contains(symbols[i]))
                            }
                            Item::Ahead(class) => {
                                f64::from(j == i && flat[class].contains(symbols[i]))
                            }
                            Item::Rule(rule) => table[rule.0 as usize][i][j],
                        };
                        let best = |j| {
                            (from..=j)
                                .map(|i| combine(flat.algebra, reach[i], part(i, j)))
                                .fold(0.0, f64::max)
                        };
                        reach = (0..n).map(best).collect();
                    }
                    for (known, found) in table[index][from].iter_mut().zip(reach) {
                        changed |= found > *known;
                        *known = known.max(found);
                    }
                }
            }
        }
    }
    table[start.0 as usize][0][n - 1]
}

/// Checks that `derivation` derives `text` from rule 0 of a [`random`] grammar, and gives its
/// weights.
///
/// # Panics
///
/// If it does not.
pub fn weights(flat: &Flat, derivation: &Derivation, text: &str) -> Vec<f64> {
    let all = (0..)
        .zip(&flat.rules)
        .flat_map(|(id, rule)| rule.alternatives.iter().map(move |a| (RuleId(id), a)));
    let all: Vec<_> = all.collect();
    let (symbols, spans) = (Symbols::text(text), &derivation.0);
    let root = spans[0];
    assert_eq!(all[root.mark.0 as usize].0, RuleId(0));
    assert_eq!((root.start, root.end, root.descendants as usize + 1), (0, text.len(), spans.len()));
    let check = |(index, span): (usize, &Span)| {
        let alternative = all[span.mark.0 as usize].1;
        let mut children = derivation.children(index).map(|child| spans[child]);
        let mut offset = span.start;
        for item in &alternative.items {
            let (symbol, next) = symbols.at(offset);
            match *item {
                Item::Ahead(class) => assert!(flat[class].contains(symbol)),
                Item::Symbol(class, _) => {
                    assert!(flat[class].contains(symbol));
                    offset = next;
                }
                Item::Rule(rule) => {
                    let child = children.next().expect("a child for each rule");
                    assert_eq!((all[child.mark.0 as usize].0, child.start), (rule, offset));
                    offset = child.end;
                }
            }
        }
        assert_eq!((offset, children.next()), (span.end, None));
        alternative.weight.get()
    };
    spans.iter().enumerate().map(check).collect()
}
