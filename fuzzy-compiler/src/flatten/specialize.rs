//! Applies `#[edits]`, tokens and rewritten terminals, and splits each terminal into single symbols.
//!
//! What a terminal matches depends on the rules through which it is reached. So this is a worklist
//! pass that makes one copy of a rule for each [`Mode`] in which the entries reach it, as a compiler
//! monomorphizes a generic function.

use fuzzy_ir::{ClassId, Face, Item, LabelId, MarkId, RuleId};
use fuzzy_runtime::{IdVec, Weight};

use super::draft::Draft;
use super::edits::{EditScope, EditTable};
use super::gaps::{Ends, Gaps, SIDES, Side};
use super::lengths::{length, shortest_lengths};
use super::plain::{self, Filter, LookAheadId, Plain, PlainRuleId, Rewrite, Term, too_large};
use super::sequence::Part;
use super::tokens::Tokens;
use crate::check::Checked;
use crate::diagnostic::Diagnostic;
use crate::hash::Map;
use crate::syntax::{EditsId, SyntaxRuleId};

/// All that the copy of a rule depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mode {
    pub matching: Matching,
    pub level: Level,
}

/// How terminals are matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Matching {
    /// Terminals match only as written, which is how the right side of `and` or `except` reads.
    Raw,
    /// Terminals may be rewritten, and these edits apply to them.
    Tolerant(Option<EditsId>),
}

/// Whether a rule stands within a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    /// It does not, and starts and ends on these sides of a gap.
    Units(Ends),
    /// Nothing is skipped in it. The right side of a rewritten terminal has neither label nor token.
    Token {
        /// What errors call all its symbols.
        label: Option<LabelId>,
        innermost: Option<PlainRuleId>,
        /// Whether it is the token that a rule outside tokens names, and so is a node.
        is_root: bool,
    },
}

/// Builds the draft from the plain grammar.
pub struct Specializer<'a> {
    pub draft: Draft<'a>,
    pub rules: IdVec<PlainRuleId, plain::Rule>,
    /// The class of each look-ahead.
    pub ahead: IdVec<LookAheadId, ClassId>,
    pub edit_table: EditTable,
    pub has_tokens: bool,
    pub tokens: Tokens,
    /// The rules that have been made for tokens, for literals between them, and for gaps.
    pub token_rules: Map<(PlainRuleId, Mode), RuleId>,
    pub literal_rules: Map<(SyntaxRuleId, Vec<Item>), RuleId>,
    pub gap_rules: Map<Matching, RuleId>,
    /// The first error that arose while a rule was filled.
    pub error: Option<Diagnostic>,
    /// The variants of the rules, if anything is skipped.
    pub gaps: Option<Gaps>,
    /// The length of the shortest text of each rule, up to a bound.
    shortest: IdVec<PlainRuleId, u32>,
    pub rewrites: Vec<Rewrite>,
    copies: Map<(PlainRuleId, Mode), RuleId>,
    /// The item that has been made for each symbol of a terminal, with its rewritings.
    pub rewritten: Map<(ClassId, LabelId), Item>,
    /// The copies that are still to be filled, in the order in which they were asked for.
    pending: std::collections::VecDeque<(PlainRuleId, Mode, RuleId)>,
}

/// The draft of the rules that the entries reach. `ahead` has the class of each look-ahead.
pub fn specialize<'a>(
    plain: Plain,
    ahead: &IdVec<LookAheadId, ClassId>,
    checked: Checked<'a>,
) -> Result<Draft<'a>, Diagnostic> {
    let (Plain { rules, entries, rewrites, marks, values, .. }, grammar) = (plain, checked.syntax);
    let (filters, edits, lexicon, spacing) = Default::default();
    let draft = Draft {
        checked,
        rules: IdVec::new(),
        entries: Vec::new(),
        filters,
        edits,
        lexicon,
        spacing,
        marks,
        values,
        size: 0,
    };
    let skips = grammar.rules.iter().any(|rule| rule.attributes.skip.is_some());
    let (edit_table, tokens, token_rules, literal_rules, gap_rules, copies, rewritten, pending) =
        Default::default();
    let mut specializer = Specializer {
        gaps: skips.then(|| Gaps::new(&rules, grammar)),
        shortest: shortest_lengths(&rules, &draft),
        draft,
        rules,
        ahead: ahead.clone(),
        edit_table,
        has_tokens: grammar.has_tokens(),
        tokens,
        token_rules,
        literal_rules,
        gap_rules,
        error: None,
        rewrites,
        copies,
        rewritten,
        pending,
    };
    if specializer.has_tokens || grammar.edits.iter().any(|edits| edits.by_token) {
        specializer.analyse_tokens(&Vec::from_iter(entries.iter().map(|entry| entry.1)))?;
    }
    for (written, rule) in entries {
        let entry = specializer.entry(rule);
        specializer.draft.entries.push((written, entry));
    }
    specializer.fill_pending()?;
    specializer.draft.spacing = specializer.spacing()?;
    specializer.edit_table.finish(&mut specializer.draft);
    Ok(specializer.draft)
}

impl Specializer<'_> {
    pub fn has_rewrites(&self) -> bool {
        !self.rewrites.is_empty()
    }

    /// The rule at which recognition of `rule` starts. It reads the gap before the first unit.
    fn entry(&mut self, rule: PlainRuleId) -> RuleId {
        let (owner, matching) = (self.rules[rule].owner, Matching::Tolerant(None));
        let mut alternatives = Vec::new();
        for start in SIDES {
            let mode = Mode { matching, level: Level::Units((start, Side::AfterGap)) };
            if self.has_variant(Term::Rule(rule), (start, Side::AfterGap)) {
                let gap = self.gap(self.settled(rule, mode).matching, start);
                alternatives.push(Vec::from_iter(gap.into_iter().chain(self.items(
                    Part::Term(Term::Rule(rule)),
                    mode,
                    owner,
                    None,
                ))));
            }
        }
        match alternatives.concat()[..] {
            [Item::Rule(only)] => only,
            _ => self.draft.choice(owner, alternatives),
        }
    }

    fn has_variant(&self, term: Term, ends: Ends) -> bool {
        self.gaps.as_ref().map_or(ends == Ends::default(), |gaps| gaps.of(term).has(ends))
    }

    /// `mode` with the edits of `rule`, if it has any of its own.
    pub fn settled(&self, rule: PlainRuleId, mode: Mode) -> Mode {
        let allows_any =
            |&edits: &EditsId| self.draft.checked.syntax.edits[edits].weights().next().is_some();
        let matching = match mode.matching {
            Matching::Tolerant(outer) => {
                Matching::Tolerant(self.rules[rule].edits.or(outer).filter(allows_any))
            }
            Matching::Raw => Matching::Raw,
        };
        match mode.level {
            Level::Units(_) => Mode { matching, ..mode },
            Level::Token { .. } => Mode { matching: self.within_token(matching), ..mode },
        }
    }

    /// The copy of a plain rule for `mode`. A new copy is queued to be filled later.
    pub fn copy(&mut self, index: PlainRuleId, mode: Mode) -> RuleId {
        let (rule, mode) = (&self.rules[index], self.settled(index, mode));
        *self.copies.entry((index, mode)).or_insert_with(|| {
            let written = &self.draft.checked.syntax.rules[rule.owner];
            let copy = self.draft.add(rule.owner, rule.helper || written.rewrites.is_some());
            let expected = written
                .attributes
                .expected
                .as_ref()
                .filter(|_| !rule.helper && matches!(mode.level, Level::Units(_)));
            self.draft.rules[copy].face =
                expected.map(|expected| Face::Named(self.draft.name_label(&expected.0)));
            self.pending.push_back((index, mode, copy));
            copy
        })
    }

    /// Fills the copies that have been asked for, and those that they ask for.
    pub fn fill_pending(&mut self) -> Result<(), Diagnostic> {
        while let Some((rule, mode, copy)) = self.pending.pop_front() {
            self.fill(rule, mode, copy);
            if self.draft.is_too_large() {
                return Err(too_large(&self.draft.checked.syntax.rules[self.draft[copy].owner]));
            }
        }
        self.error.take().map_or(Ok(()), Err)
    }

    /// Gives `copy` the alternatives of the plain rule that it was made from.
    fn fill(&mut self, index: PlainRuleId, mode: Mode, copy: RuleId) {
        let plain::Rule { owner, edits, filter, .. } = self.rules[index];
        if let (Some(_), Some(_), Level::Units((start, Side::AfterGap))) =
            (filter, &self.gaps, mode.level)
        {
            let filtered =
                self.copy(index, Mode { level: Level::Units((start, Side::BeforeGap)), ..mode });
            let items = [Item::Rule(filtered)]
                .into_iter()
                .chain(self.gap(mode.matching, Side::AfterGap))
                .collect();
            return self.draft.push(copy, None, items);
        }
        let alternatives = self.rules[index].alternatives.clone();
        let scope = if let Matching::Tolerant(Some(edits)) = mode.matching {
            Some(EditScope { edits, owner })
        } else {
            None
        };
        let leading = alternatives.iter().filter_map(|alternative| match alternative.terms[..] {
            [Term::Terminal(terminal), ..]
                if scope.is_some() && self.within_token(mode.matching) == mode.matching =>
            {
                Some(terminal)
            }
            _ => None,
        });
        let leading = Vec::from_iter(leading);
        let leading = self.first_letters(leading.into_iter());
        let extras = scope.filter(|scope| {
            edits.is_some() && self.draft.checked.syntax.edits[scope.edits].has_extras()
        });
        for alternative in alternatives {
            let parts = Vec::from_iter(
                alternative.terms.iter().copied().map(Part::Term).chain(extras.map(Part::Extras)),
            );
            if let Some(items) = self.sequence(&parts, mode, owner, &leading) {
                let mark = alternative
                    .mark
                    .and_then(|mark| self.mark(mark, &alternative.terms, mode.level));
                self.draft.push(copy, mark, items);
            }
        }
        if let Some(Filter { except, right, place }) = filter {
            let right = self.right_side(right, mode.level);
            self.draft.filters.insert(copy, Filter { except, right, place });
        }
    }

    /// The rule for the right side of a filter at `level`.
    fn right_side(&mut self, rule: PlainRuleId, level: Level) -> RuleId {
        let copy =
            |this: &mut Self, level| this.copy(rule, Mode { matching: Matching::Raw, level });
        match level {
            Level::Token { label, innermost, .. } => {
                copy(self, Level::Token { label, innermost, is_root: false })
            }
            Level::Units(_) if self.gaps.is_none() => copy(self, level),
            Level::Units(_) => {
                let copies = SIDES.map(|start| {
                    vec![Item::Rule(copy(self, Level::Units((start, Side::BeforeGap))))]
                });
                self.draft.choice(self.rules[rule].owner, copies)
            }
        }
    }

    /// What the mark of an alternative with these `terms` becomes at `level`.
    fn mark(&mut self, mut mark: MarkId, terms: &[Term], level: Level) -> Option<MarkId> {
        let marks = &self.draft.marks;
        if marks[mark].fix.is_some() && marks[mark].weight != Weight::ONE {
            let is_kept = |term: &Term| match *term {
                Term::Rule(rule) => self.rules[rule]
                    .alternatives
                    .iter()
                    .filter_map(|found| found.mark)
                    .any(|mark| marks.is_fix_label(mark)),
                _ => false,
            };
            let dropped = Vec::from_iter(terms.iter().copied().filter(|term| !is_kept(term)));
            mark =
                self.draft.marks.dropping(mark, length(&dropped, &self.shortest, &self.draft))?;
        }
        match level {
            Level::Token { innermost, is_root, .. } => {
                self.draft.marks.within_token(mark, is_root || innermost.is_none())
            }
            Level::Units(_) => Some(mark),
        }
    }
}
