//! Makes a rule for each edit of each letter under `#[edits]`, and notes where they apply.
//!
//! A terminal becomes a rule that matches it as it is written, with an entry in the grammar's
//! [`Edits`](fuzzy_ir::Edits). Those are expanded later, and in a program only at run time.

use std::collections::BTreeMap;

use fuzzy_ir::{
    Alternative, Edited, EditedLetter, EditedLetterId, FixPart, Item, Label, LabelId, Prefix,
    PrefixId, Role, RuleId, components,
};
use fuzzy_runtime::{IdVec, InputKind, Weight};

use super::draft::Draft;
use super::marks::MarkSpec;
use super::specialize::Specializer;
use crate::check::{Letter, LetterId, TerminalId};
use crate::hash::{Interner, Map};
use crate::syntax::{Edits, SyntaxRuleId};

/// The edits in force, and the user's rule in which their mistakes are reported.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EditScope {
    pub edits: Edits,
    pub owner: SyntaxRuleId,
}

/// Identifies a helper rule among those of one [`EditScope`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EditRule {
    Extra,
    /// Any number of extra symbols.
    Extras,
    Missing(LetterId),
    Wrong(LetterId),
    Swapped(LetterId, LetterId),
    /// A whole terminal.
    Terminal(PrefixId),
}

/// The edits of a draft, while they are collected.
#[derive(Default)]
pub struct EditTable {
    letters: Interner<EditedLetter, EditedLetterId>,
    prefixes: Interner<Prefix, PrefixId>,
    terminals: Vec<(RuleId, PrefixId)>,
    /// The rules of the terminals that have an edit of weight 1, which correct input can use.
    free: Vec<RuleId>,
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
    }
}

/// What one edit reads, reports and repairs.
struct Edit {
    items: Vec<Item>,
    message: String,
    repair: Vec<u8>,
}

impl Specializer<'_> {
    /// The rule that reads any number of extra symbols, if those are allowed.
    pub fn extras(&mut self, scope: EditScope) -> Option<RuleId> {
        let extra = self.extra(scope)?;
        Some(self.edit_rule(scope, EditRule::Extras, |this, rule| {
            this.draft.push(rule, None, Vec::new());
            this.draft.push(rule, None, vec![Item::Rule(rule), Item::Rule(extra)]);
        }))
    }

    /// Maps each letter that starts a literal of several letters among `terminals` to a copy, whose
    /// label lists all the literals that start with it.
    ///
    /// The terminals are those that can come at one place. Literals with the same first letter
    /// share the copy, so that they still share their prefixes.
    pub fn first_letters(
        &mut self,
        terminals: impl Iterator<Item = TerminalId>,
    ) -> Map<LetterId, LetterId> {
        let known = &self.draft.checked.terminals;
        let mut literals = BTreeMap::<_, String>::new();
        for terminal in terminals.map(|terminal| &known.all[terminal]) {
            if let [first, _, ..] = terminal.letters[..] {
                let text = known.labels[terminal.label].text.replace(Edited::END, "\\0");
                literals.entry(first).or_default().extend(text.chars().chain([Edited::END]));
            }
        }
        let copy = |(first, literals): (LetterId, String)| {
            (first, self.relabelled(first, Edited::First(literals.into())))
        };
        literals.into_iter().map(copy).collect()
    }

    /// A copy of `letter` whose label says where it stands in an edited literal.
    fn relabelled(&mut self, letter: LetterId, edited: Edited) -> LetterId {
        let terminals = &mut self.draft.checked.terminals;
        let letter = terminals.letters[letter].clone();
        let label = Label { edited, ..terminals.labels[letter.label].clone() };
        terminals.letters.intern(Letter { label: terminals.labels.intern(label), ..letter })
    }

    /// The item for a terminal with its edits.
    ///
    /// `firsts` comes from [`first_letters`](Self::first_letters).
    pub fn edited(
        &mut self,
        scope: EditScope,
        terminal: TerminalId,
        firsts: &Map<LetterId, LetterId>,
    ) -> Item {
        let mut letters = self.draft.checked.terminals.all[terminal].letters.clone();
        if let [first, later @ ..] = &mut letters[..]
            && !later.is_empty()
        {
            *first = firsts[first];
            later.iter_mut().for_each(|letter| *letter = self.relabelled(*letter, Edited::Later));
        }
        let (extras, extra) = (self.extras(scope), self.extra(scope));
        let (mut shorter, mut items) = (None, Vec::new());
        for (position, &letter) in letters.iter().enumerate() {
            let before = position.checked_sub(1).map(|before| letters[before]);
            let edited = EditedLetter {
                exact: self.exact(scope, letter),
                wrong: self.wrong(scope, letter),
                swapped: before.and_then(|before| self.swapped(scope, before, letter)),
                missing: self.missing(scope, letter),
                extra,
                extras,
            };
            let EditTable { letters, prefixes, .. } = &mut self.edit_table;
            let known = prefixes.values().len();
            shorter = Some(prefixes.intern(Prefix { shorter, last: letters.intern(edited) }));
            self.draft.size += PREFIX_SIZE * (prefixes.values().len() - known);
            items.push(edited.exact);
        }
        let whole = shorter.expect("a terminal has a letter");
        Item::Rule(self.edit_rule(scope, EditRule::Terminal(whole), |this, rule| {
            this.draft.push(rule, None, items);
            this.edit_table.terminals.push((rule, whole));
            let Edits { missing, extra, wrong, swapped } = scope.edits;
            if [missing, extra, wrong, swapped].contains(&Some(Weight::ONE)) {
                this.edit_table.free.push(rule);
            }
        }))
    }

    fn letter(&self, letter: LetterId) -> (&Letter, &str) {
        let terminals = &self.draft.checked.terminals;
        let letter = &terminals.letters[letter];
        (letter, &terminals.labels[letter.label].text)
    }

    fn exact(&mut self, scope: EditScope, letter: LetterId) -> Item {
        let &Letter { class, label, .. } = self.letter(letter).0;
        self.symbol(class, label, scope.owner)
    }

    fn any(&mut self, label: LabelId) -> Item {
        Item::Symbol(self.draft.intern(self.draft.checked.terminals.alphabet.clone()), label)
    }

    fn extra(&mut self, scope: EditScope) -> Option<RuleId> {
        self.edit(scope, EditRule::Extra, scope.edits.extra, |this| {
            let terminals = &mut this.draft.checked.terminals;
            let noun = terminals.noun();
            let label = Label::new(format!("any {noun}"), &terminals.alphabet);
            let label = terminals.labels.intern(label);
            Edit {
                items: vec![this.any(label)],
                message: format!("extra {noun}"),
                repair: Vec::new(),
            }
        })
    }

    fn missing(&mut self, scope: EditScope, letter: LetterId) -> Option<RuleId> {
        self.edit(scope, EditRule::Missing(letter), scope.edits.missing, |this| {
            let (letter, label) = this.letter(letter);
            Edit {
                items: Vec::new(),
                message: format!("missing {label}"),
                repair: letter.sample.clone(),
            }
        })
    }

    fn wrong(&mut self, scope: EditScope, letter: LetterId) -> Option<RuleId> {
        self.edit(scope, EditRule::Wrong(letter), scope.edits.wrong, |this| {
            let any = this.any(this.letter(letter).0.label);
            let (letter, label) = this.letter(letter);
            let noun = this.draft.checked.terminals.noun();
            let message = format!("wrong {noun}, expected {label}");
            Edit { items: vec![any], message, repair: letter.sample.clone() }
        })
    }

    fn swapped(&mut self, scope: EditScope, first: LetterId, second: LetterId) -> Option<RuleId> {
        let differ = self.letter(first).0.class != self.letter(second).0.class;
        let weight = scope.edits.swapped.filter(|_| differ);
        self.edit(scope, EditRule::Swapped(first, second), weight, |this| {
            // Even the first letter of a literal is read later here.
            let moved = this.relabelled(first, Edited::Later);
            let items = vec![this.exact(scope, second), this.exact(scope, moved)];
            let (first, first_label) = this.letter(first);
            let (second, second_label) = this.letter(second);
            let words = this.draft.checked.terminals.input == InputKind::Words;
            let gap: &[u8] = if words { b" " } else { b"" };
            let repair = [&first.sample, gap, &second.sample].concat();
            Edit { items, message: format!("swapped {first_label} and {second_label}"), repair }
        })
    }

    /// The helper rule for one edit, or `None` if the edit has no weight and so is not allowed.
    fn edit(
        &mut self,
        scope: EditScope,
        key: EditRule,
        weight: Option<Weight>,
        describe: impl FnOnce(&mut Self) -> Edit,
    ) -> Option<RuleId> {
        let weight = weight?;
        Some(self.edit_rule(scope, key, |this, rule| {
            let Edit { items, message, repair } = describe(this);
            let grammar = this.draft.checked.syntax;
            let repairs = grammar.input_kind() != InputKind::Tokens;
            let fix = repairs.then(|| vec![FixPart::Text(repair.into())]);
            let part = MarkSpec::part(&grammar.rules[scope.owner].name.text);
            let mark =
                this.draft.marks.add(MarkSpec { role: Role::Edit, weight, message, fix, ..part });
            this.draft.push(rule, mark, items);
        }))
    }

    /// The helper rule for `key`. If it is new, `fill` gives it its alternatives.
    fn edit_rule(
        &mut self,
        scope: EditScope,
        key: EditRule,
        fill: impl FnOnce(&mut Self, RuleId),
    ) -> RuleId {
        if let Some(&known) = self.edit_rules.get(&(scope, key)) {
            return known;
        }
        let rule = self.draft.add(scope.owner, true);
        self.edit_rules.insert((scope, key), rule);
        fill(self, rule);
        rule
    }
}
