//! The best match for a misspelt word among 1,000, against `strsim` over the list.

use std::hint::black_box;

use crate::report::{Report, race};

include!(concat!(env!("OUT_DIR"), "/words.rs"));

pub fn run(report: &mut Report) {
    let mut recognizer = list::word();
    let mut ours = |typed: &str| recognizer.parse(typed).unwrap().repaired().into_owned();
    let theirs = |typed: &str| {
        PAIRS
            .iter()
            .map(|(word, _)| *word)
            .min_by_key(|word| strsim::levenshtein(word, typed))
            .unwrap()
    };
    let typed = || PAIRS.iter().take(200).map(|(_, typed)| black_box(*typed));
    for typed in typed() {
        assert_eq!(
            strsim::levenshtein(&ours(typed), typed),
            strsim::levenshtein(theirs(typed), typed)
        );
    }
    let times = race(
        || typed().for_each(|typed| _ = black_box(ours(typed))),
        || typed().for_each(|typed| _ = black_box(theirs(typed))),
    );
    report.row(
        "`repaired`, a misspelt word among 1,000",
        "`strsim`",
        Some(3.0),
        (times.0 / 200.0, times.1 / 200.0),
    );
}
