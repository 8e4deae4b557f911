//! Makes and interns marks. Each gets the least [`Detail`] at which a derivation needs it.

use fuzzy_ir::{Detail, FixPart, Mark, MarkId, Role};
use fuzzy_runtime::{IdVec, Weight};

use super::values::ActionId;
use crate::hash::Interner;

/// What a mark is made from.
pub struct MarkSpec<'a> {
    pub rule: &'a str,
    pub role: Role,
    pub weight: Weight,
    /// The message of the mistake, which is ignored unless the weight is below 1.
    pub message: String,
    pub fix: Option<Vec<FixPart>>,
    /// What `value()` does here.
    pub action: Option<ActionId>,
    /// For a label that a `fix` names, its position in the alternative.
    pub fix_label: Option<usize>,
}

impl<'a> MarkSpec<'a> {
    /// A part of `rule` with weight 1 and no effect, which the caller then fills in.
    pub fn part(rule: &'a str) -> Self {
        let (role, weight, message) = (Role::Part, Weight::ONE, String::new());
        Self { rule, role, weight, message, fix: None, action: None, fix_label: None }
    }
}

/// A mark, with what tells it apart from others that look the same.
#[derive(Clone, PartialEq, Eq, Hash)]
struct MarkKey {
    mark: Mark,
    action: Option<ActionId>,
    /// For a label that a `fix` names, its position in the alternative.
    fix_label: Option<usize>,
    /// For the start of a mistake to the right of `and`, the mark of that mistake.
    starts: Option<MarkId>,
}

/// The marks of one grammar.
#[derive(Default)]
pub struct Marks(Interner<MarkKey, MarkId>);

impl Marks {
    /// The mark for `spec`, or `None` if no derivation needs one at any detail.
    pub fn add(&mut self, spec: MarkSpec) -> Option<MarkId> {
        let MarkSpec { rule, role, weight, message, fix, action, fix_label } = spec;
        let mistake = weight != Weight::ONE;
        let detail = match role {
            _ if mistake || fix.is_some() || fix_label.is_some() => Detail::Repair,
            Role::Starts | Role::Ends(_) => Detail::Repair,
            _ if action.is_some() => Detail::Value,
            Role::Node => Detail::Tree,
            Role::Part | Role::Edit => return None,
        };
        let message = if mistake { message.into() } else { "".into() };
        let (rule, fix) = (rule.to_owned().into(), fix.map(Into::into));
        let mark = Mark { rule, role, detail, weight, message, fix };
        Some(self.0.intern(MarkKey { mark, action, fix_label, starts: None }))
    }

    /// The marks for the start and the end of `mistake`, which stands to the right of `and`.
    pub fn ends_of(&mut self, mistake: MarkId) -> (MarkId, MarkId) {
        let whole = Mark { fix: None, ..self[mistake].clone() };
        let starts =
            Mark { role: Role::Starts, weight: Weight::ONE, message: "".into(), ..whole.clone() };
        let key = |mark, starts| MarkKey { mark, action: None, fix_label: None, starts };
        let starts = self.0.intern(key(starts, Some(mistake)));
        (starts, self.0.intern(key(Mark { role: Role::Ends(starts), ..whole }, None)))
    }

    /// The marks, and the action of each.
    pub fn into_parts(self) -> (IdVec<MarkId, Mark>, IdVec<MarkId, Option<ActionId>>) {
        let keys = self.0.into_values();
        let actions = keys.iter().map(|key| key.action).collect();
        (keys.into_iter().map(|key| key.mark).collect(), actions)
    }
}

impl std::ops::Index<MarkId> for Marks {
    type Output = Mark;

    fn index(&self, mark: MarkId) -> &Mark {
        &self.0[mark].mark
    }
}
