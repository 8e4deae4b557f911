//! Writes the grammar of the word list, whose words may come from the outside data.

use std::collections::BTreeMap;
use std::path::Path;

use fastrand::Rng;

/// 1,000 words, each with a misspelling.
fn words() -> Vec<(String, String)> {
    let mut rng = Rng::with_seed(0);
    let mut pairs = BTreeMap::new();
    if let Some(data) = std::env::var_os("FUZZY_DATA") {
        let dictionary = std::fs::read_to_string(Path::new(&data).join("codespell/dictionary.txt"))
            .expect("FUZZY_DATA has codespell/dictionary.txt");
        let plain = |line: &&str| {
            line.bytes().all(|byte| byte.is_ascii_lowercase() || b"->".contains(&byte))
        };
        let lines = dictionary.lines().filter(plain).filter_map(|line| line.split_once("->"));
        pairs.extend(lines.map(|(wrong, right)| (right.to_owned(), wrong.to_owned())));
    }
    while pairs.len() < 1000 {
        let syllable = |rng: &mut Rng| [rng.choice(*b"bcdfglmnprstv"), rng.choice(*b"aeiou")];
        let word: String = (0..rng.usize(3..6))
            .flat_map(|_| syllable(&mut rng))
            .flatten()
            .map(char::from)
            .collect();
        let (mut wrong, at) = (word.clone(), rng.usize(..word.len()));
        wrong.replace_range(at..at + rng.usize(0..2), ["", "e", "h"][rng.usize(..3)]);
        pairs.insert(word, wrong);
    }
    let mut pairs = Vec::from_iter(pairs);
    rng.shuffle(&mut pairs);
    pairs.truncate(1000);
    pairs
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-env-changed=FUZZY_DATA");
    let pairs = words();
    let list: Vec<String> = pairs.iter().map(|(word, _)| format!("{word:?}")).collect();
    let edits = "#[edits(missing = 0.5, extra = 0.5, wrong = 0.5)]";
    let grammar = format!("grammar list: Product {{ {edits} pub word = {}; }}", list.join(" | "));
    let code = format!(
        "fuzzy_grammar::fuzzy_grammar! {{ {grammar} }}\nstatic PAIRS: &[(&str, &str)] = &{pairs:?};"
    );
    std::fs::write(std::env::var("OUT_DIR").unwrap_or_default() + "/words.rs", code)
}
