//! Builds a lowered grammar from plain productions, for the notations that have only those.

use std::borrow::Cow;

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_compiler::hash::Interner;
use fuzzy_compiler::lowered::{Entry, Lowered};
use fuzzy_ir::{
    Alternative, Class, ClassId, Detail, Flat, FlatRule, Item, Label, LabelId, Mark, MarkId,
    Quoted, Role, RuleId,
};
use fuzzy_runtime::{Algebra, END, IdVec, InputKind, MOST_WORDS, Weight, word_symbol};

/// The most bytes that a grammar's text may have.
///
/// Every rule, alternative, terminal, name, variable and argument takes at least a byte to write,
/// so under this limit their numbers fit in 32 bits with room to spare.
pub(crate) const MOST_BYTES: usize = 1 << 30;

/// Fails if a text of this length is longer than [`MOST_BYTES`].
pub(crate) fn check_length(length: usize) -> Result<(), Diagnostic> {
    if length <= MOST_BYTES {
        return Ok(());
    }
    Err(Diagnostic::error(
        Place::default(),
        "the text is longer than 1 GiB",
        "leave some of it out",
    ))
}

/// Whether splitting at white space can give `text`.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_whitespace)
}

/// The words or characters that one item reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Terminal<'a> {
    Any,
    Text(Cow<'a, str>),
    OneOf { label: String, texts: Vec<String> },
}

impl Terminal<'_> {
    /// The words or characters that it lists.
    fn texts(&self) -> Vec<&str> {
        match self {
            Self::Any => Vec::new(),
            Self::Text(text) => vec![text],
            Self::OneOf { texts, .. } => texts.iter().map(String::as_str).collect(),
        }
    }
}

/// A context-free grammar in the making, from a text that has passed [`check_length`].
#[derive(Default)]
pub(crate) struct Backbone<'a> {
    /// The name and the number of arguments of each rule.
    keys: Interner<(&'a str, usize), RuleId>,
    pub rules: IdVec<RuleId, FlatRule>,
    /// Where each rule is first named.
    mentions: IdVec<RuleId, Place>,
    /// Each terminal becomes one class, and one label with the same number.
    terminals: Interner<Terminal<'a>, ClassId>,
    marks: IdVec<MarkId, Mark>,
}

impl<'a> Backbone<'a> {
    /// The rule that has this name and number of arguments, which is named at `span`.
    pub fn rule(&mut self, name: &'a str, arity: usize, span: Place) -> RuleId {
        let id = self.keys.intern((name, arity));
        if id == self.rules.next_id() {
            self.rules.push(FlatRule { name: name.into(), ..FlatRule::default() });
            self.mentions.push(span);
        }
        id
    }

    /// A new rule for a group within `owner`.
    pub fn helper(&mut self, owner: RuleId) -> RuleId {
        let (name, _) = self.keys[owner];
        // No written rule has this many arguments, so the key is a new one.
        let id = self.rule(name, usize::MAX - self.rules.len(), Place::default());
        self.rules[id].helper = true;
        id
    }

    /// The item that reads `terminal`.
    pub fn terminal(&mut self, terminal: Terminal<'a>) -> Item {
        let class = self.terminals.intern(terminal);
        Item::Symbol(class, LabelId::new(class.index()))
    }

    /// Adds an alternative. `written` is its message if it has a weight below 1.
    pub fn add(&mut self, rule: RuleId, items: Vec<Item>, weight: Weight, written: String) {
        let rule = &mut self.rules[rule];
        let mark = (!rule.helper).then(|| {
            self.marks.push(Mark {
                rule: rule.name.clone().into(),
                role: Role::Node,
                detail: if weight == Weight::ONE { Detail::Tree } else { Detail::Repair },
                weight,
                message: written.into(),
                fix: None,
            })
        });
        rule.alternatives.push(Alternative::new(weight, mark, items));
    }

    /// The rules that have no alternative, with their names, arities and first mentions.
    pub fn undefined(&self) -> impl Iterator<Item = (RuleId, (&'a str, usize), Place)> {
        let rules = self.rules.entries().filter(|(_, rule)| rule.alternatives.is_empty());
        rules.map(|(id, _)| (id, self.keys[id], self.mentions[id]))
    }

    /// The grammar, in which every rule is an entry, and `start` is the first.
    pub fn finish(
        self,
        name: &str,
        algebra: Algebra,
        input: InputKind,
        start: RuleId,
    ) -> Result<Lowered, Diagnostic> {
        let terminals = self.terminals.values();
        let reads_words = input == InputKind::Words;
        let texts = terminals.iter().flat_map(Terminal::texts);
        let mut words: Vec<_> = texts.filter(|word| reads_words && is_word(word)).collect();
        words.sort_unstable();
        words.dedup();
        if words.len() > MOST_WORDS {
            let message = format!("the grammar has more than {MOST_WORDS} different words");
            return Err(Diagnostic::error(Place::default(), message, "leave out the rarest"));
        }
        let symbol = |text: &str| match reads_words {
            true => words.binary_search(&text).ok().map(word_symbol),
            false => text.chars().next(),
        };
        let class = |terminal: &Terminal<'_>| match terminal {
            Terminal::Any => Class::new([(0, END - 1)]),
            _ => {
                let symbols = terminal.texts().into_iter().filter_map(symbol);
                Class::new(symbols.map(|symbol| (symbol.into(), symbol.into())))
            }
        };
        let text = |terminal: &Terminal<'_>| match terminal {
            Terminal::Any if reads_words => "any word".into(),
            Terminal::Any => "any character".into(),
            Terminal::Text(text) => Quoted(&**text).to_string(),
            Terminal::OneOf { label, .. } => label.clone(),
        };
        let others = self.rules.ids().filter(|&rule| rule != start);
        let entries = [start].into_iter().chain(others).filter_map(|rule| {
            let FlatRule { name, helper, .. } = &self.rules[rule];
            (!helper).then(|| Entry { name: name.clone(), rule, is_typed: false })
        });
        Ok(Lowered {
            edits: fuzzy_ir::Edits::default(),
            lexicon: Default::default(),
            spacing: Default::default(),
            texts: Vec::new(),
            name: name.into(),
            input,
            entries: entries.collect(),
            labels: terminals
                .iter()
                .map(|terminal| Label::new(text(terminal), &class(terminal)))
                .collect(),
            flat: Flat {
                algebra,
                rules: self.rules,
                classes: terminals.iter().map(class).collect(),
            },
            marks: self.marks,
            vocabulary: words.iter().map(|word| word.to_string()).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_whose_ids_might_not_fit_is_refused() {
        assert!(check_length(MOST_BYTES).is_ok());
        assert!(check_length(MOST_BYTES + 1).is_err());
    }
}
