//! Follows one path through the tables, with its calls on the heap.
//!
//! This is a table-driven predictive parser. It takes the only move that the next symbol allows,
//! or the one that a search has decided on.

use alloc::vec::Vec;

use crate::algebra::Penalty;
use crate::limits::Meter;
use crate::symbols::Symbols;
use crate::tables::{Action, Cell, MoveTables, StateId, StateRow};

/// A move that a path takes in place of the [usual](MoveTables::usual) one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    /// The offset of the next symbol.
    pub offset: usize,
    /// The index of the move.
    pub index: u32,
}

/// Why a walk did not get to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// No move fits the next symbol.
    Rejected,
    /// The memory ran out at this offset.
    Memory(usize),
}

/// Is told of each move of a walk. The unit type keeps no record.
pub trait Log {
    /// The move with this index, which may be [plain](crate::Move::plain), is taken at `offset`.
    fn moved(&mut self, _index: u32, _plain: bool, _offset: usize) {}

    /// From `offset` until the next move, `state` takes its loop, which may be plain.
    fn looped(&mut self, _state: StateId, _plain: bool, _offset: usize) {}

    /// The bytes that it holds, if the next entry would make it grow.
    fn full(&self) -> Option<usize> {
        None
    }
}

impl Log for () {}

/// Runs a call of `state` from `offset`, and gives the offset at which it ends and its penalty.
///
/// Where a cell has several moves, the next of `decisions` is taken if it is for this offset.
///
/// # Errors
///
/// If the input does not fit, or the calls and the log outgrow the memory that `meter` allows.
#[inline]
pub fn walk(
    tables: &MoveTables,
    symbols: Symbols<'_>,
    (mut state, mut offset): (StateId, usize),
    mut decisions: &[Decision],
    meter: &mut Meter,
    log: &mut impl Log,
) -> Result<(usize, Penalty), Stop> {
    let mut stack = Vec::new();
    let mut penalty = Penalty::NONE;
    let mut reserve = |bytes: usize, offset: usize| {
        meter.reach(offset);
        meter.hold(2 * bytes).map_err(|_| Stop::Memory(offset))
    };
    let mut due = decisions.first().map_or(usize::MAX, |decision| decision.offset);
    loop {
        if let Some(bytes) = log.full() {
            reserve(bytes, offset)?;
        }
        let (class, next) = tables.class(symbols, offset);
        let cell = tables.cell(state, class);
        let index = if offset == due && !cell.is(Cell::LONE) {
            let index = decisions[0].index;
            decisions = &decisions[1..];
            due = decisions.first().map_or(usize::MAX, |decision| decision.offset);
            index
        } else if cell.is(Cell::LOOPS) {
            let StateRow { scan, plain, .. } = tables.states.get(state.0);
            log.looped(state, plain, offset);
            let scan = &tables.scans[scan as usize];
            offset = scan.skip_by_table(&symbols.bytes[..due.min(symbols.end())], next);
            continue;
        } else if cell.0 == 0 {
            return Err(Stop::Rejected);
        } else {
            tables.usual(cell)
        };
        let taken = tables.moves.get(index);
        log.moved(index, taken.plain, offset);
        if taken.penalty != 0 {
            penalty = penalty.and(tables.penalties.get(taken.penalty));
        }
        (state, offset) = match taken.action {
            Action::Jump(state) => (state, next),
            Action::Call(callee, resume) => {
                if stack.len() == stack.capacity() {
                    reserve(size_of_val(&*stack), offset)?;
                }
                stack.push(resume);
                (callee, next)
            }
            Action::End => match stack.pop() {
                Some(resume) => (resume, offset),
                None => return Ok((offset, penalty)),
            },
        };
    }
}
