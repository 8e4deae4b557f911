//! Resolves the names of rules and parameters by lexical scope, and finds the unused rules.

use fuzzy_ir::components;
use fuzzy_runtime::{IdVec, InputKind};

use super::{Parameter, Resolution};
use crate::diagnostic::{Diagnostic, Place, closest};
use crate::hash::Map;
use crate::syntax::{
    ChoiceId, Grammar, Name, Primary, PrimaryId, PrimaryKind, SyntaxRuleId, hint_for_name,
};

/// How many undefined names get a suggestion, since each is compared with every rule.
const SUGGESTIONS: usize = 50;

/// The symbol table. The grammar is a scope, and so is each rule, for its parameters and `where`.
pub struct Scopes<'a> {
    grammar: &'a Grammar,
    /// The definitions by scope and name. The scope of the whole grammar is `None`.
    names: Map<(Option<SyntaxRuleId>, &'a str), (Resolution, Place)>,
    /// How many undefined names have been reported.
    undefined: usize,
}

impl<'a> Scopes<'a> {
    pub fn new(grammar: &'a Grammar, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut names = Map::default();
        let mut define = |scope, name: &'a Name, resolution| {
            let (kept, first) =
                *names.entry((scope, &*name.text)).or_insert((resolution, name.place));
            if kept != resolution {
                let (what, hint) = match kept {
                    Resolution::Rule(_) => {
                        ("rule", "join the right-hand sides with `|`, or rename one")
                    }
                    _ => ("parameter", "rename one of them"),
                };
                let message = format!("{what} `{}` is defined twice", name.text);
                let error = Diagnostic::error(name.place, message, hint);
                diagnostics.push(error.label(first, "first defined here"));
            }
        };
        for (index, rule) in grammar.rules.entries() {
            if rule.rewrites.is_none() {
                define(rule.parent, &rule.name, Resolution::Rule(index));
            }
            for (position, name) in rule.parameters.iter().enumerate() {
                define(
                    Some(index),
                    name,
                    Resolution::Parameter(Parameter { rule: index, position }),
                );
            }
        }
        Self { grammar, names, undefined: 0 }
    }

    /// The innermost definition of `name` that the rule `owner` sees, and where it stands.
    pub fn find(&self, owner: SyntaxRuleId, name: &Name) -> Option<(Resolution, Place)> {
        let mut scopes = self.grammar.scopes(Some(owner)).map(Some).chain([None]);
        scopes.find_map(|scope| self.names.get(&(scope, &*name.text))).copied()
    }

    /// Finds a name that stands in a class. Within its own definition a rule does not hide the
    /// Unicode property of the same name, so that `letter = [letter | '_'];` has a meaning.
    pub fn in_class(&self, owner: SyntaxRuleId, name: &Name) -> Option<(Resolution, Place)> {
        let mut around = self.grammar.scopes(Some(owner)).map(Resolution::Rule);
        self.find(owner, name).filter(|found| around.all(|rule| rule != found.0))
    }

    /// Resolves the reference `primary` to `name`, which has `given` arguments.
    ///
    /// The error is `None` if it only follows from a syntax error.
    pub fn resolve(
        &mut self,
        primary: &Primary,
        name: &Name,
        given: usize,
    ) -> Result<Resolution, Option<Diagnostic>> {
        let Some((resolution, defined)) = self.find(primary.owner, name) else {
            return Err(self.undefined(primary.owner, name));
        };
        let parameters = match resolution {
            Resolution::Rule(rule) if self.grammar.rules[rule].body.is_none() => return Err(None),
            Resolution::Rule(rule) => &self.grammar.rules[rule].parameters[..],
            _ => &[],
        };
        if parameters.len() == given {
            return Ok(resolution);
        }
        let names: Vec<_> = parameters.iter().map(|parameter| &*parameter.text).collect();
        let (takes, hint) = match names.len() {
            0 => ("no arguments".into(), format!("write `{}` alone", name.text)),
            1 => ("1 argument".into(), format!("write `{}<{}>`", name.text, names[0])),
            n => (format!("{n} arguments"), format!("write `{}<{}>`", name.text, names.join(", "))),
        };
        let message = format!("`{}` takes {takes}, but has {given}", name.text);
        Err(Some(Diagnostic::error(primary.place, message, hint).label(defined, "defined here")))
    }

    fn undefined(&mut self, owner: SyntaxRuleId, name: &Name) -> Option<Diagnostic> {
        let grammar = self.grammar;
        // After a syntax error in a rule, its `where` was skipped, and may define the name.
        if grammar.scopes(Some(owner)).any(|rule| grammar.rules[rule].body.is_none()) {
            return None;
        }
        self.undefined += 1;
        let hint =
            (self.undefined <= SUGGESTIONS).then(|| self.suggest(owner, &name.text)).flatten();
        let hint = hint.unwrap_or_else(|| match grammar.input_kind() {
            InputKind::Tokens => {
                format!("define it, or name a variant by its path: `Token::{}`", name.text)
            }
            _ => format!("define it, or write `\"{}\"` to match this text", name.text),
        });
        Some(Diagnostic::error(name.place, format!("undefined rule `{}`", name.text), hint))
    }

    fn suggest(&self, owner: SyntaxRuleId, name: &str) -> Option<String> {
        let rules = &self.grammar.rules;
        if let Some(parent) =
            rules.iter().find(|rule| rule.name.text == name).and_then(|rule| rule.parent)
        {
            return Some(format!(
                "it is local to `{}`; move it out of `where`",
                rules[parent].name.text
            ));
        }
        let scopes: Vec<_> = self.grammar.scopes(Some(owner)).collect();
        let visible = rules.iter().filter(|rule| rule.parent.is_none_or(|p| scopes.contains(&p)));
        let parameters = scopes.iter().flat_map(|&scope| &rules[scope].parameters);
        let names = parameters.chain(visible.map(|rule| &rule.name)).map(|name| &*name.text);
        let meant = match name {
            "EOI" | "EOF" => "eof",
            "_" => {
                return Some(
                    "nothing is skipped unasked; define it, or let `#[skip] space = [White_Space]+;` do its job".into(),
                );
            }
            _ => {
                let meant = closest(name, names.chain(["any", "eof"]));
                match hint_for_name(name) {
                    Some(hint) if !meant.is_some_and(|meant| meant.eq_ignore_ascii_case(name)) => {
                        return Some(hint);
                    }
                    _ => meant?,
                }
            }
        };
        Some(format!("did you mean `{meant}`?"))
    }
}

/// For each choice, the parameters that it or a local rule that it names may use.
pub fn free_parameters(
    grammar: &Grammar,
    resolutions: &IdVec<PrimaryId, Resolution>,
) -> IdVec<ChoiceId, Vec<Parameter>> {
    let mut free = IdVec::<ChoiceId, Vec<Parameter>>::new();
    for choice in &grammar.choices {
        let mut used = Vec::new();
        for alternative in &choice.alternatives {
            used.extend(alternative.filters.iter().flat_map(|filter| &free[filter.right]));
            for item in &alternative.items {
                match &grammar.primaries[item.primary].kind {
                    PrimaryKind::Group(inner) => used.extend(&free[*inner]),
                    PrimaryKind::Reference { arguments, .. } => {
                        used.extend(arguments.iter().flat_map(|&argument| &free[argument]));
                    }
                    _ => {}
                }
                match resolutions[item.primary] {
                    Resolution::Parameter(parameter) => used.push(parameter),
                    Resolution::Rule(rule) => {
                        for scope in grammar.scopes(grammar.rules[rule].parent) {
                            let positions = 0..grammar.rules[scope].parameters.len();
                            used.extend(
                                positions.map(|position| Parameter { rule: scope, position }),
                            );
                        }
                    }
                    _ => {}
                }
            }
        }
        used.sort_unstable();
        used.dedup();
        free.push(used);
    }
    free
}

/// A warning for each rule that no `pub` rule or rewritten terminal reaches.
pub fn unused(
    grammar: &Grammar,
    scopes: &Scopes<'_>,
    resolutions: &[Resolution],
) -> Vec<Diagnostic> {
    let rules = &grammar.rules;
    let mut uses = IdVec::filled(rules.len(), Vec::new());
    for (primary, resolution) in grammar.primaries.iter().zip(resolutions) {
        if let Resolution::Rule(rule) = *resolution {
            uses[primary.owner].push(rule);
        }
        uses[primary.owner].extend(scopes.class_rules(primary));
    }
    let roots = rules.ids().filter(|&index| {
        let rule = &rules[index];
        let allowed = rule.attributes.allows_unused || grammar.attributes.allows_unused;
        allowed
            || rule.attributes.skip.is_some()
            || rule.attributes.keywords().is_some()
            || rule.public.is_some()
            || rule.rewrites.is_some()
    });
    let mut used = IdVec::filled(rules.len(), false);
    for rule in components(rules.len(), roots, |rule| uses[rule].iter().copied()).concat() {
        used[rule] = true;
    }
    let reported = rules
        .iter()
        .zip(&used)
        .filter(|&(rule, &is_used)| !is_used && rule.parent.is_none_or(|parent| used[parent]));
    let hint = "use it, remove it, make it `pub`, or mark it `#[allow(unused)]`";
    let warn = |name: &Name| {
        Diagnostic::warning(name.place, format!("rule `{}` is never used", name.text), hint)
    };
    reported.map(|(rule, _)| warn(&rule.name)).collect()
}
