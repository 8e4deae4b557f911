//! A grammar as numbered productions, with its FIRST and FOLLOW sets.
//!
//! Both are least fixed points, which a worklist finds. Because of look-ahead, a sentential form is
//! not just nullable or not: it derives the empty string before some set of symbols.

use std::collections::BTreeSet;
use std::ops::Range;

use fuzzy_compiler::hash::Map;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Class, Flat, Item, MarkId, RuleId};
use fuzzy_runtime::{END, IdVec, Penalty, id};

use super::row::{Worklist, union_into};
use crate::Grid;
use crate::useful::{START, useful};
use crate::write::{Notation, names};

id! {
    /// An index into the productions of all rules.
    pub struct ProductionId;
}

impl ProductionId {
    /// The number by which a printed table names the production, which counts from 1.
    pub(super) fn number(self) -> usize {
        self.index() + 1
    }
}

/// FIRST and FOLLOW of each rule that `start` uses, and FIRST of each of its alternatives.
///
/// `()` in FIRST says that the empty string is derived.
pub fn first_follow(grammar: &Lowered, start: RuleId) -> Grid {
    let sets = Sets::new(grammar, start, |_| ());
    let mut grid = Grid::new(["rule", "FIRST", "FOLLOW"]);
    let set = |symbols: &Class, is_nullable: bool| {
        let symbols = (!symbols.ranges().is_empty()).then(|| sets.notation.class(symbols));
        Vec::from_iter(symbols.into_iter().chain(is_nullable.then(|| "()".into()))).join(" | ")
    };
    let first = |first: &First| set(&first.symbols, !first.empty_before.ranges().is_empty());
    for (rule, follow) in sets.follow().entries() {
        grid.rows.push(vec![
            sets.names[rule].clone(),
            first(&sets.first[rule]),
            set(follow, false),
        ]);
        for production in sets.productions_of(rule) {
            let items = &sets.productions[production].items;
            grid.rows.push(vec![
                format!("  = {}", sets.items(items)),
                first(&sets.first_of(items)),
                String::new(),
            ]);
        }
    }
    grid
}

/// An alternative with its rule.
#[derive(Clone, Debug)]
pub struct Production {
    pub head: RuleId,
    pub items: Vec<Item>,
    pub penalty: Penalty,
    pub mark: Option<MarkId>,
}

/// The FIRST set of a sentential form.
#[derive(Clone, Debug, Default)]
pub(super) struct First {
    /// The symbols with which its non-empty texts start.
    pub symbols: Class,
    /// The symbols before which look-ahead lets the form derive the empty string.
    pub empty_before: Class,
}

impl First {
    /// What can come next where the form is followed by one of `follow`.
    pub fn before(&self, follow: &Class) -> Class {
        let mut next = self.empty_before.and(follow);
        union_into(&mut next, &self.symbols);
        next
    }
}

/// The analyzed grammar that both parsers are made from. Its start rule is [`START`].
#[derive(Clone, Debug)]
pub struct Sets {
    pub(super) flat: Flat,
    pub(super) productions: IdVec<ProductionId, Production>,
    /// Where the productions of each rule lie.
    by_head: IdVec<RuleId, Range<usize>>,
    /// A distinct name for each rule.
    pub(super) names: IdVec<RuleId, String>,
    pub(super) notation: Notation,
    /// The sets of symbols that the grammar tells apart. The last is the end of the input.
    pub(super) columns: Vec<Class>,
    alphabet: Class,
    first: IdVec<RuleId, First>,
}

impl Sets {
    /// Analyzes the useful part of `grammar`, after applying `rewrite` to it.
    pub(super) fn new(grammar: &Lowered, start: RuleId, rewrite: fn(&mut Flat)) -> Self {
        let notation = Notation::new(grammar);
        let alphabet = notation.alphabet();
        let mut flat = useful(&grammar.flat, start, &alphabet);
        rewrite(&mut flat);
        let (mut productions, mut by_head) = (Vec::new(), IdVec::new());
        let mut penalties = Map::default();
        for (head, rule) in flat.rules.entries() {
            by_head.push(productions.len()..productions.len() + rule.alternatives.len());
            productions.extend(rule.alternatives.iter().map(|alternative| {
                Production {
                    head,
                    items: alternative.items.clone(),
                    penalty: (penalties.entry(alternative.weight))
                        .or_insert_with_key(|&weight| flat.algebra.penalty(weight))
                        .with_ties(alternative.ties.into()),
                    mark: alternative.mark,
                }
            }));
        }
        let (names, columns) = (names(&flat), columns(&flat, &productions));
        let productions = productions.into();
        let first = IdVec::filled(flat.rules.len(), First::default());
        let mut sets =
            Self { flat, productions, by_head, names, notation, columns, alphabet, first };
        sets.find_first();
        sets
    }

    /// The productions whose head is `rule`.
    pub(super) fn productions_of(
        &self,
        rule: RuleId,
    ) -> impl ExactSizeIterator<Item = ProductionId> + use<> {
        self.by_head[rule].clone().map(ProductionId::new)
    }

    fn find_first(&mut self) {
        let mut users = IdVec::filled(self.first.len(), Vec::new());
        for (index, production) in self.productions.entries() {
            for item in &production.items {
                match item {
                    Item::Rule(rule) => users[*rule].push(index),
                    Item::Symbol(..) => break,
                    Item::Ahead(_) => {}
                }
            }
        }
        let mut pending = Worklist::<ProductionId>::all(self.productions.len());
        while let Some(index) = pending.pop() {
            let Production { head, ref items, .. } = self.productions[index];
            let (found, known) = (self.first_of(items), &mut self.first[head]);
            if union_into(&mut known.symbols, &found.symbols)
                | union_into(&mut known.empty_before, &found.empty_before)
            {
                pending.add(users[head].iter().copied());
            }
        }
    }

    pub(super) fn first_of(&self, items: &[Item]) -> First {
        let (mut symbols, mut open) = (Class::default(), self.alphabet.clone());
        let none = Class::default();
        for item in items {
            let (reads, passes) = match *item {
                Item::Symbol(class, _) => (&self.flat[class], &none),
                Item::Ahead(class) => (&none, &self.flat[class]),
                Item::Rule(rule) => {
                    let first = &self.first[rule];
                    (&first.symbols, &first.empty_before)
                }
            };
            union_into(&mut symbols, &reads.and(&open));
            open = open.and(passes);
            if open == none {
                break;
            }
        }
        First { symbols, empty_before: open }
    }

    /// The FOLLOW set of each rule.
    pub(super) fn follow(&self) -> IdVec<RuleId, Class> {
        let mut follow = IdVec::filled(self.first.len(), Class::default());
        follow[START] = end();
        let mut pending = Worklist::<RuleId>::all(follow.len());
        while let Some(head) = pending.pop() {
            for production in self.productions_of(head) {
                let mut next = follow[head].clone();
                for item in self.productions[production].items.iter().rev() {
                    if let Item::Rule(rule) = *item
                        && union_into(&mut follow[rule], &next)
                    {
                        pending.add([rule]);
                    }
                    next = self.first_of(&[*item]).before(&next);
                }
            }
        }
        follow
    }

    pub(super) fn items(&self, items: &[Item]) -> String {
        self.notation.items(&self.flat, &self.names, items)
    }

    pub(super) fn production(&self, index: ProductionId) -> String {
        let production = &self.productions[index];
        format!("{} = {}", self.names[production.head], self.items(&production.items))
    }

    /// The headings of [`columns`](Self::columns).
    pub(super) fn headings(&self) -> impl Iterator<Item = String> {
        self.columns.iter().map(|column| self.notation.class(column))
    }

    /// A remark for a refusal that says where `rule` comes from, if the user did not write it.
    pub(super) fn origin(&self, rule: RuleId) -> String {
        let (name, rule) = (&self.names[rule], &self.flat.rules[rule]);
        if rule.helper {
            format!(" (`{name}` is a group, a repetition or an edit in `{}`)", rule.name)
        } else {
            String::new()
        }
    }
}

/// The set of just the end of the input.
pub(super) fn end() -> Class {
    Class::new([(END, END)])
}

fn columns(flat: &Flat, productions: &[Production]) -> Vec<Class> {
    let class = |item: &Item| match *item {
        Item::Symbol(class, _) | Item::Ahead(class) => Some(class),
        Item::Rule(_) => None,
    };
    let used: BTreeSet<_> = productions.iter().flat_map(|p| &p.items).filter_map(class).collect();
    let parts = Class::partition(used.into_iter().map(|id| &flat[id]).chain([&end()]));
    parts.into_iter().map(|(symbols, _)| symbols).collect()
}
