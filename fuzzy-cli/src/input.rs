//! Inputs: texts, files and lines, decoded as people save them.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use fuzzy_grammar::dynamic::__private::unmark;

use crate::args::Inputs;
use crate::lines::{LineEnds, LineReader};
use crate::terminal::visible;

/// One input, or the reason why it could not be read.
#[derive(Debug)]
pub struct Input {
    /// The path, `<stdin>` or `<text>`.
    pub name: Arc<str>,
    pub origin: Origin,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// UTF-8, unless the grammar reads bytes.
    pub bytes: Result<Vec<u8>, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Argument,
    Line,
    File,
}

impl Origin {
    /// What ends the lines of an input. A CR that is left within a line ends none.
    pub fn line_ends(self, text: &[u8]) -> LineEnds {
        if self == Self::Line { LineEnds::Lf } else { LineEnds::of(text) }
    }
}

/// Takes each input, and whether the next is at hand without waiting. Returns whether to go on.
pub type Sink<'a> = dyn FnMut(Input, bool) -> bool + 'a;

impl Inputs {
    fn paths(&self) -> impl Iterator<Item = &Path> {
        let stdin = (self.texts.is_empty() && self.files.is_empty()).then_some(Path::new("-"));
        self.files.iter().map(|path| &**path).chain(stdin)
    }

    pub fn reads_stdin(&self) -> bool {
        self.paths().any(|path| path == Path::new("-"))
    }

    /// The bytes of all inputs, if that is known beforehand.
    pub fn size(&self) -> Option<u64> {
        let size = |path: &Path| path.metadata().ok().filter(|m| m.is_file()).map(|m| m.len());
        let files: u64 = self.paths().map(size).sum::<Option<_>>()?;
        Some(files + self.texts.iter().map(|text| text.len() as u64).sum::<u64>())
    }

    /// Reads the texts and then the files. `raw` bytes are neither decoded nor checked.
    pub fn read(&self, raw: bool, sink: &mut Sink<'_>) {
        for (number, text) in (1..).zip(&self.texts) {
            let name =
                if self.texts.len() == 1 { "<text>".into() } else { format!("<text {number}>") };
            let mut reader = Reader { name: name.into(), raw, offset: 0, line: 1 };
            if !sink(reader.input(Origin::Argument, Ok(text.as_encoded_bytes().into())), false) {
                return;
            }
        }
        for path in self.paths() {
            let (name, file): (_, io::Result<Box<dyn Read>>) = match path == Path::new("-") {
                true => ("<stdin>".into(), Ok(Box::new(io::stdin()))),
                false => (
                    visible(path.as_os_str().as_encoded_bytes()),
                    File::open(path).map(|file| Box::new(file) as _),
                ),
            };
            let mut reader = Reader { name: name.into(), raw, offset: 0, line: 1 };
            let goes_on = match file.and_then(|file| reader.decoded(file)) {
                Ok(file) if self.lines => reader.lines(file, sink),
                Ok(mut file) => {
                    let mut bytes = Vec::new();
                    let read = file.read_to_end(&mut bytes).map(|_| bytes);
                    sink(reader.input(Origin::File, read), false)
                }
                Err(error) => sink(reader.input(Origin::File, Err(error)), false),
            };
            if !goes_on {
                return;
            }
        }
    }
}

/// The position in one file.
struct Reader {
    name: Arc<str>,
    raw: bool,
    offset: usize,
    line: usize,
}

impl Reader {
    /// `file` without its byte-order mark, and as UTF-8 if it is marked UTF-16.
    fn decoded(&mut self, mut file: Box<dyn Read>) -> io::Result<Box<dyn Read>> {
        // A byte at a time, since a pipe may have no more yet.
        let mut head = Vec::new();
        while !self.raw && matches!(head[..], [] | [0xff | 0xfe | 0xef] | [0xef, 0xbb]) {
            if file.by_ref().take(1).read_to_end(&mut head)? == 0 {
                break;
            }
        }
        Ok(match head[..] {
            [0xff, 0xfe] | [0xfe, 0xff] => {
                Box::new(Utf16 { file, pending: head, passed: 0, ready: Cursor::default() })
            }
            [0xef, 0xbb, 0xbf] => {
                self.offset = head.len();
                file
            }
            _ => Box::new(Cursor::new(head).chain(file)),
        })
    }

    fn lines(&mut self, file: Box<dyn Read>, sink: &mut Sink<'_>) -> bool {
        let (mut lines, start) = (LineReader::new(file), self.offset);
        loop {
            let (line, offset) = match lines.next_line() {
                Ok(Some(next)) => next,
                Ok(None) => return true,
                Err(error) => return sink(self.input(Origin::Line, Err(error)), false),
            };
            self.offset = start + offset;
            if !sink(self.input(Origin::Line, Ok(line)), lines.has_line()) {
                return false;
            }
            self.line += 1;
        }
    }

    fn input(&mut self, origin: Origin, read: io::Result<Vec<u8>>) -> Input {
        let name = self.name.clone();
        let bytes =
            read.map_err(|error| format!("cannot read {name}: {error}")).and_then(|bytes| {
                let Some(error) = (!self.raw).then(|| str::from_utf8(&bytes).err()).flatten()
                else {
                    return Ok(bytes);
                };
                let (valid, rest) = bytes.split_at(error.valid_up_to());
                let line = self.line + origin.line_ends(valid).count(valid);
                let (byte, offset) = (rest[0], self.offset + valid.len());
                Err(format!(
                    "{name}:{line}: byte 0x{byte:02x} at offset {offset} is not UTF-8; \
                 convert the input, or write the grammar `for [u8]`"
                ))
            });
        Input { name, origin, line: self.line, bytes }
    }
}

/// Turns UTF-16 into UTF-8, a piece at a time.
struct Utf16 {
    file: Box<dyn Read>,
    /// The byte-order mark, and then what is read but not decoded.
    pending: Vec<u8>,
    /// How many bytes are decoded.
    passed: usize,
    ready: Cursor<Vec<u8>>,
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        /// The longest character, which a piece may end within.
        const LONGEST: usize = 4;
        let mut piece = [0; 1 << 14];
        while self.ready.position() == self.ready.get_ref().len() as u64 {
            let count = self.file.read(&mut piece)?;
            self.pending.extend(&piece[..count]);
            let end = unmark(&self.pending).map_or_else(|bad| bad.offset, |_| self.pending.len());
            let rest = self.pending.len() - end;
            if end == 2 && (rest >= LONGEST || count == 0 && rest > 0) {
                let why = format!("broken UTF-16 at offset {}", self.passed + end);
                return Err(io::Error::new(io::ErrorKind::InvalidData, why));
            }
            if end == 2 && count == 0 {
                return Ok(0);
            }
            self.ready = Cursor::new(unmark(&self.pending[..end]).unwrap_or_default().into_owned());
            self.passed += self.pending.drain(2..end).len();
        }
        self.ready.read(buffer)
    }
}
