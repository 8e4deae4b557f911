//! Turns a winning path into a derivation in the user's grammar.
//!
//! A search records only its decisions. The path is walked forward again to log every move, and the
//! log is then read backward along the backpointers, since only the end of the path shows which
//! member of each state was meant. The events on the way open and close the spans.

use alloc::vec::Vec;

use fuzzy_ir::{
    Audience, Backpointer, Derivation, Detail, Event, Events, Failure, GreibachTables, MarkId, Span,
};
use fuzzy_runtime::{
    Action, Decision, ErrorKind, Log, Meter, MoveTables, Penalty, StateId, Stop, Symbols, walk,
};

use crate::search::Path;

/// What a parse keeps in order to rebuild its derivation from the input.
#[derive(Clone, Debug)]
pub(crate) enum Recording {
    /// The decisions of a path through the form that is tried first.
    OnFirst(Vec<Decision>),
    /// The decisions of a path through the form of the whole grammar.
    OnWhole(Vec<Decision>),
    /// The whole grammar is deterministic, and this is its derivation at [`Detail::Repair`].
    Repairs(Derivation),
    /// The path that the search found.
    Path(Path),
    /// The derivation itself, with all its marks.
    Derivation(Derivation),
}

/// The log of a walk. Each entry is an offset, then two flags, then the index of a move or a state.
struct MoveLog(Vec<u64>);

/// The offsets that fit into an entry are below this.
const MOST_OFFSET: u64 = 1 << 39;
/// Flags an entry for the loop of a state.
const LOOP: u64 = MoveTables::MOST_ENTRIES as u64;
/// Flags an entry that a reader of repairs can pass over, unless it is inside one.
const PLAIN: u64 = 1 << 24;

impl Log for MoveLog {
    #[inline(always)]
    fn moved(&mut self, rule: u32, plain: bool, offset: usize) {
        self.0.push((offset as u64) << 25 | (PLAIN * u64::from(plain)) | u64::from(rule));
    }

    #[inline(always)]
    fn looped(&mut self, state: StateId, plain: bool, offset: usize) {
        self.0.push((offset as u64) << 25 | (PLAIN * u64::from(plain)) | LOOP | u64::from(state.0));
    }

    #[inline(always)]
    fn full(&self) -> Option<usize> {
        (self.0.len() == self.0.capacity()).then(|| size_of_val(&*self.0))
    }
}

/// The derivation that `decisions` pick, with the marks of `detail`, and its penalty.
///
/// A failure to match says nothing of where or why.
pub(crate) fn replay(
    tables: &GreibachTables,
    symbols: Symbols<'_>,
    decisions: &[Decision],
    detail: Detail,
    meter: &mut Meter,
) -> Result<(Derivation, Penalty), Failure> {
    if symbols.end() as u64 >= MOST_OFFSET {
        return Err(Failure::at(0, ErrorKind::Memory));
    }
    let mut moves = MoveLog(Vec::with_capacity(symbols.end().min(1 << 12) + 8));
    let penalty = match walk(tables, symbols, (StateId::START, 0), decisions, meter, &mut moves) {
        Ok((end, penalty)) if end == symbols.end() => penalty,
        Err(Stop::Memory(offset)) => return Err(Failure::at(offset, ErrorKind::Memory)),
        _ => return Err(Failure::at(0, ErrorKind::NoMatch)),
    };
    let mut builder = DerivationBuilder::new(tables, detail);
    let (mut member, mut end) = (0, symbols.end());
    // For each call that is being undone, the member in which its caller went on.
    let mut resumed = Vec::new();
    // The number of spans at which their memory is next put on the meter.
    let mut counted = 4096;
    for &entry in moves.0.iter().rev() {
        let (offset, number) = ((entry >> 25) as usize, (entry & (LOOP - 1)) as u32);
        if entry & PLAIN != 0 && builder.audience == Audience::Always {
            // Neither a plain jump nor a plain loop changes the number of the member.
            end = offset;
            continue;
        }
        if entry & LOOP == 0 {
            let rule = tables.moves.get(number);
            let index = match rule.action {
                Action::Jump(_) => member,
                Action::Call(_, next) => {
                    member * tables.details.get(next.0).members + resumed.pop().unwrap_or(0)
                }
                Action::End => {
                    resumed.push(member);
                    0
                }
            };
            member = builder.undo(tables.backpointers.get(rule.backpointers + index), offset, end);
        } else if tables.details.get(number).loop_audience <= builder.audience {
            while end > offset {
                let start = symbols.before(end);
                let rule = tables.moves.get(
                    tables.usual(tables.cell(StateId(number), tables.class(symbols, start).0)),
                );
                member =
                    builder.undo(tables.backpointers.get(rule.backpointers + member), start, end);
                end = start;
            }
        }
        end = offset;
        if builder.spans.len() > counted {
            counted = builder.spans.len() + 4096;
            let bytes = size_of_val(&*moves.0) + size_of_val(&*builder.spans);
            meter.reach(symbols.end());
            meter.hold(bytes).map_err(|kind| Failure::at(offset, kind))?;
        }
    }
    builder.spans.reverse();
    Ok((Derivation(builder.spans), penalty))
}

/// Turns events, from the last to the first, into spans.
struct DerivationBuilder<'a> {
    tables: &'a GreibachTables,
    /// The audience while no span is unfinished.
    idle: Audience,
    /// The audience now.
    audience: Audience,
    /// Finished spans, each after its descendants, from right to left.
    spans: Vec<Span>,
    /// Spans whose starts are still to come, above a `None` for each rule that they belong to.
    /// Each has its end, and how many spans were finished before it.
    unfinished: Vec<(Option<MarkId>, usize, usize)>,
    /// Deferred events, above an empty sequence for each call that they belong to.
    deferred: Vec<Events>,
    /// The sequences still to be undone at this offset, the next one last.
    pending: Vec<Events>,
}

impl<'a> DerivationBuilder<'a> {
    fn new(tables: &'a GreibachTables, detail: Detail) -> Self {
        Self {
            tables,
            idle: detail.into(),
            audience: detail.into(),
            spans: Vec::new(),
            unfinished: Vec::new(),
            deferred: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// Undoes a move over `start..end`, and gives the member that it came from.
    #[inline(always)]
    fn undo(&mut self, back: Backpointer, start: usize, end: usize) -> u32 {
        if back.after.shows(self.audience) {
            self.undo_all(back.after, end);
        }
        if back.before.shows(self.audience) {
            self.undo_all(back.before, start);
        }
        back.member
    }

    fn undo_all(&mut self, mut events: Events, offset: usize) {
        loop {
            match self.tables.events.get(events.index()) {
                Event::Both(first, second) if second.shows(self.audience) => {
                    if first.shows(self.idle.max(Audience::Nesting)) {
                        self.pending.push(first);
                    }
                    events = second;
                    continue;
                }
                Event::Both(first, _) => {
                    events = first;
                    continue;
                }
                Event::Close => self.unfinished.push((None, offset, self.spans.len())),
                Event::Reduce(mark) => self.unfinished.push((Some(mark), offset, self.spans.len())),
                Event::Tail(mark) => {
                    self.start(offset);
                    if let (Some(_), Some(&(_, end, finished))) = (mark, self.unfinished.last()) {
                        self.unfinished.push((mark, end, finished));
                    }
                }
                Event::Open => {
                    self.start(offset);
                    self.unfinished.pop();
                }
                Event::Finish => self.deferred.push(Events::NONE),
                Event::Defer(events) => self.deferred.push(events),
                Event::Begin => {
                    let call = self
                        .deferred
                        .iter()
                        .rposition(|&events| events == Events::NONE)
                        .unwrap_or(0);
                    self.pending.extend(self.deferred.drain(call..).skip(1));
                }
            }
            self.audience = if self.unfinished.is_empty() {
                self.idle
            } else {
                self.idle.max(Audience::Nesting)
            };
            loop {
                let Some(next) = self.pending.pop() else { return };
                events = next;
                if events.shows(self.audience) {
                    break;
                }
            }
        }
    }

    /// Finishes the spans of the innermost rule, which start at `offset`.
    #[inline]
    fn start(&mut self, offset: usize) {
        while let Some(&(Some(mark), end, finished)) = self.unfinished.last() {
            self.unfinished.pop();
            self.spans.push(Span {
                mark,
                start: offset,
                end,
                descendants: self.spans.len() - finished,
            });
        }
    }
}
