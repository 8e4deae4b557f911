//! JSON documents, made up or read from the outside data, and the damage that tests do to them.

use std::fmt::Write;
use std::path::PathBuf;

use fastrand::Rng;

/// A file of the outside data, if `FUZZY_DATA` names its folder.
pub fn data(path: &str) -> Option<PathBuf> {
    std::env::var_os("FUZZY_DATA").map(|folder| PathBuf::from(folder).join(path))
}

/// The text of a file of the outside data.
///
/// # Panics
///
/// If `FUZZY_DATA` is not set, or the file cannot be read.
pub fn read(path: &str) -> String {
    let path = data(path).expect("FUZZY_DATA names the folder of the outside data");
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// An indented array of records, at least `bytes` long.
pub fn document(seed: u64, bytes: usize) -> String {
    let (mut rng, mut text) = (Rng::with_seed(seed), String::from("["));
    while text.len() < bytes.max(2) {
        text.push_str(if text.len() > 1 { ",\n  " } else { "\n  " });
        object(&mut rng, &mut text, 1);
    }
    text + "\n]\n"
}

const WORDS: [&str; 12] = [
    "id",
    "name",
    "harbour",
    "created_at",
    "tags",
    "price",
    "north",
    "url",
    "count",
    "lamp",
    "status",
    "of",
];

fn object(rng: &mut Rng, text: &mut String, depth: usize) {
    text.push('{');
    for member in 0..rng.usize(2..8) {
        let (comma, key) = (if member > 0 { "," } else { "" }, WORDS[rng.usize(..WORDS.len())]);
        let _ = write!(text, "{comma}\n{:1$}\"{key}{member}\": ", "", 2 * depth + 2);
        value(rng, text, depth + 1);
    }
    let _ = write!(text, "\n{:1$}}}", "", 2 * depth);
}

fn value(rng: &mut Rng, text: &mut String, depth: usize) {
    match rng.u32(0..if depth < 4 { 12 } else { 9 }) {
        0..=3 => {
            let word = |rng: &mut Rng| {
                if rng.u32(0..12) == 0 {
                    ["\\n", "é", "日本", "\\u00e9"][rng.usize(..4)]
                } else {
                    WORDS[rng.usize(..WORDS.len())]
                }
            };
            let words: Vec<_> = (0..rng.usize(0..9)).map(|_| word(rng)).collect();
            let _ = write!(text, "\"{}\"", words.join(" "));
        }
        4 | 5 => text.push_str(&rng.u32(..1_000_000).to_string()),
        6 => _ = write!(text, "{}.{}e-{}", rng.i32(-99..99), rng.u32(..10_000), rng.u32(..9)),
        7 | 8 => text.push_str(["true", "false", "null"][rng.usize(..3)]),
        9 => object(rng, text, depth),
        _ => {
            text.push('[');
            for item in 0..rng.usize(0..4) {
                text.push_str(if item > 0 { ", " } else { "" });
                value(rng, text, depth + 1);
            }
            text.push(']');
        }
    }
}

/// The offsets of the brackets, commas, colons and quotes of valid JSON, outside its strings.
pub fn punctuation(json: &str) -> Vec<usize> {
    let (mut quoted, mut escaped) = (false, false);
    let counts = |&(_, byte): &(usize, u8)| {
        let delimits = byte == b'"' && !escaped;
        quoted ^= delimits;
        escaped = byte == b'\\' && !escaped;
        delimits || !quoted && b"[]{},:".contains(&byte)
    };
    json.bytes().enumerate().filter(counts).map(|(offset, _)| offset).collect()
}

/// `count` of `offsets`, picked at random, in falling order.
fn pick(mut offsets: Vec<usize>, count: usize, seed: u64) -> Vec<usize> {
    Rng::with_seed(seed).shuffle(&mut offsets);
    offsets.truncate(count);
    offsets.sort_unstable_by(|a, b| b.cmp(a));
    offsets
}

/// Valid JSON without `count` of its brackets, commas, colons and quotes.
pub fn without_punctuation(json: &str, count: usize, seed: u64) -> String {
    let mut text = json.to_owned();
    for offset in pick(punctuation(json), count, seed) {
        text.remove(offset);
    }
    text
}

/// A [`document`] with `count` slips: keys in single quotes or in none, and missing commas.
pub fn with_slips(json: &str, count: usize, seed: u64) -> String {
    let colons = punctuation(json).into_iter().filter(|&offset| json.as_bytes()[offset] == b':');
    let mut text = json.to_owned();
    for (kind, colon) in pick(colons.collect(), count, seed).into_iter().enumerate() {
        let open = json[..colon - 1].rfind('"').unwrap_or(0);
        let (key, before) = (&json[open + 1..colon - 1], json[..open].trim_end());
        match kind % 3 {
            0 if before.ends_with(',') => _ = text.remove(before.len() - 1),
            1 => text.replace_range(open..colon, key),
            _ => text.replace_range(open..colon, &format!("'{key}'")),
        }
    }
    text
}
