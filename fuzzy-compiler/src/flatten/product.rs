//! Removes `and` and `except` by the product of Bar-Hillel, Perles and Shamir, built on demand.
//!
//! The right side of such a filter is an automaton. A new rule stands for the texts of an old one
//! that lead from one state to another. In `word except "if"`, the rule `letter` gets a copy for
//! the `i` that leads from the start to the state after `i`, another for all other letters, and so
//! on. The copies are found as in Earley's algorithm, with states in place of offsets: a rule is
//! called from a state, and each state in which the call ends resumes the positions that wait for
//! it.
//!
//! Where a left side reaches its own filter again, several automata run at once, so all of this
//! works on tuples of states. Equal deterministic states are tracked once, which keeps the number
//! of tuples finite.

use std::collections::VecDeque;

use fuzzy_ir::{Alternative, Class, Item, MarkId, RuleId, components};
use fuzzy_runtime::{IdVec, id};

use super::automaton::{Edge, FilterStateId, automaton};
use super::determinize::{determinize, is_crisp, minimize};
use super::draft::Draft;
use super::plain::Filter;
use super::verify::with_end;
use crate::diagnostic::Diagnostic;
use crate::hash::{Interner, Map};
use crate::limits::{FILTER_DEPTH, SIZE};

id! {
    /// A rule together with the states from which it is called.
    struct CallId;
}

/// Removes the filters of `draft`.
pub fn intersect(draft: &mut Draft) -> Result<(), Diagnostic> {
    let mut roots: Vec<_> = draft.filters.keys().copied().collect();
    roots.sort_unstable();
    let order = components(draft.rules.len(), roots, |rule| {
        let right = draft.filters.get(&rule).map(|filter| filter.right);
        draft[rule].alternatives.iter().flat_map(Alternative::rules).chain(right)
    });
    // In this order, the rules that a component uses have no filters left. A right side is never
    // in the component of its own filter.
    for component in order {
        let rules = component.into_iter();
        let filtered: Vec<_> =
            rules.filter_map(|rule| Some((rule, *draft.filters.get(&rule)?))).collect();
        let (count, size) = (draft.rules.len(), draft.size);
        if !filtered.is_empty() && Product::new(draft).resolve(&filtered, true).is_err() {
            // An automaton with several paths for a text has the same degrees, and may be smaller.
            draft.rules.as_mut_vec().truncate(count);
            draft.size = size;
            Product::new(draft).resolve(&filtered, false)?;
        }
    }
    Ok(())
}

/// A state of the automaton of a right side.
struct FilterState {
    edges: Vec<Edge>,
    /// Whether its automaton has no weights, and one path for each text.
    deterministic: bool,
    /// Whether it accepts whatever comes, so that it need not be tracked.
    universal: bool,
}

/// A point in an alternative of a call, with the states there.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    call: CallId,
    alternative: usize,
    /// How many steps are done. Each item is a step. A filtered rule also has a step before its
    /// items, which starts its automaton, and one after them, in which that accepts.
    done: usize,
    states: Vec<FilterStateId>,
}

/// A position that the product has reached.
#[derive(Clone)]
struct Reached {
    position: Position,
    /// The new rule for all that its alternative derives before it, unless it is at the start.
    prefix: Option<Item>,
}

/// One way in which a tuple of states reads a symbol.
struct JointEdge {
    class: Class,
    /// The starts and ends of mistakes that come before the symbol.
    events: Vec<MarkId>,
    targets: Vec<FilterStateId>,
}

/// What is known of a rule that is called from some states.
#[derive(Default)]
struct Call {
    /// The states in which it can end, each with its new rule.
    ends: Vec<(Vec<FilterStateId>, RuleId)>,
    callers: Vec<Caller>,
}

/// A position just before a call, which goes on whenever the call ends.
#[derive(Clone)]
struct Caller {
    reached: Reached,
    /// The place of each of its states in the call's tuple, or `None` if that is not tracked.
    places: Vec<Option<usize>>,
}

/// The product of the filtered rules of one component with their automata.
struct Product<'a, 'b> {
    draft: &'b mut Draft<'a>,
    /// Every symbol, and the end of the input.
    everything: Class,
    /// The states of all the automata.
    states: IdVec<FilterStateId, FilterState>,
    /// The start state for each filtered rule.
    starts: Map<RuleId, FilterStateId>,
    /// The old rule of each call, and the states from which it is called.
    keys: Interner<(RuleId, Vec<FilterStateId>), CallId>,
    calls: IdVec<CallId, Call>,
    /// The new rule for each call and the states in which it ends.
    ends: Map<(CallId, Vec<FilterStateId>), RuleId>,
    /// The new rule for what an alternative derives before each position.
    prefixes: Map<Position, RuleId>,
    /// For each start or end of a mistake, an empty rule that has its mark.
    events: Map<MarkId, RuleId>,
    /// The positions whose next step has not been taken yet.
    pending: VecDeque<Reached>,
    /// The ends of calls whose callers have not been resumed yet.
    fresh: VecDeque<(CallId, Vec<FilterStateId>, RuleId)>,
}

impl<'a, 'b> Product<'a, 'b> {
    fn new(draft: &'b mut Draft<'a>) -> Self {
        let everything = with_end(&draft.checked.terminals.alphabet);
        let (states, starts, keys, calls, ends, prefixes, events, pending, fresh) =
            Default::default();
        Self {
            draft,
            everything,
            states,
            starts,
            keys,
            calls,
            ends,
            prefixes,
            events,
            pending,
            fresh,
        }
    }

    /// Replaces the filtered rules. With `one_path`, right sides are determinized where that works.
    fn resolve(mut self, filtered: &[(RuleId, Filter)], one_path: bool) -> Result<(), Diagnostic> {
        for &(rule, filter) in filtered {
            let hint = "its automaton has too many states; lower its counts, or split it with several `and` or `except`";
            let error = || Diagnostic::error(filter.place, "this right side is too large", hint);
            self.add_automaton(rule, filter, one_path).ok_or_else(error)?;
        }
        let mut calls = Vec::new();
        for &(rule, filter) in filtered {
            calls.push(self.call(rule, Vec::new()));
            self.run().map_err(|(message, hint)| Diagnostic::error(filter.place, message, hint))?;
        }
        for (&(rule, _), call) in filtered.iter().zip(calls) {
            self.draft.filters.remove(&rule);
            self.draft.rules[rule].alternatives.clear();
            if let Some(&(_, end)) = self.calls[call].ends.first() {
                self.draft.push(rule, None, vec![Item::Rule(end)]);
            }
        }
        Ok(())
    }

    fn add_automaton(&mut self, rule: RuleId, filter: Filter, one_path: bool) -> Option<()> {
        let given = automaton(self.draft, filter.right, false).ok()?;
        let single = (one_path || filter.except)
            .then(|| determinize(&given, &self.everything, filter.except))
            .flatten();
        let deterministic = single.is_some() && is_crisp(&given);
        let chosen = single.or((!filter.except).then_some(given))?;
        let start = self.states.next_id();
        self.starts.insert(rule, start);
        let shifted = |state: FilterStateId| FilterStateId::new(start.index() + state.index());
        for mut edges in minimize(&chosen) {
            edges.iter_mut().for_each(|edge| edge.to = edge.to.map(shifted));
            let state = self.states.next_id();
            let alphabet = &self.draft.checked.terminals.alphabet;
            let free = [(None, &self.everything), (Some(state), alphabet)];
            let universal = edges.iter().map(|edge| (edge.to, &edge.class)).eq(free)
                && edges.iter().all(|edge| edge.events.is_empty());
            self.states.push(FilterState { edges, deterministic, universal });
        }
        Some(())
    }

    /// Works until nothing is pending. An error is a message and a hint.
    fn run(&mut self) -> Result<(), (&'static str, &'static str)> {
        while !self.draft.is_too_large() {
            if let Some((call, states, rule)) = self.fresh.pop_front() {
                for caller in self.calls[call].callers.clone() {
                    self.resume(&caller, &states, rule);
                }
                self.calls[call].ends.push((states, rule));
            } else if let Some(reached) = self.pending.pop_front() {
                if reached.position.states.len() > FILTER_DEPTH {
                    return Err((
                        "this right side applies to the same text again at every level of a recursion",
                        "apply it once, in a rule that the left side does not reach",
                    ));
                }
                self.step(reached);
            } else {
                return Ok(());
            }
        }
        Err((
            "this right side takes the grammar past its size limit",
            "each rule of the left side is copied for each pair of its states; make either side simpler",
        ))
    }

    /// The call of `rule` from `states`. If it is new, each of its alternatives is started.
    fn call(&mut self, rule: RuleId, states: Vec<FilterStateId>) -> CallId {
        let call = self.keys.intern((rule, states.clone()));
        if call == self.calls.next_id() {
            self.calls.push(Call::default());
            self.draft.size += self.draft[rule].alternatives.len();
            for alternative in 0..self.draft[rule].alternatives.len() {
                self.reach(
                    Position { call, alternative, done: 0, states: states.clone() },
                    Vec::new(),
                );
            }
        }
        call
    }

    /// Records that `items` lead to `position`.
    fn reach(&mut self, position: Position, items: Vec<Item>) {
        let old = self.keys[position.call].0;
        let (owner, helper) = (self.draft[old].owner, self.draft[old].helper);
        let alternative = &self.draft[old].alternatives[position.alternative];
        let (mark, filtered) = (alternative.mark, self.starts.contains_key(&old));
        if position.done == alternative.items.len() + 2 * usize::from(filtered) {
            let rule =
                *self.ends.entry((position.call, position.states)).or_insert_with_key(|key| {
                    let rule = self.draft.add(owner, helper);
                    self.draft.rules[rule].face = self.draft[old].face;
                    self.fresh.push_back((key.0, key.1.clone(), rule));
                    rule
                });
            self.draft.push(rule, mark, items);
        } else if position.done == 0 {
            self.pending.push_back(Reached { position, prefix: None });
        } else {
            let rule = *self.prefixes.entry(position).or_insert_with_key(|position| {
                let rule = self.draft.add(owner, true);
                let prefix = Some(Item::Rule(rule));
                self.pending.push_back(Reached { position: position.clone(), prefix });
                rule
            });
            self.draft.push(rule, None, items);
        }
    }

    /// Takes the next step, which marks `events`, matches `item` and leads to `states`.
    fn advance(
        &mut self,
        Reached { position: from, prefix }: &Reached,
        events: &[MarkId],
        item: Option<Item>,
        states: Vec<FilterStateId>,
    ) {
        let owner = self.draft[self.keys[from.call].0].owner;
        let events = events.iter().map(|&mark| {
            Item::Rule(*self.events.entry(mark).or_insert_with(|| {
                let rule = self.draft.add(owner, true);
                self.draft.push(rule, Some(mark), Vec::new());
                rule
            }))
        });
        let items = prefix.iter().copied().chain(events).chain(item).collect();
        self.reach(Position { done: from.done + 1, states, ..*from }, items);
    }

    /// Takes the step that follows a position, in every way that the automata allow.
    fn step(&mut self, reached: Reached) {
        let Position { call, alternative, done, ref states } = reached.position;
        let (old, mut states) = (self.keys[call].0, states.clone());
        let start = self.starts.get(&old).copied();
        let Some(index) = done.checked_sub(usize::from(start.is_some())) else {
            states.extend(start);
            return self.advance(&reached, &[], None, states);
        };
        match self.draft[old].alternatives[alternative].items.get(index).copied() {
            Some(Item::Symbol(class, label)) => {
                let Some(edges) = self.joint_edges(&self.draft[class], &states) else {
                    // This makes the draft too large, which `run` reports.
                    self.draft.size += SIZE;
                    return;
                };
                for JointEdge { class, events, targets } in edges {
                    let item = Item::Symbol(self.draft.intern(class), label);
                    self.advance(&reached, &events, Some(item), targets);
                }
            }
            Some(Item::Rule(rule)) => self.enter(reached, rule),
            Some(ahead) => self.advance(&reached, &[], Some(ahead), states),
            None => {
                let edges = states.pop().map(|last| self.states[last].edges.clone());
                for edge in edges.into_iter().flatten().filter(|edge| edge.to.is_none()) {
                    let ahead = (edge.class != self.everything)
                        .then(|| Item::Ahead(self.draft.intern(edge.class)));
                    self.advance(&reached, &edge.events, ahead, states.clone());
                }
            }
        }
    }

    /// The ways in which all of `states` read a symbol of `class`. Gives `None` if those alone
    /// would take the grammar past its size limit.
    fn joint_edges(&self, class: &Class, states: &[FilterStateId]) -> Option<Vec<JointEdge>> {
        let mut joints =
            vec![JointEdge { class: class.clone(), events: Vec::new(), targets: Vec::new() }];
        for &state in states {
            let mut longer = Vec::new();
            for JointEdge { class, events, targets } in &joints {
                for edge in &self.states[state].edges {
                    let (Some(to), class) = (edge.to, class.and(&edge.class)) else { continue };
                    if longer.len() > SIZE {
                        return None;
                    }
                    if !class.ranges().is_empty() {
                        let events = [events, &edge.events[..]].concat();
                        let targets = [targets, &[to][..]].concat();
                        longer.push(JointEdge { class, events, targets });
                    }
                }
            }
            joints = longer;
        }
        Some(joints)
    }

    /// Calls `rule` from a position. If no state needs tracking, the old rule serves as it is.
    fn enter(&mut self, reached: Reached, rule: RuleId) {
        let states = &reached.position.states;
        let (mut tracked, mut places) = (Vec::new(), Vec::new());
        for &state in states {
            let FilterState { deterministic, universal, .. } = self.states[state];
            let twin = tracked.iter().position(|&other| deterministic && other == state);
            places.push((!universal).then(|| {
                twin.unwrap_or_else(|| {
                    tracked.push(state);
                    tracked.len() - 1
                })
            }));
        }
        if tracked.is_empty() {
            return self.advance(&reached, &[], Some(Item::Rule(rule)), states.clone());
        }
        let (call, caller) = (self.call(rule, tracked), Caller { reached, places });
        for (ends, rule) in self.calls[call].ends.clone() {
            self.resume(&caller, &ends, rule);
        }
        self.calls[call].callers.push(caller);
    }

    /// Steps over `rule`, which is the new rule for a call that ended in the states `ends`.
    fn resume(
        &mut self,
        Caller { reached, places }: &Caller,
        ends: &[FilterStateId],
        rule: RuleId,
    ) {
        let pairs = places.iter().zip(&reached.position.states);
        let states = pairs.map(|(place, &before)| place.map_or(before, |place| ends[place]));
        self.advance(reached, &[], Some(Item::Rule(rule)), states.collect());
    }
}
