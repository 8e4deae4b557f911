//! The automaton for the right side of `and` or `except`.

use std::collections::VecDeque;

use fuzzy_ir::{Class, ClassId, Item, MarkId, Role, RuleId, components};
use fuzzy_runtime::{Penalty, Weight};

use super::draft::Draft;
use super::verify::with_end;
use crate::hash::{Interner, Map};
use crate::limits::AUTOMATON_STEPS;
use crate::trim::uses;

/// The edges of each state; state 0 is the start. No edge is empty.
pub type Automaton = Vec<Vec<Edge>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// The state after reading a symbol of the class. With none, the edge reads nothing and
    /// accepts if the next symbol, or the end, is in the class.
    pub to: Option<u32>,
    /// The starts and ends of mistakes that come first.
    pub events: Vec<MarkId>,
    /// What those cost.
    pub penalty: Penalty,
    pub class: Class,
}

/// Counts down the steps that building an automaton may take.
pub struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Self(AUTOMATON_STEPS)
    }

    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps)?;
        Some(())
    }
}

#[derive(Clone, Copy)]
enum Step {
    Read(ClassId),
    Ahead(ClassId),
    Event(MarkId, Penalty),
    Empty,
}

/// An automaton with empty steps, from state 0 to state 1.
struct Thompson {
    steps: Vec<Vec<(Step, usize)>>,
    /// Rules that are still to be laid between two states.
    pending: Vec<(RuleId, usize, usize)>,
}

/// The automaton of `root`, whose only recursion is in first position, unless it is too large.
pub fn automaton(draft: &mut Draft, root: RuleId) -> Option<Automaton> {
    let mut budget = Budget::new();
    let thompson = Thompson::new(draft, root, &mut budget)?;
    let mut kept = Interner::new();
    kept.intern(0);
    let mut automaton = Vec::new();
    while let Some(&state) = kept.values().get(automaton.len()) {
        automaton.push(thompson.edges(state, draft, &mut kept, &mut budget)?);
    }
    Some(automaton)
}

/// The rules that `root` reaches, in groups that reach each other.
fn cycles(draft: &Draft, root: RuleId) -> Vec<Vec<RuleId>> {
    // Numbered afresh, so that the work does not depend on the rest of the grammar.
    let (mut reached, mut edges) = (Interner::new(), Vec::<Vec<usize>>::new());
    reached.intern(root);
    while let Some(&rule) = reached.values().get(edges.len()) {
        let used = draft[rule].alternatives.iter().flat_map(uses);
        edges.push(used.map(|used| reached.intern(RuleId(used as u32)) as usize).collect());
    }
    let found = components(edges.len(), [0], |rule| edges[rule].iter().copied());
    found.iter().map(|cycle| cycle.iter().map(|&rule| reached[rule as u32]).collect()).collect()
}

impl Thompson {
    fn new(draft: &mut Draft, root: RuleId, budget: &mut Budget) -> Option<Self> {
        let cycles = cycles(draft, root);
        let mut homes = Map::default();
        for (cycle, rules) in cycles.iter().enumerate() {
            homes.extend(rules.iter().enumerate().map(|(index, &rule)| (rule, (cycle, index))));
        }
        let mut this = Self { steps: vec![Vec::new(); 2], pending: vec![(root, 0, 1)] };
        while let Some((rule, from, to)) = this.pending.pop() {
            // Each rule of the cycle gets the state in which it has just been read.
            let ((cycle, index), base) = (homes[&rule], this.steps.len());
            this.steps.resize(base + cycles[cycle].len(), Vec::new());
            this.steps[base + index].push((Step::Empty, to));
            for (index, &member) in cycles[cycle].iter().enumerate() {
                for alternative in draft[member].alternatives.clone() {
                    budget.spend(2 + alternative.items.len())?;
                    let (start, items) = match &alternative.items[..] {
                        [Item::Rule(first), rest @ ..] if homes[first].0 == cycle => {
                            (base + homes[first].1, rest)
                        }
                        items => (from, items),
                    };
                    let end = this.lay(draft, start, alternative.mark, items);
                    this.steps[end].push((Step::Empty, base + index));
                }
            }
        }
        Some(this)
    }

    /// Lays an alternative from `state`, and gives the state at its end.
    fn lay(
        &mut self,
        draft: &mut Draft,
        mut state: usize,
        mark: Option<MarkId>,
        items: &[Item],
    ) -> usize {
        let mut last = None;
        match mark.map(|mark| (mark, &draft.marks[mark])) {
            Some((id, mark)) if matches!(mark.role, Role::Starts | Role::Ends(_)) => {
                last = Some(id)
            }
            Some((id, mark)) if mark.weight != Weight::ONE => {
                let (starts, ends) = draft.marks.ends_of(id);
                state = self.step(state, Some(Step::Event(starts, Penalty::NONE)));
                last = Some(ends);
            }
            _ => {}
        }
        for &item in items {
            state = match item {
                Item::Symbol(class, _) => self.step(state, Some(Step::Read(class))),
                Item::Ahead(class) => self.step(state, Some(Step::Ahead(class))),
                Item::Rule(rule) => {
                    let next = self.step(state, None);
                    self.pending.push((rule, state, next));
                    next
                }
            };
        }
        last.map_or(state, |mark| {
            let penalty = draft.checked.algebra.penalty(draft.marks[mark].weight);
            self.step(state, Some(Step::Event(mark, penalty)))
        })
    }

    /// A new state, and the step to it from `from`.
    fn step(&mut self, from: usize, step: Option<Step>) -> usize {
        let to = self.steps.len();
        self.steps.push(Vec::new());
        self.steps[from].extend(step.map(|step| (step, to)));
        to
    }

    /// The ways from `state` over empty steps to a symbol or to the end.
    fn edges(
        &self,
        state: usize,
        draft: &Draft,
        kept: &mut Interner<usize>,
        budget: &mut Budget,
    ) -> Option<Vec<Edge>> {
        let class = with_end(&draft.checked.terminals.alphabet);
        let start = Edge { to: None, events: Vec::new(), penalty: Penalty::NONE, class };
        let (mut edges, mut queue) = (Vec::new(), VecDeque::from([(state, start)]));
        let mut seen = Map::<_, Vec<Penalty>>::default();
        while let Some((state, way)) = queue.pop_front() {
            budget.spend(1 + way.events.len())?;
            let known = seen.entry((state, way.class.clone())).or_default();
            if way.class.ranges().is_empty() || known.iter().any(|known| known.within(way.penalty))
            {
                continue;
            }
            known.push(way.penalty);
            for &(step, to) in &self.steps[state] {
                let mut next = way.clone();
                match step {
                    Step::Read(class) => {
                        next.class = next.class.and(&draft[class]);
                        next.to = Some(kept.intern(self.skip_empty(to)));
                        edges.push(next);
                        continue;
                    }
                    Step::Ahead(class) => next.class = next.class.and(&draft[class]),
                    Step::Event(mark, penalty) => {
                        next.events.push(mark);
                        next.penalty = next.penalty.and(penalty);
                    }
                    Step::Empty => {}
                }
                queue.push_back((to, next));
            }
            edges.extend((state == 1).then_some(way));
        }
        edges.retain(|edge| !edge.class.ranges().is_empty());
        Some(edges)
    }

    /// The state that `state` only leads to, so that the ends of alternatives become one.
    fn skip_empty(&self, mut state: usize) -> usize {
        for _ in 0..8 {
            let [(Step::Empty, next)] = self.steps[state][..] else { break };
            state = next;
        }
        state
    }
}
