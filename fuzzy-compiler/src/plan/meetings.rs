//! The uses of a rule that can stand side by side in an input, such as two of white space.

use std::collections::BTreeSet;

use crate::hash::Map;
use crate::syntax::{Alternative, AtomIndex, AtomKind, ChoiceIndex, Grammar, Item, Operator, Rule};

/// Which uses of the rule can come first and last in what an expression derives.
#[derive(Clone, Default, PartialEq)]
struct Rim {
    /// Whether it can be empty without using the rule.
    hollow: bool,
    first: BTreeSet<AtomIndex>,
    last: BTreeSet<AtomIndex>,
}

impl Rim {
    fn or(mut self, other: &Self) -> Self {
        self.hollow |= other.hollow;
        self.first.extend(&other.first);
        self.last.extend(&other.last);
        self
    }
}

struct Search<'a> {
    grammar: &'a Grammar,
    /// The rules whose uses are sought.
    runs: Vec<&'a str>,
    /// What each name may stand for: the bodies of rules, and the arguments of parameters.
    meanings: Map<&'a str, Vec<ChoiceIndex>>,
    rims: Vec<Rim>,
    pairs: BTreeSet<(AtomIndex, AtomIndex)>,
}

/// Pairs of references to `rule` or to its [`runs`], of which the second can come right after the first.
///
/// It serves a hint, so it ignores scopes and filters, and gives up on a very long chain of rules.
pub fn meetings(grammar: &Grammar, rule: &str) -> BTreeSet<(AtomIndex, AtomIndex)> {
    const ROUNDS: usize = 32;
    let mut meanings = Map::<_, Vec<_>>::default();
    let mut parameters = Map::default();
    for rule in &grammar.rules {
        meanings.entry(&rule.name.text[..]).or_default().extend(rule.body);
        parameters.insert(&rule.name.text, &rule.parameters[..]);
    }
    for atom in &grammar.atoms {
        let AtomKind::Reference { name, arguments } = &atom.kind else { continue };
        let names = parameters.get(&name.text).copied().unwrap_or_default();
        for (parameter, &argument) in names.iter().zip(arguments) {
            meanings.entry(&parameter.text[..]).or_default().push(argument);
        }
    }
    let rims = vec![Rim::default(); grammar.choices.len()];
    let mut search =
        Search { grammar, runs: runs(grammar, rule), meanings, rims, pairs: BTreeSet::new() };
    for _ in 0..ROUNDS {
        let mut changed = false;
        for (index, choice) in grammar.choices.iter().enumerate() {
            let each = choice.alternatives.iter().map(|alternative| search.sequence(alternative));
            let rim = each.fold(Rim::default(), |all, rim| all.or(&rim));
            changed |= rim != search.rims[index];
            search.rims[index] = rim;
        }
        if !changed {
            break;
        }
    }
    search.pairs
}

/// The rules that do nothing but repeat `rule`, as in `ws = wschar*`; or else `rule` itself.
fn runs<'a>(grammar: &'a Grammar, rule: &'a str) -> Vec<&'a str> {
    // The atom that is all there is to a rule, and is repeated without bound.
    let repeated = |owner: &Rule| {
        let [only] = &grammar.choices[owner.body?].alternatives[..] else { return None };
        let [Item { atom, operator: Operator::Repeat { most: None, .. }, .. }] = only.items[..]
        else {
            return None;
        };
        Some(&grammar.atoms[atom].kind)
    };
    let repeats_it = |owner: &&Rule| matches!(repeated(owner), Some(AtomKind::Reference { name, .. }) if name.text == rule);
    let runs: Vec<_> = grammar.rules.iter().filter(repeats_it).map(|run| &*run.name.text).collect();
    let is_run = grammar.rules.iter().any(|own| own.name.text == rule && repeated(own).is_some());
    if is_run || runs.is_empty() { vec![rule] } else { runs }
}

impl Search<'_> {
    fn sequence(&mut self, alternative: &Alternative) -> Rim {
        let mut whole = Rim { hollow: true, ..Rim::default() };
        for item in &alternative.items {
            let (optional, repeats) = match item.operator {
                Operator::Once => (false, false),
                Operator::Optional => (true, false),
                Operator::Repeat { least, most } => (least == 0, most.is_none_or(|most| most > 1)),
                Operator::Ahead { .. } => continue,
            };
            let rim = self.atom(item.atom);
            self.meet(&whole, &rim);
            if repeats {
                self.meet(&rim, &rim);
            }
            if whole.hollow {
                whole.first.extend(&rim.first);
            }
            if !rim.hollow && !optional {
                (whole.hollow, whole.last) = (false, BTreeSet::new());
            }
            whole.last.extend(&rim.last);
        }
        whole
    }

    fn atom(&self, atom: AtomIndex) -> Rim {
        match &self.grammar.atoms[atom].kind {
            AtomKind::Reference { name, .. } if self.runs.contains(&&*name.text) => {
                Rim { hollow: false, first: [atom].into(), last: [atom].into() }
            }
            AtomKind::Reference { name, .. } => {
                let choices = self.meanings.get(&name.text[..]).into_iter().flatten();
                choices.fold(Rim::default(), |all, &choice| all.or(&self.rims[choice]))
            }
            AtomKind::Group(choice) => self.rims[*choice].clone(),
            kind => Rim { hollow: matches!(kind, AtomKind::Empty), ..Rim::default() },
        }
    }

    fn meet(&mut self, before: &Rim, after: &Rim) {
        /// Nobody reads more, and all pairs may be quadratically many.
        const FEW: usize = 4;
        for &left in before.last.iter().take(FEW) {
            self.pairs.extend(after.first.iter().take(FEW).map(|&right| (left, right)));
        }
    }
}
