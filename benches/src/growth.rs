//! How time and memory grow with the input, and speed with the threads.

use fuzzy_reference::json;
use rayon::prelude::*;

use crate::heap;
use crate::json::{json_ambiguous, json_forgiving};
use crate::repair::json_edits;
use crate::report::{Report, race};

pub fn run(report: &mut Report) {
    // Copies, since the cost of a repair varies with the mistake far more than with the length.
    let sized = |damage: fn(&str, usize, u64) -> String| {
        let damaged = damage(&json::document(2, 400_000), 40, 2);
        [1, 10].map(|copies| format!("[{}]", vec![&*damaged; copies].join(",")))
    };
    let (slips, deletions) = (sized(json::with_slips), sized(json::without_punctuation));
    let mut grow = |path: &str, [small, large]: &[String; 2], work: &dyn Fn(&str) -> bool| {
        let (small, large) = race(|| assert!(work(small)), || assert!(work(large)));
        report.remark(format!(
            "At ten times the input, {path} takes {:.1} times the time.",
            large / small
        ));
    };
    grow("the direct path", &slips, &|text| {
        json_forgiving::document().degree(text).unwrap().is_member()
    });
    grow("the general path", &slips, &|text| {
        json_ambiguous::document().degree(text).unwrap().is_member()
    });
    grow("the beam", &deletions, &|text| json_edits::document().beam(256).parse(text).is_ok());

    let huge = json::with_slips(&json::document(3, 100_000_000), 100, 3);
    let direct =
        heap::peak(|| assert!(json_forgiving::document().degree(&huge).unwrap().is_member()));
    let general =
        heap::peak(|| assert!(json_ambiguous::document().degree(&huge).unwrap().is_member()));
    report.remark(format!(
        "`degree` of 100 MB of damaged JSON holds at most {direct} bytes on the direct path and {} KB on the general path.",
        general / 1000
    ));

    let documents: Vec<_> =
        (0..256).map(|seed| json::with_slips(&json::document(seed, 50_000), 5, seed)).collect();
    let mut one = json_ambiguous::document();
    let (serial, parallel) = race(
        || documents.iter().map(|text| one.degree(text)).collect::<Vec<_>>(),
        || {
            documents
                .par_iter()
                .map_init(json_ambiguous::document, |own, text| own.degree(text))
                .collect::<Vec<_>>()
        },
    );
    report.remark(format!(
        "{} threads are {:.2} times as fast as one.",
        rayon::current_num_threads(),
        serial / parallel
    ));
}
