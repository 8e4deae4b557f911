//! Recursive descent on Chomsky normal form: Algorithm 5.6 of Asveld's *A fuzzy approach to
//! erroneous inputs in context-free language recognition*.
//!
//! Each nonterminal is a function of a text. Remembering its results makes the time cubic.

use fuzzy_compiler::hash::Map;
use fuzzy_ir::ChomskyForm;
use fuzzy_runtime::{ErrorKind, Meter};

use crate::pass::Pass;
use crate::spans::{Best, OnChomsky, Spans};

/// Looks only at the nonterminals and spans that the start rule asks for.
pub type ChomskyDescent = OnChomsky<Memo>;

/// A nonterminal, and the start and end of its argument.
type Call = [u32; 3];

/// About what a look-up in the memo costs, once that has outgrown the processor's cache.
const STEPS_PER_CALL: u64 = 15;

/// The results of the calls made so far.
#[derive(Clone, Debug)]
pub struct Memo {
    /// By nonterminal, the indices of its rules.
    leaves: Vec<Vec<usize>>,
    branches: Vec<Vec<usize>>,
    results: Map<Call, Option<Best>>,
}

/// A call under way.
struct Frame {
    call: Call,
    /// The next branch to try, among the nonterminal's, and the next split for it.
    branch: usize,
    middle: u32,
    best: Option<Best>,
}

impl Frame {
    fn new(call: Call) -> Self {
        Self { call, branch: 0, middle: 0, best: None }
    }
}

impl Memo {
    /// The paper's (12′), for a text of one symbol.
    fn read(&self, form: &ChomskyForm, frame: &mut Frame, symbol: u32, pass: Pass) {
        for &index in &self.leaves[frame.call[0] as usize] {
            let leaf = &form.leaves[index];
            if form.classes[leaf.class.0 as usize].contains(symbol) {
                Best::offer(&mut frame.best, pass, leaf.penalty, index, 0);
            }
        }
    }

    /// The paper's (13′), for a longer text. It stops at a call whose result is not known yet.
    fn split(
        &self,
        form: &ChomskyForm,
        frame: &mut Frame,
        pass: Pass,
        meter: &mut Meter,
    ) -> Result<Option<Call>, ErrorKind> {
        let [head, start, end] = frame.call;
        let is_short = |nonterminal: u32| self.branches[nonterminal as usize].is_empty();
        while let Some(&index) = self.branches[head as usize].get(frame.branch) {
            meter.spend(1)?;
            let rule = &form.branches[index];
            let first = if is_short(rule.right.0) { end - 1 } else { start + 1 };
            let last = if is_short(rule.left.0) { start + 1 } else { end - 1 };
            'splits: for middle in first.max(frame.middle)..=last {
                frame.middle = middle;
                meter.spend(1)?;
                let mut penalty = rule.penalty;
                for call in [[rule.left.0, start, middle], [rule.right.0, middle, end]] {
                    // Penalties only grow, so a call that cannot lead to a better one is spared.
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

impl Spans for Memo {
    fn new(form: &ChomskyForm) -> Self {
        let by_head = |heads: &mut dyn Iterator<Item = u32>| {
            let mut rules = vec![Vec::new(); form.nonterminals];
            heads.enumerate().for_each(|(index, head)| rules[head as usize].push(index));
            rules
        };
        Self {
            leaves: by_head(&mut form.leaves.iter().map(|rule| rule.head.0)),
            branches: by_head(&mut form.branches.iter().map(|rule| rule.head.0)),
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
        let mut stack = vec![Frame::new([0, 0, symbols.len() as u32])];
        while let Some(mut frame) = stack.pop() {
            let [head, start, end] = frame.call;
            if end == start + 1 {
                meter.spend(self.leaves[head as usize].len() as u64)?;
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

    fn get(&self, nonterminal: u32, start: usize, end: usize) -> Option<Best> {
        *self.results.get(&[nonterminal, start as u32, end as u32])?
    }
}
