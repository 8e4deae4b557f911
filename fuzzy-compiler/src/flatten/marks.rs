//! Makes and interns marks. Each gets the least [`Detail`] at which a derivation needs it.

use std::borrow::Cow;

use fuzzy_ir::{Detail, FixPart, Mark, MarkId, Role};
use fuzzy_runtime::{IdVec, Weight};

use super::values::ActionId;
use crate::hash::Interner;

/// What a mark is made from.
pub struct MarkSpec<'a> {
    pub rule: &'a str,
    pub role: Role,
    pub weight: Weight,
    /// What its alternative adds to a cost to break ties.
    pub ties: u32,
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
        Self { rule, role, weight, ties: 0, message, fix: None, action: None, fix_label: None }
    }
}

/// A mark, with what tells it apart from others that look the same.
#[derive(Clone, PartialEq, Eq, Hash)]
struct MarkKey {
    mark: Mark,
    ties: u32,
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
        let MarkSpec { rule, role, weight, ties, message, fix, action, fix_label } = spec;
        let mistake = weight != Weight::ONE;
        let detail = match role {
            _ if mistake || fix.is_some() || fix_label.is_some() => Detail::Repair,
            Role::Starts | Role::Ends(_) => Detail::Repair,
            _ if action.is_some() => Detail::Value,
            _ if role == Role::Node || ties > 0 => Detail::Tree,
            _ => return None,
        };
        let message = if mistake { message.into() } else { "".into() };
        let (rule, fix) = (rule.to_owned().into(), fix.map(Into::into));
        let mark = Mark { rule, role, detail, weight, message, fix };
        Some(self.0.intern(MarkKey { mark, ties, action, fix_label, starts: None }))
    }

    /// The mark that `change` makes of `mark`.
    fn changed(&mut self, mark: MarkId, change: impl FnOnce(&mut MarkSpec)) -> Option<MarkId> {
        let MarkKey { mark, ties, action, fix_label, .. } = self.0[mark].clone();
        let Mark { rule, role, weight, message, fix, .. } = mark;
        let (message, fix) = (message.into_owned(), fix.map(Cow::into_owned));
        let mut spec =
            MarkSpec { rule: &rule, role, weight, ties, message, fix, action, fix_label };
        change(&mut spec);
        self.add(spec)
    }

    /// What `mark` becomes within a token. It is no node there, unless it `keeps_node`.
    pub fn within_token(&mut self, mark: MarkId, keeps_node: bool) -> Option<MarkId> {
        self.changed(mark, |spec| {
            if !(keeps_node && spec.role == Role::Node) {
                let is_inner = spec.weight != Weight::ONE || spec.fix.is_some();
                spec.role = if is_inner { Role::Inner } else { Role::Part };
            }
        })
    }

    /// `mark`, for an alternative that drops or replaces so many `symbols`.
    pub fn dropping(&mut self, mark: MarkId, symbols: u32) -> Option<MarkId> {
        self.changed(mark, |spec| spec.ties += symbols)
    }

    /// The mark of a run of skipped text, which the direct path records from `detail` on.
    pub fn skipped(&mut self, rule: &str, detail: Detail) -> MarkId {
        let (rule, role, weight) = (rule.to_owned().into(), Role::Skipped, Weight::ONE);
        let mark = Mark { rule, role, detail, weight, message: "".into(), fix: None };
        self.0.intern(MarkKey { mark, ties: 0, action: None, fix_label: None, starts: None })
    }

    pub fn ties(&self, mark: MarkId) -> u32 {
        self.0[mark].ties
    }

    /// Whether a `fix` names the label that has this mark.
    pub fn is_fix_label(&self, mark: MarkId) -> bool {
        self.0[mark].fix_label.is_some()
    }

    /// Whether `mark` only breaks ties, so that no derivation needs it.
    pub fn only_ties(&self, mark: MarkId) -> bool {
        self[mark].role == Role::Part && self[mark].detail == Detail::Tree
    }

    /// The marks for the start and the end of `mistake`, which stands to the right of `and`.
    pub fn ends_of(&mut self, mistake: MarkId) -> (MarkId, MarkId) {
        let whole = Mark { fix: None, ..self[mistake].clone() };
        let starts =
            Mark { role: Role::Starts, weight: Weight::ONE, message: "".into(), ..whole.clone() };
        let key = |mark, starts| MarkKey { mark, ties: 0, action: None, fix_label: None, starts };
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
