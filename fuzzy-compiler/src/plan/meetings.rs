//! Finds the uses of a rule that can stand side by side in an input, such as two of white space.
//!
//! This is the computation of first, last and follow positions in Glushkov's construction, iterated
//! to a fixed point over the syntax tree. In `a = x ws; b = ws y; c = a b;` the use of `ws` in `a`
//! is last in `a`, and that in `b` is first in `b`, so `c` makes them a pair.

use std::collections::BTreeSet;

use fuzzy_runtime::IdVec;

use crate::hash::Map;
use crate::syntax::{Alternative, ChoiceId, Grammar, Item, Operator, PrimaryId, PrimaryKind, Rule};

/// Which uses of the rule can come first and last in what an expression derives.
#[derive(Clone, Default, PartialEq)]
struct FirstLast {
    /// Whether the expression can be empty without using the rule.
    nullable: bool,
    first: BTreeSet<PrimaryId>,
    last: BTreeSet<PrimaryId>,
}

impl FirstLast {
    fn or(mut self, other: &Self) -> Self {
        self.nullable |= other.nullable;
        self.first.extend(&other.first);
        self.last.extend(&other.last);
        self
    }
}

struct PairFinder<'a> {
    grammar: &'a Grammar,
    /// The rules whose uses are sought.
    runs: Vec<&'a str>,
    /// What each name may stand for: the bodies of rules, and the arguments of parameters.
    definitions: Map<&'a str, Vec<ChoiceId>>,
    first_last: IdVec<ChoiceId, FirstLast>,
    pairs: BTreeSet<(PrimaryId, PrimaryId)>,
}

/// The pairs of references to `rule`, or to the rules that repeat it, of which the second can come
/// right after the first.
///
/// The result is only for a hint. So this ignores scopes and filters, and gives up on a very long
/// chain of rules.
pub fn meetings(grammar: &Grammar, rule: &str) -> BTreeSet<(PrimaryId, PrimaryId)> {
    const ROUNDS: usize = 32;
    let mut definitions = Map::<_, Vec<_>>::default();
    let mut parameters = Map::default();
    for rule in &grammar.rules {
        definitions.entry(&rule.name.text[..]).or_default().extend(rule.body);
        parameters.insert(&rule.name.text, &rule.parameters[..]);
    }
    for primary in &grammar.primaries {
        let PrimaryKind::Reference { name, arguments } = &primary.kind else { continue };
        let names = parameters.get(&name.text).copied().unwrap_or_default();
        for (parameter, &argument) in names.iter().zip(arguments) {
            definitions.entry(&parameter.text[..]).or_default().push(argument);
        }
    }
    let first_last = IdVec::filled(grammar.choices.len(), FirstLast::default());
    let mut finder = PairFinder {
        grammar,
        runs: runs(grammar, rule),
        definitions,
        first_last,
        pairs: BTreeSet::new(),
    };
    for _ in 0..ROUNDS {
        let mut changed = false;
        for (index, choice) in grammar.choices.entries() {
            let each = choice.alternatives.iter().map(|alternative| finder.sequence(alternative));
            let ends = each.fold(FirstLast::default(), |all, ends| all.or(&ends));
            changed |= ends != finder.first_last[index];
            finder.first_last[index] = ends;
        }
        if !changed {
            break;
        }
    }
    finder.pairs
}

/// The rules that do nothing but repeat `rule`, as in `ws = wschar*`, or `rule` itself if there are
/// none or if it is such a repetition.
fn runs<'a>(grammar: &'a Grammar, rule: &'a str) -> Vec<&'a str> {
    // This gives the primary of a rule whose whole body repeats that primary without bound.
    let repeated = |owner: &Rule| {
        let [only] = &grammar.choices[owner.body?].alternatives[..] else { return None };
        let [Item { primary, operator: Operator::Repeat { most: None, .. }, .. }] = only.items[..]
        else {
            return None;
        };
        Some(&grammar.primaries[primary].kind)
    };
    let repeats_it = |owner: &&Rule| match repeated(owner) {
        Some(PrimaryKind::Reference { name, .. }) => name.text == rule,
        _ => false,
    };
    let runs: Vec<_> = grammar.rules.iter().filter(repeats_it).map(|run| &*run.name.text).collect();
    let is_run = grammar.rules.iter().any(|own| own.name.text == rule && repeated(own).is_some());
    if is_run || runs.is_empty() { vec![rule] } else { runs }
}

impl PairFinder<'_> {
    fn sequence(&mut self, alternative: &Alternative) -> FirstLast {
        let mut whole = FirstLast { nullable: true, ..FirstLast::default() };
        for item in &alternative.items {
            let (optional, repeats) = match item.operator {
                Operator::Once => (false, false),
                Operator::Optional => (true, false),
                Operator::Repeat { least, most } => (least == 0, most.is_none_or(|most| most > 1)),
                Operator::Ahead { .. } => continue,
            };
            let ends = self.primary(item.primary);
            self.add_pairs(&whole, &ends);
            if repeats {
                self.add_pairs(&ends, &ends);
            }
            if whole.nullable {
                whole.first.extend(&ends.first);
            }
            if !ends.nullable && !optional {
                (whole.nullable, whole.last) = (false, BTreeSet::new());
            }
            whole.last.extend(&ends.last);
        }
        whole
    }

    fn primary(&self, primary: PrimaryId) -> FirstLast {
        match &self.grammar.primaries[primary].kind {
            PrimaryKind::Reference { name, .. } if self.runs.contains(&&*name.text) => {
                FirstLast { nullable: false, first: [primary].into(), last: [primary].into() }
            }
            PrimaryKind::Reference { name, .. } => {
                let choices = self.definitions.get(&name.text[..]).into_iter().flatten();
                choices.fold(FirstLast::default(), |all, &choice| all.or(&self.first_last[choice]))
            }
            PrimaryKind::Group(choice) => self.first_last[*choice].clone(),
            kind => {
                FirstLast { nullable: matches!(kind, PrimaryKind::Empty), ..FirstLast::default() }
            }
        }
    }

    fn add_pairs(&mut self, before: &FirstLast, after: &FirstLast) {
        /// A hint shows only a few pairs, and there may be quadratically many.
        const FEW: usize = 4;
        for &left in before.last.iter().take(FEW) {
            self.pairs.extend(after.first.iter().take(FEW).map(|&right| (left, right)));
        }
    }
}
