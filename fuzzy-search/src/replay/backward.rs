//! Reads a log backward along the backpointers, since only the end of a path shows which member of
//! each state was meant.
//!
//! The moves between two notes are a *gap*, which the tables fill in. A reader of repairs is *idle*
//! while it is in the first member of a state and inside no mistake. Plain moves keep it so, and it
//! passes over them. So its time follows the calls and the mistakes, not the length of the input.

use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Audience, Derivation, Detail, Failure, GreibachTables};
use fuzzy_runtime::{Action, Cell, Meter, Move, Note, Site, StateId, Symbols};

use super::log::Entry;
use super::spans::DerivationBuilder;

/// A part of a gap.
#[derive(Clone, Copy)]
enum Stretch {
    Move(u32),
    Loop(StateId),
}

/// How many models are kept.
const MODELS: usize = 64;

/// A turn of a loop whose spans other turns can copy.
#[derive(Clone)]
struct Model {
    /// Its move leads back to its state, so no other state has this cell as a loop.
    cell: Cell,
    /// A bit for each byte that is known to have that cell.
    bytes: u128,
    member: u32,
    /// Whether a span was waiting for its start.
    waits: bool,
    start: usize,
    /// The indices of its spans.
    spans: Range<usize>,
}

impl Model {
    const NONE: Self =
        Self { cell: Cell(0), bytes: 0, member: 0, waits: false, start: 0, spans: 0..0 };
}

struct Reader<'a> {
    tables: &'a GreibachTables,
    symbols: Symbols<'a>,
    builder: DerivationBuilder<'a>,
    meter: &'a mut Meter,
    /// The bytes of the log, and the number of spans at which the memory is next counted.
    log_bytes: usize,
    counted: usize,
    /// All from this offset on has been undone.
    end: usize,
    /// Whether a call ends there, by a move that has not been undone.
    ends: bool,
    member: u32,
    /// How many calls are being undone.
    depth: usize,
    /// The depth of each of those whose caller went on in another member than the first, and that
    /// member.
    resumed: Vec<(usize, u32)>,
    /// The parts of the current gap, each with its start.
    gap: Vec<(Stretch, usize)>,
    /// The latest models, by their cells. It is empty until there is one.
    models: Vec<Model>,
}

/// The derivation that a successful run has logged, with the marks of `detail`.
pub(super) fn derivation(
    tables: &GreibachTables,
    symbols: Symbols<'_>,
    mut entries: &[Entry],
    detail: Detail,
    meter: &mut Meter,
) -> Result<Derivation, Failure> {
    meter.reach(symbols.end());
    let mut reader = Reader {
        tables,
        symbols,
        builder: DerivationBuilder::new(tables, detail, symbols.end()),
        meter,
        log_bytes: size_of_val(entries),
        counted: 0,
        end: symbols.end(),
        ends: true,
        member: 0,
        depth: 0,
        resumed: Vec::new(),
        gap: Vec::new(),
        models: Vec::new(),
    };
    loop {
        if reader.is_idle() {
            entries = reader.pass_over(entries);
        }
        let Some(&entry) = entries.split_off_last() else { break };
        reader.undo_entry(entry)?;
    }
    reader.undo_gap(StateId::START, 0, false)?;
    let mut spans = reader.builder.spans.finished;
    spans.reverse();
    Ok(Derivation(spans))
}

impl Reader<'_> {
    #[inline(always)]
    fn is_idle(&self) -> bool {
        self.builder.audience == Audience::Always && self.member == 0
    }

    /// Passes over the calls and returns at the end of `entries` that leave the reader idle.
    #[inline]
    fn pass_over<'e>(&mut self, entries: &'e [Entry]) -> &'e [Entry] {
        let watched = self.resumed.last().map_or(usize::MAX, |&(depth, _)| depth);
        let (mut count, mut depth) = (entries.len(), self.depth);
        for entry in entries.iter().rev() {
            if !entry.only_nests() || depth == watched {
                break;
            }
            (count, depth) = (count - 1, depth + 2 * usize::from(entry.is(Note::Resume)) - 1);
        }
        if let Some(first) = entries.get(count) {
            (self.end, self.ends, self.depth) = (first.offset(), first.is(Note::Resume), depth);
        }
        &entries[..count]
    }

    #[inline]
    fn undo_entry(&mut self, entry: Entry) -> Result<(), Failure> {
        let (tables, offset, number) = (self.tables, entry.offset(), entry.number());
        if entry.is(Note::Resume) || entry.is(Note::Loop) {
            self.undo_gap(StateId(number), offset, entry.is(Note::Loop))?;
        } else {
            let ((class, next), site) = (tables.class(self.symbols, offset), Site(number));
            let taken = tables.moves.get(match entry.is(Note::Decided) {
                true => number,
                false => tables.way(tables.cell(site.state(), class), site.rank()),
            });
            if let Action::Jump(target) | Action::Call(target, _) = taken.action {
                self.undo_gap(target, next, false)?;
            }
            self.undo_move(taken, offset, next)?;
        }
        (self.end, self.ends) = (offset, entry.is(Note::Resume));
        if self.ends {
            self.depth += 1;
            if self.member != 0 {
                self.resumed.push((self.depth, core::mem::take(&mut self.member)));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn undo_move(&mut self, taken: Move, start: usize, end: usize) -> Result<(), Failure> {
        let index = match taken.action {
            Action::Jump(_) => self.member,
            Action::Call(_, next) => {
                let depth = self.depth;
                let resumed = self.resumed.pop_if(|call| call.0 == depth).map_or(0, |call| call.1);
                self.depth -= 1;
                self.member * self.tables.details.get(next.0).members + resumed
            }
            Action::End => 0,
        };
        let back = self.tables.backpointers.get(taken.backpointers + index);
        self.member = self.builder.undo(back, start, end);
        self.count_memory(start)
    }

    #[inline(always)]
    fn count_memory(&mut self, offset: usize) -> Result<(), Failure> {
        if self.builder.spans.finished.len() <= self.counted + 4096 {
            return Ok(());
        }
        self.counted = self.builder.spans.finished.len();
        let bytes = self.log_bytes + size_of_val(&*self.builder.spans.finished);
        self.meter.hold(bytes).map_err(|kind| Failure::at(offset, kind))
    }

    /// Undoes the gap that `state` starts at `offset`. If it is `needed`, even an idle reader does.
    #[inline(always)]
    fn undo_gap(&mut self, state: StateId, offset: usize, needed: bool) -> Result<(), Failure> {
        let is_empty = offset == self.end && !self.ends;
        if is_empty || self.is_idle() && !needed { Ok(()) } else { self.fill_gap(state, offset) }
    }

    fn fill_gap(&mut self, mut state: StateId, mut offset: usize) -> Result<(), Failure> {
        let (tables, symbols) = (self.tables, self.symbols);
        while offset < self.end || self.ends {
            let (class, mut next) = tables.class(symbols, offset);
            let cell = tables.cell(state, class);
            if cell.is(Cell::LOOPS) && offset < self.end {
                let scan = &tables.scans[tables.states.get(state.0).scan as usize];
                next = scan.skip_by_table(&symbols.bytes[..self.end], next);
                self.gap.push((Stretch::Loop(state), offset));
            } else {
                self.gap.push((Stretch::Move(tables.usual(cell)), offset));
                match tables.moves.get(tables.usual(cell)).action {
                    Action::Jump(target) => state = target,
                    _ => break,
                }
            }
            offset = next;
        }
        let mut end = self.end;
        while let Some((stretch, start)) = self.gap.pop() {
            match stretch {
                Stretch::Move(index) => self.undo_move(tables.moves.get(index), start, end)?,
                Stretch::Loop(state) => self.undo_loop(state, start, end)?,
            }
            end = start;
        }
        Ok(())
    }

    /// Undoes the turns of the loop of `state` over `first..end`.
    ///
    /// In a balanced loop, a turn makes the same spans as any other with the same move and member,
    /// if both symbols are one byte, and neither finishes a span that was waiting.
    fn undo_loop(&mut self, state: StateId, first: usize, mut end: usize) -> Result<(), Failure> {
        /// Memory is counted after so many turns.
        const MOST_REPEATS: usize = 1024;
        let (tables, symbols) = (self.tables, self.symbols);
        let details = tables.details.get(state.0);
        // Within a mistake a reader of repairs sees more than outside.
        let repeats = details.loop_is_balanced && self.builder.audience >= Audience::Value;
        while end > first && details.loop_audience <= self.builder.audience {
            if repeats && !self.models.is_empty() {
                end = self.copy_turns(state, first.max(end.saturating_sub(MOST_REPEATS))..end);
            }
            if end == first {
                break;
            }
            let (start, before) = (symbols.before(end), self.builder.spans.finished.len());
            let cell = tables.cell(state, tables.class(symbols, start).0);
            let (member, waits) = (self.member, self.builder.spans.waits());
            self.undo_move(tables.moves.get(tables.usual(cell)), start, end)?;
            if repeats && start + 1 == end && start > first && self.builder.spans.waits() == waits {
                let spans = before..self.builder.spans.finished.len();
                self.models.resize(MODELS, Model::NONE);
                self.models[cell.place() as usize % MODELS] =
                    Model { cell, bytes: 0, member, waits, start, spans };
            }
            end = start;
        }
        self.count_memory(first)
    }

    /// Undoes the last turns over `text` by their models, and gives where those turns start.
    fn copy_turns(&mut self, state: StateId, mut text: Range<usize>) -> usize {
        let (tables, bytes, waits) = (self.tables, self.symbols.bytes, self.builder.spans.waits());
        let cell = |byte: u8| tables.cell(state, tables.narrow.get(byte.into()));
        while let Some(&last) = bytes[text.clone()].last().filter(|byte| byte.is_ascii()) {
            let model = &mut self.models[cell(last).place() as usize % MODELS];
            if (model.cell, model.member, model.waits) != (cell(last), self.member, waits) {
                break;
            }
            let mut turns = 0;
            for &byte in bytes[text.clone()].iter().rev().take_while(|byte| byte.is_ascii()) {
                if model.bytes >> byte & 1 == 0 {
                    if cell(byte) != model.cell {
                        break;
                    }
                    model.bytes |= 1 << byte;
                }
                turns += 1;
            }
            let nearest = model.start - text.end + 1;
            self.builder.spans.repeat(model.spans.clone(), nearest..nearest + turns);
            text.end -= turns;
        }
        text.end
    }
}
