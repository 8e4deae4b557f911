//! The repaired text of a path, as a fingerprint that is written from the end to the start.
//!
//! Going backward, a path meets the end of a span first. If that has a `fix`, or is a label that one
//! names, the text so far is set aside. At the span's start the fix is put in front of it. White space
//! is left out, so that repairs which differ only in that are equal.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Detail, FixPart, Mark, MarkId, Role};
use fuzzy_runtime::{IdVec, Symbols, Weight, id};

use crate::hash_index::mix;
use crate::layout::Layout;
use crate::network::{Event, EventKind};

/// A text without its white space, as Karp and Rabin's polynomial modulo a Mersenne prime. Two texts
/// of n bytes have the same one with a chance of about n in 10¹⁸.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fingerprint {
    value: u64,
    /// The base to the power of its length.
    scale: u64,
}

const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x1bd1_1bda_a9fc_1a22;

/// `a * b + c` modulo the prime.
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b) + u128::from(c);
    #[expect(clippy::cast_possible_truncation, reason = "each part has at most 62 bits")]
    let sum = (wide as u64 & PRIME) + (wide >> 61) as u64;
    sum % PRIME
}

impl Fingerprint {
    const EMPTY: Self = Self { value: 0, scale: 1 };

    pub fn of(text: &[u8]) -> Self {
        let visible = text.iter().filter(|byte| !byte.is_ascii_whitespace());
        visible.fold(Self::EMPTY, |all, &byte| {
            all.then(Self { value: u64::from(byte) + 1, scale: BASE })
        })
    }

    fn then(self, next: Self) -> Self {
        Self {
            value: multiply_add(self.value, next.scale, next.value),
            scale: multiply_add(self.scale, next.scale, 0),
        }
    }
}

/// What the symbols of an input write.
pub(crate) struct Speller<'a> {
    pub symbols: Symbols<'a>,
    /// The input's own text, and where the symbols lie in it. Tokens have none.
    pub text: Option<(&'a [u8], &'a Layout)>,
}

impl Speller<'_> {
    fn of(&self, symbol: Range<usize>) -> Fingerprint {
        match self.text {
            Some((text, layout)) => {
                Fingerprint::of(&text[layout.start(symbol.start)..layout.end(symbol.end)])
            }
            None => {
                Fingerprint { value: u64::from(self.symbols.at(symbol.start).0) + 1, scale: BASE }
            }
        }
    }

    /// Whether `mark` changes the output. Among tokens, a mistake writes its message.
    fn rewrites(&self, mark: &Mark) -> bool {
        mark.fix.is_some() || self.text.is_none() && mark.weight != Weight::ONE
    }
}

id! {
    /// A cell of the lists of a [`Writer`].
    struct LinkId;
}

/// What a path has written.
#[derive(Clone, Copy)]
pub(super) struct Output {
    /// The text up to the end of the innermost open span, or of the input.
    pub text: Fingerprint,
    /// What is open, from the innermost out.
    open: Option<LinkId>,
    /// The labels that lie directly in the innermost open span.
    labels: Option<LinkId>,
}

impl Output {
    pub const EMPTY: Self = Self { text: Fingerprint::EMPTY, open: None, labels: None };
}

/// A member of one of the lists of an [`Output`].
#[derive(Clone, Copy)]
struct Link {
    /// The mark of a span or a label. A region within a span has none.
    mark: Option<MarkId>,
    /// Where the span starts, if that is known. Otherwise it starts with its region.
    start: Option<usize>,
    /// For a span, the output behind it. For a label, its text and the other labels.
    rest: Output,
    /// A hash of all that.
    state: u64,
}

/// Holds the lists, which outputs share.
#[derive(Default)]
pub(super) struct Writer(IdVec<LinkId, Link>);

impl Writer {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    /// A hash that is equal for outputs that any further path would make equal.
    pub fn state(&self, Output { text, open, labels }: Output) -> u64 {
        let lists = [open, labels].map(|list| list.map_or(0, |link| self.0[link].state));
        lists.into_iter().fold(text.value, |hash, list| multiply_add(hash, BASE, list % PRIME))
    }

    fn link(&mut self, mark: Option<MarkId>, start: Option<usize>, rest: Output) -> Option<LinkId> {
        let own = [
            mark.map_or(1, |mark| u64::from(mark.0) + 2),
            start.map_or(0, |start| start as u64 + 1),
        ];
        let state = own.into_iter().fold(self.state(rest), mix);
        Some(self.0.push(Link { mark, start, rest, state }))
    }

    /// Goes back over a move that has these `events`, and reads `symbol` unless that is empty.
    pub fn undo(
        &mut self,
        mut output: Output,
        events: &[Event],
        symbol: Range<usize>,
        marks: &[Mark],
        speller: &Speller<'_>,
    ) -> Output {
        let advance = events.iter().position(|event| event.kind == EventKind::Advance);
        let (before, after) = events.split_at(advance.unwrap_or(events.len()));
        for (events, offset) in [(after, symbol.end), (before, symbol.start)] {
            if offset == symbol.start && !symbol.is_empty() {
                output.text = speller.of(symbol.clone()).then(output.text);
                output = self.finish_leaf(output, offset, marks);
            }
            for event in events.iter().rev().filter(|event| event.detail == Detail::Repair) {
                output = self.undo_event(output, event.kind, offset, marks, speller);
            }
        }
        output
    }

    fn undo_event(
        &mut self,
        mut output: Output,
        event: EventKind,
        offset: usize,
        marks: &[Mark],
        speller: &Speller<'_>,
    ) -> Output {
        let (mark, start) = match event {
            EventKind::Close(mark) => (mark, None),
            EventKind::Leaf(mark, count) => {
                (mark, Some((0..count).fold(offset, |end, _| speller.symbols.before(end))))
            }
            EventKind::Leave if output.open.is_some() => {
                let around = Output { open: output.open, ..Output::EMPTY };
                return Output { open: self.link(None, None, around), ..output };
            }
            EventKind::Open => {
                while let Some(link) = output.open.map(|id| self.0[id]) {
                    if link.mark.is_none() {
                        return Output { open: link.rest.open, ..output };
                    }
                    output = self.finish(output, link, marks);
                }
                return output;
            }
            _ => return output,
        };
        let may_be_label = output.open.is_some() && marks[mark].role != Role::Skipped;
        if !speller.rewrites(&marks[mark]) && !may_be_label {
            return output;
        }
        let within = Output { open: self.link(Some(mark), start, output), ..Output::EMPTY };
        let within = match speller.rewrites(&marks[mark]) && marks[mark].fix.is_none() {
            true => Output { text: Fingerprint::of(marks[mark].message.as_bytes()), ..within },
            false => within,
        };
        self.finish_leaf(within, offset, marks)
    }

    /// Finishes the innermost span, if it is known to start at `offset`.
    fn finish_leaf(&mut self, output: Output, offset: usize, marks: &[Mark]) -> Output {
        match output.open.map(|id| self.0[id]) {
            Some(link) if link.start == Some(offset) => self.finish(output, link, marks),
            _ => output,
        }
    }

    /// Puts the text of the span `link`, within which `inner` was written, before what is behind it.
    fn finish(&mut self, inner: Output, link: Link, marks: &[Mark]) -> Output {
        let labels = core::iter::successors(inner.labels, |&id| self.0[id].rest.labels);
        let labels = Vec::from_iter(labels.map(|id| self.0[id]));
        let part = |part: &FixPart| match part {
            FixPart::Text(text) => Fingerprint::of(text),
            // The writer's case is not known here, so this must equal no plain text.
            FixPart::Cased([text, ..], _) => Fingerprint::of(&[0xff]).then(Fingerprint::of(text)),
            FixPart::Label(mark) => {
                let label = labels.iter().find(|label| label.mark == Some(*mark));
                label.map_or(Fingerprint::EMPTY, |label| label.rest.text)
            }
        };
        let fix = link.mark.and_then(|mark| marks[mark].fix.as_deref());
        let text = fix.map_or(inner.text, |fix| {
            fix.iter().map(part).fold(Fingerprint::EMPTY, Fingerprint::then)
        });
        let Output { text: behind, open, mut labels } = link.rest;
        if open.is_some() {
            labels = self.link(link.mark, None, Output { text, open: None, labels });
        }
        Output { text: text.then(behind), open, labels }
    }
}
