//! Where lines end: at LF, at CRLF, or at CR alone.

use std::io::{self, BufRead, BufReader, Read};

/// What ends the lines of one text.
///
/// The first line end decides, so that a stream needs no look-ahead, and a stray CR in a file of
/// LF or CRLF stays a part of its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnds {
    /// LF and CRLF.
    Lf,
    /// CR alone as well.
    Any,
}

impl LineEnds {
    pub fn of(text: &[u8]) -> Self {
        let first = text.iter().position(|&byte| Self::Any.stops_at(byte));
        match first.map(|first| &text[first..]) {
            None | Some([b'\n', ..] | [b'\r', b'\n', ..]) => Self::Lf,
            Some(_) => Self::Any,
        }
    }

    /// Whether `text` starts with a line end.
    pub fn starts(self, text: &[u8]) -> bool {
        text.starts_with(b"\r\n") || text.first().is_some_and(|&byte| self.stops_at(byte))
    }

    /// Whether `text` starts with the last byte of a line end.
    pub fn breaks(self, text: &[u8]) -> bool {
        self.starts(text) && !text.starts_with(b"\r\n")
    }

    /// The number of line ends in `text`.
    pub fn count(self, text: &[u8]) -> usize {
        (0..text.len()).filter(|&at| self.breaks(&text[at..])).count()
    }

    fn stops_at(self, byte: u8) -> bool {
        byte == b'\n' || byte == b'\r' && self == Self::Any
    }
}

/// `text` without its last line end, if it ends in one.
pub fn without_last_line_end(text: &[u8]) -> Option<&[u8]> {
    [&b"\r\n"[..], b"\n", b"\r"].into_iter().find_map(|end| text.strip_suffix(end))
}

/// Splits a stream into lines, and hands each out as soon as its end has begun.
pub struct LineReader<R> {
    stream: BufReader<R>,
    /// Nothing until the first line end is known in full.
    ends: Option<LineEnds>,
    /// Whether the last line ended at a CR, of which it is not yet known whether an LF follows.
    after_cr: bool,
    consumed: usize,
}

impl<R: Read> LineReader<R> {
    pub fn new(stream: R) -> Self {
        let stream = BufReader::with_capacity(1 << 16, stream);
        Self { stream, ends: None, after_cr: false, consumed: 0 }
    }

    /// The next line without its line end, and its offset in the stream.
    pub fn next_line(&mut self) -> io::Result<Option<(Vec<u8>, usize)>> {
        if self.after_cr {
            self.fill()?;
            self.finish_line_end();
        }
        let (mut line, offset) = (Vec::new(), self.consumed);
        match self.ends {
            Some(LineEnds::Lf) => self.consumed += self.stream.read_until(b'\n', &mut line)?,
            _ => self.read_until_cr_or_lf(&mut line)?,
        }
        let length = without_last_line_end(&line).map_or(line.len(), <[u8]>::len);
        line.truncate(length);
        Ok((self.consumed > offset).then_some((line, offset)))
    }

    /// Whether a whole line is at hand, so that the next call will not wait.
    pub fn has_line(&self) -> bool {
        let buffer = self.stream.buffer();
        self.ends.is_some_and(|ends| buffer.iter().any(|&byte| ends.stops_at(byte)))
    }

    fn read_until_cr_or_lf(&mut self, line: &mut Vec<u8>) -> io::Result<()> {
        while !line.last().is_some_and(|&last| LineEnds::Any.stops_at(last)) && self.fill()? {
            let buffer = self.stream.buffer();
            let end = buffer.iter().position(|&byte| LineEnds::Any.stops_at(byte));
            let length = end.map_or(buffer.len(), |end| end + 1);
            line.extend(&buffer[..length]);
            self.consume(length);
        }
        self.after_cr = line.ends_with(b"\r");
        if !self.after_cr {
            self.ends.get_or_insert(LineEnds::Lf);
        } else if !self.stream.buffer().is_empty() {
            self.finish_line_end();
        }
        Ok(())
    }

    /// Takes the LF after a CR, if the buffer starts with one.
    fn finish_line_end(&mut self) {
        let is_crlf = self.stream.buffer().starts_with(b"\n");
        self.consume(usize::from(is_crlf));
        self.ends.get_or_insert(if is_crlf { LineEnds::Lf } else { LineEnds::Any });
        self.after_cr = false;
    }

    /// Waits until the buffer holds something, and tells whether the stream goes on.
    fn fill(&mut self) -> io::Result<bool> {
        loop {
            match self.stream.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                filled => return filled.map(|buffer| !buffer.is_empty()),
            }
        }
    }

    fn consume(&mut self, length: usize) {
        self.stream.consume(length);
        self.consumed += length;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_the_same_wherever_a_read_ends() {
        let cases: [(&str, &[(&str, usize)]); 6] = [
            ("a\rb\r\rc", &[("a", 0), ("b", 2), ("", 4), ("c", 5)]),
            ("a\rb\r\nc\nd\r", &[("a", 0), ("b", 2), ("c", 5), ("d", 7)]),
            ("a\r\nb\rc\r\n\r\n", &[("a", 0), ("b\rc", 3), ("", 8)]),
            ("a\nb\rc\n", &[("a", 0), ("b\rc", 2)]),
            ("\r", &[("", 0)]),
            ("", &[]),
        ];
        for (text, expected) in cases {
            let bytes = text.as_bytes();
            for cut in 0..=bytes.len() {
                let mut reader = LineReader::new(bytes[..cut].chain(&bytes[cut..]));
                for &(line, offset) in expected {
                    let next = reader.next_line().unwrap();
                    assert_eq!(next, Some((line.into(), offset)), "{text:?} cut at {cut}");
                }
                assert!(!reader.has_line() && reader.next_line().unwrap().is_none());
            }
            let unended = !text.is_empty() && without_last_line_end(bytes).is_none();
            assert_eq!(LineEnds::of(bytes).count(bytes) + usize::from(unended), expected.len());
        }
    }
}
