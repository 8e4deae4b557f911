//! Moves a lone candidate that can afford no mistake, as a table-driven predictive parser does.
//!
//! Its calls are on a plain stack and its moves in a flat log. Only the calls that are still open
//! when it stops become frames of the graph-structured stack.

use fuzzy_runtime::{Cost, Symbols, narrow};

use super::events::ListId;
use super::graph_stack::{Caller, Candidate, FrameId, GraphStack};
use super::pass::{Buffers, Pass, Pruning};
use super::prediction::CostRank;
use super::trace::{Taken, TraceId, Traces};
use super::transitions::{Kind, Row, Transition, Transitions};
use crate::network::Alphabet;

/// It makes at most this many calls and skips before a symbol, since it sees no left recursion.
const MOST_CALLS: u32 = 32;

/// A call of the lone candidate. Those that have returned stay in the list, so that the moves
/// before a symbol can be taken back.
#[derive(Clone, Copy)]
pub(super) struct Call {
    resume: Row,
    /// The number of the call around it, counted from 1, or 0 if that is a frame.
    outer: u32,
    /// The length of the log when it began.
    logged: usize,
}

/// Where the candidate is.
#[derive(Clone, Copy)]
struct Cursor {
    row: Row,
    /// The number of its innermost [`Call`], or 0.
    call: u32,
    frame: FrameId,
    /// Its moves in that frame are this, and then the log from `since` on.
    trace: TraceId,
    since: usize,
}

impl Pass<'_, '_> {
    /// Moves the only candidate toward `until` for as long as it has no choice.
    pub fn run_alone(&mut self, until: usize, pruning: &Pruning) {
        let (network, symbols, (limit, spend_to)) =
            (self.network, self.symbols, self.limits(pruning));
        let Buffers { cache, transitions, stack, estimate, candidates, calls, .. } =
            &mut *self.buffers;
        let Candidate { cost, node, frame, trace, .. } = candidates[0];
        let (slack, room) = (spend_to.saturating_sub(cost), limit.saturating_sub(cost));
        let (row, since) = (transitions.row(node), stack.traces.logged());
        let (mut cursor, mut offset) =
            (Cursor { row, call: 0, frame, trace, since }, self.at.offset);
        let is_guided = estimate.is_ready();
        // What any derivation has to pay after a symbol is not there to spend on it.
        let (mut floor, mut affordable) = (0, transitions.ranks.of(slack.min(room)));
        let (mut least, mut dropped, mut clock, mut steps) = (CostRank::NEVER, Cost::MAX, 0, 0);
        let mut stopped_at = None;
        calls.clear();
        'symbols: while offset < until {
            if !is_guided {
                let mut reading = Reading { row: cursor.row, offset, least, clock };
                reading.go_on(
                    &network.alphabet,
                    transitions,
                    &mut stack.traces,
                    symbols,
                    until,
                    affordable,
                );
                Reading { row: cursor.row, offset, least, clock } = reading;
                if offset >= until {
                    break;
                }
            }
            let (interval, next) = network.alphabet.at(symbols, offset);
            if is_guided && estimate.floor(next) != floor {
                dropped = dropped.min(transitions.ranks.cost(least).saturating_add(floor));
                (floor, least) = (estimate.floor(next), CostRank::NEVER);
                affordable = transitions.ranks.of(slack.min(room.saturating_sub(floor)));
            }
            let (before, logged, mut nested, mut rival) =
                (cursor, stack.traces.logged(), 0, CostRank::NEVER);
            // Whether it has made no move yet before this symbol.
            let mut is_first = true;
            let mut found = transitions.get(cursor.row, interval);
            loop {
                rival = if found.kind == Kind::Unknown { rival } else { rival.min(found.rival) };
                match found.kind {
                    Kind::Unknown => {
                        found = transitions.fill(network, cache, cursor.row, interval);
                        if found.kind == Kind::Loop
                            && is_first
                            && !is_guided
                            && found.rival > affordable
                        {
                            // The inner loop takes it, as it would if it had been known.
                            continue 'symbols;
                        }
                        continue;
                    }
                    _ if rival <= affordable => {}
                    Kind::Read | Kind::Loop => {
                        stack.traces.log(offset, found.events);
                        cursor.row = found.next;
                        break;
                    }
                    Kind::Predict if self.looks_ahead && !is_guided => {
                        let Transitions { predictor, ranks, ways, .. } = transitions;
                        let (way, rank, length) = predictor.predict(
                            (network, cache),
                            ranks,
                            found.other,
                            symbols,
                            next..until,
                        );
                        (steps, rival) = (steps + length as u64, rival.min(rank));
                        if let Some(way) = way {
                            found = ways[way as usize];
                            continue;
                        }
                    }
                    Kind::Skip | Kind::Call if nested < MOST_CALLS => {
                        stack.traces.log(offset, found.events);
                        if found.kind == Kind::Call {
                            let (resume, logged) = (Row(found.other), stack.traces.logged());
                            calls.push(Call { resume, outer: cursor.call, logged });
                            cursor.call = narrow(calls.len());
                        }
                        is_first = false;
                        (cursor.row, nested, steps) = (found.next, nested + 1, steps + 1);
                        found = transitions.get(cursor.row, interval);
                        continue;
                    }
                    Kind::Return => {
                        stack.traces.log(offset, found.events);
                        if cursor.leave(calls, stack, transitions) {
                            is_first = false;
                            (found, steps) = (transitions.get(cursor.row, interval), steps + 1);
                            continue;
                        }
                    }
                    _ => {}
                }
                (cursor, stopped_at) = (before, Some(logged));
                break 'symbols;
            }
            clock += if rival < CostRank::NEVER { next - offset } else { 0 };
            (offset, least) = (next, least.min(rival));
        }
        let logged = stopped_at.unwrap_or(stack.traces.logged());
        cursor.finish(&mut candidates[0], logged, calls, stack, transitions);
        dropped = dropped.min(transitions.ranks.cost(least).saturating_add(floor));
        self.steps += steps + (offset - self.at.offset) as u64;
        self.at.offset = offset;
        if self.drop_from(cost.saturating_add(dropped)) {
            self.at.clock += clock;
        }
    }
}

/// The state of the inner loop, which takes the moves that only read.
struct Reading {
    row: Row,
    offset: usize,
    /// The least cost of a rival so far, and the bytes that had one.
    least: CostRank,
    clock: usize,
}

impl Reading {
    /// Reads toward `until`, for as long as no rival is `affordable`.
    #[inline(never)]
    fn go_on(
        &mut self,
        alphabet: &Alphabet,
        transitions: &Transitions,
        traces: &mut Traces,
        symbols: Symbols<'_>,
        until: usize,
        affordable: CostRank,
    ) {
        let Self { mut row, mut offset, mut least, mut clock } = *self;
        while offset < until {
            let (interval, mut next) = alphabet.at(symbols, offset);
            let Transition { kind, mut rival, next: target, other, events } =
                transitions.get(row, interval);
            if !matches!(kind, Kind::Read | Kind::Loop) || rival <= affordable {
                break;
            }
            traces.log(offset, events);
            if kind == Kind::Loop
                && let (run, rank) = &transitions.runs[other as usize]
                && *rank > affordable
            {
                (next, rival) = (run.end(symbols, next, until), rival.min(*rank));
                if events != ListId::EMPTY {
                    traces.log(next, ListId::REPEAT);
                }
            }
            clock += if rival < CostRank::NEVER { next - offset } else { 0 };
            (row, offset, least) = (target, next, least.min(rival));
        }
        *self = Self { row, offset, least, clock };
    }
}

impl Cursor {
    /// Returns from the innermost call, unless that is a frame without exactly one caller.
    #[inline(always)]
    fn leave(
        &mut self,
        calls: &[Call],
        stack: &mut GraphStack,
        transitions: &mut Transitions,
    ) -> bool {
        if let Some(call) = self.call.checked_sub(1).map(|index| calls[index as usize]) {
            (self.row, self.call) = (call.resume, call.outer);
            return true;
        }
        let caller = stack.first_caller(self.frame);
        let Some(caller) = caller.filter(|only| stack.next_caller(only).is_none()) else {
            return false;
        };
        let logged = stack.traces.logged();
        self.trace = stack.traces.join(caller.trace, self.trace, Taken::logged(self.since..logged));
        (self.row, self.frame, self.since) = (transitions.row(caller.resume), caller.frame, logged);
        true
    }

    /// Moves `candidate` here, with the log up to `logged`. Each open call becomes a frame.
    #[inline(always)]
    fn finish(
        self,
        candidate: &mut Candidate,
        logged: usize,
        calls: &mut [Call],
        stack: &mut GraphStack,
        transitions: &Transitions,
    ) {
        let Self { row, mut call, mut frame, mut trace, mut since } = self;
        // The list of the open calls is reversed in place, since the outermost frame comes first.
        let mut inner = 0;
        while let Some(index) = call.checked_sub(1) {
            (inner, call) = (call, core::mem::replace(&mut calls[index as usize].outer, inner));
        }
        while let Some(call) = inner.checked_sub(1).map(|index| calls[index as usize]) {
            let before = stack.traces.extend(trace, Taken::logged(since..call.logged));
            frame = stack.push(Caller::new(0, transitions.node(call.resume), frame, before)).0;
            (trace, since, inner) = (TraceId::EMPTY, call.logged, call.outer);
        }
        let trace = stack.traces.extend(trace, Taken::logged(since..logged));
        *candidate = Candidate { node: transitions.node(row), frame, trace, ..*candidate };
    }
}
