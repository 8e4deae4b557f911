//! Checks that a rule's attributes suit it, and resolves what its `#[edits]` name.

use fuzzy_ir::Class;
use fuzzy_runtime::InputKind;

use super::sets::RuleSets;
use super::{Checked, Resolution};
use crate::diagnostic::Diagnostic;
use crate::syntax::{Edits, Exception, Rule, SyntaxRuleId};

/// What a weight for single symbols or units applies to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Selected {
    Symbols(Class),
    /// A literal of several letters, as what each of them matches.
    Literal(Vec<Class>),
    Token(SyntaxRuleId),
}

impl Selected {
    fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Symbols(a), Self::Symbols(b)) => !a.and(b).ranges().is_empty(),
            _ => self == other,
        }
    }
}

impl Checked<'_> {
    pub(super) fn attributes(&mut self, sets: &RuleSets<'_>, diagnostics: &mut Vec<Diagnostic>) {
        let grammar = self.syntax;
        let has_keywords = grammar.rules.iter().any(|rule| rule.attributes.keywords().is_some());
        for rule in &grammar.rules {
            diagnostics.extend(self.misplaced(rule));
            diagnostics.extend(
                rule.attributes.sample().and_then(|sample| self.terminals.fix_text(sample).err()),
            );
            let Some((edits, place)) = rule.attributes.edits else { continue };
            let edits = &grammar.edits[edits];
            if edits.by_token && rule.attributes.is_token() {
                let hint = "a token's own edits apply to its symbols; put `by = token` on a rule that uses it";
                diagnostics.push(Diagnostic::error(place, "a token has no units to edit", hint));
            } else if edits.by_token
                && edits.spelling.is_some()
                && !has_keywords
                && !grammar.is_incomplete
            {
                let hint = "mark the rule for names with `#[token(keywords)]` or `#[token(soft_keywords)]`";
                diagnostics.push(Diagnostic::error(
                    place,
                    "`spelling` needs keywords, and the grammar has none",
                    hint,
                ));
            }
            for (index, exception) in edits.exceptions.iter().enumerate() {
                match self.select(edits, exception, &edits.exceptions[..index], sets) {
                    Ok(selected) => _ = self.selected.insert(exception.primary, selected),
                    Err(error) => diagnostics.extend(error),
                }
            }
        }
    }

    /// The error for an attribute of tokens that `rule` cannot have.
    fn misplaced(&self, rule: &Rule) -> Option<Diagnostic> {
        let (grammar, all) = (self.syntax, &rule.attributes);
        let token = all.token.as_ref().map(|token| token.1).or(all.skip);
        let any = token.or(all.silent).or(all.expected.as_ref().map(|expected| expected.1))?;
        let mut around =
            grammar.scopes(rule.parent).map(|scope| &grammar.rules[scope]).chain([rule]);
        let is_generic = around.any(|rule| !rule.parameters.is_empty());
        let is_text = matches!(grammar.input_kind(), InputKind::Str | InputKind::Bytes);
        let (place, message, hint) = match (token, all.skip, all.silent) {
            _ if rule.rewrites.is_some() => (
                any,
                "a rewritten terminal takes only `#[edits]`",
                "it is no rule of its own; remove this attribute",
            ),
            (Some(place), ..) if !is_text => (
                place,
                "only a grammar of text or bytes has tokens",
                "remove this: each symbol of this grammar is a word or a token already",
            ),
            (_, Some(place), _) if is_generic => (
                place,
                "a rule with parameters cannot be skipped",
                "skip a rule that gives it arguments",
            ),
            (_, Some(place), _) if rule.value_type.is_some() => (
                place,
                "skipped text has no value",
                "remove the type, or make this a `#[token]` that rules name",
            ),
            (_, Some(place), _) if all.keywords().is_some() => {
                (place, "skipped text has no keywords", "put `keywords` on the token for names")
            }
            (Some(place), ..)
                if is_generic && (all.keywords().is_some() || all.sample().is_some()) =>
            {
                (
                    place,
                    "a token with parameters has no keywords or sample",
                    "make a token of a rule that gives it arguments",
                )
            }
            (.., Some(place)) if rule.public.is_some() => (
                place,
                "a `pub` rule cannot be silent",
                "its node is the root of the tree; remove one of the two",
            ),
            _ => return None,
        };
        Some(Diagnostic::error(place, message, hint))
    }

    /// What `exception` applies to. The error is `None` if it is reported elsewhere.
    fn select(
        &self,
        edits: &Edits,
        exception: &Exception,
        earlier: &[Exception],
        sets: &RuleSets<'_>,
    ) -> Result<Selected, Option<Diagnostic>> {
        let (grammar, terminals) = (self.syntax, &self.terminals);
        let error = |message: &str, hint| {
            Some(Diagnostic::error(grammar.primaries[exception.primary].place, message, hint))
        };
        let no_unit = || {
            error(
                "this is no symbol or unit",
                "name a literal, a class, a token, or a rule that is a set of symbols",
            )
        };
        let selected = match self.resolutions[exception.primary] {
            Resolution::Terminal(terminal) => {
                match <[_; 1]>::try_from(terminals.classes_of(terminal)) {
                    Ok([class]) => Selected::Symbols(class),
                    Err(letters) => Selected::Literal(letters),
                }
            }
            Resolution::Rule(rule) => {
                match (sets.symbols(rule), grammar.rules[rule].attributes.is_token()) {
                    (Some(class), is_token) if !(is_token && edits.by_token) => {
                        Selected::Symbols(class)
                    }
                    (_, true) => Selected::Token(rule),
                    (_, false) => return Err(no_unit()),
                }
            }
            Resolution::Error => return Err(None),
            _ => return Err(no_unit()),
        };
        if !edits.by_token && !matches!(selected, Selected::Symbols(_)) {
            let hint = "these edits apply to single symbols; to edit whole units, add `by = token`";
            return Err(error(&format!("this is more than one {}", terminals.noun()), hint));
        }
        let same_kind = earlier
            .iter()
            .filter(|other| other.kind == exception.kind && other.weight != exception.weight);
        match same_kind
            .filter_map(|other| self.selected.get(&other.primary))
            .any(|other| other.overlaps(&selected))
        {
            true => Err(error(
                "this has a weight already",
                "give each symbol or unit one weight for each kind of edit",
            )),
            false => Ok(selected),
        }
    }
}
