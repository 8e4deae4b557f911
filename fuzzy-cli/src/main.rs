//! The `fuzzy` command: a thin layer over `fuzzy_grammar::dynamic`.

mod args;
mod batch;
mod check;
mod draw;
mod input;
mod json;
mod judge;
mod lines;
mod outcome;
mod report;
mod show;
mod terminal;
mod terms;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Cli, Command};
use crate::judge::Task;
use crate::outcome::{Fault, Status, print};
use crate::terminal::Terminal;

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
        Command::Fix { judging, best } => judge::run(Task::Fix(best), judging, terminal),
        Command::Tree { judging, trees } => judge::run(Task::Tree(trees), judging, terminal),
        Command::Count { judging } => judge::run(Task::Count, judging, terminal),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "fuzzy", &mut script);
            print(&script)
        }
    }
}
