//! The checks that need parameters substituted: termination, look-ahead and regularity.

use fuzzy_ir::{Class, ClassId, components};
use fuzzy_runtime::{END, Weight};

use super::plain::{Plain, Rule, Term};
use crate::check::{Checked, Terminals};
use crate::diagnostic::Diagnostic;
use crate::syntax::{Grammar, Name};
use crate::trim::finishing;

/// Reports what is wrong with `plain`, and gives the class of each look-ahead.
pub fn verify(
    plain: &Plain,
    checked: &mut Checked,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<ClassId> {
    let count = plain.rules.len();
    let order = components(count, 0..count, |rule| plain.rules[rule].uses());
    endless_rules(plain, checked.syntax, diagnostics);
    right_sides(plain, &order, checked.syntax, diagnostics);
    look_aheads(plain, &order, &mut checked.terminals, diagnostics)
}

fn name<'a>(rule: &Rule, grammar: &'a Grammar) -> &'a Name {
    &grammar.rules[rule.owner].name
}

/// Reports the rules that can never finish, but not those that only wait for such a rule.
fn endless_rules(plain: &Plain, grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let rules = &plain.rules;
    let alternatives = rules.iter().enumerate().flat_map(|(index, rule)| {
        rule.alternatives.iter().map(move |alternative| (index, alternative.uses()))
    });
    let finishes = finishing(rules.len(), alternatives);
    let endless = |rule: &usize| !finishes[*rule];
    let waits =
        |rule: usize| rules[rule].alternatives.iter().flat_map(|a| a.uses()).filter(endless);
    for mut cycle in components(rules.len(), (0..rules.len()).filter(endless), waits) {
        cycle.sort_unstable();
        let inside = |rule: usize| cycle.binary_search(&rule).is_ok();
        // It is at fault if it would still not finish once all the other rules did.
        let local = cycle.iter().enumerate().flat_map(|(index, &rule)| {
            let position = |used| cycle.binary_search(&used).ok();
            rules[rule].alternatives.iter().map(move |a| (index, a.uses().filter_map(position)))
        });
        let finishes = finishing(cycle.len(), local);
        let mut stuck = cycle
            .iter()
            .zip(finishes)
            .filter(|&(&rule, finishes)| !finishes && !rules[rule].helper);
        if let Some((&rule, _)) = stuck.next() {
            let Name { text, place } = name(&rules[rule], grammar);
            let hint = "every alternative leads back to it; add one that does not, such as `()`";
            let error = Diagnostic::error(*place, format!("rule `{text}` can never finish"), hint);
            let other = stuck
                .find(|&(&other, _)| waits(other).any(inside))
                .map(|(&other, _)| name(&rules[other], grammar));
            diagnostics.push(other.into_iter().fold(error, |error, other| {
                error.label(
                    other.place,
                    format!("`{text}` waits for `{}`, which cannot finish either", other.text),
                )
            }));
        }
    }
}

/// Reports recursion to the right of `and` or `except`, and weights to the right of `except`.
fn right_sides(
    plain: &Plain,
    order: &[Vec<usize>],
    grammar: &Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let rules = &plain.rules;
    // For each rule, one that it reaches and that is recursive, and one that has a weight.
    let mut recursive = vec![None; rules.len()];
    let mut weighted = vec![None; rules.len()];
    for component in order {
        let members = || component.iter().copied();
        let uses = || members().flat_map(|rule| rules[rule].uses());
        let cyclic = component.len() > 1 || uses().any(|used| used == component[0]);
        let cycle = members().find(|&rule| cyclic && !rules[rule].helper);
        let cycle = cycle.or_else(|| uses().find_map(|used| recursive[used]));
        let weight = members()
            .find(|&rule| rules[rule].alternatives.iter().any(|a| a.weight != Weight::ONE));
        let weight = weight.or_else(|| uses().find_map(|used| weighted[used]));
        members().for_each(|rule| (recursive[rule], weighted[rule]) = (cycle, weight));
    }
    for filter in rules.iter().filter_map(|rule| rule.filter) {
        let keyword = if filter.except { "except" } else { "and" };
        let (culprit, fault, hint) = match (recursive[filter.right], weighted[filter.right]) {
            (Some(rule), _) => {
                (rule, "is recursive", "it must be regular: use `*` or `+` in place of recursion")
            }
            (_, Some(rule)) if filter.except => (
                rule,
                "has a weight",
                "a text is excluded or it is not; remove the weight, or use `and`",
            ),
            _ => continue,
        };
        let Name { text, place } = name(&rules[culprit], grammar);
        let error =
            Diagnostic::error(filter.place, format!("the right side of `{keyword}` {fault}"), hint);
        diagnostics.push(match rules[culprit].helper {
            true => error,
            false => error.label(*place, format!("`{text}` {fault}")),
        });
    }
}

fn look_aheads(
    plain: &Plain,
    order: &[Vec<usize>],
    terminals: &mut Terminals,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<ClassId> {
    let end = Class::new([(END, END)]);
    let class_of = |term: Term, known: &[Option<Class>], terminals: &Terminals| match term {
        Term::Terminal(terminal) => match terminals.all[terminal].letters[..] {
            [letter] => Some(terminals.classes[terminals.letters[letter].class.0].clone()),
            _ => None,
        },
        Term::Rule(rule) => known[rule].clone(),
        Term::Eof => Some(end.clone()),
        Term::Error => Some(Class::default()),
        Term::Look(_) | Term::Empty => None,
    };
    // The class of each rule that is only a choice of single symbols.
    let mut known = vec![None; plain.rules.len()];
    for &index in order.iter().flatten().filter(|_| !plain.looks.is_empty()) {
        let rule = &plain.rules[index];
        let classes = rule.alternatives.iter().map(|alternative| match alternative.terms[..] {
            [term] if alternative.weight == Weight::ONE && rule.filter.is_none() => {
                class_of(term, &known, terminals)
            }
            _ => None,
        });
        let classes: Option<Vec<_>> = classes.collect();
        known[index] = classes.map(|all| Class::new(all.iter().flat_map(Class::ranges).copied()));
    }
    let everything = with_end(&terminals.alphabet);
    let resolved = plain.looks.iter().map(|look| {
        let class = class_of(look.term, &known, terminals).unwrap_or_else(|| {
            let message = format!("look-ahead sees exactly one {}", terminals.noun());
            let hint = "give it one symbol, a class, or a rule that is only those and has no weights; `x except y` excludes longer texts";
            diagnostics.push(Diagnostic::error(look.place, message, hint));
            Class::default()
        });
        ClassId(terminals.classes.intern(if look.negated { everything.minus(&class) } else { class }))
    });
    resolved.collect()
}

/// `class` and the end of the input.
pub fn with_end(class: &Class) -> Class {
    Class::new(class.ranges().iter().copied().chain([(END, END)]))
}
