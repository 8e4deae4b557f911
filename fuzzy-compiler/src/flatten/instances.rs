//! Substitutes arguments for parameters, and works out which items have values.

use super::values::{Type, TypeId};
use crate::check::{Checked, Meaning, Parameter};
use crate::diagnostic::{Diagnostic, Place};
use crate::hash::{Interner, Map};
use crate::limits::ARGUMENT_DEPTH;
use crate::syntax::{Alternative, AtomIndex, AtomKind, ChoiceIndex, Item, Operator, RuleIndex};

/// What the parameters in scope stand for, by its number.
pub type Bindings = u32;
/// The bindings of no parameter.
pub const UNBOUND: Bindings = 0;

/// An atom with its parameters substituted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Closed {
    Terminal(u32),
    Rule(RuleIndex, Bindings),
    Group(ChoiceIndex, Bindings),
    Eof,
    Empty,
    Error,
}

/// Whether something has a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Typing {
    Untyped,
    Typed(TypeId),
    /// An error hides it.
    Unknown,
}

pub struct Instances<'a> {
    checked: &'a Checked<'a>,
    bindings: Interner<Vec<(Parameter, Closed)>>,
    /// How deeply each of `bindings` nests others.
    depths: Vec<usize>,
    typings: Map<Closed, Typing>,
    /// Where each type is first written, so that rules of one type share a stack.
    written: Map<&'a [String], Place>,
    pub types: Interner<Type>,
    /// The error for the first rule whose arguments grow past the limit.
    pub runaway: Option<Diagnostic>,
}

impl<'a> Instances<'a> {
    pub fn new(checked: &'a Checked<'a>) -> Self {
        let mut bindings = Interner::new();
        bindings.intern(Vec::new());
        let (typings, written, types) = Default::default();
        Self { checked, bindings, depths: vec![0], typings, written, types, runaway: None }
    }

    pub fn close(&mut self, atom: AtomIndex, bindings: Bindings) -> Closed {
        let written = &self.checked.syntax.atoms[atom];
        match (self.checked.meanings[atom], &written.kind) {
            (Meaning::Terminal(terminal), _) => Closed::Terminal(terminal),
            (Meaning::Parameter(parameter), _) => {
                let bound = self.bindings[bindings].iter().find(|bound| bound.0 == parameter);
                bound.map_or(Closed::Error, |bound| bound.1)
            }
            (Meaning::Rule(rule), AtomKind::Reference { arguments, .. }) => {
                self.instance(rule, arguments, bindings, written.place)
            }
            (Meaning::AsWritten, AtomKind::Group(choice)) => self.close_choice(*choice, bindings),
            (Meaning::AsWritten, AtomKind::Eof) => Closed::Eof,
            (Meaning::AsWritten, _) => Closed::Empty,
            _ => Closed::Error,
        }
    }

    /// A group or an argument. It keeps only the bindings that it uses, so that a rule may pass
    /// itself other arguments without expanding for ever.
    pub fn close_choice(&mut self, choice: ChoiceIndex, bindings: Bindings) -> Closed {
        if let Some(atom) = self.checked.syntax.only_atom(choice) {
            return self.close(atom, bindings);
        }
        let free = &self.checked.free[choice];
        let kept =
            self.bindings[bindings].iter().filter(|bound| free.binary_search(&bound.0).is_ok());
        Closed::Group(choice, self.bind(kept.copied().collect()))
    }

    fn instance(
        &mut self,
        rule: RuleIndex,
        arguments: &[ChoiceIndex],
        outer: Bindings,
        place: Place,
    ) -> Closed {
        let grammar = self.checked.syntax;
        let encloses = |scope| grammar.scopes(grammar.rules[rule].parent).any(|s| s == scope);
        let mut bound = self.bindings[outer].clone();
        bound.retain(|&((scope, _), _)| encloses(scope));
        for (position, &argument) in arguments.iter().enumerate() {
            let argument = self.close_choice(argument, outer);
            // Typed now, so that typing never has to follow a chain of arguments.
            self.typing(argument);
            bound.push(((rule, position), argument));
        }
        let bindings = self.bind(bound);
        if self.depths[bindings as usize] <= ARGUMENT_DEPTH {
            return Closed::Rule(rule, bindings);
        }
        self.runaway.get_or_insert_with(|| runaway(&grammar.rules[rule].name.text, place));
        Closed::Error
    }

    fn bind(&mut self, bound: Vec<(Parameter, Closed)>) -> Bindings {
        let depth = |&(_, argument): &(_, Closed)| match argument {
            Closed::Rule(_, inner) | Closed::Group(_, inner) => self.depths[inner as usize] + 1,
            _ => 1,
        };
        let depth = bound.iter().map(depth).max().unwrap_or(0);
        let bindings = self.bindings.intern(bound);
        self.depths.resize(self.bindings.values().len(), depth);
        bindings
    }

    pub fn typing(&mut self, closed: Closed) -> Typing {
        if let Some(&known) = self.typings.get(&closed) {
            return known;
        }
        let typing = match closed {
            Closed::Rule(rule, bindings) => self.rule_typing(rule, bindings),
            Closed::Group(choice, bindings) => self.group_typing(choice, bindings),
            Closed::Error => Typing::Unknown,
            _ => Typing::Untyped,
        };
        self.typings.insert(closed, typing);
        typing
    }

    fn rule_typing(&mut self, rule: RuleIndex, bindings: Bindings) -> Typing {
        let rules = &self.checked.syntax.rules;
        let Some(written) = &rules[rule].value_type else { return Typing::Untyped };
        let mut arguments = Vec::new();
        // The innermost parameter of a name comes first, and hides the others.
        for ((scope, position), argument) in self.bindings[bindings].clone().into_iter().rev() {
            let name = &rules[scope].parameters[position].text;
            if written.tokens.iter().any(|token| token.trim_start_matches("r#") == name) {
                arguments.push(match self.typing(argument) {
                    Typing::Typed(argument) => (name.clone(), argument),
                    _ => (name.clone(), self.types.intern(Type::Text)),
                });
            }
        }
        let place = *self.written.entry(&written.tokens).or_insert(written.place);
        Typing::Typed(self.types.intern(Type::Written(place, arguments)))
    }

    fn group_typing(&mut self, choice: ChoiceIndex, bindings: Bindings) -> Typing {
        let mut passed = None;
        for alternative in &self.checked.syntax.choices[choice].alternatives {
            if alternative.block.is_none() {
                match self.passed_on(alternative, bindings) {
                    Typing::Typed(item) => passed = passed.or(Some(item)),
                    other => return other,
                }
            }
        }
        Typing::Typed(passed.unwrap_or_else(|| self.types.intern(Type::Inferred(choice, bindings))))
    }

    /// The type of the one typed item of `alternative`.
    pub fn passed_on(&mut self, alternative: &Alternative, bindings: Bindings) -> Typing {
        let (mut passed, mut count) = (Typing::Untyped, 0);
        for item in &alternative.items {
            match self.item_typing(item, bindings) {
                Typing::Unknown => return Typing::Unknown,
                Typing::Untyped => {}
                typed => (passed, count) = (typed, count + 1),
            }
        }
        if count == 1 { passed } else { Typing::Untyped }
    }

    pub fn item_typing(&mut self, item: &Item, bindings: Bindings) -> Typing {
        let closed = self.close(item.atom, bindings);
        match (item.operator, self.typing(closed)) {
            (Operator::Ahead { .. }, _) => Typing::Untyped,
            (Operator::Optional, Typing::Typed(one)) => {
                Typing::Typed(self.types.intern(Type::Option(one)))
            }
            (Operator::Repeat { .. }, Typing::Typed(one)) => {
                Typing::Typed(self.types.intern(Type::Vec(one)))
            }
            (_, typing) => typing,
        }
    }
}

fn runaway(rule: &str, place: Place) -> Diagnostic {
    let message =
        format!("the arguments of `{rule}` grow without end, or past {ARGUMENT_DEPTH} levels");
    let hint =
        "each new argument makes a new rule; in a recursive use, pass parameters on unchanged";
    Diagnostic::error(place, message, hint)
}
