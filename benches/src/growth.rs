//! How time and memory grow with the input, and speed with the threads.

use fuzzy_grammar::{Recognizer, Rule};
use fuzzy_reference::json;
use rayon::prelude::*;

use crate::heap;
use crate::json::{json_ambiguous, json_forgiving};
use crate::lua::{self, lua_edits, texts};
use crate::repair::json_edits;
use crate::report::{Report, race};

pub fn run(report: &mut Report) {
    let damaged = json::with_slips(&json::document(2, 400_000), 40, 2);
    let slips = [1, 10].map(|copies| format!("[{}]", vec![&*damaged; copies].join(",")));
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
    beams(report);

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

/// Ten parts, each with mistakes of its own, against the one input that they make together.
///
/// The cost of a repair varies with the mistake far more than with the length. This way both sizes
/// have the same mistakes, and yet no mistake is a copy of another.
fn beams(report: &mut Report) {
    let part = |seed| json::without_punctuation(&json::document(seed, 400_000), 40, seed);
    let parts: Vec<_> = (0..10).map(part).collect();
    beam(report, "JSON", json_edits::document, &parts, &format!("[{}]", parts.join(",")));

    let Some(files) = lua::files(report) else { return };
    let program = texts::joined(&files);
    let parts: Vec<_> = (0..10).map(|seed| texts::without_tokens(&program, 10, seed)).collect();
    beam(report, "Lua", lua_edits::chunk, &parts, &parts.concat());
}

/// Compares the time and the peak memory of `whole` with the mean of its ten `parts`.
fn beam<R: Rule<Input = str>>(
    report: &mut Report,
    language: &str,
    recognizer: fn() -> Recognizer<R>,
    parts: &[String],
    whole: &str,
) {
    // Each peak has a new recognizer, since the buffers that an old one keeps would not count.
    let peak = |text: &str| {
        let mut result = Ok(());
        let bytes = heap::peak(|| result = recognizer().beam(256).parse(text).map(drop));
        result.map(|()| bytes as f64)
    };
    let small_peaks = parts.iter().map(|part| peak(part)).sum::<Result<f64, _>>();
    let (small_peaks, large_peak) = match (small_peaks, peak(whole)) {
        (Ok(small), Ok(large)) => (small, large),
        (Err(error), _) | (_, Err(error)) => {
            report.remark(format!("A beam of 256 fails on long {language} with many mistakes."));
            return report.expect(false, &format!("a beam should repair long {language}: {error}"));
        }
    };
    // These recognizers are kept. New ones would fill their caches ten times for the parts and only
    // once for the whole, which would hide the growth.
    let [mut for_parts, mut for_whole] = [(); 2].map(|()| recognizer().beam(256));
    let (small, large) = race(
        || parts.iter().for_each(|part| assert!(for_parts.parse(part).is_ok())),
        || assert!(for_whole.parse(whole).is_ok()),
    );
    let (time, memory) = (10.0 * large / small, 10.0 * large_peak / small_peaks);
    report.remark(format!(
        "At ten times the {language} with ten times the mistakes, a beam of 256 takes {time:.1} times the time and {memory:.1} times the memory: {large:.2} s and {:.0} MB for {:.1} MB.",
        large_peak / 1e6,
        whole.len() as f64 / 1e6
    ));
    let target =
        format!("ten times the {language} should take at most 12 times the time and memory");
    report.expect(time.max(memory) <= 12.0, &target);
}
