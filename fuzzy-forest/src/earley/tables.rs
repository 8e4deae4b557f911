//! Prepares a flat grammar for Earley's algorithm: it drops the alternatives that cannot finish,
//! merges the rest into [tries](super::trie), and finds the right-recursive calls.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use fuzzy_ir::{Alternative, ClassId, ConditionId, Flat, Item, Lexicon, RuleId, components};
use fuzzy_runtime::{AsIndex, IdVec, Weight};

use super::filter::LeftCorners;
use super::trie::{Ending, EndingId, Path, Step, StepKind, TrieState, TrieStateId};
use crate::ids::IdRange;

/// A prepared grammar. It serves any start rule, and any number of threads.
#[derive(Clone, Debug)]
pub struct EarleyTables {
    pub(crate) flat: Flat,
    pub(crate) states: IdVec<TrieStateId, TrieState>,
    /// The symbol, class or rule of each state's last step. These are kept apart from the states,
    /// so that a binary search among siblings touches little memory.
    operands: IdVec<TrieStateId, u32>,
    pub(crate) endings: IdVec<EndingId, Ending>,
    /// The endings that can be empty if their look-ahead holds, in order.
    pub(crate) nullable_endings: Vec<EndingId>,
    pub(crate) left_corners: LeftCorners,
    pub(crate) lexicon: Lexicon,
    /// The condition of each of the last classes, which are read only where that holds.
    conditions: Vec<ConditionId>,
    /// Whether an alternative without a mistake breaks ties.
    pub(crate) has_ties: bool,
}

impl EarleyTables {
    /// Prepares `flat`, in time close to linear in its size.
    pub fn new(flat: Flat) -> Self {
        Self::with_lexicon(flat, Lexicon::default())
    }

    /// The same for a grammar whose symbols may name the conditions of `lexicon`.
    pub fn with_lexicon(mut flat: Flat, lexicon: Lexicon) -> Self {
        // A trie knows only classes, so each symbol with a condition gets a class of its own.
        let mut conditions = Vec::new();
        let alternatives = flat.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        for item in alternatives.flat_map(|alternative| &mut alternative.items) {
            if let Item::Symbol(class, label) = item
                && let Some(condition) = label.condition()
            {
                *class = flat.classes.push(flat.classes[*class].clone());
                conditions.push(condition);
            }
        }
        let mut alternatives = flat.rules.iter().flat_map(|rule| &rule.alternatives);
        let has_ties = alternatives.any(|found| found.ties > 0 && found.weight == Weight::ONE);
        let paths = sorted_paths(&flat);
        let mut penalties = BTreeMap::new();
        let ending = |&Path { rule, position, .. }: &Path| {
            let Alternative { weight, ties, .. } = flat[rule].alternatives[position.index()];
            let penalty = penalties.entry(weight).or_insert_with(|| flat.algebra.penalty(weight));
            let penalty = penalty.with_ties(ties.into());
            Ending { rule, position, state: TrieStateId::NONE, penalty }
        };
        let is_nullable = |&id: &EndingId| paths[id].steps.iter().all(|step| step.may_be_empty());
        let mut tables = Self {
            states: IdVec::new(),
            operands: IdVec::new(),
            endings: paths.iter().map(ending).collect(),
            nullable_endings: paths.ids().filter(is_nullable).collect(),
            left_corners: LeftCorners::new(&flat, &paths),
            flat,
            lexicon,
            conditions,
            has_ties,
        };
        tables.build_tries(&paths);
        tables.find_tail_calls();
        tables
    }

    /// The grammar that was prepared.
    pub fn flat(&self) -> &Flat {
        &self.flat
    }

    /// The rule that the last step of `state` derives. That step must be a call.
    #[inline]
    pub(crate) fn callee(&self, state: TrieStateId) -> RuleId {
        RuleId(self.operands[state])
    }

    /// Whether `symbol` is in the class of the last step of `state`. That step must have a class.
    #[inline]
    pub(crate) fn admits(&self, state: TrieStateId, symbol: u32) -> bool {
        self.flat[ClassId(self.operands[state])].contains(symbol)
    }

    /// The condition under which the last step of `state` reads its symbol, if it has one.
    #[inline]
    pub(crate) fn condition(&self, state: TrieStateId) -> Option<ConditionId> {
        if self.conditions.is_empty() || self.states[state].kind != StepKind::Class {
            return None;
        }
        let first = self.flat.classes.len() - self.conditions.len();
        Some(self.conditions[self.operands[state].index().checked_sub(first)?])
    }

    pub(crate) fn alternative(&self, ending: EndingId) -> &Alternative {
        let Ending { rule, position, .. } = self.endings[ending];
        &self.flat[rule].alternatives[position.index()]
    }

    /// The children of `state` that read `symbol`.
    #[inline]
    pub(crate) fn readers(
        &self,
        state: &TrieState,
        symbol: u32,
    ) -> impl Iterator<Item = TrieStateId> {
        let singles = state.children(StepKind::Symbol, StepKind::Symbol);
        let first = singles.start.index();
        let found = singles.of(&self.operands).binary_search(&symbol).ok();
        let single = found.map(|at| TrieStateId::new(first + at));
        let classes = state.children(StepKind::Class, StepKind::Class).ids();
        single.into_iter().chain(classes.filter(move |&child| self.admits(child, symbol)))
    }

    /// Adds the states breadth first. Each state splits its range of paths among its children.
    fn build_tries(&mut self, paths: &[Path]) {
        for rule in self.flat.rules.ids() {
            let first = EndingId::new(paths.partition_point(|path| path.rule < rule));
            let end = EndingId::new(paths.partition_point(|path| path.rule <= rule));
            self.add_state(rule, TrieStateId::NONE, Step::Rule(rule), first..end);
        }
        let mut id = TrieStateId(0);
        while let Some(state) = self.states.get(id) {
            let (rule, depth, below) = (state.rule, state.depth.index(), state.all_endings());
            let next_step = |path: &Path| path.steps.get(depth).copied();
            let mut child_bounds = [self.states.next_id(); 6];
            let mut first = below.start;
            for same in below.of(paths).chunk_by(|a, b| next_step(a) == next_step(b)) {
                let end = EndingId::new(first.index() + same.len());
                if let Some(step) = next_step(&same[0]) {
                    let child = self.add_state(rule, id, step, first..end);
                    let kind = self.states[child].kind;
                    child_bounds[kind as usize + 1..].fill(self.states.next_id());
                } else {
                    self.states[id].ending_bounds[1] = end;
                    (first..end).ids().for_each(|ending| self.endings[ending].state = id);
                }
                first = end;
            }
            self.states[id].child_bounds = child_bounds;
            id = TrieStateId(id.0 + 1);
        }
    }

    fn add_state(
        &mut self,
        rule: RuleId,
        parent: TrieStateId,
        step: Step,
        below: Range<EndingId>,
    ) -> TrieStateId {
        let (kind, operand) = step.split();
        self.operands.push(operand);
        self.states.push(TrieState {
            rule,
            parent,
            depth: self.states.get(parent).map_or(0, |parent| parent.depth + 1),
            kind,
            is_tail_call: false,
            child_bounds: [TrieStateId(0); 6],
            ending_bounds: [below.start, below.start, below.end],
        })
    }

    /// Sets [`TrieState::is_tail_call`]. A call that ends its rule is right-recursive if the caller
    /// and the callee are in one strongly connected component of the graph of such calls.
    fn find_tail_calls(&mut self) {
        let is_last_call = |&id: &TrieStateId| {
            let state = &self.states[id];
            let has_one_ending = state.all_endings().ids().len() == 1;
            !state.is_root() && state.kind.is_call() && has_one_ending && state.is_leaf()
        };
        let last_calls: Vec<_> = self.states.ids().filter(is_last_call).collect();
        let rules = &self.flat.rules;
        let mut callees = IdVec::<RuleId, _>::filled(rules.len(), Vec::new());
        for &id in &last_calls {
            callees[self.states[id].rule].push(self.callee(id));
        }
        // Each component is represented by its first rule.
        let mut component: IdVec<RuleId, RuleId> = rules.ids().collect();
        for members in components(rules.len(), rules.ids(), |rule| callees[rule].iter().copied()) {
            members.iter().for_each(|&rule| component[rule] = members[0]);
        }
        for id in last_calls {
            let (caller, callee) = (self.states[id].rule, self.callee(id));
            self.states[id].is_tail_call = component[caller] == component[callee];
        }
    }
}

/// The path of each alternative that can finish, in depth-first order.
fn sorted_paths(flat: &Flat) -> IdVec<EndingId, Path> {
    let productive = flat.productive(|_| true);
    let nullable = flat.productive(|alternative| !alternative.reads());
    let can_finish = |item: &Item| match *item {
        Item::Rule(rule) => productive[rule],
        Item::Symbol(class, _) | Item::Ahead(class) => !flat[class].ranges().is_empty(),
    };
    let mut paths = Vec::new();
    for (rule, written) in flat.rules.entries() {
        for (position, Alternative { items, .. }) in (0..).zip(&written.alternatives) {
            if items.iter().all(can_finish) {
                let steps = items.iter().map(|&item| Step::new(flat, &nullable, item)).collect();
                paths.push(Path { rule, steps, position });
            }
        }
    }
    paths.sort_unstable();
    paths.into()
}
