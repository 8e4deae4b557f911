//! The flat grammar: plain weighted productions over classes of symbols, as in BNF.
//!
//! The compiler makes it, every normal form starts from it, and forests are built on it.

use alloc::string::String;
use alloc::vec::Vec;

use fuzzy_runtime::{Algebra, IdVec, Weight, id};

use crate::class::{Class, ClassId};
use crate::graph::{components, productive};
use crate::label::LabelId;
use crate::mark::MarkId;

id! {
    /// An index into [`Flat::rules`].
    pub struct RuleId;
}

/// A fuzzy context-free grammar with one symbol of look-ahead.
///
/// Any rule may be left-recursive, cyclic, empty, unreachable or unable to finish.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flat {
    /// How weights combine.
    pub algebra: Algebra,
    /// The rules.
    pub rules: IdVec<RuleId, FlatRule>,
    /// The classes that items name.
    pub classes: IdVec<ClassId, Class>,
}

impl Flat {
    /// Which rules can finish by the alternatives that `allowed` admits.
    pub fn productive(&self, allowed: impl Fn(&Alternative) -> bool) -> IdVec<RuleId, bool> {
        self.productive_by(&allowed)
    }

    /// It is not generic, since each copy would add to a user's binary.
    #[inline(never)]
    fn productive_by(&self, allowed: &dyn Fn(&Alternative) -> bool) -> IdVec<RuleId, bool> {
        let mut usable = Vec::new();
        for (id, rule) in self.rules.entries() {
            rule.alternatives
                .iter()
                .filter(|found| allowed(found))
                .for_each(|found| usable.push((id, found)));
        }
        productive(self.rules.len(), usable.iter().map(|(id, found)| (*id, found.rules()))).into()
    }

    /// The sets of rules that derive each other, or themselves, alone and at no cost.
    pub fn free_cycles(&self) -> Vec<Vec<RuleId>> {
        let may_vanish =
            |alternative: &Alternative| alternative.weight == Weight::ONE && !alternative.reads();
        let nullable = &self.productive(may_vanish);
        // A rule derives a used rule alone if all else in the alternative is nullable.
        let derived_alone = |rule: RuleId| {
            let alternatives = self[rule].alternatives.iter().filter(|a| may_vanish(a));
            alternatives.flat_map(move |alternative| {
                let not_nullable = alternative.rules().filter(|&used| !nullable[used]).count();
                alternative
                    .rules()
                    .filter(move |&used| not_nullable == usize::from(!nullable[used]))
            })
        };
        let mut cycles = components(self.rules.len(), self.rules.ids(), derived_alone);
        cycles.retain(|rules| {
            rules.len() > 1 || derived_alone(rules[0]).any(|used| used == rules[0])
        });
        cycles
    }
}

/// A nonterminal with its alternatives.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FlatRule {
    /// The user's rule that this is, or was made for. Not unique.
    pub name: String,
    /// Whether flattening made this rule up.
    pub helper: bool,
    /// The right-hand sides.
    pub alternatives: Vec<Alternative>,
}

/// One right-hand side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alternative {
    /// The weight. If it is below 1, there is a mark with the same weight.
    pub weight: Weight,
    /// What it adds to a cost to break ties: for `@ else`, and for the input that it drops.
    pub ties: u32,
    /// What it means to the user.
    pub mark: Option<MarkId>,
    /// What it derives; nothing for the empty string.
    pub items: Vec<Item>,
}

impl Alternative {
    /// An alternative that breaks no ties.
    pub fn new(weight: Weight, mark: Option<MarkId>, items: Vec<Item>) -> Self {
        Self { weight, ties: 0, mark, items }
    }

    /// The rules that it names, from left to right.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.items.iter().filter_map(|item| match *item {
            Item::Rule(rule) => Some(rule),
            Item::Symbol(..) | Item::Ahead(_) => None,
        })
    }

    /// Whether one of its own symbols is read only under a condition.
    pub fn has_condition(&self) -> bool {
        self.items
            .iter()
            .any(|item| matches!(item, Item::Symbol(_, label) if label.condition().is_some()))
    }

    /// Whether one of its own items reads a symbol.
    pub fn reads(&self) -> bool {
        self.items.iter().any(|item| matches!(item, Item::Symbol(..)))
    }
}

/// A member of a right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    /// Reads one symbol of a class, which does not hold [`END`](fuzzy_runtime::END).
    Symbol(ClassId, LabelId),
    /// Reads nothing, and holds if the next symbol, or `END`, is in the class.
    Ahead(ClassId),
    /// Derives a rule.
    Rule(RuleId),
}

impl core::ops::Index<RuleId> for Flat {
    type Output = FlatRule;

    #[inline]
    fn index(&self, rule: RuleId) -> &FlatRule {
        &self.rules[rule]
    }
}

impl core::ops::Index<ClassId> for Flat {
    type Output = Class;

    #[inline]
    fn index(&self, class: ClassId) -> &Class {
        &self.classes[class]
    }
}
