//! Finds where an input that is no member fails, and what could have come there.

use alloc::vec::Vec;

use fuzzy_ir::{Expected, Failure};
use fuzzy_runtime::{ErrorKind, narrow};

use super::graph_stack::FrameId;
use super::pass::{Pass, Pruning};
use super::table::CandidateTable;
use crate::network::{Alphabet, EdgeKind, Mask, PenaltyId};

/// The pass that looks for the place keeps about this many candidates over the whole input, but
/// neither more nor fewer at one offset than the range allows.
const CANDIDATES: usize = 1 << 20;
const WIDTHS: (usize, usize) = (4, 1024);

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
        failure.expected = self.expected(true);
        if failure.expected.is_empty() {
            failure.expected = self.expected(false);
        }
        Ok(failure)
    }

    /// What the candidates can read next, whichever calls they end first. With `correctly`, that is
    /// what the best ones can read without a mistake.
    fn expected(&self, correctly: bool) -> Vec<Expected> {
        let (network, stack) = (self.network, &self.buffers.stack);
        let highest = if correctly { PenaltyId::FREE } else { self.highest };
        let candidates =
            self.buffers.candidates.iter().filter(|c| !correctly || c.cost == self.at.best);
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
            match frame.filter(|_| network.graph.is_end(node)) {
                Some(FrameId::ROOT) if allowed & Alphabet::END != 0 => expected.push(Expected::End),
                Some(frame) => {
                    let callers =
                        stack.callers(frame).filter(|caller| !correctly || caller.extra == 0);
                    pending
                        .extend(callers.map(|caller| (caller.resume, Some(caller.frame), allowed)));
                }
                None => {}
            }
            for edge in network.graph.edges(node).iter().filter(|edge| edge.penalty <= highest) {
                let passes = match edge.kind {
                    EdgeKind::Read(class, label) => {
                        let is_allowed = allowed & network.alphabet.masks[class] != 0;
                        expected.extend(is_allowed.then_some(Expected::Label(label)));
                        continue;
                    }
                    EdgeKind::Empty => Mask::MAX,
                    EdgeKind::Guard(class) => network.alphabet.masks[class],
                    EdgeKind::Call(callee) => {
                        let start = network.graph.procedures[callee].start;
                        pending.push((start, None, allowed));
                        network.lookahead.ends[start]
                    }
                };
                pending.push((edge.target, frame, allowed & passes));
            }
        }
        fuzzy_ir::sort(&mut expected);
        expected.dedup();
        expected
    }
}
