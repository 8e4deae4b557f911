//! The edits of `spelling`: a whole word that stands for a keyword, or for a word of the grammar.
//!
//! The first symbol of such a word has a [`Condition`], which a search decides from the input. So a
//! keyword adds two alternatives to a grammar, and no Levenshtein automaton.

use fuzzy_ir::{Class, Condition, Evidence, Item, Keyword, RuleId};
use fuzzy_runtime::{Algebra, InputKind, Weight, word_index};

use super::{Edit, EditScope, in_backticks};
use crate::check::{LetterId, TerminalId, folded};
use crate::flatten::dfa::TokenDfa;
use crate::flatten::plain::PlainRuleId;
use crate::flatten::specialize::Specializer;
use crate::flatten::tokens::Unit;

/// A keyword of up to so many letters may have one slip, and a longer one two.
const SHORT: usize = 4;

/// The word that is meant.
struct Meant {
    keyword: Keyword,
    text: Vec<u8>,
    ignores_case: bool,
}

impl Specializer<'_> {
    /// The text of `terminal` as it is written.
    pub(super) fn spelling_of(&self, terminal: TerminalId) -> Vec<u8> {
        let terminals = &self.draft.checked.terminals;
        terminals.all[terminal]
            .letters
            .iter()
            .flat_map(|&letter| terminals.letters[letter].sample.clone())
            .collect()
    }

    /// The edits by which a word stands for `unit`, if that is a keyword.
    pub(super) fn misspelt_keyword(&mut self, scope: EditScope, unit: Unit) -> Vec<Edit> {
        let (Unit::Terminal(terminal), Some(_)) = (unit, self.edits(scope).spelling) else {
            return Vec::new();
        };
        let Some(&(_, token)) = self.tokens.keywords.get(&terminal) else { return Vec::new() };
        let Some(regular) = &self.tokens.known[&token].regular else { return Vec::new() };
        let words = regular.texts.whole_words();
        let terminals = &self.draft.checked.terminals;
        let keyword = Keyword {
            letters: terminals.classes_of(terminal),
            word: Some(self.edit_table.automata.intern(words.encoded())),
        };
        let ignores_case = terminals.letters[terminals.all[terminal].letters[0]].ignores_case;
        let meant = Meant { keyword, text: self.spelling_of(terminal), ignores_case };
        let rests = self
            .edit_table
            .found
            .words
            .get(&token)
            .cloned()
            .unwrap_or_else(|| self.word_rules(token, &words));
        self.misspellings(
            scope,
            meant,
            &Vec::from_iter(rests.into_iter().map(|(first, rest)| (first, Some(rest)))),
        )
    }

    /// The symbols with which a word of `token` starts, each with the rule for the rest of it.
    fn word_rules(&mut self, token: PlainRuleId, words: &TokenDfa) -> Vec<(Class, RuleId)> {
        let (owner, label) = (self.rules[token].owner, self.draft.name_label(""));
        let rests = words
            .after_first()
            .map(|(first, rest)| (first.clone(), rest.rule(&mut self.draft, owner, label, None)));
        let rests = Vec::from_iter(rests);
        self.edit_table.found.words.insert(token, rests.clone());
        rests
    }

    /// The edits by which any word stands for one that `letter` names, in a grammar of words.
    pub(super) fn misspelt_words(&mut self, scope: EditScope, letter: LetterId) -> Vec<Edit> {
        let terminals = &self.draft.checked.terminals;
        let (letter, any) = (&terminals.letters[letter], terminals.alphabet.clone());
        let class = &terminals.classes[letter.class];
        // A class that has the unknown word lists the words that it lacks.
        if terminals.input != InputKind::Words
            || self.edits(scope).spelling.is_none()
            || class.contains(0)
        {
            return Vec::new();
        }
        let symbols = class.ranges().iter().flat_map(|&(low, high)| low..=high);
        let mut words = Vec::from_iter(
            symbols.filter_map(|symbol| terminals.vocabulary.get(word_index(symbol)?).cloned()),
        );
        if letter.ignores_case {
            words = vec![format!(" {}", String::from_utf8_lossy(&letter.sample))];
        }
        let edits = |word: String| {
            let (text, ignores_case) = (word.trim_start(), word.starts_with(' '));
            let class = |letter: char| {
                if ignores_case {
                    folded(letter, letter)
                } else {
                    Class::new([(letter.into(), letter.into())])
                }
            };
            let keyword = Keyword { letters: text.chars().map(class).collect(), word: None };
            self.misspellings(
                scope,
                Meant { keyword, text: text.into(), ignores_case },
                &[(any.clone(), None)],
            )
        };
        words.into_iter().flat_map(edits).collect()
    }

    /// The edits for a word that is near to `meant`, and is one of `words`: a symbol, and a rest.
    fn misspellings(
        &mut self,
        scope: EditScope,
        meant: Meant,
        words: &[(Class, Option<RuleId>)],
    ) -> Vec<Edit> {
        let Some(once) = self.edits(scope).spelling else { return Vec::new() };
        let twice = match self.draft.checked.algebra {
            _ if meant.keyword.letters.len() <= SHORT => None,
            Algebra::Product => Weight::new(once.get() * once.get()),
            // Rounding to 15 places undoes the error of the subtraction.
            Algebra::Lukasiewicz => Weight::new(((2.0 * once.get() - 1.0) * 1e15).round() / 1e15),
            _ => Some(once),
        };
        let message = format!("did you mean {}?", in_backticks(&meant.text));
        let (keyword, mut edits) = (self.edit_table.keywords.intern(meant.keyword), Vec::new());
        let repair = self.repair(meant.text, meant.ignores_case, Evidence::Word);
        for (slips, weight) in (1..).zip([once].into_iter().chain(twice)) {
            let label = self.conditional(Condition::Misspelt(keyword, slips));
            for (first, rest) in words {
                let first = Item::Symbol(self.draft.intern(first.clone()), label);
                let items = [first].into_iter().chain(rest.map(Item::Rule)).collect();
                edits.push(Edit {
                    weight,
                    dropped: slips.into(),
                    items,
                    message: message.clone(),
                    repair: repair.clone(),
                });
            }
        }
        edits
    }
}
