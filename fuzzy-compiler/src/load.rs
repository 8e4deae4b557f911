//! The whole front end: it parses, checks and flattens each grammar of a source.

use fuzzy_runtime::Algebra;

use crate::check::check;
use crate::diagnostic::Diagnostic;
use crate::flatten::flatten;
use crate::flatten::values::Values;
use crate::lowered::Lowered;
use crate::syntax::{Grammar, Tokens, parse};

/// What may be changed from outside a grammar.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The algebra to use in place of the one written.
    pub algebra: Option<Algebra>,
}

/// The grammars in `text` that have no error, and all diagnostics in the order of their places.
///
/// Bytes become such a text through [`source::decode`](crate::source::decode).
pub fn load(text: &str, options: &Options) -> (Vec<Lowered>, Vec<Diagnostic>) {
    let (units, diagnostics) = compile(&Tokens::from_text(text), options);
    (units.into_iter().filter_map(|unit| Some(unit.lowered?.0)).collect(), diagnostics)
}

/// One grammar, with as much as the front end could make of it.
pub(crate) struct Unit {
    pub syntax: Grammar,
    /// The flat grammar and its actions, which are missing after an error.
    pub lowered: Option<(Lowered, Values)>,
}

/// Runs the front end. Gives every grammar, even one with errors, and the sorted diagnostics.
pub(crate) fn compile(tokens: &Tokens, options: &Options) -> (Vec<Unit>, Vec<Diagnostic>) {
    let (grammars, mut diagnostics) = parse(tokens);
    let mut units: Vec<Unit> = Vec::new();
    for syntax in grammars {
        let name = &syntax.name;
        let twin =
            |other: &&Grammar| other.name.text == name.text && other.attributes.cfgs.is_empty();
        if let Some(first) = units.iter().map(|unit| &unit.syntax).find(twin) {
            let message = format!("grammar `{}` is defined twice", name.text);
            let error = Diagnostic::error(name.place, message, "rename one of them");
            diagnostics.push(error.label(first.name.place, "first defined here"));
            continue;
        }
        let mut own = Vec::new();
        let lowered = flatten(check(&syntax, options.algebra, &mut own), &mut own);
        diagnostics.append(&mut own);
        units.push(Unit { syntax, lowered });
    }
    // Each instance of a rule with parameters reports the rule's errors again.
    diagnostics.sort();
    diagnostics.dedup_by(|a, b| (a.place, &a.message) == (b.place, &b.message));
    (units, diagnostics)
}
