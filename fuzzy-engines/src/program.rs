//! Makes the program of a rule whose grammar is read at run time.

use fuzzy_compiler::lowered::Lowered;
use fuzzy_compiler::plan::{Plan, Tabled};
use fuzzy_runtime::Stored;
use fuzzy_search::{DenseChart, Fallback, Lexis, Paths, Program, WholeForm, dense_chart};

/// The program for `plan`, which runs from its tables. Generated code has the same tables, and
/// functions beside them.
pub fn program(grammar: &Lowered, plan: &Plan) -> Program {
    let tables = |form: &Tabled| Stored::Plain(form.tables.clone());
    let correct = plan.correct.as_ref().map(tables);
    let chart = |bytes: &Vec<u8>| DenseChart { bytes: bytes.clone().into(), make: dense_chart };
    let fallback = Fallback::new(plan.chart.as_ref().map(chart));
    let paths = match plan.narrow_whole().map(|whole| WholeForm::new(tables(whole), &[])) {
        Some(whole) if !plan.needs_search(grammar) => Paths::Direct(whole),
        Some(whole) => Paths::General { correct, whole, fallback },
        None => Paths::Search { correct, fallback },
    };
    Program {
        algebra: grammar.flat.algebra,
        input: grammar.input,
        marks: Stored::Plain(grammar.marks.to_vec().into()),
        labels: Stored::Plain(grammar.labels.to_vec().into()),
        vocabulary: grammar.vocabulary.iter().cloned().map(Into::into).collect(),
        lookup: Some(fuzzy_ir::vocabulary::symbol),
        follow_case: Some(fuzzy_search::follow_case),
        flat: grammar.encode().into(),
        decode: fuzzy_ir::Flat::decode,
        lexis: grammar.has_lexis().then(|| lexis(grammar)),
        start: plan.start,
        rewrites: grammar.has_free_fixes(),
        paths,
    }
}

fn lexis(Lowered { lexicon, spacing, .. }: &Lowered) -> Lexis {
    let seams = spacing
        .seams
        .iter()
        .map(|seam| seam.each_ref().map(|class| class.ranges().to_vec().into()));
    Lexis::new(lexicon.encode().into(), spacing.separator.clone().into(), seams.collect())
}
