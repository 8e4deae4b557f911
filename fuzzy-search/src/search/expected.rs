//! Finds where an input that is no member fails, and what could have come there.

use alloc::vec::Vec;

use fuzzy_ir::{Expected, Failure};
use fuzzy_runtime::{Cost, ErrorKind, TIES, narrow};

use super::graph_stack::{Candidate, FrameId};
use super::pass::{Pass, Progress, Pruning};
use super::table::CandidateTable;
use crate::network::{Alphabet, Edge, EdgeKind, Mask, Procedure};

/// The pass that looks for the place keeps about this many candidates over the whole input, but
/// neither more nor fewer at one offset than the range allows.
const CANDIDATES: usize = 1 << 20;
const WIDTHS: (usize, usize) = (4, 1024);
/// An error is moved back by at most so many bytes, to the start of its unit.
const LONGEST_UNIT: usize = 1 << 12;

impl Pass<'_, '_> {
    /// The failure of an input that has no derivation, or the one at
    /// [`Query::stop`](fuzzy_ir::Query).
    ///
    /// The passes that showed it have dropped candidates before the symbol that those could not get
    /// past. So this makes one more, which does not look ahead.
    pub fn diagnose(&mut self, width: usize) -> Result<Failure, Failure> {
        self.buffers.estimate.clear();
        (self.looks_ahead, self.ignores_costs, self.pause_at) = (false, false, u64::MAX);
        self.restart();
        let width = (CANDIDATES / (self.symbols.end() + 1)).clamp(WIDTHS.0, WIDTHS.1).min(width);
        let pruning = Pruning { width, ..Pruning::up_to(self.query.bound.sum) };
        self.advance(self.query.stop.unwrap_or(usize::MAX), &pruning)?;
        let mut failure = Failure::at(self.at.offset.min(self.symbols.end()), ErrorKind::NoMatch);
        failure.over_bound = self.refused;
        if self.query.stop.is_none() && self.expected(true, false).is_none() {
            self.go_to_unit_start(&mut failure, &pruning)?;
        }
        // If a further mistake is certain, the symbols that put it off are not all that could come.
        let is_best = |candidate: &&Candidate| candidate.cost - self.at.best <= TIES;
        let is_hopeful =
            self.buffers.candidates.iter().filter(is_best).any(|best| !self.needs_mistake(best));
        for (correctly, within_units) in
            [(true, false), (false, false), (true, true), (false, true)]
        {
            if failure.expected.is_empty() && (is_hopeful || !correctly) {
                failure.expected = self.expected(correctly, within_units).unwrap_or_default();
            }
        }
        Ok(failure)
    }

    /// Whether `candidate` cannot finish without a mistake, as far as its latest cheapest callers show.
    fn needs_mistake(&self, candidate: &Candidate) -> bool {
        const CALLS: usize = 64;
        let stack = &self.buffers.stack;
        let callers = core::iter::successors(stack.first_caller(candidate.frame), |caller| {
            stack.first_caller(caller.frame)
        });
        let owes = |node| self.network.least_to_end.get(node).is_some_and(|&cost| cost > TIES);
        owes(candidate.node) || callers.take(CALLS).any(|caller| owes(caller.resume))
    }

    /// Moves `failure`, which lies within a unit, and the candidates back to where that starts.
    fn go_to_unit_start(
        &mut self,
        failure: &mut Failure,
        pruning: &Pruning,
    ) -> Result<(), Failure> {
        let mut start = failure.offset;
        self.restart();
        self.advance(failure.offset.saturating_sub(LONGEST_UNIT), pruning)?;
        while self.at.offset < failure.offset {
            start = if self.expected(true, false).is_some() { self.at.offset } else { start };
            if self.advance(self.at.offset + 1, pruning)? != Progress::Alive {
                break;
            }
        }
        if start < failure.offset {
            (failure.found_at, failure.offset) = (Some(failure.offset), start);
            self.restart();
            self.advance(start, pruning)?;
        }
        Ok(())
    }

    /// What the candidates can read next, whichever calls they end first. With `correctly`, that is
    /// what the best ones can read without a mistake.
    ///
    /// The rest of a unit counts only `within_units`. Otherwise this gives nothing if all the
    /// candidates are within units that cannot end here.
    fn expected(&self, correctly: bool, within_units: bool) -> Option<Vec<Expected>> {
        let (network, stack) = (self.network, &self.buffers.stack);
        let most = if correctly { TIES } else { Cost::MAX };
        let candidates = self.buffers.candidates.iter().filter(|c| c.cost - self.at.best <= most);
        let (symbol, mut is_between) = (self.symbols.at(self.at.offset).0, within_units);
        // Each place comes with the symbols that the guards on the way allow. It has no frame if it
        // is in a call that has not read anything.
        let mut pending = Vec::from_iter(candidates.map(|c| (c.node, Some(c.frame), Mask::MAX)));
        let (mut expected, mut seen) = (Vec::new(), Vec::new());
        let mut places = CandidateTable::default();
        places.clear();
        while let Some((node, frame, allowed)) = pending.pop() {
            let place =
                places.find_or(node, frame.unwrap_or(FrameId(u32::MAX)), narrow(seen.len()));
            seen.resize(places.len(), 0);
            let seen: &mut Mask = &mut seen[place as usize];
            let allowed = allowed & !*seen;
            if allowed == 0 {
                continue;
            }
            *seen |= allowed;
            let is_inner =
                frame.is_some() && network.graph.procedures[network.graph.owners[node]].is_inner;
            is_between |= !is_inner;
            match frame.filter(|_| network.graph.is_end(node)) {
                Some(FrameId::ROOT) if allowed & Alphabet::END != 0 => expected.push(Expected::End),
                Some(frame) => {
                    let callers = stack.callers(frame).filter(|caller| caller.extra <= most);
                    pending
                        .extend(callers.map(|caller| (caller.resume, Some(caller.frame), allowed)));
                }
                None => {}
            }
            let is_allowed = |edge: &&Edge| {
                edge.penalty <= self.highest && network.penalties[edge.penalty].sum <= most
            };
            let reads = within_units || !is_inner;
            for edge in network.graph.edges(node).iter().filter(is_allowed) {
                let passes = match edge.kind {
                    EdgeKind::Read(class, label) => {
                        if reads
                            && allowed & network.alphabet.masks[class] != 0
                            && label.condition().is_none()
                        {
                            expected.push(Expected::Label(label));
                        }
                        continue;
                    }
                    EdgeKind::Empty => Mask::MAX,
                    // Text may be skipped between the end of a unit and what is expected.
                    EdgeKind::Guard(class) if !reads => {
                        if network.alphabet.classes[class].contains(symbol) { Mask::MAX } else { 0 }
                    }
                    EdgeKind::Guard(class) => network.alphabet.masks[class],
                    EdgeKind::Call(callee) => {
                        let Procedure { start, name, .. } = network.graph.procedures[callee];
                        match name {
                            _ if !reads => {}
                            Some(label) if allowed & network.lookahead.first[start] != 0 => {
                                expected.push(Expected::Label(label))
                            }
                            _ => pending.push((start, None, allowed)),
                        }
                        network.lookahead.ends[start]
                    }
                };
                pending.push((edge.target, frame, allowed & passes));
            }
        }
        fuzzy_ir::sort(&mut expected);
        expected.dedup();
        is_between.then_some(expected)
    }
}
