//! Marks and labels as bytes, which take a tenth of the room of their constants in a binary.
//!
//! What is decoded borrows its texts from the bytes.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use fuzzy_runtime::Weight;

use super::{Reader, Writer};
use crate::class::Class;
use crate::label::{Edited, Label};
use crate::mark::{Detail, Evidence, FixPart, Mark, MarkId, Role};

/// The roles but for [`Role::Ends`], whose numbers follow.
const ROLES: [Role; 8] = [
    Role::Node,
    Role::Part,
    Role::Inner,
    Role::Edit,
    Role::UnitEdit,
    Role::Sample,
    Role::Skipped,
    Role::Starts,
];
const DETAILS: [Detail; 3] = [Detail::Repair, Detail::Value, Detail::Tree];
const EVIDENCE: [Evidence; 3] = [Evidence::Letters, Evidence::Word, Evidence::Keywords];

impl Mark {
    /// The bytes that [`decode`](Self::decode) reads.
    pub fn encode(marks: &[Self]) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.list(marks, |out, Self { rule, role, detail, weight, message, fix }| {
            out.bytes(rule.as_bytes());
            match role {
                Role::Ends(starts) => out.number(ROLES.len() as u64 + u64::from(starts.0)),
                role => out.one_of(&ROLES, role),
            }
            out.one_of(&DETAILS, detail);
            out.number(1_f64.to_bits() - weight.get().to_bits());
            out.bytes(message.as_bytes());
            out.number(u8::from(fix.is_some()));
            fix.iter().for_each(|parts| out.list(parts, Writer::fix_part));
        });
        out.0
    }

    /// The marks that [`encode`](Self::encode) made `bytes` from.
    ///
    /// # Panics
    ///
    /// It may, on any other bytes.
    pub fn decode(bytes: &'static [u8]) -> Vec<Self> {
        Reader(bytes.iter()).list(|input| Self {
            rule: input.text(),
            role: {
                let code: usize = input.number();
                let ends = || Role::Ends(MarkId::new(code - ROLES.len()));
                ROLES.get(code).copied().unwrap_or_else(ends)
            },
            detail: DETAILS[input.number::<usize>()],
            weight: Weight::exactly(f64::from_bits(1_f64.to_bits() - input.number::<u64>())),
            message: input.text(),
            fix: input.optional().map(|_| input.list(Reader::fix_part).into()),
        })
    }
}

impl Label {
    /// The bytes that [`decode`](Self::decode) reads.
    pub fn encode(labels: &[Self]) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.list(labels, |out, Self { text, symbols, edited }| {
            out.bytes(text.as_bytes());
            out.class(&Class::new(symbols.to_vec()));
            match edited {
                Edited::No => out.number(0_u8),
                Edited::Later => out.number(1_u8),
                Edited::First(literals) => {
                    out.number(2_u8);
                    out.bytes(literals.as_bytes());
                }
            }
        });
        out.0
    }

    /// The labels that [`encode`](Self::encode) made `bytes` from.
    ///
    /// # Panics
    ///
    /// It may, on any other bytes.
    pub fn decode(bytes: &'static [u8]) -> Vec<Self> {
        Reader(bytes.iter()).list(|input| Self {
            text: input.text(),
            symbols: input.class().ranges().to_vec().into(),
            edited: match input.number::<usize>() {
                0 => Edited::No,
                1 => Edited::Later,
                _ => Edited::First(input.text()),
            },
        })
    }
}

impl Writer {
    fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.0.extend_from_slice(bytes);
    }

    fn fix_part(&mut self, part: &FixPart) {
        match part {
            FixPart::Text(text) => {
                self.number(0_u8);
                self.bytes(text);
            }
            FixPart::Cased(texts, evidence) => {
                self.number(1_u8);
                texts.iter().for_each(|text| self.bytes(text));
                self.one_of(&EVIDENCE, evidence);
            }
            FixPart::Label(mark) => self.number(2 + u64::from(mark.0)),
        }
    }
}

impl Reader<'static> {
    #[inline(never)]
    fn bytes(&mut self) -> &'static [u8] {
        let length = self.number();
        let (bytes, rest) = self.0.as_slice().split_at(length);
        self.0 = rest.iter();
        bytes
    }

    #[inline(never)]
    fn text(&mut self) -> Cow<'static, str> {
        Cow::Borrowed(str::from_utf8(self.bytes()).unwrap_or_default())
    }

    fn fix_part(&mut self) -> FixPart {
        match self.number::<usize>() {
            0 => FixPart::Text(self.bytes().into()),
            1 => {
                let texts = [self.bytes().into(), self.bytes().into(), self.bytes().into()];
                FixPart::Cased(texts, EVIDENCE[self.number::<usize>()])
            }
            label => FixPart::Label(MarkId::new(label - 2)),
        }
    }
}
