//! Turns literals and classes into sequences of classes of symbols, for each kind of input.
//!
//! A terminal is a sequence of letters, and a letter matches one symbol. So `"if"i` has the letters
//! `['i' | 'I']` and `['f' | 'F']`, and a class has just one.

use fuzzy_ir::{Class, ClassId, Label, LabelId, Quoted, vocabulary};
use fuzzy_runtime::{InputKind, MOST_WORDS, id, word_symbol};

use super::{case, unicode};
use crate::diagnostic::{Diagnostic, closest};
use crate::hash::{Interner, Map};
use crate::syntax::{Grammar, Literal, Member, Name, Primary, PrimaryKind, Value};

id! {
    /// An index into [`Terminals::all`].
    pub struct TerminalId;
    /// An index into [`Terminals::letters`].
    pub struct LetterId;
}

/// One position of a terminal, which matches one symbol.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Letter {
    pub class: ClassId,
    pub label: LabelId,
    /// The text that a repair writes when it has to supply this letter.
    pub sample: Vec<u8>,
    /// Whether it belongs to a literal that ignores case.
    pub ignores_case: bool,
}

/// A literal, a class or `any`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Terminal {
    /// The letters in order, of which there is at least one.
    pub letters: Vec<LetterId>,
    /// What errors call the whole terminal.
    pub label: LabelId,
    /// Whether it is a literal, and no class.
    pub is_literal: bool,
    /// Whether it is written as a string, and so may be a keyword.
    pub is_string: bool,
}

/// The terminals of a grammar.
pub struct Terminals {
    pub input: InputKind,
    /// Every symbol that an input can hold.
    pub alphabet: Class,
    /// The words or token variants that the grammar names, in sorted order.
    pub vocabulary: Vec<String>,
    pub classes: Interner<Class, ClassId>,
    pub labels: Interner<Label, LabelId>,
    pub letters: Interner<Letter, LetterId>,
    pub all: Interner<Terminal, TerminalId>,
    /// For each case-folded key, the symbols of the entries of the vocabulary that fold to it.
    spellings: Map<String, Vec<u32>>,
}

/// A [`Letter`] whose class and label are not yet interned.
struct RawLetter {
    class: Class,
    text: String,
    sample: Vec<u8>,
}

/// A set of symbols, with the member that a repair writes for it.
#[derive(Clone, Debug)]
pub struct SymbolSet {
    pub class: Class,
    pub sample: Vec<u8>,
}

/// An error, or `None` if it only follows from one that is reported elsewhere.
type Fault = Option<Diagnostic>;

/// Gives the set of the rule that a name in a class stands for, or `None` if it names no rule.
type NamedSets<'a> = &'a dyn Fn(&Name) -> Option<Result<SymbolSet, Fault>>;

impl Terminals {
    pub fn new(grammar: &Grammar) -> Self {
        let input = grammar.input_kind();
        let vocabulary = words(grammar);
        let last = match input {
            InputKind::Str => char::MAX.into(),
            InputKind::Bytes => 0xff,
            _ => vocabulary.len().checked_sub(1).map_or(0, |last| word_symbol(last).into()),
        };
        let mut spellings = Map::<_, Vec<u32>>::default();
        for (index, word) in vocabulary.iter().enumerate() {
            let key = vocabulary::key(word.trim_start()).collect();
            spellings.entry(key).or_default().push(word_symbol(index).into());
        }
        Self {
            input,
            alphabet: Class::new([(0, last)]).minus(&Class::new([(0xd800, 0xdfff)])),
            vocabulary,
            classes: Interner::default(),
            labels: Interner::default(),
            letters: Interner::default(),
            all: Interner::default(),
            spellings,
        }
    }

    /// The error for a vocabulary that has more words than there are symbols to stand for them.
    pub fn too_many_words(&self, grammar: &Grammar) -> Option<Diagnostic> {
        (self.vocabulary.len() > MOST_WORDS).then(|| {
            let message = format!("the grammar has more than {MOST_WORDS} different words");
            Diagnostic::error(grammar.name.place, message, "leave out the rarest")
        })
    }

    /// What one symbol is called.
    pub fn noun(&self) -> &'static str {
        match self.input {
            InputKind::Str => "character",
            InputKind::Bytes => "byte",
            InputKind::Words => "word",
            InputKind::Tokens => "token",
        }
    }

    /// Interns a literal, a class or `any`. If `name` is given, errors call the terminal by it.
    pub fn add(
        &mut self,
        primary: &Primary,
        name: Option<&str>,
        rules: NamedSets<'_>,
    ) -> Result<TerminalId, Fault> {
        let (letters, text) = self.letters_of(primary, rules)?;
        let literal =
            if let PrimaryKind::Literal(literal) = &primary.kind { Some(literal) } else { None };
        let ignores_case = literal.is_some_and(|literal| literal.ignores_case);
        let (single, is_string) = (
            letters.len() == 1,
            literal.is_some() && text.trim_end_matches('i').ends_with(['"', '#']),
        );
        let label =
            self.labels.intern(Label::new(name.map_or(text, String::from), &letters[0].class));
        let letters = letters.into_iter().map(|RawLetter { class, text, sample }| {
            let label = if single { label } else { self.labels.intern(Label::new(text, &class)) };
            self.letters.intern(Letter {
                class: self.classes.intern(class),
                label,
                sample,
                ignores_case,
            })
        });
        let letters = letters.collect();
        Ok(self.all.intern(Terminal { letters, label, is_literal: literal.is_some(), is_string }))
    }

    /// What each letter of `terminal` matches.
    pub fn classes_of(&self, terminal: TerminalId) -> Vec<Class> {
        let letters = self.all[terminal].letters.iter();
        letters.map(|&letter| self.classes[self.letters[letter].class].clone()).collect()
    }

    /// The symbols that a text of characters or bytes spells.
    pub fn symbols(&self, text: &[u8]) -> Vec<u32> {
        match self.input {
            InputKind::Bytes => text.iter().copied().map(u32::from).collect(),
            _ => String::from_utf8_lossy(text).chars().map(u32::from).collect(),
        }
    }

    /// The inverse of [`symbols`](Self::symbols).
    pub fn text(&self, symbols: &[u32]) -> Vec<u8> {
        symbols.iter().flat_map(|&symbol| self.sample(&Class::new([(symbol, symbol)]))).collect()
    }

    /// The symbols of a literal, a class or `any`, or `None` if it is longer than one symbol.
    pub fn set(&self, primary: &Primary, rules: NamedSets<'_>) -> Result<Option<SymbolSet>, Fault> {
        let only = <[_; 1]>::try_from(self.letters_of(primary, rules)?.0).ok();
        Ok(only.map(|[RawLetter { class, sample, .. }]| SymbolSet { class, sample }))
    }

    /// Narrows `set` to its subset `class`, and keeps its sample if that is still a member.
    pub fn narrowed(&self, set: SymbolSet, class: Class) -> SymbolSet {
        let text = String::from_utf8_lossy(&set.sample);
        let written = match self.input {
            InputKind::Str => text.chars().next().map(u32::from),
            InputKind::Bytes => set.sample.first().copied().map(u32::from),
            InputKind::Words | InputKind::Tokens => None,
        };
        match written.is_some_and(|symbol| class.contains(symbol)) {
            true => SymbolSet { class, ..set },
            false => SymbolSet { sample: self.sample(&class), class },
        }
    }

    /// The letters of a literal, a class or `any`, of which there is at least one, and its text.
    fn letters_of(
        &self,
        primary: &Primary,
        rules: NamedSets<'_>,
    ) -> Result<(Vec<RawLetter>, String), Fault> {
        let letter = match &primary.kind {
            PrimaryKind::Literal(literal) => {
                return Ok((self.spell(literal)?, literal.text.clone()));
            }
            PrimaryKind::Class { negated, members } => {
                let letter = self.class(*negated, members, rules)?;
                if members.is_empty() || letter.class.ranges().is_empty() {
                    let hint = "list its members, as in `['a'..='z' | '_']`; `any` is any symbol";
                    return Err(Some(Diagnostic::error(
                        primary.place,
                        "this class is empty",
                        hint,
                    )));
                }
                letter
            }
            _ => RawLetter {
                class: self.alphabet.clone(),
                text: format!("any {}", self.noun()),
                sample: self.sample(&self.alphabet),
            },
        };
        let text = letter.text.clone();
        Ok((vec![letter], text))
    }

    /// The bytes that a literal in a `fix` stands for.
    pub fn fix_text(&self, literal: &Literal) -> Result<Vec<u8>, Diagnostic> {
        match (&literal.value, self.input) {
            (Value::Str(text), _) => Ok(text.as_bytes().into()),
            (Value::Char(letter), _) => Ok(letter.to_string().into()),
            (Value::Bytes(bytes), InputKind::Bytes) => Ok(bytes.clone()),
            _ => Err(self.wrong_input_kind(literal)),
        }
    }

    /// Splits a literal into its letters.
    fn spell(&self, literal: &Literal) -> Result<Vec<RawLetter>, Diagnostic> {
        let fold = literal.ignores_case;
        let character = |letter: char| {
            let class = self.range(letter.into(), letter.into(), fold);
            RawLetter { class, text: Quoted(letter).to_string(), sample: letter.to_string().into() }
        };
        let byte = |&byte: &u8| {
            let class = self.range(byte.into(), byte.into(), fold);
            RawLetter { class, text: format!("b'{}'", byte.escape_ascii()), sample: vec![byte] }
        };
        let word = |word: &str| RawLetter {
            class: self.word(word, fold),
            text: Quoted(word).to_string(),
            sample: word.into(),
        };
        let letters: Vec<_> = match (&literal.value, self.input) {
            (Value::Char(letter), InputKind::Str) => vec![character(*letter)],
            (Value::Str(text), InputKind::Str) => text.chars().map(character).collect(),
            (Value::Char(letter), InputKind::Bytes) if letter.is_ascii() => {
                vec![character(*letter)]
            }
            (Value::Str(text), InputKind::Bytes) if text.is_ascii() => {
                text.chars().map(character).collect()
            }
            (Value::Bytes(bytes), InputKind::Bytes) => bytes.iter().map(byte).collect(),
            (Value::Str(text), InputKind::Words) => text.split_whitespace().map(word).collect(),
            (Value::Variant(name), InputKind::Tokens) => vec![word(name)],
            _ => return Err(self.wrong_input_kind(literal)),
        };
        if letters.is_empty() {
            let message = format!("`{}` has no {} to match", literal.text, self.noun());
            return Err(Diagnostic::error(
                literal.place,
                message,
                "the empty string is written `()`",
            ));
        }
        Ok(letters)
    }

    /// The error for a literal that does not suit the grammar's kind of input.
    fn wrong_input_kind(&self, literal: &Literal) -> Diagnostic {
        let hint = match (self.input, &literal.value) {
            (InputKind::Tokens, _) => "name a variant by its path, such as `Token::Number`",
            (_, Value::Variant(_)) => "to read tokens, write `grammar name for [Token]`",
            (InputKind::Str, _) => "drop the `b`, or write `grammar name for [u8]`",
            (InputKind::Bytes, _) => "write bytes beyond ASCII as `b'\\xe9'` or `b\"\\xc3\\xa9\"`",
            (InputKind::Words, _) => "a word is written as a string, in double quotes",
        };
        let message =
            format!("`{}` is no terminal of a grammar that reads {}s", literal.text, self.noun());
        Diagnostic::error(literal.place, message, hint)
    }

    /// The characters or bytes from `low` to `high`, in every case if `fold` is set.
    fn range(&self, low: u32, high: u32, fold: bool) -> Class {
        let exact = Class::new([(low, high)]);
        match char::from_u32(low).zip(char::from_u32(high)) {
            Some((low, high)) if fold && self.input == InputKind::Str => case::folded(low, high),
            _ if fold => {
                let letters = exact.and(&Class::new([(0x41, 0x5a), (0x61, 0x7a)]));
                let others = letters.ranges().iter().map(|&(low, high)| (low ^ 0x20, high ^ 0x20));
                Class::new(others.chain([(low, high)]))
            }
            _ => exact,
        }
    }

    fn word(&self, word: &str, fold: bool) -> Class {
        let index = self.vocabulary.partition_point(|known| **known < *word);
        let exact = [word_symbol(index).into()];
        let key = fold.then(|| vocabulary::key(word).collect::<String>());
        let symbols = key.map_or(&exact[..], |key| &self.spellings[&key]);
        Class::new(symbols.iter().map(|&symbol| (symbol, symbol)))
    }

    fn class(
        &self,
        negated: bool,
        members: &[Member],
        rules: NamedSets<'_>,
    ) -> Result<RawLetter, Fault> {
        let (mut ranges, mut texts, mut samples) = (Vec::new(), Vec::new(), Vec::new());
        for member in members {
            let RawLetter { class, text, sample } = match member {
                Member::Property(name) => match rules(name).transpose()? {
                    Some(SymbolSet { class, sample }) => {
                        RawLetter { class, text: name.text.clone(), sample }
                    }
                    None => self.member(member)?,
                },
                _ => self.member(member)?,
            };
            ranges.extend(class.ranges());
            texts.push(text);
            samples.extend((!class.ranges().is_empty()).then_some(sample));
        }
        let listed = Class::new(ranges);
        let class = if negated { self.alphabet.minus(&listed) } else { self.alphabet.and(&listed) };
        let written = samples.into_iter().next().filter(|_| !negated);
        let sample = written.unwrap_or_else(|| self.sample(&class));
        let text = format!("[{}{}]", if negated { "^" } else { "" }, texts.join(" | "));
        Ok(RawLetter { class, text, sample })
    }

    fn member(&self, member: &Member) -> Result<RawLetter, Diagnostic> {
        let one = |literal: &Literal| match <[_; 1]>::try_from(self.spell(literal)?) {
            Ok([letter]) => Ok(RawLetter { text: literal.text.clone(), ..letter }),
            Err(_) => {
                let message = format!("`{}` is more than one {}", literal.text, self.noun());
                let hint =
                    "a class holds single symbols; a choice of strings is `(\"ab\" | \"cd\")`";
                Err(Diagnostic::error(literal.place, message, hint))
            }
        };
        let (low, high) = match member {
            Member::One(literal) => return one(literal),
            Member::Property(name) => return self.property(name),
            Member::Range(low, high) => (low, high),
        };
        let place = low.place.to(high.place);
        if matches!(self.input, InputKind::Words | InputKind::Tokens) {
            let message = format!("{}s have no ranges", self.noun());
            return Err(Diagnostic::error(place, message, "list the members, separated by `|`"));
        }
        let code = |sample: &[u8]| match self.input {
            InputKind::Bytes => sample[0].into(),
            _ => String::from_utf8_lossy(sample).chars().next().map_or(0, u32::from),
        };
        let sample = one(low)?.sample;
        let (first, last) = (code(&sample), code(&one(high)?.sample));
        if first > last {
            let hint = format!("write `{}..={}`", high.text, low.text);
            return Err(Diagnostic::error(place, "this range is reversed", hint));
        }
        let class = self.range(first, last, low.ignores_case || high.ignores_case);
        Ok(RawLetter { class, text: format!("{}..={}", low.text, high.text), sample })
    }

    fn property(&self, name: &Name) -> Result<RawLetter, Diagnostic> {
        if self.input != InputKind::Str {
            let message = format!("{}s have no Unicode properties", self.noun());
            let hint = "a class holds literals, and rules that are sets of symbols";
            return Err(Diagnostic::error(name.place, message, hint));
        }
        let Some(class) = unicode::property(&name.text) else {
            let hint = match closest(&name.text, unicode::COMMON_PROPERTIES) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "a name in a class is a rule, or a property such as `Alphabetic`, `Nd` or `Greek`; put characters in quotes".into(),
            };
            let message = format!("unknown Unicode property `{}`", name.text);
            return Err(Diagnostic::error(name.place, message, hint));
        };
        let sample = self.sample(&class);
        Ok(RawLetter { class, text: name.text.clone(), sample })
    }

    /// Chooses the member that a repair writes for a class that lists no literal first. It prefers
    /// printable ASCII.
    pub fn sample(&self, class: &Class) -> Vec<u8> {
        if matches!(self.input, InputKind::Words | InputKind::Tokens) {
            let symbol = |index| u32::from(word_symbol(index));
            let first = (0..self.vocabulary.len()).find(|&index| class.contains(symbol(index)));
            return first.map_or("?", |index| self.vocabulary[index].trim_start()).into();
        }
        let plain = "aA0 ".chars().chain('!'..='~').map(u32::from);
        let lowest = class.ranges().iter().map(|range| range.0);
        let symbol = plain.chain(lowest).find(|&symbol| class.contains(symbol)).unwrap_or(0);
        match self.input {
            InputKind::Bytes => {
                vec![u8::try_from(symbol).expect("a class of bytes holds only bytes")]
            }
            _ => char::from_u32(symbol).map(String::from).unwrap_or_default().into(),
        }
    }
}

/// The vocabulary of a grammar that reads words or tokens.
fn words(grammar: &Grammar) -> Vec<String> {
    let mut words = Vec::new();
    for literal in grammar.literals() {
        match (&literal.value, grammar.input_kind()) {
            (Value::Str(text), InputKind::Words) if literal.ignores_case => {
                words.extend(text.split_whitespace().map(|word| vocabulary::key(word).collect()));
            }
            (Value::Str(text), InputKind::Words) => {
                words.extend(text.split_whitespace().map(String::from));
            }
            (Value::Variant(name), InputKind::Tokens) => words.push(name.clone()),
            _ => {}
        }
    }
    words.sort_unstable();
    words.dedup();
    words
}
