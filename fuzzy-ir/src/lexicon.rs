//! What a search has to know of a grammar's tokens, beyond its rules.
//!
//! Two edits are not context-free with one symbol of look-ahead: whether a symbol starts no token,
//! and how far a word is from a keyword. Each is a *condition* on the input from some offset on. A
//! symbol whose [label](crate::LabelId::condition) names one is read only where it holds.

use alloc::vec::Vec;

use fuzzy_runtime::{IdVec, Symbols, id};

use crate::class::Class;
use crate::flat::RuleId;
use crate::label::{ConditionId, LabelId};

id! {
    /// An index into [`Lexicon::keywords`].
    pub struct KeywordId;
    /// An index into [`Lexicon::automata`].
    pub struct DfaId;
}

/// The tokens of a grammar, as errors and edits need them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lexicon {
    /// The rules that errors treat as a whole.
    pub faces: Vec<(RuleId, Face)>,
    /// The conditions that symbols name.
    pub conditions: IdVec<ConditionId, Condition>,
    /// The keywords that conditions name.
    pub keywords: IdVec<KeywordId, Keyword>,
    /// The automata that conditions and keywords name.
    pub automata: IdVec<DfaId, Dfa>,
}

/// How a rule shows in an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// It is a token or a literal. An error within it stands at its start.
    Unit,
    /// An error at its start says this, in place of its first symbols.
    Named(LabelId),
}

/// Something that holds or does not at an offset of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// No text that the automaton accepts starts here.
    Stray(DfaId),
    /// The word that starts here is exactly so many slips from the keyword.
    Misspelt(KeywordId, u8),
}

/// A word that may be misspelt.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Keyword {
    /// What each of its letters matches.
    pub letters: Vec<Class>,
    /// A word of the input goes on for as long as this does. There is none if each symbol is a word.
    pub word: Option<DfaId>,
}

/// A deterministic automaton, as the edges of each state. The first state is the start.
///
/// An edge without a target reads nothing, and accepts if the next symbol is in its class.
pub type Dfa = Vec<Vec<(Class, Option<u32>)>>;

/// Decides the conditions of a lexicon on one input.
pub struct Judge<'a> {
    lexicon: &'a Lexicon,
    symbols: Symbols<'a>,
    /// The text of the words that the symbols stand for, and each of those with its offset.
    text: &'a str,
    words: Vec<(usize, &'a str)>,
    /// The offset and the automaton of the latest word, and its letters.
    latest: Option<(usize, Option<DfaId>)>,
    letters: Vec<u32>,
    /// The latest offset that was asked about a stray symbol, and the answer.
    stray: Option<(usize, DfaId, bool)>,
    /// The work done, in steps. The caller takes it off.
    pub steps: u64,
}

/// The most slips that a word may have.
const MOST_SLIPS: usize = 2;

impl<'a> Judge<'a> {
    /// If `symbols` stand for words, `text` has those.
    pub fn new(lexicon: &'a Lexicon, symbols: Symbols<'a>, text: &'a str) -> Self {
        let (words, letters) = Default::default();
        Self { lexicon, symbols, text, words, latest: None, letters, stray: None, steps: 0 }
    }

    /// Whether `condition` holds at `offset`.
    #[inline(never)]
    pub fn holds(&mut self, condition: ConditionId, offset: usize) -> bool {
        match self.lexicon.conditions[condition] {
            Condition::Stray(units) => match self.stray {
                Some((at, dfa, answer)) if (at, dfa) == (offset, units) => answer,
                _ => {
                    let answer = !self.run(units, offset, false);
                    self.stray = Some((offset, units, answer));
                    answer
                }
            },
            Condition::Misspelt(keyword, slips) => {
                let Keyword { letters, word } = &self.lexicon.keywords[keyword];
                if self.latest.replace((offset, *word)) != Some((offset, *word)) {
                    self.read_word(*word, offset);
                }
                let slips = usize::from(slips);
                let is_near =
                    !self.letters.is_empty() && letters.len().abs_diff(self.letters.len()) <= slips;
                self.steps += if is_near { letters.len() as u64 } else { 0 };
                is_near && distance(&self.letters, letters) == slips
            }
        }
    }

    /// Whether `dfa` accepts a text from `offset` on. For a `whole` word, it must accept where it
    /// can read no further, and its letters are kept.
    fn run(&mut self, dfa: DfaId, mut offset: usize, whole: bool) -> bool {
        let (dfa, mut state) = (&self.lexicon.automata[dfa], 0);
        loop {
            let (symbol, next) = self.symbols.at(offset);
            let (mut accepts, mut target) = (false, None);
            for &(_, to) in dfa[state].iter().filter(|(class, _)| class.contains(symbol)) {
                (accepts, target) = (accepts || to.is_none(), to.or(target));
            }
            self.steps += 2;
            let Some(target) = target.filter(|_| whole || !accepts) else { return accepts };
            if whole {
                self.letters.push(symbol);
            }
            (state, offset) = (target as usize, next);
        }
    }

    /// Makes the word at `offset` the latest. It has no letters if none starts there.
    fn read_word(&mut self, dfa: Option<DfaId>, offset: usize) {
        self.letters.clear();
        if let Some(dfa) = dfa {
            if !self.run(dfa, offset, true) {
                self.letters.clear();
            }
            return;
        }
        if self.words.is_empty() {
            for ((offset, _), word) in self.symbols.iter().zip(self.text.split_whitespace()) {
                self.words.push((offset, word));
            }
        }
        let word = self.words.get(self.words.partition_point(|word| word.0 < offset));
        word.map_or("", |word| word.1).chars().for_each(|letter| self.letters.push(letter.into()));
        self.steps += self.letters.len() as u64;
    }
}

/// The optimal string alignment distance, or anything higher than [`MOST_SLIPS`] if it is.
///
/// Only the band of the table around its diagonal is filled. In the row for `i` typed letters, the
/// cell `k` is for `i + k - 3` letters of the keyword.
fn distance(typed: &[u32], keyword: &[Class]) -> usize {
    const FAR: usize = MOST_SLIPS + 1;
    let fits = |i: usize, j: usize| i > 0 && j > 0 && keyword[j - 1].contains(typed[i - 1]);
    let (mut last, mut before) = ([FAR; 7], [FAR; 7]);
    for i in 0..=typed.len() {
        let mut row = [FAR; 7];
        for k in 1..6 {
            let Some(j) = (i + k).checked_sub(3).filter(|&j| j <= keyword.len()) else { continue };
            let is_swapped = i > 1 && j > 1 && fits(i, j - 1) && fits(i - 1, j);
            let swapped = if is_swapped { before[k] } else { FAR };
            let slip = last[k + 1].min(row[k - 1]).min(last[k]).min(swapped) + 1;
            row[k] = if i + j == 0 {
                0
            } else if fits(i, j) {
                slip.min(last[k])
            } else {
                slip
            };
        }
        if row.iter().chain(&last).all(|&cell| cell >= FAR) {
            return FAR;
        }
        (before, last) = (last, row);
    }
    last.get((keyword.len() + 3).wrapping_sub(typed.len())).copied().unwrap_or(FAR)
}
