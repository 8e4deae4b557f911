//! An older `fuzzy` command as the peer, if `FUZZY_BASELINE` names one.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;

/// What the command made of a batch of inputs.
pub struct Batch {
    /// The time for all inputs, without that of starting and of loading the grammar.
    pub seconds: f64,
    /// The degree of each input, unless the command reached a limit.
    pub degrees: Vec<Option<f64>>,
}

/// Runs `fix` on one thread, with a line for each input.
pub fn fix(grammar: &Path, inputs: &[&str]) -> Option<Batch> {
    let command = std::env::var_os("FUZZY_BASELINE")?;
    let run = |lines: &str| least_of_three(|| output(command.as_ref(), grammar, lines));
    let (loading, _) = run("");
    let (seconds, output) = run(&(inputs.join("\n") + "\n"));
    let degree = |line| serde_json::from_str::<Value>(line).unwrap()["degree"].as_f64();
    let degrees: Vec<_> = output.lines().map(degree).collect();
    assert_eq!(degrees.len(), inputs.len(), "the baseline prints a line for each input");
    Some(Batch { seconds: (seconds - loading).max(0.0), degrees })
}

/// The least seconds of three runs, or of one if that is slow, and what the first run gave.
fn least_of_three<T>(work: impl Fn() -> T) -> (f64, T) {
    let run = || {
        let start = Instant::now();
        let result = work();
        (start.elapsed().as_secs_f64(), result)
    };
    let (first, result) = run();
    (if first > 3.0 { first } else { first.min(run().0).min(run().0) }, result)
}

/// The exit status is ignored, since one input that reaches a limit makes it a failure.
fn output(command: &Path, grammar: &Path, lines: &str) -> String {
    let mut child = Command::new(command)
        .arg("fix")
        .arg(grammar)
        .args(["--lines", "--jobs", "1", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("FUZZY_BASELINE names a `fuzzy` command");
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(lines.as_bytes()));
        String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
    })
}
