//! The flat grammar: finitely many weighted rules over classes of symbols.
//!
//! The compiler makes it, every normal form starts from it, and forests are built on it.

pub(crate) mod codec;

use alloc::string::String;
use alloc::vec::Vec;

use crate::algebra::{Algebra, Weight};
use crate::mark::MarkId;

/// An index into [`Flat::rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub u32);

/// An index into [`Flat::classes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub u32);

/// An index into a grammar's labels, which say in the user's terms what a terminal expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub u32);

/// A fuzzy context-free grammar with one symbol of look-ahead.
///
/// Any rule may be left-recursive, cyclic, empty, unreachable or unable to finish.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flat {
    /// How weights combine.
    pub algebra: Algebra,
    /// The rules.
    pub rules: Vec<FlatRule>,
    /// The classes that items name.
    pub classes: Vec<Class>,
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
    /// What it means to the user.
    pub mark: Option<MarkId>,
    /// What it derives; nothing for the empty string.
    pub items: Vec<Item>,
}

/// A member of a right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    /// Reads one symbol of a class, which does not hold [`END`](crate::symbols::END).
    Symbol(ClassId, LabelId),
    /// Reads nothing, and holds if the next symbol, or `END`, is in the class.
    Ahead(ClassId),
    /// Derives a rule.
    Rule(RuleId),
}

/// A set of symbols, as sorted inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(Vec<(u32, u32)>);

impl Class {
    /// The union of inclusive ranges.
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1 + 1;
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
        Self(ranges)
    }

    /// The ranges, in order.
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    /// Whether `symbol` is a member.
    #[inline]
    pub fn contains(&self, symbol: u32) -> bool {
        let index = self.0.partition_point(|range| range.1 < symbol);
        self.0.get(index).is_some_and(|range| range.0 <= symbol)
    }

    /// The members that are not in `other`.
    #[must_use]
    pub fn minus(&self, other: &Self) -> Self {
        let mut kept = Vec::new();
        for &(mut low, high) in &self.0 {
            let first = other.0.partition_point(|cut| cut.1 < low);
            for cut in other.0[first..].iter().take_while(|cut| cut.0 <= high) {
                if low < cut.0 {
                    kept.push((low, cut.0 - 1));
                }
                low = cut.1 + 1;
            }
            if low <= high {
                kept.push((low, high));
            }
        }
        Self(kept)
    }

    /// The members that are in `other` too.
    #[must_use]
    pub fn and(&self, other: &Self) -> Self {
        self.minus(&self.minus(other))
    }
}

impl core::ops::Index<RuleId> for Flat {
    type Output = FlatRule;

    fn index(&self, rule: RuleId) -> &FlatRule {
        &self.rules[rule.0 as usize]
    }
}

impl core::ops::Index<ClassId> for Flat {
    type Output = Class;

    fn index(&self, class: ClassId) -> &Class {
        &self.classes[class.0 as usize]
    }
}
