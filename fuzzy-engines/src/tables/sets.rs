//! A grammar as numbered productions, with its FIRST and FOLLOW sets.

use std::collections::BTreeSet;
use std::ops::Range;

use fuzzy_compiler::hash::Map;
use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Class, Flat, Item, MarkId, RuleId};
use fuzzy_runtime::{END, Penalty};

use super::row::{Stale, grow, parts};
use crate::Grid;
use crate::useful::useful;
use crate::write::{Notation, names};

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
    for (rule, follow) in sets.follow().iter().enumerate() {
        grid.rows.push(vec![
            sets.names[rule].clone(),
            first(&sets.first[rule]),
            set(follow, false),
        ]);
        for production in &sets.productions[sets.by_head[rule].clone()] {
            let items = &production.items;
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
    pub head: usize,
    pub items: Vec<Item>,
    pub penalty: Penalty,
    pub mark: Option<MarkId>,
}

/// How the texts of a sentential form start.
#[derive(Clone, Debug, Default)]
pub(super) struct First {
    /// The first symbols of those that are not empty.
    pub symbols: Class,
    /// The symbols before which look-ahead lets it derive the empty string.
    pub empty_before: Class,
}

impl First {
    /// What can come next where the form is followed by one of `follow`.
    pub fn before(&self, follow: &Class) -> Class {
        let mut next = self.empty_before.and(follow);
        grow(&mut next, &self.symbols);
        next
    }
}

/// What both parsers are made from. Rule 0 is the start.
#[derive(Clone, Debug)]
pub struct Sets {
    pub(super) flat: Flat,
    pub(super) productions: Vec<Production>,
    pub(super) by_head: Vec<Range<usize>>,
    pub(super) names: Vec<String>,
    pub(super) notation: Notation,
    /// The sets of symbols that the grammar tells apart; the last is the end.
    pub(super) columns: Vec<Class>,
    alphabet: Class,
    first: Vec<First>,
}

impl Sets {
    /// The useful part of `grammar`, once `rewrite` has had its way with it.
    pub(super) fn new(grammar: &Lowered, start: RuleId, rewrite: fn(&mut Flat)) -> Self {
        let notation = Notation::new(grammar);
        let alphabet = notation.alphabet();
        let mut flat = useful(&grammar.flat, start, &alphabet);
        rewrite(&mut flat);
        let (mut productions, mut by_head, mut penalties) =
            (Vec::new(), Vec::new(), Map::default());
        for (head, rule) in flat.rules.iter().enumerate() {
            by_head.push(productions.len()..productions.len() + rule.alternatives.len());
            productions.extend(rule.alternatives.iter().map(|alternative| {
                Production {
                    head,
                    items: alternative.items.clone(),
                    penalty: *(penalties.entry(alternative.weight))
                        .or_insert_with_key(|&weight| flat.algebra.penalty(weight)),
                    mark: alternative.mark,
                }
            }));
        }
        let (names, columns) = (names(&flat), columns(&flat, &productions));
        let first = vec![First::default(); flat.rules.len()];
        let mut sets =
            Self { flat, productions, by_head, names, notation, columns, alphabet, first };
        sets.find_first();
        sets
    }

    fn find_first(&mut self) {
        let mut users = vec![Vec::new(); self.first.len()];
        for (index, production) in self.productions.iter().enumerate() {
            for item in &production.items {
                match item {
                    Item::Rule(rule) => users[rule.0 as usize].push(index),
                    Item::Symbol(..) => break,
                    Item::Ahead(_) => {}
                }
            }
        }
        let mut stale = Stale::all(self.productions.len());
        while let Some(index) = stale.pop() {
            let Production { head, ref items, .. } = self.productions[index];
            let (found, known) = (self.first_of(items), &mut self.first[head]);
            if grow(&mut known.symbols, &found.symbols)
                | grow(&mut known.empty_before, &found.empty_before)
            {
                stale.add(users[head].iter().copied());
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
                    let first = &self.first[rule.0 as usize];
                    (&first.symbols, &first.empty_before)
                }
            };
            grow(&mut symbols, &reads.and(&open));
            open = open.and(passes);
            if open == none {
                break;
            }
        }
        First { symbols, empty_before: open }
    }

    /// FOLLOW of each rule.
    pub(super) fn follow(&self) -> Vec<Class> {
        let mut follow = vec![Class::default(); self.first.len()];
        follow[0] = end();
        let mut stale = Stale::all(follow.len());
        while let Some(head) = stale.pop() {
            for production in &self.productions[self.by_head[head].clone()] {
                let mut next = follow[head].clone();
                for item in production.items.iter().rev() {
                    if let Item::Rule(rule) = item
                        && grow(&mut follow[rule.0 as usize], &next)
                    {
                        stale.add([rule.0 as usize]);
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

    pub(super) fn production(&self, index: usize) -> String {
        let production = &self.productions[index];
        format!("{} = {}", self.names[production.head], self.items(&production.items))
    }

    /// The headings of [`columns`](Self::columns).
    pub(super) fn headings(&self) -> impl Iterator<Item = String> {
        self.columns.iter().map(|column| self.notation.class(column))
    }

    /// For a refusal: where `rule` comes from, if the user did not write it.
    pub(super) fn origin(&self, rule: usize) -> String {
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
    parts(used.into_iter().map(|id| &flat[id]).chain([&end()]))
        .into_iter()
        .map(|part| part.0)
        .collect()
}
