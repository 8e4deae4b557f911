//! Removes `and` and `except` by the product of Bar-Hillel, Perles and Shamir, built on demand.
//!
//! A new rule stands for an old one between two tuples of automaton states. A tuple has a state
//! for each right side that is watching, which is more than one where a left side reaches its own
//! `and` again. Equal deterministic states are tracked once, which keeps the tuples finitely many.

use std::collections::VecDeque;

use fuzzy_ir::{Class, Item, MarkId, RuleId, components};

use super::automaton::{Edge, automaton};
use super::determinize::{determinize, is_crisp, minimize};
use super::draft::Draft;
use super::plain::Filter;
use super::verify::with_end;
use crate::diagnostic::Diagnostic;
use crate::hash::{Interner, Map};
use crate::limits::{FILTER_DEPTH, SIZE};
use crate::trim::uses;

/// The draft without filters.
pub fn intersect(mut draft: Draft) -> Result<Draft, Diagnostic> {
    let mut roots: Vec<_> = draft.filters.keys().map(|rule| rule.0 as usize).collect();
    roots.sort_unstable();
    let order = components(draft.rules.len(), roots, |rule| {
        let right = draft.filters.get(&RuleId(rule as u32)).map(|filter| filter.right.index());
        draft.rules[rule].alternatives.iter().flat_map(uses).chain(right)
    });
    // What a component uses has no filters left, and no right side is within its own component.
    for component in order {
        let rules = component.into_iter().map(|rule| RuleId(rule as u32));
        let filtered: Vec<_> =
            rules.filter_map(|rule| Some((rule, *draft.filters.get(&rule)?))).collect();
        let (count, size) = (draft.rules.len(), draft.size);
        if !filtered.is_empty() && Product::new(&mut draft).resolve(&filtered, true).is_err() {
            // An automaton with several paths for a text has the same degrees, and may be smaller.
            draft.rules.as_mut_vec().truncate(count);
            draft.size = size;
            Product::new(&mut draft).resolve(&filtered, false)?;
        }
    }
    Ok(draft)
}

struct State {
    edges: Vec<Edge>,
    /// Whether it has no weights and one path for each text.
    deterministic: bool,
    /// Whether it accepts whatever comes, so that it need not be tracked.
    universal: bool,
}

/// A point in an alternative of a call, with the states there.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    call: u32,
    alternative: usize,
    /// How many steps are done. A filtered rule has one before its items and one after.
    done: usize,
    states: Vec<u32>,
}

/// A position, and the rule for the ways to it from the start of its alternative.
type Reached = (Position, Option<Item>);

/// One way to read a symbol: the class, the events that come first, and the new states.
type Way = (Class, Vec<MarkId>, Vec<u32>);

/// What is known of a rule from some states.
#[derive(Default)]
struct Call {
    /// The states in which it can end, each with its new rule.
    ends: Vec<(Vec<u32>, RuleId)>,
    /// The positions before it, and where each of their states is among those of the call.
    waiting: Vec<(Reached, Vec<Option<usize>>)>,
}

struct Product<'a, 'b> {
    draft: &'b mut Draft<'a>,
    everything: Class,
    states: Vec<State>,
    /// The start state for each filtered rule.
    starts: Map<RuleId, u32>,
    keys: Interner<(RuleId, Vec<u32>)>,
    calls: Vec<Call>,
    ends: Map<(u32, Vec<u32>), RuleId>,
    prefixes: Map<Position, RuleId>,
    events: Map<MarkId, RuleId>,
    pending: VecDeque<Reached>,
    /// Ends that the positions waiting for them have not yet been told of.
    fresh: VecDeque<(u32, Vec<u32>, RuleId)>,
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
            self.draft.rules[rule.0 as usize].alternatives.clear();
            if let Some(&(_, end)) = self.calls[call as usize].ends.first() {
                self.draft.push(rule, None, vec![Item::Rule(end)]);
            }
        }
        Ok(())
    }

    fn add_automaton(&mut self, rule: RuleId, filter: Filter, one_path: bool) -> Option<()> {
        let given = automaton(self.draft, filter.right)?;
        let single = (one_path || filter.except)
            .then(|| determinize(&given, &self.everything, filter.except))
            .flatten();
        let deterministic = single.is_some() && is_crisp(&given);
        let chosen = single.or((!filter.except).then_some(given))?;
        let base = self.states.len() as u32;
        self.starts.insert(rule, base);
        for (state, mut edges) in (base..).zip(minimize(&chosen)) {
            edges.iter_mut().for_each(|edge| edge.to = edge.to.map(|to| to + base));
            let alphabet = &self.draft.checked.terminals.alphabet;
            let free = [(None, &self.everything), (Some(state), alphabet)];
            let universal = edges.iter().map(|edge| (edge.to, &edge.class)).eq(free)
                && edges.iter().all(|edge| edge.events.is_empty());
            self.states.push(State { edges, deterministic, universal });
        }
        Some(())
    }

    fn run(&mut self) -> Result<(), (&'static str, &'static str)> {
        while !self.draft.is_too_large() {
            if let Some((call, states, rule)) = self.fresh.pop_front() {
                for (reached, places) in self.calls[call as usize].waiting.clone() {
                    self.resume(&reached, &places, &states, rule);
                }
                self.calls[call as usize].ends.push((states, rule));
            } else if let Some(reached) = self.pending.pop_front() {
                if reached.0.states.len() > FILTER_DEPTH {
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

    fn call(&mut self, rule: RuleId, states: Vec<u32>) -> u32 {
        let call = self.keys.intern((rule, states.clone()));
        if call as usize == self.calls.len() {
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
                    self.fresh.push_back((key.0, key.1.clone(), rule));
                    rule
                });
            self.draft.push(rule, mark, items);
        } else if position.done == 0 {
            self.pending.push_back((position, None));
        } else {
            let rule = *self.prefixes.entry(position).or_insert_with_key(|position| {
                let rule = self.draft.add(owner, true);
                self.pending.push_back((position.clone(), Some(Item::Rule(rule))));
                rule
            });
            self.draft.push(rule, None, items);
        }
    }

    /// Takes the next step, which marks `events`, matches `item` and leads to `states`.
    fn advance(
        &mut self,
        (from, prefix): &Reached,
        events: &[MarkId],
        item: Option<Item>,
        states: Vec<u32>,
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

    fn step(&mut self, reached: Reached) {
        let Position { call, alternative, done, ref states } = reached.0;
        let (old, mut states) = (self.keys[call].0, states.clone());
        let start = self.starts.get(&old).copied();
        let Some(index) = done.checked_sub(usize::from(start.is_some())) else {
            states.extend(start);
            return self.advance(&reached, &[], None, states);
        };
        match self.draft[old].alternatives[alternative].items.get(index).copied() {
            Some(Item::Symbol(class, label)) => {
                let Some(ways) = self.read(&self.draft[class], &states) else {
                    return self.draft.size += SIZE;
                };
                for (class, events, states) in ways {
                    let item = Item::Symbol(self.draft.intern(class), label);
                    self.advance(&reached, &events, Some(item), states);
                }
            }
            Some(Item::Rule(rule)) => self.enter(reached, rule),
            Some(ahead) => self.advance(&reached, &[], Some(ahead), states),
            None => {
                let edges = states.pop().map(|last| self.states[last as usize].edges.clone());
                for edge in edges.into_iter().flatten().filter(|edge| edge.to.is_none()) {
                    let ahead = (edge.class != self.everything)
                        .then(|| Item::Ahead(self.draft.intern(edge.class)));
                    self.advance(&reached, &edge.events, ahead, states.clone());
                }
            }
        }
    }

    /// The ways in which all of `states` read a symbol of `class`: the class, events and new states.
    /// Gives `None` if they alone would take the grammar past its size limit.
    fn read(&self, class: &Class, states: &[u32]) -> Option<Vec<Way>> {
        let mut ways = vec![(class.clone(), Vec::new(), Vec::new())];
        for &state in states {
            let mut longer = Vec::new();
            for (class, events, targets) in &ways {
                for edge in &self.states[state as usize].edges {
                    let (Some(to), common) = (edge.to, class.and(&edge.class)) else { continue };
                    if longer.len() > SIZE {
                        return None;
                    }
                    if !common.ranges().is_empty() {
                        longer.push((
                            common,
                            [events, &edge.events[..]].concat(),
                            [targets, &[to][..]].concat(),
                        ));
                    }
                }
            }
            ways = longer;
        }
        Some(ways)
    }

    fn enter(&mut self, reached: Reached, rule: RuleId) {
        let states = &reached.0.states;
        let (mut tracked, mut places) = (Vec::new(), Vec::new());
        for &state in states {
            let State { deterministic, universal, .. } = self.states[state as usize];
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
        let call = self.call(rule, tracked) as usize;
        for (ends, rule) in self.calls[call].ends.clone() {
            self.resume(&reached, &places, &ends, rule);
        }
        self.calls[call].waiting.push((reached, places));
    }

    /// Steps over `rule`, a call that ended in `ends`.
    fn resume(&mut self, reached: &Reached, places: &[Option<usize>], ends: &[u32], rule: RuleId) {
        let pairs = places.iter().zip(&reached.0.states);
        let states = pairs.map(|(place, &before)| place.map_or(before, |place| ends[place]));
        self.advance(reached, &[], Some(Item::Rule(rule)), states.collect());
    }
}
