//! A flat grammar as bytes, for generated code to embed. It is not a stored format.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Alternative, Class, ClassId, Flat, FlatRule, Item, LabelId, RuleId};
use crate::algebra::{Algebra, Weight};
use crate::mark::MarkId;

const ALGEBRAS: [Algebra; 4] =
    [Algebra::Godel, Algebra::Product, Algebra::Lukasiewicz, Algebra::Boolean];

impl Flat {
    /// The bytes that [`decode`](Self::decode) reads.
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.number(ALGEBRAS.iter().take_while(|&&other| other != self.algebra).count() as u64);
        out.list(&self.rules, |out, rule| {
            out.list(rule.name.as_bytes(), |out, &byte| out.number(byte));
            out.number(rule.helper);
            out.list(&rule.alternatives, Writer::alternative);
        });
        out.list(&self.classes, |out, class| {
            let mut last = 0;
            out.list(class.ranges(), |out, &(low, high)| {
                out.number(low - last);
                out.number(high - low);
                last = high;
            });
        });
        out.0
    }

    /// The grammar that [`encode`](Self::encode) made `bytes` from.
    ///
    /// # Panics
    ///
    /// It may, on any other bytes.
    pub fn decode(bytes: &[u8]) -> Self {
        let mut input = Reader(bytes.iter());
        let algebra = ALGEBRAS[input.number() as usize];
        let rules = input.list(|input| FlatRule {
            name: String::from_utf8(input.list(|input| input.number() as u8)).unwrap_or_default(),
            helper: input.number() == 1,
            alternatives: input.list(Reader::alternative),
        });
        let classes = input.list(|input| {
            let mut last = 0;
            Class(input.list(|input| {
                let low = last + input.number() as u32;
                last = low + input.number() as u32;
                (low, last)
            }))
        });
        Self { algebra, rules, classes }
    }
}

pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    /// Seven bits a byte, the lowest first.
    pub fn number(&mut self, number: impl Into<u64>) {
        let mut number = number.into();
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub fn list<T>(&mut self, members: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.number(members.len() as u64);
        members.iter().for_each(|member| write(self, member));
    }

    fn alternative(&mut self, alternative: &Alternative) {
        self.number(1_f64.to_bits() - alternative.weight.get().to_bits());
        self.number(alternative.mark.map_or(0, |mark| mark.0 + 1));
        self.list(&alternative.items, |out, item| match *item {
            Item::Rule(rule) => out.number(u64::from(rule.0) * 3),
            Item::Ahead(class) => out.number(u64::from(class.0) * 3 + 1),
            Item::Symbol(class, label) => {
                out.number(u64::from(class.0) * 3 + 2);
                out.number(label.0);
            }
        });
    }
}

pub(crate) struct Reader<'a>(pub core::slice::Iter<'a, u8>);

impl Reader<'_> {
    pub fn number(&mut self) -> u64 {
        let mut number = 0;
        for (place, &byte) in self.0.by_ref().enumerate() {
            number |= u64::from(byte & 0x7f) << (7 * place);
            if byte < 0x80 {
                break;
            }
        }
        number
    }

    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.number()).map(|_| read(self)).collect()
    }

    fn alternative(&mut self) -> Alternative {
        Alternative {
            weight: Weight::exactly(f64::from_bits(1_f64.to_bits() - self.number())),
            mark: (self.number() as u32).checked_sub(1).map(MarkId),
            items: self.list(|input| {
                let code = input.number();
                let id = (code / 3) as u32;
                match code % 3 {
                    0 => Item::Rule(RuleId(id)),
                    1 => Item::Ahead(ClassId(id)),
                    _ => Item::Symbol(ClassId(id), LabelId(input.number() as u32)),
                }
            }),
        }
    }
}
