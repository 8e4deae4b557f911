//! Decides where skipped text is read.
//!
//! By the language's definition it stands before each unit. Here each unit takes the *gap* behind it
//! along instead, which is the same text, and lets a parser choose among units by their first
//! symbols. Only a look-ahead tells the two apart, since it must see the symbol right behind a unit.
//! So each rule has up to four variants, by the [`Side`] of the gap on which it starts and ends. In
//! `'-' !'-' x`, the `'-'` ends before its gap, and the look-ahead reads that gap once it has held.
//!
//! A derivation is before a gap exactly where a look-ahead comes next. So each derivation of the
//! grammar has one among the variants, and a forest counts them alike.

use fuzzy_ir::components;
use fuzzy_runtime::IdVec;

use super::plain::{PlainRuleId, Rule, Term};
use crate::syntax::Grammar;

/// Where a derivation is between two units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Side {
    #[default]
    AfterGap,
    BeforeGap,
}

pub const SIDES: [Side; 2] = [Side::AfterGap, Side::BeforeGap];

/// The sides on which a part of a derivation starts and ends.
pub type Ends = (Side, Side);

/// A set of [`Ends`], as a Boolean matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variants([[bool; 2]; 2]);

impl Variants {
    pub const EMPTY: Self = Self([[true, false], [false, true]]);
    const UNIT: Self = Self([[true, true], [false, false]]);
    const LOOK_AHEAD: Self = Self([[false, false], [true, true]]);
    /// Any number of units.
    pub const UNITS: Self = Self([[true, true], [false, true]]);

    pub fn has(self, (start, end): Ends) -> bool {
        self.0[start as usize][end as usize]
    }

    fn of(holds: impl Fn(Ends) -> bool) -> Self {
        Self(SIDES.map(|start| SIDES.map(|end| holds((start, end)))))
    }

    /// Those of this and then `next`.
    pub fn then(self, next: Self) -> Self {
        Self::of(|(start, end)| {
            SIDES.iter().any(|&side| self.has((start, side)) && next.has((side, end)))
        })
    }
}

/// The variants of each rule, outside tokens.
pub struct Gaps(IdVec<PlainRuleId, Variants>);

impl Gaps {
    pub fn new(rules: &IdVec<PlainRuleId, Rule>, grammar: &Grammar) -> Self {
        let mut gaps = Self(IdVec::filled(rules.len(), Variants::default()));
        for component in components(rules.len(), rules.ids(), |rule| rules[rule].uses()) {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for &id in component.iter().rev() {
                    let found = gaps.of_rule(&rules[id], grammar);
                    has_changed |= std::mem::replace(&mut gaps.0[id], found) != found;
                }
            }
        }
        gaps
    }

    fn of_rule(&self, rule: &Rule, grammar: &Grammar) -> Variants {
        if rule.is_token(grammar) {
            return Variants::UNIT;
        }
        let sequence = |terms: &[Term]| {
            terms.iter().fold(Variants::EMPTY, |all, &term| all.then(self.of(term)))
        };
        let own = Variants::of(|ends| {
            rule.alternatives.iter().any(|found| sequence(&found.terms).has(ends))
        });
        match rule.edits {
            Some(edits) if grammar.edits[edits].has_extras() => own.then(Variants::UNITS),
            // A filter sees its text without the gap behind it.
            _ if rule.filter.is_some() => {
                Variants::of(|(start, _)| own.has((start, Side::BeforeGap)))
            }
            _ => own,
        }
    }

    pub fn of(&self, term: Term) -> Variants {
        match term {
            Term::Terminal(_) | Term::Eof => Variants::UNIT,
            Term::Rule(rule) => self.0[rule],
            Term::LookAhead(_) => Variants::LOOK_AHEAD,
            Term::Empty | Term::Error => Variants::EMPTY,
        }
    }
}

/// For each of the parts of a sequence, those of its variants that lie on a way from `start` to `end`.
pub fn ways(parts: &[Variants], (start, end): Ends) -> Option<Vec<Vec<Ends>>> {
    let mut rests = vec![Variants::EMPTY; parts.len() + 1];
    for (index, part) in parts.iter().enumerate().rev() {
        rests[index] = part.then(rests[index + 1]);
    }
    let mut before = Variants::EMPTY;
    let ways = parts.iter().zip(&rests[1..]).map(|(part, rest)| {
        let all = SIDES.into_iter().flat_map(|from| SIDES.map(|to| (from, to)));
        let fits = |&(from, to): &Ends| {
            before.has((start, from)) && part.has((from, to)) && rest.has((to, end))
        };
        let ways = all.filter(fits).collect();
        before = before.then(*part);
        ways
    });
    rests[0].has((start, end)).then(|| ways.collect())
}
