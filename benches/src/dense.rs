//! Dense ambiguity against a textbook CYK, and against NLTK.

use std::hint::black_box;

use fastrand::Rng;

use crate::python;
use crate::report::{Report, race, time};

fuzzy_grammar::include_fuzzy_grammar!("../tests/conformance/balance_product.fuzzy");
fuzzy_grammar::include_fuzzy_grammar!("../tests/conformance/balance_godel.fuzzy");

/// The grammar's binary rules, with `s`, `a` and `b` as 0, 1 and 2.
const RULES: [(usize, usize, usize, f64); 8] = [
    (0, 1, 2, 1.0),
    (0, 2, 1, 1.0),
    (0, 1, 1, 0.1),
    (0, 2, 2, 0.9),
    (1, 1, 0, 1.0),
    (1, 0, 1, 1.0),
    (2, 2, 0, 1.0),
    (2, 0, 2, 1.0),
];

/// With `RULES` itself as its `rules` this is compiled for that one grammar, which a textbook's is
/// not.
#[inline(always)]
fn cyk(rules: &[(usize, usize, usize, f64)], text: &[u8], and: impl Fn(f64, f64) -> f64) -> f64 {
    let n = text.len();
    let mut table = vec![[0.0_f64; 3]; (n + 1) * (n + 1)];
    for (start, symbol) in text.iter().enumerate() {
        table[start * (n + 1) + start + 1][usize::from(symbol - b'a') + 1] = 1.0;
    }
    for length in 2..=n {
        for (start, end) in (0..=n - length).map(|start| (start, start + length)) {
            let mut best = [0.0; 3];
            for middle in start + 1..end {
                let (left, right) =
                    (table[start * (n + 1) + middle], table[middle * (n + 1) + end]);
                for &(head, b, c, weight) in rules {
                    let degree = and(weight, and(left[b], right[c]));
                    best[head] = if degree > best[head] { degree } else { best[head] };
                }
            }
            table[start * (n + 1) + end] = best;
        }
    }
    table[n][0]
}

const NLTK: &str = "
from nltk.grammar import PCFG
from nltk.parse import ViterbiParser
parser = ViterbiParser(PCFG.fromstring('''
S -> A B [0.33] | B A [0.33] | A A [0.04] | B B [0.30]
A -> A S [0.33] | S A [0.33] | 'a' [0.34]
B -> B S [0.33] | S B [0.33] | 'b' [0.34]'''), max_time=None)";

pub fn run(report: &mut Report) {
    let mut rng = Rng::with_seed(0);
    let text: String = (0..512).map(|_| rng.char('a'..='b')).collect();
    let (mut product, mut godel) = (balance_product::s(), balance_godel::s());
    let (times, min) = (|a: f64, b: f64| a * b, |a: f64, b: f64| if a < b { a } else { b });
    assert!(fuzzy_reference::agree(
        product.degree(&text).unwrap().get(),
        cyk(&RULES, text.as_bytes(), times)
    ));
    assert_eq!(godel.degree(&text).unwrap(), cyk(&RULES, text.as_bytes(), min));

    let seconds = race(
        || product.degree(black_box(&text)),
        || cyk(black_box(&RULES), black_box(text.as_bytes()), times),
    );
    report.row("`degree`, dense, `Product`, 512 symbols", "scalar CYK", Some(8.0), seconds);
    let seconds = race(
        || product.degree(black_box(&text)),
        || cyk(&RULES, black_box(text.as_bytes()), times),
    );
    report.row(
        "`degree`, dense, `Product`, 512 symbols",
        "the same, with the rules compiled in",
        None,
        seconds,
    );
    let seconds = race(
        || godel.degree(black_box(&text)),
        || cyk(black_box(&RULES), black_box(text.as_bytes()), min),
    );
    report.row("`degree`, dense, `Godel`, 512 symbols", "scalar CYK", Some(8.0), seconds);
    if let Some(theirs) = python::time(NLTK, "list(parser.parse(list(text)))", &text[..64]) {
        let ours = time(|| product.degree(black_box(&text[..64])));
        report.row(
            "`degree`, dense, `Product`, 64 symbols",
            "NLTK's Viterbi parser",
            None,
            (ours, theirs),
        );
    }
}
