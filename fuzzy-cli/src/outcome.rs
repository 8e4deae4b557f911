//! How a run ends, and the writes to standard output that can end it.

use std::io::{self, Write};

use fuzzy_grammar::dynamic;

/// How a run went. The worst of its inputs is the exit status.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success = 0,
    NonMember = 1,
    Trouble = 2,
}

/// What ends a run early.
#[derive(Debug)]
pub enum Fault {
    Grammar(dynamic::Error),
    Call(&'static str),
    Output(io::Error),
}

impl From<dynamic::Error> for Fault {
    fn from(error: dynamic::Error) -> Self {
        Self::Grammar(error)
    }
}

/// Writes to standard output, and tells whether anyone still reads it.
pub fn write(bytes: &[u8]) -> Result<bool, Fault> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Fault::Output(error)),
    }
}

/// Writes the whole output of a run that has succeeded.
pub fn print(bytes: &[u8]) -> Result<Status, Fault> {
    write(bytes).map(|_| Status::Success)
}
