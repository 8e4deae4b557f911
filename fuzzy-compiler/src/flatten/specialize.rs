//! Applies `#[edits]` and rewritten terminals, and splits each terminal into single symbols.
//!
//! What a terminal matches depends on the rules through which it is reached. So this is a worklist
//! pass that makes one copy of a rule for each [`MatchMode`] in which the entries reach it, as a
//! compiler monomorphizes a generic function.

use fuzzy_ir::{Class, ClassId, Item, LabelId, RuleId};
use fuzzy_runtime::{END, IdVec};

use super::draft::Draft;
use super::edits::{EditRule, EditScope, EditTable};
use super::plain::{self, Filter, LookAheadId, Plain, PlainRuleId, Rewrite, Term, too_large};
use crate::check::{Checked, TerminalId};
use crate::diagnostic::Diagnostic;
use crate::hash::Map;
use crate::syntax::{Edits, SyntaxRuleId};

/// How terminals are matched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum MatchMode {
    /// Terminals match only as written, which is how the right side of `and` or `except` reads.
    Raw,
    /// Terminals may be rewritten, and these edits apply to them.
    Tolerant(Option<Edits>),
}

/// Builds the draft from the plain grammar.
pub struct Specializer<'a> {
    pub draft: Draft<'a>,
    /// The helper rules that have been made for edits.
    pub edit_rules: Map<(EditScope, EditRule), RuleId>,
    pub edit_table: EditTable,
    rules: IdVec<PlainRuleId, plain::Rule>,
    rewrites: Vec<Rewrite>,
    copies: Map<(PlainRuleId, MatchMode), RuleId>,
    /// The item that has been made for each symbol of a terminal, with its rewritings.
    rewritten: Map<(ClassId, LabelId), Item>,
    /// The copies in the order in which they were asked for, which is the order of filling them.
    pending: Vec<(PlainRuleId, MatchMode, RuleId)>,
}

/// The draft of the rules that the entries reach. `ahead` has the class of each look-ahead.
pub fn specialize<'a>(
    plain: Plain,
    ahead: &IdVec<LookAheadId, ClassId>,
    checked: Checked<'a>,
) -> Result<Draft<'a>, Diagnostic> {
    let Plain { rules, entries, rewrites, marks, values, .. } = plain;
    let filters = Map::default();
    let draft = Draft {
        checked,
        rules: IdVec::new(),
        entries: Vec::new(),
        filters,
        edits: fuzzy_ir::Edits::default(),
        marks,
        values,
        size: 0,
    };
    let (edit_rules, edit_table, copies, rewritten, pending) = Default::default();
    let mut specializer =
        Specializer { draft, edit_rules, edit_table, rules, rewrites, copies, rewritten, pending };
    for (written, rule) in entries {
        let copy = specializer.copy(rule, MatchMode::Tolerant(None));
        specializer.draft.entries.push((written, copy));
    }
    let mut done = 0;
    while let Some(&(rule, mode, copy)) = specializer.pending.get(done) {
        specializer.fill(rule, mode, copy, ahead);
        let draft = &specializer.draft;
        if draft.is_too_large() {
            return Err(too_large(&draft.checked.syntax.rules[draft[copy].owner]));
        }
        done += 1;
    }
    specializer.edit_table.finish(&mut specializer.draft);
    Ok(specializer.draft)
}

impl Specializer<'_> {
    /// The copy of a plain rule for `mode`. A new copy is queued to be filled later.
    fn copy(&mut self, index: PlainRuleId, mode: MatchMode) -> RuleId {
        let rule = &self.rules[index];
        let mode = match mode {
            MatchMode::Tolerant(outer) => MatchMode::Tolerant(rule.edits.or(outer)),
            MatchMode::Raw => MatchMode::Raw,
        };
        *self.copies.entry((index, mode)).or_insert_with(|| {
            let rewrites = self.draft.checked.syntax.rules[rule.owner].rewrites.is_some();
            let copy = self.draft.add(rule.owner, rule.helper || rewrites);
            self.pending.push((index, mode, copy));
            copy
        })
    }

    /// Gives `copy` the alternatives of the plain rule that it was made from.
    fn fill(
        &mut self,
        index: PlainRuleId,
        mode: MatchMode,
        copy: RuleId,
        ahead: &IdVec<LookAheadId, ClassId>,
    ) {
        let plain::Rule { owner, edits, filter, .. } = self.rules[index];
        let alternatives = self.rules[index].alternatives.clone();
        let scope = match mode {
            MatchMode::Tolerant(Some(edits)) => Some(EditScope { edits, owner }),
            _ => None,
        };
        let leading = alternatives.iter().filter_map(|alternative| match alternative.terms[..] {
            [Term::Terminal(terminal), ..] if scope.is_some() => Some(terminal),
            _ => None,
        });
        let leading = self.first_letters(leading);
        for alternative in alternatives {
            let mut items = Vec::new();
            for (position, term) in alternative.terms.into_iter().enumerate() {
                match term {
                    _ if self.draft.is_too_large() => return,
                    Term::Terminal(terminal) => match scope {
                        None => self.terminal(terminal, mode, owner, &mut items),
                        Some(scope) if position == 0 => {
                            items.push(self.edited(scope, terminal, &leading));
                        }
                        Some(scope) => {
                            let alone = self.first_letters([terminal].into_iter());
                            items.push(self.edited(scope, terminal, &alone));
                        }
                    },
                    Term::Rule(rule) => items.push(Item::Rule(self.copy(rule, mode))),
                    Term::LookAhead(look) => items.push(Item::Ahead(ahead[look])),
                    Term::Eof => {
                        items.push(Item::Ahead(self.draft.intern(Class::new([(END, END)]))))
                    }
                    Term::Empty | Term::Error => {}
                }
                if items.len() > crate::limits::SIZE {
                    break;
                }
            }
            if let Some(edits) = edits.filter(|_| mode != MatchMode::Raw) {
                items.extend(self.extras(EditScope { edits, owner }).map(Item::Rule));
            }
            self.draft.push(copy, alternative.mark, items);
        }
        if let Some(Filter { except, right, place }) = filter {
            let right = self.copy(right, MatchMode::Raw);
            self.draft.filters.insert(copy, Filter { except, right, place });
        }
    }

    fn terminal(
        &mut self,
        terminal: TerminalId,
        mode: MatchMode,
        owner: SyntaxRuleId,
        items: &mut Vec<Item>,
    ) {
        let terminal = self.draft.checked.terminals.all[terminal].clone();
        for (position, &letter) in terminal.letters.iter().enumerate() {
            let letter = &self.draft.checked.terminals.letters[letter];
            let (class, label) =
                (letter.class, if position == 0 { terminal.label } else { letter.label });
            items.push(match mode {
                MatchMode::Raw => Item::Symbol(class, label),
                MatchMode::Tolerant(_) => self.symbol(class, label, owner),
            });
        }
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
            let helper = self.draft.add(owner, true);
            self.draft.push(helper, None, vec![item]);
            for Rewrite { rule, .. } in rewrites {
                let stand_in = self.copy(rule, MatchMode::Tolerant(None));
                self.draft.push(helper, None, vec![Item::Rule(stand_in)]);
            }
            item = Item::Rule(helper);
        }
        self.rewritten.insert((class, label), item);
        item
    }
}
