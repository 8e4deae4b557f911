//! The checks that are only possible once parameters are substituted.
//!
//! Every rule must be productive, a look-ahead must match exactly one symbol, and the right side of
//! `and` or `except` must be regular. Each check works on the strongly connected components of the
//! graph of which rule uses which.

use fuzzy_ir::{Class, ClassId, components, productive};
use fuzzy_runtime::{END, IdVec, Weight};

use super::plain::{Alternative, LookAheadId, Plain, PlainRuleId, Rule, Term};
use crate::check::{Checked, Terminals};
use crate::diagnostic::Diagnostic;
use crate::syntax::{Grammar, Name};

/// Reports what is wrong with `plain`, and gives the class of each look-ahead.
pub fn verify(
    plain: &Plain,
    checked: &mut Checked,
    diagnostics: &mut Vec<Diagnostic>,
) -> IdVec<LookAheadId, ClassId> {
    let order = components(plain.rules.len(), plain.rules.ids(), |rule| plain.rules[rule].uses());
    unproductive_rules(plain, checked.syntax, diagnostics);
    right_sides(plain, &order, checked.syntax, diagnostics);
    look_aheads(plain, &order, &mut checked.terminals, diagnostics)
}

fn name<'a>(rule: &Rule, grammar: &'a Grammar) -> &'a Name {
    &grammar.rules[rule.owner].name
}

/// Reports the rules that can never finish, but not those that only depend on such a rule.
fn unproductive_rules(plain: &Plain, grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let rules = &plain.rules;
    let alternatives = rules.entries().flat_map(|(id, rule)| {
        rule.alternatives.iter().map(move |alternative| (id, alternative.uses()))
    });
    let finishes = IdVec::<PlainRuleId, _>::from(productive(rules.len(), alternatives));
    let unproductive = |rule: &PlainRuleId| !finishes[*rule];
    let waits_for = |rule: PlainRuleId| {
        rules[rule].alternatives.iter().flat_map(Alternative::uses).filter(unproductive)
    };
    for mut cycle in components(rules.len(), rules.ids().filter(unproductive), waits_for) {
        cycle.sort_unstable();
        let position = |rule: PlainRuleId| cycle.binary_search(&rule).ok();
        // A rule is at fault if it could not finish even if all the rules outside its cycle did.
        let within_cycle = cycle.iter().enumerate().flat_map(|(index, &rule)| {
            rules[rule].alternatives.iter().map(move |a| (index, a.uses().filter_map(position)))
        });
        let would_finish = productive(cycle.len(), within_cycle);
        let mut at_fault = cycle
            .iter()
            .zip(would_finish)
            .filter_map(|(&rule, finishes)| (!finishes && !rules[rule].helper).then_some(rule));
        let Some(rule) = at_fault.next() else { continue };
        let Name { text, place } = name(&rules[rule], grammar);
        let hint = "every alternative leads back to it; add one that does not, such as `()`";
        let mut error = Diagnostic::error(*place, format!("rule `{text}` can never finish"), hint);
        let waits_in_cycle = |&rule: &_| waits_for(rule).any(|used| position(used).is_some());
        if let Some(other) = at_fault.find(waits_in_cycle) {
            let other = name(&rules[other], grammar);
            let note = format!("`{text}` waits for `{}`, which cannot finish either", other.text);
            error = error.label(other.place, note);
        }
        diagnostics.push(error);
    }
}

/// Reports recursion to the right of `and` or `except`, and weights to the right of `except`.
fn right_sides(
    plain: &Plain,
    order: &[Vec<PlainRuleId>],
    grammar: &Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let rules = &plain.rules;
    // For each rule, these hold a recursive rule that it reaches, and one that has a weight.
    let mut recursive = IdVec::filled(rules.len(), None);
    let mut weighted = IdVec::filled(rules.len(), None);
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

/// The class of each look-ahead. Reports those that do not match exactly one symbol.
fn look_aheads(
    plain: &Plain,
    order: &[Vec<PlainRuleId>],
    terminals: &mut Terminals,
    diagnostics: &mut Vec<Diagnostic>,
) -> IdVec<LookAheadId, ClassId> {
    let end = Class::new([(END, END)]);
    let class_of =
        |term: Term, known: &IdVec<PlainRuleId, Option<Class>>, terminals: &Terminals| match term {
            Term::Terminal(terminal) => match terminals.all[terminal].letters[..] {
                [letter] => Some(terminals.classes[terminals.letters[letter].class].clone()),
                _ => None,
            },
            Term::Rule(rule) => known[rule].clone(),
            Term::Eof => Some(end.clone()),
            Term::Error => Some(Class::default()),
            Term::LookAhead(_) | Term::Empty => None,
        };
    // This holds the class of each rule that is only a choice of single symbols.
    let mut known = IdVec::filled(plain.rules.len(), None);
    for &index in order.iter().flatten().filter(|_| !plain.look_aheads.is_empty()) {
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
    let resolved = plain.look_aheads.iter().map(|look| {
        let class = class_of(look.term, &known, terminals).unwrap_or_else(|| {
            let message = format!("look-ahead sees exactly one {}", terminals.noun());
            let hint = "give it one symbol, a class, or a rule that is only those and has no weights; `x except y` excludes longer texts";
            diagnostics.push(Diagnostic::error(look.place, message, hint));
            Class::default()
        });
        terminals.classes.intern(if look.negated { everything.minus(&class) } else { class })
    });
    resolved.collect()
}

/// The union of `class` and the end of the input.
pub fn with_end(class: &Class) -> Class {
    Class::new(class.ranges().iter().copied().chain([(END, END)]))
}
