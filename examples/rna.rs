//! Folds RNA with Knudsen and Hein's grammar, which Dowell and Eddy call G6.
//!
//! ```text
//! cargo run --release --features dynamic --example rna -- [--parameters g6.param] GGGAAAUCCC
//! ```
//!
//! The parameters are a file that TORNADO has trained: the one given, or `rna-g6/g6.param` in the
//! folder `FUZZY_DATA`. With neither, rough built-in weights favour stems of canonical pairs.

use std::error::Error;
use std::path::{Path, PathBuf};

use fuzzy_grammar::Recognizer;
use fuzzy_grammar::dynamic::{Grammar, TextRule};

const BASES: [char; 4] = ['A', 'C', 'G', 'U'];

/// The probabilities of the grammar's alternatives, in the order in which it has them.
struct Parameters {
    transitions: Vec<f64>,
    pairs: Vec<f64>,
    singles: Vec<f64>,
}

impl Parameters {
    fn built_in() -> Self {
        let pair = |index: usize| match (BASES[index / 4], BASES[index % 4]) {
            ('C', 'G') | ('G', 'C') => 0.28,
            ('A', 'U') | ('U', 'A') => 0.16,
            ('G', 'U') | ('U', 'G') => 0.055,
            _ => 0.001,
        };
        let transitions = vec![0.8, 0.2, 0.15, 0.85, 0.75, 0.25];
        Self { transitions, pairs: (0..16).map(pair).collect(), singles: vec![0.25; 4] }
    }

    /// The file's numbers with a decimal point are the logarithms of the probabilities, each of
    /// which seems to have been raised by 0.0002: taking that off gives the published scores.
    fn read(path: &Path) -> Result<Self, Box<dyn Error>> {
        let fault = |why: String| format!("{}: {why}", path.display());
        let text = std::fs::read_to_string(path).map_err(|error| fault(error.to_string()))?;
        let words =
            text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
        let logs = words.filter(|word| word.contains('.')).filter_map(|word| word.parse().ok());
        let all: Vec<f64> = logs.map(|log: f64| log.exp() - 0.0002).collect();
        if all.len() != 26 {
            return Err(fault(format!("expected 26 logarithms, found {}", all.len())).into());
        }
        Ok(Self {
            transitions: all[..6].into(),
            pairs: all[6..22].into(),
            singles: all[22..].into(),
        })
    }

    fn recognizer(&self) -> Result<Recognizer<TextRule>, Box<dyn Error>> {
        let choice = |bodies: Vec<String>, weights: &[f64]| {
            let weighted =
                bodies.iter().zip(weights).map(|(body, weight)| format!("{body} @ {weight:.12}"));
            weighted.collect::<Vec<_>>().join(" | ")
        };
        let either = |rule: usize, a: &str, b: &str| {
            choice(vec![a.into(), b.into()], &self.transitions[2 * rule..])
        };
        let pairs =
            BASES.iter().flat_map(|left| BASES.map(|right| format!("'{left}' f '{right}'")));
        let text = format!(
            "grammar g6: Product {{ pub s = {}; l = {}; f = {}; pair = {}; single = {}; }}",
            either(0, "l s", "l"),
            either(1, "pair", "single"),
            either(2, "pair", "l s"),
            choice(pairs.collect(), &self.pairs),
            choice(BASES.map(|base| format!("'{base}'")).into(), &self.singles),
        );
        Ok(Grammar::new(&text)?.recognizer("s")?)
    }
}

/// The most probable structure in dots and brackets, and the logarithm of its probability.
fn fold(g6: &mut Recognizer<TextRule>, sequence: &str) -> Result<(String, f64), Box<dyn Error>> {
    let parse = g6.parse(sequence)?;
    let mut structure = vec!['.'; sequence.len()];
    for pair in parse.tree().nodes().filter(|node| node.rule() == "pair") {
        (structure[pair.span().start], structure[pair.span().end - 1]) = ('(', ')');
    }
    Ok((structure.into_iter().collect(), parse.degree().ln()))
}

fn data(file: &str) -> Option<PathBuf> {
    Some(Path::new(&std::env::var_os("FUZZY_DATA")?).join("rna-g6").join(file))
}

fn run(arguments: &[String]) -> Result<(), Box<dyn Error>> {
    let (path, sequences) = match arguments {
        [option, path, rest @ ..] if option == "--parameters" => (Some(path.into()), rest),
        all => (data("g6.param"), all),
    };
    let parameters =
        path.map_or_else(|| Ok(Parameters::built_in()), |path| Parameters::read(&path))?;
    let mut g6 = parameters.recognizer()?;
    let sample = ["GGGCGCAAAAGCGCCCAUGGCAGAAAUGCC".into()];
    for sequence in if sequences.is_empty() { &sample } else { sequences } {
        let sequence = sequence.to_uppercase().replace('T', "U");
        let (structure, score) = fold(&mut g6, &sequence)?;
        println!("{sequence}\n{structure} {score:.4}");
    }
    Ok(())
}

fn main() {
    if let Err(error) = run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}

#[test]
fn a_hairpin_folds() {
    let mut g6 = Parameters::built_in().recognizer().unwrap();
    assert_eq!(fold(&mut g6, "GGGCGCAAAAGCGCCC").unwrap().0, "((((((....))))))");
}

#[test]
#[ignore = "reads rna-g6 from the folder FUZZY_DATA"]
fn transfer_rna_has_the_published_scores() {
    let mut g6 = Parameters::read(&data("g6.param").unwrap()).unwrap().recognizer().unwrap();
    let table = std::fs::read_to_string(data("trna-best-ln.tsv").unwrap()).unwrap();
    assert_eq!(table.lines().count(), 1405);
    for (sequence, published) in table.lines().map(|line| line.split_once('\t').unwrap()) {
        let (_, score) = fold(&mut g6, sequence).unwrap();
        assert!((score - published.parse::<f64>().unwrap()).abs() < 0.001, "{sequence}: {score}");
    }
}
