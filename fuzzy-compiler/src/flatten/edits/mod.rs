//! Makes a rule for each edit under `#[edits]`, and notes where they apply.
//!
//! A terminal or a unit becomes a rule that matches it as it is written, with an entry in the
//! grammar's [`Edits`](fuzzy_ir::Edits). Those are expanded later, and in a program only at run time.
//! [`symbols`] makes the edits of single symbols, [`units`] those under `by = token`, and
//! [`spelling`] those of misspelt words.

mod spelling;
mod symbols;
mod units;

use fuzzy_ir::{
    Alternative, Class, Condition, ConditionId, Dfa, DfaId, EditedLetter, EditedLetterId, Evidence,
    FixPart, Item, Keyword, KeywordId, LabelId, Prefix, PrefixId, Role, RuleId, components,
};
use fuzzy_runtime::{IdVec, InputKind, Weight};

use super::draft::Draft;
use super::gaps::{Ends, Side};
use super::marks::MarkSpec;
use super::specialize::{Matching, Specializer};
use super::tokens::Unit;
use crate::check::{LetterId, Selected};
use crate::hash::{Interner, Map};
use crate::syntax::{EditKind, Edits, EditsId, SyntaxRuleId};

/// The edits in force, and the user's rule in which their mistakes are reported.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EditScope {
    pub edits: EditsId,
    pub owner: SyntaxRuleId,
}

/// Identifies a helper rule among those of one [`EditScope`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum EditRule {
    Extra,
    /// Any number of extra symbols or units.
    Extras,
    /// Any number of extra symbols, each with a gap behind it.
    SpacedExtras,
    Missing(LetterId),
    Wrong(LetterId),
    Swapped(LetterId, LetterId),
    /// A whole terminal or unit.
    Terminal(PrefixId),
    MissingUnit(Unit),
    WrongUnit(Unit),
    /// A unit with its edits, which ends on this side of its gap.
    Unit(Unit, Side),
}

/// The edits of a draft, while they are collected.
#[derive(Default)]
pub struct EditTable {
    letters: Interner<EditedLetter, EditedLetterId>,
    prefixes: Interner<Prefix, PrefixId>,
    terminals: Vec<(RuleId, PrefixId)>,
    /// The rules of the terminals that have an edit of weight 1, which correct input can use.
    free: Vec<RuleId>,
    /// The helper rules that have been made, or `None` where an edit is not allowed.
    rules: Map<(EditScope, EditRule), Option<RuleId>>,
    conditions: Interner<Condition, ConditionId>,
    keywords: Interner<Keyword, KeywordId>,
    automata: Interner<Dfa, DfaId>,
    /// The rules that all scopes share, for what is found in place of a unit.
    found: units::Found,
}

/// About the rules, alternatives and items that a prefix adds to the expanded grammar, at least.
const PREFIX_SIZE: usize = 4;

impl EditTable {
    /// Leaves the edits to `draft`, and expands those that cannot wait: the free ones, and those on
    /// the left side of an `and` or `except`, which has to see them.
    pub fn finish(self, draft: &mut Draft<'_>) {
        let uses = |rule: RuleId| draft[rule].alternatives.iter().flat_map(Alternative::rules);
        let mut is_due = IdVec::filled(draft.rules.len(), false);
        let filtered = components(draft.rules.len(), draft.filters.keys().copied(), uses).concat();
        filtered.into_iter().chain(self.free).for_each(|rule| is_due[rule] = true);
        let (due, terminals): (Vec<_>, _) =
            self.terminals.into_iter().partition(|&(rule, _)| is_due[rule]);
        let (letters, prefixes) =
            (self.letters.into_values().into(), self.prefixes.into_values().into());
        let edits = fuzzy_ir::Edits { letters, prefixes, terminals, strict_rules: 0 };
        edits.expand(&due, draft);
        draft.edits = edits;
        draft.lexicon.conditions = self.conditions.into_values().into();
        draft.lexicon.keywords = self.keywords.into_values().into();
        draft.lexicon.automata = self.automata.into_values().into();
    }
}

/// What one edit reads, reports and repairs.
struct Edit {
    weight: Weight,
    /// How many symbols it drops or replaces, beyond those that its items count themselves.
    dropped: u32,
    items: Vec<Item>,
    message: String,
    repair: FixPart,
}

/// A unit as a message shows it.
fn in_backticks(text: &[u8]) -> String {
    let shown = |letter: char| match letter {
        '"' | '\'' | '\\' => letter.to_string(),
        _ => letter.escape_debug().to_string(),
    };
    let chunks = text.utf8_chunks().map(|chunk| {
        format!(
            "{}{}",
            String::from_iter(chunk.valid().chars().map(shown)),
            chunk.invalid().escape_ascii()
        )
    });
    format!("`{}`", String::from_iter(chunks))
}

impl<'a> Specializer<'a> {
    fn edits(&self, scope: EditScope) -> &'a Edits {
        &self.draft.checked.syntax.edits[scope.edits]
    }

    /// What has a weight of its own for one kind of edit, with that weight.
    fn exceptions(&self, scope: EditScope, kind: EditKind) -> Vec<(Selected, Option<Weight>)> {
        let own = self.edits(scope).exceptions.iter().filter(|exception| exception.kind == kind);
        own.map(|exception| {
            (self.draft.checked.selected[&exception.primary].clone(), exception.weight)
        })
        .collect()
    }

    /// `class` in the parts that have different weights for one kind of edit, the best first. The
    /// symbols that do not allow the edit are left out.
    fn weighted_parts(
        &self,
        scope: EditScope,
        kind: EditKind,
        class: &Class,
    ) -> Vec<(Weight, Class)> {
        let (mut rest, mut parts) = (class.clone(), Vec::new());
        for (selected, weight) in self.exceptions(scope, kind) {
            if let Selected::Symbols(symbols) = selected {
                parts.extend(weight.map(|weight| (weight, rest.and(&symbols))));
                rest = rest.minus(&symbols);
            }
        }
        parts.extend(self.edits(scope).general(kind).map(|weight| (weight, rest)));
        parts.retain(|(_, part)| !part.ranges().is_empty());
        parts.sort_by_key(|&(weight, _)| std::cmp::Reverse(weight));
        parts.dedup_by(|later, kept| {
            let is_alike = later.0 == kept.0;
            if is_alike {
                kept.1 = Class::union([&kept.1, &later.1]);
            }
            is_alike
        });
        parts
    }

    /// The rule for one extra symbol or unit, if any is allowed.
    fn extra(&mut self, scope: EditScope) -> Option<RuleId> {
        match self.edits(scope).by_token {
            true => self.edit_rule(scope, EditRule::Extra, |this| this.extra_units(scope)),
            false => self.edit_rule(scope, EditRule::Extra, |this| this.extra_symbols(scope)),
        }
    }

    /// The rule for any number of those. A unit takes its gap along.
    pub fn extras(&mut self, scope: EditScope) -> Option<RuleId> {
        self.extras_loop(scope, self.edits(scope).by_token)
    }

    fn extras_loop(&mut self, scope: EditScope, is_spaced: bool) -> Option<RuleId> {
        let is_spaced = is_spaced && !self.tokens.skipped.is_empty();
        let (extra, key) =
            (self.extra(scope)?, if is_spaced { EditRule::SpacedExtras } else { EditRule::Extras });
        self.helper_rule(scope, key, |this| {
            let gap = is_spaced
                .then(|| this.gap(Matching::Tolerant(Some(scope.edits)), Side::AfterGap))
                .flatten();
            let rule = this.draft.choice(scope.owner, [Vec::new()]);
            this.draft.push(
                rule,
                None,
                [Item::Rule(rule), Item::Rule(extra)].into_iter().chain(gap).collect(),
            );
            Some(rule)
        })
    }

    /// The items for what is extra at the end of an edited rule outside tokens.
    pub fn last_extras(&mut self, scope: EditScope, ends: Ends) -> Vec<Item> {
        let rules = match ends {
            (Side::BeforeGap, _) => [None, None],
            (_, Side::AfterGap) => [self.extras_loop(scope, true), None],
            (_, Side::BeforeGap) => [self.extras_loop(scope, true), self.extra(scope)],
        };
        rules.into_iter().flatten().map(Item::Rule).collect()
    }

    /// The rule that matches `letters` as they are written, and gets their edits later.
    fn edited_rule(&mut self, scope: EditScope, letters: &[EditedLetter]) -> RuleId {
        let mut shorter = None;
        for &letter in letters {
            let EditTable { letters, prefixes, .. } = &mut self.edit_table;
            let known = prefixes.values().len();
            shorter = Some(prefixes.intern(Prefix { shorter, last: letters.intern(letter) }));
            self.draft.size += PREFIX_SIZE * (prefixes.values().len() - known);
        }
        let whole = shorter.expect("a terminal has a letter");
        let rule = self.helper_rule(scope, EditRule::Terminal(whole), |this| {
            let rule = this
                .draft
                .choice(scope.owner, [letters.iter().map(|letter| letter.exact).collect()]);
            this.edit_table.terminals.push((rule, whole));
            if this.edits(scope).weights().any(|weight| weight == Weight::ONE) {
                this.edit_table.free.push(rule);
            }
            Some(rule)
        });
        rule.expect("it has just been made")
    }

    /// The fix that writes `sample`. If it `ignores_case`, that follows the `evidence`.
    fn repair(&self, sample: Vec<u8>, ignores_case: bool, evidence: Evidence) -> FixPart {
        let (lower, upper): (Vec<u8>, Vec<u8>) = match str::from_utf8(&sample) {
            Ok(text) if self.draft.checked.terminals.input != InputKind::Bytes => {
                // A letter that becomes several in the other case would no longer match.
                let alone = |letter: char, other: String| {
                    if other.chars().count() == 1 { other } else { letter.into() }
                };
                let lower =
                    text.chars().map(|letter| alone(letter, letter.to_lowercase().collect()));
                let upper =
                    text.chars().map(|letter| alone(letter, letter.to_uppercase().collect()));
                (String::from_iter(lower).into(), String::from_iter(upper).into())
            }
            _ => (sample.to_ascii_lowercase(), sample.to_ascii_uppercase()),
        };
        match ignores_case && lower != upper {
            true => FixPart::Cased([sample.into(), lower.into(), upper.into()], evidence),
            false => FixPart::Text(sample.into()),
        }
    }

    /// The id that a symbol has in place of a label, if it is read under `condition`.
    fn conditional(&mut self, condition: Condition) -> LabelId {
        LabelId::of_condition(self.edit_table.conditions.intern(condition))
    }

    /// The helper rule whose alternatives are the edits that `describe` gives, if there are any.
    fn edit_rule(
        &mut self,
        scope: EditScope,
        key: EditRule,
        describe: impl FnOnce(&mut Self) -> Vec<Edit>,
    ) -> Option<RuleId> {
        self.helper_rule(scope, key, |this| {
            let edits = describe(this);
            let rule = (!edits.is_empty()).then(|| this.draft.add(scope.owner, true))?;
            let role = if this.edits(scope).by_token { Role::UnitEdit } else { Role::Edit };
            for Edit { weight, dropped, items, message, repair } in edits {
                let fix =
                    (this.draft.checked.terminals.input != InputKind::Tokens).then(|| vec![repair]);
                let part = MarkSpec::part(this.draft.name(scope.owner));
                let ties = if weight == Weight::ONE { 0 } else { dropped };
                let mark =
                    this.draft.marks.add(MarkSpec { role, weight, ties, message, fix, ..part });
                this.draft.push(rule, mark, items);
            }
            Some(rule)
        })
    }

    /// The helper rule for `key`, which `make` makes if it is new.
    fn helper_rule(
        &mut self,
        scope: EditScope,
        key: EditRule,
        make: impl FnOnce(&mut Self) -> Option<RuleId>,
    ) -> Option<RuleId> {
        if let Some(&known) = self.edit_table.rules.get(&(scope, key)) {
            return known;
        }
        let rule = make(self);
        self.edit_table.rules.insert((scope, key), rule);
        rule
    }
}
