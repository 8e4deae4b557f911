//! Works out the symbols of the rules that classes name, as in `[letter | digit]`.
//!
//! A rule is a set of symbols if each alternative is one symbol, a class, `any`, such a rule, or a
//! group of those, with no weight. `and` and `except` between two sets give a set again.

use fuzzy_ir::{Class, components};
use fuzzy_runtime::{IdVec, Weight};

use super::Resolution;
use super::names::Scopes;
use super::terminals::{SymbolSet, Terminals};
use crate::diagnostic::Diagnostic;
use crate::hash::Map;
use crate::syntax::{
    Alternative, ChoiceId, Grammar, Item, Member, Name, Operator, Primary, PrimaryKind,
    SyntaxRuleId,
};

/// The reason why a rule is not a set of symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Obstacle {
    /// What the rule does that a set cannot, as the end of a sentence.
    Cause(&'static str),
    /// The rule has an error of its own, which is reported there.
    Reported,
}

const RECURSIVE: Obstacle = Obstacle::Cause("is defined by way of itself");
const NOT_ONE: Obstacle = Obstacle::Cause("does not always match exactly one symbol");

/// The sets of all the rules that classes name, directly or through other rules.
pub struct RuleSets<'a> {
    grammar: &'a Grammar,
    sets: Map<SyntaxRuleId, Result<SymbolSet, Obstacle>>,
}

impl<'a> RuleSets<'a> {
    /// Evaluates the rules in topological order, so that a long chain of them needs no recursion.
    pub fn new(grammar: &'a Grammar, scopes: &Scopes<'_>, terminals: &Terminals) -> Self {
        let mut roots = Vec::new();
        let mut names = IdVec::filled(grammar.rules.len(), Vec::new());
        for primary in &grammar.primaries {
            roots.extend(scopes.class_rules(primary));
            names[primary.owner].extend(scopes.class_rules(primary));
            if let PrimaryKind::Reference { name, .. } = &primary.kind
                && let Some((Resolution::Rule(rule), _)) = scopes.find(primary.owner, name)
            {
                names[primary.owner].push(rule);
            }
        }
        for (edits, _) in grammar.rules.iter().filter_map(|rule| rule.attributes.edits) {
            for primary in grammar.edits[edits]
                .exceptions
                .iter()
                .map(|found| &grammar.primaries[found.primary])
            {
                if let PrimaryKind::Reference { name, .. } = &primary.kind
                    && let Some((Resolution::Rule(rule), _)) = scopes.find(primary.owner, name)
                {
                    roots.push(rule);
                }
            }
        }
        let mut this = Self { grammar, sets: Map::default() };
        for rule in components(names.len(), roots, |rule| names[rule].iter().copied()).concat() {
            let set = Evaluator { known: &this, scopes, terminals }.rule(rule);
            this.sets.insert(rule, set);
        }
        this
    }

    /// The set that `name` stands for in a class of the rule `owner`, or `None` if it names no rule
    /// and so may be a Unicode property. The error is `None` if it is reported elsewhere.
    pub fn named(
        &self,
        scopes: &Scopes<'_>,
        owner: SyntaxRuleId,
        name: &Name,
    ) -> Option<Result<SymbolSet, Option<Diagnostic>>> {
        let (resolution, defined) = scopes.in_class(owner, name)?;
        Some(self.of(resolution).map_err(|obstacle| {
            let Obstacle::Cause(cause) = obstacle else { return None };
            let message = format!("`{}` cannot stand in a class, since it {cause}", name.text);
            let hint = format!(
                "a class takes only rules that are sets of symbols; write a choice, as in `({} | 'x')`",
                name.text
            );
            Some(Diagnostic::error(name.place, message, hint).label(defined, "defined here"))
        }))
    }

    /// The symbols of `rule`, if it is a set of symbols and a class or an attribute names it.
    pub fn symbols(&self, rule: SyntaxRuleId) -> Option<Class> {
        self.of(Resolution::Rule(rule)).ok().map(|set| set.class)
    }

    fn of(&self, resolution: Resolution) -> Result<SymbolSet, Obstacle> {
        match resolution {
            Resolution::Rule(rule) => self.sets.get(&rule).cloned().unwrap_or(Err(RECURSIVE)),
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
    fn rule(&self, rule: SyntaxRuleId) -> Result<SymbolSet, Obstacle> {
        let rule = &self.known.grammar.rules[rule];
        match rule.body {
            None => Err(Obstacle::Reported),
            Some(_) if !rule.parameters.is_empty() => Err(Obstacle::Cause("has parameters")),
            Some(_) if rule.attributes.edits.is_some() => Err(Obstacle::Cause("has `#[edits]`")),
            Some(body) => self.choice(body),
        }
    }

    fn choice(&self, choice: ChoiceId) -> Result<SymbolSet, Obstacle> {
        let alternatives = self.known.grammar.choices[choice].alternatives.iter();
        let sets = alternatives.map(|alternative| self.alternative(alternative));
        let sets = sets.collect::<Result<Vec<_>, _>>()?;
        let class = Class::union(sets.iter().map(|set| &set.class));
        let first = sets.into_iter().find(|set| !set.class.ranges().is_empty());
        Ok(SymbolSet { class, sample: first.map(|set| set.sample).unwrap_or_default() })
    }

    fn alternative(&self, alternative: &Alternative) -> Result<SymbolSet, Obstacle> {
        let [Item { primary, operator: Operator::Once, .. }] = alternative.items[..] else {
            return Err(NOT_ONE);
        };
        if alternative.weight.is_some_and(|(weight, _)| weight != Weight::ONE)
            || alternative.is_else
        {
            return Err(Obstacle::Cause("has a weight"));
        }
        if alternative.fix.is_some() {
            return Err(Obstacle::Cause("has a `fix`"));
        }
        let mut set = self.primary(&self.known.grammar.primaries[primary])?;
        for filter in &alternative.filters {
            let right = self.choice(filter.right)?.class;
            let class = if filter.except { set.class.minus(&right) } else { set.class.and(&right) };
            set = self.terminals.narrowed(set, class);
        }
        Ok(set)
    }

    fn primary(&self, primary: &Primary) -> Result<SymbolSet, Obstacle> {
        match &primary.kind {
            PrimaryKind::Group(choice) => self.choice(*choice),
            PrimaryKind::Empty | PrimaryKind::Eof => Err(NOT_ONE),
            PrimaryKind::Reference { name, .. } => {
                self.known.of(self.scopes.find(primary.owner, name).ok_or(Obstacle::Reported)?.0)
            }
            PrimaryKind::Literal(_) | PrimaryKind::Class { .. } | PrimaryKind::Any => {
                // A cycle must count as recursion in each of its rules. If it counted as an error
                // that is reported elsewhere, no rule would report it.
                let mut named = self.scopes.class_rules(primary).map(Resolution::Rule);
                if named.any(|rule| self.known.of(rule).err() == Some(RECURSIVE)) {
                    return Err(RECURSIVE);
                }
                let rules = |name: &Name| self.known.named(self.scopes, primary.owner, name);
                let set = self.terminals.set(primary, &rules).map_err(|_| Obstacle::Reported)?;
                set.ok_or(NOT_ONE)
            }
        }
    }
}

impl Scopes<'_> {
    /// The rules that `primary` names, if it is a class.
    pub fn class_rules(&self, primary: &Primary) -> impl Iterator<Item = SyntaxRuleId> {
        let members = match &primary.kind {
            PrimaryKind::Class { members, .. } => &members[..],
            _ => &[],
        };
        members.iter().filter_map(|member| {
            let Member::Property(name) = member else { return None };
            match self.in_class(primary.owner, name)? {
                (Resolution::Rule(rule), _) => Some(rule),
                _ => None,
            }
        })
    }
}
