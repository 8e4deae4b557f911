//! Classes, items and the names of rules, as the grammar language spells them.

use fuzzy_compiler::hash::{Map, Set};
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Class, Flat, Item, Quoted, RuleId, vocabulary};
use fuzzy_runtime::{END, IdVec, InputKind, word_index, word_symbol};
use unicode_ident::{is_xid_continue, is_xid_start};

/// The type that a written grammar of tokens reads. Only the variants' names are known.
const TOKEN: &str = "Token";

/// Spells the symbols of one grammar.
#[derive(Clone, Debug)]
pub struct Notation {
    input: InputKind,
    vocabulary: Vec<String>,
    /// Every symbol that an input can hold.
    symbols: Class,
}

impl Notation {
    /// The notation for what `grammar` reads.
    pub fn new(grammar: &Lowered) -> Self {
        let words = (0..grammar.vocabulary.len()).map(|index| u32::from(word_symbol(index)));
        let symbols = match grammar.input {
            InputKind::Str => Class::new([(0, 0xd7ff), (0xe000, END - 1)]),
            InputKind::Bytes => Class::new([(0, 0xff)]),
            InputKind::Words | InputKind::Tokens => Class::new(words.chain([0]).map(|s| (s, s))),
        };
        Self { input: grammar.input, vocabulary: grammar.vocabulary.clone(), symbols }
    }

    /// All that can come next: every symbol, and the end.
    pub(crate) fn alphabet(&self) -> Class {
        Class::new(self.symbols.ranges().iter().copied().chain([(END, END)]))
    }

    /// What follows the algebra in a grammar's head.
    pub(super) fn input(&self) -> String {
        match self.input {
            InputKind::Str => String::new(),
            InputKind::Bytes => " for [u8]".into(),
            InputKind::Words => " for words".into(),
            InputKind::Tokens => format!(" for [{TOKEN}]"),
        }
    }

    /// One symbol as a literal: `eof` for the end, and `?` for a word that the grammar lacks.
    pub fn symbol(&self, symbol: u32) -> String {
        match (self.input, word_index(symbol).and_then(|index| self.vocabulary.get(index))) {
            _ if symbol == END => "eof".into(),
            (InputKind::Bytes, _) if symbol >= 0x80 => format!("b'\\x{symbol:02x}'"),
            (InputKind::Str | InputKind::Bytes, _) => {
                Quoted(char::from_u32(symbol).unwrap_or(char::REPLACEMENT_CHARACTER)).to_string()
            }
            (InputKind::Words, Some(word)) => match word.strip_prefix(' ') {
                Some(folded) => format!("{}i", Quoted(folded)),
                None => Quoted(&**word).to_string(),
            },
            (InputKind::Tokens, Some(variant)) => format!("{TOKEN}::{variant}"),
            (_, None) => "?".into(),
        }
    }

    /// The shortest of a literal, a class, a negated class and `any` that reads `class`.
    ///
    /// The end of the input is spelled `eof`, after a `|` if there is more.
    pub fn class(&self, class: &Class) -> String {
        let (inside, outside) = (class.and(&self.symbols), self.symbols.minus(class));
        if class.contains(END) {
            let rest = (!inside.ranges().is_empty()).then(|| self.class(&inside) + " | ");
            return rest.unwrap_or_default() + "eof";
        }
        let negated = match self.input {
            InputKind::Words | InputKind::Tokens => inside.contains(0),
            InputKind::Str => inside.contains(END - 1) && inside.contains(0),
            InputKind::Bytes => outside.ranges().len() < inside.ranges().len(),
        };
        match *inside.ranges() {
            _ if outside.ranges().is_empty() => "any".into(),
            _ if negated => format!("[^{}]", self.members(&outside)),
            [(low, high)] if low == high => self.symbol(low),
            _ => format!("[{}]", self.members(&inside)),
        }
    }

    /// A word whose case keeps `class` from being spelled, if there is one: `class` tells it from
    /// the other spellings that a literal like `"word"i` would match along with it.
    pub(super) fn case_exception(&self, class: &Class) -> Option<&str> {
        let keys = &self.vocabulary[..self.vocabulary.partition_point(|word| **word < *"!")];
        if self.input != InputKind::Words || keys.is_empty() {
            return None;
        }
        // A class is spelled by its members or by the others, whichever lack the unknown word.
        let is_listed =
            |index: usize| class.contains(word_symbol(index).into()) != class.contains(0);
        let mut exact = self.vocabulary.iter().enumerate().skip(keys.len());
        let exception = exact.find(|&(index, word)| {
            let key = keys.binary_search(&vocabulary::key(word).collect());
            !is_listed(index) && key.is_ok_and(is_listed)
        });
        exception.map(|(_, word)| &**word)
    }

    /// One member of `class`, which has some: a printable one if it can be.
    pub(crate) fn example(&self, class: &Class) -> String {
        let liked = match self.input {
            InputKind::Str | InputKind::Bytes => (b'!'.into(), b'~'.into()),
            InputKind::Words | InputKind::Tokens => (1, END),
        };
        let liked = class.and(&Class::new([liked]));
        match liked.ranges().first() {
            Some(range) => self.symbol(range.0),
            None if class.contains(0) => self.class(class),
            None => self.symbol(class.ranges()[0].0),
        }
    }

    fn members(&self, class: &Class) -> String {
        let has_ranges = matches!(self.input, InputKind::Str | InputKind::Bytes);
        let mut members = Vec::new();
        for &(low, high) in class.ranges() {
            if has_ranges && high > low + 2 {
                members.push(format!("{}..={}", self.symbol(low), self.symbol(high)));
            } else {
                members.extend((low..=high).map(|symbol| self.symbol(symbol)));
            }
        }
        members.join(" | ")
    }

    /// The look-ahead that holds before `class`.
    pub fn ahead(&self, class: &Class) -> String {
        let outside = self.symbols.minus(class);
        match class.contains(END) {
            false => format!("&{}", self.class(class)),
            true if outside.ranges().is_empty() => "()".into(),
            true if outside == self.symbols => "eof".into(),
            true => format!("!{}", self.class(&outside)),
        }
    }

    /// A right-hand side of `flat`, whose rules have these `names`.
    pub(crate) fn items(
        &self,
        flat: &Flat,
        names: &IdVec<RuleId, String>,
        items: &[Item],
    ) -> String {
        let item = |item: &Item| match *item {
            Item::Symbol(class, _) => self.class(&flat[class]),
            Item::Ahead(class) => self.ahead(&flat[class]),
            Item::Rule(rule) => names[rule].clone(),
        };
        if items.is_empty() {
            "()".into()
        } else {
            items.iter().map(item).collect::<Vec<_>>().join(" ")
        }
    }
}

/// A name of its own for each rule. The user's rules keep theirs where they can, and the helpers of
/// `list` become `list_1`, `list_2` and so on.
pub(crate) fn names(flat: &Flat) -> IdVec<RuleId, String> {
    let stems: Vec<_> = flat.rules.iter().map(|rule| identifier(&rule.name)).collect();
    let mut taken = Set::default();
    let keeps: Vec<_> = (flat.rules.entries().zip(&stems))
        .map(|((id, rule), stem)| (id == RuleId(0) || !rule.helper) && taken.insert(stem.clone()))
        .collect();
    let mut counts = Map::default();
    let name = |(stem, keeps): (&String, bool)| {
        if keeps {
            return raw(stem);
        }
        let count: &mut usize = counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = format!("{stem}_{count}");
            if taken.insert(name.clone()) {
                return name;
            }
        }
    };
    stems.iter().zip(keeps).map(name).collect()
}

/// `name` with `_` for what other notations allow in a name and this one does not.
pub(super) fn identifier(name: &str) -> String {
    let name: String = name.chars().map(|c| if is_xid_continue(c) { c } else { '_' }).collect();
    match name.as_str() {
        "" | "crate" | "self" | "Self" | "super" => name + "_",
        _ if name.starts_with(|c| c != '_' && !is_xid_start(c)) => format!("_{name}"),
        _ => name,
    }
}

/// `name`, made raw if it is reserved.
pub(super) fn raw(name: &str) -> String {
    const RESERVED: [&str; 8] = ["and", "any", "eof", "except", "fix", "pub", "use", "where"];
    if RESERVED.contains(&name) { format!("r#{name}") } else { name.into() }
}
