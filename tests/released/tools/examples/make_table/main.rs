//! Makes one part of the table of degrees, from the checkout as it is.
//!
//! ```sh
//! cargo run --release -p fuzzy-released-tools --example make_table -- product FOLDER
//! ```
//!
//! The stored table was made so from release 0.1.0. This program follows the reference's random
//! grammars and the search's count of steps, so a later checkout makes another table.
//!
//! Inputs are sampled from their grammar and then mutated. No row is left out for its degree's
//! being wrong: where `degree`, `parse` and the reference differ, the program says so, keeps the
//! reference's value, and fails at the end.

mod grammars;

use std::fmt::Write;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use fuzzy_grammar::dynamic::{Grammar, InputKind};
use fuzzy_grammar::{Accepts, Algebra, Limits, Recognizer, Rule};
use fuzzy_reference::{Rng, agree, language};
use fuzzy_released::table::{PARTS, bytes, variants, words};

const GRAMMARS: usize = 40;

/// For each row of a grammar: the longest input, how often the sample slips, and its mutations.
const RECIPES: [(usize, f64, usize); 9] = [
    (400, 0.0, 0),
    (110, 0.05, 0),
    (400, 0.02, 0),
    (300, 0.3, 0),
    (110, 0.0, 1),
    (400, 0.0, 1),
    (300, 0.02, 2),
    (300, 0.02, 6),
    (200, 0.1, 30),
];

/// The shortest sample.
const SHORTEST: usize = 100;

/// The most steps that a call takes on a quick row, and on a slow one.
const STEPS: [(&str, u64); 2] = [("quick", 200_000), ("slow", 40_000_000)];

struct Row {
    speed: &'static str,
    /// What `degree` and `parse` give.
    degrees: [f64; 2],
    letters: String,
}

struct Subject {
    text: String,
    loaded: Grammar,
    reference: language::Grammar,
}

impl Subject {
    /// The row of this input, unless it takes too long or its degree is too small for a float.
    fn judge(&self, letters: String) -> Option<Row> {
        let (speed, degrees) = STEPS.into_iter().find_map(|(speed, steps)| {
            let (rule, limits) = (self.loaded.start(), Limits::new().steps(steps));
            let text = match self.loaded.input() {
                InputKind::Bytes => {
                    let recognizer = rule.byte_recognizer().ok()?.limits(limits);
                    return Some((speed, degrees(recognizer, &bytes(&letters))?));
                }
                InputKind::Words => words(&letters),
                InputKind::Tokens => variants(&letters),
                _ => letters.clone(),
            };
            Some((speed, degrees(rule.recognizer().ok()?.limits(limits), &text)?))
        })?;
        (degrees[0] == 0.0 || degrees[0] > 1e-290).then_some(Row { speed, degrees, letters })
    }

    /// Short members in a row, for a grammar whose look-ahead or filters spoil a long sample.
    fn pieced(&self, rng: &mut Rng, length: usize, slips: f64) -> Option<String> {
        let mut text = String::new();
        for _ in 0..2000 {
            let short = rng.usize(1..12);
            let piece = self.reference.sample(rng, short, slips);
            text.extend(piece.filter(|piece| self.reference.degree(&piece.repeat(2)) > 0.0));
            if text.chars().count() >= length {
                return Some(text);
            }
        }
        None
    }

    fn row(&self, rng: &mut Rng, (longest, slips, mutations): (usize, f64, usize)) -> Option<Row> {
        [rng.usize(SHORTEST.max(longest / 2)..=longest), SHORTEST].into_iter().find_map(|length| {
            let mut row = self.judge(self.reference.sample(rng, length, slips)?)?;
            if row.degrees[0] == 0.0 {
                row = self
                    .pieced(rng, length, slips)
                    .and_then(|text| self.judge(text))
                    .unwrap_or(row);
            }
            self.judge(language::mutate(rng, &row.letters, mutations))
        })
    }

    /// Its rows, if they say enough: several are members, and their degrees differ.
    fn rows(&self, rng: &mut Rng) -> Option<Vec<Row>> {
        let rows: Vec<_> =
            RECIPES.iter().map(|&recipe| self.row(rng, recipe)).collect::<Option<_>>()?;
        let mut degrees: Vec<_> = rows.iter().map(|row| row.degrees[0]).collect();
        let members = degrees.iter().filter(|&&degree| degree > 0.0).count();
        degrees.sort_by(f64::total_cmp);
        degrees.dedup();
        let wanted = if self.loaded.algebra() == Algebra::Boolean { 2 } else { 3 };
        (members >= 3 && degrees.len() >= wanted).then_some(rows)
    }
}

/// What `degree` and `parse` give, unless one of them reaches a limit.
fn degrees<'input, R, I>(mut recognizer: Recognizer<R>, input: &'input I) -> Option<[f64; 2]>
where
    R: Rule<Input: Accepts<'input, I>>,
{
    let degree = recognizer.degree(input).ok()?.get();
    match recognizer.parse(input) {
        Ok(parse) => Some([degree, parse.degree().get()]),
        Err(error) => (!error.is_limit()).then_some([degree, 0.0]),
    }
}

/// The first candidate for the grammar at `index` that loads and whose rows say enough.
fn subject(rng: &mut Rng, algebra: Algebra, index: usize) -> (Subject, Vec<Row>) {
    let mut candidates = (0..300).filter_map(|_| {
        let text = grammars::text(rng, algebra, index);
        let loaded = Grammar::new(&text).ok()?;
        let subject = Subject { reference: language::Grammar::read(&text), loaded, text };
        subject.rows(rng).map(|rows| (subject, rows))
    });
    candidates.next().unwrap_or_else(|| panic!("no candidate for g{index} will do"))
}

fn main() -> std::io::Result<ExitCode> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [part, folder] = &arguments[..] else { panic!("name one of {PARTS:?}, and a folder") };
    let number = PARTS.iter().position(|known| known == part).expect("the name of a part");
    let algebra =
        [Algebra::Godel, Algebra::Product, Algebra::Lukasiewicz, Algebra::Boolean][number];
    let (mut texts, mut table, mut status) = (Vec::new(), String::new(), ExitCode::SUCCESS);
    for index in 0..GRAMMARS {
        let mut rng = Rng::with_seed((1000 * number + index) as u64);
        let (subject, rows) = subject(&mut rng, algebra, index);
        for Row { speed, degrees, letters } in rows {
            let (mut degree, wanted) = (degrees[0], subject.reference.degree(&letters));
            if !degrees.iter().all(|&found| agree(found, wanted)) {
                eprintln!("{letters}: {degrees:?}, not {wanted}, in\n{}", subject.text);
                (degree, status) = (wanted, ExitCode::FAILURE);
            }
            let _ = writeln!(table, "g{index}\t{speed}\t{degree:?}\t{letters}");
        }
        texts.push(subject.text);
    }
    let path = Path::new(folder).join(part);
    fs::write(path.with_extension("fuzzy"), texts.join("\n"))?;
    fs::write(path.with_extension("tsv"), table)?;
    Ok(status)
}
