//! Flattening: turns a checked grammar into plain productions, as in BNF, with the same degrees.
//!
//! That this is possible is Theorem 4.2 of Asveld, *A fuzzy approach to erroneous inputs in
//! context-free language recognition*; `and` and `except` are its Theorem 4.6.

mod automaton;
mod determinize;
mod dfa;
mod draft;
mod edits;
mod gaps;
mod instances;
mod lengths;
mod marks;
mod plain;
mod product;
mod sample;
mod sequence;
mod specialize;
mod tidy;
mod tokens;
mod unfold;
mod units;
pub mod values;
mod verify;

use self::values::Values;
use crate::check::Checked;
use crate::diagnostic::Diagnostic;
use crate::lowered::Lowered;

/// The flat grammar and the actions for `value()`, unless `diagnostics` has or gains an error.
///
/// The comment on each pass says what holds after it.
pub fn flatten(
    mut checked: Checked,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Lowered, Values)> {
    // No parameters, groups or repetition are left, and each alternative has its mark.
    let plain = unfold::unfold(&checked, diagnostics)?;
    // Every rule can finish, look-ahead is one symbol, and each right side is regular.
    let ahead = verify::verify(&plain, &mut checked, diagnostics);
    if checked.syntax.has_errors || diagnostics.iter().any(Diagnostic::is_error) {
        return None;
    }
    // No rewritten terminals are left, tokens and skipped text are spelled out, edits are in a
    // table, and after the product there is no `and` or `except`.
    let draft = specialize::specialize(plain, &ahead, checked)
        .and_then(|mut draft| product::intersect(&mut draft).map(|()| draft));
    // Every rule is reached and can finish, except for an entry that matches nothing.
    draft.map(tidy::tidy).map_err(|error| diagnostics.push(error)).ok()
}
