//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};
use fuzzy_grammar::dynamic::{self, Engine, Grammar, Loader, Notation, Rule};
use fuzzy_grammar::{Algebra, Limits};

const EXAMPLES: &str = "\
Examples:
  fuzzy check json.fuzzy
  fuzzy explain json.fuzzy \"{'a': True,}\"
  fuzzy fix json.fuzzy < broken.json > fixed.json
  fuzzy score dates.fuzzy --lines --json --file dates.txt
  fuzzy tree english.cfg 'I saw her duck' --best 2 --format svg > trees.svg

Exit status: 0 if every input is a member, 1 if one is not, 2 for a bad grammar, a bad call or a \
limit.";

/// Try inputs on a fuzzy grammar: score, explain and repair what is only nearly right.
#[derive(Debug, Parser)]
#[command(name = "fuzzy", bin_name = "fuzzy", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour; `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub color: ColorChoice,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Report a grammar's errors and warnings, and what keeps its rules from running fast
    #[command(after_help = "Example:\n  fuzzy check json.fuzzy --rule document")]
    Check(Check),
    /// Print the degree and verdict of each input
    #[command(after_help = "Examples:\n  fuzzy score brackets.fuzzy '[())' '(]'\n  \
                            fuzzy score dates.fuzzy --lines --at-least 0.5 < dates.txt")]
    Score {
        #[command(flatten)]
        verdicts: Verdicts,
        #[command(flatten)]
        judging: Judging,
    },
    /// Underline each mistake
    #[command(after_help = "Example:\n  fuzzy explain json.fuzzy --file broken.json")]
    Explain {
        #[command(flatten)]
        verdicts: Verdicts,
        #[command(flatten)]
        judging: Judging,
    },
    /// Print the repaired text, or the K best
    #[command(after_help = "Examples:\n  fuzzy fix json.fuzzy < broken.json > fixed.json\n  \
                            fuzzy fix json.fuzzy '[1 2' --best 3")]
    Fix {
        #[command(flatten)]
        judging: Judging,
        /// The K best repairs that differ in more than white space, each after its rank and degree
        #[arg(long, value_name = "K", value_parser = positive)]
        best: Option<NonZeroUsize>,
    },
    /// Print or draw the best tree, the K best, or the forest of all
    #[command(
        after_help = "Examples:\n  fuzzy tree brackets.fuzzy '[())' --format svg > tree.svg\n  \
                            fuzzy tree english.cfg 'I saw her duck' --forest\n  \
                            fuzzy tree sums.fuzzy 'n+n' --trace --engine lr"
    )]
    Tree {
        #[command(flatten)]
        trees: Trees,
        #[command(flatten)]
        judging: Judging,
    },
    /// Print the number of derivations and the sum of their products
    #[command(after_help = "Example:\n  fuzzy count english.cfg --lines --file sentences.txt")]
    Count {
        #[command(flatten)]
        judging: Judging,
    },
    /// Print a normal form, an automaton, a parser's table or the generated code
    #[command(after_help = "Examples:\n  fuzzy show brackets.fuzzy --form greibach\n  \
                            fuzzy show number.fuzzy --form reduced --format svg > automaton.svg")]
    Show(Show),
    /// Print a script that makes a shell complete this command
    #[command(after_help = "Example:\n  source <(fuzzy completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// The grammar and rule to work on, and what every command takes.
#[derive(Debug, Args)]
pub struct Subject {
    /// A .fuzzy file, NLTK's .cfg or .pcfg, or a Prolog .dcg or .pl
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// The grammar to use, where the file has several
    #[arg(short, long, value_name = "NAME")]
    grammar: Option<String>,
    /// The rule to start from; in a .dcg also a goal such as 's(Tree)' [default: the first]
    #[arg(short, long, value_name = "NAME")]
    pub rule: Option<String>,
    /// Combine weights by this algebra, in place of the grammar's own
    #[arg(short, long, ignore_case = true, value_parser = one_of(ALGEBRAS))]
    algebra: Option<Algebra>,
    /// Read the grammar in this notation, whatever its extension
    #[arg(long, value_parser = one_of(NOTATIONS))]
    notation: Option<Notation>,
    /// Print JSON, one object a line
    #[arg(long)]
    pub json: bool,
}

const ALGEBRAS: [(&str, Algebra); 4] = [
    ("godel", Algebra::Godel),
    ("product", Algebra::Product),
    ("lukasiewicz", Algebra::Lukasiewicz),
    ("boolean", Algebra::Boolean),
];

const NOTATIONS: [(&str, Notation); 4] = [
    ("fuzzy", Notation::Fuzzy),
    ("cfg", Notation::Cfg),
    ("pcfg", Notation::Pcfg),
    ("dcg", Notation::Dcg),
];

impl Subject {
    fn loader(&self) -> Loader {
        let loader = self.grammar.iter().fold(Loader::new(), Loader::grammar);
        let loader = self.algebra.into_iter().fold(loader, Loader::algebra);
        self.notation.into_iter().fold(loader, Loader::notation)
    }

    pub fn grammars(&self) -> Result<Vec<Grammar>, dynamic::Error> {
        self.loader().load_all(&self.path)
    }

    pub fn start(&self) -> Result<Rule, dynamic::Error> {
        let grammar = self.loader().load(&self.path)?;
        self.rule.as_ref().map_or_else(|| Ok(grammar.start()), |name| grammar.rule(name))
    }
}

/// How inputs are searched. Every command takes these, so that one set of options serves all.
#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// The method of recognition
    #[arg(short, long, default_value = "auto")]
    #[arg(value_parser = one_of(Engine::ALL.iter().map(|&engine| (engine.name(), engine))))]
    pub engine: Engine,
    /// Count degrees below this as 0, and cut the search by it
    #[arg(long, value_name = "DEGREE", value_parser = degree, default_value = "0")]
    pub at_least: f64,
    /// Keep only so many candidates: linear time, and a degree that may be too low
    #[arg(long, value_name = "WIDTH", value_parser = positive)]
    pub beam: Option<NonZeroUsize>,
    /// The most steps for one input, such as 500M or 10G [default: 250M, more for long input]
    #[arg(long, value_name = "N", value_parser = |text: &str| amount(text, 1000))]
    max_steps: Option<u64>,
    /// The most memory for one input, such as 64M or 2G [default: 512M, more for long input]
    #[arg(long, value_name = "BYTES", value_parser = |text: &str| amount(text, 1024))]
    max_memory: Option<u64>,
}

impl Search {
    pub fn limits(&self) -> Limits {
        let memory = self.max_memory.map(|bytes| bytes.try_into().unwrap_or(usize::MAX));
        let limits = self.max_steps.into_iter().fold(Limits::new(), Limits::steps);
        memory.into_iter().fold(limits, Limits::memory)
    }
}

#[derive(Debug, Args)]
pub struct Judging {
    #[command(flatten)]
    pub subject: Subject,
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Clone, Debug, Args)]
pub struct Inputs {
    /// Inputs; with none and no --file, standard input is read
    #[arg(value_name = "TEXT", allow_negative_numbers = true)]
    pub texts: Vec<OsString>,
    /// Read an input from this file, or from standard input for `-`; may be repeated
    #[arg(short, long = "file", value_name = "PATH", help_heading = "Input")]
    pub files: Vec<PathBuf>,
    /// Take each line of a file or of standard input as one input
    #[arg(short, long, help_heading = "Input")]
    pub lines: bool,
    /// The number of inputs to work on at once [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = positive, help_heading = "Input")]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, Debug, Args)]
pub struct Verdicts {
    /// A degree of at least 1 minus this is a tiny mistake
    #[arg(long, value_name = "DEGREE", value_parser = degree, default_value = "0.2")]
    pub tiny: f64,
    /// A degree of at most this is a capital blunder
    #[arg(long, value_name = "DEGREE", value_parser = degree, default_value = "0.2")]
    pub blunder: f64,
}

#[derive(Clone, Copy, Debug, Args)]
pub struct Trees {
    /// The K best trees, from the best on
    #[arg(long, value_name = "K", value_parser = positive, conflicts_with_all = ["forest", "trace"])]
    pub best: Option<NonZeroUsize>,
    /// All trees at once, sharing what they have in common
    #[arg(long, conflicts_with = "trace")]
    pub forest: bool,
    /// The steps of the LL(1) or LR parser, and then the tree
    #[arg(long)]
    pub trace: bool,
    /// How to print it
    #[arg(long, default_value = "text")]
    pub format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Dot,
    Svg,
}

#[derive(Debug, Args)]
pub struct Check {
    #[command(flatten)]
    pub subject: Subject,
    /// The most conflicts to show for each rule
    #[arg(long, value_name = "N", default_value = "20")]
    pub conflicts: usize,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Debug, Args)]
pub struct Show {
    /// What to show
    #[arg(long, default_value = "flat")]
    pub form: Shown,
    /// How to print an automaton
    #[arg(long, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub subject: Subject,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Shown {
    /// The grammar in plain rules
    Flat,
    /// Chomsky normal form
    Chomsky,
    /// Greibach 2-form
    Greibach,
    /// The position automaton of a regular rule
    Position,
    /// Its follow automaton
    Follow,
    /// Its automaton, reduced by the greatest right-invariant equivalence
    Reduced,
    /// FIRST and FOLLOW
    FirstFollow,
    /// The LL(1) table
    Ll1,
    /// The LR table
    Lr,
    /// The code that the macros generate
    Rust,
}

/// A parser for named values of a type that knows nothing of this command.
fn one_of<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let values: Vec<_> = values.into_iter().collect();
    PossibleValuesParser::new(values.iter().map(|value| value.0)).try_map(move |name| {
        let found = values.iter().find(|value| value.0.eq_ignore_ascii_case(&name));
        found.map(|value| value.1).ok_or("no such value")
    })
}

fn degree(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("expected a number from 0 to 1, such as 0.5")
}

fn positive(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().or(Err("expected a whole number from 1 up"))
}

/// A whole number, times a power of `thousand` if it ends in K, M, G or T.
fn amount(text: &str, thousand: u64) -> Result<u64, &'static str> {
    let upper = text.to_ascii_uppercase();
    let scaled =
        "KMGT".chars().zip(1..).find_map(|(c, power)| Some((upper.strip_suffix(c)?, power)));
    let (digits, power) = scaled.unwrap_or((&upper, 0));
    let number: u64 = digits.parse().or(Err("expected a whole number, such as 5000 or 64M"))?;
    Ok(number.saturating_mul(thousand.pow(power)))
}
