//! Random grammars in the whole language, as text, with degrees straight from its definitions.
//!
//! Nothing here uses the compiler. The symbols are those of [`flat::inputs`](crate::flat::inputs).

mod degree;
mod edits;
mod equations;
mod random;
mod read;
mod sample;
mod score;
#[cfg(test)]
mod tests;
mod tokens;
mod units;

use std::fmt::{self, Display};

use fuzzy_runtime::Algebra;

use self::edits::Edits;
pub use self::random::{Features, random};
pub use self::sample::mutate;
pub use self::score::Ties;
pub use self::tokens::random_with_tokens;

/// A valid grammar called `g`, whose one `pub` rule is `s`. It displays as its text.
#[derive(Debug)]
pub struct Grammar {
    /// How weights combine.
    pub algebra: Algebra,
    /// The first is `s`.
    rules: Vec<Rule>,
}

#[derive(Debug, Default)]
struct Rule {
    name: String,
    /// Whether it has the parameter `x`.
    generic: bool,
    rewrites: Option<char>,
    /// The rule in whose `where` it stands.
    parent: Option<usize>,
    edits: Option<Edits>,
    token: Option<Token>,
    sample: Option<&'static str>,
    /// The attributes that change no degree.
    looks: &'static str,
    body: Vec<Alternative>,
}

/// What kind of token a rule is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Regular,
    /// One that nests.
    Recursive,
    Keywords,
    SoftKeywords,
    Skipped,
}

#[derive(Debug, Default)]
struct Alternative {
    items: Vec<Item>,
    /// Whether it is `except`, and the right side.
    filters: Vec<(bool, Vec<Item>)>,
    weight: Option<f64>,
    /// Whether it has `@ else`.
    is_fallback: bool,
    /// Whether it has a `fix`, which names its first item.
    fix: bool,
}

#[derive(Debug)]
enum Item {
    Literal(String),
    Class { negated: bool, members: Vec<char> },
    Any,
    Eof,
    Empty,
    Ahead { negated: bool, item: Box<Item> },
    Rule(usize, String, Option<Box<Item>>),
    Parameter,
    Group(Vec<Alternative>),
    Repeat(Box<Item>, usize, Option<usize>),
}

impl Item {
    /// Whether `letter` is what this terminal has at `position`.
    fn fits(&self, position: usize, letter: char) -> bool {
        match self {
            Self::Literal(text) => text.chars().nth(position) == Some(letter),
            Self::Class { negated, members } => members.contains(&letter) != *negated,
            _ => true,
        }
    }
}

fn join(parts: impl IntoIterator<Item: Display>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}

impl Grammar {
    /// Whether the rule with this name may have a node in a tree, and whether that may have children.
    pub fn node(&self, name: &str) -> (bool, bool) {
        let rule = self.rules.iter().find(|rule| rule.name == name).expect("it is a rule's name");
        (!rule.looks.contains("silent") && rule.token != Some(Token::Skipped), rule.token.is_none())
    }

    /// What a repair writes for the token with this name, if the grammar says.
    pub fn sample_of(&self, name: &str) -> Option<&'static str> {
        self.rules.iter().find(|rule| rule.name == name)?.sample
    }

    fn write_rules(&self, f: &mut fmt::Formatter<'_>, parent: Option<usize>) -> fmt::Result {
        for (index, rule) in self.rules.iter().enumerate().filter(|(_, rule)| rule.parent == parent)
        {
            if let Some(edits) = rule.edits {
                writeln!(f, "    #[edits({edits})]")?;
            }
            f.write_str(rule.looks)?;
            let keywords = match rule.token {
                Some(Token::Keywords) => Some("keywords".to_owned()),
                Some(Token::SoftKeywords) => Some("soft_keywords".to_owned()),
                _ => None,
            };
            let sample = rule.sample.map(|sample| format!("sample = {sample:?}"));
            match (rule.token, &*join(keywords.into_iter().chain(sample), ", ")) {
                (None, _) => {}
                (Some(Token::Skipped), _) => f.write_str("    #[skip]")?,
                (_, "") => f.write_str("    #[token]")?,
                (_, options) => write!(f, "    #[token({options})]")?,
            }
            let public = if index == 0 { "pub " } else { "" };
            let parameter = if rule.generic { "<x>" } else { "" };
            write!(f, "    {public}{}{parameter} = {}", rule.name, join(&rule.body, " | "))?;
            if self.rules.iter().any(|local| local.parent == Some(index)) {
                writeln!(f, " where {{")?;
                self.write_rules(f, Some(index))?;
                write!(f, "    }}")?;
            }
            writeln!(f, ";")?;
        }
        Ok(())
    }
}

impl Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "#[allow(unused)]\npub grammar g: {:?} {{", self.algebra)?;
        self.write_rules(f, None)?;
        writeln!(f, "}}")
    }
}

impl Display for Alternative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.fix { "first:" } else { "" }, join(&self.items, " "))?;
        for (except, right) in &self.filters {
            write!(f, " {} {}", if *except { "except" } else { "and" }, join(right, " "))?;
        }
        if let Some(weight) = self.weight {
            write!(f, " @ {weight}")?;
        }
        f.write_str(if self.is_fallback { " @ else" } else { "" })?;
        f.write_str(if self.fix { " fix \"<\" first \">\"" } else { "" })
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) if text.chars().count() == 1 => write!(f, "'{text}'"),
            Self::Literal(text) => write!(f, "\"{text}\""),
            Self::Class { negated, members } => {
                let members = join(members.iter().map(|member| format!("'{member}'")), " | ");
                write!(f, "[{}{members}]", if *negated { "^" } else { "" })
            }
            Self::Any => f.write_str("any"),
            Self::Eof => f.write_str("eof"),
            Self::Empty => f.write_str("()"),
            Self::Ahead { negated, item } => {
                write!(f, "{}{item}", if *negated { '!' } else { '&' })
            }
            Self::Rule(_, name, None) => f.write_str(name),
            Self::Rule(_, name, Some(argument)) => write!(f, "{name}<{argument}>"),
            Self::Parameter => f.write_str("x"),
            Self::Group(alternatives) => write!(f, "({})", join(alternatives, " | ")),
            Self::Repeat(item, 0, Some(1)) => write!(f, "{item}?"),
            Self::Repeat(item, 0, None) => write!(f, "{item}*"),
            Self::Repeat(item, 1, None) => write!(f, "{item}+"),
            Self::Repeat(item, least, None) => write!(f, "{item}{{{least},}}"),
            Self::Repeat(item, least, Some(most)) if least == most => {
                write!(f, "{item}{{{least}}}")
            }
            Self::Repeat(item, least, Some(most)) => write!(f, "{item}{{{least},{most}}}"),
        }
    }
}
