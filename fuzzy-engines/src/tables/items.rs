//! Builds the collection of LR(1) item sets, which are the states of an LR parser.
//!
//! This is the textbook construction by closure and goto, with a worklist. An item is a production
//! with a dot in it, and its follow set holds the symbols that may come after the production. For
//! LALR(1), item sets with the same kernel are merged as they are found, and a set is visited again
//! whenever its follow sets grow.

use std::collections::{BTreeMap, BTreeSet};

use fuzzy_compiler::hash::{Interner, Map};
use fuzzy_ir::{Class, Item, RuleId};
use fuzzy_runtime::{IdVec, id};

use super::row::{Worklist, union_into};
use super::sets::{ProductionId, Sets, end};
use crate::useful::START;

id! {
    /// A state of an LR parser.
    pub struct LrStateId;
}

/// An LR(0) item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Dotted {
    pub production: ProductionId,
    /// How many members of the right-hand side are on the stack.
    pub dot: usize,
}

/// The production of the augmented grammar that derives just the start rule. Reducing it accepts.
pub(super) const GOAL: ProductionId = ProductionId(u32::MAX);

impl Dotted {
    /// The members of the right-hand side before the dot.
    pub fn passed(self, sets: &Sets) -> &[Item] {
        &self.body(sets)[..self.dot]
    }

    /// The members of the right-hand side after the dot.
    pub fn rest(self, sets: &Sets) -> &[Item] {
        &self.body(sets)[self.dot..]
    }

    fn body(self, sets: &Sets) -> &[Item] {
        const GOAL_BODY: &[Item] = &[Item::Rule(START)];
        sets.productions.get(self.production).map_or(GOAL_BODY, |production| &production.items)
    }
}

/// What to do in a state before a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Shift(LrStateId),
    /// Steps over a look-ahead that holds, as if it were a rule that derives the empty string.
    Look(LrStateId),
    Reduce(ProductionId),
    Accept,
}

/// A state of the parser, with its transitions.
#[derive(Clone, Debug, Default)]
pub(super) struct ItemSet {
    /// The items with which the state is entered.
    pub kernel: Vec<Dotted>,
    /// The follow set of each item of the kernel.
    follows: Vec<Class>,
    pub actions: Vec<(Class, Action)>,
    /// The state after each rule, sorted by rule.
    pub gotos: Vec<(RuleId, LrStateId)>,
}

/// The reason why a grammar has no table.
pub(super) enum Obstacle {
    TooLarge,
    /// Before these symbols, two items ask for different actions.
    Conflict(Class, [Dotted; 2]),
}

/// The states, numbered breadth first.
///
/// With `merge`, states that have the same kernel are one, which gives LALR(1). Without it, they
/// must also have the same follow sets, which gives canonical LR(1).
pub(super) fn item_sets(sets: &Sets, merge: bool) -> Result<IdVec<LrStateId, ItemSet>, Obstacle> {
    let mut builder = ItemSetBuilder {
        sets,
        merge,
        keys: Interner::default(),
        states: IdVec::new(),
        pending: BTreeSet::new(),
        work: 0,
    };
    builder.enter(vec![(Dotted { production: GOAL, dot: 0 }, end())]);
    while let Some(state) = builder.pending.pop_first() {
        builder.visit(state)?;
    }
    Ok(builder.states)
}

/// Items, each with its follow set.
type Items = Vec<(Dotted, Class)>;

/// An action that an item asks for before some symbols.
struct Candidate {
    symbols: Class,
    action: Action,
    item: Dotted,
}

struct ItemSetBuilder<'a> {
    sets: &'a Sets,
    merge: bool,
    /// What identifies a state: its kernel, and its follow sets unless states are merged.
    keys: Interner<(Vec<Dotted>, Vec<Class>), LrStateId>,
    states: IdVec<LrStateId, ItemSet>,
    /// The states that are new, or whose follow sets have grown since they were visited.
    pending: BTreeSet<LrStateId>,
    /// The work done so far, counted in ranges of symbols handled.
    work: usize,
}

impl ItemSetBuilder<'_> {
    /// This much work takes a few seconds.
    const MOST_WORK: usize = 20_000_000;

    fn charge(&mut self, work: usize) -> Result<(), Obstacle> {
        self.work += work;
        if self.work > Self::MOST_WORK { Err(Obstacle::TooLarge) } else { Ok(()) }
    }

    /// Finds or adds the state whose kernel is `items`.
    fn enter(&mut self, mut items: Items) -> LrStateId {
        items.sort_unstable_by_key(|&(item, _)| item);
        let (kernel, follows): (Vec<_>, Vec<_>) = items.into_iter().unzip();
        self.work += follows.iter().map(|follow| 4 + follow.ranges().len()).sum::<usize>();
        let key = (kernel.clone(), if self.merge { Vec::new() } else { follows.clone() });
        let id = self.keys.intern(key);
        if let Some(state) = self.states.get_mut(id) {
            let pairs = state.follows.iter_mut().zip(&follows);
            if pairs.fold(false, |grew, (known, more)| union_into(known, more) | grew) {
                self.pending.insert(id);
            }
        } else {
            self.states.push(ItemSet { kernel, follows, ..ItemSet::default() });
            self.pending.insert(id);
        }
        id
    }

    /// The kernel of `state`, and the productions of every rule that may start there.
    fn closure(&mut self, state: LrStateId) -> Result<Items, Obstacle> {
        let ItemSet { kernel, follows, .. } = &self.states[state];
        let mut items: Items = kernel.iter().copied().zip(follows.iter().cloned()).collect();
        let sets = self.sets;
        // The productions of a rule lie together in `items`, and this says where they start.
        let mut starts = Map::<RuleId, usize>::default();
        let mut pending = Worklist::<usize>::all(items.len());
        while let Some(index) = pending.pop() {
            let (item, follow) = &items[index];
            let &[Item::Rule(rule), ref rest @ ..] = item.rest(sets) else { continue };
            let next = sets.first_of(rest).before(follow);
            let productions = sets.productions_of(rule);
            let first = *starts.entry(rule).or_insert(items.len());
            let (is_new, places) = (first == items.len(), first..first + productions.len());
            if is_new {
                items.extend(
                    productions.map(|production| (Dotted { production, dot: 0 }, Class::default())),
                );
            }
            self.charge(4 + next.ranges().len())?;
            // The productions of a rule all have the same follow set.
            if let [(_, follow), others @ ..] = &mut items[places.clone()]
                && (union_into(follow, &next) || is_new)
            {
                others.iter_mut().for_each(|(_, other)| other.clone_from(follow));
                self.charge(others.len() * (1 + follow.ranges().len() / 8))?;
                pending.add(places);
            }
        }
        Ok(items)
    }

    /// Finds the transitions and actions of `state`. Follow sets only grow, so a conflict that is
    /// found here would also be in the finished table.
    fn visit(&mut self, state: LrStateId) -> Result<(), Obstacle> {
        let (sets, items) = (self.sets, self.closure(state)?);
        let advanced = |index: usize| {
            let (item, follow) = &items[index];
            (Dotted { dot: item.dot + 1, ..*item }, follow.clone())
        };
        // The items are grouped by what follows the dot. Classes may overlap, so they come later.
        let mut by_next = BTreeMap::<Item, Vec<usize>>::new();
        let (mut shifting, mut classes) = (Vec::new(), Vec::new());
        let mut candidates = Vec::new();
        for (index, &(item, ref follow)) in items.iter().enumerate() {
            match item.rest(sets).first() {
                Some(&Item::Symbol(class, _)) => {
                    shifting.push(index);
                    classes.push(&sets.flat[class]);
                }
                Some(&next) => by_next.entry(next).or_default().push(index),
                None => {
                    let action = if item.production == GOAL {
                        Action::Accept
                    } else {
                        Action::Reduce(item.production)
                    };
                    candidates.push(Candidate { symbols: follow.clone(), action, item });
                }
            }
        }
        let mut gotos = Vec::new();
        for (next, indices) in by_next {
            let target = self.enter(indices.iter().copied().map(advanced).collect());
            if let Item::Rule(rule) = next {
                gotos.push((rule, target));
                continue;
            }
            for &(item, ref follow) in indices.iter().map(|&index| &items[index]) {
                let symbols = sets.first_of(item.rest(sets)).before(follow);
                candidates.push(Candidate { symbols, action: Action::Look(target), item });
            }
        }
        for (symbols, holders) in Class::partition(classes) {
            let target =
                self.enter(holders.iter().map(|&holder| advanced(shifting[holder])).collect());
            let (item, _) = items[shifting[holders[0]]];
            candidates.push(Candidate { symbols, action: Action::Shift(target), item });
            self.charge(1)?;
        }
        self.states[state].actions = unique_actions(&candidates)?;
        self.states[state].gotos = gotos;
        Ok(())
    }
}

/// The one action for each set of symbols, or the first conflict between two candidates.
fn unique_actions(candidates: &[Candidate]) -> Result<Vec<(Class, Action)>, Obstacle> {
    let unique = |(symbols, holders): (Class, Vec<usize>)| {
        let Candidate { action, item, .. } = candidates[holders[0]];
        match holders.iter().map(|&holder| &candidates[holder]).find(|other| other.action != action)
        {
            Some(other) => Err(Obstacle::Conflict(symbols, [item, other.item])),
            None => Ok((symbols, action)),
        }
    };
    let parts = Class::partition(candidates.iter().map(|candidate| &candidate.symbols));
    parts.into_iter().map(unique).collect()
}
