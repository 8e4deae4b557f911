//! The direct path on tables, with its calls on the heap.
//!
//! This is a table-driven predictive parser. It makes the same choices as the generated functions,
//! so either can take over from the other. It also replays the decisions of a search.

use alloc::vec::Vec;

use crate::algebra::Penalty;
use crate::direct::{Direct, FAILED, Guess};
use crate::limits::{Limits, Meter};
use crate::log::{Log, Note};
use crate::tables::{Action, Cell, Move, Prediction, Site, StateId, StateRow};

/// A move that a path takes in place of the [usual](crate::MoveTables::usual) one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    /// The offset of the next symbol.
    pub offset: usize,
    /// The index of the move.
    pub index: u32,
}

/// The calls of a walk.
#[derive(Default)]
struct Calls {
    /// The states in which they resume.
    resumes: Vec<StateId>,
    /// The latest guess of each call that has made one, with the depth of that call.
    guesses: Vec<(usize, Guess)>,
}

// These are not generic, so that this crate compiles the growth of the vectors. Otherwise a binary
// would take that from an object file of the search, with all the unwinding tables in that file.
impl Calls {
    /// Adds a call although the vector is full, unless the limit on memory forbids that.
    #[inline(never)]
    fn grow_with(&mut self, resume: StateId, limits: &Limits, offset: usize) -> bool {
        let mut meter = Meter::new(*limits);
        meter.reach(offset);
        let fits = meter.hold(2 * (size_of_val(&*self.resumes) + size_of_val(&*self.guesses)));
        fits.map(|()| self.resumes.push(resume)).is_ok()
    }

    /// Makes `guess` the latest of the innermost call.
    #[inline(never)]
    fn remember(&mut self, guess: Guess) {
        let depth = self.resumes.len();
        self.guesses.pop_if(|guess| guess.0 == depth);
        self.guesses.push((depth, guess));
    }
}

impl<L: Log> Direct<'_, L> {
    /// Does what the start rule's function does. If there are `decisions`, it follows those, and
    /// takes the usual move in every other cell.
    pub fn on_tables(&mut self, decisions: Option<&[Decision]>) -> usize {
        self.walk(Some((StateId::START, 0)), Calls::default(), decisions)
    }

    /// Does what the function does that `site` calls at `offset`.
    #[cold]
    pub fn on_heap(&mut self, site: Site, offset: usize) -> usize {
        let (class, next) = self.tables.class(self.symbols, offset);
        let call = self.tables.way(self.tables.cell(site.state(), class), site.rank());
        let callee = self.tables.moves.get(call).action.targets().next();
        self.walk(callee.map(|callee| (callee, next)), Calls::default(), None)
    }

    /// A call fails at `offset`, or else within a call of its own if that is [`FAILED`]. It goes
    /// back to its `latest` guess, if it has made one, and gives where it then ends.
    #[cold]
    pub fn retry(&mut self, latest: Option<Guess>, offset: usize) -> usize {
        if offset != FAILED {
            self.failed_at = offset;
        }
        let Some(guess) = latest else { return FAILED };
        let mut calls = Calls::default();
        calls.remember(guess);
        self.walk(None, calls, None)
    }

    /// Runs a call from a state and an offset, or without those from its next guess.
    #[inline(never)]
    fn walk(
        &mut self,
        mut place: Option<(StateId, usize)>,
        mut calls: Calls,
        mut decisions: Option<&[Decision]>,
    ) -> usize {
        self.shallow = false;
        let tables = self.tables;
        loop {
            let chosen = match place.take() {
                Some((state, offset)) => self.choose(state, offset, &mut calls, &mut decisions),
                None if calls.guesses.is_empty() => return FAILED,
                None => self.guess_again(&mut calls),
            };
            let Some((index, offset, next)) = chosen else { continue };
            let taken = tables.moves.get(index);
            if taken.penalty != 0 && self.refuses(&tables.penalties.get(taken.penalty)) {
                self.failed_at = offset;
                continue;
            }
            place = Some(match taken.action {
                Action::Jump(state) => (state, next),
                Action::Call(callee, resume) => {
                    if calls.resumes.len() < calls.resumes.capacity() {
                        calls.resumes.push(resume);
                    } else if !calls.grow_with(resume, self.limits, offset) {
                        self.exhausted = Some(offset);
                        return FAILED;
                    }
                    (callee, next)
                }
                Action::End => {
                    let depth = calls.resumes.len();
                    calls.guesses.pop_if(|guess| guess.0 == depth);
                    let Some(resume) = calls.resumes.pop() else { return offset };
                    self.resume(resume.0, offset);
                    (resume, offset)
                }
            });
        }
    }

    /// Skips the loop of `state`, and then chooses its move and notes it. Gives the index of the
    /// move, and the offsets of its symbol and of the next.
    #[inline(always)]
    fn choose(
        &mut self,
        state: StateId,
        mut offset: usize,
        calls: &mut Calls,
        decisions: &mut Option<&[Decision]>,
    ) -> Option<(u32, usize, usize)> {
        let (tables, symbols) = (self.tables, self.symbols);
        let due = decisions.and_then(<[_]>::first).map_or(usize::MAX, |decision| decision.offset);
        let loops = if decisions.is_some() { Cell::LOOPS } else { Cell::LOOPS | Cell::LONE };
        let (cell, next) = loop {
            let (class, next) = tables.class(symbols, offset);
            let cell = tables.cell(state, class);
            if !cell.is(loops) || offset == due {
                break (cell, next);
            }
            let StateRow { scan, lone_scan, plain } = tables.states.get(state.0);
            if !plain {
                self.keep_loop(state.0, offset);
            }
            let scan = &tables.scans[if decisions.is_some() { scan } else { lone_scan } as usize];
            offset = scan.skip_by_table(&symbols.bytes[..due.min(symbols.end())], next);
        };
        let index = if cell.is(Cell::LONE) {
            let (site, taken) = (self.enter(state.0, offset), tables.moves.get(cell.place()));
            match taken.action {
                _ if !taken.plain => self.keep(site, offset),
                Action::Call(..) => self.call(site, offset),
                _ => {}
            }
            cell.place()
        } else if cell.0 == 0 {
            self.failed_at = offset;
            return None;
        } else if let Some(decisions) = decisions {
            let decided = if offset == due { decisions.split_off_first() } else { None };
            let index = decided.map_or_else(|| tables.usual(cell), |decision| decision.index);
            let Move { action, plain, .. } = tables.moves.get(index);
            if L::ALL || decided.is_some() || !plain || !matches!(action, Action::Jump(_)) {
                self.log.note(Note::Decided, index, offset);
            }
            index
        } else {
            let Prediction { start, guesses } = tables.prediction(cell);
            let (mut site, mut latest) = (self.enter(state.0, offset), None);
            let rank = match guesses {
                true => self.guess(&mut latest, &mut site, start, offset),
                false => self.predict(&mut site, start, offset),
            };
            latest.into_iter().for_each(|guess| calls.remember(guess));
            tables.way(cell, rank)
        };
        Some((index, offset, next))
    }

    /// Goes back to the latest guess, and chooses its next way, as [`choose`](Self::choose) does.
    #[cold]
    fn guess_again(&mut self, calls: &mut Calls) -> Option<(u32, usize, usize)> {
        let (depth, Guess { site, tried, offset, notes }) = calls.guesses.pop()?;
        let may_be_correct = self.penalty == Penalty::NONE && self.exhausted.is_none();
        if !may_be_correct || !self.may_reread(self.failed_at.saturating_sub(offset) + 1) {
            return None;
        }
        let (class, next) = self.tables.class(self.symbols, offset);
        let cell = self.tables.cell(site.state(), class);
        let ways = self.tables.ways(cell).min(Prediction::WAYS);
        let site = site.with_rank((site.rank() + 1) % ways);
        calls.resumes.truncate(depth);
        if tried + 1 < ways {
            calls.remember(Guess { site, tried: tried + 1, offset, notes });
        }
        self.log.truncate(notes);
        self.log.note(Note::Move, site.0, offset);
        Some((self.tables.way(cell, site.rank()), offset, next))
    }
}
