//! The fuzzy Cocke-Younger-Kasami algorithm: Algorithm 5.2 of Asveld's *A fuzzy approach to
//! erroneous inputs in context-free language recognition*.
//!
//! The paper's `g(w)` is the fuzzy set of the nonterminals that derive the text `w`. Here it is
//! computed once for each span, and kept in the usual triangular table.

use std::ops::Range;

use fuzzy_ir::{ChomskyForm, NonterminalId};
use fuzzy_runtime::{ErrorKind, IdVec, Meter, Penalty};

use crate::pass::Pass;
use crate::spans::{Best, OnChomsky, Spans};

/// Finds every nonterminal for every span, the short spans first.
pub type Cyk = OnChomsky<Triangle>;

/// The steps that fetching two cells is charged, since they lie far apart in memory.
const STEPS_PER_SPLIT: usize = 4;

/// For each span, the fuzzy set of the nonterminals that derive it.
#[derive(Clone, Debug)]
pub struct Triangle {
    /// The branches that start with each nonterminal.
    by_left: IdVec<NonterminalId, Vec<usize>>,
    /// Where each span's cell lies in `members`. Spans are ordered by their end, and then from the
    /// latest start to the earliest.
    cells: Vec<Range<usize>>,
    /// The contents of all cells. Within a cell they are sorted by nonterminal.
    members: Vec<(NonterminalId, Best)>,
    /// The cell that is being filled, in dense form.
    current: IdVec<NonterminalId, Option<Best>>,
    /// The right half of the current split, in dense form.
    right: IdVec<NonterminalId, Option<Penalty>>,
}

impl Triangle {
    fn cell(&self, start: usize, end: usize) -> Range<usize> {
        self.cells[end * (end + 1) / 2 - start - 1].clone()
    }

    /// Adds the paper's `g(χ) ⊗ g(η)` to the current cell, and gives the steps taken.
    fn combine(
        &mut self,
        form: &ChomskyForm,
        pass: Pass,
        [start, middle, end]: [usize; 3],
    ) -> usize {
        let lefts = &self.members[self.cell(start, middle)];
        let rights = &self.members[self.cell(middle, end)];
        if lefts.is_empty() || rights.is_empty() {
            return STEPS_PER_SPLIT;
        }
        let mut steps = STEPS_PER_SPLIT + rights.len();
        rights.iter().for_each(|(name, best)| self.right[*name] = Some(best.penalty));
        for (name, left) in lefts {
            let rules = &self.by_left[*name];
            steps += 1 + rules.len();
            for &index in rules {
                let rule = &form.branches[index];
                if let Some(right) = self.right[rule.right] {
                    let penalty = rule.penalty.and(left.penalty).and(right);
                    Best::offer(&mut self.current[rule.head], pass, penalty, index, middle);
                }
            }
        }
        rights.iter().for_each(|(name, _)| self.right[*name] = None);
        steps
    }

    /// Moves the current cell into the table.
    fn store(&mut self) {
        let first = self.members.len();
        let slots = (0..).map(NonterminalId).zip(&mut self.current);
        let found = slots.filter_map(|(name, best)| Some((name, best.take()?)));
        self.members.extend(found);
        self.cells.push(first..self.members.len());
    }
}

impl Spans for Triangle {
    fn new(form: &ChomskyForm) -> Self {
        let count = form.nonterminals;
        let mut by_left = IdVec::filled(count, Vec::new());
        for (index, rule) in form.branches.iter().enumerate() {
            by_left[rule.left].push(index);
        }
        let (current, right) = (IdVec::filled(count, None), IdVec::filled(count, None));
        Self { by_left, cells: Vec::new(), members: Vec::new(), current, right }
    }

    fn fill(
        &mut self,
        form: &ChomskyForm,
        symbols: &[u32],
        pass: Pass,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        self.cells.clear();
        self.members.clear();
        for (end, &symbol) in (1..).zip(symbols) {
            for (index, leaf) in form.reading(symbol) {
                Best::offer(&mut self.current[leaf.head], pass, leaf.penalty, index, end);
            }
            for start in (0..end).rev() {
                let splits = start + 1..end;
                let steps: usize =
                    splits.map(|middle| self.combine(form, pass, [start, middle, end])).sum();
                self.store();
                meter.spend((steps + form.nonterminals / 2) as u64)?;
                meter.hold(size_of_val(&self.cells[..]) + size_of_val(&self.members[..]))?;
            }
        }
        Ok(())
    }

    fn get(&self, nonterminal: NonterminalId, start: usize, end: usize) -> Option<Best> {
        let members = &self.members[self.cell(start, end)];
        members.binary_search_by_key(&nonterminal, |member| member.0).ok().map(|at| members[at].1)
    }
}
