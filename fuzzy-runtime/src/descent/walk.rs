//! One path through a form, taken from its tables with the calls on the heap.

use alloc::vec::Vec;

use super::event::Need;
use super::form::{Action, Cell, Form, State};
use super::trace::Decision;
use crate::algebra::Penalty;
use crate::limits::Meter;
use crate::symbols::Symbols;

/// Why a walk did not get to its end.
pub(super) enum Stop {
    Rejected,
    /// The memory ran out at this offset.
    Memory(usize),
}

/// Hears of each move of a walk.
pub(super) trait Log {
    /// The move `rule`, which may be [plain](super::Move::plain), is taken at `offset`.
    fn moved(&mut self, _rule: u32, _plain: bool, _offset: usize) {}

    /// From `offset` until the next move, `state` loops; if `plain`, with no event of a repair.
    fn looped(&mut self, _state: u32, _plain: bool, _offset: usize) {}

    /// The memory held, if the next entry would make it grow.
    fn full(&self) -> Option<usize> {
        None
    }
}

impl Log for () {}

/// Runs a nonterminal from an offset until it ends, and gives that offset and the penalty.
///
/// Where a cell has several moves, the next decision is taken if it is for this offset.
#[inline]
pub(super) fn walk(
    form: &Form,
    symbols: Symbols<'_>,
    (mut state, mut offset): (u32, usize),
    mut decisions: &[Decision],
    meter: &mut Meter,
    log: &mut impl Log,
) -> Result<(usize, Penalty), Stop> {
    let mut stack = Vec::new();
    let mut penalty = Penalty::NONE;
    let mut grow = |bytes: usize, offset: usize| {
        meter.reach(offset);
        meter.hold(2 * bytes).map_err(|_| Stop::Memory(offset))
    };
    let mut due = decisions.first().map_or(usize::MAX, |decision| decision.offset);
    loop {
        if let Some(bytes) = log.full() {
            grow(bytes, offset)?;
        }
        let (class, next) = form.class(symbols, offset);
        let cell = form.cell(state, class);
        let rule = if offset == due && !cell.is(Cell::LONE) {
            let rule = decisions[0].rule;
            decisions = &decisions[1..];
            due = decisions.first().map_or(usize::MAX, |decision| decision.offset);
            rule
        } else if cell.is(Cell::LOOPS) {
            let State { scan, need, .. } = form.states.get(state);
            log.looped(state, need > Need::Always as u32, offset);
            let scan = &form.scans[scan as usize];
            offset = scan.skip_by_table(&symbols.bytes[..due.min(symbols.end())], next);
            continue;
        } else if cell.0 == 0 {
            return Err(Stop::Rejected);
        } else {
            form.usual(cell)
        };
        let (number, rule) = (rule, form.moves.get(rule));
        log.moved(number, rule.plain, offset);
        if rule.penalty != 0 {
            penalty = penalty.and(form.penalties.get(rule.penalty));
        }
        let next = if rule.skips { offset } else { next };
        (state, offset) = match rule.action {
            Action::Jump(state) => (state, next),
            Action::Call(callee, resume) => {
                if stack.len() == stack.capacity() {
                    grow(size_of_val(&*stack), offset)?;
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
