//! The `fuzzy` command: a thin layer over `fuzzy_grammar::dynamic`.

mod args;
mod batch;
mod check;
mod draw;
mod input;
mod json;
mod judge;
mod lines;
mod report;
mod show;
mod terminal;
mod terms;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use fuzzy_grammar::dynamic;

use crate::args::{Cli, Command};
use crate::judge::Task;
use crate::terminal::Terminal;

/// How a run went. The worst of its inputs is the exit status.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Success = 0,
    NonMember = 1,
    Trouble = 2,
}

/// What ends a run early.
#[derive(Debug)]
enum Fault {
    Grammar(dynamic::Error),
    Call(&'static str),
    Output(io::Error),
}

impl From<dynamic::Error> for Fault {
    fn from(error: dynamic::Error) -> Self {
        Self::Grammar(error)
    }
}

fn main() -> ExitCode {
    let Cli { command, color } = Cli::parse();
    let terminal = Terminal::new(color);
    let status = run(command, terminal).unwrap_or_else(|fault| {
        terminal::warn(&report::fault(&fault, terminal.stderr));
        Status::Trouble
    });
    ExitCode::from(status as u8)
}

fn run(command: Command, terminal: Terminal) -> Result<Status, Fault> {
    match command {
        Command::Check(check) => check::run(&check, terminal),
        Command::Show(show) => print(show::text(&show, terminal)?.as_bytes()),
        Command::Score { judging, verdicts } => {
            judge::run(Task::Score(verdicts), judging, terminal)
        }
        Command::Explain { judging, verdicts } => {
            judge::run(Task::Explain(verdicts), judging, terminal)
        }
        Command::Fix { judging } => judge::run(Task::Fix, judging, terminal),
        Command::Tree { judging, trees } => judge::run(Task::Tree(trees), judging, terminal),
        Command::Count { judging } => judge::run(Task::Count, judging, terminal),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "fuzzy", &mut script);
            print(&script)
        }
    }
}

/// Writes to standard output, and tells whether anyone still reads it.
fn write(bytes: &[u8]) -> Result<bool, Fault> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Fault::Output(error)),
    }
}

fn print(bytes: &[u8]) -> Result<Status, Fault> {
    write(bytes).map(|_| Status::Success)
}
