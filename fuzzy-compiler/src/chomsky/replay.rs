//! Maps a derivation in the normal form back to the marks of the flat grammar.
//!
//! It is a pre-order walk with an explicit stack. At each rule it puts back the unit rules and the
//! derivations of the empty string that the conversion removed.

use fuzzy_ir::{Derivation, MarkId, NonterminalId, Span};
use fuzzy_runtime::{ErrorKind, Meter};

use super::Chomsky;
use super::empty::EmptyId;
use super::rules::{Effect, UnitStepId};

/// How a nonterminal derives a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    /// An index into the leaves if the span is one symbol, and otherwise into the branches.
    pub rule: u32,
    /// For a branch, the symbol at which its right half starts.
    pub middle: u32,
}

/// A piece of the derivation that remains to be written. Positions count symbols.
enum Task {
    /// Derives the text between two positions from a nonterminal.
    Derive(NonterminalId, usize, usize),
    /// Writes a derivation of the empty string at a position.
    Empty(EmptyId, usize),
    /// Starts the span of a mark between two positions.
    Open(MarkId, usize, usize),
    /// Ends the innermost open span.
    Close,
}

impl Chomsky {
    /// The derivation in which `choose(nonterminal, start, end)` gives each rule.
    ///
    /// `offsets` has the offset of each symbol and of the end. A derivation of the empty string can
    /// be exponential in the size of the grammar, so the work is charged to `meter`.
    pub fn replay(
        &self,
        offsets: &[usize],
        meter: &mut Meter,
        choose: impl Fn(NonterminalId, usize, usize) -> Choice,
    ) -> Result<Derivation, ErrorKind> {
        let mut tasks = vec![match offsets.len() - 1 {
            0 => Task::Empty(self.empty.ok_or(ErrorKind::NoMatch)?, 0),
            length => Task::Derive(NonterminalId::START, 0, length),
        }];
        let (mut spans, mut open) = (Vec::<Span>::new(), Vec::new());
        while let Some(task) = tasks.pop() {
            meter.spend(1)?;
            meter.hold(size_of_val(&spans[..]))?;
            match task {
                Task::Derive(head, start, end) => {
                    self.expand(choose(head, start, end), start, end, &mut tasks);
                }
                Task::Empty(id, at) => {
                    let empty = self.empties[id];
                    tasks.extend(empty.mark.map(|_| Task::Close));
                    tasks.extend(empty.parts.iter().rev().flatten().map(|&id| Task::Empty(id, at)));
                    tasks.extend(empty.mark.map(|mark| Task::Open(mark, at, at)));
                }
                Task::Open(mark, start, end) => {
                    open.push(spans.len());
                    spans.push(Span {
                        mark,
                        start: offsets[start],
                        end: offsets[end],
                        descendants: 0,
                    });
                }
                Task::Close => {
                    let index = open.pop().expect("a span is opened before it is closed");
                    spans[index].descendants = fuzzy_runtime::narrow(spans.len() - index - 1);
                }
            }
        }
        Ok(Derivation(spans))
    }

    /// Pushes the tasks for one use of a rule, so that the first of them is on top.
    fn expand(&self, choice: Choice, start: usize, end: usize, tasks: &mut Vec<Task>) {
        let (rule, middle) = (choice.rule as usize, choice.middle as usize);
        let is_leaf = end == start + 1;
        let last = if is_leaf { self.leaf_chains[rule] } else { self.branch_chains[rule] };
        let step = |id: Option<UnitStepId>| id.map(|id| self.steps[id]);
        // The chain runs from the innermost step outwards.
        let effects = || std::iter::successors(step(last), |s| step(s.previous)).map(|s| s.effect);
        let before = tasks.len();
        tasks.extend(effects().filter_map(|effect| match effect {
            Effect::Around(_) => Some(Task::Close),
            Effect::After(empty) => Some(Task::Empty(empty, end)),
            Effect::Before(_) => None,
        }));
        tasks[before..].reverse();
        if !is_leaf {
            let rule = self.form.branches[rule];
            tasks.extend([
                Task::Derive(rule.right, middle, end),
                Task::Derive(rule.left, start, middle),
            ]);
        }
        tasks.extend(effects().filter_map(|effect| match effect {
            Effect::Around(mark) => Some(Task::Open(mark, start, end)),
            Effect::Before(empty) => Some(Task::Empty(empty, start)),
            Effect::After(_) => None,
        }));
    }
}
