//! The automaton for the right side of `and` or `except`.
//!
//! Thompson's construction makes an automaton with empty steps, in which left or right recursion
//! is a loop.
//! Then the empty steps are removed: each path along them to a symbol, or to the end, becomes an
//! edge that carries the path's look-ahead, events and penalty.

use std::collections::VecDeque;

use fuzzy_ir::{Alternative, Class, ClassId, Item, MarkId, Role, RuleId, components};
use fuzzy_runtime::{IdVec, Penalty, Weight, id};

use super::draft::Draft;
use super::verify::with_end;
use crate::budget::Budget;
use crate::hash::{Interner, Map};
use crate::limits::AUTOMATON_STEPS;

id! {
    /// A state of an [`Automaton`].
    pub struct FilterStateId;
    /// A state of a [`Thompson`] automaton.
    struct ThompsonId;
}

/// An automaton without empty edges, as the edges of each state. The first state is the start.
pub type Automaton = IdVec<FilterStateId, Vec<Edge>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// The state after reading a symbol of the class. If there is none, the edge reads nothing and
    /// accepts if the next symbol, or the end, is in the class.
    pub to: Option<FilterStateId>,
    /// The starts and ends of mistakes that come before the symbol.
    pub events: Vec<MarkId>,
    /// What those mistakes cost.
    pub penalty: Penalty,
    pub class: Class,
}

impl Edge {
    /// An edge that makes no mistake.
    pub fn free(to: Option<FilterStateId>, class: Class) -> Self {
        Self { to, events: Vec::new(), penalty: Penalty::NONE, class }
    }
}

#[derive(Clone, Copy)]
enum Step {
    Read(ClassId),
    Ahead(ClassId),
    Event(MarkId, Penalty),
    Empty,
}

const ENTRY: ThompsonId = ThompsonId(0);
const EXIT: ThompsonId = ThompsonId(1);

/// An automaton with empty steps, which leads from [`ENTRY`] to [`EXIT`].
struct Thompson {
    steps: IdVec<ThompsonId, Vec<(Step, ThompsonId)>>,
    /// The rules that are still to be copied, each with the two states that the copy will join.
    pending: Vec<(RuleId, ThompsonId, ThompsonId)>,
}

/// Why a rule has no automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoAutomaton {
    /// It has a recursion that is neither all on the left nor all on the right.
    NotRegular,
    TooLarge,
}

/// The automaton of `root`. With `correct`, it is that of its alternatives of weight 1.
pub fn automaton(draft: &mut Draft, root: RuleId, correct: bool) -> Result<Automaton, NoAutomaton> {
    let mut budget = Budget::new(AUTOMATON_STEPS);
    let thompson = Thompson::new(draft, root, correct, &mut budget)?;
    let mut kept = Interner::default();
    kept.intern(ENTRY);
    let mut automaton = Automaton::new();
    while let Some(&state) = kept.values().get(automaton.len()) {
        automaton.push(
            thompson.edges(state, draft, &mut kept, &mut budget).ok_or(NoAutomaton::TooLarge)?,
        );
    }
    Ok(automaton)
}

/// The alternatives of `rule`, or with `correct` those of weight 1.
pub fn alternatives<'d>(
    draft: &'d Draft,
    rule: RuleId,
    correct: bool,
) -> impl Iterator<Item = &'d Alternative> {
    draft[rule].alternatives.iter().filter(move |found| !correct || found.weight == Weight::ONE)
}

/// The strongly connected components of the rules that `root` reaches by those alternatives.
pub fn reached_components(draft: &Draft, root: RuleId, correct: bool) -> Vec<Vec<RuleId>> {
    // The rules are numbered afresh, so that the work does not depend on the rest of the grammar.
    let (mut reached, mut edges) = (Interner::<RuleId, usize>::default(), Vec::<Vec<_>>::new());
    reached.intern(root);
    while let Some(&rule) = reached.values().get(edges.len()) {
        let used = alternatives(draft, rule, correct).flat_map(Alternative::rules);
        edges.push(used.map(|used| reached.intern(used)).collect());
    }
    let found = components(edges.len(), [0], |rule: usize| edges[rule].iter().copied());
    found.iter().map(|component| component.iter().map(|&rule| reached[rule]).collect()).collect()
}

impl Thompson {
    fn new(
        draft: &mut Draft,
        root: RuleId,
        correct: bool,
        budget: &mut Budget,
    ) -> Result<Self, NoAutomaton> {
        let components = reached_components(draft, root, correct);
        // For each rule, its component and its position there.
        let mut located = Map::default();
        for (component, rules) in components.iter().enumerate() {
            located.extend(rules.iter().enumerate().map(|(at, &rule)| (rule, (component, at))));
        }
        let recurs_only = |rules: &Vec<RuleId>, at: fn(usize) -> usize| {
            let own = located[&rules[0]].0;
            rules.iter().flat_map(|&rule| alternatives(draft, rule, correct)).all(
                |Alternative { items, .. }| {
                    let recurs =
                        |item: &Item| matches!(item, Item::Rule(used) if located[used].0 == own);
                    items
                        .iter()
                        .enumerate()
                        .all(|(index, item)| !recurs(item) || index == at(items.len()))
                },
            )
        };
        let on_the_left = |rules| match recurs_only(rules, |_| 0) {
            true => Ok(true),
            false => recurs_only(rules, |length| length - 1)
                .then_some(false)
                .ok_or(NoAutomaton::NotRegular),
        };
        let on_the_left: Vec<bool> =
            components.iter().map(on_the_left).collect::<Result<_, _>>()?;
        let steps = IdVec::filled(2, Vec::new());
        let mut this = Self { steps, pending: vec![(root, ENTRY, EXIT)] };
        while let Some((rule, from, to)) = this.pending.pop() {
            let (component, position) = located[&rule];
            let (members, is_left) = (&components[component], on_the_left[component]);
            // Each rule of the component gets a state in which it has just been read, or, if the
            // recursion is on the right, in which it is about to be.
            let states: Vec<_> = members.iter().map(|_| this.steps.push(Vec::new())).collect();
            let (source, target) =
                if is_left { (states[position], to) } else { (from, states[position]) };
            this.steps[source].push((Step::Empty, target));
            let state_of =
                |used: &RuleId| (located[used].0 == component).then(|| states[located[used].1]);
            for (&member, &own) in members.iter().zip(&states) {
                for alternative in Vec::from_iter(alternatives(draft, member, correct).cloned()) {
                    budget.spend(2 + alternative.items.len()).ok_or(NoAutomaton::TooLarge)?;
                    let (start, items, target) = match (&alternative.items[..], is_left) {
                        (all @ [Item::Rule(first), rest @ ..], true) => {
                            state_of(first).map_or((from, all, own), |start| (start, rest, own))
                        }
                        (all, true) => (from, all, own),
                        (all @ [rest @ .., Item::Rule(last)], false) => {
                            state_of(last).map_or((own, all, to), |next| (own, rest, next))
                        }
                        (all, false) => (own, all, to),
                    };
                    let end = this.add_alternative(
                        draft,
                        start,
                        alternative.mark.filter(|_| !correct),
                        items,
                    );
                    this.steps[end].push((Step::Empty, target));
                }
            }
        }
        Ok(this)
    }

    /// Adds a path for an alternative from `state`, and gives the state at its end.
    fn add_alternative(
        &mut self,
        draft: &mut Draft,
        mut state: ThompsonId,
        mark: Option<MarkId>,
        items: &[Item],
    ) -> ThompsonId {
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

    /// Adds a state, and the `step` that leads to it from `from`, if there is one.
    fn step(&mut self, from: ThompsonId, step: Option<Step>) -> ThompsonId {
        let to = self.steps.push(Vec::new());
        self.steps[from].extend(step.map(|step| (step, to)));
        to
    }

    /// The edges of `state`: its paths over empty steps to a symbol or to the exit. Their targets
    /// are added to `kept`, which numbers the states of the result.
    fn edges(
        &self,
        state: ThompsonId,
        draft: &Draft,
        kept: &mut Interner<ThompsonId, FilterStateId>,
        budget: &mut Budget,
    ) -> Option<Vec<Edge>> {
        let class = with_end(&draft.checked.terminals.alphabet);
        let start = Edge::free(None, class);
        let (mut edges, mut queue) = (Vec::new(), VecDeque::from([(state, start)]));
        let mut seen = Map::<_, Vec<Penalty>>::default();
        while let Some((state, path)) = queue.pop_front() {
            budget.spend(1 + path.events.len())?;
            let known = seen.entry((state, path.class.clone())).or_default();
            if path.class.ranges().is_empty()
                || known.iter().any(|known| known.within(path.penalty))
            {
                continue;
            }
            known.push(path.penalty);
            for &(step, to) in &self.steps[state] {
                let mut next = path.clone();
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
            edges.extend((state == EXIT).then_some(path));
        }
        edges.retain(|edge| !edge.class.ranges().is_empty());
        Some(edges)
    }

    /// Follows a few empty steps from `state` while there is no choice, so that the alternatives of
    /// a rule end in one state.
    fn skip_empty(&self, mut state: ThompsonId) -> ThompsonId {
        for _ in 0..8 {
            let [(Step::Empty, next)] = self.steps[state][..] else { break };
            state = next;
        }
        state
    }
}
