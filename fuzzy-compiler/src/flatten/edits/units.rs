//! The edits of whole units, under `by = token`.
//!
//! What is extra or wrong is *found*: a correct text of a literal or a token of the grammar, or a
//! *stray* symbol, at which none of those and no skipped token starts. The regular ones share one
//! automaton. Each symbol that is found breaks ties, so that a repair drops as little as it can.

use fuzzy_ir::{Class, Condition, EditedLetter, Evidence, FixPart, Item, MarkId, Role, RuleId};
use fuzzy_runtime::Weight;

use super::{Edit, EditRule, EditScope, in_backticks};
use crate::check::Selected;
use crate::diagnostic::Diagnostic;
use crate::flatten::automaton::{alternatives, reached_components};
use crate::flatten::gaps::Side;
use crate::flatten::marks::MarkSpec;
use crate::flatten::plain::PlainRuleId;
use crate::flatten::sample::SampleDerivation;
use crate::flatten::specialize::{Matching, Specializer};
use crate::flatten::tokens::Unit;
use crate::hash::Map;
use crate::syntax::{EditKind, SyntaxRuleId};

/// The rules for what is found, which have no marks of their own.
#[derive(Default)]
pub(super) struct Found {
    /// The rule for each set of units and of stray symbols.
    rules: Map<(Vec<Unit>, Class), RuleId>,
    stray: Option<Condition>,
    /// The rule for each word that may be misspelt, after its first symbol.
    pub words: Map<PlainRuleId, Vec<(Class, RuleId)>>,
}

impl Specializer<'_> {
    /// The item for `unit` with its edits. `exact` has its own items, with its gap if it ends after it.
    pub fn edited_unit(
        &mut self,
        scope: EditScope,
        unit: Unit,
        end: Side,
        exact: Vec<Item>,
    ) -> Item {
        let rule = self.helper_rule(scope, EditRule::Unit(unit, end), |this| {
            let exact = Item::Rule(this.draft.choice(scope.owner, [exact]));
            let missing = this.edit_rule(scope, EditRule::MissingUnit(unit), |this| {
                this.stand_in(scope, EditKind::Missing, unit).into_iter().collect()
            });
            let wrong = this.edit_rule(scope, EditRule::WrongUnit(unit), |this| {
                this.stand_in(scope, EditKind::Wrong, unit)
                    .into_iter()
                    .chain(this.misspelt_keyword(scope, unit))
                    .collect()
            });
            // A missing unit reads nothing, so the gap before it is the one behind it too.
            let gap = this.gap(Matching::Tolerant(Some(scope.edits)), end);
            let wrong = wrong.map(|wrong| {
                gap.map_or(wrong, |gap| {
                    this.draft.choice(scope.owner, [vec![Item::Rule(wrong), gap]])
                })
            });
            let letter = EditedLetter {
                exact,
                missing,
                wrong,
                swapped: None,
                extra: None,
                extras: this.extras(scope),
                is_uneven: false,
            };
            Some(this.edited_rule(scope, &[letter]))
        });
        Item::Rule(rule.expect("it has just been made"))
    }

    /// Whether `selected` is all of `unit`.
    fn selects(&self, selected: &Selected, unit: Unit) -> bool {
        let within = |a: &Class, b: &Class| a.minus(b).ranges().is_empty();
        match (selected, unit) {
            (Selected::Token(token), Unit::Token(rule)) => self.rules[rule].owner == *token,
            (Selected::Symbols(symbols), Unit::Terminal(terminal)) => {
                matches!(&self.draft.checked.terminals.classes_of(terminal)[..], [only] if within(only, symbols) || within(symbols, only))
            }
            (Selected::Literal(letters), Unit::Terminal(terminal)) => {
                let own = self.draft.checked.terminals.classes_of(terminal);
                own.len() == letters.len()
                    && own.iter().zip(letters).all(|(a, b)| within(a, b) || within(b, a))
            }
            _ => false,
        }
    }

    /// Fails if a weight names a literal or a token that is no unit, since it would have no effect.
    pub fn check_selections(&self) -> Result<(), Diagnostic> {
        let (checked, units) = (&self.draft.checked, &self.tokens.units);
        let edits = self.tokens.outer.iter().filter_map(|&rule| self.rules[rule].edits);
        for exception in edits.flat_map(|edits| &checked.syntax.edits[edits].exceptions) {
            let selected = &checked.selected[&exception.primary];
            if !matches!(selected, Selected::Symbols(_))
                && !units.iter().any(|&unit| self.selects(selected, unit))
            {
                let hint = "edits apply to what the rules outside tokens name; check its spelling, or remove it";
                return Err(Diagnostic::error(
                    checked.syntax.primaries[exception.primary].place,
                    "this is no unit of the grammar",
                    hint,
                ));
            }
        }
        Ok(())
    }

    /// The weight of one kind of edit for `unit`.
    fn weight_of(&self, scope: EditScope, kind: EditKind, unit: Unit) -> Option<Weight> {
        let own = self
            .exceptions(scope, kind)
            .into_iter()
            .find(|(selected, _)| self.selects(selected, unit));
        own.map_or(self.edits(scope).general(kind), |(_, weight)| weight)
    }

    /// The edit for a missing or a wrong `unit`, which writes its sample.
    fn stand_in(&mut self, scope: EditScope, kind: EditKind, unit: Unit) -> Option<Edit> {
        let terminals = &self.draft.checked.terminals;
        let (weight, repair, label) = match unit {
            Unit::Terminal(terminal) => {
                let written = &terminals.all[terminal];
                let first = &terminals.letters[written.letters[0]];
                let (weight, sample) = match written.letters[..] {
                    [only] if !first.ignores_case => self.best_sample(scope, kind, only)?,
                    _ => (self.weight_of(scope, kind, unit)?, self.spelling_of(terminal)),
                };
                (weight, self.repair(sample, first.ignores_case, Evidence::Keywords), written.label)
            }
            Unit::Token(rule) => {
                let sample = terminals.text(self.tokens.known[&rule].sample.as_ref()?);
                (
                    self.weight_of(scope, kind, unit)?,
                    FixPart::Text(sample.into()),
                    self.token_label(rule),
                )
            }
        };
        let all = (self.findable(), self.draft.checked.terminals.alphabet.clone());
        let mut items = Vec::from_iter(
            (kind == EditKind::Wrong).then(|| Item::Rule(self.found(scope.owner, all))),
        );
        if let Unit::Token(rule) = unit {
            let token = &self.tokens.known[&rule];
            let sample = token.sample.as_ref()?;
            items = vec![Item::Rule(
                match self.draft.checked.syntax.rules[self.rules[rule].owner].value_type {
                    Some(_) => SampleDerivation::new(&self.draft, token.body, sample)?.rule(
                        &mut self.draft,
                        sample,
                        &items,
                    ),
                    None => {
                        let node = self.draft.add(self.rules[rule].owner, true);
                        let is_silent = self.draft.checked.syntax.rules[self.rules[rule].owner]
                            .attributes
                            .silent
                            .is_some();
                        let spec = MarkSpec {
                            role: Role::Node,
                            ..MarkSpec::part(self.draft.name(self.rules[rule].owner))
                        };
                        let mark = if is_silent { None } else { self.draft.marks.add(spec) };
                        self.draft.push(node, mark, items);
                        node
                    }
                },
            )];
        }
        let terminals = &self.draft.checked.terminals;
        let label = match unit {
            Unit::Terminal(terminal) if terminals.all[terminal].is_literal => {
                in_backticks(&self.spelling_of(terminal))
            }
            _ => terminals.labels[label].text.to_string(),
        };
        let message = if kind == EditKind::Wrong {
            format!("wrong token, expected {label}")
        } else {
            format!("missing {label}")
        };
        Some(Edit { weight, dropped: 0, items, message, repair })
    }

    /// The units that can be found: all but the classes.
    fn findable(&self) -> Vec<Unit> {
        let terminals = &self.draft.checked.terminals;
        let is_findable = |unit: &&Unit| match **unit {
            Unit::Terminal(terminal) => terminals.all[terminal].is_literal,
            Unit::Token(rule) => !self.tokens.skipped.contains(&rule),
        };
        self.tokens.units.iter().filter(is_findable).copied().collect()
    }

    pub(super) fn extra_units(&mut self, scope: EditScope) -> Vec<Edit> {
        let mut groups = std::collections::BTreeMap::<Weight, (Vec<Unit>, Class)>::new();
        for unit in self.findable() {
            if let Some(weight) = self.weight_of(scope, EditKind::Extra, unit) {
                groups.entry(weight).or_default().0.push(unit);
            }
        }
        for (weight, class) in
            self.weighted_parts(scope, EditKind::Extra, &self.draft.checked.terminals.alphabet)
        {
            groups.entry(weight).or_default().1 = class;
        }
        let edit = |(weight, group)| {
            let (items, repair) = (
                vec![Item::Rule(self.found(scope.owner, group))],
                FixPart::Text(Vec::new().into()),
            );
            Edit { weight, dropped: 0, items, message: "extra token".into(), repair }
        };
        groups.into_iter().rev().map(edit).collect()
    }

    /// The mark by which a symbol counts as dropped.
    fn dropped(&mut self, owner: SyntaxRuleId) -> Option<MarkId> {
        self.draft.marks.add(MarkSpec { ties: 1, ..MarkSpec::part(self.draft.name(owner)) })
    }

    /// The rule that finds one of these units, or one of these symbols if it is stray.
    fn found(&mut self, owner: SyntaxRuleId, key: (Vec<Unit>, Class)) -> RuleId {
        if let Some(&known) = self.edit_table.found.rules.get(&key) {
            return known;
        }
        let (rule, mark, label) =
            (self.draft.add(owner, true), self.dropped(owner), self.draft.name_label(""));
        match self.units_dfa(owner, &key.0) {
            Ok(dfa) => {
                let regular = dfa.rule(&mut self.draft, owner, label, mark);
                self.draft.push(rule, None, vec![Item::Rule(regular)]);
            }
            Err(error) => self.error = Some(error),
        }
        for &unit in &key.0 {
            if let Unit::Token(token) = unit
                && self.tokens.known[&token].regular.is_none()
            {
                let nested = self.unmarked(self.tokens.known[&token].body, mark);
                self.draft.push(rule, None, vec![Item::Rule(nested)]);
            }
        }
        if let Some(stray) = self.stray(owner).filter(|_| !key.1.ranges().is_empty()) {
            let symbol = Item::Symbol(self.draft.intern(key.1.clone()), self.conditional(stray));
            self.draft.push(rule, mark, vec![symbol]);
        }
        self.edit_table.found.rules.insert(key, rule);
        rule
    }

    /// A copy of the correct alternatives from `root` on, in which each that reads has only `mark`.
    fn unmarked(&mut self, root: RuleId, mark: Option<MarkId>) -> RuleId {
        let rules = reached_components(&self.draft, root, true).concat();
        let copies = Map::from_iter(
            rules.iter().map(|&rule| (rule, self.draft.add(self.draft[rule].owner, true))),
        );
        for rule in rules {
            for alternative in Vec::from_iter(alternatives(&self.draft, rule, true).cloned()) {
                let copy = |&item: &Item| {
                    if let Item::Rule(used) = item { Item::Rule(copies[&used]) } else { item }
                };
                self.draft.push(
                    copies[&rule],
                    mark.filter(|_| alternative.reads()),
                    alternative.items.iter().map(copy).collect(),
                );
            }
        }
        copies[&root]
    }

    /// The condition that no literal or regular token starts, skipped or not.
    fn stray(&mut self, owner: SyntaxRuleId) -> Option<Condition> {
        if self.edit_table.found.stray.is_none() {
            let all = Vec::from_iter(
                self.findable()
                    .into_iter()
                    .chain(self.tokens.skipped.iter().copied().map(Unit::Token)),
            );
            let dfa = self.units_dfa(owner, &all).map_err(|error| self.error = Some(error)).ok()?;
            self.edit_table.found.stray =
                Some(Condition::Stray(self.edit_table.automata.intern(dfa.encoded())));
        }
        self.edit_table.found.stray
    }
}
