//! Works out the symbols of the rules that classes name, as in `[letter | digit]`.
//!
//! A rule is a set of symbols if each alternative is one symbol, a class, `any`, such a rule, or a
//! group of those, with no weight. `and` and `except` between two sets give a set again.

use fuzzy_ir::{Class, components};
use fuzzy_runtime::Weight;

use super::Meaning;
use super::names::Scopes;
use super::terminals::{SymbolSet, Terminals};
use crate::diagnostic::Diagnostic;
use crate::hash::Map;
use crate::syntax::{
    Alternative, Atom, AtomKind, ChoiceIndex, Grammar, Item, Member, Name, Operator, RuleIndex,
};

/// Why a rule is no set of symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Obstacle {
    /// What the rule does that a set cannot, as the end of a sentence.
    Cause(&'static str),
    /// It has an error, which is reported where it stands.
    Reported,
}

const RECURSIVE: Obstacle = Obstacle::Cause("is defined by way of itself");
const NOT_ONE: Obstacle = Obstacle::Cause("does not always match exactly one symbol");

/// The sets of all the rules that classes name, directly or through other rules.
pub struct RuleSets<'a> {
    grammar: &'a Grammar,
    sets: Map<RuleIndex, Result<SymbolSet, Obstacle>>,
}

impl<'a> RuleSets<'a> {
    /// Evaluates each rule after those that it names, so that no chain of rules needs the stack.
    pub fn new(grammar: &'a Grammar, scopes: &Scopes<'_>, terminals: &Terminals) -> Self {
        let (mut roots, mut names) = (Vec::new(), vec![Vec::new(); grammar.rules.len()]);
        for atom in &grammar.atoms {
            roots.extend(scopes.class_rules(atom));
            names[atom.owner].extend(scopes.class_rules(atom));
            if let AtomKind::Reference { name, .. } = &atom.kind
                && let Some((Meaning::Rule(rule), _)) = scopes.find(atom.owner, name)
            {
                names[atom.owner].push(rule);
            }
        }
        let mut this = Self { grammar, sets: Map::default() };
        for rule in components(names.len(), roots, |rule| names[rule].iter().copied()).concat() {
            let set = Evaluator { known: &this, scopes, terminals }.rule(rule);
            this.sets.insert(rule, set);
        }
        this
    }

    /// The set that `name` stands for in a class of the rule `owner`, or `None` if it is left to
    /// be a Unicode property. There is no error if it follows from one that is reported elsewhere.
    pub fn named(
        &self,
        scopes: &Scopes<'_>,
        owner: RuleIndex,
        name: &Name,
    ) -> Option<Result<SymbolSet, Option<Diagnostic>>> {
        let (meaning, defined) = scopes.in_class(owner, name)?;
        Some(self.of(meaning).map_err(|obstacle| {
            let Obstacle::Cause(cause) = obstacle else { return None };
            let message = format!("`{}` cannot stand in a class, since it {cause}", name.text);
            let hint = format!(
                "a class takes only rules that are sets of symbols; write a choice, as in `({} | 'x')`",
                name.text
            );
            Some(Diagnostic::error(name.place, message, hint).label(defined, "defined here"))
        }))
    }

    fn of(&self, meaning: Meaning) -> Result<SymbolSet, Obstacle> {
        match meaning {
            Meaning::Rule(rule) => self.sets.get(&rule).cloned().unwrap_or(Err(RECURSIVE)),
            _ => Err(Obstacle::Cause("is a parameter, or depends on one")),
        }
    }
}

/// Evaluates one rule, given the sets of those that it names.
struct Evaluator<'a> {
    known: &'a RuleSets<'a>,
    scopes: &'a Scopes<'a>,
    terminals: &'a Terminals,
}

impl Evaluator<'_> {
    fn rule(&self, rule: RuleIndex) -> Result<SymbolSet, Obstacle> {
        let rule = &self.known.grammar.rules[rule];
        match rule.body {
            None => Err(Obstacle::Reported),
            Some(_) if !rule.parameters.is_empty() => Err(Obstacle::Cause("has parameters")),
            Some(_) if rule.attributes.edits.is_some() => Err(Obstacle::Cause("has `#[edits]`")),
            Some(body) => self.choice(body),
        }
    }

    fn choice(&self, choice: ChoiceIndex) -> Result<SymbolSet, Obstacle> {
        let alternatives = self.known.grammar.choices[choice].alternatives.iter();
        let sets = alternatives.map(|alternative| self.alternative(alternative));
        let sets = sets.collect::<Result<Vec<_>, _>>()?;
        let class = Class::new(sets.iter().flat_map(|set| set.class.ranges()).copied());
        let first = sets.into_iter().find(|set| !set.class.ranges().is_empty());
        Ok(SymbolSet { class, sample: first.map(|set| set.sample).unwrap_or_default() })
    }

    fn alternative(&self, alternative: &Alternative) -> Result<SymbolSet, Obstacle> {
        let [Item { atom, operator: Operator::Once, .. }] = alternative.items[..] else {
            return Err(NOT_ONE);
        };
        if alternative.weight.is_some_and(|(weight, _)| weight != Weight::ONE) {
            return Err(Obstacle::Cause("has a weight"));
        }
        if alternative.fix.is_some() {
            return Err(Obstacle::Cause("has a `fix`"));
        }
        let mut set = self.atom(&self.known.grammar.atoms[atom])?;
        for filter in &alternative.filters {
            let right = self.choice(filter.right)?.class;
            let class = if filter.except { set.class.minus(&right) } else { set.class.and(&right) };
            set = self.terminals.narrowed(set, class);
        }
        Ok(set)
    }

    fn atom(&self, atom: &Atom) -> Result<SymbolSet, Obstacle> {
        match &atom.kind {
            AtomKind::Group(choice) => self.choice(*choice),
            AtomKind::Empty | AtomKind::Eof => Err(NOT_ONE),
            AtomKind::Reference { name, .. } => {
                self.known.of(self.scopes.find(atom.owner, name).ok_or(Obstacle::Reported)?.0)
            }
            AtomKind::Literal(_) | AtomKind::Class { .. } | AtomKind::Any => {
                // Each rule of a cycle has to say so, or none would be reported.
                let mut named = self.scopes.class_rules(atom).map(Meaning::Rule);
                if named.any(|rule| self.known.of(rule).err() == Some(RECURSIVE)) {
                    return Err(RECURSIVE);
                }
                let rules = |name: &Name| self.known.named(self.scopes, atom.owner, name);
                let set = self.terminals.set(atom, &rules).map_err(|_| Obstacle::Reported)?;
                set.ok_or(NOT_ONE)
            }
        }
    }
}

impl Scopes<'_> {
    /// The rules that `atom` names, if it is a class.
    pub fn class_rules(&self, atom: &Atom) -> impl Iterator<Item = RuleIndex> {
        let members = match &atom.kind {
            AtomKind::Class { members, .. } => &members[..],
            _ => &[],
        };
        members.iter().filter_map(|member| {
            let Member::Property(name) = member else { return None };
            match self.in_class(atom.owner, name)? {
                (Meaning::Rule(rule), _) => Some(rule),
                _ => None,
            }
        })
    }
}
