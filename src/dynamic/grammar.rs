//! A loaded grammar, and all that its rules share.

use std::path::Path;
use std::prelude::rust_2024::*;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};
use std::{fmt, format};

use fuzzy_compiler::lowered::Lowered;
use fuzzy_engines::dcg::Dcg;
use fuzzy_forest::EarleyTables;

use super::error::File;
use super::rule::Prepared;
use super::{BytesRule, Diagnostic, Error, ErrorKind, Loader, Notation, Rule, TextRule};
use crate::{Algebra, Recognizer};

/// A grammar that was read at run time.
///
/// It is `Send` and `Sync`, and its clones share everything. A rule is compiled when it is first
/// used, and once only, so a recognizer for each thread costs little.
#[derive(Clone)]
pub struct Grammar(pub(super) Arc<Shared>);

pub(super) struct Shared {
    pub rules: Rules,
    pub notation: Notation,
    pub file: Arc<File>,
    warnings: Arc<[Diagnostic]>,
    /// For each entry.
    pub prepared: Vec<OnceLock<Box<Prepared>>>,
    tables: OnceLock<Arc<EarleyTables>>,
}

pub(super) enum Rules {
    Plain(Box<Lowered>),
    Clauses(Dcg),
}

impl Rules {
    pub fn lowered(&self) -> &Lowered {
        match self {
            Self::Plain(lowered) => lowered,
            Self::Clauses(dcg) => dcg.lowered(),
        }
    }
}

/// What a grammar reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InputKind {
    /// The characters of a text.
    Str,
    /// Bytes. Such a grammar needs [`Grammar::byte_recognizer`].
    Bytes,
    /// The words of a text.
    Words,
    /// Tokens. At run time they are the words of a text, each the name of a variant, such as
    /// `Number Plus Number`. Mistakes have no replacement.
    Tokens,
}

impl Grammar {
    pub(super) fn of(
        rules: Rules,
        notation: Notation,
        file: Arc<File>,
        warnings: Arc<[Diagnostic]>,
    ) -> Self {
        let prepared = rules.lowered().entries.iter().map(|_| OnceLock::new()).collect();
        let tables = OnceLock::new();
        Self(Arc::new(Shared { rules, notation, file, warnings, prepared, tables }))
    }

    /// The one grammar in `text`, in this crate's notation. `text.parse()` does the same.
    ///
    /// # Errors
    ///
    /// As [`Loader::parse`].
    pub fn new(text: &str) -> Result<Self, Error> {
        Loader::new().parse(text)
    }

    /// The one grammar in a file, in the [`Notation`] that its extension names.
    ///
    /// # Errors
    ///
    /// As [`Loader::load`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().load(path)
    }

    /// A recognizer of text for the rule with this name.
    ///
    /// # Errors
    ///
    /// If there is no such [`rule`](Self::rule), or the grammar reads bytes.
    pub fn recognizer(&self, rule: &str) -> Result<Recognizer<TextRule>, Error> {
        self.rule(rule)?.recognizer()
    }

    /// A recognizer for the rule with this name, in a grammar `for [u8]`.
    ///
    /// # Errors
    ///
    /// If there is no such [`rule`](Self::rule), or the grammar reads text.
    pub fn byte_recognizer(&self, rule: &str) -> Result<Recognizer<BytesRule>, Error> {
        self.rule(rule)?.byte_recognizer()
    }

    /// The `pub` rule with this name, or any nonterminal in the other notations.
    ///
    /// A definite clause grammar also takes `s//2`, or a goal such as `s(Tree, plural)`.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn rule(&self, name: &str) -> Result<Rule, Error> {
        let entries = &self.lowered().entries;
        let plain = name.strip_prefix("r#").unwrap_or(name);
        if let Some(index) = entries.iter().position(|entry| entry.name == plain) {
            return Ok(Rule::new(self.clone(), index, None));
        }
        if let Some(dcg) = self.dcg().filter(|_| name.contains(['(', '/'])) {
            let goal = dcg.goal(name).map_err(|fault| {
                let message = format!("bad goal `{name}`: {}; {}", fault.message, fault.hint);
                Error::new(ErrorKind::Name, message)
            })?;
            if let Some(index) = entries.iter().position(|entry| entry.rule == goal.rule()) {
                return Ok(Rule::new(self.clone(), index, Some(Arc::new(goal))));
            }
        }
        let what = if self.notation() == Notation::Fuzzy { "`pub` rule" } else { "nonterminal" };
        let known: Vec<_> = entries.iter().map(|entry| &entry.name[..]).collect();
        Err(Error::unknown(&format!("grammar `{}`", self.name()), what, name, &known))
    }

    /// The first `pub` rule, or the start symbol in the other notations.
    pub fn start(&self) -> Rule {
        Rule::new(self.clone(), 0, None)
    }

    /// All the rules that [`rule`](Self::rule) finds, the [`start`](Self::start) first.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule> {
        (0..self.0.prepared.len()).map(|index| Rule::new(self.clone(), index, None))
    }

    /// Its name. In notations that give none, it is the stem of the file's name.
    pub fn name(&self) -> &str {
        &self.lowered().name
    }

    /// How its weights combine.
    pub fn algebra(&self) -> Algebra {
        self.lowered().flat.algebra
    }

    /// What it reads.
    pub fn input(&self) -> InputKind {
        match self.lowered().input {
            fuzzy_runtime::InputKind::Str => InputKind::Str,
            fuzzy_runtime::InputKind::Bytes => InputKind::Bytes,
            fuzzy_runtime::InputKind::Words => InputKind::Words,
            fuzzy_runtime::InputKind::Tokens => InputKind::Tokens,
        }
    }

    /// Whether a grammar over words or tokens names `word`. Only `any` and negated classes read
    /// a word that it does not name.
    pub fn has_word(&self, word: &str) -> bool {
        fuzzy_ir::vocabulary::symbol(&self.start().bare().vocabulary, word) != '\0'
    }

    /// The notation that it is written in.
    pub fn notation(&self) -> Notation {
        self.0.notation
    }

    /// The warnings about its file.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The path of its file, or `<grammar>` for a text.
    pub fn file(&self) -> &str {
        &self.0.file.name
    }

    /// The whole text of its file, decoded and with LF for CRLF.
    pub fn source(&self) -> &str {
        &self.0.file.text
    }

    pub(super) fn lowered(&self) -> &Lowered {
        self.0.rules.lowered()
    }

    pub(super) fn dcg(&self) -> Option<&Dcg> {
        match &self.0.rules {
            Rules::Clauses(dcg) => Some(dcg),
            Rules::Plain(_) => None,
        }
    }

    /// Earley's tables, which serve every rule.
    pub(super) fn tables(&self) -> Arc<EarleyTables> {
        self.0
            .tables
            .get_or_init(|| {
                let Lowered { flat, lexicon, .. } = self.lowered();
                Arc::new(EarleyTables::with_lexicon(flat.clone(), lexicon.clone()))
            })
            .clone()
    }
}

impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::new(text)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Grammar");
        fields.field("name", &self.name()).field("algebra", &self.algebra());
        fields.field("input", &self.input()).finish_non_exhaustive()
    }
}
