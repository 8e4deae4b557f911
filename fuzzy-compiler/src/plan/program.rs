//! A plan as the runtime takes it, for a grammar that is read at run time.

use fuzzy_runtime::__private::{DenseChart, Program, Second, Weight, dense_chart, earley};

use super::Plan;
use crate::lowered::Lowered;

impl Plan {
    /// The program, which runs from its tables. Generated code has the same, and functions too.
    pub fn program(&self, grammar: &Lowered) -> Program {
        let (first, second) = self.machines();
        let second = match second {
            Some(second) => Second::General(second.tables.clone(), &[]),
            None if self.whole.is_some() => Second::Nothing,
            None => Second::Engine(earley),
        };
        let strings = |strings: &[String]| strings.iter().cloned().map(Into::into).collect();
        Program {
            algebra: grammar.flat.algebra,
            input: grammar.input,
            marks: grammar.marks.clone().into(),
            labels: grammar.labels.clone().into(),
            vocabulary: strings(&grammar.vocabulary),
            flat: grammar.flat.encode().into(),
            start: self.start,
            rewrites: grammar
                .marks
                .iter()
                .any(|mark| mark.fix.is_some() && mark.weight == Weight::ONE),
            first: first.map(|first| first.tables.clone()),
            second,
            chart: self
                .chart
                .clone()
                .map(|bytes| DenseChart { bytes: bytes.into(), make: dense_chart }),
        }
    }

    /// A plan that leaves all the work to Earley's algorithm, and takes no time to make.
    pub fn earley(start: fuzzy_runtime::__private::RuleId) -> Self {
        Self { start, whole: None, correct: None, chart: None }
    }
}
