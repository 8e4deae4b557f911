//! The command of release 0.1.0: its subcommands, flags, exit statuses and JSON keys.
//!
//! `FUZZY` names a binary to test in place of the one that Cargo builds.

mod flags;
#[path = "../src/forms.rs"]
mod forms;
mod inputs;
mod json;
mod language;
mod statuses;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use serde_json::Value;

#[derive(Debug)]
struct Run {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Run {
    /// Standard output, once the status is found to be this one.
    #[track_caller]
    fn text(&self, status: i32) -> &str {
        assert_eq!(self.status, status, "{}", self.stderr);
        str::from_utf8(&self.stdout).unwrap()
    }

    /// The object on each line.
    #[track_caller]
    fn objects(&self, status: i32) -> Vec<Value> {
        self.text(status).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The object on the only line.
    #[track_caller]
    fn object(&self, status: i32) -> Value {
        let [object] = self.objects(status).try_into().unwrap();
        object
    }

    /// The first column of each line, which for `score` is the degree.
    #[track_caller]
    fn degrees(&self, status: i32) -> Vec<&str> {
        self.text(status).lines().map(|line| line.split('\t').next().unwrap()).collect()
    }
}

/// Runs the command in the folder `grammars`: `line` split at spaces, and then `more` as they are.
fn run(line: &str, more: &[&str], input: &[u8]) -> Run {
    let binary = env::var_os("FUZZY").map(|path| fs::canonicalize(path).unwrap());
    let mut command = Command::new(binary.unwrap_or(env!("CARGO_BIN_EXE_fuzzy").into()));
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released/grammars"));
    command.args(line.split_whitespace()).args(more).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The command may end without reading.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8_lossy(&output.stderr).into();
    Run { status: output.status.code().unwrap(), stdout: output.stdout, stderr }
}

fn fuzzy(line: &str) -> Run {
    run(line, &[], b"")
}

fn with(line: &str, more: &[&str]) -> Run {
    run(line, more, b"")
}

fn piped(line: &str, input: impl AsRef<[u8]>) -> Run {
    run(line, &[], input.as_ref())
}

/// Writes a file that only the calling test names, and gives its path.
fn scratch(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("released");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(name), bytes).unwrap();
    folder.join(name).to_str().unwrap().into()
}
