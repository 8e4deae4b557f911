//! Runs a grammar's blocks while its generated functions read a correct input a second time.
//!
//! The functions report where rules start and end, as a parser in the style of SAX does. So the
//! value of a correct input needs no derivation in memory.

use fuzzy_runtime::{MoveTables, Symbols};

use crate::stack::{SLOTS, ValueStack};

/// What a derivation does next, as blocks see it.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// A rule starts, and so do the rules that stand first in it.
    Open,
    /// The alternative whose mark has this number ends. It started at the latest `Open`.
    Reduce(u32, Extent),
    /// The rule of the latest `Open` ends.
    Close,
}

/// Where an alternative lies.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The offset of its start.
    pub start: usize,
    /// The offset of its end.
    pub end: usize,
    /// Its index in the derivation, if there is one.
    pub index: usize,
}

/// What a rule's generated functions call as they read a correct input, to run its blocks at once.
pub struct Blocks<'a, F> {
    tables: &'a MoveTables,
    symbols: Symbols<'a>,
    step: F,
    /// Where the innermost rule started.
    start: usize,
    /// The same for the rules around it, each with the mark that ends when the next does, if any.
    outer: ValueStack<'a, (usize, u32), SLOTS>,
    /// Where the latest run of skipped text starts and ends.
    skipped: (usize, usize),
}

const NO_MARK: u32 = u32::MAX;
/// Flags a mark that ends with the next rule, while the rule around it goes on.
const LAST: u32 = 1 << 31;

impl<'a, F: FnMut(Step)> Blocks<'a, F> {
    /// Reports the steps of `symbols` to `step`. `outer` is an empty stack for the open rules.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(
        tables: &'a MoveTables,
        symbols: Symbols<'a>,
        step: F,
        outer: ValueStack<'a, (usize, u32), SLOTS>,
    ) -> Self {
        Self { tables, symbols, step, start: 0, skipped: (0, 0), outer }
    }

    /// The class of the symbol at `offset`, and the offset of the next.
    #[inline]
    pub fn class(&self, offset: usize) -> (u32, usize) {
        let (atom, next) = self.tables.class(self.symbols, offset);
        (atom.0, next)
    }

    /// The rank of the way that the look-ahead automaton chooses from `start`.
    #[inline]
    pub fn predict(&self, start: u32, offset: usize) -> u32 {
        self.tables.look_ahead(start, self.symbols, offset).0
    }

    /// A rule starts, and the alternative with this mark ends with it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn last(&mut self, mark: u32, offset: usize) {
        self.tail(mark | LAST, offset);
    }

    /// A rule starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(&mut self, offset: usize) {
        self.tail(NO_MARK, offset);
    }

    /// A rule starts, in a grammar whose blocks never ask again where the one around it started.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin(&mut self, offset: usize) {
        self.start = offset;
        (self.step)(Step::Open);
    }

    /// Such a rule ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(&mut self) {
        (self.step)(Step::Close);
    }

    /// The last item of the alternative with this mark starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn tail(&mut self, mark: u32, offset: usize) {
        self.outer.push((core::mem::replace(&mut self.start, offset), mark));
        (self.step)(Step::Open);
    }

    /// The last item of an alternative without a mark starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn restart(&mut self, offset: usize) {
        (self.step)(Step::Close);
        self.start = offset;
        (self.step)(Step::Open);
    }

    /// The alternative with this mark ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduce(&mut self, mark: u32, end: usize) {
        (self.step)(Step::Reduce(mark, Extent { start: self.start, end, index: 0 }));
    }

    /// The innermost rule is a run of skipped text, which ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(&mut self, end: usize) {
        self.skipped = (self.start, end);
    }

    /// Where an alternative that ends at `offset` would end without skipped text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn trimmed(&self, offset: usize) -> usize {
        if offset == self.skipped.1 { self.skipped.0 } else { offset }
    }

    /// A rule ends. Gives the mark that ends with it, if it was a last item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self) -> u32 {
        (self.step)(Step::Close);
        let mark;
        (self.start, mark) = self.outer.pop();
        mark
    }

    /// A rule ends, and so does each alternative whose last item it was.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close_tails(&mut self, end: usize) {
        while let Some(mark) = Some(self.close()).filter(|&mark| mark != NO_MARK) {
            self.reduce(mark & !LAST, end);
            if mark & LAST != 0 {
                break;
            }
        }
    }
}

/// Runs a block whose value nothing wants.
#[inline]
pub fn discard_block<T>(block: impl FnOnce() -> T) {
    block();
}
