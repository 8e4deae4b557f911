//! Grammars as bytes, for generated code to embed. It is not a stored format.
//!
//! Numbers are written in LEB128, and a list is its length followed by its members.

mod meanings;
mod packed;

use alloc::string::String;
use alloc::vec::Vec;

use fuzzy_runtime::{Algebra, IdVec, Penalty, Weight};

pub use self::packed::unpack;
use crate::chomsky::{Branch, ChomskyForm, Leaf, NonterminalId};
use crate::class::{Class, ClassId};
use crate::edits::{EditedLetter, EditedLetterId, Edits, Prefix, PrefixId};
use crate::flat::{Alternative, Flat, FlatRule, Item, RuleId};
use crate::label::LabelId;
use crate::lexicon::{Condition, DfaId, Face, Keyword, KeywordId, Lexicon};
use crate::mark::MarkId;

const ALGEBRAS: [Algebra; 4] =
    [Algebra::Godel, Algebra::Product, Algebra::Lukasiewicz, Algebra::Boolean];

impl Flat {
    /// The bytes that [`decode`](Self::decode) reads, for a strict grammar with its `edits`.
    pub fn encode(&self, edits: &Edits) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.one_of(&ALGEBRAS, &self.algebra);
        let mut is_edited = IdVec::filled(self.rules.len(), false);
        edits.terminals.iter().for_each(|&(rule, _)| is_edited[rule] = true);
        let (mut name, mut is_edited) = ("", is_edited.iter());
        out.list(&self.rules, |out, rule| {
            let is_renamed = core::mem::replace(&mut name, &rule.name) != rule.name;
            out.number(u8::from(is_renamed) << 1 | u8::from(rule.helper));
            if is_renamed {
                out.list(rule.name.as_bytes(), |out, &byte| out.number(byte));
            }
            // The expansion gives an edited terminal its alternatives.
            let is_edited = is_edited.next() == Some(&true);
            out.list(if is_edited { &[] } else { &rule.alternatives }, Writer::alternative);
        });
        out.list(&self.classes, Writer::class);
        out.edits(edits);
        out.0
    }

    /// The grammar that [`encode`](Self::encode) made `bytes` from, with its edits expanded.
    ///
    /// # Panics
    ///
    /// It may, on any other bytes.
    pub fn decode(bytes: &[u8]) -> Self {
        let mut input = Reader(bytes.iter());
        let mut flat = Self::read(&mut input);
        let edits = input.edits();
        edits.expand(&edits.terminals, &mut flat);
        flat
    }

    /// The same for a grammar that has no edits, which links none of their code.
    pub fn decode_strict(bytes: &[u8]) -> Self {
        Self::read(&mut Reader(bytes.iter()))
    }

    #[inline(never)]
    fn read(input: &mut Reader<'_>) -> Self {
        let algebra = ALGEBRAS[input.number::<usize>()];
        let mut name = String::new();
        let rules = input.list(|input| {
            let flags: u8 = input.number();
            if flags & 2 != 0 {
                name = String::from_utf8(input.list(Reader::number)).unwrap_or_default();
            }
            let (name, helper) = (name.clone(), flags & 1 != 0);
            FlatRule { name, helper, alternatives: input.list(Reader::alternative) }
        });
        let classes = input.list(Reader::class);
        Self { algebra, rules: rules.into(), classes: classes.into() }
    }
}

impl ChomskyForm {
    /// The bytes that [`decode`](Self::decode) reads.
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.number(self.nonterminals as u64);
        out.list(self.empty.as_slice(), |out, &penalty| out.rule([], penalty));
        out.list(&self.leaves, |out, l| out.rule([l.head.0, l.class.0], l.penalty));
        out.list(&self.branches, |out, b| out.rule([b.head.0, b.left.0, b.right.0], b.penalty));
        let rest =
            Flat { algebra: self.algebra, rules: IdVec::new(), classes: self.classes.clone() };
        [out.0, rest.encode(&Edits::default())].concat()
    }

    /// The form that [`encode`](Self::encode) made `bytes` from.
    ///
    /// # Panics
    ///
    /// It may, on any other bytes.
    pub fn decode(bytes: &[u8]) -> Self {
        let mut input = Reader(bytes.iter());
        let nonterminals = input.number();
        let empty = input.list(|input| input.rule::<0>().1).pop();
        let leaves = input.list(|input| {
            let ([head, class], penalty) = input.rule();
            Leaf { head: NonterminalId(head), class: ClassId(class), penalty }
        });
        let branches = input.list(|input| {
            let (ids, penalty) = input.rule();
            let [head, left, right] = ids.map(NonterminalId);
            Branch { head, left, right, penalty }
        });
        let Flat { algebra, classes, .. } = Flat::read(&mut input);
        Self { algebra, nonterminals, empty, leaves, branches, classes }
    }
}

impl Lexicon {
    /// The bytes that [`decode`](Self::decode) reads.
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.list(&self.faces, |out, &(rule, face)| {
            out.number(rule.0);
            out.optional(if let Face::Named(label) = face { Some(label.0) } else { None });
        });
        out.list(&self.conditions, |out, &condition| {
            let (subject, slips) = match condition {
                Condition::Stray(dfa) => (dfa.0, 0),
                Condition::Misspelt(keyword, slips) => (keyword.0, slips),
            };
            out.number(subject);
            out.number(slips);
        });
        out.list(&self.keywords, |out, keyword| {
            out.list(&keyword.letters, Writer::class);
            out.optional(keyword.word.map(|dfa| dfa.0));
        });
        out.list(&self.automata, |out, dfa| {
            out.list(dfa, |out, edges| {
                out.list(edges, |out, (class, to)| {
                    out.class(class);
                    out.optional(*to);
                });
            });
        });
        out.0
    }

    /// The lexicon that [`encode`](Self::encode) made `bytes` from.
    ///
    /// # Panics
    ///
    /// It may, on any other bytes.
    pub fn decode(bytes: &[u8]) -> Self {
        let mut input = Reader(bytes.iter());
        let face =
            |label: Option<u32>| label.map_or(Face::Unit, |label| Face::Named(LabelId(label)));
        let faces = input.list(|input| (RuleId(input.number()), face(input.optional())));
        let conditions = input.list(|input| match (input.number(), input.number()) {
            (dfa, 0) => Condition::Stray(DfaId(dfa)),
            (keyword, slips) => Condition::Misspelt(KeywordId(keyword), slips),
        });
        let keywords = input.list(|input| Keyword {
            letters: input.list(Reader::class),
            word: input.optional().map(DfaId),
        });
        let edges = |input: &mut Reader<'_>| input.list(|input| (input.class(), input.optional()));
        let automata = input.list(|input| input.list(edges)).into();
        Self { faces, conditions: conditions.into(), keywords: keywords.into(), automata }
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, number: impl Into<u128>) {
        let mut number = number.into();
        while number >= 0x80 {
            self.0.push(number.to_le_bytes()[0] | 0x80);
            number >>= 7;
        }
        self.0.push(number.to_le_bytes()[0]);
    }

    /// The position of `value` among `all`.
    fn one_of<T: PartialEq>(&mut self, all: &[T], value: &T) {
        let position = all.iter().position(|other| other == value);
        self.number(position.expect("the list has every value") as u64);
    }

    fn list<'a, T>(&mut self, members: &'a [T], mut write: impl FnMut(&mut Self, &'a T)) {
        self.number(members.len() as u64);
        members.iter().for_each(|member| write(self, member));
    }

    fn rule<const N: usize>(&mut self, ids: [u32; N], penalty: Penalty) {
        ids.into_iter().for_each(|id| self.number(id));
        self.number(penalty.level);
        self.number(penalty.sum);
    }

    fn alternative(&mut self, alternative: &Alternative) {
        let weight = 1_f64.to_bits() - alternative.weight.get().to_bits();
        self.number(weight << 1 | u64::from(alternative.ties > 0));
        if alternative.ties > 0 {
            self.number(alternative.ties);
        }
        self.optional(alternative.mark.map(|mark| mark.0));
        self.list(&alternative.items, Self::item);
    }

    fn class(&mut self, class: &Class) {
        let mut last = 0;
        self.list(class.ranges(), |out, &(low, high)| {
            out.number(low - last);
            out.number(high - low);
            last = high;
        });
    }

    /// A number that may be absent.
    fn optional(&mut self, number: Option<u32>) {
        self.number(number.map_or(0, |number| u64::from(number) + 1));
    }

    fn edits(&mut self, edits: &Edits) {
        self.list(&edits.letters, |out, letter| {
            out.item(&letter.exact);
            for edit in [letter.missing, letter.wrong, letter.swapped, letter.extra, letter.extras]
            {
                out.optional(edit.map(|rule| rule.0));
            }
            out.number(u32::from(letter.is_uneven));
        });
        // Most prefixes extend the one before them.
        let mut own = 0;
        self.list(&edits.prefixes, |out, prefix| {
            out.optional(prefix.shorter.map(|shorter| own - shorter.0));
            own += 1;
            out.number(prefix.last.0);
        });
        self.list(&edits.terminals, |out, (rule, terminal)| {
            out.number(rule.0);
            out.number(terminal.0);
        });
    }

    fn item(&mut self, item: &Item) {
        match *item {
            Item::Rule(rule) => self.number(u64::from(rule.0) * 3),
            Item::Ahead(class) => self.number(u64::from(class.0) * 3 + 1),
            Item::Symbol(class, label) => {
                self.number(u64::from(class.0) * 3 + 2);
                self.number(label.0);
            }
        }
    }
}

struct Reader<'a>(core::slice::Iter<'a, u8>);

impl Reader<'_> {
    fn number<T: TryFrom<u128>>(&mut self) -> T {
        T::try_from(self.wide())
            .ok()
            .expect("a number is read as the type that it was written from")
    }

    #[inline(never)]
    fn wide(&mut self) -> u128 {
        let mut number = 0;
        for (place, &byte) in self.0.by_ref().enumerate() {
            number |= u128::from(byte & 0x7f) << (7 * place);
            if byte < 0x80 {
                break;
            }
        }
        number
    }

    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> Vec<T> {
        // A plain loop is half the code of `collect`.
        let count = self.number();
        let mut members = Vec::with_capacity(count);
        while members.len() < count {
            members.push(read(self));
        }
        members
    }

    fn rule<const N: usize>(&mut self) -> ([u32; N], Penalty) {
        let ids = core::array::from_fn(|_| self.number());
        (ids, Penalty { level: self.number(), sum: self.number() })
    }

    fn alternative(&mut self) -> Alternative {
        let weight: u64 = self.number();
        Alternative {
            weight: Weight::exactly(f64::from_bits(1_f64.to_bits() - (weight >> 1))),
            ties: if weight & 1 == 1 { self.number() } else { 0 },
            mark: self.optional().map(MarkId),
            items: self.list(Self::item),
        }
    }

    #[inline(never)]
    fn class(&mut self) -> Class {
        let mut last = 0;
        Class::new(self.list(|input| {
            let low = last + input.number::<u32>();
            last = low + input.number::<u32>();
            (low, last)
        }))
    }

    fn optional(&mut self) -> Option<u32> {
        self.number::<u32>().checked_sub(1)
    }

    fn item(&mut self) -> Item {
        let code: usize = self.number();
        match code % 3 {
            0 => Item::Rule(RuleId::new(code / 3)),
            1 => Item::Ahead(ClassId::new(code / 3)),
            _ => Item::Symbol(ClassId::new(code / 3), LabelId(self.number())),
        }
    }

    fn edits(&mut self) -> Edits {
        let letters = self.list(|input| {
            let exact = input.item();
            let [missing, wrong, swapped, extra, extras] =
                core::array::from_fn(|_| input.optional().map(RuleId));
            EditedLetter {
                exact,
                missing,
                wrong,
                swapped,
                extra,
                extras,
                is_uneven: input.number::<u32>() != 0,
            }
        });
        let mut next = 0;
        let prefixes = self.list(|input| {
            let shorter = input.optional().map(|back| PrefixId(next - back));
            next += 1;
            Prefix { shorter, last: EditedLetterId(input.number()) }
        });
        let terminals = self.list(|input| (RuleId(input.number()), PrefixId(input.number())));
        Edits { letters: letters.into(), prefixes: prefixes.into(), terminals, ..Edits::default() }
    }
}
