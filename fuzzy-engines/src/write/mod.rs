//! A grammar or one of its normal forms as `.fuzzy` text that loads again, with the same degrees.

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
use fuzzy_runtime::{Penalty, Weight};

use crate::Refusal;
use crate::useful::useful;

/// The flat grammar of `start`: plain rules, with the weights and messages of their mistakes.
pub fn flat(grammar: &Lowered, start: RuleId) -> Result<String, Refusal> {
    text(grammar, &grammar.flat, start)
}

/// `flat`, which has the name, the symbols and the marks of `grammar`, with `start` as its one
/// `pub` rule.
pub fn text(grammar: &Lowered, flat: &Flat, start: RuleId) -> Result<String, Refusal> {
    const WIDTH: usize = 100;
    let notation = Notation::new(grammar);
    let flat = useful(flat, start, &notation.alphabet());
    if flat.rules[0].alternatives.is_empty() {
        let name = &flat.rules[0].name;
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
            let message = alternative.mark.map(|mark| &grammar.marks[mark.0 as usize].message);
            text.extend(
                message.filter(|m| !m.is_empty()).map(|message| format!(" {}", Quoted(&**message))),
            );
        }
        text
    };
    let name = notation::raw(&notation::identifier(&grammar.name));
    let mut out = format!("pub grammar {name}: {:?}{} {{\n", flat.algebra, notation.input());
    for (index, (rule, name)) in flat.rules.iter().zip(&names).enumerate() {
        let head = format!("    {}{name} ", if index == 0 { "pub " } else { "" });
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
    // A degree that is too small for a float gives the least one.
    match Weight::new(degree.get()).filter(|_| degree.get() > f64::MIN_POSITIVE) {
        Some(weight) => Ok(Alternative { weight, mark: None, items }),
        None => Err(Refusal(format!(
            "this form of `{}` needs a weight of {degree}, which is too small to write",
            grammar.flat[start].name
        ))),
    }
}

/// Gives rule 0 of `form` the empty string, on a copy if other rules use it. Returns the start.
fn with_empty(form: &mut Flat, empty: Option<Alternative>) -> RuleId {
    let Some(empty) = empty else { return RuleId(0) };
    let mut alternatives = form.rules.iter().flat_map(|rule| &rule.alternatives);
    let mut start = 0;
    if alternatives.any(|alternative| alternative.items.contains(&Item::Rule(RuleId(0)))) {
        start = form.rules.len();
        form.rules.push(form.rules[0].clone());
    }
    form.rules[start].alternatives.push(empty);
    RuleId(start as u32)
}
