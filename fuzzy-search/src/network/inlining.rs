//! Decides which uses of a rule are copied into their user, and which are calls.
//!
//! A call costs the search a frame, and hides from its estimates where the call returns to. So a
//! rule is copied wherever that adds few edges, and a few more are allowed where correct input can
//! get.
//!
//! A use at the start of a free alternative is a *left
//! corner*. All left corners of a copy start at one offset, so they share one copy of each rule.
//! That turns left recursion into a loop, and a list of words into a trie.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_ir::{Alternative, Flat, Item, RuleId, components};
use fuzzy_runtime::{IdVec, Weight, narrow};

/// A rule of at most this many edges is always copied.
const TINY: usize = 16;
/// The most edges that the copies of any other rule may add, in the alternatives that correct input
/// uses.
const MOST_ADDED: usize = 512;
/// The most copies of a recursive rule, which spare a chain of precedence levels its calls.
const MOST_COPIES: u32 = 16;

#[derive(Clone, Copy, Default)]
struct Facts {
    /// How often other rules name it, or it names itself but not as a left corner.
    uses: usize,
    /// Whether one of those uses is no left corner.
    is_inner: bool,
    /// Equal for rules that use each other.
    component: u32,
    /// Equal for rules that are left corners of each other.
    corner_component: u32,
    /// Whether it has a recursion that is not left recursion.
    nests: bool,
    /// About how many edges a copy has. It is only counted as far as it matters.
    size: usize,
    /// Whether it can finish without a mistake.
    can_be_correct: bool,
    /// How many of its uses correct input can get to.
    correct_uses: usize,
    /// Whether it is copied at each of those, and at each of the others.
    is_cheap: bool,
    is_tiny: bool,
    copies: u32,
}

/// What is known of the rules of one grammar.
pub(super) struct Inlining {
    facts: IdVec<RuleId, Facts>,
    /// The number of edges beyond which nothing more is copied.
    most_edges: usize,
}

/// The left corner of an alternative. One with a weight has none, since its cost comes first.
pub(super) fn corner(alternative: &Alternative) -> Option<RuleId> {
    match alternative.items.first() {
        Some(&Item::Rule(rule)) if alternative.weight == Weight::ONE => Some(rule),
        _ => None,
    }
}

/// The rules that an alternative names, other than its left corner.
fn inner(alternative: &Alternative) -> impl Iterator<Item = RuleId> {
    alternative.rules().skip(corner(alternative).is_some().into())
}

impl Inlining {
    pub fn new(flat: &Flat, start: RuleId) -> Self {
        let count = flat.rules.len();
        let alternatives = |rule: RuleId| flat[rule].alternatives.iter();
        let order =
            components(count, [start], |rule| alternatives(rule).flat_map(Alternative::rules));
        let reached = order.iter().flatten().copied();
        let corners = components(count, reached, |rule| alternatives(rule).filter_map(corner));
        let mut facts = IdVec::filled(count, Facts::default());
        for (number, rules) in corners.iter().enumerate() {
            rules.iter().for_each(|&rule| facts[rule].corner_component = narrow(number));
        }
        for (number, rules) in order.iter().enumerate() {
            rules.iter().for_each(|&rule| facts[rule].component = narrow(number));
        }
        (facts[start].uses, facts[start].is_inner) = (1, true);
        let mut size = 0;
        for rules in &order {
            let mut nests = false;
            for &rule in rules {
                for alternative in alternatives(rule) {
                    size += 1 + alternative.items.len();
                    if let Some(used) = corner(alternative).filter(|&used| used != rule) {
                        facts[used].uses += 1;
                    }
                    for used in inner(alternative) {
                        (facts[used].uses, facts[used].is_inner) = (facts[used].uses + 1, true);
                        nests |= facts[used].component == facts[rule].component;
                    }
                }
            }
            rules.iter().for_each(|&rule| facts[rule].nests = nests);
        }
        let can_be_correct = flat.productive(|alternative| alternative.weight == Weight::ONE);
        flat.rules.ids().for_each(|rule| facts[rule].can_be_correct = can_be_correct[rule]);
        let mut inlining = Self { facts, most_edges: 4 * size + 64 * MOST_ADDED };
        inlining.count_correct_uses(flat, start);
        let mut seen_by = IdVec::filled(count, None);
        for &rule in order.iter().flatten() {
            if inlining.facts[rule].uses > 1 {
                let size = inlining.size(flat, rule, &mut seen_by);
                let facts = &mut inlining.facts[rule];
                facts.size = size;
                facts.is_tiny = !facts.nests && size <= TINY;
                facts.is_cheap = !facts.nests
                    && size * facts.correct_uses.saturating_sub(1) <= MOST_ADDED
                    && size <= MOST_ADDED;
            }
        }
        inlining
    }

    fn count_correct_uses(&mut self, flat: &Flat, start: RuleId) {
        let mut pending = vec![start];
        self.facts[start].correct_uses = 1;
        while let Some(user) = pending.pop() {
            for alternative in &flat[user].alternatives {
                let is_correct = self.is_correct(user, alternative);
                for used in alternative.rules().filter(|&used| is_correct && used != user) {
                    self.facts[used].correct_uses += 1;
                    pending.extend((self.facts[used].correct_uses == 1).then_some(used));
                }
            }
        }
    }

    /// Whether correct input can use this alternative of `user`.
    pub fn is_correct(&self, user: RuleId, alternative: &Alternative) -> bool {
        self.facts[user].correct_uses > 0
            && alternative.weight == Weight::ONE
            && alternative.rules().all(|used| self.facts[used].can_be_correct)
    }

    /// Whether `rule` has several uses, and is still copied at one that is correct or not.
    fn is_worth_copies(&self, rule: RuleId, is_correct: bool) -> bool {
        self.facts[rule].is_tiny || is_correct && self.facts[rule].is_cheap
    }

    /// Counts the edges of a copy of `root`. The rules below it have been counted before.
    fn size(
        &self,
        flat: &Flat,
        root: RuleId,
        seen_by: &mut IdVec<RuleId, Option<RuleId>>,
    ) -> usize {
        let (mut size, mut pending): (usize, Vec<_>) = (0, vec![root]);
        seen_by[root] = Some(root);
        while let Some(rule) = pending.pop().filter(|_| size <= MOST_ADDED) {
            for alternative in &flat[rule].alternatives {
                size += alternative.items.len().max(1) - alternative.rules().count();
                let is_correct = self.is_correct(rule, alternative);
                let corner = corner(alternative).map(|used| (used, true));
                for (used, leads) in
                    corner.into_iter().chain(inner(alternative).map(|r| (r, false)))
                {
                    let facts = &self.facts[used];
                    let is_copied = self.is_worth_copies(used, is_correct);
                    let is_shared = !facts.is_inner || is_copied || self.is_loop(rule, used);
                    if facts.uses == 1 || leads && is_shared {
                        pending.extend((seen_by[used].replace(root) != Some(root)).then_some(used));
                    } else {
                        size += if is_copied { facts.size } else { 1 };
                    }
                }
            }
        }
        size.max(1)
    }

    fn is_loop(&self, user: RuleId, corner: RuleId) -> bool {
        self.facts[user].corner_component == self.facts[corner].corner_component
    }

    /// Whether to copy `rule` where it is no left corner, when the network has so many `edges`.
    pub fn copies_inner(&self, rule: RuleId, is_correct: bool, edges: usize) -> bool {
        let facts = &self.facts[rule];
        edges <= self.most_edges && (facts.uses == 1 || self.is_worth_copies(rule, is_correct))
    }

    /// Whether to copy `rule` as a left corner of `user`. `is_top` says that the copy which they
    /// are part of is a whole procedure.
    pub fn copies_corner(
        &mut self,
        user: RuleId,
        rule: RuleId,
        is_correct: bool,
        is_top: bool,
        edges: usize,
    ) -> bool {
        let facts = &self.facts[rule];
        let is_first = !facts.is_inner && facts.copies == 0;
        let is_level = is_top
            && is_correct
            && facts.nests
            && facts.size <= MOST_ADDED
            && facts.copies < MOST_COPIES;
        let copies = self.copies_inner(rule, is_correct, edges)
            || edges <= self.most_edges && (is_first || is_level || self.is_loop(user, rule));
        self.facts[rule].copies += u32::from(copies);
        copies
    }

    /// A number that is equal for rules that use each other.
    pub fn component(&self, rule: RuleId) -> u32 {
        self.facts[rule].component
    }
}
