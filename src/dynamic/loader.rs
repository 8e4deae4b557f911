//! From a file or a text, in any notation, to grammars.

use std::path::Path;
use std::prelude::rust_2024::*;
use std::sync::Arc;
use std::{format, fs, vec};

use fuzzy_compiler::lowered::Lowered;
use fuzzy_compiler::{Options, source};
use fuzzy_engines::dcg::Dcg;
use fuzzy_engines::nltk;
use fuzzy_runtime::Weight;

use super::error::{File, list};
use super::grammar::Rules;
use super::{Diagnostic, Error, ErrorKind, Grammar};
use crate::Algebra;

/// A language in which grammars are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// This crate's own: `.fuzzy`, and any extension that is not one of the others.
    #[default]
    Fuzzy,
    /// NLTK's context-free grammars: `.cfg`. They read words.
    Cfg,
    /// NLTK's probabilistic grammars: `.pcfg`. They read words, under `Product`.
    Pcfg,
    /// Prolog's definite clause grammars: `.dcg` and `.pl`.
    Dcg,
}

impl Notation {
    /// The notation that the extension of `path` names, or `None` for NLTK's feature grammars.
    fn of(path: &Path) -> Option<Self> {
        Some(match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("cfg") => Self::Cfg,
            Some("pcfg") => Self::Pcfg,
            Some("dcg" | "pl") => Self::Dcg,
            Some("fcfg") => return None,
            _ => Self::Fuzzy,
        })
    }
}

/// Loads grammars with options.
///
/// ```
/// use fuzzy_grammar::Algebra;
/// use fuzzy_grammar::dynamic::{Loader, Notation};
///
/// let loader = Loader::new().notation(Notation::Pcfg).algebra(Algebra::Godel);
/// let grammar = loader.parse("S -> 'very' S [0.5] | 'good' [0.4]")?;
/// assert_eq!(grammar.recognizer("S")?.degree("very very good")?, 0.4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    notation: Option<Notation>,
    algebra: Option<Algebra>,
    grammar: Option<String>,
}

impl Loader {
    /// A loader that takes a file as it is written.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this notation, whatever the file's extension.
    pub fn notation(mut self, notation: Notation) -> Self {
        self.notation = Some(notation);
        self
    }

    /// Combines weights by this algebra, in place of the grammar's own.
    pub fn algebra(mut self, algebra: Algebra) -> Self {
        self.algebra = Some(algebra);
        self
    }

    /// Takes the grammar with this name, of several.
    pub fn grammar(mut self, name: impl Into<String>) -> Self {
        self.grammar = Some(name.into());
        self
    }

    /// The grammar in a file, which may be UTF-8, UTF-16 with a byte-order mark, or Windows-1252.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, has errors, or has several grammars and none was named.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Grammar, Error> {
        only(self.load_all(path)?)
    }

    /// The grammar in `text`.
    ///
    /// # Errors
    ///
    /// If the text has errors, or has several grammars and none was named.
    pub fn parse(&self, text: &str) -> Result<Grammar, Error> {
        only(self.parse_all(text)?)
    }

    /// All the grammars in a file, or just the one that was named. There is at least one.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has errors.
    pub fn load_all(&self, path: impl AsRef<Path>) -> Result<Vec<Grammar>, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let bytes = fs::read(path).map_err(|error| {
            Error::new(ErrorKind::Io(error.kind()), format!("cannot read {name}: {error}"))
        })?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let file = File { name, text: source::decode(&bytes) };
        let Some(notation) = self.notation.or_else(|| Notation::of(path)) else {
            let error = nltk::feature_grammar((0..0).into());
            return Err(Error::invalid(Diagnostic::all(&Arc::new(file), vec![error])));
        };
        self.read(file, &stem, notation)
    }

    /// All the grammars in `text`, or just the one that was named. There is at least one.
    ///
    /// # Errors
    ///
    /// If the text has errors.
    pub fn parse_all(&self, text: &str) -> Result<Vec<Grammar>, Error> {
        let file = File { name: "<grammar>".into(), text: source::decode(text.as_bytes()) };
        self.read(file, "grammar", self.notation.unwrap_or_default())
    }

    /// `stem` names a grammar whose notation has no names.
    fn read(&self, file: File, stem: &str, notation: Notation) -> Result<Vec<Grammar>, Error> {
        let file = Arc::new(file);
        let invalid = |found| Error::invalid(Diagnostic::all(&file, found));
        let (mut all, found) = match notation {
            Notation::Fuzzy => {
                let options = Options { algebra: self.algebra };
                let (all, found) = fuzzy_compiler::load(&file.text, &options);
                (all.into_iter().map(Box::new).map(Rules::Plain).collect(), found)
            }
            Notation::Cfg | Notation::Pcfg => {
                let weighted = notation == Notation::Pcfg;
                let dialect = if weighted { nltk::Notation::Pcfg } else { nltk::Notation::Cfg };
                let (lowered, found) = nltk::load(stem, &file.text, dialect).map_err(invalid)?;
                (vec![Rules::Plain(Box::new(self.with_algebra(lowered)?))], found)
            }
            Notation::Dcg => {
                let (dcg, found) = Dcg::load(stem, &file.text).map_err(invalid)?;
                (vec![Rules::Clauses(dcg)], found)
            }
        };
        if found.iter().any(fuzzy_compiler::Diagnostic::is_error) {
            return Err(invalid(found));
        }
        let names: Vec<_> = all.iter().map(|rules| &rules.lowered().name[..]).collect();
        if names.is_empty() {
            let hint = "write `grammar name { pub rule = \"text\"; }`";
            let error =
                fuzzy_compiler::Diagnostic::error((0..0).into(), "there is no grammar", hint);
            return Err(invalid(vec![error]));
        }
        if let Some(name) = &self.grammar {
            let index = names.iter().position(|known| known == name);
            let index = index.ok_or_else(|| Error::unknown(&file.name, "grammar", name, &names))?;
            all = vec![all.swap_remove(index)];
        }
        let warnings: Arc<[_]> = Diagnostic::all(&file, found).into();
        let grammar = |rules| Grammar::of(rules, notation, file.clone(), warnings.clone());
        Ok(all.into_iter().map(grammar).collect())
    }

    fn with_algebra(&self, mut lowered: Lowered) -> Result<Lowered, Error> {
        lowered.flat.algebra = self.algebra.unwrap_or(lowered.flat.algebra);
        match lowered.marks.iter().find(|mark| mark.weight != Weight::ONE) {
            Some(mark) if lowered.flat.algebra == Algebra::Boolean => {
                let (rule, weight) = (&mark.rule, mark.weight.get());
                let why = format!("`Boolean` allows no weight below 1, and `{rule}` has {weight}");
                Err(Error::unsupported(why))
            }
            _ => Ok(lowered),
        }
    }
}

fn only(all: Vec<Grammar>) -> Result<Grammar, Error> {
    if let [grammar] = &all[..] {
        return Ok(grammar.clone());
    }
    let names = list(&all.iter().map(Grammar::name).collect::<Vec<_>>());
    let message = format!("{} has the grammars {names}; choose one by name", all[0].file());
    Err(Error::new(ErrorKind::Name, message))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(loader: Loader, extension: &str, text: &str) -> Result<Grammar, Error> {
        let name = format!("fuzzy-loader-{}.{extension}", std::process::id());
        let path = std::env::temp_dir().join(name);
        fs::write(&path, text).unwrap();
        let loaded = loader.load(&path);
        fs::remove_file(path).unwrap();
        loaded
    }

    #[test]
    fn a_prolog_file_is_a_definite_clause_grammar() {
        assert_eq!(load(Loader::new(), "pl", "s --> [a].").unwrap().notation(), Notation::Dcg);
    }

    #[test]
    fn a_feature_grammar_is_refused_unless_a_notation_is_named() {
        let error = load(Loader::new(), "fcfg", "S -> 'a'").unwrap_err();
        assert_eq!(error.diagnostics()[0].message(), "NLTK's feature grammars are not supported");
        assert!(load(Loader::new().notation(Notation::Cfg), "fcfg", "S -> 'a'").is_ok());
    }
}
