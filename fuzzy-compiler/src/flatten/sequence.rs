//! Turns the terms of one alternative into items, for one copy of its rule.

use fuzzy_ir::{ClassId, Item, LabelId};

use super::edits::EditScope;
use super::gaps::{self, Ends, SIDES, Variants};
use super::plain::{PlainRuleId, Rewrite, Term};
use super::specialize::{Level, Matching, Mode, Specializer};
use super::tokens::Unit;
use crate::check::{LetterId, TerminalId};
use crate::hash::Map;
use crate::syntax::SyntaxRuleId;

/// A part of an alternative: one of its terms, or the extra symbols at the end of an edited rule.
#[derive(Clone, Copy)]
pub enum Part {
    Term(Term),
    Extras(EditScope),
}

impl Specializer<'_> {
    /// The items for `parts`, unless they cannot start and end as `mode` says.
    pub fn sequence(
        &mut self,
        parts: &[Part],
        mode: Mode,
        owner: SyntaxRuleId,
        leading: &Map<LetterId, LetterId>,
    ) -> Option<Vec<Item>> {
        let ways = match (&self.gaps, mode.level) {
            (Some(known), Level::Units(ends)) => {
                let variants = |part: &Part| {
                    if let Part::Term(term) = *part { known.of(term) } else { Variants::UNITS }
                };
                gaps::ways(&Vec::from_iter(parts.iter().map(variants)), ends)?
            }
            _ => vec![vec![Ends::default()]; parts.len()],
        };
        let items_of = |this: &mut Self, index: usize, ends| {
            let level =
                if let Level::Units(_) = mode.level { Level::Units(ends) } else { mode.level };
            this.items(parts[index], Mode { level, ..mode }, owner, (index == 0).then_some(leading))
        };
        // Up to the first part with several ways there is one list of items. From there on, each
        // side of each part has a rule for the rest.
        let (plain, mut items) =
            (ways.iter().take_while(|ways| ways.len() == 1).count(), Vec::new());
        for (index, ways) in ways.iter().enumerate().take(plain) {
            items.extend(items_of(self, index, ways[0]));
            if items.len() > crate::limits::SIZE || self.draft.is_too_large() {
                return Some(items);
            }
        }
        let mut rests = [None; 2];
        for (index, ways) in ways.iter().enumerate().skip(plain).rev() {
            rests = SIDES.map(|side| {
                let from_side = ways.iter().filter(|ends| ends.0 == side);
                let rest = |&ends: &Ends| {
                    items_of(self, index, ends).into_iter().chain(rests[ends.1 as usize]).collect()
                };
                let alternatives: Vec<_> = from_side.map(rest).collect();
                (!alternatives.is_empty())
                    .then(|| Item::Rule(self.draft.choice(owner, alternatives)))
            });
        }
        items.extend(rests.into_iter().flatten());
        Some(items)
    }

    /// The items for one part. `firsts` is given if it starts its alternative.
    pub fn items(
        &mut self,
        part: Part,
        mode: Mode,
        owner: SyntaxRuleId,
        firsts: Option<&Map<LetterId, LetterId>>,
    ) -> Vec<Item> {
        let Mode { matching, level } = mode;
        let is_token = |rule: PlainRuleId| self.rules[rule].is_token(self.draft.checked.syntax);
        let term = match (part, level) {
            (Part::Extras(scope), Level::Units(ends)) => return self.last_extras(scope, ends),
            (Part::Extras(scope), _) => {
                return self.extras(scope).map(Item::Rule).into_iter().collect();
            }
            (Part::Term(term), _) => term,
        };
        match (term, level) {
            (Term::Terminal(terminal), Level::Units((_, end))) => {
                self.unit(Unit::Terminal(terminal), matching, end, owner, firsts)
            }
            (Term::Terminal(terminal), Level::Token { label, .. }) => {
                self.terminal(terminal, matching, label, owner, firsts)
            }
            (Term::Rule(rule), Level::Units((_, end))) if is_token(rule) => {
                self.unit(Unit::Token(rule), matching, end, owner, None)
            }
            (Term::Rule(rule), Level::Units(_)) => vec![Item::Rule(self.copy(rule, mode))],
            (Term::Rule(rule), Level::Token { label, innermost, .. }) => {
                // A token's recursion is part of it, and no token of its own.
                let recurs = |outer| self.tokens.component[outer] == self.tokens.component[rule];
                vec![Item::Rule(match is_token(rule) && !innermost.is_some_and(recurs) {
                    true => self.token(rule, matching, label, false),
                    false => self.copy(
                        rule,
                        Mode { matching, level: Level::Token { label, innermost, is_root: false } },
                    ),
                })]
            }
            (Term::LookAhead(look), _) => {
                let gap =
                    if let Level::Units((_, end)) = level { self.gap(matching, end) } else { None };
                [Item::Ahead(self.ahead[look])].into_iter().chain(gap).collect()
            }
            (Term::Eof, _) => self.eof(matching, owner),
            (Term::Empty | Term::Error, _) => Vec::new(),
        }
    }

    /// The items for a terminal, with the edits of its symbols. Errors call those `label`, if given.
    pub fn terminal(
        &mut self,
        terminal: TerminalId,
        matching: Matching,
        label: Option<LabelId>,
        owner: SyntaxRuleId,
        firsts: Option<&Map<LetterId, LetterId>>,
    ) -> Vec<Item> {
        if let Matching::Tolerant(Some(edits)) = matching {
            let alone = self.first_letters(firsts.is_none().then_some(terminal).into_iter());
            return vec![self.edited(
                EditScope { edits, owner },
                terminal,
                label,
                firsts.unwrap_or(&alone),
            )];
        }
        let terminal = self.draft.checked.terminals.all[terminal].clone();
        let item = |(position, &letter): (usize, &LetterId)| {
            let letter = &self.draft.checked.terminals.letters[letter];
            let (class, label) = (
                letter.class,
                label.unwrap_or(if position == 0 { terminal.label } else { letter.label }),
            );
            if matching == Matching::Raw {
                Item::Symbol(class, label)
            } else {
                self.symbol(class, label, owner)
            }
        };
        terminal.letters.iter().enumerate().map(item).collect()
    }

    /// The item that reads a symbol of `class`, or any text that a rewriting allows in its place.
    pub fn symbol(&mut self, class: ClassId, label: LabelId, owner: SyntaxRuleId) -> Item {
        let mut item = Item::Symbol(class, label);
        if self.rewrites.is_empty() {
            return item;
        }
        if let Some(&known) = self.rewritten.get(&(class, label)) {
            return known;
        }
        let mut rewrites = self.rewrites.clone();
        rewrites.retain(|rewrite| self.draft[class].contains(rewrite.symbol));
        if !rewrites.is_empty() {
            let helper = self.draft.choice(owner, [vec![item]]);
            let level = match self.has_tokens {
                true => Level::Token { label: None, innermost: None, is_root: false },
                false => Level::Units(Ends::default()),
            };
            for Rewrite { rule, .. } in rewrites {
                let stand_in = self.copy(rule, Mode { matching: Matching::Tolerant(None), level });
                self.draft.push(helper, None, vec![Item::Rule(stand_in)]);
            }
            item = Item::Rule(helper);
        }
        self.rewritten.insert((class, label), item);
        item
    }
}
