//! Copies each rule for each way of reading in which it is reached, and spells out its terminals.

use fuzzy_ir::{Class, ClassId, Item, LabelId, RuleId};
use fuzzy_runtime::END;

use super::draft::Draft;
use super::edits::{Editing, Piece};
use super::plain::{self, Filter, Plain, Term, too_large};
use crate::check::Checked;
use crate::diagnostic::Diagnostic;
use crate::hash::Map;
use crate::syntax::{Edits, RuleIndex};

/// How terminals are matched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reading {
    /// As they are: to the right of `and` and `except`.
    Raw,
    /// With rewriting, and with any edits.
    Tolerant(Option<Edits>),
}

pub struct Specializer<'a> {
    pub draft: Draft<'a>,
    pub pieces: Map<(Editing, Piece), Item>,
    rules: Vec<plain::Rule>,
    rewrites: Vec<(u32, usize)>,
    copies: Map<(usize, Reading), RuleId>,
    rewritten: Map<(ClassId, LabelId), Item>,
    pending: Vec<(usize, Reading, RuleId)>,
}

/// The rules that the entries reach. `ahead` has the class of each look-ahead.
pub fn specialize<'a>(
    plain: Plain,
    ahead: &[ClassId],
    checked: Checked<'a>,
) -> Result<Draft<'a>, Diagnostic> {
    let Plain { rules, entries, rewrites, marks, values, .. } = plain;
    let filters = Map::default();
    let draft =
        Draft { checked, rules: Vec::new(), entries: Vec::new(), filters, marks, values, size: 0 };
    let (pieces, copies, rewritten, pending) = Default::default();
    let mut specializer =
        Specializer { draft, pieces, rules, rewrites, copies, rewritten, pending };
    for (written, rule) in entries {
        let copy = specializer.copy(rule, Reading::Tolerant(None));
        specializer.draft.entries.push((written, copy));
    }
    let mut done = 0;
    while let Some(&(rule, reading, copy)) = specializer.pending.get(done) {
        specializer.fill(rule, reading, copy, ahead);
        let draft = &specializer.draft;
        if draft.is_too_large() {
            return Err(too_large(&draft.checked.syntax.rules[draft[copy].owner]));
        }
        done += 1;
    }
    Ok(specializer.draft)
}

impl Specializer<'_> {
    fn copy(&mut self, index: usize, reading: Reading) -> RuleId {
        let rule = &self.rules[index];
        let reading = match reading {
            Reading::Tolerant(outer) => Reading::Tolerant(rule.edits.or(outer)),
            Reading::Raw => Reading::Raw,
        };
        *self.copies.entry((index, reading)).or_insert_with(|| {
            let rewrites = self.draft.checked.syntax.rules[rule.owner].rewrites.is_some();
            let copy = self.draft.add(rule.owner, rule.helper || rewrites);
            self.pending.push((index, reading, copy));
            copy
        })
    }

    fn fill(&mut self, index: usize, reading: Reading, copy: RuleId, ahead: &[ClassId]) {
        let plain::Rule { owner, edits, filter, .. } = self.rules[index];
        let alternatives = self.rules[index].alternatives.clone();
        let editing = match reading {
            Reading::Tolerant(Some(edits)) => Some(Editing { edits, owner }),
            _ => None,
        };
        let leading = alternatives.iter().filter_map(|alternative| match alternative.terms[..] {
            [Term::Terminal(terminal), ..] if editing.is_some() => Some(terminal),
            _ => None,
        });
        let leading = self.first_letters(leading);
        for alternative in alternatives {
            let mut items = Vec::new();
            for (position, term) in alternative.terms.into_iter().enumerate() {
                match term {
                    _ if self.draft.is_too_large() => return,
                    Term::Terminal(terminal) => match editing {
                        None => self.terminal(terminal, reading, owner, &mut items),
                        Some(editing) if position == 0 => {
                            items.push(self.edited(editing, terminal, &leading));
                        }
                        Some(editing) => {
                            let alone = self.first_letters([terminal].into_iter());
                            items.push(self.edited(editing, terminal, &alone));
                        }
                    },
                    Term::Rule(rule) => items.push(Item::Rule(self.copy(rule, reading))),
                    Term::Look(look) => items.push(Item::Ahead(ahead[look])),
                    Term::Eof => {
                        items.push(Item::Ahead(self.draft.intern(Class::new([(END, END)]))))
                    }
                    Term::Empty | Term::Error => {}
                }
                if items.len() > crate::limits::SIZE {
                    break;
                }
            }
            if let Some(edits) = edits.filter(|_| reading != Reading::Raw) {
                items.extend(self.extras(Editing { edits, owner }));
            }
            self.draft.push(copy, alternative.mark, items);
        }
        if let Some(filter) = filter {
            let right = self.copy(filter.right, Reading::Raw).0 as usize;
            self.draft.filters.insert(copy, Filter { right, ..filter });
        }
    }

    fn terminal(
        &mut self,
        terminal: u32,
        reading: Reading,
        owner: RuleIndex,
        items: &mut Vec<Item>,
    ) {
        let terminal = self.draft.checked.terminals.all[terminal].clone();
        for (position, &letter) in terminal.letters.iter().enumerate() {
            let letter = &self.draft.checked.terminals.letters[letter];
            let (class, label) =
                (letter.class, if position == 0 { terminal.label } else { letter.label });
            items.push(match reading {
                Reading::Raw => Item::Symbol(class, label),
                Reading::Tolerant(_) => self.symbol(class, label, owner),
            });
        }
    }

    /// A symbol of `class`, or what may stand for one.
    pub fn symbol(&mut self, class: ClassId, label: LabelId, owner: RuleIndex) -> Item {
        let mut item = Item::Symbol(class, label);
        if self.rewrites.is_empty() {
            return item;
        }
        if let Some(&known) = self.rewritten.get(&(class, label)) {
            return known;
        }
        let mut rewrites = self.rewrites.clone();
        rewrites.retain(|&(symbol, _)| self.draft[class].contains(symbol));
        if !rewrites.is_empty() {
            let helper = self.draft.add(owner, true);
            self.draft.push(helper, None, vec![item]);
            for (_, rule) in rewrites {
                let stand_in = self.copy(rule, Reading::Tolerant(None));
                self.draft.push(helper, None, vec![Item::Rule(stand_in)]);
            }
            item = Item::Rule(helper);
        }
        self.rewritten.insert((class, label), item);
        item
    }
}
