//! Decodes the bytes of a file to text, in the encodings and line endings that editors save.

use std::borrow::Cow;

/// The error for bytes that have the byte-order mark of UTF-16 but do not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadUtf16 {
    /// The offset in the file of the first byte at fault.
    pub offset: usize,
}

/// Decodes a grammar in any notation. Each CRLF becomes LF, and so does each CR if there is no LF.
///
/// A byte-order mark is dropped, marked UTF-16 is decoded, and a line that is not UTF-8 is
/// Windows-1252, which holds all the printable characters of Latin-1.
pub fn decode(bytes: &[u8]) -> String {
    let text: String = match utf16(bytes) {
        Some(letters) => letters.map(|letter| letter.unwrap_or('\u{fffd}')).collect(),
        None => {
            let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
            without_utf8_mark(bytes).split_inclusive(ends_line).map(line).collect()
        }
    };
    text.replace(if text.contains('\n') { "\r\n" } else { "\r" }, "\n")
}

/// Decodes one line by itself, so that a stray byte in a comment does not garble all the literals.
fn line(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().copied().map(windows_1252).collect(), Cow::from)
}

/// The five bytes that the code page leaves out stand for control characters, as in Latin-1.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž',
        '\u{8f}', '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}',
        'ž', 'Ÿ',
    ];
    match byte {
        0x80..0xa0 => FROM_0X80[usize::from(byte - 0x80)],
        _ => byte.into(),
    }
}

/// The bytes of an input file without a byte-order mark, and as UTF-8 if they are marked UTF-16.
///
/// # Errors
///
/// If marked UTF-16 has a lone surrogate or an odd length.
pub fn unmark(bytes: &[u8]) -> Result<Cow<'_, [u8]>, BadUtf16> {
    let Some(letters) = utf16(bytes) else { return Ok(without_utf8_mark(bytes).into()) };
    let (mut text, mut offset) = (String::new(), 2);
    for letter in letters {
        let letter = letter.ok_or(BadUtf16 { offset })?;
        offset += 2 * letter.len_utf16();
        text.push(letter);
    }
    Ok(text.into_bytes().into())
}

fn without_utf8_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

/// The characters after a UTF-16 mark, with `None` for each that is broken.
fn utf16(bytes: &[u8]) -> Option<impl Iterator<Item = Option<char>>> {
    let unit = match bytes {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return None,
    };
    let (pairs, odd) = bytes[2..].as_chunks();
    let letters = char::decode_utf16(pairs.iter().copied().map(unit));
    Some(letters.map(Result::ok).chain(odd.iter().map(|_| None)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let marked = "\u{feff}é\r\nb";
        let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [marked.as_bytes(), &little, &big] {
            assert_eq!(decode(bytes), "é\nb");
            assert_eq!(*unmark(bytes).unwrap(), *"é\r\nb".as_bytes());
        }
        assert_eq!(decode(b"\xe9\nb"), "é\nb");
        assert_eq!(decode(b"\xe9\rb"), "é\nb");
        assert_eq!(decode(b"\xe9\n\xc3\xa9"), "é\né");
    }

    #[test]
    fn a_line_that_is_not_utf8_is_windows_1252() {
        assert_eq!(
            decode(b"5\x80 \x93c\x9cur\x94 \x96 \x9f\xa0\xff\x81"),
            "5€ “cœur” – Ÿ\u{a0}ÿ\u{81}"
        );
        assert_eq!(decode(b"\x80\r\xe2\x82\xac"), "€\n€");
    }

    #[test]
    fn broken_utf16_input_has_an_offset() {
        assert_eq!(unmark(b"\xff\xfea\0\0\xd8a\0"), Err(BadUtf16 { offset: 4 }));
        assert_eq!(unmark(b"\xff\xfea\0b"), Err(BadUtf16 { offset: 4 }));
    }
}
