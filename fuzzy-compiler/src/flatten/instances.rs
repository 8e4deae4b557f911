//! Instantiates rules with parameters, and works out the type of each item's value.
//!
//! Arguments are substituted through environments, as in an interpreter: an instance is a rule or a
//! group together with the bindings of its free parameters. Bindings are interned, so the two uses
//! in `list<digit> list<digit>` are one instance.

use fuzzy_runtime::{IdVec, id};

use super::values::{Type, TypeId};
use crate::check::{Checked, Parameter, Resolution, TerminalId};
use crate::diagnostic::{Diagnostic, Place};
use crate::hash::{Interner, Map};
use crate::limits::ARGUMENT_DEPTH;
use crate::syntax::{Alternative, ChoiceId, Item, Operator, PrimaryId, PrimaryKind, SyntaxRuleId};

id! {
    /// An environment, which gives the argument that each parameter in scope stands for.
    pub struct BindingsId;
}

impl BindingsId {
    /// The environment without parameters.
    pub const EMPTY: Self = Self(0);
}

/// A closed term: a primary with all its parameters bound.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Closed {
    Terminal(TerminalId),
    Rule(SyntaxRuleId, BindingsId),
    Group(ChoiceId, BindingsId),
    Eof,
    Empty,
    Error,
}

/// Whether an item, a rule or a group has a value, and of which type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Typing {
    Untyped,
    Typed(TypeId),
    /// The type cannot be told because of an error.
    Unknown,
}

/// The environments and types that have been made so far.
pub struct Instances<'a> {
    checked: &'a Checked<'a>,
    bindings: Interner<Vec<(Parameter, Closed)>, BindingsId>,
    /// How deeply each environment nests others in its arguments.
    depths: IdVec<BindingsId, usize>,
    typings: Map<Closed, Typing>,
    /// Where each type is first written, so that rules of one type share a stack.
    written: Map<&'a [String], Place>,
    pub types: Interner<Type, TypeId>,
    /// The error for the first rule whose arguments grow past the limit.
    pub depth_error: Option<Diagnostic>,
}

impl<'a> Instances<'a> {
    pub fn new(checked: &'a Checked<'a>) -> Self {
        let mut bindings = Interner::default();
        bindings.intern(Vec::new());
        let (typings, written, types) = Default::default();
        Self {
            checked,
            bindings,
            depths: vec![0].into(),
            typings,
            written,
            types,
            depth_error: None,
        }
    }

    /// Binds the parameters in `primary`.
    pub fn close(&mut self, primary: PrimaryId, bindings: BindingsId) -> Closed {
        let written = &self.checked.syntax.primaries[primary];
        match (self.checked.resolutions[primary], &written.kind) {
            (Resolution::Terminal(terminal), _) => Closed::Terminal(terminal),
            (Resolution::Parameter(parameter), _) => {
                let bound = self.bindings[bindings].iter().find(|bound| bound.0 == parameter);
                bound.map_or(Closed::Error, |bound| bound.1)
            }
            (Resolution::Rule(rule), PrimaryKind::Reference { arguments, .. }) => {
                self.instance(rule, arguments, bindings, written.place)
            }
            (Resolution::AsWritten, PrimaryKind::Group(choice)) => {
                self.close_choice(*choice, bindings)
            }
            (Resolution::AsWritten, PrimaryKind::Eof) => Closed::Eof,
            (Resolution::AsWritten, _) => Closed::Empty,
            _ => Closed::Error,
        }
    }

    /// Binds the parameters in a group or an argument. The result keeps only the bindings that it
    /// uses, so that a rule may pass itself other arguments without expanding for ever.
    pub fn close_choice(&mut self, choice: ChoiceId, bindings: BindingsId) -> Closed {
        if let Some(primary) = self.checked.syntax.only_primary(choice) {
            return self.close(primary, bindings);
        }
        let free = &self.checked.free[choice];
        let kept =
            self.bindings[bindings].iter().filter(|bound| free.binary_search(&bound.0).is_ok());
        Closed::Group(choice, self.bind(kept.copied().collect()))
    }

    fn instance(
        &mut self,
        rule: SyntaxRuleId,
        arguments: &[ChoiceId],
        outer: BindingsId,
        place: Place,
    ) -> Closed {
        let grammar = self.checked.syntax;
        let encloses = |scope| grammar.scopes(grammar.rules[rule].parent).any(|s| s == scope);
        let mut bound = self.bindings[outer].clone();
        bound.retain(|(parameter, _)| encloses(parameter.rule));
        for (position, &argument) in arguments.iter().enumerate() {
            let argument = self.close_choice(argument, outer);
            // The type is cached now, so that typing never recurses through a chain of arguments.
            self.typing(argument);
            bound.push((Parameter { rule, position }, argument));
        }
        let bindings = self.bind(bound);
        if self.depths[bindings] <= ARGUMENT_DEPTH {
            return Closed::Rule(rule, bindings);
        }
        self.depth_error.get_or_insert_with(|| depth_error(&grammar.rules[rule].name.text, place));
        Closed::Error
    }

    fn bind(&mut self, bound: Vec<(Parameter, Closed)>) -> BindingsId {
        let depth = |&(_, argument): &(_, Closed)| match argument {
            Closed::Rule(_, inner) | Closed::Group(_, inner) => self.depths[inner] + 1,
            _ => 1,
        };
        let depth = bound.iter().map(depth).max().unwrap_or(0);
        let bindings = self.bindings.intern(bound);
        self.depths.as_mut_vec().resize(self.bindings.values().len(), depth);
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

    fn rule_typing(&mut self, rule: SyntaxRuleId, bindings: BindingsId) -> Typing {
        let rules = &self.checked.syntax.rules;
        let Some(written) = &rules[rule].value_type else { return Typing::Untyped };
        let mut arguments = Vec::new();
        // The innermost parameter of a name comes first, and hides the others.
        for (parameter, argument) in self.bindings[bindings].clone().into_iter().rev() {
            let name = &rules[parameter.rule].parameters[parameter.position].text;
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

    fn group_typing(&mut self, choice: ChoiceId, bindings: BindingsId) -> Typing {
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

    /// The type that `alternative` has without a block. It is that of its only typed item.
    pub fn passed_on(&mut self, alternative: &Alternative, bindings: BindingsId) -> Typing {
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

    pub fn item_typing(&mut self, item: &Item, bindings: BindingsId) -> Typing {
        let closed = self.close(item.primary, bindings);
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

fn depth_error(rule: &str, place: Place) -> Diagnostic {
    let message =
        format!("the arguments of `{rule}` grow without end, or past {ARGUMENT_DEPTH} levels");
    let hint =
        "each new argument makes a new rule; in a recursive use, pass parameters on unchanged";
    Diagnostic::error(place, message, hint)
}
