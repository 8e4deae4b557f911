//! Builds a lowered grammar from plain productions, for the notations that have only those.

use fuzzy_compiler::diagnostic::{Diagnostic, Place};
use fuzzy_compiler::hash::Interner;
use fuzzy_compiler::lowered::{Entry, Lowered};
use fuzzy_runtime::__private::{
    Alternative, Class, ClassId, Detail, END, Flat, FlatRule, InputKind, Item, Label, LabelId,
    MOST_WORDS, Mark, MarkId, Quoted, Role, RuleId, Weight, word_symbol,
};
use fuzzy_runtime::Algebra;

/// Whether splitting at white space can give `text`.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_whitespace)
}

#[derive(Default)]
pub(crate) struct Backbone<'a> {
    keys: Interner<(&'a str, usize)>,
    pub rules: Vec<FlatRule>,
    /// Where each rule is first named.
    mentions: Vec<Place>,
    /// `None` is any symbol.
    terminals: Interner<Option<&'a str>>,
    marks: Vec<Mark>,
}

impl<'a> Backbone<'a> {
    /// The rule that has this name and number of arguments, which is named at `span`.
    pub fn rule(&mut self, name: &'a str, arity: usize, span: Place) -> RuleId {
        let id = self.keys.intern((name, arity));
        if id as usize == self.rules.len() {
            self.rules.push(FlatRule { name: name.into(), ..FlatRule::default() });
            self.mentions.push(span);
        }
        RuleId(id)
    }

    /// A new rule for a group within `owner`.
    pub fn helper(&mut self, owner: RuleId) -> RuleId {
        let (name, _) = self.keys[owner.0];
        let id = self.rule(name, usize::MAX - self.rules.len(), Place::default());
        self.rules[id.0 as usize].helper = true;
        id
    }

    /// Reads this word or character, or any.
    pub fn terminal(&mut self, text: Option<&'a str>) -> Item {
        let id = self.terminals.intern(text);
        Item::Symbol(ClassId(id), LabelId(id))
    }

    /// Adds an alternative. `written` is its message if it has a weight below 1.
    pub fn add(&mut self, rule: RuleId, items: Vec<Item>, weight: Weight, written: String) {
        let rule = &mut self.rules[rule.0 as usize];
        let mark = (!rule.helper).then(|| {
            self.marks.push(Mark {
                rule: rule.name.clone().into(),
                role: Role::Node,
                detail: if weight == Weight::ONE { Detail::Tree } else { Detail::Repair },
                weight,
                message: written.into(),
                fix: None,
            });
            MarkId(self.marks.len() as u32 - 1)
        });
        rule.alternatives.push(Alternative { weight, mark, items });
    }

    /// The rules that have no alternative, with their names, arities and first mentions.
    pub fn undefined(&self) -> impl Iterator<Item = (RuleId, (&'a str, usize), Place)> {
        let rules = (0..).zip(&self.rules).filter(|(_, rule)| rule.alternatives.is_empty());
        rules.map(|(id, _)| (RuleId(id), self.keys[id], self.mentions[id as usize]))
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
        if terminals.len() > MOST_WORDS {
            let message = format!("the grammar has more than {MOST_WORDS} different words");
            return Err(Diagnostic::error(Place::default(), message, "leave out the rarest"));
        }
        let reads_words = input == InputKind::Words;
        let mut words: Vec<_> =
            terminals.iter().flatten().filter(|word| reads_words && is_word(word)).collect();
        words.sort_unstable();
        let class = |terminal: &Option<&str>| match terminal {
            None => Class::new([(0, END - 1)]),
            Some(word) if reads_words && !is_word(word) => Class::default(),
            Some(word) if reads_words => {
                let symbol = word_symbol(words.partition_point(|&other| other < word)).into();
                Class::new([(symbol, symbol)])
            }
            Some(text) => Class::new(text.chars().map(|symbol| (symbol.into(), symbol.into()))),
        };
        let label = |terminal: &Option<&str>| {
            let text = match terminal {
                None if reads_words => "any word".into(),
                None => "any character".into(),
                Some(text) => Quoted(*text).to_string(),
            };
            Label::new(text, &class(terminal))
        };
        let others = (0..self.rules.len() as u32).map(RuleId).filter(|&rule| rule != start);
        let entries = [start].into_iter().chain(others).filter_map(|rule| {
            let FlatRule { name, helper, .. } = &self.rules[rule.0 as usize];
            (!helper).then(|| Entry { name: name.clone(), rule })
        });
        Ok(Lowered {
            name: name.into(),
            input,
            entries: entries.collect(),
            labels: terminals.iter().map(label).collect(),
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
