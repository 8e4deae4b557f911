//! The candidates at earlier offsets, to which a repair goes back.

use alloc::vec::Vec;

use super::graph_stack::Candidate;
use super::pass::Position;

/// Saved positions, the latest last. The first is the start of the input.
#[derive(Default)]
pub(super) struct Checkpoints {
    /// Each position, and where its candidates start.
    positions: Vec<(Position, usize)>,
    candidates: Vec<Candidate>,
    /// The offsets of checkpoints that are not to be thinned out.
    pub pinned: [usize; 2],
}

impl Checkpoints {
    pub fn clear(&mut self) {
        self.pinned = [0; 2];
        self.positions.clear();
        self.candidates.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.positions) + size_of_val(&*self.candidates)
    }

    pub fn save(&mut self, at: Position, candidates: &[Candidate]) {
        if self.positions.last().is_none_or(|last| last.0.offset < at.offset) {
            self.positions.push((at, self.candidates.len()));
            self.candidates.extend_from_slice(candidates);
        }
    }

    pub fn forget_after(&mut self, offset: usize) {
        while let Some((_, first)) = self.positions.pop_if(|(at, _)| at.offset > offset) {
            self.candidates.truncate(first);
        }
    }

    /// The latest checkpoint at or before `offset`.
    pub fn latest(&self, offset: usize) -> (Position, &[Candidate]) {
        let after = self.positions.partition_point(|(at, _)| at.offset <= offset);
        let (at, first) = self.positions[after - 1];
        let end = self.positions.get(after).map_or(self.candidates.len(), |next| next.1);
        (at, &self.candidates[first..end])
    }

    /// An offset whose [clock](Position::clock) is at most `clock`, and not far below it.
    pub fn offset_at(&self, clock: usize) -> usize {
        let after = self.positions.partition_point(|(at, _)| at.clock <= clock).max(1);
        let (at, next) = (self.positions[after - 1].0, self.positions.get(after));
        (at.offset + clock.saturating_sub(at.clock))
            .min(next.map_or(usize::MAX, |next| next.0.offset))
    }

    /// Spaces the checkpoints out as they recede from `offset`, and gives their candidates.
    pub fn thin(&mut self, offset: usize) -> &mut [Candidate] {
        let (mut positions, mut candidates) = (0, 0);
        for index in 0..self.positions.len() {
            let (at, first) = self.positions[index];
            let next = self.positions.get(index + 1).map(|&(next, end)| (next.offset, end));
            let (next, end) = next.unwrap_or((usize::MAX, self.candidates.len()));
            if positions == 0
                || self.pinned.contains(&at.offset)
                || next - self.positions[positions - 1].0.offset
                    > offset.saturating_sub(at.offset) / 4
            {
                self.candidates.copy_within(first..end, candidates);
                self.positions[positions] = (at, candidates);
                (positions, candidates) = (positions + 1, candidates + end - first);
            }
        }
        self.positions.truncate(positions);
        self.candidates.truncate(candidates);
        &mut self.candidates
    }
}
