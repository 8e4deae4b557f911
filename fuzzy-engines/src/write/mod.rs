//! Writes a grammar or a normal form as `.fuzzy` text, which loads again with the same degrees.

mod chomsky;
mod greibach;
mod notation;

pub use chomsky::chomsky;
pub use greibach::greibach;
pub use notation::Notation;
pub(crate) use notation::names;

use std::collections::BTreeSet;

use fuzzy_compiler::lowered::Lowered;
use fuzzy_ir::{Alternative, Flat, Item, Quoted, RuleId};
use fuzzy_runtime::{ELSE, Penalty, Weight};

use crate::Refusal;
use crate::useful::{START, useful};

/// The flat grammar of `start`: plain rules, with the weights and messages of their mistakes.
pub fn flat(grammar: &Lowered, start: RuleId) -> Result<String, Refusal> {
    text(grammar, &grammar.flat, start)
}

/// Writes `flat` with `start` as its one `pub` rule. The name, the symbols and the marks are those
/// of `grammar`.
pub fn text(grammar: &Lowered, flat: &Flat, start: RuleId) -> Result<String, Refusal> {
    const WIDTH: usize = 100;
    let notation = Notation::new(grammar);
    let flat = useful(flat, start, &notation.alphabet());
    if flat[START].alternatives.is_empty() {
        let name = &flat[START].name;
        return Err(Refusal(format!("`{name}` matches no input, so it has no rule to write")));
    }
    let items = flat.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|a| &a.items);
    let classes = items.filter_map(|item| match *item {
        Item::Symbol(class, _) | Item::Ahead(class) => Some(class),
        Item::Rule(_) => None,
    });
    let classes = BTreeSet::from_iter(classes);
    if let Some(word) = classes.iter().find_map(|&class| notation.case_exception(&flat[class])) {
        let word = Quoted(word);
        return Err(Refusal(format!("no class can hold every spelling of {word} but that one")));
    }
    let names = names(&flat);
    let alternative = |alternative: &Alternative| {
        let mut text = notation.items(&flat, &names, &alternative.items);
        if alternative.weight != Weight::ONE {
            text += &format!(" @ {}", alternative.weight.get());
            let message = alternative.mark.map(|mark| &grammar.marks[mark].message);
            text.extend(
                message.filter(|m| !m.is_empty()).map(|message| format!(" {}", Quoted(&**message))),
            );
        } else if alternative.ties >= ELSE {
            text += " @ else";
        }
        text
    };
    let name = notation::raw(&notation::identifier(&grammar.name));
    let mut out = format!("pub grammar {name}: {:?}{} {{\n", flat.algebra, notation.input());
    for ((id, rule), name) in flat.rules.entries().zip(&names) {
        let head = format!("    {}{name} ", if id == START { "pub " } else { "" });
        let alternatives: Vec<_> = rule.alternatives.iter().map(alternative).collect();
        let mut body = alternatives.join(" | ");
        if head.len() + body.len() + "= ;".len() > WIDTH {
            body = alternatives.join(&format!("\n{:1$}| ", "", head.chars().count()));
        }
        out += &format!("{head}= {body};\n");
    }
    Ok(out + "}\n")
}

/// An alternative of a normal form of `start`, whose weight stands for several of the user's.
fn combined(
    grammar: &Lowered,
    start: RuleId,
    penalty: Penalty,
    items: Vec<Item>,
) -> Result<Alternative, Refusal> {
    let degree = grammar.flat.algebra.degree(penalty);
    // A degree that is too small for a float reads as the least positive one, so that is refused.
    match Weight::new(degree.get()).filter(|_| degree.get() > f64::MIN_POSITIVE) {
        Some(weight) => Ok(Alternative::new(weight, None, items)),
        None => Err(Refusal(format!(
            "this form of `{}` needs a weight of {degree}, which is too small to write",
            grammar.flat[start].name
        ))),
    }
}

/// Adds the alternative `empty` to the first rule of `form`, and gives the rule to start from.
///
/// If other rules use the first one, a copy of it gets the alternative and becomes the start.
fn with_empty(form: &mut Flat, empty: Option<Alternative>) -> RuleId {
    let Some(empty) = empty else { return START };
    let alternatives = form.rules.iter().flat_map(|rule| &rule.alternatives);
    let is_used = alternatives.flat_map(Alternative::rules).any(|rule| rule == START);
    let start = if is_used { form.rules.push(form[START].clone()) } else { START };
    form.rules[start].alternatives.push(empty);
    start
}
