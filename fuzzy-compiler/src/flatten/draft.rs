//! A flat grammar while it is being built.

use fuzzy_ir::{Alternative, Class, ClassId, Item, MarkId, RuleId};
use fuzzy_runtime::Weight;

use super::marks::Marks;
use super::plain::Filter;
use super::values::Values;
use crate::check::Checked;
use crate::hash::Map;
use crate::limits::SIZE;
use crate::syntax::RuleIndex;

pub struct Draft<'a> {
    pub checked: Checked<'a>,
    pub rules: Vec<DraftRule>,
    /// Each `pub` rule, as written and here.
    pub entries: Vec<(RuleIndex, RuleId)>,
    /// The rules whose text must still be held against a right side, which is a rule here.
    pub filters: Map<RuleId, Filter>,
    pub marks: Marks,
    pub values: Values,
    pub size: usize,
}

pub struct DraftRule {
    /// The user's rule that this is, or was made for.
    pub owner: RuleIndex,
    pub helper: bool,
    pub alternatives: Vec<Alternative>,
}

impl Draft<'_> {
    /// Adds a rule without alternatives.
    pub fn add(&mut self, owner: RuleIndex, helper: bool) -> RuleId {
        self.size += 1;
        self.rules.push(DraftRule { owner, helper, alternatives: Vec::new() });
        RuleId(self.rules.len() as u32 - 1)
    }

    /// Adds an alternative, with the weight of its mark.
    pub fn push(&mut self, rule: RuleId, mark: Option<MarkId>, items: Vec<Item>) {
        let weight = mark.map_or(Weight::ONE, |mark| self.marks[mark].weight);
        self.size += 1 + items.len();
        self.rules[rule.0 as usize].alternatives.push(Alternative { weight, mark, items });
    }

    pub fn is_too_large(&self) -> bool {
        self.size > SIZE
    }

    pub fn intern(&mut self, class: Class) -> ClassId {
        ClassId(self.checked.terminals.classes.intern(class))
    }
}

impl std::ops::Index<RuleId> for Draft<'_> {
    type Output = DraftRule;

    fn index(&self, rule: RuleId) -> &DraftRule {
        &self.rules[rule.0 as usize]
    }
}

impl std::ops::Index<ClassId> for Draft<'_> {
    type Output = Class;

    fn index(&self, class: ClassId) -> &Class {
        &self.checked.terminals.classes[class.0]
    }
}
