//! A flat grammar prepared for Earley's algorithm: each rule is a trie of its alternatives.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Alternative, Flat, Item, components};
use fuzzy_runtime::Penalty;

use super::NONE;
use super::sight::Corners;

/// What leads to a state. A state's children are in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Step {
    /// Reads the symbol that is the key.
    Symbol,
    /// Reads a symbol of the class that is the key.
    Class,
    /// Looks ahead for the class that is the key.
    Ahead,
    /// Derives the rule that is the key, which may be empty.
    Nullable,
    /// Derives the rule that is the key, which is never empty.
    Rule,
}

/// A prefix of some alternatives of one rule. State `n` is the empty prefix of rule `n`.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub rule: u32,
    pub parent: u32,
    pub depth: u32,
    pub step: Step,
    /// Whether the step is a right-recursive call after which just one alternative ends.
    pub tail: bool,
    /// Where the children of each kind of step begin, and where the last end.
    children: [u32; 6],
    /// Where the endings with this prefix begin, where those longer than it begin, and their end.
    endings: [u32; 3],
}

impl State {
    #[inline]
    pub fn children(&self, first: Step, last: Step) -> Range<u32> {
        self.children[first as usize]..self.children[last as usize + 1]
    }

    #[inline]
    pub fn is_leaf(&self) -> bool {
        self.children[0] == self.children[5]
    }

    /// The alternatives that end here.
    #[inline]
    pub fn endings(&self) -> Range<u32> {
        self.endings[0]..self.endings[1]
    }

    /// The alternatives that end here or further on.
    pub fn all_endings(&self) -> Range<u32> {
        self.endings[0]..self.endings[2]
    }
}

/// An alternative that can finish.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    pub rule: u32,
    /// Its place among the rule's alternatives.
    pub index: u32,
    pub state: u32,
    pub penalty: Penalty,
}

/// A prepared grammar. It serves any start rule, and any number of threads.
#[derive(Clone, Debug)]
pub struct EarleyTables {
    pub(crate) flat: Flat,
    pub(crate) states: Vec<State>,
    /// The key of each state's step.
    pub(crate) keys: Vec<u32>,
    pub(crate) endings: Vec<Ending>,
    /// The endings that are empty before some symbol.
    pub(crate) nullable: Vec<u32>,
    pub(crate) corners: Corners,
}

impl EarleyTables {
    /// Prepares `flat`, in time close to linear in its size.
    pub fn new(flat: Flat) -> Self {
        let all = (0..).zip(&flat.rules).flat_map(|(rule, written)| {
            (0..).zip(&written.alternatives).map(move |(index, a)| (rule, index, a))
        });
        let mut all: Vec<(u32, u32, &Alternative)> = all.collect();
        let (finishes, nullable) = (flat.productive(|_| true), flat.productive(|a| !a.reads()));
        all.retain(|(.., alternative)| {
            alternative.items.iter().all(|item| match *item {
                Item::Rule(rule) => finishes[rule.0 as usize],
                Item::Symbol(class, _) | Item::Ahead(class) => !flat[class].ranges().is_empty(),
            })
        });
        let spell = |&(rule, index, alternative): &(u32, u32, &Alternative)| {
            let steps = alternative.items.iter().map(|&item| step(&flat, &nullable, item));
            (rule, steps.collect(), index)
        };
        let mut spelled: Vec<Spelled> = all.iter().map(spell).collect();
        spelled.sort_unstable();

        let mut penalties = BTreeMap::new();
        let ending = |&(rule, _, index): &Spelled| {
            let weight = flat.rules[rule as usize].alternatives[index as usize].weight;
            let penalty = *penalties.entry(weight).or_insert_with(|| flat.algebra.penalty(weight));
            Ending { rule, index, state: NONE, penalty }
        };
        let endings = spelled.iter().map(ending).collect();
        let is_empty =
            |a: &Spelled| a.1.iter().all(|s| matches!(s.0, Step::Ahead | Step::Nullable));
        let nullable = (0..).zip(&spelled).filter(|a| is_empty(a.1)).map(|a| a.0).collect();
        let corners = Corners::new(&flat, &spelled);
        let mut tables =
            Self { flat, states: Vec::new(), keys: Vec::new(), endings, nullable, corners };
        tables.grow_tries(&spelled);
        tables.mark_tails();
        tables
    }

    /// The grammar that was prepared.
    pub fn flat(&self) -> &Flat {
        &self.flat
    }

    #[inline]
    pub(crate) fn state(&self, state: u32) -> &State {
        &self.states[state as usize]
    }

    #[inline]
    pub(crate) fn key(&self, state: u32) -> u32 {
        self.keys[state as usize]
    }

    pub(crate) fn alternative(&self, ending: u32) -> &Alternative {
        let Ending { rule, index, .. } = self.endings[ending as usize];
        &self.flat.rules[rule as usize].alternatives[index as usize]
    }

    /// Whether `symbol` is in the class of the step to `state`.
    #[inline]
    pub(crate) fn admits(&self, state: u32, symbol: u32) -> bool {
        self.flat.classes[self.key(state) as usize].contains(symbol)
    }

    /// The children of `state` that read `symbol`.
    #[inline]
    pub(crate) fn readers(&self, state: &State, symbol: u32) -> impl Iterator<Item = u32> {
        let Range { start, end } = state.children(Step::Symbol, Step::Symbol);
        let exact = self.keys[start as usize..end as usize].binary_search(&symbol);
        let classes = state.children(Step::Class, Step::Class);
        let classes = classes.filter(move |&child| self.admits(child, symbol));
        exact.ok().map(|index| start + index as u32).into_iter().chain(classes)
    }

    /// Breadth first, so that the children of a state are neighbours.
    fn grow_tries(&mut self, spelled: &[Spelled]) {
        for rule in 0..self.flat.rules.len() as u32 {
            let first = |rule| spelled.partition_point(|a| a.0 < rule) as u32;
            self.add_state(rule, NONE, (Step::Rule, NONE), first(rule)..first(rule + 1));
        }
        let mut next = 0;
        while let Some(&State { rule, depth, endings: [first, _, end], .. }) = self.states.get(next)
        {
            let (mut at, mut children) = (first, [self.states.len() as u32; 6]);
            let step = |a: &Spelled| a.1.get(depth as usize).copied();
            for same in spelled[first as usize..end as usize].chunk_by(|a, b| step(a) == step(b)) {
                let endings = at..at + same.len() as u32;
                at = endings.end;
                if let Some(step) = step(&same[0]) {
                    self.add_state(rule, next as u32, step, endings);
                    children[step.0 as usize + 1..].fill(self.states.len() as u32);
                } else {
                    self.states[next].endings[1] = at;
                    endings.for_each(|ending| self.endings[ending as usize].state = next as u32);
                }
            }
            self.states[next].children = children;
            next += 1;
        }
    }

    fn add_state(&mut self, rule: u32, parent: u32, (step, key): (Step, u32), below: Range<u32>) {
        let depth = self.states.get(parent as usize).map_or(0, |parent| parent.depth + 1);
        let endings = [below.start, below.start, below.end];
        let children = [0; 6];
        self.states.push(State { rule, parent, depth, step, tail: false, children, endings });
        self.keys.push(key);
    }

    fn mark_tails(&mut self) {
        let count = self.flat.rules.len();
        let last_call = |state: &State| {
            state.depth > 0 && state.step >= Step::Nullable && state.all_endings().len() == 1
        };
        let last_call = |state: &State| last_call(state) && state.is_leaf();
        let mut calls = vec![Vec::new(); count];
        for (state, &key) in self.states.iter().zip(&self.keys).filter(|s| last_call(s.0)) {
            calls[state.rule as usize].push(key as usize);
        }
        let mut component = vec![0; count];
        for members in components(count, 0..count, |rule| calls[rule].iter().copied()) {
            members.iter().for_each(|&rule| component[rule] = members[0]);
        }
        for (state, &key) in self.states.iter_mut().zip(&self.keys) {
            state.tail =
                last_call(state) && component[key as usize] == component[state.rule as usize];
        }
    }
}

/// A rule, the steps of one of its alternatives, and that alternative's place.
pub(super) type Spelled = (u32, Vec<(Step, u32)>, u32);

fn step(flat: &Flat, nullable: &[bool], item: Item) -> (Step, u32) {
    match item {
        Item::Symbol(class, _) => match *flat[class].ranges() {
            [(low, high)] if low == high => (Step::Symbol, low),
            _ => (Step::Class, class.0),
        },
        Item::Ahead(class) => (Step::Ahead, class.0),
        Item::Rule(rule) if nullable[rule.0 as usize] => (Step::Nullable, rule.0),
        Item::Rule(rule) => (Step::Rule, rule.0),
    }
}
