//! Makes the plain grammar by the usual translation of EBNF into BNF.
//!
//! Each instance of a rule, each group and each repetition becomes a rule of its own, from a
//! worklist. For example, `x*` becomes `r = () | r x`, and `x{1,3}` becomes `x s` with
//! `s = () | x t` and `t = () | x`. Weights, fixes and blocks become marks on the alternatives.

use fuzzy_ir::{FixPart, Role};
use fuzzy_runtime::{ELSE, InputKind, Weight};

use super::instances::{BindingsId, Closed, Instances, Typing};
use super::marks::MarkSpec;
use super::plain::{
    Alternative, Filter, LookAhead, Plain, PlainRuleId, Rewrite, Rule, Term, too_large,
};
use super::values::{Action, ActionId, Operand, OperandLabel, Type, TypeId};
use crate::check::Checked;
use crate::diagnostic::Diagnostic;
use crate::hash::Map;
use crate::limits::SIZE;
use crate::syntax::{self, ChoiceId, Item, Operator, SyntaxRuleId};

/// The plain grammar, unless it is past a limit.
pub fn unfold(checked: &Checked, diagnostics: &mut Vec<Diagnostic>) -> Option<Plain> {
    let (plain, made, helpers, pending) = Default::default();
    let instances = Instances::new(checked);
    let mut unfolder = Unfolder {
        checked,
        diagnostics,
        instances,
        plain,
        made,
        helpers,
        pending,
        owner: SyntaxRuleId(0),
        size: 0,
    };
    unfolder.roots();
    while let Some(job) = unfolder.pending.pop() {
        unfolder.fill(job);
        let large =
            || (unfolder.size > SIZE).then(|| too_large(&checked.syntax.rules[unfolder.owner]));
        if let Some(error) = unfolder.instances.depth_error.take().or_else(large) {
            unfolder.diagnostics.push(error);
            return None;
        }
    }
    unfolder.plain.values.types = unfolder.instances.types;
    Some(unfolder.plain)
}

/// A plain rule that has no alternatives yet.
#[derive(Clone, Copy)]
struct Job {
    rule: PlainRuleId,
    choice: ChoiceId,
    bindings: BindingsId,
    /// The type of the value that it leaves.
    value: Option<TypeId>,
}

/// A helper rule, which is shared by all the places in one user's rule that need it.
#[derive(PartialEq, Eq, Hash)]
enum Helper {
    Choice(Vec<Alternative>),
    Loop { term: Term, may_be_empty: bool },
}

struct Unfolder<'a, 'b> {
    checked: &'a Checked<'a>,
    diagnostics: &'b mut Vec<Diagnostic>,
    instances: Instances<'a>,
    plain: Plain,
    /// The rule for each instance, which differs by whether it leaves a value.
    made: Map<(Closed, Option<TypeId>), PlainRuleId>,
    helpers: Map<(SyntaxRuleId, Helper), PlainRuleId>,
    /// The worklist is a stack, so that arguments that grow for ever soon reach their limit.
    pending: Vec<Job>,
    /// The user's rule that is being unfolded.
    owner: SyntaxRuleId,
    /// The number of rules, alternatives and terms, which [`SIZE`] limits.
    size: usize,
}

impl<'a> Unfolder<'a, '_> {
    /// Queues every rule that needs no arguments, even an unused one, so that each is verified.
    fn roots(&mut self) {
        let grammar = self.checked.syntax;
        for (index, rule) in grammar.rules.entries() {
            if grammar.scopes(Some(index)).any(|scope| !grammar.rules[scope].parameters.is_empty())
            {
                continue;
            }
            let closed = Closed::Rule(index, BindingsId::EMPTY);
            let value = self.type_of(closed);
            let Term::Rule(made) = self.term(closed, value) else { continue };
            if rule.is_entry() {
                self.plain.entries.push((index, made));
                self.plain.values.of_entries.push(value);
            }
            if let Some((symbol, _)) = self.checked.rewritten(rule) {
                self.plain.rewrites.push(Rewrite { symbol, rule: made });
            }
        }
        self.pending.reverse();
    }

    fn type_of(&mut self, closed: Closed) -> Option<TypeId> {
        match self.instances.typing(closed) {
            Typing::Typed(value) => Some(value),
            _ => None,
        }
    }

    fn name(&self) -> &'a str {
        &self.checked.syntax.rules[self.owner].name.text
    }

    fn add(&mut self, rule: Rule) -> PlainRuleId {
        self.size += 1 + rule.alternatives.iter().map(|a| 1 + a.terms.len()).sum::<usize>();
        self.plain.rules.push(rule)
    }

    /// The term for `closed`. It leaves a value of the type `value`, or none if that is `None`.
    fn term(&mut self, closed: Closed, value: Option<TypeId>) -> Term {
        let grammar = self.checked.syntax;
        let (choice, bindings, edits) = match closed {
            Closed::Terminal(terminal) => return Term::Terminal(terminal),
            Closed::Eof => return Term::Eof,
            Closed::Empty => return Term::Empty,
            Closed::Error => return Term::Error,
            Closed::Group(choice, bindings) => (choice, bindings, None),
            Closed::Rule(rule, bindings) => {
                if let (None, Some(from)) = (value, self.type_of(closed)) {
                    let valued = self.term(closed, Some(from));
                    let dropped = Action::Move { from, to: None };
                    return Term::Rule(self.wrap(vec![valued], Some(dropped), None));
                }
                let Some(body) = grammar.rules[rule].body else { return Term::Error };
                (body, bindings, grammar.rules[rule].attributes.edits.map(|edits| edits.0))
            }
        };
        if let Some(&rule) = self.made.get(&(closed, value)) {
            return Term::Rule(rule);
        }
        let (owner, helper) = (grammar.choices[choice].owner, matches!(closed, Closed::Group(..)));
        let rule = self.add(Rule { owner, helper, edits, alternatives: Vec::new(), filter: None });
        self.made.insert((closed, value), rule);
        self.pending.push(Job { rule, choice, bindings, value });
        Term::Rule(rule)
    }

    fn fill(&mut self, job: Job) {
        let choice = &self.checked.syntax.choices[job.choice];
        self.owner = choice.owner;
        self.check_blocks(job);
        for written in &choice.alternatives {
            let alternative = self.alternative(written, job);
            self.size += 1;
            self.plain.rules[job.rule].alternatives.push(alternative);
        }
    }

    /// Reports each alternative that lacks a value, and a block in a rule that has no type.
    fn check_blocks(&mut self, job: Job) {
        let alternatives = &self.checked.syntax.choices[job.choice].alternatives;
        let block = alternatives.iter().find_map(|alternative| alternative.block);
        let (name, group) = (self.name(), self.plain.rules[job.rule].helper);
        if let (Some(block), false, None) = (block, group, job.value) {
            let hint = match self.checked.syntax.rules[self.owner].rewrites {
                Some(_) => "a rewritten terminal has no value".into(),
                None => format!("give it one: `{name} -> Type = …`"),
            };
            let message = format!("rule `{name}` has a block but no type");
            return self.diagnostics.push(Diagnostic::error(block, message, hint));
        }
        let needs_values = if group { block.is_some() } else { job.value.is_some() };
        for alternative in alternatives.iter().filter(|a| needs_values && a.block.is_none()) {
            if self.instances.passed_on(alternative, job.bindings) == Typing::Untyped {
                let hint = match alternative.items.last().map(|item| item.operator) {
                    Some(Operator::Repeat { most: Some(_), .. }) => {
                        "add `=> { … }`; without `=>`, braces hold a count"
                    }
                    _ => "add `=> { … }`, unless exactly one item is typed",
                };
                self.diagnostics.push(Diagnostic::error(
                    alternative.place,
                    "this alternative has no value",
                    hint,
                ));
            }
        }
    }

    fn alternative(&mut self, written: &'a syntax::Alternative, job: Job) -> Alternative {
        let fix_parts = written.fix.as_ref().map_or(&[][..], |fix| &fix.0);
        let (mut terms, mut operands, mut labels) = (Vec::new(), Vec::new(), Map::default());
        let mut last_typed = written.place;
        for (position, item) in written.items.iter().enumerate() {
            let wanted =
                if written.block.is_some() { item.label.is_some() } else { job.value.is_some() };
            let mut value = match wanted.then(|| self.instances.item_typing(item, job.bindings)) {
                Some(Typing::Typed(value)) => Some(value),
                _ => None,
            };
            let mut own = self.item(item, job.bindings, value);
            let label = item.label.as_ref().map(|label| {
                let named =
                    |part: &_| matches!(part, syntax::FixPart::Label(l) if l.text == label.text);
                let in_fix = fix_parts.iter().any(named);
                OperandLabel { name: label.text.clone(), place: label.place, in_fix }
            });
            let fixed = label.as_ref().is_some_and(|label| label.in_fix);
            let binds_text = wanted && value.is_none() && written.block.is_some();
            if fixed || binds_text {
                let text = binds_text.then(|| self.instances.types.intern(Type::Text));
                let wrapped =
                    self.wrap(own, text.map(|to| Action::Text { to }), fixed.then_some(position));
                if let Some(label) = &item.label {
                    labels.insert(&*label.text, self.plain.rules[wrapped].alternatives[0].mark);
                }
                (own, value) = (vec![Term::Rule(wrapped)], value.or(text));
            }
            if value.is_some() {
                last_typed = self.checked.syntax.primaries[item.primary].place;
            }
            terms.append(&mut own);
            operands.extend(value.map(|from| Operand { from, label }));
        }
        for filter in &written.filters {
            terms = vec![self.filter(terms, filter, job.bindings)];
        }
        let action = match (written.block, operands.first(), job.value) {
            (Some(block), _, to) => Some(Action::Block { operands, block, to }),
            (None, Some(&Operand { from, .. }), Some(to)) if from != to => {
                Some(Action::Move { from, to: Some((to, last_typed)) })
            }
            _ => None,
        };
        let part = |part: &syntax::FixPart| match part {
            syntax::FixPart::Literal(literal) => {
                Some(FixPart::Text(self.checked.terminals.fix_text(literal).ok()?.into()))
            }
            syntax::FixPart::Label(label) => Some(FixPart::Label((*labels.get(&*label.text)?)?)),
        };
        let fix = written.fix.as_ref().map(|_| fix_parts.iter().filter_map(part).collect());
        let action = action.map(|action| self.plain.values.actions.intern(action));
        let spec = self.mark_spec(written, job, fix, action);
        Alternative { weight: spec.weight, mark: self.plain.marks.add(spec), terms }
    }

    fn mark_spec(
        &self,
        written: &syntax::Alternative,
        job: Job,
        fix: Option<Vec<FixPart>>,
        action: Option<ActionId>,
    ) -> MarkSpec<'a> {
        let (name, group) = (self.name(), self.plain.rules[job.rule].helper);
        let weight = written.weight.map_or(Weight::ONE, |(weight, _)| weight);
        let ties = if written.is_else { ELSE } else { 0 };
        let mut spec = MarkSpec { weight, ties, fix, action, ..MarkSpec::part(name) };
        match self.checked.rewritten(&self.checked.syntax.rules[self.owner]) {
            Some((_, letter)) => {
                spec.message = format!("stands for {name}");
                if !group && self.checked.terminals.input != InputKind::Tokens {
                    spec.fix
                        .get_or_insert_with(|| vec![FixPart::Text(letter.sample.clone().into())]);
                }
            }
            None => {
                spec.message = format!("mistake in {name}");
                let is_silent = self.checked.syntax.rules[self.owner].attributes.silent.is_some();
                spec.role = if group || is_silent { Role::Part } else { Role::Node };
            }
        }
        if let Some(message) = written.message.as_ref().filter(|message| !message.is_empty()) {
            spec.message.clone_from(message);
        }
        spec
    }

    fn filter(&mut self, left: Vec<Term>, written: &syntax::Filter, bindings: BindingsId) -> Term {
        let right = self.instances.close_choice(written.right, bindings);
        let right = self.term(right, None);
        let right = self.choice(vec![Alternative::bare(vec![right])]);
        let filter = Some(Filter { except: written.except, right, place: written.place });
        let left = Rule::helper(self.owner, vec![Alternative::bare(left)]);
        Term::Rule(self.add(Rule { filter, ..left }))
    }

    /// The terms of an item. They leave a value of the type `value`, or none if that is `None`.
    fn item(&mut self, item: &Item, bindings: BindingsId, value: Option<TypeId>) -> Vec<Term> {
        let closed = self.instances.close(item.primary, bindings);
        let each = value.and_then(|_| self.type_of(closed));
        let term = self.term(closed, each);
        self.size += 1;
        let terms = match item.operator {
            _ if self.size > SIZE => return Vec::new(),
            Operator::Once => return vec![term],
            Operator::Ahead { negated } => {
                let place = self.checked.syntax.primaries[item.primary].place;
                return vec![Term::LookAhead(self.plain.look_aheads.push(LookAhead {
                    negated,
                    term,
                    place,
                }))];
            }
            Operator::Optional => self.repeat(term, 0, Some(1)),
            Operator::Repeat { least, most } => self.repeat(term, least, most),
        };
        self.size += terms.len();
        match each.zip(value) {
            Some((from, to)) => {
                vec![Term::Rule(self.wrap(terms, Some(Action::Gather { from, to }), None))]
            }
            None => terms,
        }
    }

    /// The terms for a repetition. Each count has only one derivation, because a loop is
    /// left-recursive and the optional copies nest.
    fn repeat(&mut self, term: Term, least: u32, most: Option<u32>) -> Vec<Term> {
        let mut terms = vec![term; least as usize];
        let Some(most) = most else {
            let may_be_empty = terms.pop().is_none();
            terms.push(Term::Rule(self.helper(Helper::Loop { term, may_be_empty })));
            return terms;
        };
        let mut rest = None;
        for _ in least..most {
            let more = Alternative::bare([term].into_iter().chain(rest).collect());
            rest = Some(Term::Rule(self.choice(vec![Alternative::bare(Vec::new()), more])));
        }
        terms.extend(rest);
        terms
    }

    /// A helper rule that holds `terms` under a mark of their own.
    fn wrap(
        &mut self,
        terms: Vec<Term>,
        action: Option<Action>,
        fix_label: Option<usize>,
    ) -> PlainRuleId {
        let action = action.map(|action| self.plain.values.actions.intern(action));
        let mark =
            self.plain.marks.add(MarkSpec { action, fix_label, ..MarkSpec::part(self.name()) });
        self.choice(vec![Alternative { weight: Weight::ONE, mark, terms }])
    }

    fn choice(&mut self, alternatives: Vec<Alternative>) -> PlainRuleId {
        self.helper(Helper::Choice(alternatives))
    }

    fn helper(&mut self, helper: Helper) -> PlainRuleId {
        let key = (self.owner, helper);
        if let Some(&rule) = self.helpers.get(&key) {
            return rule;
        }
        let alternatives = match key.1 {
            Helper::Choice(ref alternatives) => alternatives.clone(),
            Helper::Loop { term, may_be_empty } => {
                let first = if may_be_empty { Vec::new() } else { vec![term] };
                let again = vec![Term::Rule(self.plain.rules.next_id()), term];
                vec![Alternative::bare(first), Alternative::bare(again)]
            }
        };
        let rule = self.add(Rule::helper(self.owner, alternatives));
        self.helpers.insert(key, rule);
        rule
    }
}
