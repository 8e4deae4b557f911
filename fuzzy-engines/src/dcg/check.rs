//! Finds the nonterminals that have no clause, and the ordinary clauses that have no part.

use fuzzy_compiler::diagnostic::Diagnostic;
use fuzzy_compiler::hash::Map;

use super::lower::RuleLowering;
use super::print::atom_text;
use super::program::Program;

/// An error for each nonterminal that is called and has no clause.
pub(super) fn undefined(program: &Program, lowering: &RuleLowering<'_>) -> Vec<Diagnostic> {
    let nonterminals = lowering.nonterminals.iter().rev();
    let arities: Map<_, _> = nonterminals.map(|known| (&known.name[..], known.arity)).collect();
    let describe = |name: &str, arity: usize| {
        let atom = atom_text(name);
        let refusal = match (name, arity) {
            (":", 2) => Some(("calling another module is", "put its rules in this file")),
            ("phrase" | "call_dcg", 1) => {
                Some(("calling a term is", "write the body in its place"))
            }
            _ if program.definition(name, arity + 2).is_some() => {
                Some(("a nonterminal written as an ordinary predicate is", "write it with `-->`"))
            }
            _ => None,
        };
        if let Some((what, hint)) = refusal {
            return (format!("{what} not supported"), hint.into());
        }
        let hint = match arities.get(name) {
            Some(other) => format!("there is `{atom}//{other}`"),
            None if program.definition(name, arity).is_some() => {
                format!("`{atom}/{arity}` is an ordinary predicate, so its goal goes in `{{}}`")
            }
            None if program.declarations.loads_files => {
                "no library or other file is loaded, so write its rules here".into()
            }
            None => format!("a terminal is written `[{atom}]`"),
        };
        (format!("`{atom}//{arity}` has no clause"), hint)
    };
    let errors = lowering.backbone.undefined().map(|(_, (name, arity), place)| {
        let (message, hint) = describe(name, arity);
        Diagnostic::error(place, message, hint)
    });
    errors.collect()
}

/// A warning for each ordinary predicate that no goal calls.
pub(super) fn ignored(program: &Program, lowering: &RuleLowering<'_>) -> Vec<Diagnostic> {
    let nonterminals = lowering.nonterminals.iter();
    let expanded: Map<_, _> = nonterminals.map(|it| ((&it.name[..], it.arity + 2), it)).collect();
    let warnings = program.definitions.iter().filter_map(|((name, arity), definition)| {
        let (key, atom) = ((&name[..], *arity), atom_text(name));
        let hint = match (key, expanded.get(&key)) {
            _ if lowering.goals.called.contains_key(&key) => return None,
            (_, Some(nonterminal)) => {
                format!("to add to `{atom}//{}`, write it with `-->`", nonterminal.arity)
            }
            (("term_expansion" | "goal_expansion", 2 | 4), _) => "no clause is expanded".into(),
            _ => "only `-->` rules are used, and the facts that they call in braces".into(),
        };
        Some(Diagnostic::warning(definition.place, format!("`{atom}/{arity}` is ignored"), hint))
    });
    warnings.collect()
}
