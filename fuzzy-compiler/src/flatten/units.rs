//! Spells out the units of a grammar with tokens, and the skipped text between them.
//!
//! A regular token with nothing to record within it becomes the rules of its automaton. Any other
//! keeps its own rules, and a filter or a look-ahead then says where it may end.

use fuzzy_ir::{Class, Detail, Face, Item, LabelId, RuleId};
use fuzzy_runtime::END;

use super::edits::EditScope;
use super::gaps::Side;
use super::plain::{Filter, PlainRuleId, Term};
use super::specialize::{Level, Matching, Mode, Specializer};
use super::tokens::{Regular, Token, Unit};
use super::verify::with_end;
use crate::check::{LetterId, TerminalId};
use crate::diagnostic::Diagnostic;
use crate::hash::Map;
use crate::lowered::Spacing;
use crate::syntax::SyntaxRuleId;

impl Specializer<'_> {
    /// What errors call the token `rule`.
    pub fn token_label(&mut self, rule: PlainRuleId) -> LabelId {
        let written = &self.draft.checked.syntax.rules[self.rules[rule].owner];
        let expected = written.attributes.expected.as_ref();
        self.draft.name_label(expected.map_or(&written.name.text, |expected| &expected.0))
    }

    /// `matching` as it holds within a token, where there are no units to edit.
    pub fn within_token(&self, matching: Matching) -> Matching {
        match matching {
            Matching::Tolerant(Some(edits)) if self.draft.checked.syntax.edits[edits].by_token => {
                Matching::Tolerant(None)
            }
            other => other,
        }
    }

    /// The rule for the token `rule`, whose symbols have `label`. It is a node if it `is_root`.
    pub fn token(
        &mut self,
        rule: PlainRuleId,
        matching: Matching,
        label: Option<LabelId>,
        is_root: bool,
    ) -> RuleId {
        let level = Level::Token { label, innermost: Some(rule), is_root };
        let mode = self.settled(rule, Mode { matching, level });
        if let Some(&known) = self.token_rules.get(&(rule, mode)) {
            return known;
        }
        let (owner, token) = (self.rules[rule].owner, self.tokens.known.get(&rule).cloned());
        let whole = self.draft.add(owner, false);
        self.draft.rules[whole].face = Some(Face::Unit);
        self.token_rules.insert((rule, mode), whole);
        let is_exact = mode.matching == Matching::Raw
            || mode.matching == Matching::Tolerant(None) && !self.has_rewrites();
        let (is_plain, is_crisp) =
            token.as_ref().map_or((false, false), |token| (token.is_plain, token.is_crisp));
        let regular = token.and_then(|token| token.regular);
        if let Some(regular) = regular.as_ref().filter(|_| is_exact && is_plain) {
            let node = self.rules[rule].alternatives[0]
                .mark
                .and_then(|mark| self.draft.marks.within_token(mark, is_root));
            let label = label.unwrap_or_else(|| self.token_label(rule));
            let automaton = regular.whole.rule(&mut self.draft, owner, label, None);
            self.draft.push(whole, node, vec![Item::Rule(automaton)]);
            return whole;
        }
        let mut items = vec![Item::Rule(self.copy(rule, mode))];
        if let Some(regular) = regular {
            items.extend(self.ending(whole, &regular, is_exact && is_crisp));
        }
        self.draft.push(whole, None, items);
        whole
    }

    /// Makes the token `rule` end as a regular one must: by the look-ahead that this gives, if it
    /// `is_correct` always and one will do, and else by a filter.
    fn ending(&mut self, rule: RuleId, regular: &Regular, is_correct: bool) -> Option<Item> {
        let everything = with_end(&self.draft.checked.terminals.alphabet);
        if let Some(longer) =
            regular.texts.uniform_longer().filter(|_| is_correct && regular.excluded.is_none())
        {
            return self.draft.ahead(everything.minus(&longer));
        }
        let filter = regular.texts.munching(regular.excluded.as_ref(), Some(&everything));
        if !filter.is_universal(&everything) {
            let (owner, label) = (self.draft[rule].owner, self.draft.name_label(""));
            let right = filter.rule(&mut self.draft, owner, label, None);
            let place = self.draft.checked.syntax.rules[owner].name.place;
            self.draft.filters.insert(rule, Filter { except: false, right, place });
        }
        None
    }

    /// The items for a unit in the rule `owner`, and for the gap behind it if it ends after that.
    ///
    /// `firsts` comes from [`first_letters`](Self::first_letters), if the unit starts an alternative.
    pub fn unit(
        &mut self,
        unit: Unit,
        matching: Matching,
        end: Side,
        owner: SyntaxRuleId,
        firsts: Option<&Map<LetterId, LetterId>>,
    ) -> Vec<Item> {
        let inner = self.within_token(matching);
        let mut items = match unit {
            Unit::Terminal(terminal) => self.literal(terminal, inner, owner, firsts),
            Unit::Token(rule) => {
                let label = self.token_label(rule);
                vec![Item::Rule(self.token(rule, inner, Some(label), true))]
            }
        };
        items.extend(self.gap(matching, end));
        match matching {
            Matching::Tolerant(Some(edits)) if inner != matching => {
                vec![self.edited_unit(EditScope { edits, owner }, unit, end, items)]
            }
            _ => items,
        }
    }

    /// The items for a terminal outside tokens.
    fn literal(
        &mut self,
        terminal: TerminalId,
        matching: Matching,
        owner: SyntaxRuleId,
        firsts: Option<&Map<LetterId, LetterId>>,
    ) -> Vec<Item> {
        let mut items = self.terminal(terminal, matching, None, owner, firsts);
        items.extend(self.keyword_end(terminal));
        if items.len() == 1 || !self.has_tokens {
            return items;
        }
        let rule = *self
            .literal_rules
            .entry((owner, items))
            .or_insert_with_key(|(_, items)| self.draft.choice(owner, [items.clone()]));
        self.draft.rules[rule].face = Some(Face::Unit);
        vec![Item::Rule(rule)]
    }

    /// The items for `eof`. Under `by = token` it is a unit, before which others may be extra.
    pub fn eof(&mut self, matching: Matching, owner: SyntaxRuleId) -> Vec<Item> {
        let extras = match matching {
            Matching::Tolerant(Some(edits)) if self.within_token(matching) != matching => {
                self.extras(EditScope { edits, owner })
            }
            _ => None,
        };
        let end = Item::Ahead(self.draft.intern(Class::new([(END, END)])));
        extras.map(Item::Rule).into_iter().chain([end]).collect()
    }

    /// The item for any run of skipped text, if there can be some and what precedes it ends after it.
    pub fn gap(&mut self, matching: Matching, end: Side) -> Option<Item> {
        let first = *self.tokens.skipped.first().filter(|_| end == Side::AfterGap)?;
        let (matching, owner) = (self.within_token(matching), self.rules[first].owner);
        if let Some(&known) = self.gap_rules.get(&matching) {
            return Some(Item::Rule(known));
        }
        let (hidden, gap) = (self.draft.name_label(""), self.draft.add(owner, false));
        self.gap_rules.insert(matching, gap);
        let skipped = self.tokens.skipped.clone();
        // The right side of a filter must be regular, and has no weights.
        let token = |rule| match matching {
            Matching::Raw => self.regular_items(Unit::Token(rule)),
            _ => Some(vec![Item::Rule(self.token(rule, matching, Some(hidden), false))]),
        };
        let tokens = Vec::from_iter(skipped.into_iter().filter_map(token));
        let (one, run) =
            (Item::Rule(self.draft.choice(owner, tokens)), self.draft.add(owner, true));
        self.draft.push(run, None, vec![one]);
        self.draft.push(run, None, vec![Item::Rule(run), one]);
        let detail = self.detail_of_gaps();
        let mark = (matching != Matching::Raw)
            .then(|| self.draft.marks.skipped(self.draft.name(owner), detail));
        self.draft.push(gap, None, Vec::new());
        self.draft.push(gap, mark, vec![Item::Rule(run)]);
        Some(Item::Rule(gap))
    }

    /// The least detail at which a span may end with skipped text, edits aside.
    fn detail_of_gaps(&self) -> Detail {
        let alternatives =
            self.tokens.outer.iter().flat_map(|&rule| &self.rules[rule].alternatives);
        let marks = alternatives.filter_map(|alternative| alternative.mark);
        marks.map(|mark| self.draft.marks[mark].detail).fold(Detail::Tree, Ord::min)
    }

    /// A space if that is skipped, or else the shortest skipped text that can end before a unit
    /// with one of these `firsts`. The opener of a line comment ends only before a line break.
    fn separator(&self, firsts: &Class) -> Option<Vec<u8>> {
        let (terminals, space) = (&self.draft.checked.terminals, [u32::from(b' ')]);
        let skipped = self.tokens.skipped.iter().map(|rule| &self.tokens.known[rule]);
        if skipped.clone().flat_map(|token| &token.regular).any(|found| found.whole.matches(&space))
        {
            return Some(terminals.text(&space));
        }
        let samples = skipped.filter_map(|Token { sample, regular, .. }| {
            let sample = sample.as_ref()?;
            let Some(regular) = regular else { return Some(sample) };
            let letters =
                Vec::from_iter(sample.iter().map(|&symbol| Class::new([(symbol, symbol)])));
            let ends = regular.texts.ends_after(&letters, &terminals.alphabet)?;
            let line_breaks = Class::new([(0xa, 0xa), (0xd, 0xd)]);
            (!firsts.and(&ends).minus(&line_breaks).ranges().is_empty()).then_some(sample)
        });
        samples.min_by_key(|sample| sample.len()).map(|sample| terminals.text(sample))
    }

    /// How a repair keeps the units apart.
    pub fn spacing(&mut self) -> Result<Spacing, Diagnostic> {
        let Some(&first) = self.tokens.skipped.first() else { return Ok(Spacing::default()) };
        let alternatives = self.draft.rules.iter().flat_map(|rule| &rule.alternatives);
        let mut marks = alternatives.filter_map(|found| found.mark);
        let unspaced = Spacing { separator: b" ".into(), seams: Vec::new() };
        if !marks.any(|mark| self.draft.marks[mark].writes_units()) {
            return Ok(unspaced);
        }
        let (owner, mut units) = (self.rules[first].owner, self.tokens.units.clone());
        let own = self.units_dfa(owner, &units)?;
        let firsts = Class::union(own.after_first().map(|(class, _)| class));
        let Some(separator) = self.separator(&firsts) else { return Ok(unspaced) };
        units.extend(self.tokens.skipped.iter().copied().map(Unit::Token));
        let all = self.units_dfa(owner, &units)?;
        let terminals = &self.draft.checked.terminals;
        let mut seams = own.seams(&all, &terminals.alphabet);
        for alternative in self.tokens.outer.iter().flat_map(|&rule| &self.rules[rule].alternatives)
        {
            for pair in alternative.terms.windows(2) {
                if let [Term::Terminal(terminal), Term::LookAhead(look)] = *pair {
                    let allowed = &self.draft[self.ahead[look]];
                    let helps = terminals
                        .symbols(&separator)
                        .first()
                        .is_some_and(|&first| allowed.contains(first));
                    let last = terminals.classes_of(terminal).pop().filter(|_| helps);
                    seams.extend(last.map(|last| [last, terminals.alphabet.minus(allowed)]));
                }
            }
        }
        Ok(Spacing { separator, seams: joined(&seams) })
    }
}

/// The same pairs of symbols, with one entry for each set of next symbols.
fn joined(seams: &[[Class; 2]]) -> Vec<[Class; 2]> {
    let mut lasts = std::collections::BTreeMap::<Class, Vec<(u32, u32)>>::new();
    for (last, holders) in Class::partition(seams.iter().map(|seam| &seam[0])) {
        let next = Class::union(holders.iter().map(|&at| &seams[at][1]));
        lasts.entry(next).or_default().extend(last.ranges());
    }
    lasts.remove(&Class::default());
    lasts.into_iter().map(|(next, last)| [Class::new(last), next]).collect()
}
