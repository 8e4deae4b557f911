//! The states of an LR parser: sets of items, each with the symbols that may follow it.

use std::collections::{BTreeMap, BTreeSet};

use fuzzy_compiler::hash::{Interner, Map};
use fuzzy_ir::{Class, Item};

use super::row::{Stale, grow, parts};
use super::sets::{Sets, end};

/// A production, and how many of its items are on the stack.
pub(super) type Dotted = (usize, usize);

/// The production of just the start rule, whose reduction accepts.
pub(super) const GOAL: usize = usize::MAX;

/// What to do in a state before a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Shift(usize),
    /// Steps over a look-ahead that holds, as if it were a rule that derives the empty string.
    Look(usize),
    Reduce(usize),
    Accept,
}

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    /// The items with which it is entered.
    pub kernel: Vec<Dotted>,
    follows: Vec<Class>,
    pub actions: Vec<(Class, Action)>,
    /// By rule, in order.
    pub gotos: Vec<(usize, usize)>,
}

/// Why there is no table.
pub(super) enum Obstacle {
    TooLarge,
    /// Before these symbols, two items ask for different actions.
    Conflict(Class, [Dotted; 2]),
}

/// The states, numbered breadth first. With `merge`, those with the same items are one: LALR(1).
/// Without, they must have the same followers too: canonical LR(1).
pub(super) fn states(sets: &Sets, merge: bool) -> Result<Vec<State>, Obstacle> {
    let mut builder = Builder {
        sets,
        merge,
        keys: Interner::new(),
        states: Vec::new(),
        stale: BTreeSet::new(),
        work: 0,
    };
    builder.enter(vec![((GOAL, 0), end())]);
    while let Some(state) = builder.stale.pop_first() {
        builder.visit(state)?;
    }
    Ok(builder.states)
}

/// The right-hand side of a production, or of [`GOAL`].
pub(super) fn body(sets: &Sets, production: usize) -> &[Item] {
    const START: &[Item] = &[Item::Rule(fuzzy_ir::RuleId(0))];
    sets.productions.get(production).map_or(START, |production| &production.items)
}

type Items = Vec<(Dotted, Class)>;

struct Builder<'a> {
    sets: &'a Sets,
    merge: bool,
    keys: Interner<(Vec<Dotted>, Vec<Class>)>,
    states: Vec<State>,
    /// The states whose followers have grown since they were visited.
    stale: BTreeSet<usize>,
    /// In ranges of symbols handled.
    work: usize,
}

impl Builder<'_> {
    /// A few seconds.
    const WORK: usize = 20_000_000;

    fn charge(&mut self, work: usize) -> Result<(), Obstacle> {
        self.work += work;
        if self.work > Self::WORK { Err(Obstacle::TooLarge) } else { Ok(()) }
    }

    /// The state with this kernel.
    fn enter(&mut self, mut items: Items) -> usize {
        items.sort_unstable_by_key(|item| item.0);
        let (kernel, follows): (Vec<_>, Vec<_>) = items.into_iter().unzip();
        self.work += follows.iter().map(|follow| 4 + follow.ranges().len()).sum::<usize>();
        let key = (kernel.clone(), if self.merge { Vec::new() } else { follows.clone() });
        let index = self.keys.intern(key) as usize;
        if let Some(state) = self.states.get_mut(index) {
            let pairs = state.follows.iter_mut().zip(&follows);
            if pairs.fold(false, |grew, (known, more)| grow(known, more) | grew) {
                self.stale.insert(index);
            }
        } else {
            self.states.push(State { kernel, follows, ..State::default() });
            self.stale.insert(index);
        }
        index
    }

    /// The kernel of `state`, and the productions of every rule that may start there.
    fn closure(&mut self, state: usize) -> Result<Items, Obstacle> {
        let State { kernel, follows, .. } = &self.states[state];
        let mut items: Items = kernel.iter().copied().zip(follows.iter().cloned()).collect();
        let (sets, mut started) = (self.sets, Map::<usize, usize>::default());
        let mut stale = Stale::all(items.len());
        while let Some(index) = stale.pop() {
            let ((production, dot), follow) = &items[index];
            let [Item::Rule(rule), rest @ ..] = &body(sets, *production)[*dot..] else { continue };
            let (next, productions) =
                (sets.first_of(rest).before(follow), sets.by_head[rule.0 as usize].clone());
            let first = *started.entry(rule.0 as usize).or_insert(items.len());
            let (is_new, places) = (first == items.len(), first..first + productions.len());
            if is_new {
                items.extend(productions.map(|production| ((production, 0), Class::default())));
            }
            self.charge(4 + next.ranges().len())?;
            // The productions of a rule all have the same followers.
            if let [(_, follow), others @ ..] = &mut items[places.clone()]
                && (grow(follow, &next) || is_new)
            {
                others.iter_mut().for_each(|other| other.1.clone_from(follow));
                self.charge(others.len() * (1 + follow.ranges().len() / 8))?;
                stale.add(places);
            }
        }
        Ok(items)
    }

    /// Finds the transitions and actions of `state`. Followers only grow, so a conflict stays.
    fn visit(&mut self, state: usize) -> Result<(), Obstacle> {
        let (sets, items) = (self.sets, self.closure(state)?);
        let advanced = |index: &usize| {
            let ((production, dot), follow) = &items[*index];
            ((*production, dot + 1), follow.clone())
        };
        let (mut by_next, mut shifting, mut wishes) =
            (BTreeMap::<_, Vec<_>>::new(), Vec::new(), Vec::new());
        for (index, &(item, ref follow)) in items.iter().enumerate() {
            match body(sets, item.0).get(item.1) {
                Some(Item::Symbol(class, _)) => shifting.push((index, &sets.flat[*class])),
                Some(next) => by_next.entry(*next).or_default().push(index),
                None if item.0 == GOAL => wishes.push((follow.clone(), Action::Accept, item)),
                None => wishes.push((follow.clone(), Action::Reduce(item.0), item)),
            }
        }
        let mut gotos = Vec::new();
        for (next, indices) in by_next {
            let target = self.enter(indices.iter().map(advanced).collect());
            if let Item::Rule(rule) = next {
                gotos.push((rule.0 as usize, target));
                continue;
            }
            for (item, follow) in indices.iter().map(|&index| &items[index]) {
                let symbols = sets.first_of(&body(sets, item.0)[item.1..]).before(follow);
                wishes.push((symbols, Action::Look(target), *item));
            }
        }
        for (symbols, holders) in parts(shifting.iter().map(|pair| pair.1)) {
            let target = self.enter(holders.iter().map(|&h| advanced(&shifting[h].0)).collect());
            wishes.push((symbols, Action::Shift(target), items[shifting[holders[0]].0].0));
            self.charge(1)?;
        }
        (self.states[state].actions, self.states[state].gotos) = (settle(&wishes)?, gotos);
        Ok(())
    }
}

/// The one action for each symbol.
fn settle(wishes: &[(Class, Action, Dotted)]) -> Result<Vec<(Class, Action)>, Obstacle> {
    let settle = |(symbols, holders): (Class, Vec<usize>)| {
        let (_, action, item) = wishes[holders[0]];
        match holders.iter().map(|&holder| &wishes[holder]).find(|other| other.1 != action) {
            Some(other) => Err(Obstacle::Conflict(symbols, [item, other.2])),
            None => Ok((symbols, action)),
        }
    };
    parts(wishes.iter().map(|wish| &wish.0)).into_iter().map(settle).collect()
}
