//! Real Lua files, and seeded deletions from them.

use std::ops::Range;
use std::path::PathBuf;

use fastrand::Rng;

use super::{lexer, lua_edits};

/// Where Debian's package `lua-penlight` puts its files.
const PENLIGHT: &str = "/usr/share/lua/5.1/pl";
const DELETED: [&str; 11] = ["(", ")", "[", "]", "{", "}", ",", "=", "end", "then", "do"];
const DELETIONS_PER_FILE: usize = 20;

/// How much of a token is deleted.
#[derive(Clone, Copy)]
pub enum Cut {
    Token,
    Character,
}

/// An incorrect text, and the correct one that it was made from.
pub struct Damaged<'a> {
    pub text: String,
    pub original: &'a str,
    /// The degree of the repair that puts the deleted characters back.
    pub undoing: f64,
}

/// The files of 2 to 12 KB in the folder that `FUZZY_LUA` names, or else those of Penlight.
pub fn files() -> Option<Vec<String>> {
    let folder = std::env::var_os("FUZZY_LUA").map_or(PENLIGHT.into(), PathBuf::from);
    let mut paths: Vec<_> = folder.read_dir().ok()?.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "lua"));
    paths.sort();
    let mut files = Vec::new();
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        if (2_000..=12_000).contains(&text.len()) {
            assert!(is_correct(&text), "the grammar rejects {}", path.display());
            files.push(text);
        }
    }
    (!files.is_empty()).then_some(files)
}

/// One program made of all the files. Each has a block of its own, since it may end in `return`.
pub fn joined(files: &[String]) -> String {
    let block = |file: &String| {
        let comment = if file.starts_with("#!") { "--" } else { "" };
        format!("do\n{comment}{file}\nend\n")
    };
    files.iter().map(block).collect()
}

/// Several texts from each file, each with one deletion.
pub fn damaged(files: &[String], cut: Cut) -> Vec<Damaged<'_>> {
    let each = (0..).zip(files).map(|(seed, file)| deletions(file, cut, seed));
    each.flat_map(|texts| texts.take(DELETIONS_PER_FILE)).collect()
}

/// The texts that one deletion makes of `original`, in random order. Correct ones are left out.
pub fn deletions(original: &str, cut: Cut, seed: u64) -> impl Iterator<Item = Damaged<'_>> {
    let mut rng = Rng::with_seed(seed);
    let texts = candidates(original, &mut rng).into_iter().map(move |token| {
        let mut text = original.to_owned();
        let deleted = match cut {
            Cut::Character if token.len() > 1 => text.remove(rng.usize(token)).len_utf8(),
            _ => delete(&mut text, token),
        };
        Damaged { text, original, undoing: 0.5_f64.powf(deleted as f64) }
    });
    texts.filter(|damaged| !is_correct(&damaged.text))
}

/// `original` without `count` tokens, each of which is picked regardless of the others.
pub fn without_tokens(original: &str, count: usize, seed: u64) -> String {
    let mut tokens = candidates(original, &mut Rng::with_seed(seed));
    tokens.truncate(count);
    tokens.sort_by_key(|token| token.start);
    let mut text = original.to_owned();
    for token in tokens.into_iter().rev() {
        delete(&mut text, token);
    }
    text
}

/// Several incorrect texts from each file, each with one slip in one keyword.
pub fn misspelt(files: &[String]) -> Vec<Damaged<'_>> {
    let mut damaged = Vec::new();
    for (seed, original) in (0..).zip(files) {
        let (mut tokens, rng) = (lexer::tokens(original).unwrap(), &mut Rng::with_seed(seed));
        tokens.retain(|token| token.kind.bytes().all(|byte| byte.is_ascii_lowercase()));
        rng.shuffle(&mut tokens);
        let texts = tokens.into_iter().map(|token| {
            let mut text = original.clone();
            text.replace_range(token.span, &crate::typo::with_typo(token.kind, rng));
            Damaged { text, original, undoing: 0.5 }
        });
        damaged.extend(texts.filter(|damaged| !is_correct(&damaged.text)).take(DELETIONS_PER_FILE));
    }
    damaged
}

/// How many of the `repairs` have the tokens of their original.
pub fn restored(damaged: &[Damaged], repairs: &[Option<Vec<&str>>]) -> usize {
    let originals = damaged.iter().map(|damaged| lexer::spellings(damaged.original));
    originals.zip(repairs).filter(|(original, repair)| original == *repair).count()
}

fn is_correct(text: &str) -> bool {
    lua_edits::chunk().at_least(1.0).degree(text).unwrap().is_member()
}

/// The tokens that may be deleted, in random order.
fn candidates(text: &str, rng: &mut Rng) -> Vec<Range<usize>> {
    let mut tokens = lexer::tokens(text).expect("a correct file has tokens");
    tokens.retain(|token| DELETED.contains(&token.kind));
    rng.shuffle(&mut tokens);
    tokens.into_iter().map(|token| token.span).collect()
}

/// Deletes a token and returns its length. A space stays where two words would be joined.
fn delete(text: &mut String, token: Range<usize>) -> usize {
    let sides = [text[..token.start].bytes().next_back(), text[token.end..].bytes().next()];
    let joins = sides.into_iter().all(|side| side.is_some_and(lexer::is_word));
    text.replace_range(token.clone(), if joins { " " } else { "" });
    token.len()
}
