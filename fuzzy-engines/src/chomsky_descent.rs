//! Recursive descent on Chomsky normal form: Algorithm 5.6 of Asveld's *A fuzzy approach to
//! erroneous inputs in context-free language recognition*.
//!
//! Each nonterminal is a function of a text. Its results are memoized, as in Unger's parser with a
//! table, which makes the time cubic. The calls are kept on an explicit stack.

use fuzzy_compiler::hash::Map;
use fuzzy_ir::{ChomskyForm, NonterminalId};
use fuzzy_runtime::{ErrorKind, IdVec, Meter, narrow};

use crate::pass::Pass;
use crate::spans::{Best, OnChomsky, Spans};

/// Looks only at the nonterminals and spans that the start rule asks for.
pub type ChomskyDescent = OnChomsky<MemoTable>;

/// A call of a nonterminal on the span from `start` to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Call {
    head: NonterminalId,
    start: u32,
    end: u32,
}

/// The steps that a look-up is charged, since the table soon outgrows the processor's cache.
const STEPS_PER_CALL: u64 = 15;

/// The results of the calls made so far.
#[derive(Clone, Debug)]
pub struct MemoTable {
    /// The indices of each nonterminal's leaves.
    leaves: IdVec<NonterminalId, Vec<usize>>,
    /// The indices of each nonterminal's branches.
    branches: IdVec<NonterminalId, Vec<usize>>,
    results: Map<Call, Option<Best>>,
}

/// A call that has not yet returned.
struct Frame {
    call: Call,
    /// The position of the next branch to try, among those of the nonterminal.
    branch: usize,
    /// The next split to try for that branch.
    middle: u32,
    best: Option<Best>,
}

impl Frame {
    fn new(call: Call) -> Self {
        Self { call, branch: 0, middle: 0, best: None }
    }
}

impl MemoTable {
    /// Evaluates a call on one symbol, by the paper's equation (12′).
    fn read(&self, form: &ChomskyForm, frame: &mut Frame, symbol: u32, pass: Pass) {
        for &index in &self.leaves[frame.call.head] {
            let leaf = &form.leaves[index];
            if form.classes[leaf.class].contains(symbol) {
                Best::offer(&mut frame.best, pass, leaf.penalty, index, 0);
            }
        }
    }

    /// Evaluates a call on a longer text, by the paper's equation (13′). If that needs a call whose
    /// result is not yet known, it stops and gives that call.
    fn split(
        &self,
        form: &ChomskyForm,
        frame: &mut Frame,
        pass: Pass,
        meter: &mut Meter,
    ) -> Result<Option<Call>, ErrorKind> {
        let Call { head, start, end } = frame.call;
        // A nonterminal without branches derives only single symbols, which fixes the split.
        let is_short = |nonterminal: NonterminalId| self.branches[nonterminal].is_empty();
        while let Some(&index) = self.branches[head].get(frame.branch) {
            meter.spend(1)?;
            let rule = &form.branches[index];
            let first = if is_short(rule.right) { end - 1 } else { start + 1 };
            let last = if is_short(rule.left) { start + 1 } else { end - 1 };
            'splits: for middle in first.max(frame.middle)..=last {
                frame.middle = middle;
                meter.spend(1)?;
                let mut penalty = rule.penalty;
                let left = Call { head: rule.left, start, end: middle };
                let right = Call { head: rule.right, start: middle, end };
                for call in [left, right] {
                    // Penalties only grow, so a call that cannot lead to a better one is skipped.
                    if frame.best.is_some_and(|best| best.penalty <= penalty) {
                        continue 'splits;
                    }
                    meter.spend(STEPS_PER_CALL)?;
                    match self.results.get(&call) {
                        None => return Ok(Some(call)),
                        Some(None) => continue 'splits,
                        Some(Some(half)) => penalty = penalty.and(half.penalty),
                    }
                }
                Best::offer(&mut frame.best, pass, penalty, index, middle as usize);
            }
            (frame.branch, frame.middle) = (frame.branch + 1, 0);
        }
        Ok(None)
    }
}

impl Spans for MemoTable {
    fn new(form: &ChomskyForm) -> Self {
        let by_head = |heads: &mut dyn Iterator<Item = NonterminalId>| {
            let mut rules = IdVec::filled(form.nonterminals, Vec::new());
            heads.enumerate().for_each(|(index, head)| rules[head].push(index));
            rules
        };
        Self {
            leaves: by_head(&mut form.leaves.iter().map(|rule| rule.head)),
            branches: by_head(&mut form.branches.iter().map(|rule| rule.head)),
            results: Map::default(),
        }
    }

    fn fill(
        &mut self,
        form: &ChomskyForm,
        symbols: &[u32],
        pass: Pass,
        meter: &mut Meter,
    ) -> Result<(), ErrorKind> {
        self.results.clear();
        let whole = Call { head: NonterminalId::START, start: 0, end: narrow(symbols.len()) };
        let mut stack = vec![Frame::new(whole)];
        while let Some(mut frame) = stack.pop() {
            let Call { head, start, end } = frame.call;
            if end == start + 1 {
                meter.spend(self.leaves[head].len() as u64)?;
                self.read(form, &mut frame, symbols[start as usize], pass);
            } else if let Some(call) = self.split(form, &mut frame, pass, meter)? {
                stack.extend([frame, Frame::new(call)]);
                continue;
            }
            self.results.insert(frame.call, frame.best);
            // A hash table is about half full.
            let memo = 2 * self.results.len() * size_of::<(Call, Option<Best>)>();
            meter.hold(memo + size_of_val(&stack[..]))?;
        }
        Ok(())
    }

    fn get(&self, head: NonterminalId, start: usize, end: usize) -> Option<Best> {
        *self.results.get(&Call { head, start: narrow(start), end: narrow(end) })?
    }
}
