//! Grammars of the size that treebanks give, within the default limits.

use std::fmt::Write;
use std::path::Path;

use fuzzy_engines::nltk::{Notation, load};
use fuzzy_forest::{Earley, ForestEngine, ForestView};
use fuzzy_ir::Engine;
use fuzzy_reference::Rng;

use crate::{count, encode, query};

#[test]
#[ignore = "reads nltk-atis from the folder FUZZY_DATA"]
fn atis_has_the_published_counts() {
    let folder = Path::new(&std::env::var_os("FUZZY_DATA").unwrap()).join("nltk-atis");
    let latin1 = |name| std::fs::read(folder.join(name)).unwrap().into_iter().map(char::from);
    let (lowered, _) = load("atis", &String::from_iter(latin1("atis.cfg")), Notation::Cfg).unwrap();
    let mut earley = Earley::new(&lowered.flat, lowered.entries[0].rule);
    let sentences = String::from_iter(latin1("atis_sentences.txt"));
    let cases: Vec<_> = sentences.lines().filter_map(|line| line.split_once(" : ")).collect();
    assert_eq!(cases.len(), 98);
    for (published, sentence) in cases {
        assert_eq!(count(&mut earley, &lowered, sentence).to_string(), published, "{sentence}");
    }
}

/// 10,000 rules over 30 phrases and some tags, each of which has a tenth of 200 words.
fn treebank(tags: usize) -> String {
    let (mut rng, mut text) = (Rng::with_seed(1), String::from("%start N0\n"));
    let common = |rng: &mut Rng, count: usize| (rng.f64().powi(2) * count as f64) as usize;
    for _ in 0..10_000 {
        write!(text, "N{} ->", common(&mut rng, 30)).unwrap();
        for _ in 0..rng.usize(2..=4) {
            match tags > 0 && rng.bool() {
                true => write!(text, " T{}", common(&mut rng, tags)).unwrap(),
                false => write!(text, " N{}", common(&mut rng, 30)).unwrap(),
            }
        }
        writeln!(text, " [0.00{}]", rng.u32(1000..9999)).unwrap();
    }
    for word in 0..200 {
        for _ in 0..3 {
            let (kind, count) = if tags > 0 { ('T', tags) } else { ('N', 30) };
            writeln!(text, "{kind}{} -> 'w{word}' [0.01]", common(&mut rng, count)).unwrap();
        }
    }
    text
}

#[test]
#[ignore = "slow in a debug build"]
fn dense_grammars_fit_the_default_limits() {
    for tags in [45, 0] {
        let (lowered, _) = load("dense", &treebank(tags), Notation::Pcfg).unwrap();
        let mut earley = Earley::new(&lowered.flat, lowered.entries[0].rule);
        let sentence: String = (0..40).map(|word| format!("w{word} ")).collect();
        let (algebra, symbols) = (lowered.flat.algebra, encode(&lowered, &sentence));
        let best = earley.derive(&mut query(algebra, &symbols)).unwrap();
        let graph = earley.build_forest(&mut query(algebra, &symbols)).unwrap();
        let forest = ForestView { graph: &graph, marks: &lowered.marks, place: &|span| span };
        assert!(forest.count() > u64::MAX && !forest.count().is_infinite());
        assert!(forest.inside().ln() > algebra.degree(best.penalty).ln());
    }
}
