//! One pass over many inputs, for work that is too slow to repeat or whose results are judged.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fuzzy_grammar::{Degree, Recognizer, Rule};

use crate::report::{Report, race};

/// The result and the time of each input.
pub struct Trial<T> {
    pub results: Vec<T>,
    /// The times are in rising order.
    times: Vec<Duration>,
}

/// What `parse` and `repaired` make of an input.
pub struct Repair {
    pub degree: Degree,
    pub optimal: bool,
    pub text: String,
}

/// The repair of `text`, unless the search fails or reaches a limit.
pub fn repair<R: Rule<Input = str>>(recognizer: &mut Recognizer<R>, text: &str) -> Option<Repair> {
    let parse = recognizer.parse(text).ok()?;
    let text = parse.repaired().into_owned();
    Some(Repair { degree: parse.degree(), optimal: parse.is_optimal(), text })
}

impl<T> Trial<T> {
    pub fn run<'a, I>(inputs: &'a [I], mut work: impl FnMut(&'a I) -> T) -> Self {
        let timed = |input| {
            let start = Instant::now();
            (black_box(work(black_box(input))), start.elapsed())
        };
        let (results, mut times): (_, Vec<_>) = inputs.iter().map(timed).unzip();
        times.sort();
        Self { results, times }
    }

    /// The mean time of all inputs, those that failed included.
    pub fn mean(&self) -> Duration {
        self.times.iter().sum::<Duration>().div_f64(self.times.len() as f64)
    }

    pub fn median(&self) -> Duration {
        self.times[self.times.len() / 2]
    }
}

impl Trial<Option<Repair>> {
    /// How many inputs got a repair that is proven to be the best.
    pub fn exact(&self) -> usize {
        self.results.iter().flatten().filter(|repair| repair.optimal).count()
    }

    /// Says how many of the `inputs` were repaired exactly, as all should be, and how fast.
    pub fn remark_exact(&self, report: &mut Report, inputs: &str) {
        let (all, exact) = (self.results.len(), self.exact());
        report.remark(format!(
            "Of {all} {inputs}, {exact} are repaired exactly, in a mean of {:.1?} and a median of {:.1?}.",
            self.mean(),
            self.median()
        ));
        report.expect(exact == all, &format!("all {inputs} should be repaired exactly"));
    }
}

/// The mean time for the first five repairs of each input, against that for the best one.
pub fn first_five<R: Rule<Input = str>>(
    report: &mut Report,
    input: &str,
    target: Option<f64>,
    recognizer: impl Fn() -> Recognizer<R>,
    inputs: &[String],
) {
    let (mut several, mut one, count) = (recognizer(), recognizer(), inputs.len() as f64);
    let times = race(
        || {
            inputs
                .iter()
                .for_each(|text| assert_eq!(several.repairs(text).take(5).flatten().count(), 5))
        },
        || inputs.iter().for_each(|text| _ = black_box(repair(&mut one, text))),
    );
    let work = format!("the first five `repairs`, {input}");
    report.row(&work, "our best repair", target, (times.0 / count, times.1 / count));
}
