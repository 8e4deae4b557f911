//! Timing two pieces of work against each other, and the table of results.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// One comparison.
pub struct Row {
    pub work: String,
    pub peer: String,
    /// How many times as fast as the peer we are.
    pub ratio: f64,
    /// The ratio below which a run ends with a warning.
    pub target: Option<f64>,
}

/// A Markdown table that is printed as it grows, and remarks that follow it.
pub struct Report {
    pub rows: Vec<Row>,
    remarks: Vec<String>,
    /// The targets that were missed, other than those of rows.
    missed: Vec<String>,
}

/// A piece of work, repeated so often that the clock can time it.
struct Timer<F> {
    work: F,
    repeats: u32,
    best: f64,
}

impl<T, F: FnMut() -> T> Timer<F> {
    fn new(work: F) -> Self {
        Self { work, repeats: 1, best: f64::INFINITY }
    }

    fn sample(&mut self) {
        let start = Instant::now();
        for _ in 0..self.repeats {
            black_box((self.work)());
        }
        match start.elapsed() {
            short if short < Duration::from_micros(200) => self.repeats *= 2,
            elapsed => self.best = self.best.min(elapsed.as_secs_f64() / f64::from(self.repeats)),
        }
    }
}

/// The least seconds that each of two pieces of work takes, run in turns for a second.
pub fn race<A, B>(a: impl FnMut() -> A, b: impl FnMut() -> B) -> (f64, f64) {
    let (mut a, mut b, start) = (Timer::new(a), Timer::new(b), Instant::now());
    for round in 0.. {
        if round >= 3 && start.elapsed() > Duration::from_secs(1) && (a.best + b.best).is_finite() {
            break;
        }
        a.sample();
        b.sample();
    }
    (a.best, b.best)
}

/// The least seconds that `work` takes.
pub fn time<T>(work: impl FnMut() -> T) -> f64 {
    race(work, || black_box(0)).0
}

impl Report {
    pub fn new() -> Self {
        println!("| Work | Against | Ours | Theirs | Ratio |\n|---|---|--:|--:|--:|");
        Self { rows: Vec::new(), remarks: Vec::new(), missed: Vec::new() }
    }

    /// Adds a row for our time and the peer's, in seconds.
    pub fn row(&mut self, work: &str, peer: &str, target: Option<f64>, (ours, theirs): (f64, f64)) {
        let ratio = theirs / ours;
        let [ours, theirs] = [ours, theirs].map(Duration::from_secs_f64);
        println!("| {work} | {peer} | {ours:.1?} | {theirs:.1?} | {ratio:.2} |");
        self.rows.push(Row { work: work.to_owned(), peer: peer.to_owned(), ratio, target });
    }

    /// Says for how many of `all` cases `what` holds, which should be at least `percent` of them.
    pub fn share(&mut self, what: &str, count: usize, all: usize, percent: f64) {
        let share = 100.0 * count as f64 / all as f64;
        self.remark(format!("{count} of {all} {what} ({share:.1}%)."));
        self.expect(share >= percent, &format!("{percent}% should be reached where {what}"));
    }

    /// Adds a remark, unless another group has made it.
    pub fn remark(&mut self, remark: String) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    /// Ends the run with a warning unless `target`, which is no ratio to a peer, is met.
    pub fn expect(&mut self, met: bool, target: &str) {
        if !met {
            self.missed.push(target.to_owned());
        }
    }

    /// Prints the remarks, and on standard error the targets that were missed.
    pub fn finish(&self) {
        println!();
        self.remarks.iter().for_each(|remark| println!("- {remark}"));
        for Row { work, peer, ratio, target } in &self.rows {
            if let Some(target) = target.filter(|target| ratio < target) {
                eprintln!("warning: {work}, against {peer}: {ratio:.2} is below {target}");
            }
        }
        self.missed.iter().for_each(|target| eprintln!("warning: {target}"));
    }
}
