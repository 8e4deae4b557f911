//! Makes the program of a rule whose grammar is read at run time.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_compiler::plan::{Plan, Tabled};
use fuzzy_search::{DenseChart, Paths, Program, dense_chart, earley};

/// The program for `plan`, which runs from its tables. Generated code has the same tables, and
/// functions beside them.
pub fn program(grammar: &Lowered, plan: &Plan) -> Program {
    let tables = |form: &Tabled| form.tables.clone();
    let correct = plan.correct.as_ref().map(tables);
    let paths = match plan.whole.as_ref().map(tables) {
        Some(whole) if whole.deterministic => Paths::Direct(whole),
        Some(whole) => {
            let chart =
                |bytes: &Vec<u8>| DenseChart { bytes: bytes.clone().into(), make: dense_chart };
            Paths::General { correct, whole, steps: &[], chart: plan.chart.as_ref().map(chart) }
        }
        None => Paths::Earley { correct, make: earley },
    };
    Program {
        algebra: grammar.flat.algebra,
        input: grammar.input,
        marks: grammar.marks.to_vec().into(),
        labels: grammar.labels.to_vec().into(),
        vocabulary: grammar.vocabulary.iter().cloned().map(Into::into).collect(),
        flat: grammar.flat.encode().into(),
        start: plan.start,
        rewrites: grammar.has_free_fixes(),
        paths,
    }
}
