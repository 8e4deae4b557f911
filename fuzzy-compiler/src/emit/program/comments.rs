//! The comment of a generated function, which lists the Greibach rules that it implements.
//!
//! A nonterminal is named after its rule and its state, whose number is also the one that the code
//! gives to `enter`. The name of a function stands for all the rules `a B` with which it starts.

use fuzzy_ir::Quoted;
use fuzzy_runtime::{Action, END, InputKind, Penalty, StateId};
use proc_macro2::TokenStream;
use quote::quote;

use super::body::Context;
use super::graph::{Role, Way};
use super::names::Names;
use crate::alphabet::SetId;

/// The name of `state`, in comments and labels.
pub(super) fn state_name(context: Context<'_>, names: &Names<'_>, state: StateId) -> String {
    let found = &context.graph.states[state];
    match context.callees.get(&state) {
        Some(callee) => format!(
            "{}{}",
            callee.name,
            callee.case.map_or(String::new(), |case| format!("__{case}"))
        ),
        None => format!("{}_{}", names.stem(context.machine.origin(found.original)), state.0),
    }
}

/// The documentation of the function that has these states.
pub(super) fn rules(context: Context<'_>, names: &Names<'_>, states: &[StateId]) -> TokenStream {
    let name = |state| state_name(context, names, state);
    let right_side = |class: SetId, way: &Way| {
        let rule = match way.action {
            Action::End => "()".to_owned(),
            Action::Jump(next) => format!("{} {}", symbols(context, names, class), name(next)),
            Action::Call(callee, next) => format!("{} {}", name(callee), name(next)),
        };
        if way.penalty == Penalty::NONE {
            rule
        } else {
            format!("{rule} @ {}", names.weight(way.penalty))
        }
    };
    let is_tail = |state: StateId| context.graph.states[state].role == Role::Tail;
    let lines = states.iter().filter(|&&id| !is_tail(id)).map(|&id| {
        let (state, mut sides) = (&context.graph.states[id], Vec::new());
        if state.run != SetId::EMPTY {
            sides.push(format!("{} {}", symbols(context, names, state.run), name(id)));
        }
        for arm in &state.arms {
            let choice = match arm.choice.ways.first().map(|way| way.action) {
                Some(Action::Jump(to)) if is_tail(to) => &context.graph.states[to].arms[0].choice,
                _ => &arm.choice,
            };
            for side in choice.ways.iter().map(|way| right_side(arm.class, way)) {
                sides.extend(Some(side).filter(|side| !sides.contains(side)));
            }
        }
        sides.extend(state.default.map(|default| match context.graph.states[default].role {
            Role::Shared if state.literal.is_empty() => format!("else {}", name(default)),
            _ => {
                let literal = state.literal.iter().map(|&byte| symbol(names, byte.into()));
                format!("{} {}", Vec::from_iter(literal).join(" "), name(default))
            }
        }));
        format!(" {} = {}", name(id), sides.join(" | "))
    });
    quote!(#[doc = " ```text"] #(#[doc = #lines])* #[doc = " ```"])
}

/// A class, cut short if it has many ranges.
fn symbols(context: Context<'_>, names: &Names<'_>, class: SetId) -> String {
    const MOST: usize = 6;
    let class = context.graph.alphabet.class(class);
    let range = |&(first, last): &(u32, u32)| match first == last {
        true => symbol(names, first),
        false => format!("{}..={}", symbol(names, first), symbol(names, last)),
    };
    let more = (class.ranges().len() > MOST).then(|| "…".to_owned());
    let ranges =
        Vec::from_iter(class.ranges().iter().take(MOST).map(range).chain(more)).join(" | ");
    if matches!(*class.ranges(), [(first, last)] if first == last) {
        ranges
    } else {
        format!("[{ranges}]")
    }
}

fn symbol(names: &Names<'_>, symbol: u32) -> String {
    match (names.input(), char::from_u32(symbol)) {
        (InputKind::Words | InputKind::Tokens, _) => {
            names.word(symbol).map_or("?".to_owned(), |word| Quoted(word).to_string())
        }
        (_, Some(letter))
            if letter.is_ascii() || letter.is_alphanumeric() && names.input() == InputKind::Str =>
        {
            Quoted(letter).to_string()
        }
        _ if symbol == END => "eof".to_owned(),
        _ => format!("'\\u{{{symbol:x}}}'"),
    }
}
