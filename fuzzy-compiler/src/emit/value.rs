//! Emits the body of `value()`: one loop over the derivation, with a stack of values for each type.
//!
//! It evaluates bottom-up, as an LR parser runs its semantic actions. The loop matches on the mark
//! of each alternative that ends, and runs that mark's [`Action`].

use std::collections::{BTreeMap, BTreeSet};

use fuzzy_ir::{Alternative, MarkId, RuleId, components};
use fuzzy_runtime::{IdVec, InputKind};
use proc_macro2::{Group, Ident, Literal, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::locate::{Fragment, Located};
use super::user::UserCode;
use crate::diagnostic::Place;
use crate::flatten::values::{Action, ActionId, Operand, OperandLabel, Type, TypeId, Values};
use crate::lowered::Lowered;

/// The statements that compute the value of the entry at `index` from `__reading`.
pub fn evaluation(user: UserCode, lowered: &Lowered, values: &Values, index: usize) -> TokenStream {
    let Some(result) = values.of_entries[index] else { return TokenStream::new() };
    let actions = in_order_of_inference(actions(lowered, values, index), values);
    let mut used = BTreeSet::from([result]);
    used.extend(
        actions.iter().flat_map(|(action, _)| action.pops().into_iter().chain(action.pushes())),
    );
    let (krate, types) = (user.krate(), types(user, values));
    let empty = |stack: &Ident, element: TokenStream, has_slots: bool| {
        let slots = if has_slots { quote!(#krate::__private::value::slots()) } else { quote!([]) };
        quote! {
            let __low = &mut #slots;
            let __high = &mut #krate::__private::value::Vec::<#element>::new();
            let #stack = &mut #krate::__private::value::ValueStack::new(__low, __high);
        }
    };
    let fills_vectors = |id| {
        actions.iter().any(|(action, _)| {
            matches!(action, Action::Gather { from, to } if *from == id && matches!(values.types[*to], Type::Vec(_)))
        })
    };
    let stacks = used.iter().map(|&id| {
        // The stack of texts holds only extents, which are quicker to move. A text is made from its
        // extent when a label binds it.
        let extent = quote!(#krate::__private::value::Extent);
        let element = if values.types[id] == Type::Text { &extent } else { &types[id] };
        let stack = stack(id);
        let Located { definition, code } = match written_at(values, id) {
            Some(place) => user.locate(Fragment::Type, place, element.clone()),
            None => Located { definition: TokenStream::new(), code: element.clone() },
        };
        let empty = empty(&stack, code, !fills_vectors(id));
        quote!(#definition #empty)
    });
    // A repetition gathers all that was pushed since it started. So the heights of the stacks that
    // are gathered from are saved wherever a rule starts.
    let sources = actions.iter().filter_map(|(action, _)| match action {
        Action::Gather { from, .. } => Some(*from),
        _ => None,
    });
    let sources = Vec::from_iter(BTreeSet::from_iter(sources));
    let (heights, count) = (sources.iter().map(|&id| stack(id)), sources.len());
    let no_heights =
        empty(&format_ident!("__heights"), quote!([::core::primitive::usize; #count]), true);
    let (heights, notes) = match count {
        0 => (quote!(), quote!()),
        _ => (
            no_heights,
            quote! {
                #krate::__private::value::Step::Open => __heights.push([#(#heights.height()),*]),
                #krate::__private::value::Step::Close => __heights.discard(),
            },
        ),
    };
    let arms = actions.iter().map(|(action, marks)| arms(user, values, action, marks, &sources));
    // Inlining reduces a step with a constant mark to its block, but a large body builds slowly.
    let inline =
        (actions.len() <= 24).then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
    let result = stack(result);
    quote! {
        #(#stacks)*
        #heights
        #[allow(clippy::single_match, clippy::match_single_binding)]
        __reading.run(#inline |__step| match __step {
            #notes
            #(#arms)*
            _ => {}
        });
        #result.pop()
    }
}

fn stack(id: TypeId) -> Ident {
    format_ident!("__values_{}", id.index())
}

/// The place where the user wrote this type, or the type of its elements.
fn written_at(values: &Values, mut id: TypeId) -> Option<Place> {
    loop {
        match values.types[id] {
            Type::Option(one) | Type::Vec(one) => id = one,
            Type::Written(place, _) => return Some(place),
            Type::Text | Type::Inferred(..) => return None,
        }
    }
}

/// The actions that the entry can reach, each with its marks.
fn actions<'a>(
    lowered: &Lowered,
    values: &'a Values,
    index: usize,
) -> Vec<(&'a Action, BTreeSet<MarkId>)> {
    let (rules, start) = (&lowered.flat.rules, lowered.entries[index].rule);
    let used = |rule: RuleId| rules[rule].alternatives.iter().flat_map(Alternative::rules);
    let reached = components(rules.len(), [start], used);
    let alternatives = reached.iter().flatten().flat_map(|&rule| &rules[rule].alternatives);
    let mut marks = BTreeMap::<ActionId, BTreeSet<MarkId>>::new();
    for mark in alternatives.filter_map(|alternative| alternative.mark) {
        if let Some(action) = values.of_marks[mark] {
            marks.entry(action).or_default().insert(mark);
        }
    }
    marks.into_iter().map(|(action, marks)| (&values.actions[action], marks)).collect()
}

/// Sorts the actions so that those which make a group's value come before those which use it,
/// because Rust infers types from top to bottom.
fn in_order_of_inference<'a, T: Clone>(
    actions: Vec<(&'a Action, T)>,
    values: &Values,
) -> Vec<(&'a Action, T)> {
    let mut makers = IdVec::filled(values.types.values().len(), Vec::new());
    for (index, (action, _)) in actions.iter().enumerate() {
        let written =
            |id| matches!(&values.types[id], Type::Written(_, arguments) if arguments.is_empty());
        if let Some(made) = action.pushes().filter(|&id| !written(id)) {
            makers[made].push(index);
        }
    }
    let needs =
        |index: usize| actions[index].0.pops().into_iter().flat_map(|id| makers[id].clone());
    let order = components(actions.len(), 0..actions.len(), needs);
    order
        .into_iter()
        .flat_map(|cycle| cycle.into_iter().rev())
        .map(|index| actions[index].clone())
        .collect()
}

/// The match arm that runs `action` for any of `marks`. `sources` are the types that are gathered.
fn arms(
    user: UserCode,
    values: &Values,
    action: &Action,
    marks: &BTreeSet<MarkId>,
    sources: &[TypeId],
) -> TokenStream {
    let marks = marks.iter().map(|mark| Literal::usize_unsuffixed(mark.index()));
    let (marks, krate) = (quote!(#(#marks)|*), user.krate());
    let statement = |fragment, place, code| {
        let Located { definition, code } = user.locate(fragment, place, code);
        quote!(#definition #code;)
    };
    let body = match *action {
        Action::Text { to } => {
            let to = stack(to);
            quote!(#to.push(__extent);)
        }
        Action::Gather { from, to } => {
            let source = sources.partition_point(|&source| source < from);
            let (from, to) = (stack(from), stack(to));
            quote!(#to.push(#from.gather(__heights.top()[#source]));)
        }
        Action::Move { from, to: None } => {
            let from = stack(from);
            quote!(#from.discard();)
        }
        Action::Move { from, to: Some((to, place)) } => {
            let (from, to) = (stack(from), stack(to));
            // The span is that of the item, so that an error about the type points there.
            let span = from.span().located_at(user.span(place));
            let from = Ident::new(&from.to_string(), span);
            let popped = quote_spanned!(span=> #from.pop());
            statement(Fragment::Item, place, quote!(#to.run(|| #popped)))
        }
        Action::Block { ref operands, block: place, to } => {
            let operands = operands.iter().rev().map(|operand| bind(user, values, operand));
            let block = user.code(place);
            let run = to.map(stack).map_or_else(
                || quote!(#krate::__private::value::discard_block),
                |to| quote!(#to.run),
            );
            statement(Fragment::Block, place, quote!(#(#operands)* #run(|| #block)))
        }
    };
    quote!(#krate::__private::value::Step::Reduce(#marks, __extent) => { #body })
}

/// The statement that pops `operand`, and binds it to its label or drops it.
fn bind(user: UserCode, values: &Values, operand: &Operand) -> TokenStream {
    let from = stack(operand.from);
    let label = operand.label.as_ref().filter(|label| label.name != "_");
    let Some(OperandLabel { name, place, in_fix }) = label else {
        return quote!(#from.discard(););
    };
    let (label, in_fix) = (user.ident(name, *place), in_fix.then(|| quote!(, unused_variables)));
    let value = match (&values.types[operand.from], user.grammar.input_kind()) {
        (Type::Text, InputKind::Tokens) => quote!(&__reading.held.0[__reading.range(#from.pop())]),
        (Type::Text, _) => quote!(__reading.text(#from.pop())),
        _ => quote!(#from.pop()),
    };
    quote! {
        #[allow(unused_mut #in_fix)]
        let mut #label = #value;
    }
}

/// The Rust code for each type.
fn types(user: UserCode, values: &Values) -> IdVec<TypeId, TokenStream> {
    /// A type argument whose code has more bytes than this is left to inference.
    const LONGEST: usize = 2_000;
    let (krate, mut types) = (user.krate(), IdVec::<TypeId, TokenStream>::new());
    for value in values.types.values() {
        let inner = |id: TypeId| {
            let inner = &types[id];
            if inner.to_string().len() > LONGEST { quote!(_) } else { inner.clone() }
        };
        let spelled = match value {
            Type::Text => match user.grammar.input {
                Some((InputKind::Tokens, token)) => {
                    let token = user.token_type(token).code;
                    quote!(&'input [#token])
                }
                Some((InputKind::Bytes, _)) => {
                    quote!(#krate::Text<'input, [::core::primitive::u8]>)
                }
                _ => quote!(#krate::Text<'input>),
            },
            Type::Inferred(..) => quote!(_),
            Type::Option(one) | Type::Vec(one) => {
                let (one, many) = (inner(*one), matches!(value, Type::Vec(_)));
                if many {
                    quote!(#krate::__private::value::Vec<#one>)
                } else {
                    quote!(::core::option::Option<#one>)
                }
            }
            Type::Written(place, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|(name, id)| (&**name, inner(*id))).collect();
                substitute(user.code(*place), &arguments)
            }
        };
        types.push(spelled);
    }
    types
}

/// `code` with a type in place of each parameter's name, unless that continues a path or lifetime.
fn substitute(code: TokenStream, arguments: &[(&str, TokenStream)]) -> TokenStream {
    if arguments.is_empty() {
        return code;
    }
    let (mut result, mut continues) = (TokenStream::new(), false);
    for tree in code {
        match &tree {
            TokenTree::Group(group) => {
                let mut inner =
                    Group::new(group.delimiter(), substitute(group.stream(), arguments));
                inner.set_span(group.span());
                result.extend([TokenTree::from(inner)]);
            }
            _ => {
                let text = tree.to_string();
                let argument = arguments
                    .iter()
                    .find(|(name, _)| !continues && *name == text.trim_start_matches("r#"));
                result.extend(
                    argument.map_or_else(|| tree.clone().into(), |(_, spelled)| spelled.clone()),
                );
            }
        }
        continues =
            matches!(&tree, TokenTree::Punct(punct) if matches!(punct.as_char(), ':' | '\''));
    }
    result
}
