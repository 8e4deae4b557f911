//! The flat grammar while it is being built: its terminals are already split into single symbols,
//! but it may still have filters and useless rules.

use fuzzy_ir::{
    Alternative, Class, ClassId, Edits, Face, Item, Label, LabelId, Lexicon, MarkId, Productions,
    RuleId,
};
use fuzzy_runtime::{IdVec, Weight};

use super::marks::Marks;
use super::plain::Filter;
use super::values::Values;
use super::verify::with_end;
use crate::check::Checked;
use crate::hash::Map;
use crate::limits::SIZE;
use crate::lowered::Spacing;
use crate::syntax::SyntaxRuleId;

/// A flat grammar that later passes still add to.
pub struct Draft<'a> {
    pub checked: Checked<'a>,
    pub rules: IdVec<RuleId, DraftRule>,
    /// Each `pub` rule of the syntax tree, with its rule in the draft.
    pub entries: Vec<(SyntaxRuleId, RuleId)>,
    /// The rules that have an `and` or `except` which is not yet applied.
    pub filters: Map<RuleId, Filter>,
    /// The edits that are not yet expanded.
    pub edits: Edits,
    /// The conditions of those edits. It has no faces yet.
    pub lexicon: Lexicon,
    pub spacing: Spacing,
    pub marks: Marks,
    pub values: Values,
    /// The number of rules, alternatives and items, which [`SIZE`] limits.
    pub size: usize,
}

pub struct DraftRule {
    /// The user's rule that this is, or was made for.
    pub owner: SyntaxRuleId,
    /// Whether flattening made this rule up.
    pub helper: bool,
    /// How it shows in an error, if not by its symbols.
    pub face: Option<Face>,
    pub alternatives: Vec<Alternative>,
}

impl<'a> Draft<'a> {
    /// Adds a rule without alternatives.
    pub fn add(&mut self, owner: SyntaxRuleId, helper: bool) -> RuleId {
        self.size += 1;
        self.rules.push(DraftRule { owner, helper, face: None, alternatives: Vec::new() })
    }

    /// Adds an alternative, with the weight of its mark.
    pub fn push(&mut self, rule: RuleId, mark: Option<MarkId>, items: Vec<Item>) {
        let weight = mark.map_or(Weight::ONE, |mark| self.marks[mark].weight);
        let ties = mark.map_or(0, |mark| self.marks.ties(mark));
        self.size += 1 + items.len();
        self.rules[rule].alternatives.push(Alternative { weight, ties, mark, items });
    }

    /// Adds a helper rule with these alternatives, which have no marks.
    pub fn choice(
        &mut self,
        owner: SyntaxRuleId,
        alternatives: impl IntoIterator<Item = Vec<Item>>,
    ) -> RuleId {
        let rule = self.add(owner, true);
        alternatives.into_iter().for_each(|items| self.push(rule, None, items));
        rule
    }

    /// The item that holds before the symbols of `class`, unless that is every symbol and the end.
    pub fn ahead(&mut self, class: Class) -> Option<Item> {
        (class != with_end(&self.checked.terminals.alphabet))
            .then(|| Item::Ahead(self.intern(class)))
    }

    /// A label that says `text`, and names no symbols.
    pub fn name_label(&mut self, text: &str) -> LabelId {
        self.checked.terminals.labels.intern(Label::new(text.into(), &Class::default()))
    }

    /// The name of the user's rule `owner`.
    pub fn name(&self, owner: SyntaxRuleId) -> &'a str {
        &self.checked.syntax.rules[owner].name.text
    }

    pub fn is_too_large(&self) -> bool {
        self.size > SIZE
    }

    pub fn intern(&mut self, class: Class) -> ClassId {
        self.checked.terminals.classes.intern(class)
    }
}

impl Productions for Draft<'_> {
    fn add_helper(&mut self, like: RuleId) -> RuleId {
        self.add(self[like].owner, true)
    }

    fn define(&mut self, rule: RuleId, alternatives: Vec<Alternative>) {
        self.rules[rule].alternatives.clear();
        alternatives.into_iter().for_each(|alternative| self.push(rule, None, alternative.items));
    }
}

impl std::ops::Index<RuleId> for Draft<'_> {
    type Output = DraftRule;

    fn index(&self, rule: RuleId) -> &DraftRule {
        &self.rules[rule]
    }
}

impl std::ops::Index<ClassId> for Draft<'_> {
    type Output = Class;

    fn index(&self, class: ClassId) -> &Class {
        &self.checked.terminals.classes[class]
    }
}
