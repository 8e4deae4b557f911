//! Timing a peer that is written in Python.

use std::io::Write;
use std::process::{Command, Stdio};

/// The least seconds of three runs of `work`, or of one if that is slow, after `setup`, with
/// `input` as the string `text`.
///
/// `None` if Python, or a package that `setup` imports, is missing.
pub fn time(setup: &str, work: &str, input: &str) -> Option<f64> {
    let script = format!(
        "import sys, timeit\ntext = sys.stdin.buffer.read().decode()\n{setup}\nrun = lambda: timeit.timeit(lambda: {work}, number=1)\nfirst = run()\nprint(first if first > 3 else min(first, run(), run()))"
    );
    let mut command = Command::new("python3");
    let mut child = command
        .args(["-c", &script])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    child.stdin.take()?.write_all(input.as_bytes()).ok()?;
    String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?.trim().parse().ok()
}
