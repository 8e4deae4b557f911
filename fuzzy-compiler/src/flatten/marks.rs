//! Makes marks, each with the least detail that needs it, and shares those that are equal.

use fuzzy_ir::{Detail, FixPart, Mark, MarkId, Role};
use fuzzy_runtime::Weight;

use crate::hash::Interner;

/// What a mark is made from.
pub struct Meaning<'a> {
    pub rule: &'a str,
    pub role: Role,
    pub weight: Weight,
    /// Ignored unless the weight is below 1.
    pub message: String,
    pub fix: Option<Vec<FixPart>>,
    /// What `value()` does here, by its number in `Values::actions`.
    pub action: Option<u32>,
    /// For a label that a `fix` names, its position in the alternative.
    pub fix_label: Option<usize>,
}

impl<'a> Meaning<'a> {
    /// A part of `rule` that means nothing yet.
    pub fn part(rule: &'a str) -> Self {
        let (role, weight, message) = (Role::Part, Weight::ONE, String::new());
        Self { rule, role, weight, message, fix: None, action: None, fix_label: None }
    }
}

/// Marks with their actions and label positions, which tell apart marks that look the same.
#[derive(Default)]
pub struct Marks(Interner<(Mark, Option<u32>, Option<usize>)>);

impl Marks {
    /// The mark for `meaning`, unless no detail needs one.
    pub fn add(&mut self, meaning: Meaning) -> Option<MarkId> {
        let Meaning { rule, role, weight, message, fix, action, fix_label } = meaning;
        let mistake = weight != Weight::ONE;
        let detail = match role {
            _ if mistake || fix.is_some() || fix_label.is_some() => Detail::Repair,
            Role::Starts | Role::Ends(_) => Detail::Repair,
            _ if action.is_some() => Detail::Value,
            Role::Node => Detail::Tree,
            Role::Part => return None,
        };
        let message = if mistake { message.into() } else { "".into() };
        let (rule, fix) = (rule.to_owned().into(), fix.map(Into::into));
        let mark = Mark { rule, role, detail, weight, message, fix };
        Some(MarkId(self.0.intern((mark, action, fix_label))))
    }

    /// The two ends of `mistake`, for the right side of `and`.
    pub fn ends_of(&mut self, mistake: MarkId) -> (MarkId, MarkId) {
        let whole = Mark { fix: None, ..self[mistake].clone() };
        let starts =
            Mark { role: Role::Starts, weight: Weight::ONE, message: "".into(), ..whole.clone() };
        let starts = MarkId(self.0.intern((starts, None, Some(mistake.0 as usize))));
        (starts, MarkId(self.0.intern((Mark { role: Role::Ends(starts), ..whole }, None, None))))
    }

    /// The marks, and the action of each.
    pub fn into_parts(self) -> (Vec<Mark>, Vec<Option<u32>>) {
        self.0.into_values().into_iter().map(|(mark, action, _)| (mark, action)).unzip()
    }
}

impl std::ops::Index<MarkId> for Marks {
    type Output = Mark;

    fn index(&self, mark: MarkId) -> &Mark {
        &self.0[mark.0].0
    }
}
