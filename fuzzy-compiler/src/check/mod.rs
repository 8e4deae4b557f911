//! Semantic analysis: resolves the names and terminals of a syntax tree, and reports the errors
//! that can be found before parameters are substituted.

mod attributes;
mod case;
mod names;
mod sets;
mod terminals;
mod unicode;

use fuzzy_runtime::{Algebra, IdVec, InputKind, Weight};

pub use self::attributes::Selected;
pub use self::case::folded;
use self::names::Scopes;
use self::sets::RuleSets;
pub use self::terminals::{Letter, LetterId, SymbolSet, TerminalId, Terminals};
use crate::diagnostic::{Diagnostic, Place, closest};
use crate::hash::{Map, Set};
use crate::syntax::{
    Alternative, ChoiceId, FixPart, Grammar, Name, PrimaryId, PrimaryKind, Rule, SyntaxRuleId,
};

const ALGEBRAS: [(&str, Algebra); 4] = [
    ("Godel", Algebra::Godel),
    ("Product", Algebra::Product),
    ("Lukasiewicz", Algebra::Lukasiewicz),
    ("Boolean", Algebra::Boolean),
];

/// A parameter of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Parameter {
    pub rule: SyntaxRuleId,
    /// Its position among the parameters of that rule.
    pub position: usize,
}

/// What a primary or a name resolves to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// A literal, a class or `any`.
    Terminal(TerminalId),
    /// A rule, with the right number of arguments.
    Rule(SyntaxRuleId),
    Parameter(Parameter),
    /// A group, `()` or `eof`, which needs no resolving.
    AsWritten,
    /// Something invalid, for which an error has been reported.
    Error,
}

/// A syntax tree with all that is known of it before parameters are substituted.
pub struct Checked<'a> {
    pub syntax: &'a Grammar,
    pub algebra: Algebra,
    pub terminals: Terminals,
    /// What each primary resolves to.
    pub resolutions: IdVec<PrimaryId, Resolution>,
    /// What each primary of an `#[edits]` attribute selects.
    pub selected: Map<PrimaryId, Selected>,
    /// The free parameters of each choice, which are those that it depends on, in sorted order.
    pub free: IdVec<ChoiceId, Vec<Parameter>>,
}

/// Checks `grammar`. If `algebra` is given, it replaces the one that the grammar names.
pub fn check<'a>(
    grammar: &'a Grammar,
    algebra: Option<Algebra>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Checked<'a> {
    let written = written_algebra(grammar, diagnostics);
    let algebra = algebra.unwrap_or(written);
    let mut terminals = Terminals::new(grammar);
    diagnostics.extend(terminals.too_many_words(grammar));
    let mut scopes = Scopes::new(grammar, diagnostics);
    let sets = RuleSets::new(grammar, &scopes, &terminals);
    let class_names = class_names(grammar);
    let mut resolutions = IdVec::new();
    for (index, primary) in grammar.primaries.entries() {
        let resolution = match &primary.kind {
            PrimaryKind::Reference { name, arguments } => {
                scopes.resolve(primary, name, arguments.len())
            }
            PrimaryKind::Group(_) | PrimaryKind::Empty | PrimaryKind::Eof => {
                Ok(Resolution::AsWritten)
            }
            _ => {
                let rules = |name: &Name| sets.named(&scopes, primary.owner, name);
                terminals
                    .add(primary, class_names.get(&index).copied(), &rules)
                    .map(Resolution::Terminal)
            }
        };
        resolutions.push(resolution.unwrap_or_else(|error| {
            diagnostics.extend(error);
            Resolution::Error
        }));
    }
    let free = names::free_parameters(grammar, &resolutions);
    let mut checked = Checked {
        syntax: grammar,
        algebra,
        terminals,
        resolutions,
        selected: Map::default(),
        free,
    };
    checked.attributes(&sets, diagnostics);
    checked.rules(diagnostics);
    for alternative in grammar.choices.iter().flat_map(|choice| &choice.alternatives) {
        checked.alternative(alternative, diagnostics);
    }
    if !grammar.is_incomplete && !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.extend(names::unused(grammar, &scopes, &checked.resolutions));
    }
    checked
}

fn written_algebra(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Algebra {
    let Some(name) = &grammar.algebra else { return Algebra::default() };
    let known = ALGEBRAS.iter().find(|known| known.0 == name.text);
    known.map(|known| known.1).unwrap_or_else(|| {
        let hint = match closest(&name.text, ALGEBRAS.map(|known| known.0)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "the algebras are `Godel`, `Product`, `Lukasiewicz` and `Boolean`".into(),
        };
        let message = format!("unknown algebra `{}`", name.text);
        diagnostics.push(Diagnostic::error(name.place, message, hint));
        Algebra::default()
    })
}

/// The classes that are the whole body of a rule, each with the name of that rule.
fn class_names(grammar: &Grammar) -> Map<PrimaryId, &str> {
    let only_class = |rule: &Rule| {
        let primary = grammar.only_primary(rule.body.filter(|_| rule.rewrites.is_none())?)?;
        matches!(grammar.primaries[primary].kind, PrimaryKind::Class { .. }).then_some(primary)
    };
    grammar.rules.iter().filter_map(|rule| Some((only_class(rule)?, &*rule.name.text))).collect()
}

impl Checked<'_> {
    /// The symbol that `rule` rewrites and its letter, if its head is a terminal of one symbol.
    pub fn rewritten(&self, rule: &Rule) -> Option<(u32, &Letter)> {
        let Resolution::Terminal(terminal) = self.resolutions[rule.rewrites?] else { return None };
        let &[letter] = &self.terminals.all[terminal].letters[..] else { return None };
        let letter = &self.terminals.letters[letter];
        match *self.terminals.classes[letter.class].ranges() {
            [(low, high)] if low == high => Some((low, letter)),
            _ => None,
        }
    }

    fn rules(&self, diagnostics: &mut Vec<Diagnostic>) {
        let grammar = self.syntax;
        let mut rewritten = Map::default();
        for rule in &grammar.rules {
            let (name, place) = (&rule.name.text, rule.name.place);
            diagnostics.extend(misplaced_pub(rule));
            if let Some((edits, _)) = rule.attributes.edits {
                let lowest = grammar.edits[edits].weights().min();
                diagnostics.extend(lowest.and_then(|weight| self.boolean(weight, place)));
            }
            if rule.rewrites.is_none_or(|primary| self.resolutions[primary] == Resolution::Error) {
                continue;
            }
            diagnostics.push(match self.rewritten(rule) {
                _ if rule.parent.is_some() => {
                    let hint = "rewriting holds in the whole grammar; move it out of `where`";
                    Diagnostic::error(place, "a terminal cannot be rewritten inside `where`", hint)
                }
                None => {
                    let hint = "rewrite one symbol at a time, without `i`; or use a rule";
                    Diagnostic::error(place, format!("`{name}` is not one symbol"), hint)
                }
                Some((symbol, _)) => {
                    let Some(first) = rewritten.insert(symbol, place) else { continue };
                    let hint = "join the right-hand sides with `|`";
                    Diagnostic::error(place, format!("`{name}` is rewritten twice"), hint)
                        .label(first, "first rewritten here")
                }
            });
        }
        if !grammar.is_incomplete && grammar.rules.iter().all(|rule| rule.public.is_none()) {
            let message = format!("grammar `{}` has no `pub` rule", grammar.name.text);
            let hint = "put `pub` before each rule at which recognition may start";
            diagnostics.push(Diagnostic::error(grammar.name.place, message, hint));
        }
    }

    fn boolean(&self, weight: Weight, place: Place) -> Option<Diagnostic> {
        (self.algebra == Algebra::Boolean && weight != Weight::ONE).then(|| {
            let hint = "remove the weight, or choose `Godel`, `Product` or `Lukasiewicz`";
            Diagnostic::error(place, "a `Boolean` grammar has no weight below 1", hint)
        })
    }

    fn alternative(&self, alternative: &Alternative, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics
            .extend(alternative.weight.and_then(|(weight, place)| self.boolean(weight, place)));
        let labels = || alternative.items.iter().filter_map(|item| item.label.as_ref());
        let mut known = Set::default();
        for label in labels().filter(|label| !known.insert(&label.text)) {
            let message = format!("label `{}` is used twice in this alternative", label.text);
            diagnostics.push(Diagnostic::error(label.place, message, "rename one of them"));
        }
        for label in
            labels().filter(|label| matches!(&*label.text, "self" | "Self" | "super" | "crate"))
        {
            let message = format!("`{}` cannot be a label", label.text);
            diagnostics.push(Diagnostic::error(label.place, message, "Rust has no such variable"));
        }
        let Some((parts, place)) = &alternative.fix else { return };
        if self.syntax.input_kind() == InputKind::Tokens {
            let hint = "a token's payload cannot be invented; supply what is missing in a block";
            return diagnostics.push(Diagnostic::error(*place, "tokens have no `fix`", hint));
        }
        for part in parts {
            match part {
                FixPart::Literal(literal) => {
                    diagnostics.extend(self.terminals.fix_text(literal).err())
                }
                FixPart::Label(name) if known.contains(&name.text) => {}
                FixPart::Label(name) => {
                    let hint = match closest(&name.text, labels().map(|label| &*label.text)) {
                        Some(meant) => format!("did you mean `{meant}`?"),
                        None => format!(
                            "label an item of this alternative, as in `{}:item`; labels inside groups are not visible",
                            name.text
                        ),
                    };
                    let message = format!("unknown label `{}`", name.text);
                    diagnostics.push(Diagnostic::error(name.place, message, hint));
                }
            }
        }
    }
}

fn misplaced_pub(rule: &Rule) -> Option<Diagnostic> {
    let place = rule.public?;
    let (what, hint) = if rule.rewrites.is_some() {
        ("a rewritten terminal", "remove `pub`")
    } else if rule.parent.is_some() {
        ("a rule inside `where`", "move it out of `where`, or remove `pub`")
    } else if !rule.parameters.is_empty() {
        ("a rule with parameters", "add a `pub` rule that gives it arguments")
    } else {
        return None;
    };
    Some(Diagnostic::error(place, format!("{what} cannot be `pub`"), hint))
}
