//! "Did you mean" over a list of words: one `#[edits]` attribute, and the repaired text.
//!
//! ```text
//! cargo run --example did_you_mean -- biuld isntal
//! ```
//!
//! For a list that is known only at run time, see how `accuracy.rs` uses `dynamic::Grammar`.

#[cfg(all(test, feature = "dynamic"))]
mod accuracy;

fuzzy_grammar::include_fuzzy_grammar!("examples/did_you_mean/words.fuzzy");

/// Any two edits pass, or three likely ones.
const FLOOR: f64 = 0.005;

/// The known word that `typed` is most likely meant to be.
fn suggest(typed: &str) -> Option<String> {
    let typed = typed.to_lowercase();
    let parse = spelling::word().at_least(FLOOR).parse(&typed).ok()?;
    is_close(&typed, parse.mistakes().len()).then(|| parse.repaired().into_owned())
}

/// A few edits leave nothing of a short word.
fn is_close(typed: &str, mistakes: usize) -> bool {
    2 * mistakes <= typed.chars().count()
}

fn main() {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    if words.is_empty() {
        words.extend(["status", "biuld", "isntal", "recieve", "xylophone"].map(String::from));
    }
    for typed in words {
        match suggest(&typed) {
            Some(word) if word == typed => println!("{typed}: known"),
            Some(word) => println!("{typed}: did you mean `{word}`?"),
            None => println!("{typed}: unknown"),
        }
    }
}

#[test]
fn slips_find_their_word() {
    let meant =
        ["status", "biuld", "ISNTAL", "comit", "upgarde"].map(|word| suggest(word).unwrap());
    assert_eq!(meant, ["status", "build", "install", "commit", "upgrade"]);
}

#[test]
fn the_likelier_edit_wins() {
    // One edit from both `restart` and `start`.
    assert_eq!(suggest("rstart").unwrap(), "restart");
}

#[test]
fn distant_words_get_no_suggestion() {
    assert_eq!(["xylophone", "", "a"].map(suggest), [None, None, None]);
}
